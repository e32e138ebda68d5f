package listing

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

// A key can change hands, and most of its events do not name its owner. The table former_owners
// has a row for each such change. A trigger on the log writes it: see the table's migration.

// ownerAfterEventSQL is the owner that the key e.subject had just after the event e, or an empty text.
const ownerAfterEventSQL = `coalesce(
	(SELECT coalesce(f.owner, '') FROM keyledger.former_owners f
		WHERE f.key_id = e.subject AND f.position > e.position ORDER BY f.position LIMIT 1),
	(SELECT k.owner FROM keyledger.keys k WHERE k.id = e.subject),
	'')`

// isOwnersEventSQL is the condition that the lifecycle event e is about an owner, its cascade, or its key at that time.
// The event that takes a key from the owner counts too, unless the key was outside the keyspaces until that event.
func isOwnersEventSQL(owner domain.ID, keyspaces []domain.ID, arg func(any) string) string {
	id := arg(owner)
	tookKeyAway := `(SELECT f.owner FROM keyledger.former_owners f WHERE f.key_id = e.subject AND f.position = e.position) = ` + id
	if keyspaces != nil {
		tookKeyAway += ` AND (SELECT earlier.keyspace_id FROM keyledger.events earlier
			WHERE earlier.subject = e.subject AND earlier.position < e.position
			ORDER BY earlier.position DESC LIMIT 1) = ANY(` + arg(keyspaces) + `)`
	}
	return `CASE split_part(e.type, '.', 1)
		WHEN 'owner' THEN e.subject = ` + id + `
		WHEN 'cascade' THEN (SELECT c.owner FROM keyledger.cascades c WHERE c.id = e.subject) = ` + id + `
		WHEN 'key' THEN ` + ownerAfterEventSQL + ` = ` + id + ` OR (e.type = 'key.updated' AND ` + tookKeyAway + `)
		END`
}

// KeyEventOwner describes the owner of the key that an event is about.
type KeyEventOwner struct {
	// ExternalID belongs to the owner that the key had just after the event. It is empty if there was none, or if it is erased.
	ExternalID string
	// KeyAwaitsErasure means that the key's present owner is erased, and the cascade has yet to finish erasing its keys.
	KeyAwaitsErasure bool
}

// OwnerOfKeyEvent returns the owner for the event at a position, whose subject must be a key.
func (s *Session) OwnerOfKeyEvent(ctx context.Context, position int64) (KeyEventOwner, error) {
	var owner KeyEventOwner
	err := s.db.QueryRow(ctx, `SELECT (SELECT o.owner_id FROM keyledger.owners o WHERE o.id = `+ownerAfterEventSQL+`),
		EXISTS (SELECT FROM keyledger.keys k JOIN keyledger.cascades c USING (owner) WHERE k.id = e.subject AND c.erase AND NOT c.finished)
		FROM keyledger.events e WHERE e.position = $1`, position).Scan(postgres.Text(&owner.ExternalID), &owner.KeyAwaitsErasure)
	if err != nil {
		return KeyEventOwner{}, fmt.Errorf("read the owner of the key at position %d: %w", position, err)
	}
	return owner, nil
}

// subjectsOfOwner returns an owner, its cascades and all the keys that it has had. It returns nil if there are more than limit.
func (s *Session) subjectsOfOwner(ctx context.Context, owner domain.ID, limit int) ([]domain.ID, error) {
	ids, err := queryIDs(ctx, s.db, `SELECT id FROM keyledger.keys WHERE owner = $1
		UNION ALL SELECT key_id FROM keyledger.former_owners WHERE owner = $1
		UNION ALL SELECT id FROM keyledger.cascades WHERE owner = $1
		LIMIT $2`, owner, limit)
	if err != nil {
		return nil, fmt.Errorf("list the keys that owner %s has had: %w", owner, err)
	}
	if len(ids) == limit {
		return nil, nil
	}
	return domain.Distinct(append(ids, owner)), nil
}

// rebuildFormerOwners fills the table former_owners from the log again. The rows of later appends are left alone.
func rebuildFormerOwners(ctx context.Context, store *eventstore.Store) error {
	bounds, err := eventstore.ReadBounds(ctx, store.Pool, eventstore.Lifecycle)
	if err != nil {
		return err
	}

	// Each part is replaced in one short transaction, so a search never sees it empty.
	const positionsPerPart = 50_000
	for after := int64(0); after < bounds.Head.Position; after += positionsPerPart {
		last := min(after+positionsPerPart, bounds.Head.Position)
		var batch pgx.Batch
		batch.Queue(`DELETE FROM keyledger.former_owners WHERE position > $1 AND position <= $2`, after, last)
		batch.Queue(`SELECT keyledger.record_former_owners($1, $2)`, after, last)
		if err := store.Pool.SendBatch(ctx, &batch).Close(); err != nil {
			return fmt.Errorf("rebuild the former_owners table: %w", err)
		}
	}
	return nil
}
