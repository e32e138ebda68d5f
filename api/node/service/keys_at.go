package service

import (
	"context"
	"slices"
	"time"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/listing"
)

// clockTolerance is how far ahead of this node's clock a past time may be. An event's time is by the database's clock.
const clockTolerance = 5 * time.Second

// PastKeyFilter selects keys by what they were at a past time.
type PastKeyFilter = listing.PastKeyFilter

// SearchKeysAt returns one page of the customer keys that matched a filter at a past time, as they were then,
// by replaying the lifecycle log. That log does not record usage. So LastUsedAt is absent, and Credits
// is the amount that had been granted, without subtracting any spends.
func (s *Service) SearchKeysAt(
	ctx context.Context, caller Caller, at domain.Time, filter PastKeyFilter, paging PageRequest,
) (Page[KeyView], error) {
	readable, err := keyspacesWithReadableHistory(caller)
	if err != nil {
		return Page[KeyView]{}, err
	}
	if err := checkPageRequest(paging); err != nil {
		return Page[KeyView]{}, err
	}
	if at > domain.TimeOf(time.Now().Add(clockTolerance)) {
		return Page[KeyView]{}, domain.Invalid("at", "must not be in the future")
	}
	filter, err = cleanPastKeyFilter(filter)
	if err != nil {
		return Page[KeyView]{}, err
	}

	if filter.Keyspaces == nil {
		filter.Keyspaces = readable
	} else {
		isUnreadable := func(id domain.ID) bool { return !id.Valid() || (readable != nil && !slices.Contains(readable, id)) }
		filter.Keyspaces = slices.DeleteFunc(slices.Clone(filter.Keyspaces), isUnreadable)
	}
	return read(ctx, s, caller.Org, func(session *listing.Session) (Page[KeyView], error) {
		return session.SearchKeysAt(ctx, caller.Org, filter, at, paging)
	})
}

func cleanPastKeyFilter(filter PastKeyFilter) (PastKeyFilter, error) {
	if filter.ID != "" && !filter.ID.Valid() {
		return PastKeyFilter{}, domain.Invalid("key_id", "must be the id of a key")
	}
	asCurrentFilter := KeyFilter{NameContains: filter.Text}
	if filter.Status != "" {
		asCurrentFilter.Statuses = []domain.Status{filter.Status}
	}
	cleaned, err := cleanKeyFilter(asCurrentFilter)
	if err != nil {
		return PastKeyFilter{}, err
	}
	filter.Text = cleaned.NameContains
	return filter, nil
}

// keyspacesWithReadableHistory returns the keyspaces in which the caller may read both keys and events.
// Nil means all keyspaces, and an empty slice means none.
func keyspacesWithReadableHistory(caller Caller) ([]domain.ID, error) {
	keyKeyspaces, err := caller.AllowedKeyspaces(domain.ReadKeys)
	if err != nil {
		return nil, err
	}
	eventKeyspaces, err := caller.AllowedKeyspaces(domain.ReadEvents)
	if err != nil {
		return nil, err
	}
	if keyKeyspaces == nil {
		return eventKeyspaces, nil
	}

	both := []domain.ID{}
	for _, id := range keyKeyspaces {
		if caller.Allows(domain.ReadEvents, id) {
			both = append(both, id)
		}
	}
	return both, nil
}
