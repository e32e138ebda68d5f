package postgres

import (
	"context"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

// BeforeEach returns a Querier that calls before ahead of each statement. If before fails, the statement is not sent.
// It lets a transaction hold statements back until another statement depends on them.
func BeforeEach(db Querier, before func(context.Context) error) Querier {
	return beforeEach{db: db, before: before}
}

type beforeEach struct {
	db     Querier
	before func(context.Context) error
}

func (b beforeEach) Exec(ctx context.Context, sql string, args ...any) (pgconn.CommandTag, error) {
	if err := b.before(ctx); err != nil {
		return pgconn.CommandTag{}, err
	}
	return b.db.Exec(ctx, sql, args...)
}

func (b beforeEach) Query(ctx context.Context, sql string, args ...any) (pgx.Rows, error) {
	if err := b.before(ctx); err != nil {
		return failedRows{err: err}, err
	}
	return b.db.Query(ctx, sql, args...)
}

func (b beforeEach) QueryRow(ctx context.Context, sql string, args ...any) pgx.Row {
	if err := b.before(ctx); err != nil {
		return failedRows{err: err}
	}
	return b.db.QueryRow(ctx, sql, args...)
}

func (b beforeEach) SendBatch(ctx context.Context, batch *pgx.Batch) pgx.BatchResults {
	if err := b.before(ctx); err != nil {
		return failedBatch{err: err}
	}
	return b.db.SendBatch(ctx, batch)
}

func (b beforeEach) CopyFrom(ctx context.Context, table pgx.Identifier, columns []string, rows pgx.CopyFromSource) (int64, error) {
	if err := b.before(ctx); err != nil {
		return 0, err
	}
	return b.db.CopyFrom(ctx, table, columns, rows)
}

// failedRows is the result of a query that was not sent. Like pgx's own rows, it can be read without checking the query's error.
type failedRows struct {
	pgx.Rows
	err error
}

func (r failedRows) Next() bool        { return false }
func (r failedRows) Close()            {}
func (r failedRows) Err() error        { return r.err }
func (r failedRows) Scan(...any) error { return r.err }

// failedBatch is the result of a batch that was not sent.
type failedBatch struct{ err error }

func (b failedBatch) Exec() (pgconn.CommandTag, error) { return pgconn.CommandTag{}, b.err }
func (b failedBatch) Query() (pgx.Rows, error)         { return failedRows{err: b.err}, b.err }
func (b failedBatch) QueryRow() pgx.Row                { return failedRows{err: b.err} }
func (b failedBatch) Close() error                     { return b.err }
func (b failedBatch) Tx() pgx.Tx                       { return nil }
