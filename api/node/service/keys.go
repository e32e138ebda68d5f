package service

import (
	"context"
	"slices"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/listing"
)

// KeyService provides the use cases for one kind of key: customer keys or root keys.
// It treats a key of the other kind as not found.
type KeyService struct {
	service *Service
	kind    domain.Kind
	// readAction and writeAction are the permissions that a caller needs for this kind of key.
	readAction  domain.Action
	writeAction domain.Action
}

func (ks KeyService) handlesRootKeys() bool { return ks.kind == domain.KindRootKey }

// Get returns one key.
func (ks KeyService) Get(ctx context.Context, caller Caller, id domain.ID) (KeyView, error) {
	if err := caller.RequireInAnyKeyspace(ks.readAction); err != nil {
		return KeyView{}, err
	}

	return read(ctx, ks.service, caller.Org, func(session *listing.Session) (KeyView, error) {
		key, err := ks.findAndAuthorize(ctx, session, caller, ks.readAction, id)
		if err != nil {
			return KeyView{}, err
		}
		view, err := session.KeyView(ctx, key, caller.allowedDetail())
		if err != nil {
			return KeyView{}, err
		}
		if err := caller.checkNotHiddenAsRevoked(key, view.Status); err != nil {
			return KeyView{}, err
		}
		return view, nil
	})
}

// List returns one page of the keys that match filter and that the caller may read.
func (ks KeyService) List(ctx context.Context, caller Caller, filter KeyFilter, paging PageRequest) (Page[KeyView], error) {
	return ks.listAfterCheck(ctx, caller, filter, paging, func(*listing.Session) error { return nil })
}

// listAfterCheck is like List, and first runs a check on the same snapshot.
func (ks KeyService) listAfterCheck(
	ctx context.Context, caller Caller, filter KeyFilter, paging PageRequest, check func(*listing.Session) error,
) (Page[KeyView], error) {
	allowedKeyspaces, err := caller.AllowedKeyspaces(ks.readAction)
	if err != nil {
		return Page[KeyView]{}, err
	}
	if err := checkPageRequest(paging); err != nil {
		return Page[KeyView]{}, err
	}
	filter, err = cleanKeyFilter(filter)
	if err != nil {
		return Page[KeyView]{}, err
	}

	named := filter.Keyspaces
	if named == nil {
		// allowedKeyspaces is nil too if the caller may read keys in every keyspace.
		filter.Keyspaces = allowedKeyspaces
	}

	return readPageOfKeys(ctx, ks.service, caller.Org, func(session *listing.Session) (Page[KeyView], error) {
		if err := check(session); err != nil {
			return Page[KeyView]{}, err
		}
		if err := ks.checkCanListKeyspaces(ctx, session, caller, named); err != nil {
			return Page[KeyView]{}, err
		}
		return session.ListKeys(ctx, caller.Org, ks.handlesRootKeys(), filter, paging, caller.allowedDetail())
	})
}

// cleanKeyFilter validates a filter, and masks any secret in its texts, as was done to the stored texts.
func cleanKeyFilter(filter KeyFilter) (KeyFilter, error) {
	for _, status := range filter.Statuses {
		if !slices.Contains(domain.Statuses, status) {
			return KeyFilter{}, domain.Invalid("status", "must be active, disabled, expired or revoked, got %q", status)
		}
	}
	if err := domain.CheckCount("owner_id", len(filter.Owners), domain.MaxBatchSize); err != nil {
		return KeyFilter{}, err
	}

	var err error
	filter.NameContains, err = domain.CleanText("q", filter.NameContains, domain.MaxNameLength)
	if err != nil {
		return KeyFilter{}, err
	}
	filter.CreatedBy, err = domain.CleanText("created_by", filter.CreatedBy, domain.MaxNameLength)
	if err != nil {
		return KeyFilter{}, err
	}
	return filter, nil
}

// checkCanListKeyspaces checks that each keyspace exists and that the caller may read its keys.
// A deleted keyspace is accepted, so that its revoked keys can still be listed.
func (ks KeyService) checkCanListKeyspaces(ctx context.Context, session *listing.Session, caller Caller, ids []domain.ID) error {
	if err := session.Keyspaces.Load(ctx, ids...); err != nil {
		return err
	}
	for _, id := range ids {
		keyspace, err := session.Keyspaces.Get(ctx, caller.Org, id)
		if err != nil {
			return err
		}
		if !keyspace.Exists() {
			return domain.NoSuch(domain.KindKeyspace, "keyspace_id", string(id))
		}
		if err := caller.Require(ks.readAction, id); err != nil {
			return err
		}
	}
	return nil
}

// findAndAuthorize returns a key, if it exists and the caller holds action in its keyspace.
func (ks KeyService) findAndAuthorize(
	ctx context.Context, session *listing.Session, caller Caller, action domain.Action, id domain.ID,
) (domain.Key, error) {
	if err := session.Keys.Load(ctx, id); err != nil {
		return domain.Key{}, err
	}
	return ks.authorizeLoadedKey(session, caller, action, id)
}

// authorizeLoadedKey is like findAndAuthorize, for a key or a summary that the session has already loaded.
func (ks KeyService) authorizeLoadedKey(
	session *listing.Session, caller Caller, action domain.Action, id domain.ID,
) (domain.Key, error) {
	key := session.Keys.Cached(id)
	if !key.Exists() || key.Org != caller.Org || key.Kind() != ks.kind {
		return domain.Key{}, domain.NoSuch(ks.kind, "id", string(id))
	}
	if !caller.Allows(action, key.Keyspace) {
		return domain.Key{}, domain.Errorf(domain.PermissionDenied, "",
			"this root key lacks the permission %s where key %s is", action, id)
	}
	return key, nil
}

// isAccessible reports whether a key exists, is of this service's kind, and is in a keyspace where the caller holds action.
func (ks KeyService) isAccessible(caller Caller, action domain.Action, key domain.Key) bool {
	return key.Exists() && key.Kind() == ks.kind && caller.Allows(action, key.Keyspace)
}
