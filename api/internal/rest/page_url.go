package rest

import (
	"net/url"
	"strings"

	"github.com/keyledger/keyledger/domain"
)

// RelativePageURL returns the path and query of another page of the list that the
// request asked for. It copies the request's query and replaces the parameters
// that are in cursors. A parameter whose value in cursors is empty is removed.
func (c *Call) RelativePageURL(cursors map[string]string) string {
	query := c.Request.URL.Query()
	for name, value := range cursors {
		if value == "" {
			query.Del(name)
		} else {
			query.Set(name, value)
		}
	}

	page := url.URL{Path: c.Request.URL.Path, RawQuery: query.Encode()}
	return domain.MaskSecrets(page.String())
}

// AbsolutePageURL is like RelativePageURL, but starts with the [Router.BaseURL] of the request.
func (c *Call) AbsolutePageURL(cursors map[string]string) string {
	if strings.HasPrefix(c.Request.URL.Path, portalAPIPrefix) {
		return c.api.PortalBaseURL(c.Request) + c.RelativePageURL(cursors)
	}
	return c.api.BaseURL(c.Request) + c.RelativePageURL(cursors)
}
