package usage

import (
	"context"
	"fmt"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

// Unused keys are found through the index on last_used.used_from. For a key that has
// been used, used_from is at most 24 hours before last_used_at, and never after it.
// For a key that has never been used, used_from is not after the key's creation.

// AddKeys inserts a last_used row for each new key. Call it in the append that creates
// the keys. Without a row, a key that was never used could be found only by checking every key.
func AddKeys(ctx context.Context, tx postgres.Querier, keys []domain.SubjectInfo) error {
	rows := make([][]any, len(keys))
	for i := range keys {
		rows[i] = []any{string(keys[i].ID), postgres.Time(&keys[i].CreatedAt)}
	}
	return postgres.Copy(ctx, tx, "last_used", []string{"key_id", "used_from"}, rows)
}

// RemoveKeys undoes AddKeys, within the same append.
func RemoveKeys(ctx context.Context, tx postgres.Querier, keys []domain.ID) error {
	if len(keys) == 0 {
		return nil
	}
	if _, err := tx.Exec(ctx, `DELETE FROM keyledger.last_used WHERE key_id = ANY($1)`, keys); err != nil {
		return fmt.Errorf("delete the keys' usage rows: %w", err)
	}
	return nil
}

// usedFromTooLateSQL is a condition on last_used joined with keys. It matches a key that
// was never used and whose used_from is wrong, so that PossiblyUnusedSQL could miss the key.
// For a key that has been used, a table constraint keeps used_from right.
const usedFromTooLateSQL = `id = key_id AND last_used_at IS NULL AND used_from > created_at`

// addMissingKeys inserts a last_used row for each key of the lifecycle log that has no row.
func (s schema) addMissingKeys(ctx context.Context, tx postgres.Querier) error {
	if _, err := tx.Exec(ctx, s.addMissingKeysSQL()); err != nil {
		return fmt.Errorf("add usage rows for the unused keys: %w", err)
	}
	return nil
}

func (s schema) addMissingKeysSQL() string {
	return `INSERT INTO ` + s.table("last_used") + ` (key_id, used_from)
		SELECT subject, coalesce((data->>'created_at')::timestamptz, time) FROM keyledger.events
		WHERE type IN ('key.created', 'root_key.created')
		AND NOT EXISTS (SELECT FROM ` + s.table("last_used") + ` WHERE key_id = subject);`
}

// LastUsedAtSQL is the last use of a row of keyledger.keys, or NULL. Postgres
// could plan a join or NOT EXISTS as a scan of the whole table, and cannot do so with this form.
const LastUsedAtSQL = `(SELECT u.last_used_at FROM keyledger.last_used u WHERE u.key_id = id)`

// PossiblyUnusedSQL selects the key_id and last_used_at of each key that was created before the time in %s and has not been used since.
// It also selects some keys that have been used.
const PossiblyUnusedSQL = `SELECT key_id, last_used_at FROM keyledger.last_used WHERE used_from < %s ORDER BY used_from`
