package listing

import (
	"context"
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

// Repair reports and corrects the rows that differ from the log in a snapshot. It
// is safe to run while nodes are serving.
//
// Repair locks the log for one batch of wrong rows at a time. It replays the batch
// again while it holds the lock, so a write made after the snapshot is not lost.
// Each batch is replaced in one transaction, so no list is ever empty.
func Repair(ctx context.Context, store *eventstore.Store, snapshot postgres.Querier, report func(Difference) error) error {
	var pending, postponed []domain.ID
	rewritePending := func() error {
		conflicting, err := rewriteInBatches(ctx, store, pending)
		if err != nil {
			return err
		}
		postponed = append(postponed, conflicting...)
		pending = nil
		return nil
	}

	err := Compare(ctx, snapshot, func(difference Difference) error {
		if len(pending) == subjectBatchSize {
			if err := rewritePending(); err != nil {
				return err
			}
		}
		pending = append(pending, difference.ID)
		return report(difference)
	})
	if err != nil {
		return err
	}
	if err := rewritePending(); err != nil {
		return err
	}
	// These rows are rewritten together, because they may hold each other's names or secrets.
	if err := rewriteRows(ctx, store, postponed); err != nil {
		return err
	}
	if err := recountQuotaUse(ctx, store); err != nil {
		return err
	}
	if err := rebuildFormerOwners(ctx, store); err != nil {
		return err
	}

	// Nodes reload even if no row was wrong. A node may have loaded a wrong row that someone has since corrected by hand.
	return makeNodesReload(ctx, store)
}

// rewriteInBatches rewrites rows a few megabytes at a time. It returns the ids of the batches that could not
// be rewritten, because a wrong row that is not corrected yet holds a name or a secret that belongs to one of their rows.
func rewriteInBatches(ctx context.Context, store *eventstore.Store, ids []domain.ID) (conflicting []domain.ID, err error) {
	batches, err := splitByBytes(ctx, store.Pool, ids)
	if err != nil {
		return nil, err
	}
	for _, batch := range batches {
		err := rewriteRows(ctx, store, batch)
		switch {
		case isUniqueViolation(err):
			conflicting = append(conflicting, batch...)
		case err != nil:
			return nil, err
		}
	}
	return conflicting, nil
}

func isUniqueViolation(err error) bool {
	const uniqueViolation = "23505"
	pgErr, ok := errors.AsType[*pgconn.PgError](err)
	return ok && pgErr.Code == uniqueViolation
}

// rewriteRows locks the log, deletes the rows with these ids from every table, and inserts them again from the log.
func rewriteRows(ctx context.Context, store *eventstore.Store, ids []domain.ID) error {
	if len(ids) == 0 {
		return nil
	}

	_, err := store.Append(ctx, eventstore.Lifecycle, func(ctx context.Context, tx *eventstore.Tx) error {
		if err := recordCorrection(ctx, tx); err != nil {
			return err
		}

		if _, err := tx.Exec(ctx, `DELETE FROM keyledger.key_roles WHERE key_id = ANY($1)`, ids); err != nil {
			return fmt.Errorf("delete from the key_roles table: %w", err)
		}
		for _, table := range tableNames() {
			if err := deleteRows(ctx, tx, table, ids); err != nil {
				return err
			}
		}

		// Repair counts the use of quotas again once every row is right.
		return insertFromLog(ctx, tx, ids, useByOrg{})
	})
	return err
}

// recordCorrection makes each Writer drop its cache. A correction adds no event, so the log's head cannot show it.
func recordCorrection(ctx context.Context, tx *eventstore.Tx) error {
	if _, err := tx.Exec(ctx, `UPDATE keyledger.heads SET corrections = corrections + 1 WHERE log = 'lifecycle'`); err != nil {
		return fmt.Errorf("record a correction of the listing: %w", err)
	}
	return nil
}

// makeNodesReload makes every node drop its Writer's cache and load its index from the listing again.
func makeNodesReload(ctx context.Context, store *eventstore.Store) error {
	const sql = `UPDATE keyledger.heads SET corrections = corrections + 1, generation = generation + 1 WHERE log = 'lifecycle'`

	_, err := store.Append(ctx, eventstore.Lifecycle, func(ctx context.Context, tx *eventstore.Tx) error {
		if _, err := tx.Exec(ctx, sql); err != nil {
			return fmt.Errorf("tell the nodes to reload the listing: %w", err)
		}
		return nil
	})
	return err
}
