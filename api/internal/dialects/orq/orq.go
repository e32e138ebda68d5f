// Package orq serves the API key routes of orq.ai.
//
// orq changed the format of its responses in version 4.13 of its SDK, so every
// route is served twice. The requests are the same in both formats.
//
//   - The v2 format, at /v2/api-keys, is for the SDK up to 4.12.
//   - The REST format, at /orq/rest/v2/api-keys, is for the SDK from 4.13.
//
// What orq calls a workspace is an organization, and a project is a keyspace.
// A "domain" in orq is an area of access, such as "files" in the permissions
// files:read and files:write. It is unrelated to Keyledger's package domain.
package orq

import (
	"net/http"

	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// Register adds the dialect's routes to the router.
func Register(router *rest.Router) {
	api := rest.NewAPI(router, "orq", formatError, "/v2/api-keys", "/orq/")
	router.AddSchemaNames(schemaNames...)

	v2Handlers := handlers[V2KeyResponse, V2IssuedKey, V2List, V2Catalog]{
		service:         router.Service,
		formatKey:       v2KeyResponseOf,
		formatIssuedKey: v2IssuedKeyOf,
		listKeys:        listV2Keys,
		formatCatalog:   v2CatalogOf,
	}
	v2Handlers.register(api, "/v2/api-keys", http.StatusOK)

	restHandlers := handlers[RESTKey, RESTKey, []RESTKey, RESTCatalog]{
		service:         router.Service,
		formatKey:       restKeyOf,
		formatIssuedKey: restIssuedKeyOf,
		listKeys:        listRESTKeys,
		formatCatalog:   restCatalogOf,
	}
	restHandlers.register(api, "/orq/rest/v2/api-keys", http.StatusNoContent)
}

// handlers serves the routes in one of the two formats. The type parameters are the format's response types.
type handlers[Key, IssuedKey, List, Catalog any] struct {
	service         *service.Service
	formatKey       func(service.KeyView) Key
	formatIssuedKey func(service.IssuedKey) IssuedKey
	listKeys        func(readPageFunc, service.PageRequest) (List, error)
	formatCatalog   func([]capability) Catalog
}

// register adds the routes under path. deleteStatus is the status of a successful DELETE.
func (h handlers[_, _, _, _]) register(api *rest.API, path string, deleteStatus int) {
	rest.Handle(api, rest.NewRoute("GET "+path, "List keys, newest first", domain.ReadKeys), h.list)
	rest.Handle(api, rest.NewRoute("POST "+path, "Create a key", domain.WriteKeys), h.create)
	rest.Handle(api, rest.NewRoute("GET "+path+"/{id}", "Read a key", domain.ReadKeys), h.get)
	rest.Handle(api, rest.NewRoute("PATCH "+path+"/{id}", "Change a key", domain.WriteKeys), h.update)
	rest.Handle(api, rest.NewRoute("DELETE "+path+"/{id}", "Revoke a key", domain.WriteKeys).WithStatus(deleteStatus), h.revoke)
	rest.Handle(api,
		rest.NewRoute("GET "+path+"/capabilities", "List the permission domains", domain.ReadRoles),
		h.listCapabilities)
}
