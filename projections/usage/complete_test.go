package usage_test

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/usage"
)

func TestUsageIsCompleteOnlyAsFarAsEveryNodeHasRecordedAndTheConsumerHasApplied(t *testing.T) {
	t.Parallel()
	db := newDatabase(t)
	for node, lease := range map[string]struct {
		left     time.Duration
		recorded domain.Time
	}{"running": {time.Hour, noon + 2}, "cut off": {-time.Minute, noon + 1}, "dead": {-time.Hour, noon}} {
		db.exec(`INSERT INTO keyledger.leases (node_id, description, format, lease_until, usage_recorded_until)
			VALUES ($1, '', 2, now() + $2::interval, $3)`, node, lease.left, lease.recorded.Std())
	}
	db.use(newID())

	ctx, cancel := context.WithTimeout(t.Context(), 300*time.Millisecond)
	defer cancel()
	if _, err := usage.WaitUntilApplied(ctx, db.Pool, 5*time.Minute); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v while no consumer runs, want the wait to time out", err)
	}

	db.catchUp()
	until, err := usage.WaitUntilApplied(t.Context(), db.Pool, 5*time.Minute)
	ok(t, err)
	want(t, "complete until", until, noon+1)
}

func TestANodeReportsATimeOnlyOnceItsEarlierVerifiesAreInTheLog(t *testing.T) {
	t.Parallel()
	db, key := newDatabase(t), newID()
	tallies := usage.NewTallies(db.Store, 2*time.Second, quiet)
	start(t, tallies.Run)
	add(tallies, org, key, domain.CodeValid, noon)
	testbed.Eventually(t, "the first verify is recorded", func() bool { return len(db.events()) == 1 })

	// The key is busy now, so this verify waits for the end of the window.
	at := domain.TimeOf(time.Now())
	add(tallies, org, key, domain.CodeValid, at)
	testbed.Eventually(t, "the node reports a later time", func() bool { return tallies.RecordedUntil() > at })
	want(t, "events", len(db.events()), 2)
}
