// Package postgres has the pgx helpers that the logs and the projections share:
// the Querier interface, bulk inserts, and adapters between Go fields and columns.
//
// This package is not an interface: it may change in any release.
package postgres

import (
	"context"
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

// Querier runs SQL. A pool, a connection and a transaction all implement it.
type Querier interface {
	Exec(ctx context.Context, sql string, args ...any) (pgconn.CommandTag, error)
	Query(ctx context.Context, sql string, args ...any) (pgx.Rows, error)
	QueryRow(ctx context.Context, sql string, args ...any) pgx.Row
	SendBatch(ctx context.Context, b *pgx.Batch) pgx.BatchResults
	CopyFrom(ctx context.Context, table pgx.Identifier, columns []string, rows pgx.CopyFromSource) (int64, error)
}

// DisableTimeoutsSQL turns off the server's timeouts for the current transaction. It is for work
// that grows with the log. It skips transaction_timeout before Postgres 17, which added that setting.
const DisableTimeoutsSQL = `SELECT set_config(name, '0', true)
	FROM unnest(ARRAY['statement_timeout', 'lock_timeout', 'idle_in_transaction_session_timeout', 'transaction_timeout']) name
	WHERE current_setting(name, true) IS NOT NULL`

// IsLockTimeout reports whether a statement gave up waiting for a lock.
func IsLockTimeout(err error) bool {
	const lockNotAvailable = "55P03"
	pgErr, ok := errors.AsType[*pgconn.PgError](err)
	return ok && pgErr.Code == lockNotAvailable
}

// Copy inserts rows into a table of the schema keyledger.
func Copy(ctx context.Context, db Querier, table string, columns []string, rows [][]any) error {
	return CopyEach(ctx, db, table, columns, len(rows), func(i int) []any { return rows[i] })
}

// CopyEach is like Copy, but asks for one row at a time. row may return the same slice each time.
func CopyEach(ctx context.Context, db Querier, table string, columns []string, rowCount int, row func(i int) []any) error {
	if rowCount == 0 {
		return nil
	}
	source := countedRows{
		CopyFromSource: pgx.CopyFromSlice(rowCount, func(i int) ([]any, error) { return row(i), nil }),
		count:          rowCount,
		row:            row,
	}
	if _, err := db.CopyFrom(ctx, pgx.Identifier{"keyledger", table}, columns, source); err != nil {
		return fmt.Errorf("insert into %s: %w", table, err)
	}
	return nil
}

// countedRows is a source of rows that a [CopyQueue] can hold back.
type countedRows struct {
	pgx.CopyFromSource
	count int
	row   func(i int) []any
}
