package server_test

import (
	"context"
	"fmt"
	"net/http"
	"net/netip"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/api/node/server"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/background"
)

func leasing(lease time.Duration) func(*server.Config) {
	return func(c *server.Config) { c.Lease = lease }
}

// holdLock runs a statement in a transaction that stays open until release.
func holdLock(t *testing.T, node *apitest.Node, statement string) (release func()) {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), node.Cluster.DatabaseURL)
	if err == nil {
		_, err = conn.Exec(t.Context(), "BEGIN; "+statement)
	}
	if err != nil {
		t.Fatal(err)
	}
	release = func() { _ = conn.Close(context.Background()) }
	t.Cleanup(release)
	return release
}

// flood has many callers repeat a call until the test ends.
func flood(t *testing.T, node *apitest.Node, callers int, call func(context.Context, service.Caller) error) {
	t.Helper()
	by, err := node.Service.Authenticate(domain.Secret(node.RootKey), netip.Addr{})
	if err != nil {
		t.Fatal(err)
	}
	var running sync.WaitGroup
	t.Cleanup(running.Wait)
	for range callers {
		running.Go(func() {
			for ctx := t.Context(); ctx.Err() == nil; {
				if call(ctx, by) != nil {
					background.Sleep(ctx, 20*time.Millisecond)
				}
			}
		})
	}
}

func wantRetryLater(t *testing.T, r apitest.Response, words string) {
	t.Helper()
	if r.Refused(http.StatusServiceUnavailable, words); r.Header.Get("Retry-After") == "" {
		t.Error("the refusal has no Retry-After")
	}
}

func wantLeaseRenewed(t *testing.T, node *apitest.Node) {
	t.Helper()
	var first time.Time
	testbed.Eventually(t, "the lease is renewed", func() bool {
		leases, err := node.Store.Leases(t.Context())
		if err != nil || len(leases) != 1 {
			t.Fatalf("got the leases %v, %v", leases, err)
		}
		if first.IsZero() {
			first = leases[0].Until
		}
		return leases[0].Until.After(first)
	})
}

// wantUseRecorded verifies a key, and waits until that has gone through the usage log to last_used_at.
func wantUseRecorded(t *testing.T, node *apitest.Node, key apitest.Key) {
	t.Helper()
	node.WantCode(key.Secret, "VALID")
	testbed.Eventually(t, "the use is recorded", func() (recorded bool) {
		err := node.Store.Pool.QueryRow(t.Context(), `SELECT EXISTS (SELECT FROM keyledger.last_used WHERE key_id = $1 AND last_used_at IS NOT NULL)`, key.ID).Scan(&recorded)
		return err == nil && recorded
	})
}

func wantRevokeEvents(t *testing.T, node *apitest.Node, keys int) {
	t.Helper()
	testbed.Eventually(t, "each key has its own event", func() bool {
		var revoked int
		err := node.Store.Pool.QueryRow(t.Context(), `SELECT count(*) FROM keyledger.events WHERE type = 'key.revoked'`).Scan(&revoked)
		return err == nil && revoked == keys
	})
}

func TestRevokesVerifiesAndChoresGoOnUnderAFloodOfCreates(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node(leasing(10 * time.Second))
	leaked := node.CreateKey()
	owned := make([]apitest.J, 300)
	for i := range owned {
		owned[i] = apitest.J{"hash": apitest.Hash(fmt.Sprint("owned-", i)), "owner_id": "leaver"}
	}
	node.Import(owned...)

	// The lock stands in for a database that is slower than the flood.
	release := holdLock(t, node, `SELECT FROM keyledger.heads WHERE log = 'lifecycle' FOR UPDATE`)
	const queue = 2048
	flood(t, node, queue+600, func(ctx context.Context, by service.Caller) error {
		_, err := node.Service.Keys.Create(ctx, by, service.CreateKeyRequest{})
		return err
	})
	wantUseRecorded(t, node, leaked)
	wantLeaseRenewed(t, node)
	testbed.Eventually(t, "the queue is full, and a create is refused", func() bool {
		if node.Service.QueuedWrites(eventstore.Lifecycle) < queue {
			return false
		}
		// There is room for a moment each time that the writer gives up on the lock.
		answer := node.Post("/v1/keys", nil).Want(http.StatusServiceUnavailable)
		return strings.Contains(answer.Body, "too many writes are waiting") && answer.Header.Get("Retry-After") != ""
	})

	revoked := make(chan apitest.Response, 1)
	go func() {
		defer close(revoked)
		revoked <- node.Post(leaked.Path()+"/revoke", nil)
	}()
	testbed.Eventually(t, "the revoke is let in", func() bool { return node.Service.QueuedWrites(eventstore.Lifecycle) > queue })
	release()
	(<-revoked).OK()
	node.WantCode(leaked.Secret, "REVOKED")
	if position := node.Get("/v1/events?type=key.revoked").OK().Get("data.0.position").Int(); position > queue {
		t.Errorf("the revoke is at position %d, behind the creates that were queued", position)
	}

	node.Patch("/v1/owners/leaver", apitest.J{"enabled": false}).OK()
	wantRevokeEvents(t, node, 1+len(owned))
}

func TestEverythingElseGoesOnWhileListsAreStuck(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node(leasing(10 * time.Second))
	key := node.CreateKey()
	release := holdLock(t, node, `LOCK keyledger.permissions`)
	const queue = 512
	flood(t, node, queue+int(node.Store.Pool.Config().MaxConns), func(ctx context.Context, by service.Caller) error {
		_, err := node.Service.ListPermissions(ctx, by, service.PageRequest{Limit: 1})
		return err
	})
	testbed.Eventually(t, "the queue is full", func() bool { return node.Service.QueuedReads() >= queue })
	wantUseRecorded(t, node, key)
	wantLeaseRenewed(t, node)
	wantRetryLater(t, node.Get("/v1/keys"), "too many reads are waiting")
	wantRetryLater(t, node.Get("/v1/events"), "too many reads are waiting")

	node.Revoke(key)
	node.WantCode(key.Secret, "REVOKED")
	node.CreateKey(apitest.J{"expires_at": time.Now().Add(time.Hour)})
	testbed.Eventually(t, "the coming expiry is announced", func() (announced bool) {
		err := node.Store.Pool.QueryRow(t.Context(), `SELECT EXISTS (SELECT FROM keyledger.events WHERE type = 'key.expiring')`).Scan(&announced)
		return err == nil && announced
	})

	release()
	testbed.Eventually(t, "lists are served again", func() bool { return node.Get("/v1/keys").Status == http.StatusOK })
}
