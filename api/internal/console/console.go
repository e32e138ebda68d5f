// Package console is the web console: server-rendered pages and plain HTML forms
// on top of api/node/service. A user signs in with a root key, and every page
// acts with the permissions of that key. The console has no business rules of
// its own.
//
// Each page is a pageHandler, which calls the service and renders a template.
// routes.go lists the pages. If a handler returns an error, the user sees an
// error page.
//
// A page that changes something describes a form and passes it to
// pageRequest.serveForm, which shows the form on GET and submits it on POST.
// Hidden inputs make a form safe to send twice and safe against concurrent edits:
//
//   - "once" is an idempotency key, so a form that is sent twice takes effect once.
//   - "version" is the version of the subject that an edit form showed. The edit
//     is refused if the subject has changed since.
//   - "was.<field>" is a digest of the value that an edit form showed in a field.
//     An edit changes only the fields whose values no longer match their digests.
//   - "revokes" is the number of keys that a confirmation showed. The write is
//     refused if it would now revoke another number.
//   - "balance" is the owner's balance when the form was opened. A new balance is
//     refused if the owner has spent credits since.
//   - "confirms" identifies the policy whose effect a warning showed. A stricter
//     policy is saved only if it is still that policy.
//
// The files named portal_*.go serve the customers' portal with the same parts.
// site.go has what differs between the two.
//
// Templates refer to Go fields and methods by name, and the compiler does not
// check those names. Search the templates after you rename a field or a method,
// including those of the domain and service types that the pages show.
package console

import (
	"embed"
	"net/http"
	"net/url"

	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/domain"
)

const contentSecurityPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"form-action 'self'; base-uri 'none'; frame-ancestors 'none'"

//go:embed templates static
var embeddedFiles embed.FS

// console is the HTTP handler for everything under /console. A second one serves /portal.
type console struct {
	*rest.Router
	site        site
	mux         http.ServeMux
	crossOrigin http.CrossOriginProtection
}

// Register serves the console at /console, and redirects / to the console.
func Register(router *rest.Router) {
	c := &console{Router: router, site: consoleSite(router)}
	c.trustPublicURL(router.PublicURL)
	c.registerRoutes()

	router.Mount(consoleURL, c)
	router.Mount(consoleURL+"/", c)
	router.Mount("GET /{$}", http.RedirectHandler(consoleURL, http.StatusFound))
}

// trustPublicURL accepts forms whose origin is the site's public URL. Over plain
// HTTP, the cross-origin check can only compare the Origin header with the Host
// header, and a proxy may have rewritten Host.
func (c *console) trustPublicURL(rawURL string) {
	publicURL, err := url.Parse(rawURL)
	if err != nil || publicURL.Host == "" {
		return
	}
	// AddTrustedOrigin fails only for an origin that is not just a scheme and a host.
	_ = c.crossOrigin.AddTrustedOrigin(publicURL.Scheme + "://" + publicURL.Host)
}

// ServeHTTP sets the security headers, rejects forms from other sites, and routes the request.
func (c *console) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	header.Set("Content-Security-Policy", contentSecurityPolicy)
	header.Set("Cache-Control", "no-store")
	header.Set("Referrer-Policy", "same-origin")
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Cross-Origin-Opener-Policy", "same-origin")
	keepLinkOutOfReferrer(w, r)

	if err := c.crossOrigin.Check(r); err != nil {
		req := &pageRequest{console: c, w: w, r: r}
		req.renderError(domain.Errorf(domain.PermissionDenied, "", "this form was sent from another site, so nothing was done"))
		return
	}
	c.mux.ServeHTTP(w, r)
}
