package usage

import (
	"context"
	"fmt"
	"time"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/background"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

const cursorPollInterval = 100 * time.Millisecond

// WaitUntilApplied waits until last_used_at shows every use that the usage log has now. It returns a time before which
// no node has a use that is missing there. The time is absent if no node has reported one: see [Tallies.RecordedUntil].
//
// A node whose lease ended less than grace ago is taken into account, because that node may only be cut off.
func WaitUntilApplied(ctx context.Context, db postgres.Querier, grace time.Duration) (domain.Time, error) {
	// A node reports a time only after its append has committed, so the same snapshot has those events.
	var completeUntil domain.Time
	var logEnd int64
	err := db.QueryRow(ctx, `SELECT min(usage_recorded_until), (SELECT position FROM keyledger.heads WHERE log = 'usage')
		FROM keyledger.leases WHERE lease_until > statement_timestamp() - $1::interval`, grace).Scan(postgres.Time(&completeUntil), &logEnd)
	if err != nil {
		return 0, fmt.Errorf("read how far the nodes have recorded their usage: %w", err)
	}

	for {
		current, err := readCursor(ctx, db)
		if err != nil {
			return 0, err
		}
		if current.applied.Position >= logEnd {
			return completeUntil, nil
		}
		if !background.Sleep(ctx, cursorPollInterval) {
			return 0, fmt.Errorf("wait for the usage consumer: %w", ctx.Err())
		}
	}
}
