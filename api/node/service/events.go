package service

import (
	"cmp"
	"context"
	"slices"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/projections/listing"
)

// maxEventPageBytes leaves room in a response for its two page URLs, which repeat parts of the request's headers.
const maxEventPageBytes = domain.MaxPageBytes - 512<<10

// Event is an event as a caller may see it. It never has its secret part, and it
// has its private part only if the caller may read the event's subject.
type Event = eventstore.Envelope

// EventQuery selects events of the caller's organization.
type EventQuery struct {
	// Log is "lifecycle" or "usage". The default is "lifecycle".
	Log string
	// After and Before are positions in the log. At most one of them may be set.
	After, Before int64
	Limit         int
	// Key, if set, selects only the events about one key.
	Key   domain.ID
	Types []string
}

// EventPage is one page of a log, oldest event first.
type EventPage struct {
	Events []Event
	// Earlier and Later report whether the query matches events before and after this page.
	Earlier, Later bool
}

// ListEvents returns one page of a log. A page of large events has fewer than query.Limit, but never none.
func (s *Service) ListEvents(ctx context.Context, caller Caller, query EventQuery) (EventPage, error) {
	eventRange, err := s.resolveEventQuery(ctx, caller, query)
	if err != nil {
		return EventPage{}, err
	}

	release, err := s.waitForReadSlot(ctx, caller.Org)
	if err != nil {
		return EventPage{}, err
	}
	defer release()

	eventRange.Limit = query.Limit
	eventRange.Backward = query.Before != 0
	page, err := eventstore.ReadPage(ctx, s.config.Store.Pool, eventRange, maxEventPageBytes)
	if err != nil {
		return EventPage{}, err
	}
	events := page.Events
	for i := range events {
		redactEvent(caller, &events[i])
	}

	moreBehind, err := s.hasEventsBehindCursor(ctx, eventRange)
	if err != nil {
		return EventPage{}, err
	}

	if eventRange.Backward {
		slices.Reverse(events)
		return EventPage{Events: events, Earlier: page.HasMore(), Later: moreBehind}, nil
	}
	return EventPage{Events: events, Earlier: moreBehind, Later: page.HasMore()}, nil
}

// hasEventsBehindCursor reports whether a matching event lies at a page's cursor or on the other side of it.
func (s *Service) hasEventsBehindCursor(ctx context.Context, page eventstore.Range) (bool, error) {
	behind := page
	behind.Backward = !page.Backward
	if page.Backward {
		behind.After = page.Before - 1
		behind.Before = 0
	} else {
		behind.After = 0
		behind.Before = page.After + 1
	}
	return eventstore.HasEvents(ctx, s.config.Store.Pool, behind)
}

// resolveEventQuery authorizes and validates a query, and returns the range of events that it selects.
func (s *Service) resolveEventQuery(ctx context.Context, caller Caller, query EventQuery) (eventstore.Range, error) {
	allowedKeyspaces, err := caller.AllowedKeyspaces(domain.ReadEvents)
	if err != nil {
		return eventstore.Range{}, err
	}
	if err := query.validate(); err != nil {
		return eventstore.Range{}, err
	}

	eventRange := eventstore.Range{
		Log:       query.log(),
		After:     query.After,
		Before:    query.Before,
		Org:       caller.Org,
		Keyspaces: allowedKeyspaces,
		Types:     domain.Distinct(query.Types),
		Parts:     eventstore.PrivateParts,

		PublicOnlyTypes: typesOfUnreadableSubjects(caller),
	}
	if query.Key == "" {
		return eventRange, nil
	}

	if err := s.checkCanReadKeyEvents(ctx, caller, query.Key); err != nil {
		return eventstore.Range{}, err
	}
	if eventRange.Log == eventstore.Usage {
		eventRange.Mentions = query.Key
	} else {
		eventRange.Subjects = []domain.ID{query.Key}
	}
	return eventRange, nil
}

// log returns the log that the query reads.
func (q EventQuery) log() eventstore.Log {
	return cmp.Or(eventstore.Log(q.Log), eventstore.Lifecycle)
}

func (q EventQuery) validate() error {
	if err := domain.CheckAmount("after", q.After, 0); err != nil {
		return err
	}
	if err := domain.CheckAmount("before", q.Before, 0); err != nil {
		return err
	}
	if err := checkPageLimit(q.Limit); err != nil {
		return err
	}
	if q.After != 0 && q.Before != 0 {
		return domain.Invalid("before", "cannot be combined with after")
	}
	if log := q.log(); log != eventstore.Lifecycle && log != eventstore.Usage {
		return domain.Invalid("log", "must be lifecycle or usage, got %q", q.Log)
	}

	for _, eventType := range q.Types {
		if err := domain.CheckEventType("type", eventType); err != nil {
			return err
		}
	}
	return nil
}

// checkCanReadKeyEvents checks that a key exists, and that the caller may read events in the key's keyspace.
func (s *Service) checkCanReadKeyEvents(ctx context.Context, caller Caller, keyID domain.ID) error {
	key, err := read(ctx, s, caller.Org, func(session *listing.Session) (domain.Key, error) {
		if err := session.Keys.LoadSummaries(ctx, keyID); err != nil {
			return domain.Key{}, err
		}
		return session.Keys.Cached(keyID), nil
	})
	if err != nil {
		return err
	}
	if key.Org != caller.Org {
		return domain.NoSuch(domain.KindKey, "key_id", string(keyID))
	}
	if !caller.Allows(domain.ReadEvents, key.Keyspace) {
		// The error names the permission for all keyspaces, so that it does not reveal the key's keyspace.
		return caller.Require(domain.ReadEvents, domain.WholeOrganization)
	}
	return nil
}

// typesOfUnreadableSubjects returns the event types whose private parts the caller may see in no keyspace.
// Reading those parts would take memory, and room on the page, for nothing.
func typesOfUnreadableSubjects(caller Caller) []string {
	if caller.Allows(domain.AllActions, domain.WholeOrganization) {
		return nil
	}
	return slices.DeleteFunc(domain.LifecycleTypes(), func(eventType string) bool {
		return caller.RequireInAnyKeyspace(domain.KindOf(eventType).ReadAction()) == nil
	})
}

// redactEvent removes the salt of the event's private part. It also removes
// the private part itself, unless the caller may read the event's subject.
func redactEvent(caller Caller, event *Event) {
	event.Private.Salt = nil

	readAction := domain.KindOf(event.Type).ReadAction()
	if !caller.Allows(readAction, event.Keyspace) {
		event.Private.Data = nil
	}
}
