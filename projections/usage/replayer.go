package usage

import (
	"context"
	"fmt"
	"maps"
	"strconv"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

// maxBufferedBalances is how many balances and spend ids a replayer collects before it writes them.
const maxBufferedBalances = 5 * maxBatchSize

// maxClockSkew is how long a replay keeps a spend id after its lifetime, in case this machine's clock is ahead of the database's.
const maxClockSkew = 24 * time.Hour

// replayer applies any number of events in one transaction, with bounded memory.
//
// Postgres cannot vacuum the row versions that an open transaction has replaced,
// so each row should be written only about once. The replayer therefore first
// copies all changes to a staging table, and then applies them sorted by key.
type replayer struct {
	tx     postgres.Querier
	target schema
	// applied is the last event that has been replayed.
	applied eventstore.Head
	// withRollups is false if the log has format 1, and the rollups must stay empty.
	withRollups bool
}

// newReplayer returns a replayer that starts at the oldest event, and the log's bounds.
func newReplayer(ctx context.Context, tx postgres.Querier, target schema) (*replayer, eventstore.Bounds, error) {
	bounds, err := eventstore.ReadBounds(ctx, tx, eventstore.Usage)
	if err != nil {
		return nil, eventstore.Bounds{}, err
	}
	current, err := readCursor(ctx, tx)
	if err != nil {
		return nil, eventstore.Bounds{}, err
	}
	return &replayer{tx: tx, target: target, applied: bounds.Pruned, withRollups: current.logFormat >= domain.MeteringFormat}, bounds, nil
}

// cursor returns the cursor that describes the target's tables.
func (r *replayer) cursor() cursor {
	if r.withRollups {
		return cursor{applied: r.applied, rolledUp: r.applied.Position}
	}
	return cursor{applied: r.applied}
}

// newScratchReplayer creates empty scratch tables, which last until tx ends, and then calls newReplayer for them.
func newScratchReplayer(ctx context.Context, tx postgres.Querier) (*replayer, eventstore.Bounds, error) {
	for _, table := range replayedTables {
		create := `CREATE TEMPORARY TABLE ` + table + `
			(LIKE ` + liveSchema.table(table) + ` INCLUDING INDEXES INCLUDING DEFAULTS) ON COMMIT DROP`
		if _, err := tx.Exec(ctx, create); err != nil {
			return nil, eventstore.Bounds{}, fmt.Errorf("create a scratch copy of %s: %w", table, err)
		}
	}
	return newReplayer(ctx, tx, scratchSchema)
}

// replayToHead applies all remaining events that the transaction can see.
func (r *replayer) replayToHead(ctx context.Context) error {
	bounds, err := eventstore.ReadBounds(ctx, r.tx, eventstore.Usage)
	if err != nil {
		return err
	}
	return r.replayTo(ctx, bounds.Head.Position)
}

// replayTo applies the events after r.applied, up to and including lastPosition.
func (r *replayer) replayTo(ctx context.Context, lastPosition int64) error {
	_, err := r.tx.Exec(ctx, `CREATE TEMPORARY TABLE usage_changes (
		sequence bigint, hour timestamptz, last_used_at timestamptz, carried bigint, key_id text COLLATE "C", counts bigint[],
		previous_secrets json
	); `+createStagedRecordsSQL+`; `+forceIndexScansSQL)
	if err != nil {
		return fmt.Errorf("create the staging table for usage changes: %w", err)
	}

	if err := r.stageEvents(ctx, lastPosition); err != nil {
		return err
	}
	if err := r.applyStagedChanges(ctx); err != nil {
		return err
	}

	if _, err := r.tx.Exec(ctx, `CLOSE usage_changes; DROP TABLE pg_temp.usage_changes; `+allowAllPlansSQL); err != nil {
		return fmt.Errorf("drop the staging table for usage changes: %w", err)
	}
	return r.applyStagedRecords(ctx)
}

// stageEvents reads the log up to lastPosition. It copies the changes of counts and the
// records to the staging tables, and writes the balances and spend ids directly to the target.
func (r *replayer) stageEvents(ctx context.Context, lastPosition int64) error {
	buffered := newSpendRows()
	expiredAt := domain.TimeOf(time.Now()).Add(-domain.SpendLifetime - maxClockSkew)
	var stagedCount int64

	for r.applied.Position < lastPosition {
		next := newBatch(r.applied)
		if err := next.fill(ctx, r.tx, lastPosition); err != nil {
			return err
		}
		if err := r.stageChanges(ctx, next.changes, stagedCount); err != nil {
			return err
		}
		if err := r.stageRecords(ctx, next); err != nil {
			return err
		}
		stagedCount += int64(len(next.changes))
		r.applied = next.end

		maps.DeleteFunc(next.spendRows.spends, func(_ SpendKey, spend positioned[domain.Spend]) bool { return spend.value.ChargedAt < expiredAt })
		buffered.merge(next.spendRows)
		if buffered.size() >= maxBufferedBalances {
			if err := buffered.write(ctx, r.tx, r.target); err != nil {
				return err
			}
			buffered = newSpendRows()
		}
	}
	return buffered.write(ctx, r.tx, r.target)
}

// stageChanges copies changes to the staging table. It numbers them from firstSequence, to preserve their order.
func (r *replayer) stageChanges(ctx context.Context, changes []keyChange, firstSequence int64) error {
	table := pgx.Identifier{string(scratchSchema), "usage_changes"}
	columns := []string{"sequence", "hour", "last_used_at", "carried", "key_id", "counts", "previous_secrets"}
	source := pgx.CopyFromSlice(len(changes), func(i int) ([]any, error) {
		change := &changes[i]
		return []any{
			firstSequence + int64(i),
			postgres.Time(&change.hour),
			postgres.Time(&change.used.LastUsedAt),
			change.snapshotPosition,
			string(change.used.Key),
			pgtype.FlatArray[int64](trimTrailingZeros(&change.used.Counts)),
			postgres.JSON(&change.used.PreviousSecrets),
		}, nil
	})

	if _, err := r.tx.CopyFrom(ctx, table, columns, source); err != nil {
		return fmt.Errorf("stage usage changes: %w", err)
	}
	return nil
}

// applyStagedChanges applies the staged changes in the order of their keys. It
// reads them through an SQL cursor, which the caller must close.
func (r *replayer) applyStagedChanges(ctx context.Context) error {
	_, err := r.tx.Exec(ctx, `DECLARE usage_changes NO SCROLL CURSOR FOR
		SELECT key_id, hour, last_used_at, counts, carried, previous_secrets FROM pg_temp.usage_changes ORDER BY key_id, sequence`)
	if err != nil {
		return fmt.Errorf("sort the staged usage changes: %w", err)
	}

	for {
		changes, err := r.fetchStagedChanges(ctx)
		if err != nil {
			return err
		}
		if err := r.target.applyChanges(ctx, r.tx, changes, nil); err != nil {
			return err
		}
		if len(changes) < maxBatchSize {
			return nil
		}
	}
}

// fetchStagedChanges returns the next changes from the SQL cursor, at most maxBatchSize.
func (r *replayer) fetchStagedChanges(ctx context.Context) ([]keyChange, error) {
	var changes []keyChange
	var change keyChange
	columns := []any{
		postgres.Text(&change.used.Key), postgres.Time(&change.hour), postgres.Time(&change.used.LastUsedAt),
		countsScanner{&change.used.Counts}, &change.snapshotPosition, postgres.JSON(&change.used.PreviousSecrets),
	}

	// The statement is described every time, because a cached description could be from before the SQL cursor existed.
	rows, _ := r.tx.Query(ctx, `FETCH `+strconv.Itoa(maxBatchSize)+` FROM usage_changes`, pgx.QueryExecModeDescribeExec)
	_, err := pgx.ForEachRow(rows, columns, func() error {
		changes = append(changes, change)
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("fetch the staged usage changes: %w", err)
	}
	return changes, nil
}
