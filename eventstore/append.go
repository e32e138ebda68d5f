package eventstore

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/keyledger/keyledger/eventstore/background"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

// ErrUnavailable wraps a failure of the database or of the network. The append
// may or may not have been committed.
var ErrUnavailable = errors.New("the database is unavailable")

const (
	appendTimeout = 20 * time.Second
	// suspensionPoll is how often an append tries again while writes are suspended: see [Store.SuspendWrites].
	suspensionPoll = 50 * time.Millisecond
	// appendApplicationName marks the transactions of appends in pg_stat_activity.
	appendApplicationName = "keyledger append"
	// stalledAfter is how long Postgres waits for a client that holds the log's lock. After that, the client counts as frozen.
	stalledAfter = "4s"
)

// AppendResult describes a committed append.
type AppendResult struct {
	// Previous is the log's head before the append, and Head is the head after it.
	Previous, Head Head
	Events         []Envelope
}

// appendFunc runs under a log's lock. It adds events and writes rows.
type appendFunc = func(context.Context, *Tx) error

// Append locks the log and calls underLock, which adds events and writes rows. It then commits the
// events and the rows in one transaction. It waits while writes are suspended: see [Store.SuspendWrites].
func (s *Store) Append(ctx context.Context, log Log, underLock appendFunc) (AppendResult, error) {
	for {
		result, err := s.appendUnlessSuspended(ctx, log, underLock)
		if !errors.Is(err, errWritesSuspended) || !background.Sleep(ctx, suspensionPoll) {
			return result, err
		}
	}
}

// appendUnlessSuspended is like Append, but returns errWritesSuspended instead of waiting.
func (s *Store) appendUnlessSuspended(ctx context.Context, log Log, underLock appendFunc) (AppendResult, error) {
	return s.append(ctx, log, s.checkMayAppend, underLock)
}

// checkMayAppend refuses an append while writes are suspended, or until this node has checked a restarted Postgres for lost events.
// A restored copy of Postgres's files looks like a plain restart, so nothing else suspends writes then.
func (s *Store) checkMayAppend(status *Status) error {
	if err := status.CheckWritable(); err != nil {
		return err
	}
	if checked := s.checkedInstance.Load(); checked != nil && *checked != status.instanceID {
		return errWritesSuspended
	}
	return nil
}

// AppendRepair is like Append, but goes ahead while writes are suspended. It is only for the repair of a rewind.
func (s *Store) AppendRepair(ctx context.Context, log Log, underLock appendFunc) (AppendResult, error) {
	return s.append(ctx, log, (*Status).checkInstanceKnown, underLock)
}

func (s *Store) append(ctx context.Context, log Log, check func(*Status) error, underLock appendFunc) (AppendResult, error) {
	ctx, cancel := context.WithTimeout(ctx, appendTimeout)
	defer cancel()

	result, gotLock, err := s.tryAppend(ctx, log, check, underLock)
	if err != nil && !gotLock {
		// Nothing has been written, so it is safe to try once more. Either the
		// connection was dead, or a frozen node holds the lock.
		_ = s.TerminateStalled(ctx, appendApplicationName)
		result, _, err = s.tryAppend(ctx, log, check, underLock)
	}
	if errors.Is(err, errNewPostgresInstance) {
		if err := s.recordPostgresInstance(ctx); err != nil {
			return AppendResult{}, fmt.Errorf("%w: %w", ErrUnavailable, err)
		}
		result, _, err = s.tryAppend(ctx, log, check, underLock)
	}
	if err != nil {
		return AppendResult{}, err
	}
	s.appended[log].Notify()
	return result, nil
}

func (s *Store) tryAppend(ctx context.Context, log Log, check func(*Status) error, underLock appendFunc) (_ AppendResult, gotLock bool, _ error) {
	conn, err := s.controlPool.Acquire(ctx)
	if err != nil {
		return AppendResult{}, false, fmt.Errorf("%w: %w", ErrUnavailable, err)
	}
	defer conn.Release()

	tx := &Tx{Querier: conn, log: log}
	if preparesStatements(conn.Conn()) {
		tx.Querier = postgres.NewCopyQueue(conn.Conn())
	}
	status, err := tx.begin(ctx)
	if err != nil {
		if looksIncomplete(err) {
			err = fmt.Errorf("%w: %w", errIncomplete, err)
		}
		err = rollBack(ctx, conn, err)
		if ctx.Err() == nil && conn.Conn().IsClosed() {
			// Whatever closed this idle connection has most likely closed the others too.
			s.controlPool.Reset()
		}
		return AppendResult{}, false, err
	}
	if err := check(&status); err != nil {
		return AppendResult{}, true, rollBack(ctx, conn, err)
	}
	if err := underLock(ctx, tx); err != nil {
		return AppendResult{}, true, rollBack(ctx, conn, err)
	}
	if err := tx.commit(ctx); err != nil {
		return AppendResult{}, true, rollBack(ctx, conn, err)
	}
	return AppendResult{Previous: tx.Start.Head, Head: tx.Head(), Events: tx.events}, true, nil
}

// rollBack ends a failed transaction. It returns cause, wrapped in ErrUnavailable if the database is at fault.
func rollBack(ctx context.Context, conn postgres.Querier, cause error) error {
	_, err := conn.Exec(ctx, "ROLLBACK")
	if errors.Is(cause, background.ErrPanic) {
		// A panic can leave the connection in the middle of a query, which makes the
		// ROLLBACK fail. That is no outage: the pool closes the connection.
		return cause
	}
	if err != nil || isOutage(cause) {
		return fmt.Errorf("%w: %w", ErrUnavailable, cause)
	}
	return cause
}

// outageClasses are the SQLSTATE classes that describe the server's condition and not a fault in the statement.
var outageClasses = []string{
	"08", // connection exception
	"25", // invalid transaction state, such as a read-only server
	"40", // transaction rollback
	"53", // insufficient resources
	"55", // object not in prerequisite state, such as a lock timeout
	"57", // operator intervention, such as a shutdown
	"58", // system error, such as failed I/O
}

func isOutage(err error) bool {
	pgErr, ok := errors.AsType[*pgconn.PgError](err)
	return ok && len(pgErr.Code) >= 2 && slices.Contains(outageClasses, pgErr.Code[:2])
}

// TerminateStalled ends the transactions with this application_name whose client has
// stalled in the middle of a message. None of Postgres 15's timeouts covers that case.
func (s *Store) TerminateStalled(ctx context.Context, applicationName string) error {
	_, err := s.controlPool.Exec(ctx, `SELECT pg_terminate_backend(pid) FROM pg_stat_activity
		WHERE datname = current_database() AND usename = current_user AND application_name = $1
		AND wait_event_type = 'Client' AND state_change < clock_timestamp() - interval '`+stalledAfter+`'`, applicationName)
	if err != nil {
		return fmt.Errorf("terminate stalled transactions: %w", err)
	}
	return nil
}
