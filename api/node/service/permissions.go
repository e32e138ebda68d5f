package service

import (
	"context"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/listing"
)

// CreatePermission adds a permission. Calling it is optional, because a
// permission is also created when a key, a role or a plan first names its slug.
func (s *Service) CreatePermission(
	ctx context.Context, caller Caller, slug string, change domain.PermissionChange,
) (domain.Permission, error) {
	decide := func(ctx context.Context, tx *writeTx) (domain.Permission, error) {
		existing, err := tx.Permissions.GetByName(ctx, caller.Org, slug)
		if err != nil {
			return domain.Permission{}, err
		}
		if existing.Exists() {
			return domain.Permission{}, domain.Errorf(domain.Conflict, "slug", "the permission %q exists already", slug)
		}
		return tx.recordPermissionChange(domain.Permission{SubjectInfo: tx.newSubjectInfo(), Slug: slug}, change)
	}
	return authorizeAndCommit(ctx, s, caller, domain.WriteRoles, writeOptions{skipCaches: true}, decide)
}

// GetPermission returns a permission by its slug or its id.
func (s *Service) GetPermission(ctx context.Context, caller Caller, slugOrID string) (domain.Permission, error) {
	return authorizeAndRead(ctx, s, caller, domain.ReadRoles, func(session *listing.Session) (domain.Permission, error) {
		return findPermission(ctx, session, caller.Org, slugOrID)
	})
}

// ListPermissions returns one page of permissions.
func (s *Service) ListPermissions(ctx context.Context, caller Caller, paging PageRequest) (Page[domain.Permission], error) {
	return s.SearchPermissions(ctx, caller, "", paging)
}

// SearchPermissions returns one page of the permissions that have text in their
// id, slug, name or description. The search ignores case.
func (s *Service) SearchPermissions(
	ctx context.Context, caller Caller, text string, paging PageRequest,
) (Page[domain.Permission], error) {
	return authorizeAndRead(ctx, s, caller, domain.ReadRoles, func(session *listing.Session) (Page[domain.Permission], error) {
		return listSubjects(ctx, session.Permissions, caller.Org, listing.Filter{Text: text}, paging)
	})
}

// ErrCatalogTooLarge refuses a list of permissions that has no paging and does not fit on one page.
var ErrCatalogTooLarge = domain.Errorf(domain.Conflict, "",
	"the catalog is larger than %d MiB, and this route cannot return it in pages: read it under /v1", domain.MaxPageBytes>>20)

// ListPermissionSlugs returns the slugs of all the organization's permissions that end in one of
// the suffixes and contain no wildcard. It returns [ErrCatalogTooLarge] if there are too many.
func (s *Service) ListPermissionSlugs(ctx context.Context, caller Caller, suffixes ...string) ([]string, error) {
	return authorizeAndRead(ctx, s, caller, domain.ReadRoles, func(session *listing.Session) ([]string, error) {
		slugs, fit, err := session.SlugsWithSuffixes(ctx, caller.Org, suffixes)
		if err != nil {
			return nil, err
		}
		if !fit {
			return nil, ErrCatalogTooLarge
		}
		return slugs, nil
	})
}

// UpdatePermission changes a permission's name or description.
func (s *Service) UpdatePermission(
	ctx context.Context, caller Caller, slugOrID string, change domain.PermissionChange,
) (domain.Permission, error) {
	decide := func(ctx context.Context, tx *writeTx) (domain.Permission, error) {
		permission, err := findPermission(ctx, tx.Session, caller.Org, slugOrID)
		if err != nil {
			return domain.Permission{}, err
		}
		if err := tx.checkIfMatch(domain.KindPermission, permission.Version); err != nil {
			return domain.Permission{}, err
		}
		return tx.recordPermissionChange(permission, change)
	}
	return authorizeAndCommit(ctx, s, caller, domain.WriteRoles, writeOptions{}, decide)
}

// DeletePermission deletes a permission. That single event removes the permission from every key, role and plan that has it.
func (s *Service) DeletePermission(ctx context.Context, caller Caller, slugOrID string) (domain.ID, error) {
	decide := func(ctx context.Context, tx *writeTx) (domain.ID, error) {
		permission, err := findPermission(ctx, tx.Session, caller.Org, slugOrID)
		if err != nil {
			return "", err
		}
		return deleteSubject(tx, tx.Permissions, permission)
	}
	return authorizeAndCommit(ctx, s, caller, domain.WriteRoles, writeOptions{urgent: true}, decide)
}

// recordPermissionChange updates a permission, or creates it if it does not exist yet.
func (tx *writeTx) recordPermissionChange(permission domain.Permission, change domain.PermissionChange) (domain.Permission, error) {
	events, err := permission.Change(change)
	if err != nil {
		return domain.Permission{}, err
	}
	return recordEvents(tx, tx.Permissions, permission, events...)
}

// findPermission returns a permission that exists and is not deleted.
func findPermission(ctx context.Context, session *listing.Session, org domain.ID, slugOrID string) (domain.Permission, error) {
	permission, err := session.Permissions.GetByNameOrID(ctx, org, slugOrID)
	if err != nil {
		return domain.Permission{}, err
	}
	if !permission.Exists() || permission.Deleted {
		return domain.Permission{}, domain.NoSuch(domain.KindPermission, "id", slugOrID)
	}
	return permission, nil
}
