package client_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
)

func TestAPortalSessionHasTheTermsThatItWasGiven(t *testing.T) {
	t.Parallel()
	node, ctx := apitest.Start(t).Node(), t.Context()
	c := connect(t, node.URL, node.RootKey)
	keyspace := must(c.Keyspaces.Create(ctx, client.NewKeyspace{Name: "live"}))
	must(c.Roles.Create(ctx, client.NewRole{Name: "reader"}))

	session := must(c.Owners.CreatePortalSession(ctx, "acme/ann", client.NewPortalSession{
		Actions:    []client.PortalAction{client.PortalCreate},
		KeyspaceID: keyspace.ID,
		MaxKeys:    1,
		TTLSeconds: 7200,
		Title:      "Acme",
		ReturnURL:  "https://acme.example/account",
		KeyTemplate: client.KeyTemplate{
			Roles:          []string{"reader"},
			Permissions:    []string{"export"},
			RateLimits:     []client.RateLimit{{Name: "requests", Limit: 5, WindowMS: 1000}},
			Meta:           []byte(`{"via": "portal"}`),
			Prefix:         "acme",
			AllowedIPs:     []string{"10.0.0.0/8"},
			AllowedOrigins: []string{"https://acme.example"},
		},
	}))
	want(t, "the URL is the node's", strings.HasPrefix(session.URL, node.URL+"/portal/"), true)
	want(t, "it outlasts the default hour", time.Until(session.ExpiresAt) > time.Hour, true)

	customer := node.As(session.Token)
	key := customer.Create("/v1/portal/keys")
	want(t, "the secret has the prefix", strings.HasPrefix(key.Secret, "acme_"), true)
	node.Get("/v1/keys/" + key.ID).OK().Has(apitest.J{
		"owner_id": "acme/ann", "keyspace_id": keyspace.ID, "roles.0": "reader", "permissions.0": "export", "rate_limits.0.limit": 5,
		"meta.via": "portal", "allowed_ips.0": "10.0.0.0/8", "allowed_origins.0": "https://acme.example",
	})
	customer.Post("/v1/portal/keys", nil).Want(http.StatusConflict)
	customer.Get("/v1/portal/keys").Want(http.StatusForbidden)
}

func TestPortalSessionsAreEndedOneByOneOrAllTogether(t *testing.T) {
	t.Parallel()
	node, ctx := apitest.Start(t).Node(), t.Context()
	c := connect(t, node.URL, node.RootKey)
	first := must(c.Owners.CreatePortalSession(ctx, "ann", client.NewPortalSession{}))
	second := must(c.Owners.CreatePortalSession(ctx, "ann", client.NewPortalSession{}))

	wantError(t, c.Owners.EndPortalSession(ctx, "ann", first.ID), nil)
	node.As(first.Token).Get("/v1/portal/keys").Want(http.StatusUnauthorized)
	// An empty id must not reach the route that ends all sessions.
	wantError(t, c.Owners.EndPortalSession(ctx, "ann", ""), client.ErrInvalidRequest)
	node.As(second.Token).Get("/v1/portal/keys").OK()

	want(t, "the ended sessions", must(c.Owners.EndAllPortalSessions(ctx, "ann")), 1)
	node.As(second.Token).Get("/v1/portal/keys").Want(http.StatusUnauthorized)
}
