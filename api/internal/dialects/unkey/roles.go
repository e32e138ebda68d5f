package unkey

import (
	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// Role is a role in a response.
type Role struct {
	ID          domain.ID    `json:"id"`
	Name        string       `json:"name"`
	Description string       `json:"description,omitzero"`
	Permissions []Permission `json:"permissions,omitempty"`
}

// roleDetail is what roleOf and permissionsOf need.
var roleDetail = service.Detail{PermissionEntries: true}

func roleOf(role service.RoleView) Role {
	return Role{
		ID:          role.ID,
		Name:        role.Name,
		Description: role.Description,
		Permissions: permissionsOf(role),
	}
}

func permissionsOf(role service.RoleView) []Permission {
	return rest.Map(role.Permissions, func(view service.PermissionView) Permission { return permissionOf(view.Entry()) })
}

func (h handlers) registerRoleRoutes() {
	const read, write = domain.ReadRoles, domain.WriteRoles

	handle(h.api, newRoute("permissions.createRole", "Create a role", write), h.createRole)
	handle(h.api, newRoute("permissions.getRole", "Read a role", read), h.getRole)
	handleWithResponse(h.api, newRoute("permissions.listRoles", "List roles, newest first", read), h.listRoles)
	handle(h.api, newRoute("permissions.updateRole", "Change a role's name or description", write), h.updateRole)
	handle(h.api, newRoute("permissions.setRolePermissions", "Replace a role's permissions", write), h.setRolePermissions)
	handle(h.api, newRoute("permissions.deleteRole", "Take a role from every key", write), h.deleteRole)
}

// roleRef identifies a role in a request body.
type roleRef struct {
	Role string `json:"role" required:"true" doc:"A name or an id"`
}

type createRoleBody struct {
	Name        string                    `json:"name" required:"true"`
	Description domain.Optional[string]   `json:"description"`
	Permissions domain.Optional[[]string] `json:"permissions"`
}

type createdRole struct {
	RoleID domain.ID `json:"roleId"`
}

func (h handlers) createRole(call *rest.Call, body createRoleBody) (createdRole, error) {
	change := service.RoleChange{
		RoleChange:  domain.RoleChange{Name: domain.Some(body.Name), Description: body.Description},
		Permissions: body.Permissions,
	}
	role, err := h.service.CreateRole(call.Ctx, call.Caller, change)
	if err != nil {
		return createdRole{}, err
	}
	return createdRole{RoleID: role.ID}, nil
}

func (h handlers) getRole(call *rest.Call, body roleRef) (Role, error) {
	call.Caller.Detail = roleDetail
	role, err := h.service.GetRole(call.Ctx, call.Caller, body.Role)
	if err != nil {
		return Role{}, err
	}
	return roleOf(role), nil
}

func (h handlers) listRoles(call *rest.Call, body searchBody) (listResponse[Role], error) {
	pageRequest, err := body.pageRequest()
	if err != nil {
		return listResponse[Role]{}, err
	}

	call.Caller.Detail = roleDetail
	page, err := h.service.SearchRoles(call.Ctx, call.Caller, body.searchText(), pageRequest)
	if err != nil {
		return listResponse[Role]{}, err
	}
	return listResponseOf(call, page, roleOf), nil
}

type updateRoleBody struct {
	roleRef
	Name        domain.Optional[string] `json:"name"`
	Description domain.Optional[string] `json:"description"`
}

func (h handlers) updateRole(call *rest.Call, body updateRoleBody) (Role, error) {
	change := service.RoleChange{RoleChange: domain.RoleChange{Name: body.Name, Description: body.Description}}
	role, err := h.service.UpdateRole(call.Ctx, call.Caller, body.Role, change)
	if err != nil {
		return Role{}, err
	}
	return Role{ID: role.ID, Name: role.Name, Description: role.Description}, nil
}

type setRolePermissionsBody struct {
	RoleID      string   `json:"roleId" required:"true" doc:"A name or an id"`
	Permissions []string `json:"permissions" required:"true"`
}

func (h handlers) setRolePermissions(call *rest.Call, body setRolePermissionsBody) ([]Permission, error) {
	change := service.RoleChange{Permissions: domain.Some(body.Permissions)}
	call.Caller.Detail = roleDetail
	role, err := h.service.UpdateRole(call.Ctx, call.Caller, body.RoleID, change)
	if err != nil {
		return nil, err
	}
	return permissionsOf(role), nil
}

func (h handlers) deleteRole(call *rest.Call, body roleRef) (emptyData, error) {
	_, err := h.service.DeleteRole(call.Ctx, call.Caller, body.Role)
	return emptyData{}, err
}
