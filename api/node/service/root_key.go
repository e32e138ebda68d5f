package service

import (
	"context"
	"slices"

	"github.com/keyledger/keyledger/domain"
)

// applyRootKeyChange applies the fields that are specific to root keys.
// It refuses a root key that would be allowed to do more than the caller.
func (tx *writeTx) applyRootKeyChange(ctx context.Context, draft domain.KeyDraft, change KeyChange) (domain.KeyDraft, error) {
	if field := change.firstCustomerKeyField(); field != "" {
		return domain.KeyDraft{}, domain.Invalid(field, "is for customer keys: a root key has only permissions, rate limits and allowed_ips")
	}

	if change.Permissions.Set {
		grants, err := tx.resolveRootGrants(ctx, draft.Permissions, change.Permissions.Value)
		if err != nil {
			return domain.KeyDraft{}, err
		}
		draft.Permissions = grants
	}

	if err := tx.caller.CheckCanManage(draft.KeyTerms); err != nil {
		return domain.KeyDraft{}, err
	}
	if err := tx.caller.CheckCanObtain(draft.AllowedIPs); err != nil {
		return domain.KeyDraft{}, err
	}
	return draft, nil
}

// checkNotLockedOut refuses allowed_ips with which a root key would shut out its own request.
// That is nearly always a mistake, such as a forgotten --trusted-proxies, and the root key could not undo it.
func (c *Caller) checkNotLockedOut(id domain.ID, allowed domain.AllowedIPs) error {
	if id != c.Actor.RootKey || allowed.Allows(c.Address) {
		return nil
	}
	return domain.Invalid("allowed_ips", "must include %s, because this request comes from there and uses this root key", c.Address)
}

// firstCustomerKeyField returns the name of the first field in the change that only
// a customer key can have. It returns "" if the change sets no such field.
func (c KeyChange) firstCustomerKeyField() string {
	switch {
	case c.OwnerID.Value != "":
		return "owner_id"
	case len(c.Roles.Value) > 0:
		return "roles"
	case c.Credits.Value != nil:
		return "credits"
	case len(c.AllowedOrigins.Value) > 0:
		return "allowed_origins"
	case c.KeyspaceChoice.Value.Keyspace != "":
		return "keyspace_id"
	case c.KeyspaceChoice.Value.All:
		return "all_keyspaces"
	default:
		return ""
	}
}

// resolveRootGrants turns the slugs of a root key's permissions into grants, in Keyledger's own spelling.
func (tx *writeTx) resolveRootGrants(ctx context.Context, current []domain.Grant, slugs []string) ([]domain.Grant, error) {
	slugs, err := domain.CleanSlugs("permissions", slugs)
	if err != nil {
		return nil, err
	}

	var grants []domain.Grant
	for _, slug := range slugs {
		permission, err := parseRootPermission(slug)
		if err != nil {
			return nil, err
		}
		grant := domain.Grant{Slug: permission.String()}

		// Only the keyspace of a new grant must exist. The root key may keep a grant for a deleted keyspace.
		if permission.Keyspace != "" && !slices.Contains(current, grant) {
			if _, err := findKeyspace(ctx, tx.Session, tx.caller.Org, "permissions", permission.Keyspace); err != nil {
				return nil, err
			}
		}
		grants = append(grants, grant)
	}
	return domain.Distinct(grants), nil
}
