package service

import (
	"context"
	"slices"

	"github.com/keyledger/keyledger/domain"
)

// KeyChange holds the fields that a caller may set when it creates, imports or updates a key.
type KeyChange struct {
	Name      domain.Optional[string]      `json:"name"`
	Meta      domain.Optional[domain.Meta] `json:"meta"`
	Enabled   domain.Optional[bool]        `json:"enabled"`
	ExpiresAt domain.Optional[domain.Time] `json:"expires_at"`
	OwnerID   domain.Optional[string]      `json:"owner_id"`
	// Roles holds names or ids.
	Roles       domain.Optional[[]string]              `json:"roles"`
	Permissions domain.Optional[[]string]              `json:"permissions"`
	Credits     domain.Optional[*domain.CreditsChange] `json:"credits"`
	RateLimits  domain.Optional[[]domain.RateLimit]    `json:"rate_limits"`

	AllowedIPs     domain.Optional[[]string] `json:"allowed_ips" doc:"Up to 100 addresses or CIDR ranges. Empty allows every address"`
	AllowedOrigins domain.Optional[[]string] `json:"allowed_origins" doc:"Up to 100 origins, such as https://*.example.com. Empty allows every origin"`

	// The remaining fields let a dialect carry out each of its requests as a single write.
	KeyspaceChoice                    domain.Optional[KeyspaceChoice] `json:"-"`
	AddRoles, RemoveRoles             []string                        `json:"-"`
	AddPermissions, RemovePermissions []string                        `json:"-"`
	// PreferSliding makes the limits in RateLimits sliding, if the log's format allows that.
	PreferSliding bool `json:"-"`
	// AllowPastExpiry accepts an ExpiresAt that has been reached, which ends the key at once.
	AllowPastExpiry bool `json:"-"`
	// RequireName refuses to set an empty name.
	RequireName bool `json:"-"`
	// RequireRestricted refuses the change unless the key's access level is already domain.AccessRestricted.
	RequireRestricted bool `json:"-"`
	// Revoke revokes the key after the other changes are made.
	Revoke bool `json:"-"`
}

// KeyspaceChoice says where a key works: in one keyspace, or in all of them. The zero value chooses the default keyspace.
type KeyspaceChoice struct {
	Keyspace domain.ID `json:"keyspace_id"`
	All      bool      `json:"all_keyspaces"`
}

// ownersToPrefetch returns the external id of the owner that the change names, if it names one.
func (c KeyChange) ownersToPrefetch() []string {
	if c.OwnerID.Value == "" {
		return nil
	}
	return []string{c.OwnerID.Value}
}

func (c KeyChange) revokesOrDisables() bool { return c.Revoke || c.Enabled == domain.Some(false) }

// applyChange returns a draft with the change applied. A draft is the editable fields of a key.
// If the change names an owner or a permission that does not exist yet, applyChange creates it.
func (ks KeyService) applyChange(
	ctx context.Context, tx *writeTx, draft domain.KeyDraft, change KeyChange,
) (domain.KeyDraft, error) {
	draft.Name = change.Name.Or(draft.Name)
	draft.Meta = change.Meta.Or(draft.Meta)
	draft.Enabled = change.Enabled.Or(draft.Enabled)
	draft.ExpiresAt = change.ExpiresAt.Or(draft.ExpiresAt)
	draft.AllowPastExpiry = change.AllowPastExpiry
	draft.RateLimits = change.RateLimits.Or(draft.RateLimits)
	if change.RateLimits.Set && change.PreferSliding {
		draft.RateLimits = tx.slidingIfPossible(draft.RateLimits)
	}

	if change.RequireName && change.Name.Set {
		if _, err := domain.CleanName("name", draft.Name); err != nil {
			return domain.KeyDraft{}, err
		}
	}

	draft, err := change.applyRestrictions(draft)
	if err != nil {
		return domain.KeyDraft{}, err
	}

	if ks.handlesRootKeys() {
		return tx.applyRootKeyChange(ctx, draft, change)
	}
	return tx.applyCustomerKeyChange(ctx, draft, change)
}

func (c KeyChange) applyRestrictions(draft domain.KeyDraft) (domain.KeyDraft, error) {
	var err error
	if c.AllowedIPs.Set {
		draft.AllowedIPs, err = domain.NewAllowedIPs(c.AllowedIPs.Value)
		if err != nil {
			return domain.KeyDraft{}, err
		}
	}
	if c.AllowedOrigins.Set {
		draft.AllowedOrigins, err = domain.NewAllowedOrigins(c.AllowedOrigins.Value)
		if err != nil {
			return domain.KeyDraft{}, err
		}
	}
	return draft, nil
}

// applyCustomerKeyChange applies the fields that are specific to customer keys.
func (tx *writeTx) applyCustomerKeyChange(ctx context.Context, draft domain.KeyDraft, change KeyChange) (domain.KeyDraft, error) {
	var err error

	if change.KeyspaceChoice.Set {
		draft.Keyspace, err = tx.resolveKeyspaceChoice(ctx, change.KeyspaceChoice.Value)
		if err != nil {
			return domain.KeyDraft{}, err
		}
		if err := tx.caller.Require(domain.WriteKeys, draft.Keyspace); err != nil {
			return domain.KeyDraft{}, err
		}
	}

	// An owner can be limited to some keyspaces, so check the pair whenever the owner or the keyspace changes.
	if change.OwnerID.Set || change.KeyspaceChoice.Set {
		owner, err := tx.resolveOwner(ctx, draft.Owner, change.OwnerID)
		if err != nil {
			return domain.KeyDraft{}, err
		}
		if err := owner.CheckCanHaveKey(draft.Keyspace); err != nil {
			return domain.KeyDraft{}, err
		}
		draft.Owner = owner.ID
	}

	draft.Roles, err = tx.resolveRoles(ctx, draft.Roles, change)
	if err != nil {
		return domain.KeyDraft{}, err
	}

	draft.Permissions, err = tx.resolveGrants(ctx, draft.Permissions, grantsChange{
		replace: change.Permissions,
		add:     change.AddPermissions,
		remove:  change.RemovePermissions,
	})
	if err != nil {
		return domain.KeyDraft{}, err
	}

	if change.Credits.Set {
		draft.Credits, err = change.Credits.Value.ApplyTo(draft.Credits)
		if err != nil {
			return domain.KeyDraft{}, err
		}
	}
	return draft, nil
}

// resolveKeyspaceChoice returns the id of the chosen keyspace, or "" for all keyspaces.
func (tx *writeTx) resolveKeyspaceChoice(ctx context.Context, choice KeyspaceChoice) (domain.ID, error) {
	if choice.All {
		if choice.Keyspace != "" {
			return "", domain.Invalid("all_keyspaces", "cannot be combined with keyspace_id")
		}
		return "", nil
	}

	if choice.Keyspace == "" {
		// The check of the quotas needs the use later, and this reads it in the same query.
		org, err := tx.OrganizationWithUse(ctx, tx.caller.Org)
		if err != nil {
			return "", err
		}
		return org.DefaultKeyspace, nil
	}

	if _, err := findKeyspace(ctx, tx.Session, tx.caller.Org, "keyspace_id", choice.Keyspace); err != nil {
		return "", err
	}
	return choice.Keyspace, nil
}

// resolveOwner returns the owner that a key has after a change, or the zero Owner if it has none.
// If externalID names an owner that does not exist or is deleted, resolveOwner creates that owner.
func (tx *writeTx) resolveOwner(ctx context.Context, current domain.ID, externalID domain.Optional[string]) (domain.Owner, error) {
	if !externalID.Set {
		return tx.Owners.Get(ctx, tx.caller.Org, current)
	}
	if externalID.Value == "" {
		return domain.Owner{}, nil
	}

	owner, err := tx.existingOrNewOwner(ctx, externalID.Value)
	if err != nil {
		return domain.Owner{}, err
	}
	if owner.IsLive() {
		return owner, nil
	}

	events, _, err := owner.Change(domain.OwnerChange{})
	if err != nil {
		return domain.Owner{}, err
	}
	return recordEvents(tx, tx.Owners, owner, events...)
}

// resolveRoles returns the ids of the roles that a key has after a change.
// A change to the key's roles also drops the roles that have been deleted.
func (tx *writeTx) resolveRoles(ctx context.Context, current []domain.ID, change KeyChange) ([]domain.ID, error) {
	if !change.Roles.Set && change.AddRoles == nil && change.RemoveRoles == nil {
		return current, nil
	}
	if change.Roles.Set {
		current = nil
	}

	if err := domain.CheckCount("roles", len(change.Roles.Value)+len(change.AddRoles), domain.MaxRoles); err != nil {
		return nil, err
	}
	added, err := tx.findRoleIDs(ctx, slices.Concat(change.Roles.Value, change.AddRoles))
	if err != nil {
		return nil, err
	}
	removed, err := tx.findRoleIDs(ctx, change.RemoveRoles)
	if err != nil {
		return nil, err
	}
	if err := tx.Roles.LoadSummaries(ctx, current...); err != nil {
		return nil, err
	}

	roles := slices.Concat(current, added)
	roles = slices.DeleteFunc(roles, func(id domain.ID) bool {
		return slices.Contains(removed, id) || tx.Roles.Cached(id).Deleted
	})
	return domain.Distinct(roles), nil
}

// findRoleIDs returns the id of each role. Every role must exist.
func (tx *writeTx) findRoleIDs(ctx context.Context, namesOrIDs []string) ([]domain.ID, error) {
	if err := domain.CheckCount("roles", len(namesOrIDs), domain.MaxRoles); err != nil {
		return nil, err
	}
	roles, err := tx.Roles.SummariesByNameOrID(ctx, tx.caller.Org, namesOrIDs)
	if err != nil {
		return nil, err
	}

	var ids []domain.ID
	for i, role := range roles {
		if !role.Exists() || role.Deleted {
			return nil, domain.NamesNothing("roles", namesOrIDs[i], "which is not an existing role: create it first")
		}
		ids = append(ids, role.ID)
	}
	return ids, nil
}
