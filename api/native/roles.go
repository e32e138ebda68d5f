package native

import (
	"net/http"

	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// Role is a role in a response.
type Role struct {
	ObjectInfo
	Name        string          `json:"name"`
	Description *string         `json:"description"`
	Type        domain.RoleType `json:"type" enum:"admin,user,scanner"`
	Permissions []string        `json:"permissions"`
}

func roleOf(role service.RoleView) Role {
	return Role{
		ObjectInfo:  objectInfoOf(role.Kind(), role.SubjectInfo),
		Name:        role.Name,
		Description: rest.Nullable(role.Description),
		Type:        role.Type,
		Permissions: role.Slugs(),
	}
}

// registerRoleRoutes adds the routes for roles. The {id} in their paths may also be a role's name.
func registerRoleRoutes(api *rest.API) {
	const read, write = domain.ReadRoles, domain.WriteRoles
	h := roleHandlers{service: api.Service}

	rest.Handle(api, rest.NewRoute("POST /v1/roles", "Create a role", write).WithStatus(http.StatusCreated), h.create)
	rest.Handle(api, rest.NewRoute("GET /v1/roles", "List roles", read), h.list)
	rest.Handle(api, rest.NewRoute("GET /v1/roles/{id}", "Read a role, by id or name", read), h.get)
	rest.Handle(api, rest.NewRoute("PATCH /v1/roles/{id}", "Change a role, and so every key that holds it", write), h.update)
	rest.Handle(api, rest.NewRoute("DELETE /v1/roles/{id}", "Delete a role, and take it from every key", write), h.delete)
}

type roleHandlers struct {
	service *service.Service
}

func (h roleHandlers) create(call *rest.Call, in bodyInput[service.RoleChange]) (Role, error) {
	role, err := h.service.CreateRole(call.Ctx, call.Caller, in.Body)
	if err != nil {
		return Role{}, err
	}
	return roleOf(role), nil
}

func (h roleHandlers) list(call *rest.Call, in pageInput) (List[Role], error) {
	pageRequest, err := in.pageRequest()
	if err != nil {
		return List[Role]{}, err
	}

	page, err := h.service.ListRoles(call.Ctx, call.Caller, pageRequest)
	if err != nil {
		return List[Role]{}, err
	}
	return listOf(call, page, roleOf), nil
}

func (h roleHandlers) get(call *rest.Call, in idInput) (Role, error) {
	role, err := h.service.GetRole(call.Ctx, call.Caller, string(in.ID))
	if err != nil {
		return Role{}, err
	}
	return roleOf(role), nil
}

func (h roleHandlers) update(call *rest.Call, in idAndBodyInput[service.RoleChange]) (Role, error) {
	role, err := h.service.UpdateRole(call.Ctx, call.Caller, string(in.ID), in.Body)
	if err != nil {
		return Role{}, err
	}
	return roleOf(role), nil
}

func (h roleHandlers) delete(call *rest.Call, in idInput) (DeleteResponse, error) {
	id, err := h.service.DeleteRole(call.Ctx, call.Caller, string(in.ID))
	if err != nil {
		return DeleteResponse{}, err
	}
	return newDeleteResponse(domain.KindRole, id), nil
}
