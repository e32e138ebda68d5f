package console

import (
	"net/url"
	"path"
	"strings"

	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// signInPage is the data of sign_in.html.
type signInPage struct {
	// NextURL is where the user goes after signing in.
	NextURL string
	Error   string
	// FromOtherSite is true if a link on another site led here. The browser then
	// withheld the SameSite session cookie, so the user may be signed in already.
	FromOtherSite bool
}

func signIn(req *pageRequest) error {
	page := signInPage{
		NextURL:       safeRedirectURL(req.query("next")),
		FromOtherSite: req.r.Header.Get("Sec-Fetch-Site") == "cross-site",
	}
	if !req.isPost() {
		return req.render("sign_in", "Sign in", page)
	}
	values, err := req.readAnonymousForm()
	if err != nil {
		return err
	}

	rootKey := domain.Secret(strings.TrimSpace(values.Get("root_key")))
	token, err := req.startSession(rootKey)
	if err != nil {
		problem := req.problemFor(err)
		page.Error = asSentence(problem.Message)
		return req.renderWithStatus(problem.Status, "sign_in", "Sign in", page)
	}
	req.setCookie(sessionCookie, string(token), service.SessionLifetime)
	return req.redirect(page.NextURL)
}

// startSession creates a session for the root key, and ends the browser's previous session if it has one.
func (req *pageRequest) startSession(rootKey domain.Secret) (service.SessionToken, error) {
	if err := rootKey.Check("root key"); err != nil {
		return "", err
	}
	token, err := req.Service.SignIn(req.ctx, rootKey, req.CallerAddress(req.r))
	if err != nil {
		return "", err
	}
	if previous := req.sessionToken(); previous != "" {
		if err := req.Service.SignOut(req.ctx, previous); err != nil {
			return "", err
		}
	}
	return token, nil
}

func signOut(req *pageRequest) error {
	if err := req.Service.SignOut(req.ctx, req.sessionToken()); err != nil {
		return err
	}
	req.deleteCookie(sessionCookie)
	return req.redirectWithNotice(signInURL, noticeSignedOut)
}

// safeRedirectURL prevents open redirects. It returns the path and query of
// rawURL if the path is inside the console, and the console's own URL otherwise.
func safeRedirectURL(rawURL string) string {
	parsed, err := url.Parse(rawURL)
	if err != nil {
		return consoleURL
	}
	cleanPath := path.Clean(parsed.Path)
	if !strings.HasPrefix(cleanPath, consoleURL+"/") {
		return consoleURL
	}
	target := url.URL{Path: cleanPath, RawQuery: parsed.Query().Encode()}
	return target.String()
}
