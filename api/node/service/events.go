package service

import (
	"context"
	"slices"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
)

// maxEventPageBytes leaves room in a response for its two page URLs, which repeat parts of the request's headers.
const maxEventPageBytes = domain.MaxPageBytes - 512<<10

// Event is an event as a caller may see it. It never has its secret part, and it
// has its private part only if the caller may read the event's subject.
type Event = eventstore.Envelope

// EventPage is one page of a log, oldest event first.
type EventPage struct {
	Events []Event
	// Earlier and Later report whether the query matches events before and after this page. If the
	// query has OwnerID, Actor or IncludeRelated, they are also true if it is not yet known that there are none.
	Earlier, Later bool
	// PreviousBefore is the EventQuery.Before of the earlier page, and NextAfter is the EventQuery.After of the later page.
	PreviousBefore, NextAfter int64
}

// directedPage is a page in the order in which it was read.
type directedPage struct {
	events                []Event
	moreAhead, moreBehind bool
	// unsearched is set if a search stopped before the page was full. The next page is in this range.
	unsearched *eventstore.Range
}

// ListEvents returns one page of a log. A page of large events has fewer than query.Limit, but never none.
// With OwnerID, Actor or IncludeRelated, even an empty page may be followed by more events.
func (s *Service) ListEvents(ctx context.Context, caller Caller, query EventQuery) (EventPage, error) {
	selection, err := s.selectEvents(ctx, caller, query)
	if err != nil {
		return EventPage{}, err
	}
	ahead, behind := selection.splitAtCursor(query)

	var page directedPage
	if selection.search.IsEmpty() {
		page, err = s.readEventPage(ctx, ahead, behind)
	} else {
		page, err = s.searchEventPage(ctx, &selection.search, ahead, behind)
	}
	if err != nil {
		return EventPage{}, err
	}

	for i := range page.events {
		redactEvent(caller, &page.events[i])
	}
	return page.oldestFirst(query), nil
}

// splitAtCursor returns the range in which a query's page starts, and the range on the other side of its cursor.
func (sel *eventSelection) splitAtCursor(query EventQuery) (ahead, behind eventstore.Range) {
	ahead = sel.Between(query.After, query.Before)
	ahead.Limit = query.Limit
	ahead.Backward = query.Before != 0
	if ahead.Backward {
		return ahead, sel.Between(query.Before-1, 0)
	}
	behind = sel.Between(0, query.After+1)
	behind.Backward = true
	return ahead, behind
}

// readEventPage reads the first events of the range ahead, and finds out whether the range behind has any.
func (s *Service) readEventPage(ctx context.Context, ahead, behind eventstore.Range) (directedPage, error) {
	release, err := s.waitForReadSlot(ctx, ahead.Org)
	if err != nil {
		return directedPage{}, err
	}
	defer release()

	first, err := eventstore.ReadPage(ctx, s.config.Store.Pool, ahead, maxEventPageBytes)
	if err != nil {
		return directedPage{}, err
	}
	page := directedPage{events: first.Events, moreAhead: first.HasMore()}
	if behind.IsEmpty() {
		return page, nil
	}

	page.moreBehind, err = eventstore.HasEvents(ctx, s.config.Store.Pool, behind)
	if err != nil {
		return directedPage{}, err
	}
	return page, nil
}

func (p directedPage) oldestFirst(query EventQuery) EventPage {
	// An empty page has no positions of its own, so its cursors start from the query's.
	page := EventPage{Events: p.events, Earlier: p.moreBehind, Later: p.moreAhead, PreviousBefore: query.After + 1, NextAfter: query.Before - 1}
	backward := query.Before != 0
	if backward {
		slices.Reverse(page.Events)
		page.Earlier, page.Later = p.moreAhead, p.moreBehind
	}
	if len(page.Events) > 0 {
		page.PreviousBefore = page.Events[0].Position
		page.NextAfter = page.Events[len(page.Events)-1].Position
	}

	switch {
	case p.unsearched != nil && backward:
		page.PreviousBefore = p.unsearched.Before
	case p.unsearched != nil:
		page.NextAfter = p.unsearched.After
	}
	return page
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
