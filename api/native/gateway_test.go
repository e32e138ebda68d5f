package native_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
)

func TestGateway(t *testing.T) {
	node := start(t)
	root := node.Limited("keys:verify").RootKey
	ask := func(t *testing.T, rootKeyHeader, secret string) apitest.Response {
		return node.In(t).As(secret).With("Keyledger-Root-Key", rootKeyHeader).Get("/v1/gateway")
	}
	header := func(t *testing.T, r apitest.Response, name string, want ...string) {
		t.Helper()
		wantStrings(t, name, r.Header.Values(name), want...)
	}

	t.Run("any method passes, whatever its body and query", func(t *testing.T) {
		k := node.CreateKey(J{"credits": J{"remaining": 10}})
		c := node.In(t).As("").With("X-Api-Key", k.Secret).With("Keyledger-Root-Key", root)
		for _, method := range []string{"GET", "HEAD", "POST", "DELETE", "OPTIONS", "PROPFIND"} {
			r := c.Do(method, "/v1/gateway?cost=0&%zz", `{"cost": 0`).OK()
			header(t, r, "Keyledger-Key-Id", k.ID)
			header(t, r, "Keyledger-Owner-Id", "")
		}
		node.In(t).Get(k.Path()).Has(J{"credits.remaining": 4})
	})

	t.Run("any path below the route is the same route", func(t *testing.T) {
		k := node.CreateKey()
		for _, subpath := range []string{"/", "/any/path?cost=0", "//a", "/../../healthz", "/a%2Fb/.", "/%2e%2e/keys"} {
			proxy := node.In(t).With("Keyledger-Root-Key", root)
			header(t, proxy.As(k.Secret).Delete("/v1/gateway"+subpath).OK(), "Keyledger-Key-Id", k.ID)
			header(t, proxy.As("").Get("/v1/gateway"+subpath).Want(http.StatusUnauthorized), "Keyledger-Code", "NOT_FOUND")
		}
		node.In(t).Get("/v1/gateways").Want(http.StatusNotFound)
	})

	t.Run("X-Api-Key counts if the bearer token is no known key", func(t *testing.T) {
		inHeader, inBearer, revoked := node.CreateKey(J{"credits": J{"remaining": 10}}), node.CreateKey(), node.CreateKey()
		node.Revoke(revoked)
		proxy := node.In(t).With("Keyledger-Root-Key", root).With("X-Api-Key", inHeader.Secret)
		for _, token := range []string{"a-session", strings.Repeat("long", 200), inHeader.Secret} {
			header(t, proxy.As(token).Get("/v1/gateway").OK(), "Keyledger-Key-Id", inHeader.ID)
		}
		header(t, proxy.As(inBearer.Secret).Get("/v1/gateway").OK(), "Keyledger-Key-Id", inBearer.ID)
		header(t, proxy.As(revoked.Secret).Get("/v1/gateway"), "Keyledger-Code", "REVOKED")

		// The same holds for a root key on the other routes.
		behindSignIn := node.In(t).As("a-session").With("X-Api-Key", node.RootKey)
		behindSignIn.Get(inHeader.Path()).OK().Has(J{"credits.remaining": 7})
		behindSignIn.WantCode(inBearer.Secret, "VALID")
		behindSignIn.As(root).Get(inHeader.Path()).Want(http.StatusForbidden)
	})

	t.Run("owner ids stay text", func(t *testing.T) {
		for owner, want := range map[string]string{"auth0|a+b@c.d": "auth0|a+b@c.d", "Zoë at 100%": "Zo%C3%AB%20at%20100%25"} {
			header(t, ask(t, root, node.CreateKey(J{"owner_id": owner}).Secret).OK(), "Keyledger-Owner-Id", want)
		}
	})

	t.Run("each verdict has its status", func(t *testing.T) {
		revoked, k := node.CreateKey(), node.CreateKey(J{"permissions": []string{"a", "b"}, "credits": J{"remaining": 3}})
		node.Revoke(revoked)
		limited := node.CreateKey(J{"rate_limits": []J{{"name": "r", "limit": 1, "window_ms": 86400000, "auto_apply": true}}})
		ask(t, root, limited.Secret).OK()
		ask(t, root+"; keyspace_id="+k.Text("keyspace_id")+"; permissions=a AND (b OR c); cost=2", k.Secret).OK()
		for _, c := range []struct {
			asks, secret, code string
			status             int
		}{
			{"", "", "NOT_FOUND", 401}, {"", strings.Repeat("x", 600), "NOT_FOUND", 401}, {"", node.RootKey, "NOT_FOUND", 401},
			{"", node.NewOrganization("other").CreateKey().Secret, "NOT_FOUND", 401},
			{"", revoked.Secret, "REVOKED", 401}, {"", node.CreateKey(J{"enabled": false}).Secret, "DISABLED", 401},
			{"; keyspace_id=" + node.Create("/v1/keyspaces", J{"name": "other"}).ID, k.Secret, "FORBIDDEN", 403},
			{"; permissions=c", k.Secret, "INSUFFICIENT_PERMISSIONS", 403},
			{"", limited.Secret, "RATE_LIMITED", 429}, {"; cost=2", k.Secret, "USAGE_EXCEEDED", 429},
		} {
			r := ask(t, root+c.asks, c.secret).Refused(c.status, "API key")
			header(t, r, "Keyledger-Code", c.code)
			header(t, r, "Keyledger-Key-Id")
			if waits := r.Header.Get("Retry-After") != ""; waits != (c.status == http.StatusTooManyRequests) {
				t.Errorf("%s has Retry-After: %t", c.code, waits)
			}
		}
	})

	t.Run("a 429 says whether the key or its owner is short of credits", func(t *testing.T) {
		node.Create("/v1/owners", J{"owner_id": "short", "credits": J{"remaining": 3}})
		node.Create("/v1/owners", J{"owner_id": "rich", "credits": J{"remaining": 100}})
		for _, c := range []struct {
			key    J
			blamed string
		}{
			{J{"owner_id": "short"}, "the owner of this API key"},
			{J{"owner_id": "short", "credits": J{"remaining": 100}}, "the owner of this API key"},
			{J{"owner_id": "rich", "credits": J{"remaining": 3}}, "this API key"},
			{J{"credits": J{"remaining": 3}}, "this API key"},
		} {
			r := ask(t, root+"; cost=5", node.CreateKey(c.key).Secret).Want(http.StatusTooManyRequests)
			r.Has(J{"error.message": c.blamed + " has too few credits left"})
		}
	})

	t.Run("a wrong separator gets a hint", func(t *testing.T) {
		const hint = `a semicolon and a space before each option, as in "<root key>; cost=1"`
		k := node.CreateKey()
		for options, status := range map[string]int{
			";cost=1": 401, ";cost=1; tag.a=b": 401, " cost=1": 401, "; cost=1 tag.a=b": 400, "; keyspace_id=" + k.ID + " cost=1": 400,
		} {
			if message := ask(t, root+options, k.Secret).Refused(status, hint).Text("error.message"); strings.Contains(message, root) {
				t.Errorf("the message for %q has the root key", options)
			}
		}
		if message := ask(t, "wrong; cost=1", k.Secret).Want(http.StatusUnauthorized).Text("error.message"); strings.Contains(message, hint) {
			t.Errorf("a root key that is only wrong gets %q", message)
		}
	})

	t.Run("the operator's faults are never blamed on the customer's key", func(t *testing.T) {
		k := node.CreateKey(J{"credits": J{"remaining": 1}})
		spent := node.Create("/v1/root-keys", J{"permissions": []string{"keys:verify"}, "rate_limits": []J{{"name": "r", "limit": 1, "window_ms": 86400000, "auto_apply": true}}})
		ask(t, spent.Secret, "").Want(http.StatusUnauthorized)
		for status, headers := range map[int][]string{
			http.StatusUnauthorized:    {"", "; cost=1", "wrong", k.Secret, root + ";cost=1"},
			http.StatusForbidden:       {node.Limited("keys:read").RootKey},
			http.StatusTooManyRequests: {spent.Secret},
			http.StatusBadRequest: {
				root + "; cost=-1", root + "; cost=x", root + "; permission=a", root + "; permissions=", root + "; permissions=a AND",
				root + "; permissions=a; permissions=b", root + "; keyspace_id=", root + "; cost=1; cost=0",
			},
		} {
			for _, bad := range headers {
				r := ask(t, bad, k.Secret).Refused(status, "the gateway's own settings").Has(J{"error.param": "Keyledger-Root-Key"})
				header(t, r, "Keyledger-Key-Id")
				header(t, r, "Keyledger-Code")
			}
		}
		ask(t, "wrong", "").Refused(http.StatusUnauthorized, "the gateway's own settings")
		node.In(t).Get(k.Path()).Has(J{"credits.remaining": 1})
		if log := node.Cluster.Log.String(); !strings.Contains(log, "/v1/gateway is refused") || strings.Contains(log, root) {
			t.Errorf("the log is %s", log)
		}
	})
}
