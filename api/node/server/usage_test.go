package server_test

import (
	"flag"
	"fmt"
	"regexp"
	"strconv"
	"sync/atomic"
	"testing"
	"time"

	"github.com/keyledger/keyledger/api/node/server"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

var busyFor = flag.Duration("busy-for", 2*time.Second, "how long 64 clients verify one key while it is renamed")

const handful = 5

func TestTenThousandVerifiesAreAHandfulOfWritesAndAStopLosesNone(t *testing.T) {
	t.Parallel()
	cluster := apitest.Start(t)
	n := cluster.Node()
	k := n.CreateKey()
	together(8, 9999, func(int) { n.Verify(k.Secret).OK() })
	before := time.Now().Truncate(time.Millisecond)
	n.WantCode(k.Secret, "INSUFFICIENT_PERMISSIONS", J{"permissions": "admin"})
	after := time.Now()
	n.Revoke(k)
	n.WantCode(k.Secret, "REVOKED")
	testbed.Eventually(t, "the first use", func() bool { return n.Get(k.Path()).Text("last_used_at") != "" })
	writes, _ := strconv.Atoi(regexp.MustCompile(`\nkeyledger_usage_consumer_writes_total (\d+)`).FindStringSubmatch(n.Get("/metrics").Body)[1])
	n.Stop()

	n = cluster.Node()
	testbed.Eventually(t, "every use", func() bool { return n.Get(k.Path()+"/usage").Get("total").Int() >= 10001 })
	n.Get(k.Path()+"/usage?interval=minute").Refused(400, "interval must be hour or day")
	n.Get(k.Path() + "/usage?interval=hour").Has(J{"total": 10001, "by_code": J{"VALID": 9999, "INSUFFICIENT_PERMISSIONS": 1, "REVOKED": 1}})
	if last := n.Get(k.Path()).Get("last_used_at").Time(); last.Before(before) || last.After(after) {
		t.Errorf("last_used_at is %s, and the last use was from %s to %s", last, before, after)
	}
	if events := len(n.All("/v1/events?log=usage&type=keys.used")); events > handful || writes < 1 || writes > handful {
		t.Errorf("%d usage events, %d writes of last_used_at", events, writes)
	}
}

func TestBusyKeyIsRenamedWithNoLockWaits(t *testing.T) {
	t.Parallel()
	cluster := apitest.Start(t)
	n := cluster.Node(func(c *server.Config) { c.UsageWindow = time.Hour })
	k := n.CreateKey()
	var verifies atomic.Int64
	stop := meanwhile(t, 64, func() {
		n.Verify(k.Secret).OK()
		verifies.Add(1)
	})
	// The first uses of the key and of the root key are appended at once, and one of those appends waits for the other.
	testbed.Eventually(t, "both first uses are recorded", func() bool {
		return len(n.All("/v1/events?log=usage&type=keys.used")) > 0 && len(n.All("/v1/events?log=usage&type=root_keys.used")) > 0
	})
	stopLooking := meanwhile(t, 1, func() {
		var waits int
		err := n.Store.Pool.QueryRow(t.Context(), `SELECT (SELECT count(*) FROM pg_stat_activity
			WHERE datname = current_database() AND wait_event_type = 'Lock') FROM pg_sleep(0.005)`).Scan(&waits)
		if err != nil || waits > 0 {
			t.Errorf("%d lock waits: %v", waits, err)
		}
	})
	for i, end := 0, time.Now().Add(*busyFor); i < 5 || time.Now().Before(end); i++ {
		n.Patch(k.Path(), J{"name": fmt.Sprint(i)}).OK()
	}
	stop()
	stopLooking()
	n.Stop()

	n = cluster.Node()
	testbed.Eventually(t, "every use", func() bool { return n.Get(k.Path()+"/usage").Get("total").Int() >= verifies.Load() })
	n.Get(k.Path() + "/usage").Has(J{"by_code": J{"VALID": verifies.Load()}})
	if events := len(n.All("/v1/events?log=usage&type=keys.used")); events > handful {
		t.Errorf("%d usage events for %d verifies", events, verifies.Load())
	}
}
