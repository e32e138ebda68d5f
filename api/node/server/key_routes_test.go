package server_test

import (
	"fmt"
	"maps"
	"net/http"
	"net/netip"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	"github.com/keyledger/keyledger/api/node/server"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
)

func TestNoRouteLetsAKeyOutOfItsPolicyOrItsRestrictions(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node(func(config *server.Config) {
		// A node reports how far its usage is recorded when it renews its lease.
		config.UsageWindow = time.Millisecond
		config.Lease = 8 * time.Second
		config.TrustedProxies = []netip.Prefix{netip.MustParsePrefix("127.0.0.1/32")}
	})
	for name, story := range map[string]func(*keyWalk){
		"the table has every route": (*keyWalk).wantEveryRouteInTheTable,
		"lifetime":                  (*keyWalk).tryLifetimeOnEveryRoute,
		"moves":                     (*keyWalk).tryMoves,
		"idle keys":                 (*keyWalk).tryIdlenessOnEveryRoute,
		"restrictions":              (*keyWalk).tryRestrictionsOnEveryRoute,
		"a root key from elsewhere": (*keyWalk).tryRootKeyFromAnotherAddress,
		"a looser root key":         (*keyWalk).tryToObtainALooserRootKey,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			story(newKeyWalk(t, node))
		})
	}
}

// keyWalk is an organization that tries the routes of keyRoutes.
type keyWalk struct {
	*apitest.Client
	t       *testing.T
	console *consoleUser
	// keyspace is the default keyspace.
	keyspace, role string
	imported       int
}

func newKeyWalk(t *testing.T, node *apitest.Node) *keyWalk {
	api := node.NewOrganization(t.Name()).In(t)
	api.Create("/v1/roles", J{"name": "own"})
	w := &keyWalk{Client: api, t: t, console: newConsoleUser(t, api.URL)}
	w.keyspace = api.Get("/v1/keyspaces").OK().Text("data.0.id")
	w.role = api.Create("/v1/roles", J{"name": "other"}).ID
	if answer := w.console.signIn(api.RootKey); answer.refused {
		t.Fatalf("could not sign in: %s", answer.text)
	}
	return w
}

// keyFor creates a key that the route changes.
func (w *keyWalk) keyFor(r keyRoute, fields ...J) apitest.Key {
	own := J{"roles": []string{"own"}, "permissions": []string{"own"}, "enabled": !strings.HasSuffix(r.route, "/enable")}
	if r.isPortal() {
		own["owner_id"] = portalOwner
	}
	return w.CreateKey(append(fields, own)...)
}

// openPortal returns a customer who may rotate the keys that keyFor creates.
func (w *keyWalk) openPortal() apitest.Portal {
	template := J{"roles": []string{"own"}, "permissions": []string{"own"}}
	return w.OpenPortal(portalOwner, J{"key_template": template, "max_keys": 100})
}

// submitPortalForm opens a session's link in a new browser, and sends one of the hosted page's forms.
func (w *keyWalk) submitPortalForm(portal apitest.Portal, path, typed string) routeAnswer {
	customer := newConsoleUser(w.t, w.URL)
	if answer := customer.open(portal.LinkPath()); answer.refused {
		w.t.Fatalf("could not open the portal: %s", answer.text)
	}
	return customer.submit(path+"?session="+portal.Session.ID, typed)
}

func (r keyRoute) isPortal() bool { return strings.Contains(r.route, "/portal/") }

// routeAnswer is how any API or form has answered.
type routeAnswer struct {
	refused bool
	status  int
	text    string
}

// send makes the route's request about a key. more is a further member of the body, in which at is the time.
func (w *keyWalk) send(r keyRoute, keyID, more string, at time.Time) routeAnswer {
	w.imported++
	if more != "" {
		more = ", " + more
	}
	fill := strings.NewReplacer(
		"{id}", keyID, "$keyspace", w.keyspace, "$key", keyID, "$role", w.role, "$hash", apitest.Hash(w.lastImportedSecret()),
		"$time", at.UTC().Format(time.RFC3339Nano), "$millis", fmt.Sprint(at.UnixMilli()), "$localTime", at.UTC().Format("2006-01-02T15:04:05"))
	body := fill.Replace(strings.Replace(r.body, "$more", more, 1))
	method, path, _ := strings.Cut(fill.Replace(r.route), " ")
	if method == "FORM" && r.isPortal() {
		return w.submitPortalForm(w.openPortal(), path, body)
	}
	if method == "FORM" {
		return w.console.submit(path, body)
	}

	client := w.Client
	if r.isPortal() {
		client = w.openPortal().Client
	}
	response := client.Do(method, path, body)
	rowFailed := response.Get("failed").Int() > 0 || response.Get("data.failed.#").Int() > 0
	return routeAnswer{refused: response.Status >= http.StatusBadRequest || rowFailed, status: response.Status, text: response.Body}
}

func (w *keyWalk) lastImportedSecret() string { return fmt.Sprint("imported secret ", w.imported) }

// lastEvent returns the newest event that matches a query.
func (w *keyWalk) lastEvent(query string) gjson.Result {
	return w.Get("/v1/events?limit=1&before=9007199254740991&" + query).OK().Get("data.0")
}

// succeed is like send, but returns the key that has the outcome: a new key, or else the key that was changed.
func (w *keyWalk) succeed(r keyRoute, keyID, more string, at time.Time) (gjson.Result, routeAnswer) {
	w.t.Helper()
	newestBefore := w.lastEvent("type=key.created").Get("subject").Str
	answer := w.send(r, keyID, more, at)
	if answer.refused {
		w.t.Fatalf("%s with %s %s: got %d: %s", r.route, r.body, more, answer.status, answer.text)
	}
	if newest := w.lastEvent("type=key.created").Get("subject").Str; newest != newestBefore {
		keyID = newest
	}
	return w.Get("/v1/keys/" + keyID).OK().Result, answer
}

// lastChangeOfAKey returns the position of the last event that made a key or changed its terms or its secret.
func (w *keyWalk) lastChangeOfAKey() int64 {
	return w.lastEvent("type=key.created&type=key.updated&type=key.rotated&type=key.replaced").Get("position").Int()
}

var namesKeys = regexp.MustCompile(`[/_-]keys\b`)

func (w *keyWalk) wantEveryRouteInTheTable() {
	var found []string
	for path, operations := range w.Get("/openapi.json").Get("paths").Map() {
		for method, operation := range operations.Map() {
			writesOrVerifies := operation.Get(`x-permissions.#(=="keys:write")`).Exists() || operation.Get(`x-permissions.#(=="keys:verify")`).Exists()
			isAboutKeys := method != "get" && namesKeys.MatchString(path)
			if writesOrVerifies || isAboutKeys {
				found = append(found, strings.ToUpper(method)+" "+path)
			}
		}
	}

	// The console has no list of its forms, so these are the links on the pages of keys in different states.
	found = append(found, "FORM /console/keys/new")
	overlapping := w.CreateKey(J{"recoverable": true})
	w.Post(overlapping.Path()+"/rotate", J{"overlap_seconds": 3600}).OK()
	for _, key := range []apitest.Key{overlapping, w.CreateKey(J{"enabled": false})} {
		page := "/console/keys/" + key.ID
		for _, link := range regexp.MustCompile(`href="`+page+`(/[a-z-]+)`).FindAllStringSubmatch(w.console.open(page).text, -1) {
			found = append(found, "FORM /console/keys/{id}"+link[1])
		}
	}

	// The portal's main page links to all of its forms.
	owned := w.CreateKey(J{"owner_id": portalOwner})
	portalPage := newConsoleUser(w.t, w.URL).open(w.openPortal().LinkPath())
	for _, link := range regexp.MustCompile(`href="(/portal/keys/[^?"]+)`).FindAllStringSubmatch(portalPage.text, -1) {
		found = append(found, "FORM "+strings.Replace(link[1], owned.ID, "{id}", 1))
	}

	listed := slices.Concat(routesThatGiveNoAccess, rootKeyRoutes, slices.Collect(maps.Keys(verifyRoutes)))
	for _, r := range keyRoutes {
		listed = append(listed, r.route)
	}
	for _, route := range found {
		if !slices.Contains(listed, route) {
			w.t.Errorf("%s is missing from keyRoutes, verifyRoutes, rootKeyRoutes and routesThatGiveNoAccess", route)
		}
	}
	for _, route := range listed {
		if !slices.Contains(found, route) {
			w.t.Errorf("%s is in the table, and the node has no such route", route)
		}
	}
}
