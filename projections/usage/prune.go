package usage

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/background"
	"github.com/keyledger/keyledger/eventstore/postgres"
	"github.com/keyledger/keyledger/projections/addresses"
)

const (
	// pruneBatchSize is small, because spends of credits wait while a batch is pruned.
	pruneBatchSize = 500
	// rebuildPollInterval is how often Prune checks whether a rebuild has finished.
	rebuildPollInterval = 400 * time.Millisecond
)

// pruneLockSQL is the key of an advisory lock. A rebuild holds the lock, so that
// no event is pruned while the rebuild reads the log.
const pruneLockSQL = `hashtext('keyledger.usage.prune')`

// errTryLater ends one round of pruning. The next round tries again.
var errTryLater = errors.New("a rebuild is running, or the rollups are still being filled")

// Prune deletes the usage events that were appended before a time, and subtracts
// them from the hourly counts and the rollups. Each key's totals, each owner's monthly
// totals, the balances and last_used_at do not change. Prune also deletes the addresses that were last seen before that time.
//
// Prune returns the number of events that it has deleted, even with an error. It
// waits for a running rebuild to finish. Several nodes may call it at once.
func Prune(ctx context.Context, store *eventstore.Store, before domain.Time) (int64, error) {
	if err := addresses.Prune(ctx, store, before); err != nil {
		return 0, err
	}

	// Pruning stops at the present head, so that it never prunes the snapshots that it appends.
	start, err := eventstore.ReadBounds(ctx, store.Pool, eventstore.Usage)
	if err != nil {
		return 0, err
	}

	var total int64
	for {
		lastPosition, err := findPrunable(ctx, store.Pool, before, start.Head.Position)
		if err != nil {
			return total, err
		}
		if lastPosition == 0 {
			return total, nil
		}

		pruned, err := pruneBatch(ctx, store, lastPosition, before)
		if errors.Is(err, errTryLater) {
			if !background.Sleep(ctx, rebuildPollInterval) {
				return total, ctx.Err()
			}
			continue
		}
		if err != nil {
			return total, err
		}
		total += pruned
	}
}

// findPrunable looks at the oldest pruneBatchSize events. It returns the position of the last
// event among them that is older than before and not after maxPosition, or 0 if there is none.
func findPrunable(ctx context.Context, db postgres.Querier, before domain.Time, maxPosition int64) (int64, error) {
	var position int64
	err := db.QueryRow(ctx, `SELECT coalesce(max(position), 0) FROM (
		SELECT position, time FROM keyledger.usage_events
		WHERE position > (SELECT pruned_position FROM keyledger.heads WHERE log = 'usage') ORDER BY position LIMIT $3
	) oldest WHERE time < $1 AND position <= $2`, postgres.Time(&before), maxPosition, pruneBatchSize).Scan(&position)
	if err != nil {
		return 0, fmt.Errorf("find the usage events to prune: %w", err)
	}
	return position, nil
}

// pruneBatch prunes one batch of events, up to lastPosition at most, and returns their number.
func pruneBatch(ctx context.Context, store *eventstore.Store, lastPosition int64, before domain.Time) (int64, error) {
	// Snapshots need tables that are up to date. Most of that work is done here, before
	// the append locks the log and makes spends wait.
	if err := catchUp(ctx, store, func(*batch) {}); err != nil {
		return 0, err
	}
	if err := completeRollups(ctx, store, before.Month(1)); err != nil {
		return 0, err
	}

	var pruned int64
	_, err := store.Append(ctx, eventstore.Usage, func(ctx context.Context, tx *eventstore.Tx) error {
		var err error
		pruned, err = pruneBatchInTx(ctx, tx, lastPosition)
		return err
	})
	if err != nil {
		return 0, err
	}
	return pruned, nil
}

func pruneBatchInTx(ctx context.Context, tx *eventstore.Tx, lastPosition int64) (int64, error) {
	var locked bool
	if err := tx.QueryRow(ctx, `SELECT pg_try_advisory_xact_lock(`+pruneLockSQL+`)`).Scan(&locked); err != nil {
		return 0, fmt.Errorf("take the lock for pruning: %w", err)
	}
	if !locked {
		return 0, errTryLater
	}

	old, err := readOldestEvents(ctx, tx, lastPosition)
	if err != nil {
		return 0, err
	}
	if old.isEmpty() {
		// Another node has already pruned these events.
		return 0, nil
	}

	current, err := applyRemainingEvents(ctx, tx)
	if err != nil {
		return 0, err
	}
	if err := pruneCounts(ctx, tx, old); err != nil {
		return 0, err
	}
	if err := (snapshotter{tx, old.batch}).restateOwnerBalances(ctx, old.orgByOwner); err != nil {
		return 0, err
	}
	if current.logFormat >= domain.MeteringFormat {
		if err := pruneRollups(ctx, tx, old.batch); err != nil {
			return 0, err
		}
	}

	// The rows already reflect the new snapshots, so the cursor moves past them.
	current.advance(tx.Head())
	if err := saveCursor(ctx, tx, current, sameConsumer); err != nil {
		return 0, err
	}
	if err := deleteEvents(ctx, tx, old.batch); err != nil {
		return 0, err
	}
	return old.eventCount(), nil
}

// oldestEvents is a batch to prune, with the organization of every key and every owner whose counts or balance it sets.
type oldestEvents struct {
	*batch
	orgByKey, orgByOwner map[domain.ID]domain.ID
}

func (o oldestEvents) noteKeys(keys []domain.KeyUsed, org domain.ID) {
	for _, used := range keys {
		o.orgByKey[used.Key] = org
	}
}

func readOldestEvents(ctx context.Context, tx *eventstore.Tx, lastPosition int64) (oldestEvents, error) {
	old := oldestEvents{batch: newBatch(tx.Start.Pruned), orgByKey: map[domain.ID]domain.ID{}, orgByOwner: map[domain.ID]domain.ID{}}
	err := old.fillToSize(ctx, tx, lastPosition, pruneBatchSize, func(recorded domain.RecordedEvent) {
		switch event := recorded.Event.(type) {
		case *domain.CreditsSpent:
			old.orgByKey[recorded.Subject] = recorded.Org
		case *domain.OwnerCreditsSpent:
			old.orgByOwner[recorded.Subject] = recorded.Org
		case *domain.KeysUsed:
			old.noteKeys(event.Keys, recorded.Org)
		case *domain.RootKeysUsed:
			old.noteKeys(event.Keys, recorded.Org)
		case *domain.UsagePruned:
			for _, snapshot := range event.Keys {
				old.orgByKey[snapshot.Key] = recorded.Org
			}
			for _, snapshot := range event.OwnerBalances {
				old.orgByOwner[snapshot.Owner] = recorded.Org
			}
		}
	})
	if err != nil {
		return oldestEvents{}, err
	}
	return old, nil
}

// applyRemainingEvents locks the cursor and brings the tables up to the log's head.
// It returns the new cursor, which the caller must save before tx commits.
func applyRemainingEvents(ctx context.Context, tx *eventstore.Tx) (cursor, error) {
	current, err := lockCursor(ctx, tx)
	if err != nil {
		return cursor{}, err
	}
	if current.rollupsAreBehind() {
		// The log's format has risen since pruneBatch looked.
		return cursor{}, errTryLater
	}

	for current.applied.Position < current.logEnd {
		next := newBatch(current.applied)
		if err := next.fill(ctx, tx, current.logEnd); err != nil {
			return cursor{}, err
		}
		if err := applyBatch(ctx, tx, &current, next); err != nil {
			return cursor{}, err
		}
	}
	return current, nil
}

// pruneCounts takes the events out of the keys' hourly counts, and restates the keys' totals.
func pruneCounts(ctx context.Context, tx *eventstore.Tx, old oldestEvents) error {
	set, err := liveSchema.readRowSet(ctx, tx, slices.Sorted(maps.Keys(old.orgByKey)))
	if err != nil {
		return err
	}
	for _, change := range old.changes {
		if !change.isSnapshot() {
			key := change.used.Key
			set.addToHour(key, set.row(key), change.hour, change.used.Counts.Negated())
		}
	}
	if err := (snapshotter{tx, old.batch}).restateKeys(ctx, set, old.orgByKey); err != nil {
		return err
	}
	return set.write(ctx, tx)
}

// pruneRollups takes the events out of the rollups, and restates the monthly totals.
func pruneRollups(ctx context.Context, tx *eventstore.Tx, old *batch) error {
	if err := attributeOldRecords(ctx, tx, old.records); err != nil {
		return err
	}

	// A total can be restated only when it has all its records.
	var latestHour domain.Time
	for _, pruned := range slices.Concat(old.records, old.restatedMonths) {
		latestHour = max(latestHour, pruned.hour)
	}
	for more := latestHour != 0; more; {
		var err error
		more, err = closeOpenRecords(ctx, tx, latestHour.Month(1))
		if err != nil {
			return err
		}
	}
	if err := (snapshotter{tx, old}).restateMonths(ctx); err != nil {
		return err
	}

	var statements pgx.Batch
	queueRemoval(&statements, old.records)
	if err := tx.SendBatch(ctx, &statements).Close(); err != nil {
		return fmt.Errorf("take the pruned events out of the rollups: %w", err)
	}
	return nil
}

// deleteEvents deletes the batch's events, and records the last of them as the new start of the hash chain.
func deleteEvents(ctx context.Context, tx postgres.Querier, old *batch) error {
	_, err := tx.Exec(ctx, `WITH gone AS (DELETE FROM keyledger.usage_events WHERE position > $1 AND position <= $2)
		UPDATE keyledger.heads SET pruned_position = $2, pruned_hash = $3 WHERE log = 'usage'`,
		old.start.Position, old.end.Position, old.end.Hash[:])
	if err != nil {
		return fmt.Errorf("delete the pruned usage events: %w", err)
	}
	return nil
}
