package eventstore

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/keyledger/keyledger/eventstore/postgres"
)

// This file tells two things apart. An instance is one run of Postgres on one set of tables, so a restart makes
// a new instance. A server lasts through restarts, and only a restore or a failover makes a new server.

// localCommitSQL is an expression that makes the transaction wait for this server's disk, but not for a standby.
const localCommitSQL = `set_config('synchronous_commit', 'local', true)`

// The tables that each format added. A test compares these lists with the schema.
var (
	format1Tables = []string{
		"migrations", "heads", "events", "usage_events", "private_parts", "leases", "receipts",
		"organizations", "keyspaces", "permissions", "roles", "owners", "cascades", "keys", "key_roles",
		"balances", "last_used", "usage_hours", "usage_cursor", "console_sessions", "webhooks", "webhook_deliveries",
	}
	format2Tables = []string{
		"log_state", "rewinds", "rewind_events", "rewind_tasks", "rewind_outcomes", "unverified_messages",
		"portal_sessions",
		"quota_use", "quota_use_state", "plans", "former_owners",
		"owner_balances", "spends", "credit_notices", "usage_by_key", "usage_by_keyspace", "usage_by_owner",
		"key_addresses", "caches",
	}
)

// checkComplete returns errIncomplete while a restore is dropping or filling any of the tables.
// A restore drops each table's primary key first, and creates it only after it has loaded the table's rows.
func checkComplete(ctx context.Context, db postgres.Querier, tables []string) error {
	var complete bool
	err := db.QueryRow(ctx, `SELECT bool_and(EXISTS (
		SELECT FROM pg_index WHERE indrelid = to_regclass('keyledger.' || name) AND indisprimary
	)) FROM unnest($1::text[]) name`, tables).Scan(&complete)
	if err != nil {
		return fmt.Errorf("check that the tables are complete: %w", err)
	}
	if !complete {
		return errIncomplete
	}
	return nil
}

// recordPostgresInstance records the instance that the database is on now. If the database has been restored, or
// another server has taken over, it also suspends writes for the longest lease that the database knows of.
// Leases that were granted just before may be missing here, and the nodes that hold them may have repairs to make.
func (s *Store) recordPostgresInstance(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, queryTimeout)
	defer cancel()
	status, err := ReadStatus(ctx, s.controlPool)
	if err != nil {
		return err
	}
	if status.postgresInstanceKnown {
		return nil
	}
	for _, tables := range [][]string{format1Tables, format2Tables} {
		if err := checkComplete(ctx, s.controlPool, tables); err != nil {
			return err
		}
	}
	serverID, err := s.readServerID(ctx)
	if err != nil {
		return err
	}

	// The WHERE clause makes sure that the checks above were about this instance.
	_, err = s.controlPool.Exec(ctx, `UPDATE keyledger.log_state SET instance_id = $1, server_id = $2,
		server_changed_at = CASE WHEN server_id <> $2 THEN clock_timestamp() ELSE server_changed_at END,
		suspended_until = greatest(suspended_until,
			CASE WHEN server_id <> $2 THEN clock_timestamp() + greatest($3::interval, (SELECT max(length) FROM keyledger.leases)) END)
		WHERE `+instanceIDSQL+` = $1 RETURNING `+localCommitSQL, status.instanceID, serverID, minSuspension)
	if err != nil {
		return fmt.Errorf("record the database's instance: %w", err)
	}
	return nil
}

// minSuspension gives the nodes time to notice a new server and to extend the suspension to their own leases.
const minSuspension = time.Second

// readServerID returns a value that survives a restart of Postgres, but not a restore or a failover.
// It consists of the cluster's identifier, its timeline, and the oids of the database and of a table.
func (s *Store) readServerID(ctx context.Context) (string, error) {
	var id string
	err := s.controlPool.QueryRow(ctx, `SELECT concat_ws('/', (SELECT system_identifier FROM pg_control_system()),
		left(pg_walfile_name(pg_current_wal_lsn()), 8), `+tablesIDSQL+`)`).Scan(&id)
	if _, refused := errors.AsType[*pgconn.PgError](err); refused && !isOutage(err) {
		// Some hosted services withhold those functions. There, every restart counts as a new server.
		err = s.controlPool.QueryRow(ctx, `SELECT `+instanceIDSQL).Scan(&id)
	}
	if err != nil {
		return "", fmt.Errorf("identify the database server: %w", err)
	}
	return id, nil
}

// suspendAfterServerChange makes the suspension that followed the last change of server last for at least one lease.
func (s *Store) suspendAfterServerChange(ctx context.Context, lease time.Duration) error {
	ctx, cancel := context.WithTimeout(ctx, queryTimeout)
	defer cancel()
	_, err := s.controlPool.Exec(ctx, `UPDATE keyledger.log_state SET suspended_until = server_changed_at + $1::interval
		WHERE server_changed_at + $1::interval > greatest(suspended_until, clock_timestamp()) RETURNING `+localCommitSQL, lease)
	if err != nil {
		return fmt.Errorf("extend the suspension of writes: %w", err)
	}
	return nil
}

// SuspendWrites stops ordinary appends to both logs, from now until at least d has passed and every known lease could
// have ended. Meanwhile no node starts to answer, and no write is released by a barrier. Repairs go on.
func (s *Store) SuspendWrites(ctx context.Context, d time.Duration) error {
	ctx, cancel := context.WithTimeout(ctx, queryTimeout)
	defer cancel()
	_, err := s.controlPool.Exec(ctx, `UPDATE keyledger.log_state SET suspended_until = greatest(suspended_until, clock_timestamp() + $1::interval,
		clock_timestamp() + (SELECT max(length) FROM keyledger.leases)) RETURNING `+localCommitSQL, d)
	if err != nil {
		return fmt.Errorf("suspend writes: %w", err)
	}
	return nil
}

// migrateAfterRestore brings the schema up to date if an older backup has been restored under a running node.
// It leaves an incomplete database alone, because a migration would get in the way of the restore.
func (s *Store) migrateAfterRestore(ctx context.Context, lease time.Duration) error {
	checkCtx, cancel := context.WithTimeout(ctx, queryTimeout)
	defer cancel()
	if err := checkComplete(checkCtx, s.controlPool, format1Tables); err != nil {
		return err
	}
	version, err := s.StoredSchemaVersion(checkCtx)
	if err != nil {
		return err
	}
	// Version 0 means that a restore has begun to drop the tables since the check above.
	if version == 0 || version == SchemaVersion() {
		return nil
	}
	if err := s.Migrate(ctx); err != nil {
		return err
	}
	// The backup may be too old to say which server it came from, and recordPostgresInstance then suspends nothing.
	return s.SuspendWrites(ctx, lease)
}
