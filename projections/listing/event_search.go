package listing

import (
	"context"
	"strings"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
)

// The bounds of one step of a search, as multiples of its size. They make the kinds of step take about equally long.
const (
	scannedEventsPerUnit  = 20
	listedSubjectsPerUnit = 10
	// unitsPerUsageEvent makes a step read fewer usage events, because their large public parts are searched.
	unitsPerUsageEvent = 4
)

// EventSearch holds the filters that no index of the logs can serve in order. An index
// for each would slow down every append, so such events are found in bounded steps instead.
type EventSearch struct {
	// Actor selects the events that have the fields which are set here.
	Actor domain.Actor
	// Owner selects the events of an owner, of its cascades, and of its keys while they were its keys.
	// In the usage log, it selects the events that name the owner.
	Owner domain.ID
	// HistoryOf selects the events of a key, and those of its roles, its owner and that owner's plan while it had them.
	HistoryOf domain.ID

	// ownerHasManyKeys is set by the step that fails to list them, so that later steps do not try again.
	ownerHasManyKeys bool
}

// IsEmpty reports whether the search has no filter.
func (e *EventSearch) IsEmpty() bool { return *e == EventSearch{} }

// SearchEvents takes one step of a search through a range, whose Before and Limit must be set. It returns the positions of
// up to r.Limit matching events, and the part of the range that is left. The step's work is in proportion to stepSize.
func (s *Session) SearchEvents(
	ctx context.Context, search *EventSearch, r eventstore.Range, stepSize int,
) (found []int64, rest eventstore.Range, err error) {
	part, err := s.firstPartToSearch(ctx, search, r, stepSize)
	if err != nil {
		return nil, eventstore.Range{}, err
	}
	part.Condition = search.condition(r)
	found, err = eventstore.ReadPositions(ctx, s.db, part)
	if err != nil {
		return nil, eventstore.Range{}, err
	}

	if len(found) == r.Limit {
		return found, r.Past(found[len(found)-1]), nil
	}
	return found, r.Past(part.LastPosition()), nil
}

// firstPartToSearch returns the part of a range that one step reads. If the search
// is about few subjects, that part skips the events of all others, and so reaches further.
func (s *Session) firstPartToSearch(ctx context.Context, search *EventSearch, r eventstore.Range, stepSize int) (eventstore.Range, error) {
	if r.Log == eventstore.Usage {
		return r.FirstPositions(int64(max(1, stepSize/unitsPerUsageEvent))), nil
	}
	if search.HistoryOf != "" {
		return s.narrowToHistory(ctx, search.HistoryOf, r, stepSize)
	}

	subjects := r.Subjects
	// A stream that has caught up searches a few positions at a time, which costs less than listing an owner's keys.
	isLong := r.Before-r.After > int64(stepSize)
	if isLong && subjects == nil && search.Owner != "" && !search.ownerHasManyKeys {
		var err error
		subjects, err = s.subjectsOfOwner(ctx, search.Owner, stepSize*listedSubjectsPerUnit)
		if err != nil {
			return eventstore.Range{}, err
		}
		search.ownerHasManyKeys = subjects == nil
	}
	if subjects == nil {
		return r.FirstPositions(int64(stepSize * scannedEventsPerUnit)), nil
	}

	spans := make([]eventstore.Span, len(subjects))
	for i, subject := range subjects {
		spans[i] = eventstore.Span{Subject: subject, After: r.After, Before: r.Before}
	}
	return eventstore.NarrowToSpans(ctx, s.db, r, spans, stepSize)
}

// condition returns the search's actor and owner as a condition on the events of a range.
func (e *EventSearch) condition(r eventstore.Range) eventstore.Condition {
	return func(arg func(any) string) string {
		conditions := []string{"true"}
		if e.Actor.RootKey != "" {
			conditions = append(conditions, "root_key_id = "+arg(e.Actor.RootKey))
		}
		if e.Actor.User != "" {
			conditions = append(conditions, "user_id = "+arg(e.Actor.User))
		}
		if e.Owner != "" && r.Log == eventstore.Usage {
			conditions = append(conditions, "strpos(subject || data::text, "+arg(e.Owner)+") > 0")
		}
		if e.Owner != "" && r.Log == eventstore.Lifecycle {
			conditions = append(conditions, isOwnersEventSQL(e.Owner, r.Keyspaces, arg))
		}
		return strings.Join(conditions, " AND ")
	}
}
