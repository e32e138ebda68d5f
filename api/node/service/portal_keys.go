package service

import (
	"context"
	"slices"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/listing"
)

// The use cases in this file are the customer's. Each checks the session's rules, and then
// calls the use case that a root key would call. Policies and quotas therefore apply alike.

// PortalKey is a key as its owner sees it.
type PortalKey struct {
	KeyView
	// Rotatable means that [PortalService.RotateKey] would accept the key.
	Rotatable bool
}

// PortalKeyRequest is all that a customer may choose for a new key.
type PortalKeyRequest struct {
	Name       string      `json:"name"`
	ExpiresAt  domain.Time `json:"expires_at"`
	AllowedIPs []string    `json:"allowed_ips" doc:"Within those of the session's key template, which are the default"`
}

// withKeyPermission returns a copy of a portal caller that holds one permission in the session's keyspace.
// The permission reaches every owner's keys, so the use case must limit the call to the session's owner.
func (c Caller) withKeyPermission(action domain.Action) Caller {
	c.RootPermissions = domain.RootPermissions{{Action: action, Keyspace: c.portal.session.Keyspace}}
	return c
}

// asKeyWriter is like withKeyPermission, for a write that check must allow.
func (c Caller) asKeyWriter(check func(ctx context.Context, tx *writeTx, owner domain.Owner) error) Caller {
	access := *c.portal
	access.checkWrite = check
	c.portal = &access
	return c.withKeyPermission(domain.WriteKeys)
}

// ListKeys returns one page of the owner's keys in the session's keyspace. If statuses is empty, it selects all.
func (ps PortalService) ListKeys(ctx context.Context, caller Caller, statuses []domain.Status, paging PageRequest) (Page[PortalKey], error) {
	session := caller.PortalSession()
	if err := session.Require(domain.PortalRead); err != nil {
		return Page[PortalKey]{}, err
	}
	filter, err := cleanKeyFilter(caller.portal.keyFilter(statuses...))
	if err != nil {
		return Page[PortalKey]{}, err
	}
	if err := checkPageRequest(paging); err != nil {
		return Page[PortalKey]{}, err
	}

	return read(ctx, ps.service, caller.Org, func(rows *listing.Session) (Page[PortalKey], error) {
		if err := checkCursorIsOwnKey(ctx, rows, session, paging.Cursor); err != nil {
			return Page[PortalKey]{}, err
		}
		page, err := rows.ListKeys(ctx, caller.Org, false, filter, paging, BareKeys)
		if err != nil {
			return Page[PortalKey]{}, err
		}
		keys, err := toPortalKeys(ctx, rows, session, page.Items)
		if err != nil {
			return Page[PortalKey]{}, err
		}
		return listing.WithItems(page, keys), nil
	})
}

// GetKey returns one of the owner's keys.
func (ps PortalService) GetKey(ctx context.Context, caller Caller, id domain.ID) (PortalKey, error) {
	session := caller.PortalSession()
	if err := session.Require(domain.PortalRead); err != nil {
		return PortalKey{}, err
	}

	return read(ctx, ps.service, caller.Org, func(rows *listing.Session) (PortalKey, error) {
		key, err := findPortalKey(ctx, rows, session, id)
		if err != nil {
			return PortalKey{}, err
		}
		view, err := rows.KeyView(ctx, key, BareKeys)
		if err != nil {
			return PortalKey{}, err
		}
		keys, err := toPortalKeys(ctx, rows, session, []KeyView{view})
		if err != nil {
			return PortalKey{}, err
		}
		return keys[0], nil
	})
}

func (a *portalAccess) keyFilter(statuses ...domain.Status) KeyFilter {
	return KeyFilter{Statuses: statuses, Keyspaces: []domain.ID{a.session.Keyspace}, Owners: []string{a.ownerID}}
}

// checkCursorIsOwnKey keeps a customer from learning whether another owner's key exists, and how old it is.
func checkCursorIsOwnKey(ctx context.Context, rows *listing.Session, session domain.PortalSession, cursor Cursor) error {
	for _, id := range []domain.ID{cursor.After, cursor.Before} {
		if id == "" {
			continue
		}
		key, err := rows.Keys.Get(ctx, session.Org, id)
		if err != nil {
			return err
		}
		if !session.Sees(key) {
			return domain.Invalid(cursor.Param(), "must be the id of an item in this list, got %q", id)
		}
	}
	return nil
}

func findPortalKey(ctx context.Context, rows *listing.Session, session domain.PortalSession, id domain.ID) (domain.Key, error) {
	key, err := rows.Keys.Get(ctx, session.Org, id)
	if err != nil {
		return domain.Key{}, err
	}
	if !session.Sees(key) {
		return domain.Key{}, domain.NoSuch(domain.KindKey, "id", string(id))
	}
	return key, nil
}

func toPortalKeys(ctx context.Context, rows *listing.Session, session domain.PortalSession, views []KeyView) ([]PortalKey, error) {
	owner, err := rows.Owners.Get(ctx, session.Org, session.Owner)
	if err != nil {
		return nil, err
	}
	sharedLimits, err := sharedRateLimits(ctx, rows, owner)
	if err != nil {
		return nil, err
	}

	// The views lack the terms that the rule compares. Only an active key's terms are needed.
	var candidates []domain.ID
	for _, view := range views {
		if session.Allows(domain.PortalRotate) && view.Status == domain.StatusActive {
			candidates = append(candidates, view.ID)
		}
	}
	if err := rows.Keys.Load(ctx, candidates...); err != nil {
		return nil, err
	}

	keys := make([]PortalKey, len(views))
	for i, view := range views {
		rotatable := slices.Contains(candidates, view.ID) && session.CheckCanRotate(rows.Keys.Cached(view.ID), sharedLimits, rows.Now()) == nil
		keys[i] = PortalKey{KeyView: view, Rotatable: rotatable}
	}
	return keys, nil
}

// sharedRateLimits returns the rate limits of an owner and of its plan.
func sharedRateLimits(ctx context.Context, rows *listing.Session, owner domain.Owner) ([]domain.RateLimit, error) {
	plan, err := rows.Plans.Get(ctx, owner.Org, owner.Plan)
	if err != nil {
		return nil, err
	}
	return slices.Concat(owner.RateLimits, plan.RateLimits), nil
}

func (tx *writeTx) checkKeepsSharedLimits(ctx context.Context, template domain.KeyTemplate, owner domain.Owner) error {
	sharedLimits, err := sharedRateLimits(ctx, tx.Session, owner)
	if err != nil {
		return err
	}
	return template.CheckKeepsSharedLimits(sharedLimits)
}

// LatestExpiry returns the latest expiry that a key created now may have. It is zero if the keyspace's policy sets no limit.
func (ps PortalService) LatestExpiry(ctx context.Context, caller Caller) (domain.Time, error) {
	session := caller.PortalSession()
	if err := session.Require(domain.PortalCreate); err != nil {
		return 0, err
	}

	return read(ctx, ps.service, caller.Org, func(rows *listing.Session) (domain.Time, error) {
		keyspace, err := rows.Keyspaces.Get(ctx, session.Org, session.Keyspace)
		if err != nil {
			return 0, err
		}
		return keyspace.LatestExpiry(rows.Now()), nil
	})
}

// CreateKey issues a key for the owner, with the terms of the session's template.
func (ps PortalService) CreateKey(ctx context.Context, caller Caller, request PortalKeyRequest) (IssuedKey, error) {
	session := caller.PortalSession()
	if err := session.Require(domain.PortalCreate); err != nil {
		return IssuedKey{}, err
	}
	template := session.Template
	allowedIPs, err := template.ChooseAllowedIPs(request.AllowedIPs)
	if err != nil {
		return IssuedKey{}, err
	}

	roles := make([]string, len(template.Roles))
	for i, id := range template.Roles {
		roles[i] = string(id)
	}
	change := KeyTemplateRequest{
		Roles: roles, Permissions: domain.Slugs(template.Permissions), RateLimits: template.RateLimits, Meta: template.Meta,
		AllowedIPs: allowedIPs.List(), AllowedOrigins: template.AllowedOrigins.List(),
	}.asChange()
	change.Name = domain.Some(request.Name)
	change.ExpiresAt = domain.Some(request.ExpiresAt)
	change.OwnerID = domain.Some(caller.portal.ownerID)

	create := CreateKeyRequest{KeyChange: change, KeyspaceChoice: KeyspaceChoice{Keyspace: session.Keyspace}, Prefix: template.Prefix}
	return ps.issueWithinLimit(session, func() (IssuedKey, error) {
		return ps.service.Keys.Create(ctx, caller.asKeyWriter(checkPortalCreate), create)
	})
}

func checkPortalCreate(ctx context.Context, tx *writeTx, owner domain.Owner) error {
	session := tx.caller.PortalSession()
	if err := tx.checkTemplateIsCurrent(ctx, session.Template); err != nil {
		return err
	}
	if err := tx.checkKeepsSharedLimits(ctx, session.Template, owner); err != nil {
		return err
	}

	liveKeys, err := tx.CountLiveKeysOfOwner(ctx, owner.ID, session.Keyspace, session.MaxKeys)
	if err != nil {
		return err
	}
	return session.CheckRoomForKey(liveKeys)
}

// checkTemplateIsCurrent refuses a template whose role or permission has been deleted. A create would bring that permission back.
func (tx *writeTx) checkTemplateIsCurrent(ctx context.Context, template domain.KeyTemplate) error {
	if err := tx.Roles.LoadSummaries(ctx, template.Roles...); err != nil {
		return err
	}
	permissionIDs := domain.GrantIDs(template.Permissions)
	if err := tx.Permissions.Load(ctx, permissionIDs...); err != nil {
		return err
	}

	lostRole := slices.ContainsFunc(template.Roles, func(id domain.ID) bool { return tx.Roles.Cached(id).Deleted })
	lostPermission := slices.ContainsFunc(permissionIDs, func(id domain.ID) bool { return tx.Permissions.Cached(id).Deleted })
	if lostRole || lostPermission {
		return domain.Errorf(domain.Conflict, "", "the terms for new keys have changed since this session began: open the portal again")
	}
	return nil
}

// RotateKey gives one of the owner's keys a new secret, if the key is within the session's template.
func (ps PortalService) RotateKey(ctx context.Context, caller Caller, id domain.ID, overlapSeconds int64) (IssuedKey, error) {
	session := caller.PortalSession()
	if err := session.Require(domain.PortalRotate); err != nil {
		return IssuedKey{}, err
	}

	check := func(ctx context.Context, tx *writeTx, owner domain.Owner) error {
		key, err := findPortalKey(ctx, tx.Session, session, id)
		if err != nil {
			return err
		}
		sharedLimits, err := sharedRateLimits(ctx, tx.Session, owner)
		if err != nil {
			return err
		}
		return session.CheckCanRotate(key, sharedLimits, tx.now)
	}
	return ps.issueWithinLimit(session, func() (IssuedKey, error) {
		return ps.service.Keys.Rotate(ctx, caller.asKeyWriter(check), id, overlapSeconds)
	})
}

// RevokeKey ends one of the owner's keys, whatever its terms.
func (ps PortalService) RevokeKey(ctx context.Context, caller Caller, id domain.ID) (KeyView, error) {
	session := caller.PortalSession()
	if err := session.Require(domain.PortalRevoke); err != nil {
		return KeyView{}, err
	}

	check := func(ctx context.Context, tx *writeTx, _ domain.Owner) error {
		_, err := findPortalKey(ctx, tx.Session, session, id)
		return err
	}
	return ps.service.Keys.Revoke(ctx, caller.asKeyWriter(check), id, "")
}
