package usage

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

// beginCompareSQL does not make the transaction read-only, because the transaction creates the scratch tables.
const beginCompareSQL = `BEGIN ISOLATION LEVEL REPEATABLE READ; SET LOCAL jit = off; SET LOCAL timezone = 'UTC'; ` +
	postgres.DisableTimeoutsSQL

// Compare replays the log into scratch tables, and calls report for each difference
// from the live tables, as of one snapshot. Events that no Consumer has applied yet
// are not differences. A difference in the cursor is reported with an empty key.
func Compare(ctx context.Context, store *eventstore.Store, report func(key domain.ID, difference string)) error {
	return pgx.BeginTxFunc(ctx, store.Pool, pgx.TxOptions{BeginQuery: beginCompareSQL}, func(tx pgx.Tx) error {
		r, bounds, err := newScratchReplayer(ctx, tx)
		if err != nil {
			return err
		}
		current, err := readCursor(ctx, tx)
		if err != nil {
			return err
		}

		// The live counts reflect the log up to the cursor.
		if err := r.replayTo(ctx, min(current.applied.Position, bounds.Head.Position)); err != nil {
			return err
		}
		if r.applied != current.applied {
			report("", fmt.Sprintf("usage_cursor is at position %d, on an event that the log does not have",
				current.applied.Position))
		}
		if err := scratchSchema.addMissingKeys(ctx, tx); err != nil {
			return err
		}
		if err := reportLateUsedFrom(ctx, tx, report); err != nil {
			return err
		}
		if err := reportDifferences(ctx, tx, describeTotalsSQL, report); err != nil {
			return err
		}
		if err := reportDifferences(ctx, tx, describeHoursSQL, report); err != nil {
			return err
		}
		if current.rollupsAreCurrent() {
			if err := reportRollupDifferences(ctx, tx, report); err != nil {
				return err
			}
		}

		// The live balances reflect the whole log, because each spend writes its balance.
		if err := r.replayTo(ctx, bounds.Head.Position); err != nil {
			return err
		}
		return reportDifferences(ctx, tx, describeBalancesSQL, report)
	})
}

func reportRollupDifferences(ctx context.Context, tx pgx.Tx, report func(domain.ID, string)) error {
	for _, compared := range rollups {
		if err := reportDifferences(ctx, tx, compared.describeSQL, report); err != nil {
			return err
		}
	}
	return reportDifferences(ctx, tx, describeRestatementsSQL, report)
}

// reportLateUsedFrom reports the keys that match usedFromTooLateSQL.
func reportLateUsedFrom(ctx context.Context, tx pgx.Tx, report func(domain.ID, string)) error {
	var key domain.ID
	rows, _ := tx.Query(ctx, `SELECT key_id FROM keyledger.last_used, keyledger.keys WHERE `+usedFromTooLateSQL)
	_, err := pgx.ForEachRow(rows, []any{postgres.Text(&key)}, func() error {
		report(key, "last_used has a used_from after the key's creation; the log has no use")
		return nil
	})
	if err != nil {
		return fmt.Errorf("check used_from of the unused keys: %w", err)
	}
	return nil
}

// reportDifferences runs one query on the live tables and on the scratch tables, and
// reports the values that differ. describeSQL returns that query, which has three
// columns: key_id (or the id of an owner or organization), what (a description of the value) and value (the value as text).
func reportDifferences(ctx context.Context, tx pgx.Tx, describeSQL func(schema) string, report func(domain.ID, string)) error {
	rows, _ := tx.Query(ctx, `SELECT key_id, what, coalesce(stored.value, 'nothing'), coalesce(folded.value, 'nothing')
		FROM (`+describeSQL(liveSchema)+`) stored FULL JOIN (`+describeSQL(scratchSchema)+`) folded USING (key_id, what)
		WHERE stored.value IS DISTINCT FROM folded.value ORDER BY key_id, what`)

	var key domain.ID
	var what, stored, replayed string
	_, err := pgx.ForEachRow(rows, []any{postgres.Text(&key), &what, &stored, &replayed}, func() error {
		report(key, fmt.Sprintf("%s has %s; the log has %s", what, stored, replayed))
		return nil
	})
	if err != nil {
		return fmt.Errorf("compare the usage tables with the log: %w", err)
	}
	return nil
}

func describeTotalsSQL(s schema) string {
	return `SELECT key_id, 'last_used' AS what,
		format('last_used_at %s, totals %s, carried %s', coalesce(last_used_at::text, 'null'), totals, carried)
			|| coalesce(', previous_secrets ' || previous_secrets, '') AS value
		FROM ` + s.table("last_used")
}

func describeHoursSQL(s schema) string {
	return `SELECT key_id,
		format('the count of %s in the hour %s', coalesce((` + outcomeNamesSQL() + `)[outcome], outcome::text), hour) AS what,
		sum(verifies)::text AS value
		FROM ` + s.hourlyCountsSQL() + ` h GROUP BY key_id, hour, outcome`
}

func describeBalancesSQL(s schema) string {
	return `SELECT key_id, 'balances' AS what,
		format('remaining %s, allowance %s, spent_at %s', remaining, allowance, spent_at) AS value
		FROM ` + s.table("balances") + `
		UNION ALL SELECT owner, 'owner_balances', format('%s from position %s', balance, position) FROM ` + s.table("owner_balances") + `
		UNION ALL SELECT key_id, format('the spend_id %s', to_json(spend_id)), format('%s from position %s at %s', spend, position, charged_at)
		FROM ` + s.table("spends") + ` WHERE NOT ` + expiredSpendSQL + ` AND NOT ` + prunedSpendSQL
}

// describeSQL describes the rows of a rollup. The live rows are described with the open records added.
func (r *rollup) describeSQL(s schema) string {
	rows := `SELECT ` + r.columns() + ` FROM ` + s.table(r.name)
	if s == liveSchema {
		rows += ` UNION ALL ` + r.sumSQL(openRecordsSQL)
	}
	id := "organization_id"
	if len(r.ids) > 0 {
		id = `coalesce(nullif(` + r.ids[len(r.ids)-1] + `, ''), organization_id)`
	}
	identity := r.sharedColumns() + ", span, start"
	if r.hasTags {
		identity += ", tags, tags_hash"
	}
	return `SELECT ` + id + ` AS key_id, format('` + r.name + ` %s', ROW(` + identity + `)) AS what,
		format('verifies %s, cost %s', sum(verifies), sum(cost)) AS value
		FROM (` + rows + `) rows GROUP BY ` + identity + ` HAVING sum(verifies) <> 0 OR sum(cost) <> 0`
}

func describeRestatementsSQL(s schema) string {
	return `SELECT coalesce(nullif(owner, ''), organization_id) AS key_id,
		format('` + byOwner.name + ` %s', ROW(` + byOwner.keyColumns() + `)) AS what, format('carried %s', carried) AS value
		FROM ` + s.table(byOwner.name) + ` WHERE carried <> 0`
}
