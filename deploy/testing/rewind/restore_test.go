package rewind

import (
	"context"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/rewinds"
)

func TestANodeAnswers503UntilARestoreIsWhole(t *testing.T) {
	t.Parallel()
	d := newDeployment(t)
	link := testbed.NewProxy(t, d.DatabaseURL)
	var replies atomic.Int64
	link.SetTap(func(_ context.Context, _, answer []byte) bool {
		if answer != nil {
			replies.Add(1)
		}
		return true
	})
	node := d.node(through(link))
	kept, revoked := d.createKey(node.Client), d.createKey(node.Client)
	backup := testbed.Dump(t, d.DatabaseURL)
	d.revoke(node.Client, revoked)
	clients := watch(t, d.keptAndRevoked(kept, revoked), node.URL)
	clients.awaitAnswers()

	awaitReplies := func() {
		before := replies.Load()
		testbed.Eventually(t, "the node has looked at the database", func() bool { return replies.Load() > before+100 })
	}
	// The restore is done in steps. After each, the node gets time to look at the tables, and any hold that it sets can end.
	want503 := func() {
		t.Helper()
		awaitReplies()
		testbed.Eventually(t, "the logs are not held", func() bool { return !d.isHeld() })
		awaitReplies()
		node.Verify(kept.Secret).Want(http.StatusServiceUnavailable)
		node.Get("/v1/keys").Want(http.StatusServiceUnavailable)
		node.Get("/readyz").Want(http.StatusServiceUnavailable)
	}
	d.NATS.Stop()
	d.NATS.Wipe()
	testbed.DropSchema(t, d.DatabaseURL)
	d.NATS.Start()
	testbed.Eventually(t, "the node stops answering", func() bool { return node.Get("/readyz").Status != http.StatusOK })
	want503()
	// With --jobs, pg_restore finishes all the small tables while it is still loading the keys.
	fillsKeys := func(entry string) bool {
		return strings.Contains(entry, "TABLE DATA keyledger keys ") || strings.Contains(entry, "CONSTRAINT keyledger keys ")
	}
	backup.RestorePart(d.DatabaseURL, func(entry string) bool { return !fillsKeys(entry) })
	want503()
	backup.RestorePart(d.DatabaseURL, fillsKeys)

	clients.awaitAnswers()
	d.awaitStreams()
}

// isHeld is false if the table of the logs' state is missing.
func (d *deployment) isHeld() bool {
	var held bool
	err := d.store.Pool.QueryRow(d.t.Context(), `SELECT suspended_until > clock_timestamp() FROM keyledger.log_state`).Scan(&held)
	return err == nil && held
}

func (d *deployment) keptAndRevoked(kept, revoked apitest.Key) []probe {
	return []probe{
		{name: "the untouched key", rootKey: d.RootKey, request: J{"key": kept.Secret}, allowed: []string{"VALID"}},
		{name: "the revoked key", rootKey: d.RootKey, request: J{"key": revoked.Secret}, allowed: []string{"REVOKED"}},
	}
}

func TestAcceptingARewindUndoesItsRevokesButNotThoseOfALaterRewind(t *testing.T) {
	t.Parallel()
	d := newDeployment(t)
	node := d.node()
	mistake, leaked := d.createKey(node.Client), d.createKey(node.Client)
	rewind := d.backUp()
	d.revoke(node.Client, mistake)
	d.awaitStreams()
	node.Stop()

	rewind()
	must(t, rewinds.Accept(t.Context(), d.store.Pool))
	rewindToAcceptance := d.backUp()
	node = d.node()
	d.wantCode(node.Client, mistake.Secret, "VALID")
	d.wantOneLogRewound(true)

	d.revoke(node.Client, leaked)
	d.awaitStreams()
	node.Stop()
	rewindToAcceptance()
	node = d.node()
	d.wantCode(node.Client, leaked.Secret, "REVOKED")
	d.wantCode(node.Client, mistake.Secret, "VALID")
	d.wantOneLogRewound(false)
}

func (d *deployment) wantOneLogRewound(accepted bool) {
	d.t.Helper()
	told := d.eventsOfType(domain.LogRewoundType)
	if len(told) != 1 {
		d.t.Fatalf("the log has %d log.rewound events, want 1", len(told))
	}
	if gjson.GetBytes(told[0].Data, "accepted").Bool() != accepted {
		d.t.Errorf("log.rewound is %s, want accepted to be %t", told[0].Data, accepted)
	}
}

func TestABackupFromBeforeTheUpgradeIsRepairedToo(t *testing.T) {
	t.Parallel()
	released := apitest.ReleasedBinary(t, apitest.Format1Commit)
	// Each way of restoring returns a node that is running afterwards.
	ways := map[string]func(*deployment, *testbed.Backup, *apitest.Node) *apitest.Node{
		"into an empty database, with the node stopped": func(d *deployment, backup *testbed.Backup, node *apitest.Node) *apitest.Node {
			node.Stop()
			testbed.DropSchema(d.t, d.DatabaseURL)
			backup.Restore(d.DatabaseURL)
			return d.node()
		},
		"with --clean, under a running node": func(d *deployment, backup *testbed.Backup, node *apitest.Node) *apitest.Node {
			// pg_restore cannot drop and create the schema, which has tables that the backup does not know. It does the rest.
			d.withNATSEmptied(func() { _ = backup.TryRestore(d.DatabaseURL, "--clean") })
			return node
		},
	}
	for name, restore := range ways {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			d := newDeployment(t)
			old := d.ProcessOf(released, "--lease", lease.String())
			kept, revoked := d.createKey(old.Client), d.createKey(old.Client)
			backup := testbed.Dump(t, d.DatabaseURL)
			oldLeaseEnd := time.Now().Add(lease)
			must(t, old.Terminate())

			node := d.node()
			testbed.Eventually(t, "the format has risen", func() bool { return len(d.eventsOfType("log.format_raised")) == 1 })
			d.revoke(node.Client, revoked)
			node.SetQuotas(domain.QuotaChange{domain.QuotaKeys: domain.Some[int64](2)})
			sliding := apitest.J{"name": "exports", "limit": 1, "window_ms": 1000, "algorithm": "sliding"}
			node.Patch("/v1/keys/"+kept.ID, apitest.J{"rate_limits": []apitest.J{sliding}}).OK()
			d.awaitStreams()
			testbed.Eventually(t, "the lease in the backup has ended", func() bool { return time.Now().After(oldLeaseEnd) })
			clients := watch(t, d.keptAndRevoked(kept, revoked), node.URL)

			node = restore(d, backup, node)
			d.awaitRepair()
			d.wantCode(node.Client, revoked.Secret, "REVOKED")
			d.wantCode(node.Client, kept.Secret, "VALID")
			node.Get("/v1/keys/" + kept.ID).OK().Has(apitest.J{"rate_limits.0.algorithm": "sliding"})
			d.createKey(node.Client)
			testbed.Eventually(t, "the use of quotas is counted", func() bool {
				orgs, err := node.Service.ListQuotas(t.Context())
				return err == nil && orgs[0].Counted
			})
			d.retry(func() apitest.Response { return node.Post("/v1/keys", J{}) }).Refused(http.StatusConflict, `quota "keys" is 2`)
			clients.stop()
			d.wantOneLogRewound(false)
			d.awaitStreams()
			d.wantCleanAudit()
		})
	}
}
