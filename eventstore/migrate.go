package eventstore

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/pressly/goose/v3"

	"github.com/keyledger/keyledger/eventstore/background"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

//go:embed migrations/*.sql
var migrations embed.FS

const (
	migrationLockPoll = 50 * time.Millisecond
	// tableLockPause is the time that running nodes get to use a table, after a migration has failed to lock that table.
	tableLockPause = time.Second
)

var errMigrationLocked = errors.New("another node is migrating")

// SchemaVersion returns the number of this release's last migration.
func SchemaVersion() int64 {
	// The files are embedded, so neither call can fail.
	files, _ := fs.Glob(migrations, "migrations/*.sql")
	version, _ := goose.NumericComponent(files[len(files)-1])
	return version
}

// StoredSchemaVersion returns the number of the last migration that the database has had,
// or 0 if Keyledger has never used the database. It fails if a newer release has migrated it.
func (s *Store) StoredSchemaVersion(ctx context.Context) (int64, error) {
	var hasTable bool
	if err := s.Pool.QueryRow(ctx, `SELECT to_regclass('keyledger.migrations') IS NOT NULL`).Scan(&hasTable); err != nil {
		return 0, fmt.Errorf("look for the table of migrations: %w", err)
	}
	if !hasTable {
		return 0, nil
	}

	var version int64
	if err := s.Pool.QueryRow(ctx, `SELECT coalesce(max(version_id), 0) FROM keyledger.migrations`).Scan(&version); err != nil {
		return 0, fmt.Errorf("read the schema version: %w", err)
	}
	if version > SchemaVersion() {
		return version, fmt.Errorf("the database has schema version %d, and this release knows only up to %d: upgrade Keyledger", version, SchemaVersion())
	}
	return version, nil
}

// Migrate brings the schema up to date. It fails if the schema is newer than this release.
// Several nodes may call it at once. It waits for as long as a table that it must alter is in use, as during a backup.
func (s *Store) Migrate(ctx context.Context) error {
	for {
		version, err := s.StoredSchemaVersion(ctx)
		if err != nil {
			return err
		}
		if version == SchemaVersion() {
			return nil
		}
		if err := s.migrateUnderLock(ctx); !errors.Is(err, errMigrationLocked) && !postgres.IsLockTimeout(err) {
			return err
		}
		if !background.Sleep(ctx, migrationLockPoll) {
			return ctx.Err()
		}
	}
}

// migrateUnderLock holds an advisory lock in one transaction while goose works on another
// connection. Goose's own lock needs a session, which a connection pooler does not provide.
func (s *Store) migrateUnderLock(ctx context.Context) error {
	options := pgx.TxOptions{BeginQuery: `BEGIN; ` + postgres.DisableTimeoutsSQL}
	return pgx.BeginTxFunc(ctx, s.controlPool, options, func(tx pgx.Tx) error {
		var locked bool
		if err := tx.QueryRow(ctx, `SELECT pg_try_advisory_xact_lock(hashtext('keyledger.migrations'))`).Scan(&locked); err != nil {
			return fmt.Errorf("take the migration lock: %w", err)
		}
		if !locked {
			return errMigrationLocked
		}
		if err := s.createSchema(ctx); err != nil {
			return err
		}
		err := s.runMigrations(ctx)
		if postgres.IsLockTimeout(err) {
			// Pause with the advisory lock held, so that other starting nodes pause too.
			background.Sleep(ctx, tableLockPause)
		}
		return err
	})
}

// createSchema avoids CREATE SCHEMA IF NOT EXISTS. That needs the right to create
// schemas even when the schema exists, and a user who was given a schema may lack it.
func (s *Store) createSchema(ctx context.Context) error {
	var exists bool
	if err := s.Pool.QueryRow(ctx, `SELECT to_regnamespace('keyledger') IS NOT NULL`).Scan(&exists); err != nil {
		return fmt.Errorf("look for the schema keyledger: %w", err)
	}
	if exists {
		return nil
	}
	if _, err := s.Pool.Exec(ctx, `CREATE SCHEMA keyledger`); err != nil {
		return fmt.Errorf("create the schema keyledger: %w", err)
	}
	return nil
}

func (s *Store) runMigrations(ctx context.Context) error {
	db := stdlib.OpenDBFromPool(s.Pool)
	defer func() { _ = db.Close() }()

	files, _ := fs.Sub(migrations, "migrations")
	provider, err := goose.NewProvider(goose.DialectPostgres, db, files, goose.WithTableName("keyledger.migrations"))
	if err != nil {
		return fmt.Errorf("read the migrations: %w", err)
	}
	if _, err := provider.Up(ctx); err != nil {
		return fmt.Errorf("migrate the database: %w", err)
	}
	return nil
}
