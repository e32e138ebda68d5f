package service

import (
	"context"
	"slices"

	"github.com/keyledger/keyledger/domain"
)

// grantsChange is a change to the permissions that are granted to a customer key, a role or a plan.
type grantsChange struct {
	// replace, if set, holds the slugs that replace all the current grants.
	replace domain.Optional[[]string]
	// add holds slugs.
	add []string
	// remove holds slugs or ids. Each permission must exist, but it need not be granted.
	remove []string
}

// resolveGrants returns the grants that a key, a role or a plan has after a change. It creates the
// permissions that are named for the first time, and drops the grants of deleted permissions.
func (tx *writeTx) resolveGrants(ctx context.Context, current []domain.Grant, change grantsChange) ([]domain.Grant, error) {
	if !change.replace.Set && change.add == nil && change.remove == nil {
		return current, nil
	}
	if change.replace.Set {
		current = nil
	}

	if err := domain.CheckCount("permissions", len(change.replace.Value)+len(change.add), domain.MaxPermissions); err != nil {
		return nil, err
	}
	addedSlugs, err := domain.CleanSlugs("permissions", slices.Concat(change.replace.Value, change.add))
	if err != nil {
		return nil, err
	}
	if err := tx.checkPermissionsExist(ctx, change.remove); err != nil {
		return nil, err
	}

	// Load the permissions together, so that the steps below need no query of their own.
	if err := tx.Permissions.LoadByName(ctx, tx.caller.Org, addedSlugs...); err != nil {
		return nil, err
	}
	if err := tx.Permissions.Load(ctx, domain.GrantIDs(current)...); err != nil {
		return nil, err
	}

	grants := append(make([]domain.Grant, 0, len(current)+len(addedSlugs)), current...)
	for _, slug := range addedSlugs {
		permission, err := tx.findOrCreatePermission(ctx, slug)
		if err != nil {
			return nil, err
		}
		grants = append(grants, domain.Grant{ID: permission.ID, Slug: slug})
	}

	toRemove := map[string]bool{}
	addToSet(toRemove, change.remove)
	grants = slices.DeleteFunc(grants, func(grant domain.Grant) bool {
		removed := toRemove[grant.Slug] || toRemove[string(grant.ID)]
		return removed || tx.Permissions.Cached(grant.ID).Deleted
	})
	if len(current) == 0 && len(grants) > 0 {
		// The added slugs are distinct already.
		return grants, nil
	}
	return domain.Distinct(grants), nil
}

func (tx *writeTx) checkPermissionsExist(ctx context.Context, slugsOrIDs []string) error {
	if err := domain.CheckCount("permissions", len(slugsOrIDs), domain.MaxPermissions); err != nil {
		return err
	}

	ids := make([]domain.ID, len(slugsOrIDs))
	for i, slugOrID := range slugsOrIDs {
		ids[i] = domain.ID(slugOrID)
	}
	if err := tx.Permissions.Load(ctx, ids...); err != nil {
		return err
	}
	if err := tx.Permissions.LoadByName(ctx, tx.caller.Org, slugsOrIDs...); err != nil {
		return err
	}

	for _, slugOrID := range slugsOrIDs {
		permission, err := tx.Permissions.GetByNameOrID(ctx, tx.caller.Org, slugOrID)
		if err != nil {
			return err
		}
		if !permission.Exists() || permission.Deleted {
			return domain.NamesNothing("permissions", slugOrID, "which is not an existing permission")
		}
	}
	return nil
}

func (tx *writeTx) findOrCreatePermission(ctx context.Context, slug string) (domain.Permission, error) {
	existing, err := tx.Permissions.GetByName(ctx, tx.caller.Org, slug)
	if err != nil {
		return domain.Permission{}, err
	}
	if existing.Exists() {
		return existing, nil
	}

	permission := domain.Permission{SubjectInfo: tx.newSubjectInfo(), Slug: slug}
	return tx.recordPermissionChange(permission, domain.PermissionChange{})
}
