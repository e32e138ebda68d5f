package console

import (
	"cmp"
	"net/http"

	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/domain"
)

const (
	portalURL        = "/portal"
	portalKeysURL    = portalURL + "/keys"
	portalSignOutURL = portalURL + "/sign-out"
)

// portalStaticFiles are served again under /portal, because a proxy may expose nothing else. The console's icon is not among them.
var portalStaticFiles = []string{"frame.css", "content.css", "forms.css", "portal.css", "console.js", "portal-icon.svg"}

// RegisterPortal serves the portal's hosted page at /portal. There, customers manage their own keys.
// Its handlers call only the use cases of [service.PortalService].
func RegisterPortal(router *rest.Router) {
	c := &console{Router: router, site: portalSite(router)}
	c.trustPublicURL(cmp.Or(router.PortalURL, router.PublicURL))
	c.registerPortalRoutes()

	router.Mount(portalURL, c)
	router.Mount(portalURL+"/", c)
}

func portalSite(router *rest.Router) site {
	return site{
		path: portalURL,
		// The customer arrives from the operator's site, and a browser would then withhold a Strict cookie.
		sameSite:       http.SameSiteLaxMode,
		noticeCookie:   "key_portal_notice",
		baseURL:        router.PortalBaseURL,
		templates:      portalTemplates,
		layout:         newPortalLayout,
		errorMessage:   portalErrorMessage,
		recheckSession: recheckPortalSession,
		reportUsage:    router.Service.Portal.ReportUsage,
	}
}

func (c *console) registerPortalRoutes() {
	for _, name := range portalStaticFiles {
		c.mux.HandleFunc("GET "+portalURL+"/static/"+name, func(w http.ResponseWriter, r *http.Request) {
			http.ServeFileFS(w, r, embeddedFiles, "static/"+name)
		})
	}

	c.mux.Handle("GET "+rest.PortalLinkPath, c.httpHandler(openPortalLink))
	c.mux.Handle("POST "+portalSignOutURL, c.httpHandler(requirePortalSession(requireSameSession(signOutOfPortal))))

	c.mux.Handle("GET "+portalURL, c.httpHandler(requirePortalSession(showPortal)))
	c.mux.Handle("GET "+portalURL+"/{$}", http.RedirectHandler(portalURL, http.StatusFound))
	c.handlePortalForm(portalKeysURL+"/new", domain.PortalCreate, createPortalKey)
	c.handlePortalForm(portalKeysURL+"/{id}/rotate", domain.PortalRotate, rotatePortalKey)
	c.handlePortalForm(portalKeysURL+"/{id}/revoke", domain.PortalRevoke, revokePortalKey)

	c.mux.Handle(portalURL, c.httpHandler(portalPageNotFound))
	c.mux.Handle(portalURL+"/", c.httpHandler(portalPageNotFound))
}

// handlePortalForm serves a form to a session that allows the action.
func (c *console) handlePortalForm(path string, action domain.PortalAction, handler pageHandler) {
	// The service checks the action too. Checking it early saves the customer from filling in a form that must fail.
	ifAllowed := func(req *pageRequest) error {
		if err := req.caller.PortalSession().Require(action); err != nil {
			return err
		}
		return handler(req)
	}

	serve := c.httpHandler(requirePortalSession(requireSameSession(ifAllowed)))
	c.mux.Handle("GET "+path, serve)
	c.mux.Handle("POST "+path, serve)
}

func portalPageNotFound(*pageRequest) error {
	return domain.Errorf(domain.NotFound, "", "there is no such page")
}
