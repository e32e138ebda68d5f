package listing

import (
	"context"
	"fmt"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

// KeysAt returns a page of an organization's customer keys as they were at a past
// time. If keyspaces is not nil, it returns only the keys that were in one of those
// keyspaces at that time. It does not read the usage log, so every key looks unused.
//
// The current rows decide only which keys are on the page, because a key's place in
// the list never changes. The state of each key is replayed from the log.
func (s *Session) KeysAt(
	ctx context.Context, org domain.ID, keyspaces []domain.ID, at domain.Time, request PageRequest,
) (Page[KeyView], error) {
	return s.keysAtWhere(ctx, org, listQuery{}, keyspaces, at, request)
}

// keysAtWhere is like KeysAt, but leaves out the keys whose current rows do not match a query.
func (s *Session) keysAtWhere(
	ctx context.Context, org domain.ID, query listQuery, keyspaces []domain.ID, at domain.Time, request PageRequest,
) (Page[KeyView], error) {
	position, err := eventstore.PositionAt(ctx, s.db, eventstore.Lifecycle, at)
	if err != nil {
		return Page[KeyView]{}, err
	}

	query.whereArgs("NOT root AND position <= %s AND created_at <= %s", position, at.Std())
	if keyspaces != nil {
		// A key can move. Each event records the keyspace that the key was in after the event.
		query.whereArgs(`(SELECT e.keyspace_id FROM keyledger.events e WHERE e.subject = keys.id AND e.position <= %s
			ORDER BY e.position DESC LIMIT 1) = ANY(%s)`, position, keyspaces)
	}
	selected, err := s.Keys.selectPageIDs(ctx, org, query, request)
	if err != nil {
		return Page[KeyView]{}, err
	}

	builder, err := newPastViewBuilder(ctx, s.db, org, position, at)
	if err != nil {
		return Page[KeyView]{}, err
	}
	return fillPage(ctx, builder.session.Keys, nil, builder, selected, request)
}

// newPastViewBuilder returns a builder whose session replays subjects up to a position of the log, and shows them at a time.
func newPastViewBuilder(
	ctx context.Context, db postgres.Querier, org domain.ID, position int64, at domain.Time,
) (*keyViewBuilder, error) {
	cascadeIDs, err := cascadesPendingAt(ctx, db, org, position)
	if err != nil {
		return nil, err
	}

	past := newInMemoryAt(db, position)
	if err := past.session.Cascades.Load(ctx, cascadeIDs...); err != nil {
		return nil, err
	}
	return past.newViewBuilder(ctx, at)
}

// cascadesPendingAt returns the ids of the organization's cascades that had started, but not finished, at a position.
func cascadesPendingAt(ctx context.Context, db postgres.Querier, org domain.ID, position int64) ([]domain.ID, error) {
	ids, err := queryIDs(ctx, db, `SELECT subject FROM keyledger.events
		WHERE organization_id = $1 AND type IN ('cascade.started', 'cascade.finished') AND position <= $2
		GROUP BY subject HAVING count(*) = 1`, org, position)
	if err != nil {
		return nil, fmt.Errorf("read the cascades that were pending at position %d: %w", position, err)
	}
	return ids, nil
}
