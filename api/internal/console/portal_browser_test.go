package console_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/domain"
)

// tabTo presses the Tab key until the condition holds for the focused element, which it calls e.
func (b *browser) tabTo(condition string) {
	b.t.Helper()
	const maxTabs = 30
	for range maxTabs {
		if b.eval("(e => "+condition+")(document.activeElement)") == "true" {
			return
		}
		b.do(chromedp.KeyEvent(kb.Tab))
	}
	b.t.Fatalf("the Tab key does not reach %s on %s", condition, b.eval("location"))
}

// pressControl uses the link or the button with this text, by keyboard.
func (b *browser) pressControl(text string) {
	b.t.Helper()
	b.tabTo(fmt.Sprintf(`e.matches("a, button") && e.textContent == %q`, text))
	b.do(chromedp.KeyEvent(kb.Enter))
}

func TestACustomerManagesAKeyNamedLikeAScriptByKeyboardInChromium(t *testing.T) {
	t.Parallel()
	const name = "<img src=x onerror=\"document.title='ran'\"><script>document.title='ran'</script>"
	node := apitest.Start(t).Node()
	portal := node.OpenPortal("ann", branding)
	b := chromium(t, node.URL)
	waitForPage := func(heading string) {
		t.Helper()
		b.waitForText("h1", heading)
		if got := b.eval(`[document.querySelectorAll("body img, body script").length, document.title.endsWith("Acme keys")]`); got != "0,true" {
			t.Errorf("elements from the name, and whether the title is the operator's: %s, want 0,true", got)
		}
	}

	// The customer comes from another site, as in production. A Strict cookie would not survive the redirect.
	b.do(chromedp.Navigate(`data:text/html,<a href="` + portal.Session.Text("url") + `">Manage keys</a>`))
	b.pressControl("Manage keys")
	waitForPage("Your keys")
	if got := b.eval("[location.href, document.referrer, document.cookie]"); got != node.URL+"/portal,," {
		t.Errorf("the address, the referrer and the cookies that a script can read: %s", got)
	}

	b.pressControl("Create key")
	b.enter("name", name)
	waitForPage("Key created")
	first := b.eval(`document.getElementById("secret").textContent`)
	node.WantCode(first, "VALID").Has(J{"name": name, "owner_id": "ann"})
	b.pressControl("Copy secret")
	b.waitFor(`document.querySelector("[data-copy]").textContent != "Copy secret"`)
	b.pressControl("Done")
	waitForPage("Your keys")
	b.waitForText("td.lead", name)

	b.pressControl("Rotate")
	waitForPage("Rotate " + name)
	b.tabTo(`e.name == "overlap_seconds"`)
	b.do(chromedp.KeyEvent(kb.ArrowDown))
	b.pressControl("Rotate key")
	waitForPage("Key rotated")
	second := b.eval(`document.getElementById("secret").textContent`)
	node.WantCode(first, "VALID").Has(J{"previous_secret": true})
	node.WantCode(second, "VALID")

	b.open(portal.LinkPath())
	waitForPage("Your keys")
	b.pressControl("Revoke")
	waitForPage("Revoke " + name)
	b.pressControl("Revoke key")
	b.waitForText(".banner", "The key is revoked")
	node.WantCode(first, "REVOKED")
	node.WantCode(second, "REVOKED")

	b.pressControl("Sign out")
	waitForPage("You are signed out")
	// A file that failed to load, or a breach of the content policy, would be in the log.
	if logged := b.log(); len(logged) > 0 {
		t.Errorf("the browser logged %q", logged)
	}
}

// sampleCustomer gives the owner "ann" a plan, a month of usage and keys of every kind.
func sampleCustomer(t *testing.T, node *apitest.Node) (busiest apitest.Key) {
	node.Create("/v1/plans", J{"name": "Scale", "credits": J{"refill": J{"interval": "monthly", "amount": 500000}}})
	node.Create("/v1/owners", J{"owner_id": "ann", "plan": "Scale"})
	own := J{"owner_id": "ann", "prefix": "acme"}
	node.Revoke(node.CreateKey(own, J{"name": "Old mobile app"}))
	node.CreateKey(own, J{"name": "Load test", "enabled": false})
	node.CreateKey(own, J{"name": "Partner integration", "permissions": []string{"admin"}, "credits": J{"remaining": 1200}})
	node.CreateKey(own, J{"name": "Office", "allowed_ips": []string{"203.0.113.0/24", "2001:db8::/32"}, "expires_at": time.Now().AddDate(0, 0, 12)})
	busiest = node.CreateKey(own, J{"name": "Production"})
	node.Post(busiest.Path()+"/rotate", J{"overlap_seconds": 86400}).OK()

	past := newPastUsage(t, node, node.Client)
	for day := range 30 {
		at := time.Now().AddDate(0, 0, -day)
		past.add(busiest.ID, domain.CodeValid, at, 700-12*day+day*37%90-300*(day%7/5))
		past.add(busiest.ID, domain.CodeRateLimited, at, day*day*7%11*(day%4/3)*9)
	}
	past.record()
	node.Patch("/v1/keyspaces/"+busiest.Text("keyspace_id"), J{"max_lifetime_seconds": 90 * 86400}).OK()
	return busiest
}

func TestEveryPortalPageFitsAPhone(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	key := sampleCustomer(t, node)
	portal := node.OpenPortal("ann", branding, J{"key_template": J{"prefix": "acme"}})
	b := chromium(t, node.URL)
	b.do(chromedp.EmulateViewport(360, 740))
	check := func(name, path string) {
		t.Helper()
		b.open(path)
		b.checkLayoutAndLabels("portal-" + name)
	}

	b.open(portal.LinkPath())
	check("keys", "/portal?period=30d")
	b.checkTableAtEveryWidth()
	check("revoked", "/portal?status=revoked")
	check("rotate", portalFormPath(portal, key.ID+"/rotate"))
	check("revoke", portalFormPath(portal, key.ID+"/revoke"))
	check("not-found", "/portal/nowhere")
	check("stale-tab", "/portal/keys/new")
	check("used-link", "/portal/open?link=used")

	check("create", portalFormPath(portal, "new"))
	b.eval(`document.querySelector("[name=expires_at]").value = "2099-01-01T00:00"`)
	b.enter("name", "Staging")
	b.waitForText(".error", "no later than")
	b.checkLayoutAndLabels("portal-create-refused")
	b.open(portalFormPath(portal, "new"))
	b.enter("name", "Staging")
	b.waitForText("h1", "Key created")
	b.checkLayoutAndLabels("portal-secret")

	node.Delete("/v1/owners/ann/portal-sessions").OK()
	check("ended", "/portal")
	check("empty", node.OpenPortal("bob").LinkPath())
	check("only-create", node.OpenPortal("bob", J{"actions": []string{"create"}}).LinkPath())

	long := strings.Repeat("W", 255)
	node.CreateKey(J{"owner_id": "long", "name": long})
	check("long", node.OpenPortal("long", J{"title": long, "return_url": fmt.Sprintf("https://%s.test/", long[:60])}).LinkPath())
	b.checkTableAtEveryWidth()
	node.Delete("/v1/owners/long/portal-sessions").OK()
	check("long-ended", "/portal")
}
