package service

import (
	"context"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/listing"
)

// RoleChange holds the fields that a caller may set on a role.
type RoleChange struct {
	domain.RoleChange
	Permissions domain.Optional[[]string] `json:"permissions"`
}

// CheckCanReadRoles refuses a caller who may not see which permissions a key's roles have.
func (c Caller) CheckCanReadRoles() error {
	return c.Require(domain.ReadRoles, domain.WholeOrganization)
}

// CreateRole adds a role.
func (s *Service) CreateRole(ctx context.Context, caller Caller, change RoleChange) (RoleView, error) {
	decide := func(ctx context.Context, tx *writeTx) (RoleView, error) {
		return tx.recordRoleChange(ctx, domain.Role{SubjectInfo: tx.newSubjectInfo()}, change)
	}
	return authorizeAndCommit(ctx, s, caller, domain.WriteRoles, writeOptions{weight: change.weight(), skipCaches: true}, decide)
}

// GetRole returns a role by its name or its id.
func (s *Service) GetRole(ctx context.Context, caller Caller, nameOrID string) (RoleView, error) {
	return authorizeAndRead(ctx, s, caller, domain.ReadRoles, func(session *listing.Session) (RoleView, error) {
		role, err := findRole(ctx, session, caller.Org, nameOrID)
		if err != nil {
			return RoleView{}, err
		}
		return session.RoleView(ctx, role, caller.Detail)
	})
}

// ListRoles returns one page of roles.
func (s *Service) ListRoles(ctx context.Context, caller Caller, paging PageRequest) (Page[RoleView], error) {
	return s.SearchRoles(ctx, caller, "", paging)
}

// SearchRoles returns one page of the roles that have text in their id, name or description. The search ignores case.
func (s *Service) SearchRoles(ctx context.Context, caller Caller, text string, paging PageRequest) (Page[RoleView], error) {
	return authorizeAndRead(ctx, s, caller, domain.ReadRoles, func(session *listing.Session) (Page[RoleView], error) {
		filter, err := cleanListRequest(listing.Filter{Text: text}, paging)
		if err != nil {
			return Page[RoleView]{}, err
		}
		return session.ListRoles(ctx, caller.Org, filter, paging, caller.Detail)
	})
}

// UpdateRole changes a role. That single event takes effect for every key that has the role.
func (s *Service) UpdateRole(ctx context.Context, caller Caller, nameOrID string, change RoleChange) (RoleView, error) {
	decide := func(ctx context.Context, tx *writeTx) (RoleView, error) {
		role, err := findRole(ctx, tx.Session, caller.Org, nameOrID)
		if err != nil {
			return RoleView{}, err
		}
		if err := tx.checkIfMatch(domain.KindRole, role.Version); err != nil {
			return RoleView{}, err
		}
		return tx.recordRoleChange(ctx, role, change)
	}
	return authorizeAndCommit(ctx, s, caller, domain.WriteRoles, writeOptions{weight: change.weight()}, decide)
}

// DeleteRole deletes a role. That single event removes the role from every key that has it.
func (s *Service) DeleteRole(ctx context.Context, caller Caller, nameOrID string) (domain.ID, error) {
	decide := func(ctx context.Context, tx *writeTx) (domain.ID, error) {
		role, err := findRole(ctx, tx.Session, caller.Org, nameOrID)
		if err != nil {
			return "", err
		}
		return deleteSubject(tx, tx.Roles, role)
	}
	return authorizeAndCommit(ctx, s, caller, domain.WriteRoles, writeOptions{urgent: true}, decide)
}

// recordRoleChange updates a role, or creates it if it does not exist yet.
func (tx *writeTx) recordRoleChange(ctx context.Context, role domain.Role, change RoleChange) (RoleView, error) {
	// Names are stored with any secrets masked, so look for the masked name.
	sameName, err := tx.Roles.GetByName(ctx, role.Org, domain.MaskSecrets(change.Name.Value))
	if err != nil {
		return RoleView{}, err
	}
	if sameName.Exists() && sameName.ID != role.ID {
		return RoleView{}, domain.Errorf(domain.Conflict, "name", "a role is named %q already", sameName.Name)
	}

	grants, err := tx.resolveGrants(ctx, role.Permissions, grantsChange{replace: change.Permissions})
	if err != nil {
		return RoleView{}, err
	}
	events, err := role.Change(change.RoleChange, grants)
	if err != nil {
		return RoleView{}, err
	}

	updated, err := recordEvents(tx, tx.Roles, role, events...)
	if err != nil {
		return RoleView{}, err
	}
	return tx.RoleView(ctx, updated, tx.caller.Detail)
}

// findRole returns a role that exists and is not deleted.
func findRole(ctx context.Context, session *listing.Session, org domain.ID, nameOrID string) (domain.Role, error) {
	role, err := session.Roles.GetByNameOrID(ctx, org, nameOrID)
	if err != nil {
		return domain.Role{}, err
	}
	if !role.Exists() || role.Deleted {
		return domain.Role{}, domain.NoSuch(domain.KindRole, "id", nameOrID)
	}
	return role, nil
}
