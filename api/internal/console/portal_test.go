package console_test

import (
	"encoding/base64"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/keyledger/keyledger/api/node/server"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/domain"
)

const returnURL = "https://acme.test/account?tab=keys"

var branding = J{"title": "Acme keys", "return_url": returnURL}

// enterPortal opens a session's link in a new browser.
func enterPortal(t *testing.T, portal apitest.Portal) page {
	t.Helper()
	return anonymousUser(t, portal.URL).open(portal.LinkPath()).wantText("Your keys")
}

// runPortalStories gives each story an organization of its own on one node.
func runPortalStories(t *testing.T, stories map[string]func(*testing.T, *apitest.Client)) {
	t.Parallel()
	node := apitest.Start(t).Node()
	for name, story := range stories {
		t.Run(name, func(t *testing.T) { story(t, node.NewOrganization("tests").In(t)) })
	}
}

func (pg page) signOut() page {
	pg.viewer.t.Helper()
	return pg.viewer.load(http.MethodPost, pg.Find("header form").AttrOr("action", ""), "")
}

// wantBranding checks the operator's title, and the link that the main part of the page offers back to the operator.
func (pg page) wantBranding(title, backURL string) {
	pg.viewer.t.Helper()
	pg.wantElements(".brand", title)
	if got := pg.Find("main a").AttrOr("href", ""); got != backURL {
		pg.viewer.t.Errorf("%s leads back to %q, want %q", pg.uri, got, backURL)
	}
}

func portalFormPath(portal apitest.Portal, path string) string {
	return "/portal/keys/" + path + "?session=" + portal.Session.ID
}

func TestPortalLink(t *testing.T) {
	runPortalStories(t, map[string]func(*testing.T, *apitest.Client){
		"works once, and again only in the browser that opened it": func(t *testing.T, api *apitest.Client) {
			portal := api.OpenPortal("ann", branding)
			home := enterPortal(t, portal)
			if home.uri != "/portal" {
				t.Errorf("the link led to %s", home.uri)
			}
			home.viewer.open(portal.LinkPath()).wantText("Your keys")

			for _, path := range []string{portal.LinkPath(), "/portal/open", "/portal/open?link=%00%ff", "/portal/open?link=" + portal.RootKey} {
				anonymousUser(t, api.URL).open(path).want(http.StatusUnauthorized, "This link no longer works")
			}
			// A browser that has another session is shown nothing of that session, and keeps it.
			other := enterPortal(t, api.OpenPortal("bob", branding)).viewer
			other.open(portal.LinkPath()).want(http.StatusUnauthorized, "This link no longer works").wantBranding("API keys", "")
			other.open("/portal/").wantText("Your keys")
		},
		"is not used up by a HEAD, a prefetch or a POST": func(t *testing.T, api *apitest.Client) {
			portal := api.OpenPortal("ann")
			browser := api.As("")
			browser.Do(http.MethodHead, portal.LinkPath(), nil).OK()
			browser.Post(portal.LinkPath(), nil).Want(http.StatusNotFound)
			for name, value := range map[string]string{"Sec-Purpose": "prefetch;prerender", "Purpose": "prefetch", "X-Moz": "prefetch", "X-Purpose": "preview"} {
				browser.With(name, value).Get(portal.LinkPath()).Want(http.StatusForbidden)
			}
			enterPortal(t, portal)
		},
		"is not passed on by a page that has it in its URL": func(t *testing.T, api *apitest.Client) {
			portal := api.OpenPortal("ann")
			_, link, _ := strings.Cut(portal.LinkPath(), "=")
			prefetching := api.As("").With("Sec-Purpose", "prefetch")
			for _, path := range []string{portal.LinkPath(), "/portal/open/?link=" + link} {
				response := prefetching.Get(path)
				if response.Header.Get("Referrer-Policy") != "no-referrer" || strings.Contains(response.Body, link) {
					t.Errorf("%s has the headers %v and the body %s", path, response.Header, response.Body)
				}
			}
		},
	})
}

func TestPortalSession(t *testing.T) {
	runPortalStories(t, map[string]func(*testing.T, *apitest.Client){
		"offers the way back when it has ended": func(t *testing.T, api *apitest.Client) {
			portal := api.OpenPortal("ann", branding)
			home := enterPortal(t, portal)
			form := home.follow("Create key")
			api.Delete("/v1/owners/ann/portal-sessions").OK()
			for _, ended := range []page{form.send(), home.viewer.open("/portal"), home.viewer.open(portal.LinkPath())} {
				ended.want(http.StatusUnauthorized, "Your session has ended").wantElements("header form").wantBranding("Acme keys", returnURL)
			}
			api.WantNames("/v1/keys")

			forger := anonymousUser(t, api.URL)
			forger.header.Set("Cookie", "key_portal_return="+base64.RawURLEncoding.EncodeToString([]byte("mailto:someone@acme.test")))
			forger.open("/portal").want(http.StatusUnauthorized).wantBranding("API keys", "")
		},
		"ends with its token when the customer signs out": func(t *testing.T, api *apitest.Client) {
			portal := api.OpenPortal("ann", branding)
			home := enterPortal(t, portal)
			home.signOut().wantText("You are signed out").wantBranding("Acme keys", returnURL)
			portal.Get("/v1/portal/keys").Want(http.StatusUnauthorized)
			if cookies := home.viewer.client.Jar.Cookies(home.response.Request.URL); len(cookies) > 0 {
				t.Errorf("the browser keeps %v", cookies)
			}
		},
		"is not used by a tab of an earlier session": func(t *testing.T, api *apitest.Client) {
			api.CreateKey(J{"owner_id": "ann", "name": "Of Ann"})
			stale := enterPortal(t, api.OpenPortal("ann", branding))
			create, revoke := stale.follow("Create key"), stale.follow("Revoke")
			browser := stale.viewer
			browser.open(api.OpenPortal("bob").LinkPath()).wantText("You have no keys").wantElements(".brand", "API keys")

			withoutID := browser.load(http.MethodPost, "/portal/keys/new", "once=1")
			for _, refused := range []page{create.send(), revoke.send(), stale.follow("Create key"), stale.signOut(), withoutID} {
				refused.want(http.StatusConflict, "belongs to an earlier session")
			}
			api.WantNames("/v1/keys?status=active", "Of Ann")
			browser.open("/portal").wantText("You have no keys")
		},
		"opens nothing in the console, whose session opens nothing here": func(t *testing.T, api *apitest.Client) {
			portal := api.OpenPortal("ann")
			consoleToken := signedIn(t, api).token()
			withCookies := func(token string) *person {
				p := anonymousUser(t, api.URL)
				p.header.Set("Cookie", "keyledger_session="+token+"; key_portal_token="+token)
				return p
			}
			withCookies(portal.RootKey).open("/portal").wantText("Your keys")
			withCookies(portal.RootKey).open("/console/keys").wantElements("h1", "Sign in")
			withCookies(portal.RootKey).open("/v1/portal/keys").want(http.StatusUnauthorized)
			withCookies(consoleToken).open("/console/keys").wantElements("h1", "Keys")
			withCookies(consoleToken).open("/portal").want(http.StatusUnauthorized)
			withCookies(api.RootKey).open("/portal").want(http.StatusUnauthorized)
		},
		"refuses a form from another site": func(t *testing.T, api *apitest.Client) {
			form := enterPortal(t, api.OpenPortal("ann")).follow("Create key")
			for name, value := range map[string]string{"Sec-Fetch-Site": "same-site", "Origin": "https://other.test"} {
				form.viewer.header = http.Header{name: {value}}
				form.send().want(http.StatusForbidden, "sent from another site")
			}
			api.WantNames("/v1/keys")
		},
	})
}

func TestAPortalSessionWorksOnEveryNodeAndStaysOutOfURLsAndLogs(t *testing.T) {
	t.Parallel()
	cluster := apitest.Start(t)
	first, second := cluster.Node(), cluster.Node()
	portal := first.OpenPortal("ann")

	// A browser sends its cookies to every port of a host, so changing the URL is what a load balancer does.
	customer := anonymousUser(t, second.URL)
	form := customer.open(portal.LinkPath()).follow("Create key")
	customer.url = first.URL
	created := form.send(inputs{"name": "Laptop"})
	first.WantCode(created.secret(), "VALID")
	anonymousUser(t, first.URL).open(portal.LinkPath()).want(http.StatusUnauthorized)

	home := created.follow("Done").wantRows("Laptop")
	home.signOut().wantText("You are signed out")
	second.As(portal.RootKey).Get("/v1/portal/keys").Want(http.StatusUnauthorized)

	// A request that fails inside the node is the only kind that it logs.
	failing := first.OpenPortal("ann")
	if _, err := first.Store.Pool.Exec(t.Context(), `ALTER TABLE keyledger.portal_sessions RENAME link_id TO gone`); err != nil {
		t.Fatal(err)
	}
	failed := customer.open(failing.LinkPath()).want(http.StatusServiceUnavailable, "give this id to support")
	wantOnlyTheOperatorsName(failed)
	if !strings.Contains(cluster.Log.String(), "GET /portal/open") {
		t.Error("the failure was not logged")
	}

	seen := strings.Join(customer.visited, " ") + form.html + created.html + home.html + failed.html + cluster.Log.String()
	for _, session := range []apitest.Portal{portal, failing} {
		_, link, _ := strings.Cut(session.LinkPath(), "=")
		if strings.Contains(seen, link) || strings.Contains(seen, session.RootKey) {
			t.Errorf("a redirect, a page or the log has a link or a token: %s", seen)
		}
	}
}

func TestThePortalsURLDecidesItsCookiesAndOriginAndNotTheConsoles(t *testing.T) {
	t.Parallel()
	const portalOrigin = "https://account.example.com"
	node := apitest.Start(t).Node(func(config *server.Config) { config.PortalURL = portalOrigin })
	portal := node.OpenPortal("ann")

	customer := anonymousUser(t, node.URL)
	redirect := customer.open(portal.LinkPath()).response.Request.Response
	for _, cookie := range redirect.Cookies() {
		if !cookie.Secure || !cookie.HttpOnly || cookie.SameSite != http.SameSiteLaxMode || cookie.Path != "/portal" {
			t.Errorf("the link sets %s", cookie)
		}
	}
	if len(redirect.Cookies()) == 0 || redirect.Header.Get("Cache-Control") != "no-store" {
		t.Errorf("the link's response has the headers %v", redirect.Header)
	}

	customer.header = http.Header{"Cookie": {"key_portal_token=" + portal.RootKey}, "Origin": {portalOrigin}}
	customer.open(portalFormPath(portal, "new")).send().secret()
	operator := signedIn(t, node.Client)
	operator.header.Set("Origin", portalOrigin)
	operator.open("/console/keys/new").send().want(http.StatusForbidden, "sent from another site")
}

func TestPortalKeys(t *testing.T) {
	runPortalStories(t, map[string]func(*testing.T, *apitest.Client){
		"are created, rotated and revoked without script, once however often a form is sent": func(t *testing.T, api *apitest.Client) {
			home := enterPortal(t, api.OpenPortal("ann", J{"max_keys": 1}))
			create, typed := home.follow("Create key"), inputs{"name": "Laptop"}
			first := create.send(typed).secret()
			if again := create.send(typed).secret(); again != first {
				t.Error("the second submission shows another secret")
			}
			home.follow("Create key").send().want(http.StatusConflict, "limit of 1 keys")

			rotate := home.viewer.open("/portal").wantRows("Laptop").follow("Rotate")
			rotated := rotate.send(inputs{"overlap_seconds": "3600"}).wantText("The old secret works until")
			if again := rotate.send(inputs{"overlap_seconds": "3600"}).secret(); again != rotated.secret() {
				t.Error("the second submission has rotated the key again")
			}
			api.WantCode(first, "VALID").Has(J{"previous_secret": true})

			list := rotated.follow("Done").wantText("An old secret works until")
			if strings.Contains(list.html, first) || strings.Contains(list.html, rotated.secret()) {
				t.Error("the list shows a secret")
			}
			list.follow("Revoke").send().wantText("The key is revoked").wantRows().follow("Revoked").wantRows("Laptop").wantElements("td a")
			api.WantCode(first, "REVOKED")
			api.WantCode(rotated.secret(), "REVOKED")
		},
		"keep to the policy and the template": func(t *testing.T, api *apitest.Client) {
			keyspace := api.Create("/v1/keyspaces", J{"name": "strict", "max_lifetime_seconds": 86400})
			portal := api.OpenPortal("ann", J{"keyspace_id": keyspace.ID, "key_template": J{"allowed_ips": []string{"10.0.0.0/8"}}})
			form := enterPortal(t, portal).follow("Create key").wantText("no later than", "within 10.0.0.0/8")
			form.wantElements("main label", "Name", "Expiry", "Allowed addresses")

			form.send(inputs{"expires_at": "2099-01-01T00:00"}).wantFieldError("expires_at", "Expiry must be no later than")
			form.send(inputs{"expires_at": "soon"}).wantFieldError("expires_at", "must be a time")
			form.send(inputs{"allowed_ips": "10.0.0.1\r\n192.0.2.1"}).wantFieldError("allowed_ips", "must lie within 10.0.0.0/8")
			form.send(inputs{"allowed_ips": "laptop"}).wantFieldError("allowed_ips", "laptop")
			form.send(inputs{"allowed_ips": "10.0.0.1\r\n10.0.0.2"}).wantText("The key expires on").follow("Done").wantText("Only from 10.0.0.1, 10.0.0.2")
		},
		"offer only what the session and the key allow": func(t *testing.T, api *apitest.Client) {
			wider := api.CreateKey(J{"owner_id": "ann", "name": "Wider", "permissions": []string{"admin"}})
			disabled := api.CreateKey(J{"owner_id": "ann", "name": "Disabled", "enabled": false})
			plain := api.CreateKey(J{"owner_id": "ann", "name": "Plain"})
			others := api.CreateKey(J{"owner_id": "bob", "name": "Of Bob"})

			portal := api.OpenPortal("ann")
			home := enterPortal(t, portal).wantRows("Plain", "Disabled", "Wider").wantElements(".key-actions", "Rotate Revoke", "Revoke", "Revoke")
			customer := home.viewer
			for key, status := range map[string]int{wider.ID: http.StatusForbidden, disabled.ID: http.StatusConflict} {
				customer.open(portalFormPath(portal, key+"/rotate")).want(http.StatusConflict, "cannot be rotated here")
				customer.load(http.MethodPost, portalFormPath(portal, key+"/rotate"), "once=1").want(status)
			}
			for _, path := range []string{disabled.ID + "/enable", others.ID + "/rotate", others.ID + "/revoke", "%00/revoke"} {
				customer.open(portalFormPath(portal, path)).want(http.StatusNotFound)
				customer.load(http.MethodPost, portalFormPath(portal, path), "once=1").want(http.StatusNotFound)
			}

			onlyReads := api.OpenPortal("ann", J{"actions": []string{"read"}})
			reader := enterPortal(t, onlyReads).wantRows("Plain", "Disabled", "Wider").wantElements("main .button").viewer
			for _, path := range []string{"new", plain.ID + "/rotate", plain.ID + "/revoke"} {
				reader.open(portalFormPath(onlyReads, path)).want(http.StatusForbidden, "may not")
				reader.load(http.MethodPost, portalFormPath(onlyReads, path), "once=1").want(http.StatusForbidden, "may not")
			}
			onlyCreates := enterPortal(t, api.OpenPortal("ann", J{"actions": []string{"create"}})).wantRows().wantElements("h2")
			api.WantCode(onlyCreates.follow("Create key").send().secret(), "VALID")
		},
		"are listed in pages": func(t *testing.T, api *apitest.Client) {
			api.CreateKey(J{"owner_id": "ann", "name": "Oldest"})
			api.CreateKeys(25, J{"owner_id": "ann"})
			older := enterPortal(t, api.OpenPortal("ann")).follow("Older").wantRows("Oldest")
			if rows := older.follow("Newer").Find("td.lead").Length(); rows != 25 {
				t.Errorf("the first page has %d keys, want 25", rows)
			}
		},
	})
}

func TestThePortalShowsTheOwnersUsageAndBalanceAndNotTheOperatorsQuota(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	node.Create("/v1/plans", J{"name": "Scale", "credits": J{"refill": J{"interval": "daily", "amount": 5000}}})
	node.Create("/v1/owners", J{"owner_id": "ann", "plan": "Scale"})
	own, others := node.CreateKey(J{"owner_id": "ann"}), node.CreateKey(J{"owner_id": "bob"})
	past := newPastUsage(t, node, node.Client)
	past.add(own.ID, domain.CodeValid, time.Now().Add(-2*time.Hour), 7)
	past.add(own.ID, domain.CodeRateLimited, time.Now().Add(-2*time.Hour), 2)
	past.add(others.ID, domain.CodeValid, time.Now().Add(-2*time.Hour), 100)
	past.record()

	home := enterPortal(t, node.OpenPortal("ann")).follow("30 days")
	home.wantElements("figcaption", "Requests 7 valid 2 refused", "Credits used 21 in total").
		wantElements("#balance dd", "5,000 Refilled to 5,000 daily", "Scale").wantElements(`[data-label="Last used"]`, "2 hours ago")
	enterPortal(t, node.OpenPortal("bob")).follow("24 hours").wantElements("figcaption", "Requests 100 valid 0 refused").wantElements("#balance")

	node.SetQuotas(domain.QuotaChange{domain.QuotaKeys: domain.Some[int64](2)})
	home.follow("Create key").send().want(http.StatusConflict).
		wantElements(".banner", "The service has no room for this at the moment. Please contact support.")
}

// wantOnlyTheOperatorsName fails the test if a response names Keyledger, or if its page needs anything outside /portal.
func wantOnlyTheOperatorsName(pg page) {
	t := pg.viewer.t
	t.Helper()
	var headers strings.Builder
	_ = pg.response.Header.Write(&headers)
	if strings.Contains(strings.ToLower(headers.String()+pg.html), "keyledger") {
		t.Errorf("%s names Keyledger: %s%s", pg.uri, &headers, pg.html)
	}
	for _, element := range pg.Find("[href], [src], [action]").EachIter() {
		target := element.AttrOr("href", element.AttrOr("src", element.AttrOr("action", "")))
		if !strings.HasPrefix(target, "/portal") && target != "#main" && target != returnURL {
			t.Errorf("%s refers to %s", pg.uri, target)
		}
	}
}

func TestEveryPortalPageShowsMarkupAsTextAndNamesOnlyTheOperator(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	const operatorsOwn = "known-only-to-the-operator"
	node.Create("/v1/plans", J{"name": markup})
	node.Create("/v1/owners", J{"owner_id": operatorsOwn, "plan": markup})
	terms := J{"meta": J{"note": operatorsOwn}, "permissions": []string{operatorsOwn}}
	node.CreateKey(terms, J{"owner_id": operatorsOwn, "name": markup})
	node.Revoke(node.CreateKey(J{"owner_id": operatorsOwn, "name": markup}))
	portal := node.OpenPortal(operatorsOwn, J{"title": markup, "return_url": returnURL, "key_template": terms})
	home := enterPortal(t, portal)
	customer := home.viewer

	for _, file := range home.Find("link[href], script[src]").EachIter() {
		wantOnlyTheOperatorsName(customer.open(file.AttrOr("href", file.AttrOr("src", ""))).want(http.StatusOK))
	}

	pages := []page{home}
	for _, link := range home.Find(`main a[href^="/"]`).EachIter() {
		pages = append(pages, customer.open(link.AttrOr("href", "")).wantText())
	}
	pages = append(pages,
		home.follow("Create key").send(inputs{"name": markup, "allowed_ips": markup}).want(http.StatusBadRequest),
		home.follow("Create key").send(inputs{"name": markup}).wantText(markup),
		home.follow("Rotate").send().wantText(markup),
		home.follow("Revoke").send().wantText(markup),
		customer.open("/portal?period="+url.QueryEscape(markup)).want(http.StatusBadRequest),
		customer.open("/portal/nowhere").want(http.StatusNotFound),
		customer.open("/portal/static/icon.svg").want(http.StatusNotFound),
		customer.load(http.MethodPost, "/portal", "").want(http.StatusNotFound),
		customer.load(http.MethodPost, portalFormPath(portal, "new"), "name=%zz").want(http.StatusBadRequest),
		home.signOut().wantText("You are signed out"),
	)
	for _, pg := range pages {
		wantOnlyTheOperatorsName(pg.wantElements(".brand", markup))
		header := pg.response.Header
		if !strings.HasPrefix(header.Get("Content-Security-Policy"), "default-src 'none'") || header.Get("Cache-Control") != "no-store" {
			t.Errorf("%s has the headers %v", pg.uri, header)
		}
		if pg.Find("script:not([src]), img, [style]").Length() > 0 || strings.Contains(pg.html, "ZgotmplZ") || strings.Contains(pg.html, operatorsOwn) {
			t.Errorf("%s has markup from a name, or the operator's own data: %s", pg.uri, pg.html)
		}
	}
	wantOnlyTheOperatorsName(customer.open("/portal").want(http.StatusUnauthorized))
	wantOnlyTheOperatorsName(customer.open(portal.LinkPath()).want(http.StatusUnauthorized))
}
