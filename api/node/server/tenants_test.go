package server_test

import (
	"bufio"
	"context"
	"fmt"
	"net/http"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/keyledger/keyledger/api/node/server"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
)

// inBackground sends a request from another goroutine.
func inBackground(send func() apitest.Response) <-chan apitest.Response {
	answer := make(chan apitest.Response, 1)
	go func() {
		defer close(answer)
		answer <- send()
	}()
	return answer
}

func queryInt(t *testing.T, node *apitest.Node, sql string, args ...any) int {
	t.Helper()
	var result int
	if err := node.Store.Pool.QueryRow(t.Context(), sql, args...).Scan(&result); err != nil {
		t.Fatal(err)
	}
	return result
}

// rowsWithLargeMeta returns import rows of which only three fit into one write.
func rowsWithLargeMeta(count int) []apitest.J {
	rows := make([]apitest.J, count)
	for i := range rows {
		rows[i] = apitest.J{
			"hash": apitest.Hash(fmt.Sprint("large-", i)), "owner_id": "owner",
			"meta": apitest.J{"text": strings.Repeat("x", 65_500)},
		}
	}
	return rows
}

func TestAnOrganizationThatFillsTheWriteQueueDelaysAndRefusesOnlyItself(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node(leasing(10 * time.Second))
	quiet := node.NewOrganization("quiet")
	leaked := quiet.CreateKey()
	before := queryInt(t, node, `SELECT max(position) FROM keyledger.events`)

	release := holdLock(t, node, `SELECT FROM keyledger.heads WHERE log = 'lifecycle' FOR UPDATE`)
	const queue = 2048
	flood(t, node, queue+10, func(ctx context.Context, by service.Caller) error {
		_, err := node.Service.Keys.Create(ctx, by, service.CreateKeyRequest{})
		return err
	})
	testbed.Eventually(t, "the queue is full", func() bool { return node.Service.QueuedWrites(eventstore.Lifecycle) >= queue })

	// This write is not urgent, so only its organization's turn can put it ahead.
	renamed := inBackground(func() apitest.Response { return quiet.Patch(leaked.Path(), apitest.J{"name": "renamed"}) })
	testbed.Eventually(t, "the other organization's write is let in", func() bool {
		return node.Service.QueuedWrites(eventstore.Lifecycle) > queue
	})
	release()
	(<-renamed).OK()

	position := queryInt(t, node, `SELECT max(position) FROM keyledger.events WHERE subject = $1`, leaked.ID)
	if overtakenBy := position - before; overtakenBy > queue/4 {
		t.Errorf("%d of the queued creates went first", overtakenBy)
	}
}

func TestAnOrganizationWhoseReadsAreStuckLeavesAConnectionToTheOthers(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node(leasing(10 * time.Second))
	quiet := node.NewOrganization("quiet")

	holdLock(t, node, `LOCK keyledger.permissions`)
	flood(t, node, 530, func(ctx context.Context, by service.Caller) error {
		_, err := node.Service.ListPermissions(ctx, by, service.PageRequest{Limit: 1})
		return err
	})
	testbed.Eventually(t, "the queue is full", func() bool { return node.Service.QueuedReads() >= 512 })
	quiet.Get("/v1/keyspaces").OK()
}

func TestAVerifyThatSpendsNothingNeedsNoLock(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	limited := node.CreateKey(apitest.J{
		"credits":     apitest.J{"remaining": 10},
		"rate_limits": []apitest.J{{"name": "requests", "limit": 1, "window_ms": 366 * 24 * 3600 * 1000, "auto_apply": true}},
	})
	poor := node.CreateKey(apitest.J{"credits": apitest.J{"remaining": 3}})
	node.WantCode(limited.Secret, "VALID")
	node.WantCode(poor.Secret, "USAGE_EXCEEDED", apitest.J{"cost": 5})

	release := holdLock(t, node, `SELECT FROM keyledger.heads WHERE log = 'usage' FOR UPDATE`)
	node.WantCode(limited.Secret, "RATE_LIMITED").Has(apitest.J{"credits_remaining": 9})
	node.WantCode(poor.Secret, "VALID", apitest.J{"cost": 0}).Has(apitest.J{"credits_remaining": 3})
	node.WantCode(poor.Secret, "USAGE_EXCEEDED", apitest.J{"cost": 5}).Has(apitest.J{"credits_remaining": 3})
	release()

	// The earlier refusal does not outlast the shortage.
	node.WantCode(poor.Secret, "VALID", apitest.J{"cost": 1}).Has(apitest.J{"credits_remaining": 2})
	node.Patch(poor.Path(), apitest.J{"credits": apitest.J{"remaining": 6}}).OK()
	node.WantCode(poor.Secret, "VALID", apitest.J{"cost": 5}).Has(apitest.J{"credits_remaining": 1})
}

func TestWorkOnManyKeysDoesNotReadTheirDetails(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	node.Post("/v1/roles", apitest.J{"name": "reader", "permissions": []string{"read"}}).Want(http.StatusCreated)
	byID, bySecret := node.CreateKey(), node.CreateKey()
	node.CreateKey(apitest.J{"owner_id": "leaver"})
	paying := node.CreateKey(apitest.J{"credits": apitest.J{"remaining": 10}})

	// Reading one of these values would fail the request.
	_, err := node.Store.Pool.Exec(t.Context(), `UPDATE keyledger.keys SET permissions = '"unreadable"' WHERE NOT root;
		UPDATE keyledger.roles SET permissions = '"unreadable"'; UPDATE keyledger.heads SET corrections = corrections + 1`)
	if err != nil {
		t.Fatal(err)
	}

	for _, selection := range []apitest.J{{"ids": []string{byID.ID}}, {"secrets": []string{bySecret.Secret}}, {"owner_id": "leaver"}} {
		node.Post("/v1/keys/revoke", selection).OK().Has(apitest.J{"revoked": 1})
	}
	node.WantCode(paying.Secret, "VALID")
	rows := []apitest.J{{"hash": apitest.Hash(paying.Secret)}, {"hash": apitest.Hash("new"), "roles": []string{"reader"}}}
	node.Post("/v1/keys/import", apitest.J{"keys": rows}).OK().Has(apitest.J{"created": 1, "results.0.id": paying.ID})
}

func TestADryRunOfRevokingAnOwnersKeysNeedsNoLock(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	node.CreateKey(apitest.J{"owner_id": "leaver"})

	holdLock(t, node, `SELECT FROM keyledger.heads WHERE log = 'lifecycle' FOR UPDATE`)
	node.Post("/v1/keys/revoke", apitest.J{"owner_id": "leaver", "dry_run": true}).OK().Has(apitest.J{"revoked": 1})
}

func TestAWrongExpectedCountIsFoundBeforeTheLockIsTaken(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	node.CreateKey(apitest.J{"owner_id": "leaver"})
	caller, err := node.Service.Authenticate(domain.Secret(node.RootKey), netip.Addr{})
	if err != nil {
		t.Fatal(err)
	}
	caller.ExpectedRevocations = domain.Some[int64](0)

	release := holdLock(t, node, `SELECT FROM keyledger.heads WHERE log = 'lifecycle' FOR UPDATE`)
	refusals := make(chan error, 3)
	go func() {
		_, err := node.Service.RevokeKeys(t.Context(), caller, service.RevokeKeysRequest{OwnerID: domain.Some("leaver")})
		refusals <- err
	}()
	go func() {
		_, err := node.Service.UpdateOwner(t.Context(), caller, "leaver", domain.OwnerChange{Enabled: domain.Some(false)})
		refusals <- err
	}()
	go func() {
		_, err := node.Service.DeleteOwner(t.Context(), caller, "leaver", service.RevokeOwnerKeys)
		refusals <- err
	}()
	testbed.Eventually(t, "the writes are queued", func() bool { return node.Service.QueuedWrites(eventstore.Lifecycle) == 3 })

	// From here on, a count under the lock would find the expected number.
	if _, err := node.Store.Pool.Exec(t.Context(), `UPDATE keyledger.keys SET owner = NULL`); err != nil {
		t.Fatal(err)
	}
	release()
	for range 3 {
		if err := <-refusals; err == nil || !strings.Contains(err.Error(), "now 1 and not 0") {
			t.Errorf("got %v, want the count from before the lock", err)
		}
	}
}

func TestARetryOfARevokeWithAnExpectedCountGetsTheFirstAnswer(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	node.CreateKey(apitest.J{"owner_id": "leaver"})
	for range 2 {
		node.With("Idempotency-Key", "once").Post("/v1/keys/revoke", apitest.J{"owner_id": "leaver", "expected_count": 1}).
			OK().Has(apitest.J{"revoked": 1})
	}
}

func TestACascadeWithALongReasonTakesSmallerBatches(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	rows := make([]apitest.J, 100)
	for i := range rows {
		rows[i] = apitest.J{"hash": apitest.Hash(fmt.Sprint(i)), "owner_id": "leaver"}
	}
	node.Import(rows...)

	reason := strings.Repeat("𝄞", domain.MaxDescriptionLength)
	node.Post("/v1/keys/revoke", apitest.J{"owner_id": "leaver", "reason": reason}).OK().Has(apitest.J{"revoked": 100})
	node.WantCode("99", "REVOKED")

	const revocations = `SELECT count(*) keys FROM keyledger.events WHERE type = 'key.revoked'`
	testbed.Eventually(t, "every key has its event", func() bool { return queryInt(t, node, revocations) == 100 })
	most := queryInt(t, node, `SELECT max(keys) FROM (`+revocations+` GROUP BY xmin::text) transactions`)
	if most*len(reason) > eventstore.MaxBatchWeight {
		t.Errorf("one transaction stored the reason %d times", most)
	}
}

func TestEventStreamsLeaveConnectionsForOtherRequests(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node(func(c *server.Config) { c.MaxConnections = 8 })
	openStream := func(client *apitest.Client, wantStatus int) {
		t.Helper()
		const head = "GET /v1/events HTTP/1.1\r\nHost: keys\r\nAccept: text/event-stream\r\nX-Api-Key: %s\r\n\r\n"
		response, err := http.ReadResponse(bufio.NewReader(dial(t, node, fmt.Sprintf(head, client.RootKey))), nil)
		if err != nil || response.StatusCode != wantStatus {
			t.Fatalf("got %v, %v, want the status %d", response, err, wantStatus)
		}
	}

	openStream(node.Client, http.StatusOK)
	openStream(node.Client, http.StatusTooManyRequests)
	for i := range 3 {
		openStream(node.NewOrganization(fmt.Sprint("other-", i)), http.StatusOK)
	}
	openStream(node.NewOrganization("last"), http.StatusServiceUnavailable)
	node.CreateKey()
}

func TestLargeKeysAreImportedAndErasedInSeveralTransactions(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	node.Import(rowsWithLargeMeta(12)...)
	node.Delete("/v1/owners/owner?erase=true").OK()

	for _, eventType := range []string{"key.created", "key.erased"} {
		const byTransaction = `FROM (SELECT count(*) keys FROM keyledger.events WHERE type = $1 GROUP BY xmin::text) transactions`
		total := queryInt(t, node, `SELECT sum(keys)::int `+byTransaction, eventType)
		most := queryInt(t, node, `SELECT max(keys) `+byTransaction, eventType)
		if total != 12 || most > 5 {
			t.Errorf("there are %d %s events, and up to %d in one transaction", total, eventType, most)
		}
	}
}

func TestADryRunOfALargeImportGivesTheResultsOfTheImport(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	rows := rowsWithLargeMeta(8)
	rows[1]["roles"] = []string{"unknown"}
	// The last rows repeat a created key and a refused row from the first write.
	rows = append(rows, apitest.J{"hash": rows[0]["hash"], "roles": []string{"unknown"}}, apitest.J{"hash": rows[1]["hash"]})

	dryRun := node.Post("/v1/keys/import", apitest.J{"keys": rows, "dry_run": true}).OK().Texts("results.#.status")
	imported := node.Post("/v1/keys/import", apitest.J{"keys": rows}).OK().Has(apitest.J{"created": 8}).Texts("results.#.status")
	if len(imported) != len(rows) || !slices.Equal(dryRun, imported) {
		t.Errorf("the dry run gave %q, and the import %q", dryRun, imported)
	}
}

func TestARetryContinuesAnInterruptedImportAndReportsEveryRowAsCreated(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	body := apitest.J{"keys": rowsWithLargeMeta(8)}
	retrying := node.With("Idempotency-Key", "import")

	// The database refuses the seventh key.
	const constraint = `ALTER TABLE keyledger.keys ADD CONSTRAINT interrupt CHECK (secret_hash <> '\x%s')`
	if _, err := node.Store.Pool.Exec(t.Context(), fmt.Sprintf(constraint, apitest.Hash("large-6"))); err != nil {
		t.Fatal(err)
	}
	retrying.Post("/v1/keys/import", body).Want(http.StatusServiceUnavailable)
	node.WantCode("large-0", "VALID")
	retrying.Post("/v1/keys/import", apitest.J{"keys": rowsWithLargeMeta(1)}).Refused(http.StatusConflict, "another request")
	retrying.Post("/v1/keys", nil).Refused(http.StatusConflict, "another request")
	if _, err := node.Store.Pool.Exec(t.Context(), `ALTER TABLE keyledger.keys DROP CONSTRAINT interrupt`); err != nil {
		t.Fatal(err)
	}

	finished := retrying.Post("/v1/keys/import", body).OK().Has(apitest.J{"created": 8})
	if again := retrying.Post("/v1/keys/import", body).OK(); again.Body != finished.Body {
		t.Errorf("a second retry got %s, want %s", again.Body, finished.Body)
	}
	retrying.Post("/v1/keys", nil).Refused(http.StatusConflict, "another request")
}

func TestALargeImportWithAUsedIdempotencyKeyImportsNothing(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	retrying := node.With("Idempotency-Key", "used")
	retrying.CreateKey()

	retrying.Post("/v1/keys/import", apitest.J{"keys": rowsWithLargeMeta(8)}).Refused(http.StatusConflict, "another request")
	node.WantCode("large-0", string(domain.CodeNotFound))
}
