package service

import (
	"cmp"
	"context"
	"time"

	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/projections/listing"
)

const (
	defaultSearchStepSize = 1000
	defaultSearchDuration = time.Second
)

// EventSearchLimits bounds the search for the events of an owner or an actor, or for a key's related events.
// A field that is zero has its default.
type EventSearchLimits struct {
	// StepSize bounds the work that is done with one database connection. See [listing.Session.SearchEvents].
	StepSize int
	// Duration is how long a search for one page goes on starting further steps.
	Duration time.Duration
}

// searchResult is the outcome of one or more steps of a search.
type searchResult struct {
	found []int64
	// rest is the part of the range that has not been searched.
	rest eventstore.Range
}

// searchStep returns the query for one step of a search.
func (s *Service) searchStep(ctx context.Context, search *listing.EventSearch, r eventstore.Range) queryFunc[searchResult] {
	return func(session *listing.Session) (searchResult, error) {
		found, rest, err := session.SearchEvents(ctx, search, r, cmp.Or(s.config.EventSearch.StepSize, defaultSearchStepSize))
		return searchResult{found: found, rest: rest}, err
	}
}

// searchEvents searches a range until it has found r.Limit events, or has run out of time.
// It gives up its turn to read after each step, so that a search for rare events delays nobody else.
func (s *Service) searchEvents(ctx context.Context, search *listing.EventSearch, r eventstore.Range) (searchResult, error) {
	deadline := time.Now().Add(cmp.Or(s.config.EventSearch.Duration, defaultSearchDuration))
	result := searchResult{rest: r}
	for len(result.found) < r.Limit && !result.rest.IsEmpty() {
		result.rest.Limit = r.Limit - len(result.found)
		step, err := read(ctx, s, r.Org, s.searchStep(ctx, search, result.rest))
		if err != nil {
			return searchResult{}, err
		}
		result = searchResult{found: append(result.found, step.found...), rest: step.rest}
		if time.Now().After(deadline) {
			break
		}
	}
	return result, nil
}

// searchEventPage is like readEventPage, for a query that needs a search. If the search
// runs out of time, the page is short or empty, and leads on to where the search stopped.
func (s *Service) searchEventPage(ctx context.Context, search *listing.EventSearch, ahead, behind eventstore.Range) (directedPage, error) {
	// One more event than the page holds shows whether there is another page.
	withNext := ahead
	withNext.Limit++
	result, err := s.searchEvents(ctx, search, withNext)
	if err != nil {
		return directedPage{}, err
	}

	var page directedPage
	if len(result.found) > 0 {
		ahead.Positions = result.found
		nothingBehind := eventstore.Range{Before: 1}
		page, err = s.readEventPage(ctx, ahead, nothingBehind)
		if err != nil {
			return directedPage{}, err
		}
	}
	if !page.moreAhead && !result.rest.IsEmpty() {
		page.moreAhead = true
		page.unsearched = &result.rest
	}

	if behind.IsEmpty() {
		return page, nil
	}
	// One step is enough, because a link to an empty page does no harm.
	behind.Limit = 1
	step, err := read(ctx, s, behind.Org, s.searchStep(ctx, search, behind))
	if err != nil {
		return directedPage{}, err
	}
	page.moreBehind = len(step.found) > 0 || !step.rest.IsEmpty()
	return page, nil
}
