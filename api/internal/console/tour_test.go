package console_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/domain"
)

var screenshots = flag.String("screenshots", "", "a folder for a picture of each page")

// sampleKeys fills an organization as a year of use would, and returns its busiest key.
func sampleKeys(t *testing.T, node *apitest.Node) (busiest string) {
	node.Create("/v1/keyspaces", J{"name": "sandbox"})
	node.Create("/v1/roles", J{"name": "reader", "description": "Looks, and changes nothing", "permissions": []string{"orders:read", "invoices:read"}})
	node.Create("/v1/roles", J{"name": "fulfilment", "description": "Warehouses and carriers", "permissions": []string{"orders:*", "shipments:*"}})
	node.Create("/v1/plans", J{"name": "free", "credits": J{"refill": J{"interval": "daily", "amount": 1000}}})
	node.Create("/v1/plans", J{
		"name": "scale", "permissions": []string{"export", "sso"}, "meta": J{"price": 200},
		"credits":     J{"refill": J{"interval": "monthly", "amount": 500000}, "low_at": 50000},
		"rate_limits": []J{{"name": "exports", "limit": 20, "window_ms": 3600000, "algorithm": "sliding", "per_keyspace": true}},
	})
	node.Create("/v1/owners", J{"owner_id": "cus_52608", "plan": "scale"})
	node.Create("/v1/owners", J{"owner_id": "cus_48213", "plan": "free", "credits": J{"remaining": 2500}})
	past := newPastUsage(t, node, node.Client)
	use := func(id string, code domain.Code, ago time.Duration, times int) {
		past.add(id, code, time.Now().Add(-ago), times)
	}
	for _, k := range []struct {
		name, owner string
		age         int
		quiet       time.Duration
		more        J
	}{
		{"Nightly export", "cus_48213", 290, 3100 * time.Hour, nil},
		{"Old mobile app", "cus_10977", 240, 900 * time.Hour, J{"revoked_at": inDays(-35)}},
		{"Status page", "", 171, 2 * time.Minute, nil},
		{"Trial", "cus_77340", 44, 340 * time.Hour, J{"expires_at": inDays(-14)}},
		{"Warehouse scanners", "cus_10977", 38, 11 * time.Minute, J{"roles": []string{"fulfilment"}, "expires_at": inDays(327)}},
		{"Load test", "", 21, 200 * time.Hour, J{"enabled": false}},
		{"Billing sync", "cus_48213", 9, 3 * time.Hour, J{"roles": []string{"reader"}, "expires_at": inDays(12)}},
		{"Storefront, production", "cus_52608", 31, time.Second, J{
			"roles": []string{"reader"}, "permissions": []string{"carts:write"}, "meta": J{"plan": "scale", "region": "eu-west"},
			"allowed_ips": []string{"203.0.113.0/24", "2001:db8::/32"}, "allowed_origins": []string{"https://*.example.com"},
			"credits":     J{"remaining": 84210, "refill": J{"interval": "monthly", "amount": 100000}, "low_at": 5000},
			"rate_limits": []J{{"name": "requests", "limit": 600, "window_ms": 60000, "auto_apply": true}},
		}},
	} {
		secret := service.NewSecret("kl", 0)
		row := J{"hash": apitest.Hash(string(secret)), "start": secret[:7], "last_four": secret[len(secret)-4:], "name": k.name, "owner_id": k.owner, "created_at": inDays(-k.age)}
		for field, value := range k.more {
			row[field] = value
		}
		busiest = node.Import(row)[0]
		use(busiest, domain.CodeValid, k.quiet, k.age)
		use(busiest, domain.CodeUsageExceeded, k.quiet, k.age%3*4)
	}
	for day := range 30 {
		past.tags = []domain.Tags{`{"model":"large","route":"/v1/checkout"}`, `{"model":"small","route":"/v1/carts"}`, `{"route":"/v1/orders"}`}[day%3]
		use(busiest, domain.CodeValid, time.Duration(day)*24*time.Hour, 700-12*day+day*37%90-300*(day%7/5))
		use(busiest, domain.CodeRateLimited, time.Duration(day)*24*time.Hour, day*day*7%11*(day%4/3)*9)
	}
	past.record()
	testbed.Eventually(t, "the usage", func() bool { return node.Get("/v1/keys/"+busiest).Text("last_used_at") != "" })
	node.With("Keyledger-Actor", "user_311").Patch("/v1/keys/"+busiest, J{"permissions": []string{"carts:write", "checkout:write"}}).OK()
	return busiest
}

func TestEveryPageFitsAPhone(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	key := "/keys/" + sampleKeys(t, node)
	keyspaces := node.Pluck("/v1/keyspaces", "id")
	sandbox, defaultKeyspace := "/keyspaces/"+keyspaces[0], "/keyspaces/"+keyspaces[1]
	support := node.Create("/v1/root-keys", J{"name": "Support desk", "permissions": []string{"keys:read", "owners:read", "events:read"}})
	webhook := signedIn(t, node.Client).open("/console/webhooks/new").send(inputs{"url": webhookReceiver(t), "description": "Expiry reminders", "types": "key.expiring"}).follow("Done")

	rotated := node.CreateKey(J{"name": "Reconciliation worker", "owner_id": "international_logistics"})
	node.Post(rotated.Path()+"/rotate", J{"overlap_seconds": 86400}).OK()
	left := node.CreateKey(J{"name": "Former customer", "owner_id": "cus_20418"})
	node.Delete("/v1/owners/cus_20418").OK()
	node.CreateKey(J{"owner_id": "cus_30001"})
	node.Delete("/v1/owners/cus_30001?erase=true").OK()

	leaked := node.Post("/v1"+key+"/rotate", J{"overlap_seconds": 86400}).OK().Text("secret")
	for _, ip := range []string{"203.0.113.7", "2001:db8:85a3:8d3:1319:8a2e:370:7348", "198.51.100.23"} {
		node.Verify(leaked, J{"ip": ip, "origin": "https://shop.example.com"})
	}
	testbed.Eventually(t, "the addresses", func() bool { return node.Get("/v1"+key+"/addresses").Get("data.#").Int() == 3 })
	node.Patch("/v1/roles/reader", J{"permissions": []string{"orders:read", "invoices:read", "refunds:read"}}).OK()
	node.Patch("/v1"+sandbox, J{"max_lifetime_seconds": 7776000, "disable_after_idle_seconds": 2592000}).OK()
	admin := "/root-keys/" + node.Pluck("/v1/root-keys", "id")[1]

	b := chromium(t, node.URL)
	b.do(chromedp.EmulateViewport(360, 740))
	b.open("/console")
	b.checkLayoutAndLabels("sign-in")
	b.enter("root_key", node.RootKey)
	b.waitForText("h1", "Keys")
	for i, path := range []string{
		"/keys", "/keys?view=idle", "/keys?view=expiring", "/keys/past?at=" + passedMoment(t).String(), "/keys?q=nothing", key, key + "/edit", key + "/rotate", key + "/revoke", "/leak",
		"/owners", "/owners/cus_48213", "/owners/cus_48213/edit", "/owners/cus_48213/delete", "/roles", "/roles/reader/edit", "/events",
		"/webhooks", strings.TrimPrefix(webhook.path, "/console"), "/webhooks/new", "/root-keys", "/root-keys/" + support.ID, "/root-keys/new", "/nowhere",
		"/keys/" + rotated.ID, "/keys/" + rotated.ID + "/end-overlap?rotation=1&leaked=yes", "/keys/past?at=2099-01-01T00:00",
		"/owners/cus_20418", "/owners/cus_20418/erase",
		"/overview", "/overview?period=24h", "/owners/cus_52608", "/owners/cus_52608/plan", "/owners/cus_52608/add-credits",
		"/owners/cus_52608/set-balance", "/owners/cus_52608/own-credits", "/owners/cus_48213/remove-credits", "/owners?plan=scale",
		"/plans", "/plans/new", "/plans/scale", "/plans/scale/edit", "/plans/scale/delete",
		"/keyspaces", "/keyspaces/new", sandbox, sandbox + "/delete", defaultKeyspace,
		key + "?leaked=2", admin + "?leaked=1", sandbox + "/policy", "/events?owner_id=cus_52608&from=2020-01-01", "/events?from=x",
		"/keys/new",
	} {
		b.open("/console" + path)
		section, _, _ := strings.Cut(strings.ReplaceAll(path[1:], "?", "/"), "/")
		b.checkLayoutAndLabels(fmt.Sprintf("%02d-%s", i, section))
	}
	b.click("[name=owner_id]")
	b.enter("owner_id", "cus_48213")
	b.waitForText("h1", "Key created")
	b.checkLayoutAndLabels("secret")

	b.open(keyPage(rotated) + "/rotate")
	b.eval(`document.querySelector("select").value = "3600"`)
	b.click(".actions .primary")
	b.waitForText("h1", "Key rotated")
	b.checkLayoutAndLabels("rotated-twice")

	unknown := string(service.NewSecret("kl", 0))
	for name, text := range map[string]string{"none": unknown, "several": strings.Join([]string{rotated.Secret, left.Secret, support.Secret, unknown}, " ")} {
		b.open("/console/leak")
		b.eval(fmt.Sprintf(`document.querySelector("textarea").value = %q`, text))
		b.click(".actions .primary")
		b.waitForText("main", "No key that you may read")
		b.checkLayoutAndLabels("leak-" + name)
	}

	b.open("/console/keys")
	b.click("[name=q]")
	b.enter("q", rotated.Secret)
	b.waitForText("main", "an old secret of this key")
	b.checkLayoutAndLabels("search-secret")

	b.open(keyPage(rotated) + "/rotate")
	b.checkLayoutAndLabels("rotate-again")

	var backups []string
	for i := range 45 {
		backups = append(backups, fmt.Sprintf("backup-of-the-production-cluster-%d-%s.json", i, string(service.NewSecret("kl", 0))))
	}
	b.open("/console/leak")
	b.eval(fmt.Sprintf(`document.querySelector("textarea").value = %q`, strings.Join(backups, " ")))
	b.click(".actions .primary")
	b.waitForText("main", "were not looked up in full")
	b.checkLayoutAndLabels("leak-incomplete")

	b.open("/console/owners/cus_48213/revoke")
	node.CreateKey(J{"owner_id": "cus_48213"})
	b.click(".actions .danger")
	b.waitForText(".banner.bad", "has changed")
	b.checkLayoutAndLabels("new-count")

	b.open("/console" + defaultKeyspace + "/policy")
	b.eval(`document.getElementById("disable_after_idle_seconds").value = "30d"`)
	b.enter("max_lifetime_seconds", "90d")
	b.waitForText(".banner.careful", "Nothing is saved yet")
	b.checkLayoutAndLabels("policy-confirmation")

	b.open("/console/plans/scale/delete")
	b.click(".actions .danger")
	b.waitForText(".banner.bad", "Owners still have")
	b.checkLayoutAndLabels("plan-in-use")

	long := node.CreateKey(J{"name": strings.Repeat("W", 255), "owner_id": strings.Repeat("W", 255), "meta": J{"a": strings.Repeat("W", 255)}})
	node.WantCode(long.Secret, "VALID", J{"cost": 1_000_000_000_000, "spend_id": "large", "tags": J{strings.Repeat("W", 64): strings.Repeat("W", 128)}})
	testbed.Eventually(t, "the large cost", func() bool { return node.Get("/v1/usage").Get("data.0.cost").Int() >= 1_000_000_000_000 })
	for i, path := range []string{"/console/keys", keyPage(long), "/console/events", "/console/overview", "/console/owners", "/console/root-keys", "/console/keyspaces"} {
		b.open(path)
		b.checkLayoutAndLabels(fmt.Sprint("long-", i))
		b.checkTableAtEveryWidth()
	}
	b.open(keyPage(long) + "/edit")
	b.enter("name", "W")
	b.waitForText(".error", "at most 255")
	b.checkLayoutAndLabels("refused")
}

// checkLayoutAndLabels fails the test if the page scrolls sideways, or has a control without a label.
func (b *browser) checkLayoutAndLabels(name string) {
	b.t.Helper()
	faults := b.eval(`[
		...document.documentElement.scrollWidth > innerWidth ? ["it is wider than the screen"] : [],
		...[...document.querySelectorAll("input:not([type=hidden]), select, textarea")].filter(e => !e.labels.length && !e.ariaLabel).map(e => e.name + " has no label"),
	]`)
	if faults != "" {
		b.t.Errorf("%s: %s", b.eval("location"), faults)
	}
	if *screenshots != "" {
		b.screenshot(name+"-wide", 1280, "light")
		b.screenshot(name+"-dark", 1280, "dark")
		b.screenshot(name+"-narrow", 360, "light")
	}
}

// checkTableAtEveryWidth fails the test if the page's table is too wide for a screen, or breaks a word of ordinary length.
func (b *browser) checkTableAtEveryWidth() {
	b.t.Helper()
	for _, width := range []int64{768, 900, 970, 1100, 1280, 360} {
		b.do(chromedp.EmulateViewport(width, 740))
		faults := b.eval(`[
			...document.documentElement.scrollWidth > innerWidth ? ["it is wider than the screen"] : [],
			...[...document.querySelectorAll("td bdi")].flatMap(name => [...name.textContent.matchAll(/(?<!\S)\w{2,14}\b(?!:)/g)].filter(word => {
				const range = new Range();
				range.setStart(name.firstChild, word.index);
				range.setEnd(name.firstChild, word.index + word[0].length);
				return range.getClientRects().length > 1;
			})).map(word => word[0] + " is broken"),
		]`)
		if faults != "" {
			b.t.Errorf("%s at %d pixels: %s", b.eval("location"), width, faults)
		}
	}
}

func (b *browser) screenshot(name string, width int64, scheme string) {
	b.t.Helper()
	b.do(chromedp.EmulateViewport(width, 740))
	_, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}}})
	var picture []byte
	if err == nil {
		picture, err = chromedp.Run(b.ctx, chromedp.FullScreenshot(100))
	}
	if err == nil {
		err = os.MkdirAll(*screenshots, 0o750)
	}
	if err == nil {
		err = os.WriteFile(filepath.Join(*screenshots, name+".png"), picture, 0o600)
	}
	if err != nil {
		b.t.Fatal(err)
	}
}
