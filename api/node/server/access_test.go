package server_test

import (
	"crypto/rand"
	"encoding/hex"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/nats-io/nats.go"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
)

// walk is an organization, and the credentials that must get nothing of it.
type walk struct {
	*apitest.Node
	t                                    *testing.T
	customer, revoked, stranger, outside *apitest.Client
	portals                              portalTokens
	endpoint                             string
	// made counts the things that the organization has, each with "ours" in its name.
	made    int
	ids     []string
	limited map[string]*apitest.Client
	// seen is every answer, and so has every secret.
	seen strings.Builder
}

func TestEveryRouteTurnsAwayEveryWrongCredentialAndNoSecretLeaks(t *testing.T) {
	t.Parallel()
	cluster := apitest.Start(t)
	bus, err := nats.Connect(cluster.NATS.URL())
	if err != nil {
		t.Fatal(err)
	}
	defer bus.Close()
	overheard, _ := bus.SubscribeSync("keyledger.>")
	w := startWalk(t, cluster.Node())

	untried := maps.Clone(requests)
	for path, operations := range w.Get("/openapi.json").Get("paths").Map() {
		for method, operation := range operations.Map() {
			route := strings.ToUpper(method) + " " + path
			var needs []string
			for _, need := range operation.Get("x-permissions").Array() {
				needs = append(needs, need.String())
			}
			if r, listed := requests[route]; listed && needs != nil {
				w.try(route, r, needs)
			} else if slices.Contains(portalRoutes, route) {
				w.tryPortalRoute(route)
			} else if slices.Contains(publicRoutes, route) {
				w.As("").Get(path).OK()
			} else {
				t.Errorf("%s is missing from the table, or documents no permission", route)
			}
			delete(untried, route)
		}
	}
	for route := range untried {
		t.Errorf("%s is not in the OpenAPI document", route)
	}
	w.wantNoSecretIn(overheard)
}

func startWalk(t *testing.T, n *apitest.Node) *walk {
	endpoint := httptest.NewServer(http.NotFoundHandler())
	t.Cleanup(endpoint.Close)
	w := &walk{Node: n, t: t, stranger: n.NewOrganization("other"), endpoint: endpoint.URL, limited: map[string]*apitest.Client{}}
	w.customer = n.As(w.make("/v1/keys", J{"permissions": []string{"*"}}).Secret)
	revoked := w.make("/v1/root-keys", J{"permissions": []string{"*"}})
	n.Post("/v1/root-keys/"+revoked.ID+"/revoke", nil).OK()
	w.revoked = n.As(revoked.Secret)
	elsewhere := n.Create("/v1/keyspaces", J{"name": "elsewhere"}).ID
	var scoped []string
	for _, action := range domain.KeyspaceActions {
		scoped = append(scoped, string(action)+":"+elsewhere)
	}
	w.outside = w.holding(scoped)
	w.portals = w.openPortals()
	for _, word := range []string{"$owner", "$plan", "$role", "$permission", "$webhook"} {
		w.stand(word)
	}
	return w
}

func (w *walk) make(path string, fields J) apitest.Key {
	w.made++
	field := map[string]string{"/v1/owners": "owner_id", "/v1/webhooks": "description"}[path]
	if field == "" {
		field = "name"
	}
	made := w.Create(path, fields, J{field: fmt.Sprint("ours-", w.made)})
	w.ids = append(w.ids, made.ID)
	w.seen.WriteString(made.Body)
	return made
}

// stand returns what a $word stands for.
func (w *walk) stand(word string) string {
	switch word {
	case "$key":
		return w.make("/v1/keys", J{"recoverable": true}).ID
	case "$keyWithCharge":
		key := w.make("/v1/keys", nil)
		w.WantCode(key.Secret, "VALID", J{"spend_id": "charged"})
		return key.ID
	case "$secret":
		return w.make("/v1/keys", nil).Secret
	case "$root":
		return w.make("/v1/root-keys", nil).ID
	case "$webhook":
		return w.make("/v1/webhooks", J{"url": w.endpoint, "enabled": false}).ID
	case "$permission":
		return w.make("/v1/permissions", J{"slug": fmt.Sprint("slug", w.made)}).ID
	case "$portalSession":
		return w.OpenPortal(portalOwner).Session.ID
	case "$newOwner":
		return "a_new_customer"
	case "$cache":
		return w.openCache()
	case "$endpoint":
		return w.endpoint
	case "$hash":
		return apitest.Hash(fmt.Sprint(w.made))
	}
	return w.make("/v1/"+word[1:]+"s", nil).ID
}

// openCache returns the id of a cache that has had a lease. It is closed, so that no write waits for it.
func (w *walk) openCache() string {
	id, api := rand.Text(), w.holding([]string{string(domain.CacheKeys)})
	path := "/v1/caches/" + id
	api.Post(path+"/poll", J{"cursor": api.Post(path+"/poll", nil).OK().Text("cursor")}).OK()
	api.Delete(path).Want(http.StatusNoContent)
	return id
}

func (w *walk) holding(permissions []string) *apitest.Client {
	name := strings.Join(permissions, " ")
	if w.limited[name] == nil {
		w.limited[name] = w.As(w.make("/v1/root-keys", J{"permissions": permissions}).Secret)
	}
	return w.limited[name]
}

func (w *walk) lacking(need string) *apitest.Client {
	var others []string
	for _, action := range slices.Concat(domain.KeyspaceActions, domain.OrganizationActions) {
		if string(action) != need {
			others = append(others, string(action))
		}
	}
	return w.holding(others)
}

// written counts what callers have appended to the organization's log.
func (w *walk) written() (n int) {
	err := w.Store.Pool.QueryRow(w.t.Context(), `SELECT count(*) FROM keyledger.events
		WHERE organization_id = (SELECT organization_id FROM keyledger.events WHERE position = 1)`).Scan(&n)
	if err != nil {
		w.t.Fatal(err)
	}
	return n
}

func (w *walk) try(route string, r request, needs []string) {
	method, path, _ := strings.Cut(route, " ")
	namesOurs := regexp.MustCompile(`\$(key|root|owner|plan|role|permission|webhook|portalSession)`).MatchString(r.target+r.body) || !r.filters && strings.Contains(r.body, "$secret")
	fill := func(text string) string { return regexp.MustCompile(`\$\w+`).ReplaceAllStringFunc(text, w.stand) }
	if r.target == "$portalSession" {
		path = strings.Replace(path, "{owner_id}", portalOwner, 1)
	}
	path, body := regexp.MustCompile(`{\w+}`).ReplaceAllLiteralString(path, fill(r.target)), fill(r.body)
	send := func(who string, c *apitest.Client, statuses ...int) apitest.Response {
		if path == "/v1/gateway" {
			c = c.With("Keyledger-Root-Key", c.RootKey).As(body)
		}
		answer := c.Do(method, path, body)
		if w.seen.WriteString(answer.Body); !slices.Contains(statuses, answer.Status) {
			w.t.Errorf("%s with %s: got %d, want %v: %s", route, who, answer.Status, statuses, answer.Body)
		}
		return answer
	}
	success, strangers, outsiders := []int{200, 201, 204}, []int{200, 201, 204}, []int{403, 404}
	if namesOurs || r.onlyOwnCache {
		strangers = []int{404}
	}
	if r.filters {
		outsiders = []int{200, 403}
	}
	if path == "/v1/gateway" {
		strangers, outsiders = []int{401}, []int{401} // the customer's key is not found
	}
	type wrong struct {
		who      string
		client   *apitest.Client
		statuses []int
	}
	wrongs := []wrong{
		{"no key", w.As(""), []int{401}}, {"a customer key", w.customer, []int{401}}, {"a revoked root key", w.revoked, []int{401}},
		{"another organization's root key", w.stranger, strangers}, {"a root key of another keyspace", w.outside, outsiders},
		{"a portal token", w.portals.own, []int{401}}, {"another owner's portal token", w.portals.another, []int{401}},
		{"an expired portal token", w.portals.expired, []int{401}}, {"a revoked root key's portal token", w.portals.orphaned, []int{401}},
	}
	for _, need := range needs {
		wrongs = append(wrongs, wrong{"all but " + need, w.lacking(need), []int{403}})
	}
	before := w.written()
	for _, c := range wrongs {
		answer := send(c.who, c.client, c.statuses...)
		if strings.Contains(answer.Body, "ours-") || slices.ContainsFunc(w.ids, func(id string) bool {
			return strings.Contains(answer.Body, id) && !strings.Contains(path+body, id)
		}) {
			w.t.Errorf("%s shows too much to %s: %s", route, c.who, answer.Body)
		}
	}
	if w.written() != before {
		w.t.Errorf("%s let a wrong credential write", route)
	}
	send("just what it documents", w.holding(slices.Concat(needs, r.alsoNeeds)).With("Idempotency-Key", route), success...)
}

func (w *walk) wantNoSecretIn(overheard *nats.Subscription) {
	metrics := w.Get("/metrics").Body
	head, err := eventstore.ReadBounds(w.t.Context(), w.Store.Pool, eventstore.Lifecycle)
	if err != nil {
		w.t.Fatal(err)
	}
	var bus strings.Builder
	for lifecycle, usage := false, false; !lifecycle || !usage; {
		message, err := overheard.NextMsgWithContext(w.t.Context())
		if err != nil {
			w.t.Fatal(err)
		}
		fmt.Fprintln(&bus, message.Subject, message.Header, string(message.Data))
		lifecycle = lifecycle || strings.Contains(string(message.Data), hex.EncodeToString(head.Head.Hash[:]))
		usage = usage || strings.HasSuffix(message.Subject, ".keys.used")
	}
	w.Stop()
	dump, err := exec.Command(testbed.PostgresTool(w.t, "pg_dump"), w.Cluster.DatabaseURL).Output()
	if err != nil || !strings.Contains(string(dump), "ours-1") {
		w.t.Fatalf("no dump: %v", err)
	}
	if strings.Contains(bus.String(), "ours-") {
		w.t.Error("a name is on the bus")
	}
	secrets := regexp.MustCompile(`(?:kl|kl_root|kl_portal|whsec)_([A-Za-z0-9+/]{30,})`).FindAllStringSubmatch(w.seen.String()+w.RootKey+" "+w.stranger.RootKey, -1)
	if len(secrets) < 50 {
		w.t.Fatalf("only %d secrets were seen", len(secrets))
	}
	for place, text := range map[string]string{"the dump": string(dump), "the log": w.Cluster.Log.String(), "the metrics": metrics, "NATS": bus.String()} {
		for _, secret := range secrets {
			if strings.Contains(text, secret[1]) || strings.Contains(text, hex.EncodeToString([]byte(secret[1]))) ||
				place != "the dump" && strings.Contains(text, apitest.Hash(secret[0])) {
				w.t.Errorf("%s has the secret %s, or its hash", place, secret[0])
			}
		}
	}
}
