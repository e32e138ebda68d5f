package usage

import (
	"context"
	"fmt"
	"strings"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/eventstore/postgres"
)

// createStagedRecordsSQL creates the staging table of a replayer's records. restates marks a restated monthly total.
const createStagedRecordsSQL = `CREATE TEMPORARY TABLE usage_records (
	hour timestamptz, verifies bigint, cost bigint, position bigint, outcome smallint, restates boolean,
	organization_id text COLLATE "C", key_id text COLLATE "C", keyspace_id text COLLATE "C", owner text COLLATE "C", tags text COLLATE "C"
)`

// stageRecords copies a batch's records and restated months to the staging table.
func (r *replayer) stageRecords(ctx context.Context, next *batch) error {
	if !r.withRollups {
		return nil
	}
	if err := attributeOldRecords(ctx, r.tx, next.records); err != nil {
		return err
	}

	columns := append(strings.Split(recordColumns, ", "), "position", "restates")
	source := pgx.CopyFromSlice(len(next.records)+len(next.restatedMonths), func(i int) ([]any, error) {
		var staged *record
		restates := i >= len(next.records)
		if restates {
			staged = &next.restatedMonths[i-len(next.records)]
		} else {
			staged = &next.records[i]
		}
		return []any{
			string(staged.org), string(staged.key), postgres.Time(&staged.hour), string(staged.Keyspace), string(staged.Owner),
			string(staged.Tags), staged.outcome, staged.verifies, staged.cost, staged.position, restates,
		}, nil
	})
	if _, err := r.tx.CopyFrom(ctx, pgx.Identifier{string(scratchSchema), "usage_records"}, columns, source); err != nil {
		return fmt.Errorf("stage usage records: %w", err)
	}
	return nil
}

// applyStagedRecords adds the staged records to the target's rollups, and drops the staging table.
func (r *replayer) applyStagedRecords(ctx context.Context) error {
	const records = `(SELECT * FROM pg_temp.usage_records WHERE NOT restates) records`
	const restatements = `(SELECT * FROM pg_temp.usage_records WHERE restates) records`
	// A restated total includes all of its earlier records.
	recordsAfterRestatements := `(SELECT * FROM pg_temp.usage_records staged WHERE NOT restates AND NOT EXISTS (
		SELECT FROM ` + r.target.table(byOwner.name) + ` stored
		WHERE ` + rowSQL("stored", byOwner.sharedColumns()) + ` = ` + rowSQL("staged", byOwner.sharedColumns()) + `
		AND stored.span = 'month' AND stored.start = date_trunc('month', staged.hour, 'UTC') AND stored.carried > staged.position)) records`

	statements := []string{
		`ANALYZE pg_temp.usage_records`,
		byKey.addSQL(r.target, records),
		byKeyspace.addSQL(r.target, records),
		restateMonthsSQL(r.target, restatements),
		byOwner.addSQL(r.target, recordsAfterRestatements),
		`DROP TABLE pg_temp.usage_records`,
	}
	if _, err := r.tx.Exec(ctx, strings.Join(statements, ";")); err != nil {
		return fmt.Errorf("add the staged usage records to the rollups: %w", err)
	}
	return nil
}
