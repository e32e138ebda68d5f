package rest

import (
	"log/slog"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/keyledger/keyledger/api/internal/clientip"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/fair"
)

// Router dispatches requests to the routes of all APIs.
type Router struct {
	Service *service.Service
	Logger  *slog.Logger
	// PublicURL is the base URL at which clients reach the node. If it is empty,
	// [Router.BaseURL] derives the base URL from each request.
	PublicURL string
	// PortalURL takes the place of PublicURL for the portal, which may be the only part that the internet can reach.
	PortalURL string
	// ProxyTrust says which proxies may name the address that a root key is used from.
	ProxyTrust clientip.Trust
	// Timeout limits how long the handler of an ordinary route may work.
	Timeout time.Duration
	// BodyBudget bounds the memory of the request bodies in flight.
	BodyBudget *fair.Budget
	// RevokeBodyBudget takes the place of BodyBudget for the routes that are marked with [Route.WithReservedBodyMemory].
	RevokeBodyBudget *fair.Budget
	// Responses bounds the memory of the responses that clients have yet to read.
	Responses *ResponseBudget
	// Stopping is closed when the node begins to drain, so that event streams can end.
	Stopping <-chan struct{}
	// OnError, if set, is called for every error response, with the status that the native API uses for the error.
	OnError func(status int)

	mux         http.ServeMux
	apis        []*API
	routes      []registeredRoute
	schemaNames []SchemaName
	// subpathPrefixes has the path of each route with AnySubpath, followed by a slash.
	subpathPrefixes []string
}

// catchAllPattern matches every request that no route matches.
const catchAllPattern = "/"

// Mount serves a handler that belongs to no API, such as the console's pages.
// The handler is left out of the OpenAPI document.
func (rt *Router) Mount(pattern string, handler http.Handler) {
	rt.mux.Handle(pattern, handler)
}

func (rt *Router) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if strings.HasPrefix(r.URL.Path, portalAPIPrefix) && allowAnyOrigin(w, r) {
		return
	}

	// A subpath is dropped before routing, because the mux would redirect one that contains "//" or "..".
	for _, prefix := range rt.subpathPrefixes {
		if strings.HasPrefix(r.URL.Path, prefix) {
			r = r.Clone(r.Context())
			r.URL.Path, r.URL.RawPath = strings.TrimSuffix(prefix, "/"), ""
		}
	}
	rt.mux.ServeHTTP(w, r)
}

// Refuse answers a request with an error before it is routed, in the format of the API that its path belongs to.
func (rt *Router) Refuse(w http.ResponseWriter, r *http.Request, err error) {
	rt.apiForPath(r.URL.Path).WriteError(w, r, err)
}

// serveUnmatched answers a request that no route matches. The status is 405 if
// the path has a route for another method, and 404 otherwise.
func (rt *Router) serveUnmatched(w http.ResponseWriter, r *http.Request) {
	api := rt.apiForPath(r.URL.Path)

	allowed := rt.allowedMethods(r.URL)
	if len(allowed) == 0 {
		api.WriteError(w, r, domain.Errorf(domain.NotFound, "", "there is no route %q: see /openapi.json", r.URL.Path))
		return
	}

	w.Header().Set("Allow", strings.Join(allowed, ", "))
	err := domain.Errorf(domain.InvalidRequest, "", "%q takes %s", r.URL.Path, strings.Join(allowed, " or "))
	api.writeProblem(w, rt.problemWithStatus(w, r, err, http.StatusMethodNotAllowed))
}

// apiForPath returns the first API that has a prefix of the path. If no API
// has one, it returns the API that was added first.
func (rt *Router) apiForPath(path string) *API {
	for _, api := range rt.apis {
		for _, prefix := range api.pathPrefixes {
			if strings.HasPrefix(path, prefix) {
				return api
			}
		}
	}
	return rt.apis[0]
}

// allowedMethods returns the methods for which the URL has a route.
func (rt *Router) allowedMethods(target *url.URL) []string {
	var allowed []string
	for _, method := range []string{http.MethodGet, http.MethodPost, http.MethodPatch, http.MethodPut, http.MethodDelete} {
		_, pattern := rt.mux.Handler(&http.Request{Method: method, URL: target})
		if pattern != catchAllPattern {
			allowed = append(allowed, method)
		}
	}
	return allowed
}
