package eventstore

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/keyledger/keyledger/eventstore/postgres"
)

// Status is what every append, barrier and follower checks about the database before it trusts the logs.
type Status struct {
	// Format is the log's format.
	Format int
	// Repairing means that the repair of a rewind has begun and is not finished.
	Repairing bool

	// instanceID is the present value of instanceIDSQL.
	instanceID string
	// postgresInstanceKnown is false from a restart, a restore or a failover until [Store.recordPostgresInstance] has run.
	postgresInstanceKnown bool
	// suspended is true while only repairs may be appended: see [Store.SuspendWrites].
	suspended bool
}

// instanceIDSQL is cheap to compute. Its value changes when Postgres restarts, when
// another server takes over, and when the database or its tables are created again.
const instanceIDSQL = `concat_ws('/', extract(epoch FROM pg_postmaster_start_time()), ` + tablesIDSQL + `)`

const tablesIDSQL = `(SELECT oid FROM pg_database WHERE datname = current_database()), 'keyledger.heads'::regclass::oid`

const selectStatusSQL = `SELECT format, EXISTS (SELECT FROM keyledger.rewinds WHERE NOT finished),
	present.id, present.id IS NOT DISTINCT FROM instance_id, suspended_until > clock_timestamp()
	FROM keyledger.log_state, (SELECT ` + instanceIDSQL + ` AS id) present`

func (s *Status) scan(row pgx.Row) error {
	return row.Scan(&s.Format, &s.Repairing, &s.instanceID, &s.postgresInstanceKnown, &s.suspended)
}

// ReadStatus reads the database's status.
func ReadStatus(ctx context.Context, db postgres.Querier) (Status, error) {
	var status Status
	if err := status.scan(db.QueryRow(ctx, selectStatusSQL)); err != nil {
		return Status{}, fmt.Errorf("read the status of the logs: %w", err)
	}
	return status, nil
}

// MayBeRewound reports whether db may still hold what the repair of a rewind takes away. That is so
// until this node has checked the database after a start, a restore or a failover, and any repair has finished.
func (s *Store) MayBeRewound(ctx context.Context, db postgres.Querier) (bool, error) {
	status, err := ReadStatus(ctx, db)
	if err != nil {
		return false, err
	}
	return s.checkedInstance.Load() == nil || s.checkMayAppend(&status) != nil, nil
}

var (
	errNewPostgresInstance = fmt.Errorf("%w: it has restarted or has been replaced, and has not been checked yet", ErrUnavailable)
	errWritesSuspended     = fmt.Errorf("%w: writes are waiting for the checks that follow a restart, a restore or a failover", ErrUnavailable)
	errRepairing           = fmt.Errorf("%w: the repair of a rewind is unfinished, and a running node will finish it", ErrUnavailable)
	errIncomplete          = fmt.Errorf("%w: its tables are incomplete, as during a restore", ErrUnavailable)
)

func (s *Status) checkInstanceKnown() error {
	if !s.postgresInstanceKnown {
		return errNewPostgresInstance
	}
	return nil
}

// CheckWritable returns the reason why an ordinary append may not go ahead, or nil.
func (s *Status) CheckWritable() error {
	switch {
	case !s.postgresInstanceKnown:
		return errNewPostgresInstance
	case s.suspended:
		return errWritesSuspended
	case s.Repairing:
		return errRepairing
	}
	return nil
}

// looksIncomplete reports whether err came from a missing schema, table, column, index or singleton row.
func looksIncomplete(err error) bool {
	if pgErr, ok := errors.AsType[*pgconn.PgError](err); ok {
		// The class also has "permission denied", which a node gets until a restore has set the owners and the grants.
		const accessRuleClass, invalidSchemaName = "42", "3F000"
		return strings.HasPrefix(pgErr.Code, accessRuleClass) || pgErr.Code == invalidSchemaName
	}
	return errors.Is(err, pgx.ErrNoRows) || errors.Is(err, errIncomplete)
}
