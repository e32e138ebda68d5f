package native_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	"github.com/keyledger/keyledger/api/node/server"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/listing"
	"github.com/keyledger/keyledger/projections/replay"
)

// withTinySearches makes each page one small step of a search, as if the log were very long.
func withTinySearches(c *server.Config) {
	c.EventSearch = service.EventSearchLimits{StepSize: 2, Duration: time.Nanosecond}
}

// logModel folds the whole log, and notes the positions that each filter must select.
type logModel struct {
	byOwner, byActor, byHistory map[string][]string

	// owners has the owner of each key and cascade.
	owners, plans, revokedAt map[string]string
	roles                    map[string][]gjson.Result
}

func newLogModel(events []gjson.Result) *logModel {
	m := &logModel{
		byOwner: map[string][]string{}, byActor: map[string][]string{}, byHistory: map[string][]string{},
		owners: map[string]string{}, plans: map[string]string{}, revokedAt: map[string]string{}, roles: map[string][]gjson.Result{},
	}
	for _, event := range events {
		m.apply(event)
	}
	return m
}

func (m *logModel) apply(event gjson.Result) {
	position, subject, eventType := event.Get("position").Raw, event.Get("subject").Str, event.Get("type").Str
	ownerBefore := m.owners[subject]
	switch eventType {
	case "key.created", "key.updated":
		m.owners[subject] = event.Get("data.owner").Str
		m.roles[subject] = event.Get("data.role_ids").Array()
	case "cascade.started":
		m.owners[subject] = event.Get("data.owner").Str
	case "owner.created", "owner.updated", "owner.deleted":
		m.owners[subject] = subject
		m.plans[subject] = event.Get("data.plan_id").Str
	case "key.revoked":
		m.revokedAt[subject] = event.Get("data.revoked_at").Str
	}

	for _, owner := range slices.Compact([]string{ownerBefore, m.owners[subject]}) {
		m.byOwner[owner] = append(m.byOwner[owner], position)
	}
	for _, field := range []string{"actor.root_key_id", "actor.user_id"} {
		m.byActor[event.Get(field).Str] = append(m.byActor[event.Get(field).Str], position)
	}
	for key, roles := range m.roles {
		isRole := slices.ContainsFunc(roles, func(role gjson.Result) bool { return role.Str == subject })
		isRelated := isRole || subject == m.owners[key] || subject == m.plans[m.owners[key]]
		isUnrevoked := m.revokedAt[key] == "" || event.Get("time").Str <= m.revokedAt[key]
		if subject == key || (isRelated && isUnrevoked) {
			m.byHistory[key] = append(m.byHistory[key], position)
		}
	}
}

// writeRandomHistory moves keys between owners and roles, and owners between plans, as several actors.
func writeRandomHistory(node *apitest.Node, actors []*apitest.Client) (keys []string) {
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(values ...any) any { return values[random.IntN(len(values))] }
	for _, name := range []string{"a", "b"} {
		node.Create("/v1/roles", J{"name": name})
		node.Create("/v1/plans", J{"name": name})
	}
	keys = node.CreateKeys(4, J{"owner_id": "ann", "roles": []string{"a"}})
	// This owner has too many keys for a tiny search to list.
	var rows []J
	for i := range 25 {
		rows = append(rows, J{"hash": apitest.Hash(fmt.Sprint(i)), "owner_id": "bob"})
	}
	keys = append(keys, node.Import(rows...)[0])

	for i := range 90 {
		actor, key := actors[random.IntN(len(actors))], "/v1/keys/"+keys[random.IntN(len(keys))]
		switch random.IntN(6) {
		case 0:
			actor.Patch(key, J{"owner_id": pick("ann", "bob", "cy", nil)}).OK()
		case 1:
			actor.Patch(key, J{"roles": pick([]string{}, []string{"a"}, []string{"b"}, []string{"b", "a"})}).OK()
		case 2:
			actor.Post(key+"/rotate", nil).OK()
		case 3:
			actor.Patch(fmt.Sprint("/v1/roles/", pick("a", "b")), J{"description": fmt.Sprint(i)}).OK()
		case 4:
			actor.Patch(fmt.Sprint("/v1/plans/", pick("a", "b")), J{"meta": J{"i": i}}).OK()
		case 5:
			actor.Patch(fmt.Sprint("/v1/owners/", pick("ann", "bob")), J{"plan": pick("a", "b", nil)}).OK()
		}
	}
	node.Delete("/v1/owners/bob").OK()
	node.Patch("/v1/plans/a", J{"meta": nil}).OK()
	node.Delete("/v1/roles/a").OK()
	return keys
}

// positionsBackward pages from the end of the log to its start. It also counts the empty pages that lead on.
func positionsBackward(c *apitest.Client, path string) (positions []string, emptyPages int) {
	for path += "&before=1000000"; path != ""; {
		page := c.Get(path).OK()
		positions = append(page.Texts("data.#.position"), positions...)
		path = page.Text("previous_page_url")
		page.Has(J{"has_more": path != ""})
		if path != "" && page.Get("data.#").Int() == 0 {
			emptyPages++
		}
	}
	return positions, emptyPages
}

func TestEventFiltersSelectWhatAFoldOfTheLogDoes(t *testing.T) {
	t.Parallel()
	cluster := apitest.Start(t)
	node, tiny := cluster.Node(), cluster.Node(withTinySearches)
	deployer := node.Create("/v1/root-keys", J{"permissions": []string{"*"}})
	keys := writeRandomHistory(node, []*apitest.Client{node.Client, node.As(deployer.Secret), node.With("Keyledger-Actor", "eve")})
	node.With("Keyledger-Actor", "rare").CreateKey()

	events := node.All("/v1/events?limit=1000")
	model := newLogModel(events)
	from, to := events[50].Get("time").Str, events[100].Get("time").Str
	var inPeriod []string
	wantByQuery := map[string][]string{"actor=nobody": nil, "owner_id=nobody": nil, "from=" + from + "&to=" + from: nil}
	for _, event := range events {
		if at := event.Get("time").Str; from <= at && at < to {
			inPeriod = append(inPeriod, event.Get("position").Raw)
		}
		if event.Get("type").Str == "owner.created" {
			wantByQuery["owner_id="+event.Get("private.owner_id").Str] = model.byOwner[event.Get("subject").Str]
		}
	}
	for _, actor := range []string{deployer.ID, "eve", "rare"} {
		wantByQuery["actor="+actor] = model.byActor[actor]
	}
	for _, key := range keys {
		wantByQuery["include_related=true&key_id="+key] = model.byHistory[key]
	}
	period, history := "from="+from+"&to="+to, "include_related=true&key_id="+keys[0]
	wantByQuery[period] = inPeriod
	for _, pair := range [][2]string{{period, "owner_id=ann"}, {"actor=eve", "owner_id=bob"}, {history, "actor=eve"}, {history, period}} {
		wantByQuery[pair[0]+"&"+pair[1]] = slices.DeleteFunc(slices.Clone(wantByQuery[pair[0]]), func(position string) bool {
			return !slices.Contains(wantByQuery[pair[1]], position)
		})
	}

	emptyPages := 0
	for query, want := range wantByQuery {
		wantStrings(t, query+" in one page", node.Get("/v1/events?limit=1000&"+query).OK().Texts("data.#.position"), want...)
		for _, n := range []*apitest.Node{node, tiny} {
			wantStrings(t, query+" forward", n.Pluck("/v1/events?limit=7&"+query, "position"), want...)
			backward, empty := positionsBackward(n.Client, "/v1/events?limit=7&"+query)
			wantStrings(t, query+" backward", backward, want...)
			emptyPages += empty
		}

		stream := follow(t, tiny.Client, query)
		var streamed []string
		for range want {
			streamed = append(streamed, stream.next()["id"])
		}
		wantStrings(t, query+" as a stream", streamed, want...)
		stream.close()
	}
	if emptyPages == 0 {
		t.Error("no search stopped before it had found an event")
	}

	if _, err := node.Store.Pool.Exec(t.Context(), `DELETE FROM keyledger.former_owners`); err != nil {
		t.Fatal(err)
	}
	if slices.Equal(node.Pluck("/v1/events?limit=1000&owner_id=ann", "position"), wantByQuery["owner_id=ann"]) {
		t.Error("no key of the owner has changed hands")
	}
	if err := replay.Rebuild(t.Context(), node.Store, func(listing.Difference) error { return nil }); err != nil {
		t.Fatal(err)
	}
	wantStrings(t, "after a rebuild", node.Pluck("/v1/events?limit=1000&owner_id=ann", "position"), wantByQuery["owner_id=ann"]...)
}

func TestEventFiltersRevealNothingThatPermissionsHide(t *testing.T) {
	node := start(t)
	open, hidden := node.Create("/v1/keyspaces", J{"name": "open"}).ID, node.Create("/v1/keyspaces", J{"name": "hidden"}).ID
	node.Create("/v1/roles", J{"name": "reader"})
	key := node.CreateKey(J{"owner_id": "ann", "keyspace_id": hidden, "roles": []string{"reader"}})
	// Only a dialect can move a key to another keyspace.
	move := service.KeyChange{OwnerID: domain.Some("bob"), KeyspaceChoice: domain.Some(service.KeyspaceChoice{Keyspace: domain.ID(open)})}
	operator := service.OperatorCaller(domain.ID(node.Get("/v1/events").OK().Text("data.0.organization_id")))
	if _, err := node.Service.Keys.Update(t.Context(), operator, domain.ID(key.ID), move); err != nil {
		t.Fatal(err)
	}
	node.Patch("/v1/roles/reader", J{"description": "private"}).OK()

	auditor := node.Limited("events:read")
	for _, guess := range []string{"ann", "nobody"} {
		auditor.Get("/v1/events?owner_id="+guess).Refused(http.StatusForbidden, "owners:read")
	}
	history := "/v1/events?include_related=true&key_id=" + key.ID
	auditor.Get(history).OK().Has(J{"data.#.type": []string{"key.created", "key.updated", "role.updated"}, "data.2.private": nil})
	wantStrings(t, "the default history", eventTypesOf(auditor, key), "key.created", "key.updated")

	limited := node.Limited("events:read:"+open, "owners:read")
	wantStrings(t, "the history in one keyspace", limited.Pluck(history, "type"), "key.updated")
	wantStrings(t, "the new owner", limited.Pluck("/v1/events?owner_id=bob", "type"), "key.updated")
	wantStrings(t, "the owner in the hidden keyspace", limited.Pluck("/v1/events?owner_id=ann", "type"))

	rootKeyID := key.Text("created_by.id")
	other := node.NewOrganization("other")
	for _, query := range []string{"owner_id=bob", "owner_id=" + node.Get("/v1/owners/bob").OK().Text("id"), "actor=" + rootKeyID} {
		wantStrings(t, "another organization's "+query, other.Pluck("/v1/events?"+query, "type"))
	}

	impostor := node.Limited("keys:write").With("Keyledger-Actor", rootKeyID).CreateKey()
	wantStrings(t, "a user that is named like a root key", node.Pluck("/v1/events?actor="+rootKeyID+"&key_id="+impostor.ID, "type"))
}

func TestBadEventFiltersAreRefused(t *testing.T) {
	node := start(t)
	key := node.CreateKey()
	for query, message := range map[string]string{
		"from=yesterday": "from must be an RFC 3339 time",
		"from=2026-02-01T00:00:00Z&to=2026-01-01T00:00:00Z": "ends before it starts",
		"owner_id=":                        "owner_id must not be empty",
		"actor=":                           "actor must not be empty",
		"actor=" + url.QueryEscape("a\nb"): "actor must not contain control characters",
		"actor=" + node.RootKey:            "actor must not contain a secret",
		"owner_id=" + key.Secret:           "owner_id must not contain a secret",
		"actor=eve&log=usage":              "usage events have no actor",
		"include_related=true":             "goes only with key_id",
		"include_related=true&log=usage&key_id=" + key.ID: "cannot be combined with log=usage",
	} {
		response := node.Get("/v1/events?"+query).Refused(http.StatusBadRequest, message)
		if strings.Contains(response.Body, node.RootKey) || strings.Contains(response.Body, key.Secret) {
			t.Errorf("the error repeats a secret: %s", response.Body)
		}
	}
}

func TestAStreamFollowsAnOwnerFromItsCreationThroughItsErasure(t *testing.T) {
	node := start(t)
	stream := follow(t, node.Client, "owner_id=ann&type=key.created&type=key.erased&type=owner.erased")
	node.CreateKey(J{"owner_id": "bob"})
	key := node.CreateKey(J{"owner_id": "ann", "credits": J{"remaining": 5}})
	owner := stream.want("key.created", key.ID).Get("data.owner").Str

	node.WantCode(key.Secret, "VALID")
	for ownerID, want := range map[string]int{"ann": 1, "bob": 0} {
		node.Get("/v1/events?log=usage&type=usage.charged&owner_id=" + ownerID).OK().Has(J{"data.#": want})
	}

	node.Delete("/v1/owners/ann?erase=true").OK()
	stream.want("key.erased", key.ID)
	stream.want("owner.erased", owner)
	wantStrings(t, "by the erased id", node.Pluck("/v1/events?owner_id=ann", "type"))
	wantStrings(t, "by Keyledger's id", node.Pluck("/v1/events?type=key.created&owner_id="+owner, "subject"), key.ID)
}
