package eventstore

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/keyledger/keyledger/eventstore/background"
)

// Store is a process's connections to the database.
type Store struct {
	// Pool serves reads and background jobs.
	Pool *pgxpool.Pool
	// controlPool serves appends and leases, so that slow lists cannot starve them.
	controlPool *pgxpool.Pool
	pooler      poolerDetector
	appended    map[Log]*background.Signal
	// checkedInstance is the instance of the database that this node's Follower last checked
	// for a rewind. It is nil before the first check, and if no Follower is running.
	checkedInstance atomic.Pointer[string]
}

const (
	minPoolSize     = 8
	controlPoolSize = 6
	connectTimeout  = 3 * time.Second
)

// Open connects to the database. It neither creates nor checks the schema: see [Store.Migrate].
func Open(ctx context.Context, url string) (*Store, error) {
	config, err := poolConfig(url)
	if err != nil {
		return nil, err
	}
	s := &Store{appended: map[Log]*background.Signal{Lifecycle: {}, Usage: {}}}
	config.ConnConfig.OnPgError = s.reconnectIfReadOnly(config.ConnConfig.OnPgError)
	s.pooler.configure(config)
	controlConfig := config.Copy()
	controlConfig.MaxConns = controlPoolSize

	s.Pool, err = pgxpool.NewWithConfig(ctx, config)
	if err != nil {
		return nil, fmt.Errorf("create a connection pool: %w", err)
	}
	s.controlPool, err = pgxpool.NewWithConfig(ctx, controlConfig)
	if err != nil {
		s.Pool.Close()
		return nil, fmt.Errorf("create a connection pool: %w", err)
	}
	if err := s.checkServer(ctx); err != nil {
		s.Close()
		return nil, err
	}
	if s.pooler.lastWasDirect.Load() {
		// The first connection was opened before that was known, so it prepares nothing.
		s.Pool.Reset()
	}
	return s, nil
}

func poolConfig(url string) (*pgxpool.Config, error) {
	config, err := pgxpool.ParseConfig(url)
	if err != nil {
		// The parser's own message may quote the password.
		return nil, errors.New("the database URL cannot be read: it should look like postgres://user:password@host:5432/database, " +
			"and any certificate files that it names must exist")
	}
	if config.ConnConfig.ConnectTimeout == 0 {
		config.ConnConfig.ConnectTimeout = connectTimeout
	}
	if config.ConnConfig.RuntimeParams["application_name"] == "" {
		config.ConnConfig.RuntimeParams["application_name"] = "keyledger"
	}
	config.PingTimeout = connectTimeout
	config.MaxConns = max(config.MaxConns, minPoolSize)
	return config, nil
}

// reconnectIfReadOnly closes every connection when a write reaches a read-only server.
// After a failover, the host name can still lead to the old primary, which has come back
// as a standby. The pools would otherwise keep their connections to it for an hour.
func (s *Store) reconnectIfReadOnly(next pgconn.PgErrorHandler) pgconn.PgErrorHandler {
	const readOnlyTransaction = "25006"
	return func(conn *pgconn.PgConn, pgErr *pgconn.PgError) bool {
		if pgErr.Code == readOnlyTransaction {
			s.Pool.Reset()
			s.controlPool.Reset()
		}
		return next(conn, pgErr)
	}
}

func (s *Store) checkServer(ctx context.Context) error {
	var version int
	var encoding string
	row := s.Pool.QueryRow(ctx, `SELECT current_setting('server_version_num')::int, current_setting('server_encoding')`)
	if err := row.Scan(&version, &encoding); err != nil {
		return fmt.Errorf("cannot reach Postgres: %w", err)
	}
	if version < 150000 {
		return fmt.Errorf("this is Postgres %d, and Keyledger needs 15 or newer", version/10000)
	}
	if encoding != "UTF8" {
		return fmt.Errorf("the database's encoding is %s, and Keyledger needs UTF8", encoding)
	}
	return nil
}

// Close waits until no connection is in use, and closes them all.
func (s *Store) Close() {
	s.Pool.Close()
	s.controlPool.Close()
}

// Appended returns the signal that is notified after each of this process's own appends to a log.
func (s *Store) Appended(log Log) *background.Signal { return s.appended[log] }

// Snapshot calls read in a read-only transaction that sees one consistent state of the database.
func (s *Store) Snapshot(ctx context.Context, read func(pgx.Tx) error) error {
	// JIT compilation of a plan takes longer than any of our reads.
	const begin = `BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SET LOCAL jit = off`
	tx, err := s.Pool.BeginTx(ctx, pgx.TxOptions{BeginQuery: begin})
	if err != nil {
		return fmt.Errorf("begin a snapshot: %w", err)
	}
	defer tx.Rollback(ctx)

	if err := read(tx); err != nil {
		return err
	}
	if err := tx.Commit(ctx); err != nil {
		return fmt.Errorf("end a snapshot: %w", err)
	}
	return nil
}
