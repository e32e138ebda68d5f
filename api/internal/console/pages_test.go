package console_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/PuerkitoBio/goquery"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
)

// crawl opens every page that links lead to.
func (p *person) crawl(visit func(page)) {
	seen := map[string]bool{"/console": true}
	for queue := []string{"/console"}; len(queue) > 0; queue = queue[1:] {
		pg := p.open(queue[0])
		visit(pg)
		pg.Find(`a[href^="/"]`).Each(func(_ int, a *goquery.Selection) {
			if href := a.AttrOr("href", ""); !seen[href] {
				seen[href], queue = true, append(queue, href)
			}
		})
	}
}

const markup = `"'></textarea></title><script>alert(1)</script><img src=x onerror=alert(2)>`

func TestEveryPage(t *testing.T) {
	runOnOneNode(t, map[string]func(*testing.T, *apitest.Client, *person){
		"shows markup as text, under a strict policy, and is not stored": func(t *testing.T, api *apitest.Client, p *person) {
			limits, meta := []J{{"name": markup, "limit": 1, "window_ms": 1000}}, J{markup: markup}
			keyspace := api.Create("/v1/keyspaces", J{"name": markup})
			api.Create("/v1/roles", J{"name": markup, "description": markup})
			credits := J{"refill": J{"interval": "daily", "amount": 5}}
			api.Create("/v1/plans", J{"name": markup, "meta": meta, "rate_limits": limits, "credits": credits})
			api.Create("/v1/owners", J{"owner_id": markup, "plan": markup, "meta": meta, "rate_limits": limits})
			api.Create("/v1/root-keys", J{"name": markup})
			p.open("/console/webhooks/new").send(inputs{"url": webhookReceiver(t), "description": markup}).wantText(markup)
			fields := J{"name": markup, "owner_id": markup, "roles": []string{markup}, "meta": meta, "rate_limits": limits, "keyspace_id": keyspace.ID, "recoverable": true}
			key := api.With("Keyledger-Actor", markup).CreateKey(fields)
			api.Patch("/v1/keyspaces/"+keyspace.ID, J{"max_lifetime_seconds": 86400}).OK()
			api.Patch("/v1/owners/"+url.PathEscape(markup), J{"meta": J{}}).OK()
			api.Post(api.CreateKey().Path()+"/revoke", J{"reason": markup}).OK()

			showing := 0
			check := func(pg page) {
				h := pg.response.Header
				if policy := h.Get("Content-Security-Policy"); !strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") || h.Get("Cache-Control") != "no-store" {
					t.Errorf("%s has the headers %v", pg.uri, h)
				}
				if pg.Find("script:not([src]), style, [style], [onerror], [src*='//'], link[href*='//']").Length() > 0 || strings.Contains(pg.html, "ZgotmplZ") {
					t.Errorf("%s has inline script or style, or another host: %s", pg.uri, pg.html)
				}
				if strings.Contains(pg.text(), markup) {
					showing++
				}
			}
			p.crawl(func(pg page) { check(pg.wantText()) })
			check(p.open("/console/keys").send(inputs{"q": markup}).wantRows(markup))
			check(p.open("/console/keys/new").send(inputs{"name": markup, "meta": markup, "expires_at": markup}).want(http.StatusBadRequest))
			check(p.open("/console/keys/" + url.PathEscape(markup)).want(http.StatusNotFound))
			check(p.open("/console/events").send(inputs{"actor": markup, "owner_id": markup}).wantElements(".event", "key.created"))
			check(p.open("/console/events").send(inputs{"from": markup}).want(http.StatusBadRequest))
			check(p.open(keyPage(key) + "/edit").send(inputs{"allowed_origins": markup}).want(http.StatusBadRequest))
			check(p.open("/console/keyspaces/" + keyspace.ID + "/policy").send(inputs{"max_lifetime_seconds": markup}).want(http.StatusBadRequest))
			if showing < 30 {
				t.Errorf("only %d pages show the markup", showing)
			}
		},
		"offers a root key only what it may do": func(t *testing.T, api *apitest.Client, _ *person) {
			staging := api.Create("/v1/keyspaces", J{"name": "staging"})
			api.Create("/v1/roles", J{"name": "reader"})
			key := api.CreateKey(J{"name": "Production", "owner_id": "acme", "recoverable": true})
			api.CreateKey(J{"name": "Staged", "owner_id": "acme", "keyspace_id": staging.ID})
			scoped := api.Limited("keys:read:"+staging.ID, "keys:write:"+staging.ID, "events:read:"+staging.ID)
			for _, limited := range []*apitest.Client{
				scoped, api.Limited("keys:read"), api.Limited("events:read"), api.Limited("owners:read", "owners:write", "roles:read", "webhooks:read"),
				api.Limited("root_keys:read", "root_keys:write"), api.Limited("plans:read", "plans:write", "events:read"),
				api.Limited("keyspaces:read", "keyspaces:write:"+staging.ID, "keys:read:"+staging.ID),
				api.Limited("keyspaces:read:"+staging.ID, "events:read"),
			} {
				signedIn(t, limited).crawl(func(pg page) { pg.wantText() })
			}

			p := signedIn(t, scoped)
			p.open("/console/keys").wantRows("Staged").wantElements(".side nav a", "Overview", "Keys", "Events", "Leaked secret")
			p.open(keyPage(key)).want(http.StatusForbidden, "lacks the permission keys:read")
			p.open("/console/leak").send(inputs{"key": key.Secret}).wantFieldError("key", "No key that you may read")
			api.WantCode(p.open("/console/keys/new").send().secret(), "VALID").Has(J{"keyspace_id": staging.ID})

			reader := signedIn(t, api.Limited("keys:read"))
			reader.open(keyPage(key)).wantText("lacks the permission keys:write", "events:read").wantElements(".buttons a")
			for _, path := range []string{keyPage(key) + "/revoke", keyPage(key) + "/reveal", "/console/keys/new", "/console/roles/new", "/console/owners/acme/delete"} {
				reader.load(http.MethodPost, path, "once=1").want(http.StatusForbidden, "lacks the permission")
			}
			api.WantCode(key.Secret, "VALID")
			signedIn(t, api.Limited("keys:verify")).open("/console").want(http.StatusForbidden, "may read nothing")
		},
		"explains bad input": func(_ *testing.T, api *apitest.Client, p *person) {
			for _, path := range []string{"/keys?view=x", "/events?from=x", "/events?actor=%00", "/keys?status=x", "/keys?q=%00", "/keys?q=%ff", "/events?before=x", "/events?after=-1", "/events?type=x", "/events/feed?after=x", "/overview?period=x"} {
				p.open("/console" + path).want(http.StatusBadRequest)
			}
			for _, path := range []string{"/nowhere", "/keys/%00", "/owners/%ff", "/roles/x/edit", "/webhooks/x", "/plans/%00", "/keyspaces/%ff/edit"} {
				p.open("/console" + path).want(http.StatusNotFound)
			}
			p.open("/console/owners?plan=%00").wantText("No owner has this plan")
			p.load(http.MethodPost, "/console/keys/new", "name=%zz").want(http.StatusBadRequest, "not a URL-encoded form")
			p.load(http.MethodPost, "/console/keys/new", "name=x").want(http.StatusBadRequest, "did not arrive whole")
			api.WantNames("/v1/keys")
		},
	})
}
