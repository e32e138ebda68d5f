package eventstore

import (
	"context"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

// Lease is a node's permission to answer from its memory, as stored in the database.
type Lease struct {
	Node        string
	Description string
	StartedAt   time.Time
	Until       time.Time
	// Applied is the last position that the node has reported as applied.
	Applied int64
	// Format is the newest log format that the node can read.
	Format int
	// Now is the database's time when the lease was read.
	Now time.Time
}

// TrustedPart returns for how much of a lease a node or a cache may answer.
// It stops a tenth early, in case its clock runs slower than the database's.
func TrustedPart(lease time.Duration) time.Duration { return lease - lease/10 }

const (
	selectLeasesSQL     = `SELECT node_id, description, started_at, lease_until, applied, format, statement_timestamp() FROM keyledger.leases`
	selectLiveLeasesSQL = selectLeasesSQL + ` WHERE lease_until > statement_timestamp() ORDER BY started_at`
)

// Leases returns the leases that have not ended, oldest node first.
func (s *Store) Leases(ctx context.Context) ([]Lease, error) {
	rows, _ := s.controlPool.Query(ctx, selectLiveLeasesSQL)
	return collectLeases(rows)
}

func collectLeases(rows pgx.Rows) ([]Lease, error) {
	leases, err := pgx.CollectRows(rows, pgx.RowToStructByPos[Lease])
	if err != nil {
		return nil, fmt.Errorf("read the leases: %w", err)
	}
	return leases, nil
}

// renewLease does not wait for a synchronous standby, so verifies go on when the standby is lost. A failover
// may then lose the renewal, which is safe because writes wait for a full lease after a failover.
// Writers of format 1 do not wait like that, so at that format the renewal is replicated like any other commit.
func (s *Store) renewLease(ctx context.Context, node Node) error {
	ctx, cancel := context.WithTimeout(ctx, max(node.Lease/2, time.Second))
	defer cancel()
	var usageRecordedUntil domain.Time
	if node.UsageRecordedUntil != nil {
		usageRecordedUntil = node.UsageRecordedUntil()
	}
	_, err := s.controlPool.Exec(ctx, `INSERT INTO keyledger.leases AS l (node_id, description, lease_until, length, format, usage_recorded_until)
		VALUES ($1, $2, clock_timestamp() + $3::interval, $3::interval, $4, $5)
		ON CONFLICT (node_id) DO UPDATE SET lease_until = greatest(l.lease_until, excluded.lease_until),
			usage_recorded_until = excluded.usage_recorded_until
		RETURNING CASE WHEN (SELECT format FROM keyledger.log_state) > 1 THEN `+localCommitSQL+` ELSE `+forceDurableCommitSQL+` END`,
		node.ID, node.Description, node.Lease, domain.LogFormat, postgres.Time(&usageRecordedUntil))
	if err != nil {
		return fmt.Errorf("renew the lease: %w", err)
	}
	return nil
}

// reportApplied records how far a node has applied the log. The report is ignored unless the
// log has an event with that position and hash, so a node that followed a different history
// cannot release a write. The commit need not be durable: a lost report only makes a write wait longer.
func (s *Store) reportApplied(ctx context.Context, node Node, applied Head) error {
	ctx, cancel := context.WithTimeout(ctx, queryTimeout)
	defer cancel()
	_, err := s.controlPool.Exec(ctx, `UPDATE keyledger.leases SET applied = $2
		WHERE node_id = $1 AND EXISTS (SELECT FROM keyledger.events WHERE position = $2 AND hash = $3)
		RETURNING set_config('synchronous_commit', 'off', true)`, node.ID, applied.Position, applied.Hash[:])
	if err != nil {
		return fmt.Errorf("report the applied position: %w", err)
	}
	return nil
}

// returnLease deletes the node's lease, and also the leases of nodes that died long ago.
func (s *Store) returnLease(ctx context.Context, node Node) error {
	_, err := s.controlPool.Exec(ctx, `DELETE FROM keyledger.leases WHERE node_id = $1 OR lease_until < now() - interval '1 hour'`, node.ID)
	if err != nil {
		return fmt.Errorf("delete the lease: %w", err)
	}
	return nil
}
