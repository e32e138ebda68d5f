package usage

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

// Populate replays the whole usage log into empty tables. The events and the log's
// head must already have been restored in the transaction tx.
func Populate(ctx context.Context, tx postgres.Querier) error {
	r, bounds, err := newReplayer(ctx, tx, liveSchema)
	if err != nil {
		return err
	}
	if err := r.replayTo(ctx, bounds.Head.Position); err != nil {
		return err
	}
	if err := liveSchema.addMissingKeys(ctx, tx); err != nil {
		return err
	}
	return saveCursor(ctx, tx, r.cursor(), sameConsumer)
}

const beginRebuildSQL = `BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL jit = off; ` + postgres.DisableTimeoutsSQL +
	`; SELECT pg_advisory_xact_lock(` + pruneLockSQL + `)`

// Rebuild replays the log into scratch tables, and then corrects the live rows that
// differ, all in one transaction. Consumers wait only while the counts are
// corrected, and spends of credits wait only while the balances are corrected.
func Rebuild(ctx context.Context, store *eventstore.Store) error {
	return pgx.BeginTxFunc(ctx, store.Pool, pgx.TxOptions{BeginQuery: beginRebuildSQL}, func(tx pgx.Tx) error {
		r, bounds, err := newScratchReplayer(ctx, tx)
		if err != nil {
			return err
		}
		if err := r.replayTo(ctx, bounds.Head.Position); err != nil {
			return err
		}
		if err := scratchSchema.addMissingKeys(ctx, tx); err != nil {
			return err
		}

		// The rest of the transaction takes locks that others wait for. Postgres ends it if this process freezes.
		if _, err := tx.Exec(ctx, `SET LOCAL idle_in_transaction_session_timeout = '5s'`); err != nil {
			return fmt.Errorf("set the rebuild's idle timeout: %w", err)
		}
		// The first replay can take long. The events appended meanwhile are replayed before any lock is taken.
		if err := r.replayToHead(ctx); err != nil {
			return err
		}

		if err := correctCounts(ctx, tx, r); err != nil {
			return err
		}
		return correctBalances(ctx, tx, r)
	})
}

// correctCounts locks the cursor, and makes the live counts and rollups match the log.
func correctCounts(ctx context.Context, tx pgx.Tx, r *replayer) error {
	if _, err := tx.Exec(ctx, lockCursorSQL); err != nil {
		return fmt.Errorf("lock the usage cursor: %w", err)
	}
	if err := r.replayToHead(ctx); err != nil {
		return err
	}

	statements := correctTableSQL("last_used", "key_id", "last_used_at, totals, hour, hour_counts, carried, previous_secrets::text") +
		// The correction deletes the rows of keys that were created during the rebuild, so those rows are added again.
		liveSchema.addMissingKeysSQL() +
		`UPDATE keyledger.last_used SET used_from = created_at FROM keyledger.keys WHERE ` + usedFromTooLateSQL + `;` +
		correctTableSQL("usage_hours", "key_id, hour, outcome", "verifies") +
		// The scratch rollups hold every record, including those that are open in the live rows.
		`UPDATE keyledger.last_used SET ` + clearOpenRecordSQL + ` WHERE open_hour IS NOT NULL;` +
		correctTableSQL(byKey.name, byKey.keyColumns(), "tags, verifies, cost") +
		correctTableSQL(byKeyspace.name, byKeyspace.keyColumns(), "tags, verifies, cost") +
		correctTableSQL(byOwner.name, byOwner.keyColumns(), "carried, verifies, cost")
	if _, err := tx.Exec(ctx, statements); err != nil {
		return fmt.Errorf("correct the usage counts: %w", err)
	}
	return saveCursor(ctx, tx, r.cursor(), sameConsumer)
}

// correctBalances locks the usage log, and makes the live balances and spend ids match the log.
func correctBalances(ctx context.Context, tx pgx.Tx, r *replayer) error {
	// The transaction already holds the cursor's lock. That cannot cause a deadlock: only
	// a prune locks the head before the cursor, and the rebuild's advisory lock excludes prunes.
	if _, err := tx.Exec(ctx, `SELECT FROM keyledger.heads WHERE log = 'usage' FOR UPDATE`); err != nil {
		return fmt.Errorf("lock the usage log: %w", err)
	}
	if err := r.replayToHead(ctx); err != nil {
		return err
	}

	statements := correctTableSQL("balances", "key_id", "allowance, remaining, spent_at") +
		correctTableSQL("owner_balances", "owner", "position, balance::text") +
		// A spend id whose events have been pruned is kept, so that it is still charged only once.
		`INSERT INTO pg_temp.spends SELECT * FROM keyledger.spends WHERE ` + prunedSpendSQL + ` ON CONFLICT DO NOTHING;` +
		correctTableSQL("spends", "key_id, spend_id", "position, charged_at, spend::text")
	if _, err := tx.Exec(ctx, statements); err != nil {
		return fmt.Errorf("correct the balances: %w", err)
	}
	return nil
}

// correctTableSQL returns statements that make a live table equal to its scratch copy.
// They delete each live row that differs, and then insert each scratch row that is missing.
// keyColumns and valueColumns are lists of column names, separated by ", ".
func correctTableSQL(table, keyColumns, valueColumns string) string {
	live := liveSchema.table(table)
	scratch := scratchSchema.table(table)
	sameKey := rowSQL("stored", keyColumns) + " = " + rowSQL("folded", keyColumns)
	sameValues := rowSQL("stored", valueColumns) + " IS NOT DISTINCT FROM " + rowSQL("folded", valueColumns)

	return `ANALYZE ` + scratch + `;
		DELETE FROM ` + live + ` stored
		WHERE NOT EXISTS (SELECT FROM ` + scratch + ` folded WHERE ` + sameKey + ` AND ` + sameValues + `);
		INSERT INTO ` + live + ` SELECT * FROM ` + scratch + ` folded
		WHERE NOT EXISTS (SELECT FROM ` + live + ` stored WHERE ` + sameKey + `);`
}
