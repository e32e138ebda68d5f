package server_test

import (
	"bytes"
	"context"
	"fmt"
	"net/http"
	"net/netip"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/keyledger/keyledger/api/node/server"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/listing"
	"github.com/keyledger/keyledger/projections/replay"
)

// leaveRoom sets a quota of the first organization to what it uses now, plus room.
func leaveRoom(n *apitest.Node, quota domain.Quota, room int64) {
	n.SetQuotas(domain.QuotaChange{quota: domain.Some(n.FirstOrganization().Use[quota] + room)})
}

func wantPastQuota(t *testing.T, response apitest.Response, quota domain.Quota) {
	t.Helper()
	response.Refused(http.StatusConflict, fmt.Sprintf("quota %q", quota)).Has(J{"error.code": "CONFLICT", "error.quota": quota.String()})
}

// wantUseMatchesLog checks the stored use against a replay of the log.
func wantUseMatchesLog(t *testing.T, n *apitest.Node) {
	t.Helper()
	err := replay.Compare(t.Context(), n.Store, func(difference listing.Difference) error {
		if difference.Table != "usage" {
			t.Errorf("the read model differs from the log: %+v", difference)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestEachQuotaRefusesOneTooManyUntilTheOrganizationMakesRoom(t *testing.T) {
	t.Parallel()
	n := apitest.Start(t).Node()
	other := n.NewOrganization("other")
	named := func(field string) func(string) J { return func(name string) J { return J{field: name} } }
	revoke := func(path string) { n.Post(path+"/revoke", nil).OK() }
	remove := func(path string) { n.Delete(path).OK() }

	for _, test := range []struct {
		quota    domain.Quota
		path     string
		body     func(name string) J
		makeRoom func(path string)
	}{
		{domain.QuotaKeys, "/v1/keys", named("name"), revoke},
		{domain.QuotaRootKeys, "/v1/root-keys", named("name"), revoke},
		{domain.QuotaOwners, "/v1/owners", named("owner_id"), remove},
		{domain.QuotaPlans, "/v1/plans", named("name"), remove},
		{domain.QuotaRoles, "/v1/roles", named("name"), remove},
		{domain.QuotaPermissions, "/v1/permissions", named("slug"), remove},
		{domain.QuotaKeyspaces, "/v1/keyspaces", named("name"), remove},
		{domain.QuotaWebhooks, "/v1/webhooks", func(name string) J { return J{"url": "http://127.0.0.1:1/" + name, "enabled": false} }, remove},
	} {
		leaveRoom(n, test.quota, 1)
		first := n.Create(test.path, test.body("first"))
		retrying := n.With("Idempotency-Key", test.path)
		wantPastQuota(t, retrying.Post(test.path, test.body("second")), test.quota)
		other.Create(test.path, test.body("first"))
		other.Create(test.path, test.body("second"))

		test.makeRoom(test.path + "/" + first.ID)
		retrying.Create(test.path, test.body("second"))
		// A retry of the write that filled the quota still gets its answer.
		retrying.Create(test.path, test.body("second"))

		if metric := fmt.Sprintf("keyledger_quota_refusals_total{quota=%q} 1\n", test.quota); !strings.Contains(n.Get("/metrics").Body, metric) {
			t.Errorf("the metrics lack %s", metric)
		}
	}

	// Owners and permissions also count when a key creates them by naming them.
	n.SetQuotas(domain.QuotaChange{domain.QuotaKeys: {}})
	wantPastQuota(t, n.Post("/v1/keys", J{"owner_id": "third"}), domain.QuotaOwners)
	wantPastQuota(t, n.Post("/v1/keys", J{"permissions": []string{"third"}}), domain.QuotaPermissions)
	n.CreateKey(J{"owner_id": "second", "permissions": []string{"second"}})
	wantUseMatchesLog(t, n)
}

func TestBytesAreCountedAsTheManualSaysAndErasingFreesThem(t *testing.T) {
	t.Parallel()
	n := apitest.Start(t).Node()
	n.Create("/v1/permissions", J{"slug": "read"})
	start := n.FirstOrganization().Use[domain.QuotaBytes]
	wantAdded := func(when string, want int64) {
		t.Helper()
		if got := n.FirstOrganization().Use[domain.QuotaBytes] - start; got != want {
			t.Errorf("%s, the key counts %d bytes, want %d", when, got, want)
		}
	}

	const size = int64(256 + len("Zoë") + len(`{"a":1}`) + 64 + len("read"))
	fields := J{"name": "Zoë", "meta": J{"a": 1}, "permissions": []string{"read"}}
	leaveRoom(n, domain.QuotaBytes, size-1)
	wantPastQuota(t, n.Post("/v1/keys", fields), domain.QuotaBytes)
	leaveRoom(n, domain.QuotaBytes, size+64)
	key := n.CreateKey(fields)
	wantAdded("after its creation", size)

	secret := n.Post(key.Path()+"/rotate", nil).OK().Text("secret")
	wantAdded("after a rotation", size+64)
	wantPastQuota(t, n.Post(key.Path()+"/rotate", nil), domain.QuotaBytes)
	n.WantCode(secret, "VALID")

	n.Revoke(key)
	wantAdded("after its revocation", size+64)
	n.Post("/v1/keys", J{}).Refused(http.StatusConflict, "POST /v1/keys/{id}/erase")
	n.Post(key.Path()+"/erase", nil).OK().Has(J{"id": key.ID, "erased": true})
	wantAdded("after its erasure", 128)
	n.WantCode(secret, "NOT_FOUND")
	n.CreateKey()
	wantUseMatchesLog(t, n)
}

func TestAnOrganizationPastEveryQuotaCanStillUseAndRemoveWhatItHas(t *testing.T) {
	t.Parallel()
	n := apitest.Start(t).Node()
	n.Create("/v1/roles", J{"name": "reader", "permissions": []string{"read", "list"}})
	keyspace := n.Create("/v1/keyspaces", J{"name": "staging"})
	n.CreateKey(J{"keyspace_id": keyspace.ID})
	key := n.CreateKey(J{"name": "long name", "meta": J{"a": 1}, "roles": []string{"reader"}, "credits": J{"remaining": 5}})
	for _, owner := range []string{"revoked", "disabled", "deleted", "erased"} {
		n.CreateKey(J{"owner_id": owner})
	}
	nothing := domain.QuotaChange{}
	for _, quota := range domain.Quotas() {
		nothing[quota] = domain.Some[int64](0)
	}
	n.SetQuotas(nothing)

	wantPastQuota(t, n.Patch(key.Path(), J{"name": "a longer name", "enabled": false}), domain.QuotaBytes)
	n.WantCode(key.Secret, "VALID", J{"permissions": "read"}).Has(J{"credits_remaining": 4})
	n.Post(key.Path()+"/credits", J{"add": 100}).OK()
	n.Patch(key.Path(), J{"name": "same size"}).OK()
	n.Patch(key.Path(), J{"meta": nil, "expires_at": "2999-01-01T00:00:00Z"}).OK()
	n.Patch(key.Path(), J{"enabled": false}).OK()
	n.Post(key.Path()+"/revoke", J{"reason": "a reason takes no room"}).OK()
	n.Patch("/v1/roles/reader", J{"permissions": []string{"read"}}).OK()
	n.Post("/v1/keys/revoke", J{"owner_id": "revoked"}).OK().Has(J{"revoked": 1})
	n.Patch("/v1/owners/disabled", J{"enabled": false}).OK()
	for _, path := range []string{"owners/deleted", "owners/erased?erase=true", "roles/reader", "permissions/read", "keyspaces/" + keyspace.ID} {
		n.Delete("/v1/" + path).OK()
	}

	org := n.FirstOrganization()
	if org.Use[domain.QuotaKeys] != 0 {
		t.Errorf("%d keys are counted after all were revoked", org.Use[domain.QuotaKeys])
	}
	if _, err := n.Service.RootKeys.Create(t.Context(), service.OperatorCaller(org.ID), service.CreateKeyRequest{}); err != nil {
		t.Errorf("an operator could not create a root key: %v", err)
	}
	wantUseMatchesLog(t, n)
}

func TestEveryDialectAnswers409AndNamesTheQuota(t *testing.T) {
	t.Parallel()
	n := apitest.Start(t).Node()
	all, key := dialects(n.Client), n.CreateKey()
	leaveRoom(n, domain.QuotaBytes, 0)
	want409 := func(api string, response apitest.Response) {
		t.Helper()
		if response.Status != http.StatusConflict || !strings.Contains(response.Body, `quota \"bytes\"`) {
			t.Errorf("%s answered %d: %s", api, response.Status, response.Body)
		}
	}

	for _, dialect := range all {
		if dialect.create != nil {
			want409(dialect.name, dialect.create("one too many"))
		}
	}
	want409("Unkey", n.Post("/v2/keys.updateKey", J{"keyId": key.ID, "name": "longer"}).Has(J{"error.status": http.StatusConflict}))
	renamed := n.Post("/v1/organizations/api_keys/"+key.ID, J{"name": "longer"}).Has(J{"error.type": "invalid_request_error"})
	want409("Anthropic", renamed)
	if retry := renamed.Header.Get("X-Should-Retry"); retry != "false" {
		t.Errorf("X-Should-Retry is %q, so Anthropic's SDK would retry", retry)
	}
}

func TestAnImportIsRefusedRowByRowAndADryRunSaysTheSame(t *testing.T) {
	t.Parallel()
	n := apitest.Start(t).Node()
	const fitting = 700
	rows := make([]J, 1000)
	for i := range rows {
		rows[i] = J{"hash": apitest.Hash(fmt.Sprint(i)), "owner_id": "ann", "permissions": []string{"read"}}
	}
	// A repeated row and a revoked key need no room among the keys.
	rows[fitting-1]["hash"] = rows[0]["hash"]
	rows[999]["revoked_at"] = "2020-01-01T00:00:00Z"
	rows[998]["owner_id"] = "left behind"
	leaveRoom(n, domain.QuotaKeys, fitting-1)
	leaveRoom(n, domain.QuotaOwners, 1)
	leaveRoom(n, domain.QuotaPermissions, 1)

	for _, dryRun := range []bool{true, false} {
		n.Post("/v1/keys/import", J{"keys": rows, "dry_run": dryRun}).OK().Has(J{
			"created": fitting, "existing": 1, "failed": 999 - fitting,
			"results.698.status": "created", "results.699.status": "existing", "results.999.status": "created",
			"results.700.error.code": "CONFLICT", "results.700.error.quota": "keys",
		})
	}
	if metrics := n.Get("/metrics").Body; !strings.Contains(metrics, `keyledger_quota_refusals_total{quota="keys"} 299`+"\n") {
		t.Error("the metric does not count the refused rows of the real import alone")
	}
	n.Get("/v1/owners").OK().Has(J{"data.#.owner_id": []string{"ann"}})
	wantUseMatchesLog(t, n)
}

func TestAQuotaIsExactWhileSeveralNodesWriteAndARebuildRuns(t *testing.T) {
	t.Parallel()
	a := apitest.Start(t).Node()
	b := a.Cluster.Node()
	const limit, clients, tries = 50, 8, 10
	leaveRoom(a, domain.QuotaKeys, limit)

	var created atomic.Int64
	var running sync.WaitGroup
	for i := range clients {
		node := []*apitest.Node{a, b}[i%2]
		running.Go(func() {
			caller, err := node.Service.Authenticate(domain.Secret(node.RootKey), netip.Addr{})
			if err != nil {
				t.Error(err)
				return
			}
			for range tries {
				_, err := node.Service.Keys.Create(t.Context(), caller, service.CreateKeyRequest{})
				if err == nil {
					created.Add(1)
				} else if refusal := domain.AsError(err); refusal == nil || refusal.Quota != "keys" {
					t.Error(err)
				}
			}
		})
	}
	testbed.Eventually(t, "the clients have started", func() bool { return created.Load() >= clients })
	if err := replay.Rebuild(t.Context(), a.Store, func(listing.Difference) error { return nil }); err != nil {
		t.Error(err)
	}
	running.Wait()

	if created.Load() != limit {
		t.Errorf("%d keys were created, want %d", created.Load(), limit)
	}
	wantUseMatchesLog(t, a)
}

func TestARebuildCorrectsTheStoredUseUnderARunningNode(t *testing.T) {
	t.Parallel()
	n := apitest.Start(t).Node()
	n.CreateKey()
	execute(t, n, `UPDATE keyledger.quota_use SET used = 100 WHERE quota = 'keys'`)
	n.Cluster.Node().SetQuotas(domain.QuotaChange{domain.QuotaKeys: domain.Some[int64](2)})
	wantPastQuota(t, n.Post("/v1/keys", J{}), domain.QuotaKeys)

	var reported []string
	err := replay.Rebuild(t.Context(), n.Store, func(difference listing.Difference) error {
		reported = append(reported, difference.Table+" "+difference.Description)
		return nil
	})
	if err != nil || fmt.Sprint(reported) != "[quota_use differs from the log in keys]" {
		t.Fatalf("the rebuild reported %q and %v", reported, err)
	}
	n.CreateKey()
	wantPastQuota(t, n.Post("/v1/keys", J{}), domain.QuotaKeys)
}

func TestACreateReadsAndWritesItsUseInRoundTripsThatItMakesAnyway(t *testing.T) {
	t.Parallel()
	cluster := apitest.Start(t)
	link := testbed.NewProxy(t, cluster.DatabaseURL)
	n := cluster.Node(func(config *server.Config) { config.DatabaseURL = link.URL() })
	other := cluster.Node()

	var writes, ownTrips, reads atomic.Int64
	link.SetTap(func(_ context.Context, request, answer []byte) bool {
		has := func(text string) bool { return bytes.Contains(request, []byte(text)) }
		// A connection has each statement described once, in a request without the statement's arguments.
		isDescription := !has("B\x00\x00")
		switch {
		case answer != nil || isDescription:
		case has("INTO keyledger.quota_use"):
			writes.Add(1)
			if !has("COMMIT") {
				ownTrips.Add(1)
			}
		case has("FROM keyledger.organizations"):
			reads.Add(1)
		case has("FROM keyledger.quota_use "):
			ownTrips.Add(1)
		}
		return true
	})

	// Another node's append empties this node's cache, so the first create reads the organization and the second does not.
	other.CreateKey()
	n.CreateKey()
	n.CreateKey()
	if writes.Load() != 2 || reads.Load() != 1 || ownTrips.Load() != 0 {
		t.Errorf("two creates wrote the use %d times, read the organization %d times, and made %d round trips for the use alone; want 2, 1 and 0",
			writes.Load(), reads.Load(), ownTrips.Load())
	}
}
