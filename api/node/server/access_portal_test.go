package server_test

import (
	"net/http"
	"strings"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

// portalRoutes are the only routes that take a portal token.
var portalRoutes = []string{
	"GET /v1/portal/keys", "POST /v1/portal/keys", "POST /v1/portal/keys/{id}/rotate", "POST /v1/portal/keys/{id}/revoke", "GET /v1/portal/usage",
}

const portalOwner = "customer_1"

// portalTokens are the sessions that the walk tries on every route. All but another are portalOwner's.
type portalTokens struct {
	own, another, expired, orphaned *apitest.Client
}

func (w *walk) openPortals() portalTokens {
	open := func(issuer *apitest.Client, owner string, fields J) *apitest.Client {
		portal := issuer.OpenPortal(owner, J{"title": "ours-title", "key_template": J{"meta": nil}}, fields)
		w.seen.WriteString(portal.Session.Body)
		return portal.Client
	}
	issuer := w.make("/v1/root-keys", J{"permissions": []string{"*"}})
	tokens := portalTokens{
		own:      open(w.Client, portalOwner, nil),
		another:  open(w.Client, "another customer", nil),
		expired:  open(w.Client, portalOwner, J{"ttl_seconds": 1}),
		orphaned: open(w.As(issuer.Secret), portalOwner, nil),
	}
	w.Post("/v1/root-keys/"+issuer.ID+"/revoke", nil).OK()
	testbed.Eventually(w.t, "a session expires", func() bool { return tokens.expired.Get("/v1/portal/keys").Status == http.StatusUnauthorized })
	return tokens
}

func (w *walk) tryPortalRoute(route string) {
	method, pattern, _ := strings.Cut(route, " ")
	key := w.make("/v1/keys", J{"owner_id": portalOwner})
	path := strings.ReplaceAll(pattern, "{id}", key.ID)

	before := w.written()
	for who, client := range map[string]*apitest.Client{
		"no key": w.As(""), "the owner's own key": w.As(key.Secret), "a root key": w.Client,
		"an expired portal token": w.portals.expired, "a revoked root key's portal token": w.portals.orphaned,
	} {
		if answer := client.Do(method, path, nil); answer.Status != http.StatusUnauthorized {
			w.t.Errorf("%s with %s: got %d, want 401: %s", route, who, answer.Status, answer.Body)
		}
	}
	if path != pattern {
		w.portals.another.Do(method, path, nil).Want(http.StatusNotFound)
	}
	if w.written() != before {
		w.t.Errorf("%s let a wrong credential write", route)
	}

	if answer := w.portals.another.Do(method, path, nil); strings.Contains(answer.Body, "ours-") {
		w.t.Errorf("%s shows too much to another owner: %s", route, answer.Body)
	}
	answer := w.portals.own.With("Idempotency-Key", route).Do(method, path, nil)
	w.seen.WriteString(answer.Body)
	if answer.Status != http.StatusOK && answer.Status != http.StatusCreated {
		w.t.Errorf("%s with the owner's token: got %d: %s", route, answer.Status, answer.Body)
	}
}
