package server

import (
	"fmt"
	"net/http"

	"github.com/keyledger/keyledger/api/internal/clientip"
	"github.com/keyledger/keyledger/api/internal/console"
	"github.com/keyledger/keyledger/api/internal/dialects/anthropic"
	"github.com/keyledger/keyledger/api/internal/dialects/augno"
	"github.com/keyledger/keyledger/api/internal/dialects/orq"
	"github.com/keyledger/keyledger/api/internal/dialects/unkey"
	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/native"
	"github.com/keyledger/keyledger/domain"
)

// Health is the response of /healthz and /readyz.
type Health struct {
	Status string `json:"status" enum:"ok"`
}

type noInput struct{}

// routes returns the handler for every API, the console and the portal.
func (n *Node) routes() (http.Handler, error) {
	router := &rest.Router{
		Service:          n.Service,
		Logger:           n.config.Logger,
		PublicURL:        n.config.PublicURL,
		PortalURL:        n.config.PortalURL,
		ProxyTrust:       clientip.Trust{Proxies: n.config.TrustedProxies, Header: n.config.ClientIPHeader},
		Timeout:          n.config.workTimeout(),
		BodyBudget:       n.bodyBudget,
		RevokeBodyBudget: n.revokeBodyBudget,
		Stopping:         n.stopping,
		OnError:          n.metrics.observeRefusedRequest,
		Responses:        n.responses,
	}
	api := native.Register(router)
	augno.Register(router)
	anthropic.Register(router)
	orq.Register(router) // before Unkey, which takes every other path under /v2/
	unkey.Register(router)
	console.Register(router)
	console.RegisterPortal(router)

	router.AddSchemaNames(rest.NameSchema[Health]("server.Health"))
	rest.HandleRaw[noInput, Health](api, publicRoute("GET /healthz", "Whether the process is alive"), writeHealthy)
	rest.HandleRaw[noInput, Health](api, publicRoute("GET /readyz", "Whether the node can verify"), n.readyHandler(api))
	rest.HandleRaw[noInput, string](api, publicRoute("GET /metrics", "Metrics for Prometheus"), n.metricsHandler().ServeHTTP)

	if err := registerOpenAPIRoutes(router, api); err != nil {
		return nil, err
	}
	return n.connections.middleware(router), nil
}

// registerOpenAPIRoutes must be called after every other route has been added.
func registerOpenAPIRoutes(router *rest.Router, nativeAPI *rest.API) error {
	// The documents describe their own routes, so the routes are added before the documents are built.
	var wholeDocument, nativeDocument []byte
	rest.HandleRaw[noInput, struct{}](nativeAPI, publicRoute("GET /openapi.json", "The OpenAPI document of every API"),
		func(w http.ResponseWriter, _ *http.Request) { rest.WriteBody(w, http.StatusOK, wholeDocument) })
	rest.HandleRaw[noInput, struct{}](nativeAPI, publicRoute("GET /v1/openapi.json", "The OpenAPI document of the native API"),
		func(w http.ResponseWriter, _ *http.Request) { rest.WriteBody(w, http.StatusOK, nativeDocument) })

	wholeDocument, err := router.OpenAPI()
	if err != nil {
		return fmt.Errorf("build the OpenAPI document: %w", err)
	}
	nativeDocument, err = nativeAPI.OpenAPIForOwnRoutes()
	if err != nil {
		return fmt.Errorf("build the native API's OpenAPI document: %w", err)
	}
	return nil
}

func publicRoute(pattern, summary string) rest.Route {
	return rest.Route{Pattern: pattern, Summary: summary, Public: true}
}

func writeHealthy(w http.ResponseWriter, _ *http.Request) {
	rest.WriteBody(w, http.StatusOK, []byte(`{"status":"ok"}`+"\n"))
}

func (n *Node) readyHandler(api *rest.API) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if err := n.checkReady(); err != nil {
			api.WriteError(w, r, err)
			return
		}
		writeHealthy(w, r)
	}
}

func (n *Node) checkReady() error {
	select {
	case <-n.draining:
		return domain.Errorf(domain.Unavailable, "", "this node is stopping")
	default:
	}
	if !n.Service.Ready() {
		return domain.Errorf(domain.Unavailable, "", "this node has no lease: it is loading the keys, or cannot reach the database")
	}
	return nil
}
