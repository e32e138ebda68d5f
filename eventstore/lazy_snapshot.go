package eventstore

import (
	"context"
	"fmt"
	"slices"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/keyledger/keyledger/eventstore/postgres"
)

// lazySnapshot is a read-only transaction that sees one state of the database. It begins with
// its first statement, and in the same round trip if that statement is sent as a batch.
type lazySnapshot struct {
	postgres.Querier
	conn     *pgxpool.Conn
	hasBegun bool
	bounds   Bounds
}

// SnapshotWithBounds is like [Store.Snapshot]. It also returns the lifecycle log's Head and Corrections
// in the snapshot, even if read fails. They are zero if the snapshot could not begin.
func (s *Store) SnapshotWithBounds(ctx context.Context, read func(postgres.Querier) error) (Bounds, error) {
	conn, err := s.Pool.Acquire(ctx)
	if err != nil {
		return Bounds{}, fmt.Errorf("begin a snapshot: %w", err)
	}
	// The pool closes a connection that is still in a transaction.
	defer conn.Release()

	snapshot := &lazySnapshot{conn: conn}
	snapshot.Querier = postgres.BeforeEach(conn, snapshot.begin)
	readErr := read(snapshot)
	if err := snapshot.begin(ctx); err != nil {
		return Bounds{}, err
	}
	// Nothing was written, so the result stands whether or not this succeeds.
	_, _ = conn.Exec(ctx, "ROLLBACK")
	return snapshot.bounds, readErr
}

func (s *lazySnapshot) begin(ctx context.Context) error {
	if s.hasBegun {
		return nil
	}
	if err := s.SendBatch(ctx, &pgx.Batch{}).Close(); err != nil {
		return fmt.Errorf("begin a snapshot: %w", err)
	}
	return nil
}

// SendBatch implements [postgres.Querier]. The batch's results must be read by its callbacks.
func (s *lazySnapshot) SendBatch(ctx context.Context, batch *pgx.Batch) pgx.BatchResults {
	if s.hasBegun {
		return s.conn.SendBatch(ctx, batch)
	}
	s.hasBegun = true

	var first pgx.Batch
	first.Queue(`BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY`)
	first.Queue(`SELECT position, hash, corrections, set_config('jit', 'off', true) FROM keyledger.heads WHERE log = 'lifecycle'`).
		QueryRow(func(row pgx.Row) error {
			return row.Scan(&s.bounds.Head.Position, postgres.Digest(&s.bounds.Head.Hash), &s.bounds.Corrections, nil)
		})
	first.QueuedQueries = slices.Concat(first.QueuedQueries, batch.QueuedQueries)
	return s.conn.SendBatch(ctx, &first)
}
