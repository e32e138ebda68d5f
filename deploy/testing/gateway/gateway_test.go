package gateway_test

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

type J = apitest.J

// guarded is a node, an upstream that tells what reached it, and a proxy in front of that.
type guarded struct {
	t        *testing.T
	node     *apitest.Node
	root     apitest.Key
	customer *apitest.Client
	reached  atomic.Int64
}

func guard(t *testing.T, proxy func(*testing.T, site)) *guarded {
	g := &guarded{t: t, node: apitest.Start(t).Node()}
	g.root = g.node.Create("/v1/root-keys", J{"permissions": []string{"keys:verify"}})
	upstream := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		g.reached.Add(1)
		if strings.Contains(fmt.Sprint(r.Header, r.URL), g.root.Secret) {
			t.Error("the root key reached the upstream")
		}
		if r.Header.Get("Upgrade") == "websocket" && strings.EqualFold(r.Header.Get("Connection"), "upgrade") {
			acceptUpgrade(t, w, r)
			return
		}
		ours := map[string]string{}
		for name, values := range r.Header {
			if value := strings.Join(values, ","); strings.HasPrefix(name, "Keyledger") && value != "" {
				ours[name] = value
			}
		}
		if body, _ := io.ReadAll(r.Body); r.URL.Path == "/broken" {
			w.WriteHeader(http.StatusInternalServerError)
		} else {
			_ = json.NewEncoder(w).Encode(J{"headers": ours, "request": r.Method + " " + r.RequestURI + " " + string(body)})
		}
	}))
	t.Cleanup(upstream.Close)
	listen := fmt.Sprint("127.0.0.1:", testbed.Port(t))
	proxy(t, site{listen, strings.TrimPrefix(g.node.URL, "http://"), upstream.Listener.Addr().String(), g.root.Secret})
	g.customer = apitest.NewClient(t, "http://"+listen, "")
	testbed.Eventually(t, "the proxy has its routes", func() bool { return g.customer.Get("/").Status != http.StatusNotFound })
	return g
}

// acceptUpgrade switches protocols, and sends the key's id over the new connection.
func acceptUpgrade(t *testing.T, w http.ResponseWriter, r *http.Request) {
	conn, _, err := http.NewResponseController(w).Hijack()
	if err != nil {
		t.Error(err)
		return
	}
	defer conn.Close()
	fmt.Fprint(conn, "HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n\r\n")
	// Wait for the client, so that the proxy does not get the id together with the response.
	_, _ = conn.Read(make([]byte, 1))
	fmt.Fprintln(conn, r.Header.Get("Keyledger-Key-Id"))
}

// refused wants a status, and that the upstream saw nothing.
func (g *guarded) refused(c *apitest.Client, path string, status int) {
	g.t.Helper()
	before := g.reached.Load()
	r := c.Get(path).Want(status)
	if waits := r.Header.Get("Retry-After") != ""; g.reached.Load() != before || waits != (status == 429 || status == 503) || r.Text("error.code") == "" {
		g.t.Errorf("%s: the upstream was reached %d times, and the answer is %d %v %s", path, g.reached.Load()-before, r.Status, r.Header, r.Body)
	}
}

func TestShippedProxiesGuardAnUpstream(t *testing.T) {
	for name, proxy := range proxies {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			g := guard(t, proxy)
			g.passesGoodKeysWithTheirIdentity()
			g.ignoresForgedHeaders()
			g.asksWhatTheRouteAsks()
			g.enforcesRestrictions()
			g.refusesWithTheRightStatus()
			g.upgradesToAWebSocketOnlyWithAKey()
			g.answersAPreflightItself()
			g.failsClosed()
		})
	}
}

func (g *guarded) passesGoodKeysWithTheirIdentity() {
	k := g.node.CreateKey(J{"owner_id": `é {env.KEYLEDGER_ROOT_KEY}$host"`})
	identity := J{"Keyledger-Key-Id": k.ID, "Keyledger-Owner-Id": `%C3%A9%20{env.KEYLEDGER_ROOT_KEY}$host"`}
	g.customer.As(k.Secret).Post("/files?a=1&b=%20", "the body").OK().Has(J{"headers": identity, "request": "POST /files?a=1&b=%20 the body"})
	g.customer.With("X-Api-Key", k.Secret).Get("/").OK().Has(J{"headers": identity})
	g.customer.As("a-session").With("X-Api-Key", k.Secret).Get("/").OK().Has(J{"headers": identity})
	g.customer.As(k.Secret).Get("/broken").Want(http.StatusInternalServerError)
}

func (g *guarded) ignoresForgedHeaders() {
	forger := g.customer
	for name := range strings.FieldsSeq("Keyledger-Key-Id Keyledger-Owner-Id Keyledger_Owner_Id keyledger-owner_id Keyledger-Root-Key Keyledger-Code Keyledger-Stale") {
		forger = forger.With(name, "forged")
	}
	owned, unowned := g.node.CreateKey(J{"owner_id": "user_42"}), g.node.CreateKey()
	identity := J{"headers": J{"Keyledger-Key-Id": owned.ID, "Keyledger-Owner-Id": "user_42"}}
	g.refused(forger, "/", http.StatusUnauthorized)
	forger.As(unowned.Secret).Get("/").OK().Has(J{"headers": J{"Keyledger-Key-Id": unowned.ID}})
	forger.As(owned.Secret).Get("/").OK().Has(identity)
	forger.As(owned.Secret).With("Connection", "Keyledger-Owner-Id, Keyledger-Key-Id, Keyledger-Root-Key").Get("/").OK().Has(identity)

	other := g.node.NewOrganization("another tenant")
	g.refused(g.customer.As(other.CreateKey().Secret).With("Keyledger-Root-Key", other.RootKey), "/", http.StatusUnauthorized)
}

func (g *guarded) asksWhatTheRouteAsks() {
	plain := g.customer.As(g.node.CreateKey().Secret).With("Keyledger-Root-Key", "; permissions=")
	for _, path := range []string{"/reports", "/reports/1?permissions=", "/%72eports/1", "//reports/1", "/x/../reports/1"} {
		g.refused(plain, path, http.StatusForbidden)
	}
	k := g.node.CreateKey(J{"permissions": []string{"reports:read"}, "credits": J{"remaining": 7}})
	g.customer.As(k.Secret).Get("/reports/1?cost=0").OK()
	g.customer.As(k.Secret).Get("/files").OK()
	g.node.Get(k.Path()).Has(J{"credits.remaining": 1})
	g.refused(g.customer.As(k.Secret), "/reports/1", http.StatusTooManyRequests)
}

func (g *guarded) enforcesRestrictions() {
	local := g.node.CreateKey(J{"allowed_ips": []string{"127.0.0.1"}, "permissions": []string{"reports:read"}})
	g.customer.As(local.Secret).With("X-Forwarded-For", "203.0.113.7").Get("/").OK()
	g.customer.As(local.Secret).Get("/reports/1").OK()

	remote := g.customer.As(g.node.CreateKey(J{"allowed_ips": []string{"203.0.113.7"}}).Secret)
	g.refused(remote.With("X-Forwarded-For", "203.0.113.7").With("X-Real-Ip", "203.0.113.7"), "/?ip=203.0.113.7", http.StatusForbidden)
	g.refused(remote.With("Keyledger-Root-Key", "; ip=203.0.113.7"), "/", http.StatusForbidden)

	browser := g.customer.As(g.node.CreateKey(J{"allowed_origins": []string{"https://*.example.com"}}).Secret)
	browser.With("Origin", "https://app.example.com").Get("/").OK()
	g.refused(browser.With("Origin", "https://app.example.com.evil.test"), "/", http.StatusForbidden)
	g.refused(browser, "/", http.StatusForbidden)
}

func (g *guarded) refusesWithTheRightStatus() {
	k := g.node.CreateKey(J{"rate_limits": []J{{"name": "requests", "limit": 1, "window_ms": 86400000, "auto_apply": true}}})
	c := g.customer.As(k.Secret)
	c.Get("/").OK()
	g.refused(c, "/", http.StatusTooManyRequests)
	g.node.Revoke(k)
	g.refused(c, "/index.html", http.StatusUnauthorized)
	g.refused(g.customer.As("wrong"), "/", http.StatusUnauthorized)
}

func (g *guarded) upgradesToAWebSocketOnlyWithAKey() {
	g.refused(g.customer.With("Upgrade", "websocket").With("Connection", "Upgrade"), "/socket", http.StatusUnauthorized)

	k := g.node.CreateKey()
	request, _ := http.NewRequestWithContext(g.t.Context(), http.MethodGet, g.customer.URL+"/socket", nil)
	request.Header = http.Header{"Upgrade": {"websocket"}, "Connection": {"Upgrade"}, "X-Api-Key": {k.Secret}}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		g.t.Fatal(err)
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusSwitchingProtocols {
		g.t.Fatalf("the handshake got %s", response.Status)
	}

	fmt.Fprint(response.Body.(io.Writer), "?")
	if line, err := bufio.NewReader(response.Body).ReadString('\n'); line != k.ID+"\n" {
		g.t.Errorf("the upgraded connection gave %q and %v, want the key's id", line, err)
	}
}

func (g *guarded) answersAPreflightItself() {
	const origin = "https://app.example.com"
	browser := g.customer.With("Origin", origin).With("Access-Control-Request-Method", "POST").With("Access-Control-Request-Headers", "x-api-key")

	before := g.reached.Load()
	for _, path := range []string{"/", "/reports/1"} {
		r := browser.Do(http.MethodOptions, path, nil)
		allowsKey := strings.Contains(r.Header.Get("Access-Control-Allow-Headers"), "X-Api-Key")
		if r.Status/100 != 2 || r.Header.Get("Access-Control-Allow-Origin") != origin || !allowsKey {
			g.t.Errorf("the preflight of %s got %d %v", path, r.Status, r.Header)
		}
	}
	g.customer.Do(http.MethodOptions, "/", nil).Want(http.StatusUnauthorized)
	if g.reached.Load() != before {
		g.t.Error("a request without a key reached the upstream")
	}
	g.refused(browser, "/", http.StatusUnauthorized)
}

func (g *guarded) failsClosed() {
	c := g.customer.With("X-Api-Key", g.node.CreateKey().Secret)
	g.node.Post("/v1/root-keys/"+g.root.ID+"/revoke", nil).OK()
	if g.t.Name() == "TestShippedProxiesGuardAnUpstream/nginx" {
		g.refused(c, "/", http.StatusServiceUnavailable) // it writes its own answers
	} else {
		g.refused(c, "/", http.StatusUnauthorized)
		c.Get("/").Refused(http.StatusUnauthorized, "the gateway's own settings")
	}
	g.node.Stop()
	before := g.reached.Load()
	if r := c.Get("/"); r.Status < http.StatusInternalServerError || g.reached.Load() != before {
		g.t.Errorf("with Keyledger down: %d %s", r.Status, r.Body)
	}
}
