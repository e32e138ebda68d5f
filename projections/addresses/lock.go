package addresses

import (
	"context"
	"errors"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

// applicationName identifies the transactions of withLock in pg_stat_activity.
const applicationName = "keyledger addresses"

// lockSQL gives a transaction the exclusive right to write the table.
const lockSQL = `SELECT pg_advisory_xact_lock(hashtext('keyledger.key_addresses'))`

// beginSQL starts a transaction whose commit does not wait for the disk. The timeouts are short, because an erasure
// may be waiting for the lock. The planner would scan a whole table for a few hundred keys, so it is told to use the indexes.
const beginSQL = `BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL synchronous_commit = off;
	SET LOCAL lock_timeout = '2s'; SET LOCAL statement_timeout = '3s'; SET LOCAL idle_in_transaction_session_timeout = '2s';
	SET LOCAL enable_seqscan = off; SET LOCAL enable_hashjoin = off; SET LOCAL enable_mergejoin = off; SET LOCAL jit = off;
	SET LOCAL application_name = '` + applicationName + `'`

// withLock calls write in a transaction that holds the table's lock.
func withLock(ctx context.Context, store *eventstore.Store, write func(pgx.Tx) error) error {
	err := pgx.BeginTxFunc(ctx, store.Pool, pgx.TxOptions{BeginQuery: beginSQL}, func(tx pgx.Tx) error {
		if _, err := tx.Exec(ctx, lockSQL); err != nil {
			return err
		}
		return write(tx)
	})

	if postgres.IsLockTimeout(err) {
		// A frozen node may hold the lock. The next attempt then finds the lock free.
		return errors.Join(err, store.TerminateStalled(ctx, applicationName))
	}
	return err
}
