package service

import (
	"context"
	"slices"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/rewinds"
)

// narrowGrants returns the permissions that a key, a role or a plan keeps. It returns current itself if they are the same.
func (tx *repairTx) narrowGrants(ctx context.Context, current, witnessed []domain.Grant) ([]domain.Grant, error) {
	if slices.Equal(current, witnessed) {
		return current, nil
	}
	isDeleted, err := tx.findDeletedGrants(ctx, slices.Concat(current, witnessed))
	if err != nil {
		return nil, err
	}

	effective := slices.DeleteFunc(slices.Clone(current), isDeleted)
	narrowed := domain.NarrowGrants(effective, slices.DeleteFunc(slices.Clone(witnessed), isDeleted))
	if slices.Equal(narrowed, effective) {
		return current, nil
	}
	return tx.recreateLostPermissions(ctx, narrowed)
}

// withoutDeletedGrants returns a copy of the grants without those that findDeletedGrants finds.
func (tx *repairTx) withoutDeletedGrants(ctx context.Context, grants []domain.Grant) ([]domain.Grant, error) {
	isDeleted, err := tx.findDeletedGrants(ctx, grants)
	if err != nil {
		return nil, err
	}
	return slices.DeleteFunc(slices.Clone(grants), isDeleted), nil
}

// findDeletedGrants loads the grants' permissions. Its result reports whether a grant's permission is deleted, or has a task that deletes it.
func (tx *repairTx) findDeletedGrants(ctx context.Context, grants []domain.Grant) (func(domain.Grant) bool, error) {
	ids := domain.GrantIDs(grants)
	if err := tx.Permissions.Load(ctx, ids...); err != nil {
		return nil, err
	}
	pending, err := rewinds.PendingTasks(ctx, tx.log, tx.rewind.ID, ids)
	if err != nil {
		return nil, err
	}
	willBeDeleted := map[domain.ID]bool{}
	for _, task := range pending {
		if task.Deleted {
			willBeDeleted[task.Subject] = true
		}
	}
	return func(grant domain.Grant) bool {
		return willBeDeleted[grant.ID] || tx.Permissions.Cached(grant.ID).Deleted
	}, nil
}

// recreateLostPermissions returns the grants with the ids of permissions that exist. The grants' permissions must be loaded.
func (tx *repairTx) recreateLostPermissions(ctx context.Context, grants []domain.Grant) ([]domain.Grant, error) {
	grants = slices.Clone(grants)
	for i, grant := range grants {
		// A root key's grants have no id. Any other grant may be of a permission that was created in the lost events.
		if grant.ID == "" || tx.Permissions.Cached(grant.ID).Exists() {
			continue
		}
		permission, err := tx.findOrCreatePermission(ctx, grant.Slug)
		if err != nil {
			return nil, err
		}
		grants[i].ID = permission.ID
	}
	return grants, nil
}
