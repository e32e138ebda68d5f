package rewind

import (
	"crypto/rand"
	"log/slog"
	"testing"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/eventstore"
)

// cachedClient returns a Go client that has a cache.
func (d *deployment) cachedClient(url string) *client.Client {
	c, err := client.New(url, d.RootKey, client.WithCache(), client.WithRetries(0), client.WithLogger(slog.New(slog.NewTextHandler(d.Log, nil))))
	must(d.t, err)
	d.t.Cleanup(func() { _ = c.Close() })
	return c
}

// awaitHit returns once the cache has answered for a key from its memory, which takes a lease.
func (d *deployment) awaitHit(c *client.Client, key apitest.Key) {
	d.t.Helper()
	hits := c.CacheStats().Hits
	testbed.Eventually(d.t, "the cache answers for the key", func() bool {
		_, err := c.Keys.Verify(d.t.Context(), key.Secret, client.Needs{})
		return err == nil && c.CacheStats().Hits > hits
	})
}

// wantCachedCode checks the first verdict that a cached client gives.
func (d *deployment) wantCachedCode(c *client.Client, key apitest.Key, code client.Code) {
	d.t.Helper()
	var verdict client.Verdict
	testbed.Eventually(d.t, "the cached client has a verdict", func() bool {
		var err error
		verdict, err = c.Keys.Verify(d.t.Context(), key.Secret, client.Needs{})
		return err == nil
	})
	if verdict.Code != code {
		d.t.Errorf("the cached client says %s, want %s", verdict.Code, code)
	}
}

func TestAfterAFailoverARevokeWaitsForACachesLeaseThatTheStandbyNeverSaw(t *testing.T) {
	t.Parallel()
	d := newDeploymentWithStandby(t)
	// The lease outlasts the failover, so the cache that is cut off is still answering when the revoke arrives.
	node := d.node(withLease(3 * lease))
	revoked, kept := d.createKey(node.Client), d.createKey(node.Client)
	org := node.FirstOrganization().ID
	// Every request leads to a usage event. Losing one would be a rewind, whose repair makes writes wait too.
	d.blockUsageLog()
	failOver := d.cutStandby()
	link := testbed.NewProxy(t, node.URL)
	cached := d.cachedClient(link.URL())
	d.awaitHit(cached, revoked)

	link.Cut()
	failOver()
	if known, err := eventstore.HasCaches(t.Context(), d.store.Pool, org); err != nil || known {
		t.Fatalf("the standby knows of the cache: %t, %v", known, err)
	}
	d.revoke(node.Client, revoked)
	if verdict, err := cached.Keys.Verify(t.Context(), revoked.Secret, client.Needs{}); err == nil {
		t.Errorf("after the revoke, the cache that is cut off says %s", verdict.Code)
	}

	link.Restore()
	d.awaitHit(cached, kept)
	d.wantCachedCode(cached, revoked, client.CodeRevoked)
	if list := d.rewinds(); len(list) > 0 {
		t.Errorf("no event was lost, and the rewinds on record are %+v", list)
	}
}

func TestACacheDropsTheVerdictOfAKeyThatARestoreHasLost(t *testing.T) {
	t.Parallel()
	for name, hasWitness := range map[string]bool{"with a witness": true, "without a witness": false} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			d := newDeployment(t)
			node := d.process()
			kept := d.createKey(node.Client)
			// This cursor's event is in the backup, so the log alone would tell its cache of no change.
			pollPath := "/v1/caches/" + rand.Text() + "/poll"
			oldCursor := d.retry(func() apitest.Response { return node.Post(pollPath, J{}) }).OK().Text("cursor")
			rewind := d.backUp()
			lost := d.createKey(node.Client)
			cached := d.cachedClient(node.URL)
			d.awaitHit(cached, lost)

			if hasWitness {
				rewind()
				d.awaitRepair()
			} else {
				node.Kill()
				d.withNATSEmptied(rewind)
				node.Start()
			}
			// A write returns only when every lease from before the restore has ended.
			d.createKey(node.Client)
			d.awaitHit(cached, kept)
			d.wantCachedCode(cached, lost, client.CodeNotFound)
			d.retry(func() apitest.Response { return node.Post(pollPath, J{"cursor": oldCursor}) }).OK().Has(J{"everything": true, "lease_ms": 0})

			if wasNoticed := len(d.rewinds()) > 0; wasNoticed != hasWitness {
				t.Errorf("the rewinds on record are %+v", d.rewinds())
			}
			must(t, cached.Close())
		})
	}
}
