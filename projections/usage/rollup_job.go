package usage

import (
	"context"
	"fmt"
	"log/slog"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/background"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

const (
	rollupPollInterval = time.Second
	// closeDelay is how long after its hour an open record stays open. A busy key closes its own record sooner, at less cost.
	closeDelay = 5 * time.Minute
	// rollupPause lets the Consumer take the cursor's lock between two steps.
	rollupPause = 10 * time.Millisecond
)

// RunRollups maintains the rollups until ctx ends. It adds the events from before the log
// had format 2, and it closes the open records of idle keys. Several nodes may run it at once.
func RunRollups(ctx context.Context, store *eventstore.Store, logger *slog.Logger) error {
	retryLog := background.RetryLogger{Logger: logger, Job: "roll up usage"}
	for {
		closeBefore := domain.TimeOf(time.Now()).Add(-closeDelay).Floor(time.Hour)
		retryLog.Record(ctx, completeRollups(ctx, store, closeBefore))
		if !background.Sleep(ctx, rollupPollInterval) {
			return nil
		}
	}
}

// completeRollups brings the rollups up to the cursor, and closes the open records of the hours before a time.
func completeRollups(ctx context.Context, store *eventstore.Store, closeBefore domain.Time) error {
	more, err := rollupsNeedWork(ctx, store.Pool, closeBefore)
	if err != nil {
		return err
	}
	for more {
		err := withCursorLock(ctx, store, func(tx pgx.Tx, current cursor) error {
			var err error
			more, err = advanceRollups(ctx, tx, current, closeBefore)
			return err
		})
		if err != nil {
			return err
		}
		if more && !background.Sleep(ctx, rollupPause) {
			return ctx.Err()
		}
	}
	return nil
}

func rollupsNeedWork(ctx context.Context, db postgres.Querier, closeBefore domain.Time) (bool, error) {
	current, err := readCursor(ctx, db)
	if err != nil {
		return false, err
	}
	if current.rollupsAreBehind() {
		return true, nil
	}

	var oldestOpenHour domain.Time
	if err := db.QueryRow(ctx, `SELECT min(open_hour) FROM keyledger.last_used`).Scan(postgres.Time(&oldestOpenHour)); err != nil {
		return false, fmt.Errorf("look for open usage records: %w", err)
	}
	return oldestOpenHour != 0 && oldestOpenHour < closeBefore, nil
}

// advanceRollups does one step of completeRollups, and reports whether there may be more.
func advanceRollups(ctx context.Context, tx postgres.Querier, current cursor, closeBefore domain.Time) (more bool, err error) {
	if !current.rollupsAreBehind() {
		return closeOpenRecords(ctx, tx, closeBefore)
	}

	start, err := readHeadAt(ctx, tx, current.rolledUp)
	if err != nil {
		return false, err
	}
	next := newBatch(start)
	if err := next.fill(ctx, tx, current.applied.Position); err != nil {
		return false, err
	}
	if err := attributeOldRecords(ctx, tx, next.records); err != nil {
		return false, err
	}

	var statements pgx.Batch
	queueRecords(&statements, mergeRecords(next.records))
	statements.Queue(`UPDATE keyledger.usage_cursor SET rollup_position = $1`, next.end.Position)
	if err := tx.SendBatch(ctx, &statements).Close(); err != nil {
		return false, fmt.Errorf("add earlier usage to the rollups: %w", err)
	}
	return true, nil
}

// readHeadAt returns the usage event at a position, or the last pruned event if the log no longer has that position.
func readHeadAt(ctx context.Context, db postgres.Querier, position int64) (eventstore.Head, error) {
	bounds, err := eventstore.ReadBounds(ctx, db, eventstore.Usage)
	if err != nil {
		return eventstore.Head{}, err
	}
	if position <= bounds.Pruned.Position {
		return bounds.Pruned, nil
	}

	head := eventstore.Head{Position: position}
	row := db.QueryRow(ctx, `SELECT hash FROM keyledger.usage_events WHERE position = $1`, position)
	if err := row.Scan(postgres.Digest(&head.Hash)); err != nil {
		return eventstore.Head{}, fmt.Errorf("read position %d of the usage log: %w", position, err)
	}
	return head, nil
}
