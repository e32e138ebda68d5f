package listing

import (
	"context"
	"fmt"
	"slices"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
)

// The types of the events that state all of a subject's references. A deleted owner has no plan.
var (
	keyReferenceTypes   = []string{"key.created", "key.updated"}
	ownerReferenceTypes = []string{"owner.created", "owner.updated", "owner.deleted"}
)

// references is the other subjects that a key or an owner refers to, from one of its events on.
type references struct {
	position int64
	roles    []domain.ID
	// ownerOrPlan is a key's owner, or an owner's plan. It has at most one id.
	ownerOrPlan []domain.ID
}

// narrowToHistory returns the first part of a range that holds at most count events of a key's history.
// It narrows the range before it reads the references of the key, and again before those of its owners, which bounds both reads.
func (s *Session) narrowToHistory(ctx context.Context, keyID domain.ID, r eventstore.Range, count int) (eventstore.Range, error) {
	own := eventstore.Span{Subject: keyID, After: r.After, Before: r.Before}
	r, err := eventstore.NarrowToSpans(ctx, s.db, r, []eventstore.Span{own}, count)
	if err != nil {
		return eventstore.Range{}, err
	}
	unrevoked, err := s.untilRevocation(ctx, own.Within(r))
	if err != nil {
		return eventstore.Range{}, err
	}
	ofKey, err := s.readReferences(ctx, unrevoked, keyReferenceTypes)
	if err != nil {
		return eventstore.Range{}, err
	}
	roles := referencedSpans(unrevoked, ofKey, func(refs references) []domain.ID { return refs.roles })
	owners := referencedSpans(unrevoked, ofKey, func(refs references) []domain.ID { return refs.ownerOrPlan })

	r, err = eventstore.NarrowToSpans(ctx, s.db, r, owners, count)
	if err != nil {
		return eventstore.Range{}, err
	}
	var plans []eventstore.Span
	for _, owner := range owners {
		owner = owner.Within(r)
		ofOwner, err := s.readReferences(ctx, owner, ownerReferenceTypes)
		if err != nil {
			return eventstore.Range{}, err
		}
		plans = append(plans, referencedSpans(owner, ofOwner, func(refs references) []domain.ID { return refs.ownerOrPlan })...)
	}
	return eventstore.NarrowToSpans(ctx, s.db, r, slices.Concat([]eventstore.Span{own}, roles, owners, plans), count)
}

// untilRevocation ends a key's span with the write that revoked the key. All the events of one write have the
// same time, so the span includes an owner.deleted that caused the revocation, even though that event comes later.
func (s *Session) untilRevocation(ctx context.Context, span eventstore.Span) (eventstore.Span, error) {
	if err := s.Keys.LoadSummaries(ctx, span.Subject); err != nil {
		return eventstore.Span{}, err
	}
	revokedAt := s.Keys.Cached(span.Subject).RevokedAt
	if revokedAt == 0 {
		return span, nil
	}

	last, err := eventstore.PositionAt(ctx, s.db, eventstore.Lifecycle, revokedAt)
	if err != nil {
		return eventstore.Span{}, err
	}
	span.Before = min(span.Before, last+1)
	return span, nil
}

// readReferences returns the references that a subject had when a span began, and each change to them within the span.
func (s *Session) readReferences(ctx context.Context, span eventstore.Span, types []string) ([]references, error) {
	if span.Before <= span.After+1 {
		return nil, nil
	}

	rows, _ := s.db.Query(ctx, `SELECT position, ARRAY(SELECT json_array_elements_text(data -> 'role_ids')),
			array_remove(ARRAY[data ->> 'owner', data ->> 'plan_id'], NULL)
		FROM keyledger.events WHERE subject = $1 AND type = ANY($2) AND position < $4 AND position >= coalesce((
			SELECT position FROM keyledger.events WHERE subject = $1 AND type = ANY($2) AND position <= $3
			ORDER BY position DESC LIMIT 1), $3)
		ORDER BY position`, span.Subject, types, span.After, span.Before) // CollectRows returns the error
	changes, err := pgx.CollectRows(rows, func(row pgx.CollectableRow) (references, error) {
		var refs references
		err := row.Scan(&refs.position, &refs.roles, &refs.ownerOrPlan)
		return refs, err
	})
	if err != nil {
		return nil, fmt.Errorf("read what %s has referred to: %w", span.Subject, err)
	}
	return changes, nil
}

// referencedSpans returns a span for each time that a subject referred to one of the ids that pick returns.
func referencedSpans(subject eventstore.Span, changes []references, pick func(references) []domain.ID) []eventstore.Span {
	var spans []eventstore.Span
	openSpans := map[domain.ID]int{} // The values are indexes into spans.
	for _, change := range changes {
		ids := pick(change)
		for id, i := range openSpans {
			if !slices.Contains(ids, id) {
				spans[i].Before = change.position
				delete(openSpans, id)
			}
		}
		for _, id := range ids {
			if _, isOpen := openSpans[id]; !isOpen {
				openSpans[id] = len(spans)
				spans = append(spans, eventstore.Span{Subject: id, After: max(subject.After, change.position), Before: subject.Before})
			}
		}
	}
	return spans
}
