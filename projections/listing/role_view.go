package listing

import (
	"context"

	"github.com/keyledger/keyledger/domain"
)

// RoleView is a role as callers see it.
type RoleView struct {
	domain.Role
	// Permissions leaves out the deleted permissions. It shadows the embedded Role's field, which is empty.
	Permissions []PermissionView `json:"Permissions"`
}

// Slugs returns the slugs of the role's permissions.
func (r RoleView) Slugs() []string { return slugsOf(r.Permissions) }

// RoleView returns the view of a role.
func (s *Session) RoleView(ctx context.Context, role domain.Role, detail Detail) (RoleView, error) {
	viewer := roleViewer{session: s, detail: detail}
	if err := viewer.Prepare(ctx, []domain.Role{role}); err != nil {
		return RoleView{}, err
	}
	return viewer.View(ctx, role)
}

// ListRoles is like [Rows.List], but returns the views of the roles.
func (s *Session) ListRoles(
	ctx context.Context, org domain.ID, filter Filter, request PageRequest, detail Detail,
) (Page[RoleView], error) {
	selected, err := s.Roles.selectPageIDs(ctx, org, s.Roles.buildQuery(filter), request)
	if err != nil {
		return Page[RoleView]{}, err
	}

	var omitted []string
	if detail.OmitPermissions {
		omitted = []string{"permissions"}
	}
	return fillPage(ctx, s.Roles, omitted, &roleViewer{session: s, detail: detail}, selected, request)
}

// roleViewer builds the views of roles, one batch at a time. It implements pageViewer.
type roleViewer struct {
	session *Session
	detail  Detail
	grants  grantViewer
}

func (v *roleViewer) Prepare(ctx context.Context, roles []domain.Role) error {
	var permissionIDs []domain.ID
	for _, role := range roles {
		permissionIDs = append(permissionIDs, domain.GrantIDs(v.shownGrants(role))...)
	}

	var err error
	v.grants, err = v.session.newGrantViewer(ctx, permissionIDs, v.detail)
	return err
}

func (v *roleViewer) View(ctx context.Context, role domain.Role) (RoleView, error) {
	permissions, err := v.grants.views(ctx, v.shownGrants(role))
	if err != nil {
		return RoleView{}, err
	}
	role.Permissions = nil
	return RoleView{Role: role, Permissions: permissions}, nil
}

func (v *roleViewer) ServedSize(role RoleView) int { return roleSize(role) }

func (v *roleViewer) shownGrants(role domain.Role) []domain.Grant {
	if v.detail.OmitPermissions {
		return nil
	}
	return role.Permissions
}
