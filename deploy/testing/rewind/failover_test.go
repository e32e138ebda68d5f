package rewind

import (
	"context"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

// inBackground sends a request that will have to wait. The returned function waits for the response.
func inBackground(t *testing.T, request func() apitest.Response) func() apitest.Response {
	var response apitest.Response
	done := make(chan struct{})
	go func() {
		defer close(done)
		response = request()
	}()
	t.Cleanup(func() { <-done })
	return func() apitest.Response {
		<-done
		return response
	}
}

// postUnderLease repeats a write only if the node did not try it, because its lease had lapsed.
func (d *deployment) postUnderLease(client *apitest.Client, path string) apitest.Response {
	var response apitest.Response
	testbed.Eventually(d.t, "the node tries the write", func() bool {
		response = client.Post(path, nil)
		return !strings.Contains(response.Body, "out of touch")
	})
	return response
}

// blockUsageLog holds the usage log's lock until the database server stops.
func (d *deployment) blockUsageLog() {
	conn, err := pgx.Connect(d.t.Context(), d.DatabaseURL)
	must(d.t, err)
	d.t.Cleanup(func() { _ = conn.Close(context.Background()) })
	_, err = conn.Exec(d.t.Context(), `BEGIN; SELECT FROM keyledger.heads WHERE log = 'usage' FOR UPDATE`)
	must(d.t, err)
}

func TestAfterAFailoverAWriteWaitsForALeaseThatTheStandbyNeverSaw(t *testing.T) {
	t.Parallel()
	// The lease outlasts the failover, so the node that is cut off is still answering when the revoke arrives.
	longLease := withLease(3 * lease)
	d := newDeploymentWithStandby(t)
	writer := d.node(longLease)
	key := d.createKey(writer.Client)
	// Every request leads to a usage event. Losing one would be a rewind, whose repair makes writes wait too.
	d.blockUsageLog()
	failOver := d.cutStandby()
	link := testbed.NewProxy(t, d.DatabaseURL)
	cutOff := d.node(longLease, through(link))
	d.wantCode(cutOff.Client, key.Secret, "VALID")

	link.Cut()
	failOver()
	d.revoke(writer.Client, key)
	cutOff.Verify(key.Secret).Want(http.StatusServiceUnavailable)

	link.Restore()
	d.wantCode(cutOff.Client, key.Secret, "REVOKED")
	if list := d.rewinds(); len(list) > 0 {
		t.Errorf("no event was lost, and the rewinds on record are %+v", list)
	}
}

func TestAfterARestartOfPostgresAWriteWaitsForNoLease(t *testing.T) {
	t.Parallel()
	postgres := testbed.PostgresWithoutFsync(t)
	d := newDeploymentOn(t, postgres.URL())
	node := d.node(withLease(time.Hour))
	for _, stop := range []func(){postgres.Stop, postgres.Crash} {
		stop()
		postgres.Start()
		var written atomic.Bool
		inBackground(t, func() apitest.Response {
			defer written.Store(true)
			return d.createKey(node.Client).Response
		})
		testbed.Eventually(t, "the write returns long before the lease ends", written.Load)
	}
}

func TestAWriteThatIsLostWhileItWaitsAtTheBarrierIsNotAcknowledged(t *testing.T) {
	t.Parallel()
	d := newDeploymentWithStandby(t)
	writer := d.node()
	failOver := d.cutStandby()
	// This node's lease keeps the write at the barrier for as long as the primary lives.
	link := testbed.NewProxy(t, d.DatabaseURL)
	d.node(withLease(time.Hour), through(link))
	link.Cut()

	response := inBackground(t, func() apitest.Response { return d.postUnderLease(writer.Client, "/v1/keys") })
	testbed.Eventually(t, "the write is committed", func() bool { return len(d.eventsOfType("key.created")) > 0 })
	failOver()

	response().Want(http.StatusServiceUnavailable)
	if !strings.Contains(d.Log.String(), "the write was lost") {
		t.Error("the write failed, but not because it was lost")
	}
}

// waitingForStandby selects the sessions whose commit waits for a synchronous standby.
const waitingForStandby = ` FROM pg_stat_activity WHERE wait_event = 'SyncRep' AND application_name LIKE 'keyledger%'`

// awaitRow runs a query until it returns a row.
func (d *deployment) awaitRow(description, sql string, args ...any) {
	d.t.Helper()
	testbed.Eventually(d.t, description, func() bool {
		rows, _ := d.store.Pool.Query(d.t.Context(), sql, args...)
		values, err := pgx.CollectRows(rows, pgx.RowTo[bool])
		must(d.t, err)
		return len(values) > 0
	})
}

func TestVerifiesGoOnWhenOnlyTheSynchronousStandbyIsLost(t *testing.T) {
	t.Parallel()
	d := newDeploymentWithStandby(t)
	d.standby.MakeSynchronous()
	a, b := d.node(), d.node()
	kept, revoked := d.createKey(a.Client), d.createKey(a.Client)

	d.standby.Cut()
	defer d.standby.Reconnect()
	response := inBackground(t, func() apitest.Response {
		return d.write(a.Client, http.MethodPost, revoked.Path()+"/revoke", nil)
	})
	d.awaitRow("the revoke waits for the standby", `SELECT true`+waitingForStandby)
	// No lease from before the cut lasts this long.
	d.awaitRow("both nodes have renewed their leases", `SELECT true FROM keyledger.leases HAVING min(lease_until) > $1`, time.Now().Add(2*lease))
	d.wantCode(a.Client, kept.Secret, "VALID")
	d.wantCode(b.Client, kept.Secret, "VALID")

	d.standby.Reconnect()
	response()
	d.wantCode(b.Client, revoked.Secret, "REVOKED")
}

func TestARevokeThatReachedNATSButNotTheSynchronousStandbyStaysTrue(t *testing.T) {
	t.Parallel()
	d := newDeploymentWithStandby(t)
	d.standby.MakeSynchronous()
	node := d.process()
	key := d.createKey(node.Client)

	failOver := d.cutStandby()
	response := inBackground(t, func() apitest.Response { return d.postUnderLease(node.Client, key.Path()+"/revoke") })
	// The node would give up after 20 seconds. Either way the commit becomes visible, although the standby lacks it.
	d.awaitRow("the revoke waits for the standby", `SELECT pg_terminate_backend(pid)`+waitingForStandby)
	response().Want(http.StatusServiceUnavailable)
	testbed.Eventually(t, "the revoke is visible", func() bool { return len(d.eventsOfType("key.revoked")) == 1 })
	d.awaitStreams()

	node.Kill()
	failOver()
	if len(d.eventsOfType("key.revoked")) > 0 {
		t.Fatal("the standby had the revoke")
	}
	node.Start()
	d.wantCode(node.Client, key.Secret, "REVOKED")
}
