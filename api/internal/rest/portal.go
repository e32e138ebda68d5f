package rest

import (
	"net/http"
	"strings"
)

const (
	// PortalLinkPath and PortalLinkParam make up the URL that opens a portal session's hosted page.
	PortalLinkPath  = "/portal/open"
	PortalLinkParam = "link"

	portalAPIPrefix = "/v1/portal/"
	// maxPortalBodyBytes is enough for a key's name and its longest allowed_ips.
	maxPortalBodyBytes = 16 << 10
)

// NewPortalRoute returns a Route that takes a portal token in place of a root key.
func NewPortalRoute(pattern, summary string) Route {
	return Route{Pattern: pattern, Summary: summary, takesPortalToken: true}
}

// PortalBaseURL returns the base URL at which customers reach the portal.
func (rt *Router) PortalBaseURL(r *http.Request) string {
	if rt.PortalURL != "" {
		return strings.TrimRight(rt.PortalURL, "/")
	}
	return rt.BaseURL(r)
}

// allowAnyOrigin lets a web page call the portal's routes, and reports whether it has answered a preflight request.
// Any origin is safe, because these routes take no cookie: a page can do only what its token allows.
func allowAnyOrigin(w http.ResponseWriter, r *http.Request) (answered bool) {
	header := w.Header()
	header.Set("Access-Control-Allow-Origin", "*")
	header.Set("Access-Control-Expose-Headers", "Request-Id, Retry-After")
	if r.Method != http.MethodOptions {
		return false
	}

	header.Set("Access-Control-Allow-Methods", "GET, POST")
	header.Set("Access-Control-Allow-Headers", "Authorization, Content-Type, Idempotency-Key")
	header.Set("Access-Control-Max-Age", "3600")
	w.WriteHeader(http.StatusNoContent)
	return true
}
