package listing

import (
	"context"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/usage"
)

// KeyView is a key as callers see it, without its hashes and its encrypted secret. It shows
// the key as revoked if a bulk revoke (a cascade) covers the key but has not reached its row yet.
//
// Use view.Owner, view.Roles and view.Permissions, which hold objects in place of ids.
// view.Key.Roles is always nil, and view.Key.Permissions is set only for root keys.
// The [Detail] that the view was built with says how much of each object is filled in.
type KeyView struct {
	domain.Key
	// Status is the key's status at the time of the view.
	Status domain.Status `json:"Status"`
	// InDefaultKeyspace is false for a key that works in all keyspaces.
	InDefaultKeyspace bool `json:"InDefaultKeyspace"`
	// Owner has only its ID, Org, Version, ExternalID and Deleted, and what [Detail] asks for.
	// It has no ExternalID if the key has no owner, or if the owner was erased.
	Owner domain.Owner `json:"Owner"`
	// Roles and Permissions leave out the roles and permissions that were deleted.
	Roles       []RoleView       `json:"Roles"`
	Permissions []PermissionView `json:"Permissions"`
	// RolesIncomplete means that [Detail.RolePermissions] was ignored, because
	// the roles are too large. [Session.CompleteRoles] has a higher limit.
	RolesIncomplete bool `json:"RolesIncomplete,omitzero"`
	// EffectiveSlugs holds the key's own permissions and those of its roles, sorted.
	// It is set only with [Detail.EffectivePermissions], and Permissions is then empty. A replay sets it too.
	EffectiveSlugs []string `json:"EffectiveSlugs,omitzero"`
	// Credits has the balance at the time of the view. It is nil if the key's uses are unlimited.
	Credits    *domain.Credits `json:"Credits"`
	LastUsedAt domain.Time     `json:"LastUsedAt"`
	// Overlaps has one item for each old secret that still works after a rotation, oldest first.
	Overlaps []domain.Overlap `json:"Overlaps,omitempty"`
}

// PreviousSecret describes the newest old secret that is still in its overlap: when the secret
// stops working, and its last use since the rotation. Both are zero if there is no overlap.
func (k KeyView) PreviousSecret() (expiresAt, lastUsedAt domain.Time) {
	if len(k.Overlaps) == 0 {
		return 0, 0
	}
	newest := k.Overlaps[len(k.Overlaps)-1]
	return k.SecretEnd(newest.Until), newest.LastUsedAt
}

// RoleNames returns the names of the key's roles.
func (k KeyView) RoleNames() []string {
	names := make([]string, len(k.Roles))
	for i, role := range k.Roles {
		names[i] = role.Name
	}
	return names
}

// Slugs returns the names of the key's own permissions, such as "files:read".
// It leaves out the permissions that the key has through its roles.
func (k KeyView) Slugs() []string { return slugsOf(k.Permissions) }

// KeyView returns the view of a key that the session has already read or written.
func (s *Session) KeyView(ctx context.Context, key domain.Key, detail Detail) (KeyView, error) {
	views, err := s.KeyViews(ctx, []domain.Key{key}, detail)
	if err != nil {
		return KeyView{}, err
	}
	return views[0], nil
}

// KeyViews is like KeyView for several keys of one organization, and keeps their order. Nothing bounds the size of the result.
func (s *Session) KeyViews(ctx context.Context, keys []domain.Key, detail Detail) ([]KeyView, error) {
	return newKeyViewBuilder(s, detail).appendViews(ctx, nil, keys)
}

// keyViewBuilder joins keys with the data that their views need from other tables,
// one batch at a time. It implements pageViewer. The keys of a batch belong to one
// organization, except in an InMemory listing.
type keyViewBuilder struct {
	session *Session
	detail  Detail
	// replayed means that the keys come from the log, so the usage tables do not apply to them.
	replayed bool
	// joined, if it is set, has the owners and the last uses of all the keys.
	joined *joinedKeys

	pendingCascades []domain.Cascade
	roleSlugs       *roleSlugs

	// The remaining fields serve the current batch.
	lastUses map[domain.ID]usage.LastUse
	balances map[domain.ID]domain.Balance
	owners   *rowFinder[domain.Owner]
	roles    *keyRoleViewer
	grants   grantViewer
}

func newKeyViewBuilder(session *Session, detail Detail) *keyViewBuilder {
	builder := &keyViewBuilder{session: session, detail: detail}
	if detail.EffectivePermissions {
		builder.roleSlugs = newRoleSlugs(session)
	}
	return builder
}

func (b *keyViewBuilder) ServedSize(key KeyView) int { return keySize(key) }

// appendViews appends the views of one batch of keys.
func (b *keyViewBuilder) appendViews(ctx context.Context, views []KeyView, keys []domain.Key) ([]KeyView, error) {
	if err := b.Prepare(ctx, keys); err != nil {
		return nil, err
	}
	for i := range keys {
		view, err := b.View(ctx, keys[i])
		if err != nil {
			return nil, err
		}
		views = append(views, view)
	}
	return views, nil
}

// Prepare runs a few queries for a batch, however many keys the batch has.
func (b *keyViewBuilder) Prepare(ctx context.Context, keys []domain.Key) error {
	if !b.replayed {
		if err := b.loadCascadesAndUsage(ctx, keys); err != nil {
			return err
		}
	}

	var ownerIDs, keyspaceIDs, roleIDs, permissionIDs []domain.ID
	for i := range keys {
		key := b.withoutOmittedFields(keys[i])
		ownerIDs = append(ownerIDs, key.Owner)
		keyspaceIDs = append(keyspaceIDs, key.Keyspace)
		roleIDs = append(roleIDs, key.Roles...)
		permissionIDs = append(permissionIDs, domain.GrantIDs(key.Permissions)...)
	}

	if err := b.session.Keyspaces.Load(ctx, domain.Distinct(keyspaceIDs)...); err != nil {
		return err
	}
	if b.joined == nil {
		b.owners = b.session.Owners.newFinder(ownerIDs, b.detail.omittedOwnerColumns())
	} else {
		b.owners = &rowFinder[domain.Owner]{rows: b.session.Owners, found: b.joined.owners}
		if err := b.cacheRoles(ctx, domain.Distinct(roleIDs)); err != nil {
			return err
		}
	}
	b.roles = b.session.newKeyRoleViewer(roleIDs, b.detail)

	var err error
	b.grants, err = b.session.newGrantViewer(ctx, permissionIDs, b.detail)
	return err
}

// cacheRoles puts a page's roles in the session's cache if they are few, so that a Reader's next page finds them there.
func (b *keyViewBuilder) cacheRoles(ctx context.Context, ids []domain.ID) error {
	const maxCachedRoles = 64
	if len(ids) > maxCachedRoles {
		return nil
	}
	if b.detail.EffectivePermissions {
		return b.session.Roles.loadOneBatch(ctx, ids)
	}
	return b.session.Roles.LoadSummaries(ctx, ids...)
}

// loadCascadesAndUsage reads the pending cascades, and the last use and the balance of each key.
func (b *keyViewBuilder) loadCascadesAndUsage(ctx context.Context, keys []domain.Key) error {
	var storedIDs, idsWithCredits []domain.ID
	for i := range keys {
		key := &keys[i]
		// A cached key with no stored row was just created by this transaction, so there is nothing to read for it.
		if row := b.session.Keys.byID[key.ID]; row != nil && row.stored == nil {
			continue
		}
		storedIDs = append(storedIDs, key.ID)
		if key.Allowance != nil {
			idsWithCredits = append(idsWithCredits, key.ID)
		}
	}
	if len(storedIDs) == 0 {
		return nil
	}

	var err error
	b.pendingCascades, err = b.session.PendingCascades(ctx, keys[0].Org)
	if err != nil {
		return err
	}
	b.lastUses, err = b.readLastUses(ctx, storedIDs)
	if err != nil {
		return err
	}

	if len(idsWithCredits) == 0 {
		return nil
	}
	b.balances, err = usage.ReadBalances(ctx, b.session.db, idsWithCredits)
	return err
}

func (b *keyViewBuilder) readLastUses(ctx context.Context, ids []domain.ID) (map[domain.ID]usage.LastUse, error) {
	if b.joined != nil {
		return b.joined.lastUses, nil
	}
	return usage.ReadLastUsed(ctx, b.session.db, ids)
}

// withoutOmittedFields returns a key without its secrets and the fields that are not shown.
func (b *keyViewBuilder) withoutOmittedFields(key domain.Key) domain.Key {
	key.StoredSecret = domain.StoredSecret{}
	key.RetiredSecrets = nil
	if b.detail.OmitMeta {
		key.Meta = ""
	}
	if b.detail.OmitRateLimits {
		key.RateLimits = nil
	}
	if b.detail.OmitRoles {
		key.Roles = nil
	}
	if b.detail.OmitPermissions {
		key.Permissions = nil
	}
	return key
}

// View returns the view of a key in the batch that was last prepared.
func (b *keyViewBuilder) View(ctx context.Context, key domain.Key) (KeyView, error) {
	now := b.session.now

	key = key.WithPendingCascades(b.pendingCascades)
	// A scheduled revocation takes effect on time, even if its event has not been written yet.
	if key.RevokeAt.Reached(now) {
		key.RevokedAt = key.RevokeAt
	}

	lastUse := b.lastUses[key.ID]
	view := KeyView{
		Key:               b.withoutOmittedFields(key),
		Status:            key.Status(now),
		InDefaultKeyspace: b.session.Keyspaces.Cached(key.Keyspace).Default,
		LastUsedAt:        max(lastUse.At, key.ImportedLastUsedAt),
		Overlaps:          key.RunningOverlaps(now),
		Credits:           key.Account(b.balances[key.ID], now).Credits(),
	}
	for i, overlap := range view.Overlaps {
		view.Overlaps[i].LastUsedAt = lastUse.PreviousSecrets.LastUsedAt(overlap.Rotation)
	}

	if err := b.addOwner(ctx, &view); err != nil {
		return KeyView{}, err
	}
	if err := b.addRoles(ctx, &view); err != nil {
		return KeyView{}, err
	}
	if err := b.addPermissions(ctx, &view); err != nil {
		return KeyView{}, err
	}
	return view, nil
}

func (b *keyViewBuilder) addOwner(ctx context.Context, view *KeyView) error {
	owner, err := b.owners.find(ctx, view.Key.Owner)
	if err != nil {
		return err
	}

	// An owner from the session's cache has every field, but one that was read together with its key has only these.
	view.Owner.SubjectInfo = domain.SubjectInfo{ID: owner.ID, Org: owner.Org, Version: owner.Version}
	view.Owner.ExternalID = owner.ExternalID
	view.Owner.Deleted = owner.Deleted
	if b.detail.OwnerSettings {
		view.Owner.Meta = owner.Meta
		view.Owner.RateLimits = owner.RateLimits
	}
	return nil
}

func (b *keyViewBuilder) addRoles(ctx context.Context, view *KeyView) error {
	roles, err := b.roles.summaryViews(ctx, view.Key.Roles)
	if err != nil {
		return err
	}
	view.Key.Roles = nil
	view.Roles = roles
	if !b.detail.RolePermissions {
		return nil
	}

	roles, fits, err := b.roles.addPermissions(ctx, roles, maxRoleBytesInView)
	if err != nil {
		return err
	}
	view.Roles = roles
	view.RolesIncomplete = !fits
	return nil
}

func (b *keyViewBuilder) addPermissions(ctx context.Context, view *KeyView) error {
	var err error
	view.Permissions, err = b.grants.views(ctx, view.Key.Permissions)
	if err != nil {
		return err
	}
	// A root key keeps its grants, because they decide who may manage the root key.
	if !view.Root {
		view.Key.Permissions = nil
	}
	if !b.detail.EffectivePermissions {
		return nil
	}

	view.EffectiveSlugs, err = b.roleSlugs.effectiveSlugs(ctx, *view)
	view.Permissions = nil
	return err
}
