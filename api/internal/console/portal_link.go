package console

import (
	"crypto/sha256"
	"encoding/hex"
	"net/http"
	"strings"

	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// openPortalLink exchanges a link for a cookie, and redirects so that the link leaves the address bar.
func openPortalLink(req *pageRequest) error {
	if req.r.Method == http.MethodHead {
		req.w.WriteHeader(http.StatusOK)
		return nil
	}
	// A browser discards a prefetch that fails, and sends the request again when the customer opens the link.
	if isPrefetch(req.r) {
		return domain.Errorf(domain.PermissionDenied, "", "this link works only once, so it cannot be loaded in advance. Reload this page to open it")
	}

	link := service.PortalLink(req.params.Get(rest.PortalLinkParam))
	if req.cookie(portalLinkCookie) == digestOfLink(link) {
		return req.redirect(portalURL)
	}

	token, err := req.Service.Portal.OpenLink(req.ctx, link)
	if hasErrorCode(err, domain.AuthenticationFailed) {
		return req.renderPortalEnded(http.StatusUnauthorized, "This link no longer works", "It has been used already, or has expired.")
	}
	if err != nil {
		return err
	}

	// The browser's previous session is not ended, because the operator's own page may be using its token.
	req.forgetPortalBranding()
	req.setCookie(portalTokenCookie, string(token), untilBrowserCloses)
	req.setCookie(portalLinkCookie, digestOfLink(link), untilBrowserCloses)
	return req.redirect(portalURL)
}

func digestOfLink(link service.PortalLink) string {
	digest := sha256.Sum256([]byte(link))
	return hex.EncodeToString(digest[:16])
}

// isPrefetch reports whether a browser is loading a page that its user has not opened. Older browsers use the last three headers.
func isPrefetch(r *http.Request) bool {
	for _, name := range []string{"Sec-Purpose", "Purpose", "X-Purpose", "X-Moz"} {
		purpose := strings.ToLower(r.Header.Get(name))
		if strings.Contains(purpose, "prefetch") || strings.Contains(purpose, "preview") {
			return true
		}
	}
	return false
}

// keepLinkOutOfReferrer keeps a page whose URL has a link from passing that URL on. The other pages
// keep their policy, because under this one a browser sends "Origin: null" with a form.
func keepLinkOutOfReferrer(w http.ResponseWriter, r *http.Request) {
	if r.URL.Query().Has(rest.PortalLinkParam) {
		w.Header().Set("Referrer-Policy", "no-referrer")
	}
}
