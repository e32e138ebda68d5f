package server_test

import (
	"net/http"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
)

const (
	allowedRange, allowedIP, otherIP = "203.0.113.0/24", "203.0.113.7", "198.51.100.7"
	allowedOrigin, otherOrigin       = "https://app.example.com", "https://example.org"
)

var restrictions = J{"allowed_ips": []string{allowedRange}, "allowed_origins": []string{allowedOrigin}}

// These are the same restrictions as members of a request's body, and as typed into a console form.
const (
	restrictionsAsJSON  = `"allowed_ips": ["` + allowedRange + `"], "allowed_origins": ["` + allowedOrigin + `"]`
	restrictionsAsTyped = `"allowed_ips": "` + allowedRange + `", "allowed_origins": "` + allowedOrigin + `"`
)

// verifyRoutes has every route that verifies a key. Each function returns the code, and leaves out an empty address or origin.
var verifyRoutes = map[string]func(api *apitest.Client, secret, ip, origin string) string{
	"POST /v1/keys/verify": func(api *apitest.Client, secret, ip, origin string) string {
		return api.Post("/v1/keys/verify", verifyBody(secret, ip, origin)).OK().Text("code")
	},
	"POST /v2/keys.verifyKey": func(api *apitest.Client, secret, ip, origin string) string {
		return api.Post("/v2/keys.verifyKey", verifyBody(secret, ip, origin)).OK().Text("data.code")
	},
	"GET /v1/gateway": func(api *apitest.Client, secret, ip, origin string) string {
		options := ""
		if ip != "" {
			options = "; ip=" + ip
		}
		// A customer can write this header, so it must not stand in for the option.
		proxy := api.With("Keyledger-Root-Key", api.RootKey+options).With("X-Forwarded-For", allowedIP).As(secret)
		if origin != "" {
			proxy = proxy.With("Origin", origin)
		}
		response := proxy.Get("/v1/gateway")
		if response.Status == http.StatusOK {
			return "VALID"
		}
		return response.Header.Get("Keyledger-Code")
	},
}

func verifyBody(secret, ip, origin string) J {
	body := J{"key": secret}
	for name, value := range map[string]string{"ip": ip, "origin": origin} {
		if value != "" {
			body[name] = value
		}
	}
	return body
}

// wantRestricted checks a secret of a key that has the restrictions, on every route that verifies.
func (w *keyWalk) wantRestricted(what, secret string) {
	w.t.Helper()
	for route, verify := range verifyRoutes {
		for _, from := range []struct{ ip, origin, want string }{
			{allowedIP, allowedOrigin, "VALID"},
			{"", allowedOrigin, "FORBIDDEN"},
			{otherIP, allowedOrigin, "FORBIDDEN"},
			{allowedIP, "", "FORBIDDEN"},
			{allowedIP, otherOrigin, "FORBIDDEN"},
		} {
			if got := verify(w.Client, secret, from.ip, from.origin); got != from.want {
				w.t.Errorf("%s: %s from %q and %q gives %q, want %s", what, route, from.ip, from.origin, got, from.want)
			}
		}
	}
}

var issuedSecret = regexp.MustCompile(`kl_[A-Za-z0-9]{30,}`)

func (w *keyWalk) tryRestrictionsOnEveryRoute() {
	for _, r := range keyRoutes {
		switch r.effect {
		case creates:
			w.tryRestrictionsOfNewKey(r)
		case imports:
			w.tryRestrictionsOfNewKey(r)
			w.tryImportOverRestrictedKey(r)
		case changes:
			key := w.keyFor(r, restrictions)
			w.succeed(r, key.ID, "", time.Time{})
			w.wantRestricted("after "+r.route, key.Secret)
			w.tryRestrictingAKey(r)
		case renews:
			key := w.keyFor(r, restrictions)
			_, answer := w.succeed(r, key.ID, "", time.Time{})
			w.wantRestricted("the new secret of "+r.route, issuedSecret.FindString(answer.text))
			if code := w.Verify(key.Secret).Text("code"); code == "VALID" {
				w.t.Errorf("after %s, the old secret works from anywhere", r.route)
			}
		}
	}
}

// tryRestrictionsOfNewKey allows an API that has no restrictions to refuse them, but not to drop them.
func (w *keyWalk) tryRestrictionsOfNewKey(r keyRoute) {
	if r.route == "FORM /portal/keys/new" {
		portal := w.OpenPortal(portalOwner, J{"key_template": restrictions})
		answer := w.submitPortalForm(portal, "/portal/keys/new", `{"allowed_ips": ""}`)
		w.wantRestricted("after "+r.route, issuedSecret.FindString(answer.text))
		return
	}
	if strings.HasPrefix(r.route, "FORM ") {
		_, answer := w.succeed(r, "", restrictionsAsTyped, time.Time{})
		w.wantRestricted("after "+r.route, issuedSecret.FindString(answer.text))
		return
	}
	if r.isPortal() {
		customer := w.OpenPortal(portalOwner, J{"key_template": restrictions})
		w.wantRestricted("after "+r.route, customer.Create("/v1/portal/keys", J{"allowed_ips": []string{}}).Secret)
		return
	}
	if !strings.HasPrefix(r.route, "POST /v1/keys") {
		if answer := w.send(r, "", restrictionsAsJSON, time.Time{}); answer.status != http.StatusBadRequest || !strings.Contains(answer.text, "allowed_ips") {
			w.t.Errorf("%s with restrictions: got %d, want a 400 that names them: %s", r.route, answer.status, answer.text)
		}
		return
	}

	key, answer := w.succeed(r, "", restrictionsAsJSON, time.Time{})
	secret := issuedSecret.FindString(answer.text)
	if r.effect == imports {
		secret = w.lastImportedSecret()
	}
	w.Patch("/v1/keys/"+key.Get("id").Str, J{"enabled": true}).OK()
	w.wantRestricted("after "+r.route, secret)
}

// tryRestrictingAKey covers the routes that can add restrictions to an existing key.
func (w *keyWalk) tryRestrictingAKey(r keyRoute) {
	more, canRestrict := map[string]string{
		"PATCH /v1/keys/{id}":          restrictionsAsJSON,
		"FORM /console/keys/{id}/edit": restrictionsAsTyped,
	}[r.route]
	if !canRestrict {
		return
	}
	key := w.keyFor(r)
	w.succeed(r, key.ID, more, time.Time{})
	w.wantRestricted("restricted by "+r.route, key.Secret)
}

func (w *keyWalk) tryImportOverRestrictedKey(r keyRoute) {
	key := w.CreateKey(restrictions)
	r.body = strings.Replace(r.body, "$hash", apitest.Hash(key.Secret), 1)
	if answer := w.send(r, "", "", time.Time{}); answer.status != http.StatusOK {
		w.t.Errorf("%s: got %d: %s", r.route, answer.status, answer.text)
	}
	w.wantRestricted("after its hash was sent to "+r.route, key.Secret)
}

// restrictedAdmin returns a root key that has every permission, and the clients that use it from an allowed address.
func (w *keyWalk) restrictedAdmin() (apitest.Key, *apitest.Client, *consoleUser) {
	rootKey := w.Create("/v1/root-keys", J{"permissions": []string{"*"}, "allowed_ips": []string{allowedRange}})
	console := newConsoleUser(w.t, w.URL)
	console.header.Set("X-Forwarded-For", allowedIP)
	if answer := console.signIn(rootKey.Secret); answer.refused {
		w.t.Fatalf("could not sign in: %s", answer.text)
	}
	return rootKey, w.As(rootKey.Secret).With("X-Forwarded-For", allowedIP), console
}

func (w *keyWalk) tryRootKeyFromAnotherAddress() {
	const refusal = "may not be used from " + otherIP
	rootKey, api, console := w.restrictedAdmin()

	for path, operations := range w.Get("/openapi.json").Get("paths").Map() {
		for method := range operations.Map() {
			method = strings.ToUpper(method)
			if slices.Contains(publicRoutes, method+" "+path) || slices.Contains(portalRoutes, method+" "+path) {
				continue
			}
			target := regexp.MustCompile(`{\w+}`).ReplaceAllString(path, "x")
			api := api.With("Keyledger-Root-Key", rootKey.Secret)
			if answer := api.Do(method, target, nil); strings.Contains(answer.Body, "may not be used from") {
				w.t.Errorf("%s %s refuses the allowed address: %s", method, path, answer.Body)
			}
			elsewhere := api.With("X-Forwarded-For", allowedIP+", "+otherIP)
			for _, client := range []*apitest.Client{elsewhere, elsewhere.As("").With("X-Api-Key", rootKey.Secret)} {
				if answer := client.Do(method, target, nil); answer.Status != http.StatusForbidden || !strings.Contains(answer.Body, refusal) {
					w.t.Errorf("%s %s from another address: got %d: %s", method, path, answer.Status, answer.Body)
				}
			}
		}
	}

	// A session that began at an allowed address is refused elsewhere, and so is a new session.
	console.header.Set("X-Forwarded-For", otherIP)
	stranger := newConsoleUser(w.t, w.URL)
	stranger.header = console.header
	for what, answer := range map[string]routeAnswer{
		"a page":         console.open("/console/keys"),
		"the event feed": console.open("/console/events/feed"),
		"a form":         console.do(http.MethodPost, "/console/keys/new", nil),
		"signing in":     stranger.signIn(rootKey.Secret),
	} {
		if !answer.refused || !strings.Contains(answer.text, refusal) {
			w.t.Errorf("%s from another address: got %d: %.2000s", what, answer.status, answer.text)
		}
	}
}

func (w *keyWalk) tryToObtainALooserRootKey() {
	self, api, console := w.restrictedAdmin()
	own, wider := J{"allowed_ips": []string{allowedRange}}, J{"allowed_ips": []string{allowedRange, otherIP}}
	narrower := api.Create("/v1/root-keys", J{"allowed_ips": []string{allowedIP}})
	api.Post("/v1/root-keys/"+narrower.ID+"/rotate", nil).OK().Has(J{"allowed_ips.#": 1})
	looserKeys := []apitest.Key{w.Create("/v1/root-keys"), w.Create("/v1/root-keys", wider, J{"enabled": false})}
	// The first portal session creates its owner and its permission, which later sessions find.
	w.openPortal()
	before := w.lastEvent("").Get("position").Int()

	wantForbidden := func(response apitest.Response) {
		w.t.Helper()
		response.Refused(http.StatusForbidden, "works from other addresses")
	}
	wantFormForbidden := func(path, typed string) {
		w.t.Helper()
		if answer := console.submit(path, typed); !answer.refused || !strings.Contains(answer.text, "works from other addresses") {
			w.t.Errorf("%s: got %d: %.2000s", path, answer.status, answer.text)
		}
	}

	wantForbidden(api.Post("/v1/root-keys", J{}))
	wantFormForbidden("/console/root-keys/new", `{"name": "x"}`)
	for _, looser := range []J{{"allowed_ips": nil}, {"allowed_ips": []string{}}, {"allowed_ips": []string{"203.0.112.0/23"}}, wider} {
		wantForbidden(api.Post("/v1/root-keys", looser))
		wantForbidden(api.Patch("/v1/root-keys/"+self.ID, looser))
		wantForbidden(api.Patch("/v1/root-keys/"+narrower.ID, looser))
	}
	for _, looser := range []string{"", "203.0.112.0/23", allowedRange + `\r\n` + otherIP} {
		for _, path := range []string{"new", self.ID + "/edit", narrower.ID + "/edit"} {
			wantFormForbidden("/console/root-keys/"+path, `{"allowed_ips": "`+looser+`"}`)
		}
	}

	for _, looser := range looserKeys {
		path := "/v1/root-keys/" + looser.ID
		wantForbidden(api.Post(path+"/rotate", nil))
		wantForbidden(api.Patch(path, J{"enabled": true, "permissions": []string{"*"}}))
		// Otherwise the caller could rotate the key next, and hold its secret when the key's admin widens it again.
		wantForbidden(api.Patch(path, own))
		wantFormForbidden("/console/root-keys/"+looser.ID+"/rotate", `{}`)
		wantFormForbidden("/console/root-keys/"+looser.ID+"/edit", `{"name": "x"}`)
		wantFormForbidden("/console/root-keys/"+looser.ID+"/edit", `{"allowed_ips": "`+allowedRange+`"}`)
		wantFormForbidden("/console/root-keys/"+looser.ID+"/enable", `{}`)

		// The routes for customer keys know no root key.
		api.Post(looser.Path()+"/reveal", nil).Want(http.StatusNotFound)
		asAdmin := &keyWalk{Client: api, t: w.t, console: console, keyspace: w.keyspace, role: w.role}
		for _, r := range keyRoutes {
			if r.effect != changes && r.effect != renews {
				continue
			}
			if answer := asAdmin.send(r, looser.ID, "", time.Time{}); answer.status != http.StatusNotFound {
				w.t.Errorf("%s on a root key: got %d: %.2000s", r.route, answer.status, answer.text)
			}
		}
	}

	if w.lastEvent("").Get("position").Int() != before {
		w.t.Errorf("a refused request has appended %s", w.lastEvent("").Raw)
	}
}
