package apitest

import (
	"net/url"
)

// Portal is a portal session, and a client that has its token.
type Portal struct {
	*Client
	// Session is the response that created the session.
	Session Key
}

// OpenPortal creates a portal session for an owner.
func (c *Client) OpenPortal(ownerID string, fields ...J) Portal {
	c.t.Helper()
	session := c.Create("/v1/owners/"+url.PathEscape(ownerID)+"/portal-sessions", fields...)
	return Portal{Client: c.As(session.Text("token")), Session: session}
}
