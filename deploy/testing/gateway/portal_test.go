package gateway_test

import (
	"crypto/tls"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/PuerkitoBio/goquery"

	"github.com/keyledger/keyledger/api/node/server"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

// portalSite is what an operator fills in to expose the portal.
type portalSite struct{ listen, keyledger, certFile, keyFile, accessLog string }

// portalProxies start a proxy with the example from deploy/portal, and return the path of its error log.
var portalProxies = map[string]func(*testing.T, portalSite) string{
	"nginx": func(t *testing.T, s portalSite) string {
		return runNginx(t, s.listen, fillInPortalExample(t, "nginx.conf", map[string]string{
			"listen 443":                    "listen " + s.listen,
			"127.0.0.1:8080":                s.keyledger,
			"/etc/ssl/portal/fullchain.pem": s.certFile,
			"/etc/ssl/portal/key.pem":       s.keyFile,
			"/var/log/nginx/portal.log":     s.accessLog,
		}))
	},
	"caddy": func(t *testing.T, s portalSite) string {
		return runCaddy(t, s.listen, fillInPortalExample(t, "Caddyfile", map[string]string{
			"\naccount.example.com {":   fmt.Sprintf("\nhttps://%s {\n\ttls %s %s", s.listen, s.certFile, s.keyFile),
			"127.0.0.1:8080":            s.keyledger,
			"/var/log/caddy/portal.log": s.accessLog,
		}))
	},
}

func fillInPortalExample(t *testing.T, name string, replacements map[string]string) string {
	config := readFile(t, filepath.Join("../../portal", name))
	for placeholder, value := range replacements {
		if !strings.Contains(config, placeholder) {
			t.Fatalf("%s does not have %q", name, placeholder)
		}
		config = strings.ReplaceAll(config, placeholder, value)
	}
	return write(t, t.TempDir(), name, config)
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// exposedPortal is a node, a proxy in front of its portal, and a customer's browser.
type exposedPortal struct {
	t                   *testing.T
	node                *apitest.Node
	url                 string
	browser             *http.Client
	accessLog, errorLog string
}

func exposePortal(t *testing.T, proxy func(*testing.T, portalSite) string) *exposedPortal {
	listen := fmt.Sprint("127.0.0.1:", testbed.Port(t))
	e := &exposedPortal{t: t, url: "https://" + listen, accessLog: filepath.Join(t.TempDir(), "access.log")}
	e.node = apitest.Start(t).Node(func(config *server.Config) {
		config.PortalURL = e.url
	})

	authority := testbed.NewCertificateAuthority(t)
	site := portalSite{listen: listen, keyledger: strings.TrimPrefix(e.node.URL, "http://"), accessLog: e.accessLog}
	site.certFile, site.keyFile = authority.Issue("portal")
	e.errorLog = proxy(t, site)

	jar, _ := cookiejar.New(nil)
	transport := &http.Transport{TLSClientConfig: &tls.Config{RootCAs: authority.Pool}}
	t.Cleanup(transport.CloseIdleConnections)
	e.browser = &http.Client{Jar: jar, Transport: transport}
	return e
}

// request sends the target exactly as it is written, and follows redirects.
func (e *exposedPortal) request(method, target, body string, header http.Header) (*http.Response, string) {
	e.t.Helper()
	request, err := http.NewRequestWithContext(e.t.Context(), method, e.url+target, strings.NewReader(body))
	if err != nil {
		e.t.Fatal(err)
	}
	if sent := request.URL.RequestURI(); sent != target {
		e.t.Fatalf("the client would send %s for %s", sent, target)
	}
	maps.Copy(request.Header, header)
	response, err := e.browser.Do(request)
	if err != nil {
		e.t.Fatal(err)
	}
	defer response.Body.Close()
	content, err := io.ReadAll(response.Body)
	if err != nil {
		e.t.Fatal(err)
	}
	return response, string(content)
}

// load ends the test unless the status is 200.
func (e *exposedPortal) load(method, target, body string, header http.Header) *goquery.Document {
	e.t.Helper()
	response, content := e.request(method, target, body, header)
	if response.StatusCode != http.StatusOK {
		e.t.Fatalf("%s %s: got %d: %s", method, target, response.StatusCode, content)
	}
	document, _ := goquery.NewDocumentFromReader(strings.NewReader(content))
	return document
}

func TestShippedProxiesExposeOnlyThePortal(t *testing.T) {
	for name, proxy := range portalProxies {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			e := exposePortal(t, proxy)
			// These are the longest values, which make the largest cookies.
			longest := J{"title": strings.Repeat("🔑", 255), "return_url": "https://acme.test/" + strings.Repeat("a", 2030)}
			opened := e.node.OpenPortal("ann", longest)
			e.servesThePortal(opened)
			e.passesOnNothingElse()

			failed := e.node.OpenPortal("ann")
			e.node.Stop()
			e.logsNoLink(opened, failed)
		})
	}
}

func (e *exposedPortal) servesThePortal(portal apitest.Portal) {
	if link := portal.Session.Text("url"); link != e.url+portal.LinkPath() {
		e.t.Errorf("the link is %s, want it to start with %s", link, e.url)
	}
	page := e.load(http.MethodGet, portal.LinkPath(), "", nil)
	for _, file := range page.Find("link[href], script[src]").EachIter() {
		e.load(http.MethodGet, file.AttrOr("href", file.AttrOr("src", "")), "", nil)
	}

	formURL := page.Find(".heading .primary").AttrOr("href", "")
	form := url.Values{"once": {e.load(http.MethodGet, formURL, "", nil).Find("[name=once]").AttrOr("value", "")}}
	created := e.load(http.MethodPost, formURL, form.Encode(), http.Header{"Origin": {e.url}, "X-Forwarded-For": {"203.0.113.7"}})
	e.node.WantCode(created.Find("#secret").Text(), "VALID").Has(J{"owner_id": "ann"})
	if event := e.node.Get("/v1/events?type=key.created").OK(); event.Get("data.0.private.ip").Exists() || event.Text("data.0.private.request_id") == "" {
		e.t.Errorf("a customer's write should have a request id and no address: %s", event.Body)
	}

	e.load(http.MethodGet, "/v1/portal/keys?limit=1", "", http.Header{"Authorization": {"Bearer " + portal.RootKey}})
}

func (e *exposedPortal) passesOnNothingElse() {
	rootKey := http.Header{"Authorization": {"Bearer " + e.node.RootKey}}
	for _, target := range []string{
		"/", "/console", "/console/sign-in", "/console/static/icon.svg", "/v1/keys", "/v1/owners/ann/portal-sessions",
		"/metrics", "/healthz", "/openapi.json", "/portals", "/v1/keys?/portal", "//portal",
		"/portal/../v1/keys", "/portal/%2e%2e/", "/portal/%2e%2e/v1/keys", "/portal/..%2fmetrics", "/portal//../metrics", "/portal/..;/metrics",
		"/v1/portal/../keys", "/v1/portal/%2E%2E/keys",
		"/v1/keys/..%2f..%2fportal", "/v1/gateway/../../portal", "/console/..%2fportal/",
	} {
		// Every 404 of the node has a request id, and the proxy's own has none.
		response, body := e.request(http.MethodGet, target, "", rootKey)
		if response.StatusCode != http.StatusNotFound || response.Header.Get("Request-Id") != "" || response.Request.Response != nil {
			e.t.Errorf("%s: got %d, want the proxy's own 404: %.200s", target, response.StatusCode, body)
		}
	}
}

// logsNoLink needs the node to be down. The link of the request that then fails would still open its session.
func (e *exposedPortal) logsNoLink(opened, failed apitest.Portal) {
	for _, target := range []string{failed.LinkPath(), "/portal/last"} {
		if response, _ := e.request(http.MethodGet, target, "", nil); response.StatusCode != http.StatusBadGateway {
			e.t.Errorf("%s: got %d with the node down, want 502", target, response.StatusCode)
		}
	}

	for _, path := range []string{e.accessLog, e.errorLog} {
		testbed.Eventually(e.t, "the last request is in "+path, func() bool { return strings.Contains(readFile(e.t, path), "/portal/last") })
		log := readFile(e.t, path)
		for _, portal := range []apitest.Portal{opened, failed} {
			_, link, _ := strings.Cut(portal.LinkPath(), "=")
			if strings.Contains(log, link) || strings.Contains(log, portal.RootKey) {
				e.t.Errorf("%s has a link or a token:\n%s", path, log)
			}
		}
	}
	if !strings.Contains(readFile(e.t, e.accessLog), "/portal/open") {
		e.t.Error("the access log does not show that a link was opened")
	}
}
