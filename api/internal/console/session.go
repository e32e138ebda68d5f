package console

import (
	"net/url"

	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

const sessionCookie = "keyledger_session"

// requireSession runs the handler only for a signed-in user, and sends anyone else to the sign-in page.
func requireSession(handler pageHandler) pageHandler {
	return func(req *pageRequest) error {
		err := req.authenticateAndServe(handler)
		if hasErrorCode(err, domain.AuthenticationFailed) {
			return req.redirectToSignIn()
		}
		return err
	}
}

// authenticateAndServe sets req.caller and runs the handler.
func (req *pageRequest) authenticateAndServe(handler pageHandler) error {
	caller, err := req.Service.AuthenticateSession(req.ctx, req.sessionToken(), req.CallerAddress(req.r))
	if err != nil {
		return err
	}
	req.caller = caller
	req.caller.RequestID = rest.RequestID(req.w)
	if !req.unsealParams() {
		return req.redirectWithNotice(safeRedirectURL(req.r.URL.EscapedPath()), noticeSearchExpired)
	}
	return handler(req)
}

// reauthenticate checks the root key and the session again, for a request that
// has been running for a while. It refreshes the permissions in req.caller.
func (req *pageRequest) reauthenticate() error {
	caller, err := req.Service.Reauthenticate(req.caller)
	if err != nil {
		return err
	}
	if err := req.Service.CheckSession(req.ctx, caller, req.sessionToken()); err != nil {
		return err
	}
	req.caller = caller
	return nil
}

// sessionToken returns the token in the session cookie, or "" if there is no such cookie.
func (req *pageRequest) sessionToken() service.SessionToken {
	return service.SessionToken(req.cookie(sessionCookie))
}

// redirectToSignIn sends the user to the sign-in page, which afterwards leads back to the requested page.
func (req *pageRequest) redirectToSignIn() error {
	if req.sessionToken() != "" {
		req.deleteCookie(sessionCookie)
		req.setNotice(noticeSessionEnded)
	}
	if req.r.URL.Path == consoleURL {
		return req.redirect(signInURL)
	}
	query := url.Values{"next": {domain.MaskSecrets(req.r.URL.RequestURI())}}
	return req.redirect(signInURL + "?" + query.Encode())
}
