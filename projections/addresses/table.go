package addresses

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

const (
	// batchTimeout ends a batch whose connection has gone silent.
	batchTimeout = 15 * time.Second
	// pruneBatchSize is small, because an erasure may have to wait for a batch.
	pruneBatchSize = 500
)

// Read returns a key's recent addresses.
func Read(ctx context.Context, db postgres.Querier, key domain.ID) (domain.RecentAddresses, error) {
	var recent domain.RecentAddresses
	err := db.QueryRow(ctx, `SELECT addresses FROM keyledger.key_addresses WHERE key_id = $1`, key).Scan(postgres.JSON(&recent))
	if err != nil && !errors.Is(err, pgx.ErrNoRows) {
		return nil, fmt.Errorf("read the addresses of key %s: %w", key, err)
	}
	return recent, nil
}

// DeleteAtCommit makes an append delete the addresses of some keys, and of all keys of some owners. ids may have both kinds.
func DeleteAtCommit(tx *eventstore.Tx, ids []domain.ID) {
	if len(ids) == 0 {
		return
	}
	// These are two statements, so that the second sees the rows that were committed while the first was waiting.
	tx.ExecAtCommit(lockSQL)
	tx.ExecAtCommit(`DELETE FROM keyledger.key_addresses WHERE key_id = ANY($1) OR owner = ANY($1)`, ids)
}

// save merges a batch, which has each key once, into the table. It drops the addresses that must not be kept.
func save(ctx context.Context, store *eventstore.Store, batch []keyAddresses) error {
	if len(batch) == 0 {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, batchTimeout)
	defer cancel()

	err := withLock(ctx, store, func(tx pgx.Tx) error {
		status, err := eventstore.ReadStatus(ctx, tx)
		if err != nil {
			return err
		}
		// After a restore, the tables may show an owner whose erasure has yet to be repeated.
		if err := status.CheckWritable(); err != nil {
			return err
		}
		if status.Format < domain.KeyActivityFormat {
			// An older node would erase a key and leave its addresses behind.
			return nil
		}

		merged, err := mergeWithStored(ctx, tx, batch)
		if err != nil {
			return err
		}
		return writeRows(ctx, tx, merged)
	})
	if err != nil {
		return fmt.Errorf("save the keys' addresses: %w", err)
	}
	return nil
}

// storedSQL selects the keys in $1 that may have addresses, each with its domain.ResolvedKey.AddressOwner
// and its stored addresses. It leaves out the erased keys, and the keys that a cascade has yet to erase.
const storedSQL = `SELECT k.id, o.id, a.addresses FROM keyledger.keys k
	LEFT JOIN keyledger.owners o ON o.id = k.owner AND o.owner_id IS NOT NULL
	LEFT JOIN keyledger.key_addresses a ON a.key_id = k.id
	WHERE k.id = ANY($1) AND NOT k.erased
	AND (k.owner = ANY(ARRAY(SELECT owner FROM keyledger.cascades WHERE erase AND NOT finished))) IS NOT TRUE`

// mergeWithStored returns the new rows of the batch's keys. It leaves out a key whose owner
// has changed or has been erased since the addresses were seen.
func mergeWithStored(ctx context.Context, tx pgx.Tx, batch []keyAddresses) ([]keyAddresses, error) {
	keys := make([]domain.ID, len(batch))
	seenByKey := make(map[domain.ID]*keyAddresses, len(batch))
	for i := range batch {
		keys[i] = batch[i].key
		seenByKey[batch[i].key] = &batch[i]
	}

	var merged []keyAddresses
	var row keyAddresses
	rows, _ := tx.Query(ctx, storedSQL, keys)
	_, err := pgx.ForEachRow(rows, row.columns(), func() error {
		if seen := seenByKey[row.key]; seen.owner == row.owner {
			row.addresses = row.addresses.Merge(seen.addresses)
			merged = append(merged, row)
		}
		return nil
	})
	return merged, err
}

func (k *keyAddresses) columns() []any {
	return []any{postgres.Text(&k.key), postgres.Text(&k.owner), postgres.JSON(&k.addresses)}
}

// writeRows replaces the rows of some keys. It deletes the row of a key that has no addresses.
func writeRows(ctx context.Context, tx pgx.Tx, rows []keyAddresses) error {
	var (
		emptied, keys, owners []domain.ID
		lists                 []string
		oldest                []time.Time
	)
	for _, row := range rows {
		if len(row.addresses) == 0 {
			emptied = append(emptied, row.key)
			continue
		}
		list, err := json.Marshal(row.addresses)
		if err != nil {
			return err
		}
		keys = append(keys, row.key)
		owners = append(owners, row.owner)
		lists = append(lists, string(list))
		oldest = append(oldest, row.addresses[len(row.addresses)-1].LastSeenAt.Std())
	}

	var statements pgx.Batch
	if len(emptied) > 0 {
		statements.Queue(`DELETE FROM keyledger.key_addresses WHERE key_id = ANY($1)`, emptied)
	}
	if len(keys) > 0 {
		statements.Queue(`INSERT INTO keyledger.key_addresses (key_id, owner, addresses, oldest_seen_at, oldest_day)
			SELECT key_id, nullif(owner, ''), addresses::json, oldest, date_trunc('day', oldest, 'UTC')
			FROM unnest($1::text[], $2::text[], $3::text[], $4::timestamptz[]) n (key_id, owner, addresses, oldest)
			ON CONFLICT (key_id) DO UPDATE SET owner = excluded.owner, addresses = excluded.addresses,
				oldest_seen_at = excluded.oldest_seen_at, oldest_day = excluded.oldest_day`, keys, owners, lists, oldest)
	}
	return tx.SendBatch(ctx, &statements).Close()
}

// Prune deletes the addresses that were last seen before a time. Several nodes may call it at once.
func Prune(ctx context.Context, store *eventstore.Store, before domain.Time) error {
	for {
		// The search can pass over a whole day's rows, so it runs without the lock.
		rows, _ := store.Pool.Query(ctx, `SELECT key_id FROM keyledger.key_addresses
			WHERE oldest_day < $1 AND oldest_seen_at < $1 ORDER BY oldest_day LIMIT $2`, before.Std(), pruneBatchSize)
		keys, err := pgx.CollectRows(rows, pgx.RowTo[domain.ID])
		if err != nil {
			return fmt.Errorf("find the addresses to prune: %w", err)
		}
		if len(keys) == 0 {
			return nil
		}
		if err := withLock(ctx, store, func(tx pgx.Tx) error { return pruneKeys(ctx, tx, keys, before) }); err != nil {
			return fmt.Errorf("prune the keys' addresses: %w", err)
		}
	}
}

func pruneKeys(ctx context.Context, tx pgx.Tx, keys []domain.ID, before domain.Time) error {
	var pruned []keyAddresses
	var row keyAddresses
	rows, _ := tx.Query(ctx, `SELECT key_id, owner, addresses FROM keyledger.key_addresses WHERE key_id = ANY($1)`, keys)
	_, err := pgx.ForEachRow(rows, row.columns(), func() error {
		row.addresses = row.addresses.SeenSince(before)
		pruned = append(pruned, row)
		return nil
	})
	if err != nil {
		return err
	}
	return writeRows(ctx, tx, pruned)
}
