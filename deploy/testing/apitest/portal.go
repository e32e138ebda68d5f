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

// LinkPath returns the path and the query of the session's link, which any node can open.
func (p Portal) LinkPath() string {
	p.t.Helper()
	link, err := url.Parse(p.Session.Text("url"))
	if err != nil {
		p.t.Fatal(err)
	}
	return link.RequestURI()
}

// OpenPortal creates a portal session for an owner.
func (c *Client) OpenPortal(ownerID string, fields ...J) Portal {
	c.t.Helper()
	session := c.Create("/v1/owners/"+url.PathEscape(ownerID)+"/portal-sessions", fields...)
	return Portal{Client: c.As(session.Text("token")), Session: session}
}
