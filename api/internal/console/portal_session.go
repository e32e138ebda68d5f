package console

import (
	"net/http"
	"net/url"

	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

const (
	portalTokenCookie = "key_portal_token" //nolint:gosec // This is the cookie's name, not a credential.
	// portalLinkCookie has a digest of the link that opened the session. The database forgets a link once it is used.
	portalLinkCookie = "key_portal_link"

	// untilBrowserCloses is the lifetime of the portal's cookies. The service decides when their session ends.
	untilBrowserCloses = 0

	// portalSessionParam has the session's id in the URL of every form. The id is not a credential.
	portalSessionParam = "session"
)

// requirePortalSession runs the handler only in a live session, and tells anyone else that the session has ended.
func requirePortalSession(handler pageHandler) pageHandler {
	return func(req *pageRequest) error {
		err := req.authenticateCustomerAndServe(handler)
		if hasErrorCode(err, domain.AuthenticationFailed) {
			req.caller = service.Caller{}
			return req.renderPortalEnded(http.StatusUnauthorized, "Your session has ended", "")
		}
		return err
	}
}

// authenticateCustomerAndServe sets req.caller and runs the handler.
func (req *pageRequest) authenticateCustomerAndServe(handler pageHandler) error {
	token := domain.Secret(req.cookie(portalTokenCookie))
	caller, err := req.Service.Portal.Authenticate(req.ctx, token)
	if err != nil {
		return err
	}
	req.caller = caller
	req.caller.RequestID = rest.RequestID(req.w)
	req.rememberPortalBranding()
	return handler(req)
}

func recheckPortalSession(req *pageRequest) error {
	return req.Service.Portal.CheckSession(req.ctx, req.caller)
}

// requireSameSession refuses a form, or a link to a form, from a page of another session. All tabs share
// one cookie, so a tab that was left open would otherwise act for whichever owner's link was opened last.
func requireSameSession(handler pageHandler) pageHandler {
	return func(req *pageRequest) error {
		if domain.ID(req.params.Get(portalSessionParam)) != req.caller.PortalSession().ID {
			return domain.Errorf(domain.Conflict, "", "that page belongs to an earlier session, so nothing was done")
		}
		return handler(req)
	}
}

// portalFormURL returns the URL of a form in the caller's session.
func (req *pageRequest) portalFormURL(path string) string {
	return urlWithQuery(path, url.Values{portalSessionParam: {string(req.caller.PortalSession().ID)}})
}

// signOutOfPortal answers without a redirect, because the next request would no longer have the operator's title.
func signOutOfPortal(req *pageRequest) error {
	if err := req.Service.Portal.SignOut(req.ctx, req.caller); err != nil {
		return err
	}
	req.deleteCookie(portalTokenCookie)
	req.deleteCookie(portalLinkCookie)
	req.forgetPortalBranding()

	req.caller = service.Caller{}
	return req.renderPortalEnded(http.StatusOK, "You are signed out", "")
}

// portalEndedPage is the data of portal/ended.html.
type portalEndedPage struct {
	Title string
	// Reason is empty if the title says it all.
	Reason   string
	Branding portalBranding
}

// renderPortalEnded responds with the page for a browser that has no session.
func (req *pageRequest) renderPortalEnded(status int, title, reason string) error {
	return req.renderWithStatus(status, "ended", title, portalEndedPage{Title: title, Reason: reason, Branding: req.portalBranding()})
}
