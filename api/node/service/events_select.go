package service

import (
	"cmp"
	"context"
	"slices"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/projections/listing"
)

// EventQuery selects events of the caller's organization. An event must match every field that is set.
type EventQuery struct {
	// Log is "lifecycle" or "usage". The default is "lifecycle".
	Log string
	// After and Before are positions in the log. At most one of them may be set.
	After, Before int64
	Limit         int
	// Key, if set, selects only the events about one key.
	Key domain.ID
	// IncludeRelated adds the events of Key's roles, its owner and that owner's plan, from the times when the key had them.
	IncludeRelated bool
	Types          []string
	// From is inclusive, and To is exclusive.
	From, To domain.Time
	// OwnerID is an owner's external id or its Keyledger id. See [listing.EventSearch] for what it selects.
	OwnerID string
	// Actor is the id of a root key. Any other text is taken for an acting user.
	Actor string
}

// log returns the log that the query reads.
func (q EventQuery) log() eventstore.Log {
	return cmp.Or(eventstore.Log(q.Log), eventstore.Lifecycle)
}

// needsSearch reports whether the query has a filter that no index serves.
func (q EventQuery) needsSearch() bool { return q.OwnerID != "" || q.Actor != "" || q.IncludeRelated }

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
	if q.To != 0 && q.From > q.To {
		return errBackwardRange
	}
	return q.validateSearch()
}

func (q EventQuery) validateSearch() error {
	// A masked secret would not survive in the URL of the next page.
	if q.OwnerID != "" {
		if _, err := domain.CleanOwnerID(q.OwnerID); err != nil {
			return err
		}
	}
	if q.Actor != "" {
		masked, err := domain.CleanName("actor", q.Actor)
		if err != nil {
			return err
		}
		if masked != q.Actor {
			return domain.Invalid("actor", "must not contain a secret: give the root key's id")
		}
	}

	switch {
	case q.Actor != "" && q.log() == eventstore.Usage:
		return domain.Invalid("actor", "cannot be combined with log=usage, because usage events have no actor")
	case q.IncludeRelated && q.log() == eventstore.Usage:
		return domain.Invalid("include_related", "cannot be combined with log=usage")
	case q.IncludeRelated && q.Key == "":
		return domain.Invalid("include_related", "goes only with key_id")
	}
	return nil
}

// eventSelection is all the events that match a query, on both sides of its cursor.
type eventSelection struct {
	// Range.Before is always set if there is a search.
	eventstore.Range
	search listing.EventSearch
}

// selectEvents authorizes and validates a query, and returns the events that it selects.
func (s *Service) selectEvents(ctx context.Context, caller Caller, query EventQuery) (eventSelection, error) {
	allowedKeyspaces, err := caller.AllowedKeyspaces(domain.ReadEvents)
	if err != nil {
		return eventSelection{}, err
	}
	if err := query.validate(); err != nil {
		return eventSelection{}, err
	}
	if query.OwnerID != "" {
		// An owner's external id is private, and the filter would confirm a guess at it.
		if err := caller.Require(domain.ReadOwners, domain.WholeOrganization); err != nil {
			return eventSelection{}, err
		}
	}

	selection := eventSelection{Range: eventstore.Range{
		Log:       query.log(),
		Org:       caller.Org,
		Keyspaces: allowedKeyspaces,
		Types:     domain.Distinct(query.Types),
		Parts:     eventstore.PrivateParts,

		PublicOnlyTypes: typesOfUnreadableSubjects(caller),
	}}
	if query.Key != "" {
		if err := s.checkCanReadKeyEvents(ctx, caller, query.Key); err != nil {
			return eventSelection{}, err
		}
		selection.selectKey(query)
	}
	if query.From == 0 && query.To == 0 && !query.needsSearch() {
		return selection, nil
	}

	return read(ctx, s, caller.Org, func(session *listing.Session) (eventSelection, error) {
		if err := selection.selectPeriod(ctx, session, query); err != nil {
			return eventSelection{}, err
		}
		if err := selection.selectOwner(ctx, session, query.OwnerID); err != nil {
			return eventSelection{}, err
		}
		if err := selection.selectActor(ctx, session, query.Actor); err != nil {
			return eventSelection{}, err
		}
		return selection, nil
	})
}

func (sel *eventSelection) selectKey(query EventQuery) {
	switch {
	case sel.Log == eventstore.Usage:
		sel.Mentions = query.Key
	// Roles, owners and plans belong to no keyspace, so a caller who is limited to keyspaces can read none of their events.
	case query.IncludeRelated && sel.Keyspaces == nil:
		sel.search.HistoryOf = query.Key
	default:
		sel.Subjects = []domain.ID{query.Key}
	}
}

// selectPeriod turns the query's times into positions. Without an end, the period ends at the log's head.
func (sel *eventSelection) selectPeriod(ctx context.Context, session *listing.Session, query EventQuery) error {
	bounds, err := eventstore.ReadBounds(ctx, session.DB(), sel.Log)
	if err != nil {
		return err
	}
	sel.After = bounds.Pruned.Position
	sel.Before = bounds.Head.Position + 1

	if query.From != 0 {
		sel.After, err = eventstore.PositionAt(ctx, session.DB(), sel.Log, query.From-1)
		if err != nil {
			return err
		}
	}
	if query.To != 0 {
		last, err := eventstore.PositionAt(ctx, session.DB(), sel.Log, query.To-1)
		if err != nil {
			return err
		}
		sel.Before = last + 1
	}
	return nil
}

func (sel *eventSelection) selectOwner(ctx context.Context, session *listing.Session, ownerID string) error {
	if ownerID == "" {
		return nil
	}
	owner, err := session.Owners.GetByNameOrID(ctx, sel.Org, ownerID)
	if err != nil {
		return err
	}
	if !owner.Exists() {
		sel.After = sel.Before // Nothing matches.
		return nil
	}

	sel.search.Owner = owner.ID
	if sel.Log == eventstore.Lifecycle {
		sel.After = max(sel.After, owner.Position-1)
	}
	return nil
}

// selectActor selects the events of a root key or of an acting user. A root key's id never matches a user:
// any caller can name any user, and could otherwise make its writes look like that root key's.
func (sel *eventSelection) selectActor(ctx context.Context, session *listing.Session, actor string) error {
	if actor == "" {
		return nil
	}
	rootKey, err := summaryOf(ctx, session.Keys, sel.Org, domain.ID(actor))
	if err != nil {
		return err
	}
	if !rootKey.Root {
		sel.search.Actor.User = actor
		return nil
	}

	sel.search.Actor.RootKey = rootKey.ID
	sel.After = max(sel.After, rootKey.Position)
	return nil
}

// checkCanReadKeyEvents checks that a key exists, and that the caller may read events in the key's keyspace.
func (s *Service) checkCanReadKeyEvents(ctx context.Context, caller Caller, keyID domain.ID) error {
	key, err := read(ctx, s, caller.Org, func(session *listing.Session) (domain.Key, error) {
		return summaryOf(ctx, session.Keys, caller.Org, keyID)
	})
	if err != nil {
		return err
	}
	if !key.Exists() {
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
