package console

import (
	"cmp"
	"encoding/base64"
	"net/url"

	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/domain"
)

// A session's terms cannot be read once it has ended. These cookies keep what the page that says so needs.
const (
	portalTitleCookie     = "key_portal_title"
	portalReturnURLCookie = "key_portal_return"
)

// portalBranding is what the operator has chosen to show on the portal's pages.
type portalBranding struct {
	Title string
	// ReturnURL and its host are empty if the operator gave no such URL, or if it is not known.
	ReturnURL  string
	ReturnHost string
}

func brandingOf(session domain.PortalSession) portalBranding {
	branding := portalBranding{Title: cmp.Or(session.Title, "API keys")}
	if returnURL, err := url.Parse(session.ReturnURL); err == nil {
		branding.ReturnURL = session.ReturnURL
		branding.ReturnHost = returnURL.Hostname()
	}
	return branding
}

// portalBranding returns the branding of the caller's session, or else that of the browser's last session.
func (req *pageRequest) portalBranding() portalBranding {
	if session := req.caller.PortalSession(); session.ID != "" {
		return brandingOf(session)
	}
	// A link that does not open may be from another organization than the browser's last session.
	if req.r.URL.Path == rest.PortalLinkPath {
		return brandingOf(domain.PortalSession{})
	}

	// A cookie can hold anything, so its value must pass the same checks as the operator's.
	options := domain.PortalOptions{Title: req.textCookie(portalTitleCookie), ReturnURL: req.textCookie(portalReturnURLCookie)}
	remembered, err := domain.NewPortalSession(options, now())
	if err != nil {
		return brandingOf(domain.PortalSession{})
	}
	return brandingOf(remembered)
}

func (req *pageRequest) rememberPortalBranding() {
	session := req.caller.PortalSession()
	req.updateTextCookie(portalTitleCookie, session.Title)
	req.updateTextCookie(portalReturnURLCookie, session.ReturnURL)
}

func (req *pageRequest) forgetPortalBranding() {
	req.deleteCookie(portalTitleCookie)
	req.deleteCookie(portalReturnURLCookie)
}

// updateTextCookie stores any text in a cookie, unless the browser has that text already.
func (req *pageRequest) updateTextCookie(name, text string) {
	if req.textCookie(name) != text {
		req.setCookie(name, base64.RawURLEncoding.EncodeToString([]byte(text)), untilBrowserCloses)
	}
}

// textCookie returns the text that updateTextCookie has stored, or "" if there is none.
func (req *pageRequest) textCookie(name string) string {
	text, err := base64.RawURLEncoding.DecodeString(req.cookie(name))
	if err != nil {
		return ""
	}
	return string(text)
}
