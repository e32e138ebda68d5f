package usage

import (
	"context"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

// applicationName identifies the transactions of withCursorLock in pg_stat_activity.
const applicationName = "keyledger usage"

// beginApplySQL starts a transaction whose commit does not wait for the disk. If a
// crash loses the commit, it also loses the move of the cursor, so the events are applied again.
const beginApplySQL = `BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL synchronous_commit = off; SET LOCAL lock_timeout = '1s';
	SET LOCAL idle_in_transaction_session_timeout = '10s'; SET LOCAL application_name = '` + applicationName + `'`

// catchUp applies all events that are in the log at the time of the call. It calls afterWrite for each batch.
func catchUp(ctx context.Context, store *eventstore.Store, afterWrite func(*batch)) error {
	start, err := readCursor(ctx, store.Pool)
	if err != nil {
		return err
	}

	position := start.applied.Position
	for position < start.logEnd {
		written, err := applyNextBatch(ctx, store, sameConsumer, nil, start.logEnd)
		if err != nil {
			return err
		}
		if written.isEmpty() {
			// Another node has applied the remaining events.
			return nil
		}
		afterWrite(written)
		position = written.end.Position
	}
	return nil
}

// applyNextBatch applies one batch of events in one transaction, and returns the batch.
//
// The batch starts with the events in received, which may be nil, if they continue
// from the cursor and are in the log. It is then filled from the log, up to lastPosition.
func applyNextBatch(
	ctx context.Context, store *eventstore.Store, consumer domain.ID, received *batch, lastPosition int64,
) (*batch, error) {
	var written *batch
	err := withCursorLock(ctx, store, func(tx pgx.Tx, current cursor) error {
		var err error
		written, err = applyNextBatchInTx(ctx, tx, current, consumer, received, lastPosition)
		return err
	})
	if err != nil {
		return nil, err
	}
	return written, nil
}

// withCursorLock calls write in a transaction that has locked and read the cursor. It waits for the lock until ctx ends.
func withCursorLock(ctx context.Context, store *eventstore.Store, write func(pgx.Tx, cursor) error) error {
	for {
		err := pgx.BeginTxFunc(ctx, store.Pool, pgx.TxOptions{BeginQuery: beginApplySQL}, func(tx pgx.Tx) error {
			current, err := lockCursor(ctx, tx)
			if err != nil {
				return err
			}
			return write(tx, current)
		})
		if !postgres.IsLockTimeout(err) {
			return err
		}

		// Either a rebuild holds the cursor's lock, and the loop waits for the rebuild,
		// or a frozen node holds the lock, and that node's transaction is terminated.
		if err := store.TerminateStalled(ctx, applicationName); err != nil {
			return err
		}
	}
}

func applyNextBatchInTx(
	ctx context.Context, tx pgx.Tx, current cursor, consumer domain.ID, received *batch, lastPosition int64,
) (*batch, error) {
	next := newBatch(current.applied)
	if received != nil && received.start == current.applied && !received.isEmpty() {
		inLog, err := received.endIsInLog(ctx, tx)
		if err != nil {
			return nil, err
		}
		if inLog {
			next = received
		}
	}
	if err := next.fill(ctx, tx, min(lastPosition, current.logEnd)); err != nil {
		return nil, err
	}
	if next.isEmpty() {
		return next, nil
	}

	if err := applyBatch(ctx, tx, &current, next); err != nil {
		return nil, err
	}
	if err := saveCursor(ctx, tx, current, consumer); err != nil {
		return nil, err
	}
	return next, nil
}

// applyBatch writes a batch to the live tables, and advances current, which the caller must save.
// It does not write the batch's balances and spend ids, because each spend has already written its own.
func applyBatch(ctx context.Context, tx postgres.Querier, current *cursor, next *batch) error {
	var records []record
	if current.rollupsAreCurrent() {
		records = next.records
	}
	if err := attributeOldRecords(ctx, tx, records); err != nil {
		return err
	}
	if err := liveSchema.applyChanges(ctx, tx, next.changes, records); err != nil {
		return err
	}
	current.advance(next.end)
	return nil
}
