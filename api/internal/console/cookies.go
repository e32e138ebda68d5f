package console

import (
	"net/http"
	"strings"
	"time"
)

// cookie returns the value of a cookie, or "" if the request has no such cookie.
func (req *pageRequest) cookie(name string) string {
	cookie, err := req.r.Cookie(name)
	if err != nil {
		return ""
	}
	return cookie.Value
}

func (req *pageRequest) setCookie(name, value string, lifetime time.Duration) {
	http.SetCookie(req.w, &http.Cookie{
		Name:     name,
		Value:    value,
		Path:     req.site.path,
		MaxAge:   int(lifetime.Seconds()),
		HttpOnly: true,
		SameSite: req.site.sameSite,
		Secure:   req.browserUsesHTTPS(),
	})
}

func (req *pageRequest) deleteCookie(name string) {
	req.setCookie(name, "", -time.Second)
}

func (req *pageRequest) browserUsesHTTPS() bool {
	if strings.HasPrefix(req.site.baseURL(req.r), "https:") {
		return true
	}
	// The browser's Origin header reveals HTTPS even if the proxy in front of the node does not report it.
	return strings.HasPrefix(req.r.Header.Get("Origin"), "https:")
}
