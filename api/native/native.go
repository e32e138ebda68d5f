// Package native serves Keyledger's own HTTP API, under /v1. Its route that lists
// keys is also compatible with Lumenfall's API.
//
// The package only translates. A handler converts its input into a call to the
// service, and converts the result into a response type. Package rest
// authenticates the caller and parses the input before the handler runs.
//
// Each resource has a file with its routes and handlers. To follow a revoke or a
// list, start in keys.go. To follow a verify, start in verify.go.
//
// This package is not an interface: it may change in any release.
package native

import (
	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/domain"
)

// Register adds the native API to the router. It returns the API, so that the
// node can add its own routes, such as /healthz, with the same error format.
func Register(router *rest.Router) *rest.API {
	api := rest.NewAPI(router, "keyledger", formatError)
	router.AddSchemaNames(schemaNames...)

	registerVerifyRoute(api)
	registerGatewayRoute(api)
	registerCacheRoutes(api)
	registerKeyRoutes(api, "/v1/keys", "key", api.Service.Keys, domain.ReadKeys, domain.WriteKeys)
	registerKeyRoutes(api, "/v1/root-keys", "root key", api.Service.RootKeys, domain.ReadRootKeys, domain.WriteRootKeys)
	registerCustomerKeyRoutes(api)
	registerImportRoute(api)
	registerCreditsRoutes(api)
	registerKeyUsageRoutes(api)
	registerUsageReportRoute(api)
	registerKeyspaceRoutes(api)
	registerOwnerRoutes(api)
	registerPortalSessionRoutes(api)
	registerPortalRoutes(api)
	registerPlanRoutes(api)
	registerRoleRoutes(api)
	registerPermissionRoutes(api)
	registerEventRoutes(api)
	registerWebhookRoutes(api)
	return api
}
