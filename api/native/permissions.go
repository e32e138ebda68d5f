package native

import (
	"cmp"
	"net/http"

	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// Permission is an entry of the organization's permission catalog in a response.
type Permission struct {
	ObjectInfo
	Slug        string  `json:"slug" doc:"What keys and roles hold. It never changes"`
	Name        string  `json:"name" doc:"The slug, unless it was given another"`
	Description *string `json:"description"`
}

func permissionOf(permission domain.Permission) Permission {
	return Permission{
		ObjectInfo:  objectInfoOf(permission.Kind(), permission.SubjectInfo),
		Slug:        permission.Slug,
		Name:        permission.DisplayName(),
		Description: rest.Nullable(permission.Description),
	}
}

// registerPermissionRoutes adds the routes for permissions. The {id} in their paths may also be a permission's slug.
func registerPermissionRoutes(api *rest.API) {
	const read, write = domain.ReadRoles, domain.WriteRoles
	h := permissionHandlers{service: api.Service}

	rest.Handle(api, rest.NewRoute("POST /v1/permissions", "Create a permission", write).WithStatus(http.StatusCreated), h.create)
	rest.Handle(api, rest.NewRoute("GET /v1/permissions", "List permissions", read), h.list)
	rest.Handle(api, rest.NewRoute("GET /v1/permissions/{id}", "Read a permission, by id or slug", read), h.get)
	rest.Handle(api, rest.NewRoute("PATCH /v1/permissions/{id}", "Change a permission's name or description", write), h.update)
	rest.Handle(api,
		rest.NewRoute("DELETE /v1/permissions/{id}", "Delete a permission, and take it from every key, role and plan", write),
		h.delete)
}

type permissionHandlers struct {
	service *service.Service
}

type createPermissionBody struct {
	Slug string `json:"slug" doc:"The name by default"`
	domain.PermissionChange
}

func (h permissionHandlers) create(call *rest.Call, in bodyInput[createPermissionBody]) (Permission, error) {
	slug := cmp.Or(in.Body.Slug, in.Body.Name.Value)
	permission, err := h.service.CreatePermission(call.Ctx, call.Caller, slug, in.Body.PermissionChange)
	if err != nil {
		return Permission{}, err
	}
	return permissionOf(permission), nil
}

func (h permissionHandlers) list(call *rest.Call, in pageInput) (List[Permission], error) {
	pageRequest, err := in.pageRequest()
	if err != nil {
		return List[Permission]{}, err
	}

	page, err := h.service.ListPermissions(call.Ctx, call.Caller, pageRequest)
	if err != nil {
		return List[Permission]{}, err
	}
	return listOf(call, page, permissionOf), nil
}

func (h permissionHandlers) get(call *rest.Call, in idInput) (Permission, error) {
	permission, err := h.service.GetPermission(call.Ctx, call.Caller, string(in.ID))
	if err != nil {
		return Permission{}, err
	}
	return permissionOf(permission), nil
}

func (h permissionHandlers) update(call *rest.Call, in idAndBodyInput[domain.PermissionChange]) (Permission, error) {
	permission, err := h.service.UpdatePermission(call.Ctx, call.Caller, string(in.ID), in.Body)
	if err != nil {
		return Permission{}, err
	}
	return permissionOf(permission), nil
}

func (h permissionHandlers) delete(call *rest.Call, in idInput) (DeleteResponse, error) {
	id, err := h.service.DeletePermission(call.Ctx, call.Caller, string(in.ID))
	if err != nil {
		return DeleteResponse{}, err
	}
	return newDeleteResponse(domain.KindPermission, id), nil
}
