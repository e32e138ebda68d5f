package client

import (
	"context"
	"encoding/json"
	"net/http"
	"time"
)

// PortalAction is something that a customer may do in a portal session.
type PortalAction string

// These are the actions of a portal session.
const (
	PortalRead   PortalAction = "read"
	PortalCreate PortalAction = "create"
	PortalRotate PortalAction = "rotate"
	PortalRevoke PortalAction = "revoke"
)

// NewPortalSession describes a session in which a customer manages its own keys. All fields are optional.
type NewPortalSession struct {
	// Actions defaults to all actions if it is nil.
	Actions []PortalAction `json:"actions,omitzero"`
	// KeyspaceID is the only keyspace that the session sees. If it is empty, that is the default keyspace.
	KeyspaceID  string      `json:"keyspace_id,omitzero"`
	KeyTemplate KeyTemplate `json:"key_template,omitzero"`
	// MaxKeys is how many active and disabled keys the owner may have in the keyspace. The default is 10.
	MaxKeys int `json:"max_keys,omitzero"`
	// TTLSeconds is how long the session lasts. The default is an hour.
	TTLSeconds int64 `json:"ttl_seconds,omitzero"`
	// Title is the heading of the hosted page, and ReturnURL is where that page links back to.
	Title     string `json:"title,omitzero"`
	ReturnURL string `json:"return_url,omitzero"`
}

// KeyTemplate is the terms of the keys that a customer creates. Its fields mean the same as those of [NewKey].
// The customer can rotate only a key that is within these terms.
type KeyTemplate struct {
	Roles          []string        `json:"roles,omitzero"`
	Permissions    []string        `json:"permissions,omitzero"`
	RateLimits     []RateLimit     `json:"rate_limits,omitzero"`
	Meta           json.RawMessage `json:"meta,omitzero"`
	Prefix         string          `json:"prefix,omitzero"`
	AllowedIPs     []string        `json:"allowed_ips,omitzero"`
	AllowedOrigins []string        `json:"allowed_origins,omitzero"`
}

// PortalSession is a session that has just been created. Its URL and its token cannot be read again.
type PortalSession struct {
	ID        string    `json:"id"`
	ExpiresAt time.Time `json:"expires_at"`
	// URL opens the hosted page, once. Redirect the customer's browser to it.
	URL string `json:"url"`
	// Token is the bearer credential for the routes under /v1/portal, for a page of your own.
	Token string `json:"token"`
}

func (o Owners) portalSessions(ownerID string) collection[PortalSession] {
	return newCollection[PortalSession](o.collection.client, o.collection.itemPath(ownerID)+"/portal-sessions")
}

// CreatePortalSession lets an owner manage its own keys for a while. It creates the owner if the owner is new.
func (o Owners) CreatePortalSession(ctx context.Context, ownerID string, session NewPortalSession, options ...CallOption) (PortalSession, error) {
	return o.portalSessions(ownerID).create(ctx, session, options)
}

// EndPortalSession ends one of an owner's portal sessions before its time.
func (o Owners) EndPortalSession(ctx context.Context, ownerID, sessionID string, options ...CallOption) error {
	return o.portalSessions(ownerID).delete(ctx, sessionID, nil, options)
}

// EndAllPortalSessions ends all of an owner's portal sessions, and returns how many there were.
func (o Owners) EndAllPortalSessions(ctx context.Context, ownerID string, options ...CallOption) (int64, error) {
	type response struct {
		Ended int64 `json:"ended"`
	}
	result, err := call[response](ctx, o.collection.client, writeRequest(http.MethodDelete, o.portalSessions(ownerID).path, nil, options))
	if err != nil {
		return 0, err
	}
	return result.Ended, nil
}
