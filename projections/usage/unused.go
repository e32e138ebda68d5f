package usage

import (
	"context"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
)

// Enroll gives new keys their rows, in the append that creates them. Without
// a row, a key that was never used could be found only by trying every key.
func Enroll(ctx context.Context, tx eventstore.Querier, keys []domain.ID) error {
	if len(keys) == 0 {
		return nil
	}
	_, err := tx.Exec(ctx, `INSERT INTO keyledger.last_used (key_id) SELECT unnest($1::text[]) ON CONFLICT DO NOTHING`, keys)
	return err
}

// enrollAll is a statement that enrolls every key of the lifecycle log.
func (s schema) enrollAll() string {
	return `INSERT INTO ` + s.table("last_used") + ` (key_id) SELECT subject FROM keyledger.events WHERE type IN ('key.created', 'root_key.created')
		AND NOT EXISTS (SELECT FROM ` + s.table("last_used") + ` WHERE key_id = subject);`
}

// UnusedSince is the SQL condition that the key in a column has had no use since a time.
func UnusedSince(key, since string) string {
	// The first comparison changes no result: it lets the planner start from the index when few rows pass.
	return `EXISTS (SELECT FROM keyledger.last_used u WHERE u.key_id = ` + key + `
		AND u.used_from < ` + since + ` AND coalesce(u.last_used_at, '-infinity') < ` + since + `)`
}
