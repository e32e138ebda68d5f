package listing

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"
)

// Planning a page's query takes longer than running it. A query that only one index can serve has the same plan for all
// values, so Postgres can keep its plan. That plan may be made while the tables are empty, so it must neither read
// a whole table nor sort. The connection's other queries are planned for their values: see eventstore/prepared.go.
const (
	keepPlansSQL = `SELECT set_config('plan_cache_mode', 'force_generic_plan', true),
		set_config('enable_seqscan', 'off', true), set_config('enable_sort', 'off', true)`
	stopKeepingPlansSQL = `SELECT set_config('plan_cache_mode', 'force_custom_plan', true),
		set_config('enable_seqscan', NULL, true), set_config('enable_sort', NULL, true)`
)

// queryWithKeptPlan runs a query that only one index can serve, in one round trip.
func (s *Session) queryWithKeptPlan(ctx context.Context, sql string, args []any, read func(pgx.Rows) error) error {
	var batch pgx.Batch
	batch.Queue(keepPlansSQL)
	batch.Queue(sql, args...).Query(read)
	batch.Queue(stopKeepingPlansSQL)
	return s.db.SendBatch(ctx, &batch).Close()
}

// countRows counts the rows of a query that only one index can serve.
func (s *Session) countRows(ctx context.Context, sql string, args []any) (int, error) {
	var count int
	err := s.queryWithKeptPlan(ctx, "SELECT count(*) FROM ("+sql+") counted", args, func(rows pgx.Rows) error {
		var err error
		count, err = pgx.CollectExactlyOneRow(rows, pgx.RowTo[int])
		return err
	})
	if err != nil {
		return 0, fmt.Errorf("count the keys that may match: %w", err)
	}
	return count, nil
}
