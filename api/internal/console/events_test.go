package console_test

import (
	"bufio"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/keyledger/keyledger/api/node/server"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
)

func TestTheEventsPage(t *testing.T) {
	const subjects = "td.wide a"
	runOnOneNode(t, map[string]func(*testing.T, *apitest.Client, *person){
		"filters by owner, actor and time": func(t *testing.T, api *apitest.Client, p *person) {
			api.With("Keyledger-Actor", "user_7").CreateKey(J{"name": "First", "owner_id": "acme"})
			between := passedMoment(t).Add(time.Millisecond).String()
			passedMoment(t)
			api.CreateKey(J{"name": "Second", "owner_id": "globex"})

			events := p.open("/console/events?type=key.created").wantElements(subjects, "Second", "First")
			events.send(inputs{"owner_id": "globex"}).wantNotInURLs("globex").wantElements(subjects, "Second").
				send(inputs{"type": ""}).wantElements(subjects, "Second", "globex").follow("Clear").wantText("First")
			events.send(inputs{"actor": "user_7"}).wantElements(subjects, "First")
			events.send(inputs{"from": between}).wantElements(subjects, "Second").send().wantElements(subjects, "Second")
			events.send(inputs{"to": between}).wantElements(subjects, "First").wantElements("#feed")
			events.send(inputs{"owner_id": "nobody"}).wantText("No such event")
		},
		"keeps the filters in its live feed": func(t *testing.T, api *apitest.Client, p *person) {
			source := p.open("/console/events").send(inputs{"owner_id": "acme", "type": "key.created"}).Find("#feed").AttrOr("data-source", "")
			feed := bufio.NewScanner(p.request(http.MethodGet, source, "").Body)
			api.CreateKey(J{"name": "Other"})
			api.CreateKey(J{"name": "Wanted", "owner_id": "acme"})
			for feed.Scan() && !strings.HasPrefix(feed.Text(), "data:") {
			}
			if !strings.Contains(feed.Text(), "Wanted") {
				t.Errorf("the first message is %q", feed.Text())
			}
		},
		"explains a bad filter, and keeps the others": func(t *testing.T, api *apitest.Client, p *person) {
			events := p.open("/console/events")
			back := events.send(inputs{"actor": "user_7", "to": "soon"}).want(http.StatusBadRequest, "Before (UTC) must be a time")
			if got := back.values(); got.Get("actor") != "user_7" || back.Find("[aria-invalid=true]").AttrOr("name", "") != "to" {
				t.Errorf("the form came back as %v", got)
			}
			events.send(inputs{"from": "2030-01-02T00:00", "to": "2030-01-01T00:00"}).want(http.StatusBadRequest, "ends before it starts")
			for _, name := range []string{"actor", "owner_id"} {
				if back := events.send(inputs{name: api.RootKey}).want(http.StatusBadRequest, "secret"); strings.Contains(back.html, api.RootKey) {
					t.Errorf("the secret in %s came back", name)
				}
			}
		},
		"shows the request of a write only with its private part": func(t *testing.T, api *apitest.Client, p *person) {
			const path = "/console/events?type=key.created"
			requestID := api.Post("/v1/keys", J{"name": "Billing"}).Header.Get("Request-Id")
			p.open(path).wantElements(".request", "from 127.0.0.1", requestID).follow("Billing").wantText(requestID)

			auditor := signedIn(t, api.Limited("events:read"))
			auditor.open(path).wantText("key.created").wantElements(".request").wantElements("[name=owner_id]")
			auditor.open(path+"&owner_id=acme").want(http.StatusForbidden, "owners:read")
			signedIn(t, api.Limited("keys:read")).load(http.MethodPost, "/console/events", "actor=x").want(http.StatusForbidden, "events:read")
		},
	})
}

func TestAKeysHistoryHasItsRolesOwnerAndPlan(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	node.Create("/v1/roles", J{"name": "reader"})
	node.Create("/v1/roles", J{"name": "unrelated"})
	node.Create("/v1/plans", J{"name": "pro"})
	key := node.CreateKey(J{"owner_id": "acme", "roles": []string{"reader"}})
	node.Patch("/v1/roles/reader", J{"permissions": []string{"a", "b", "c", "d", "e"}}).OK()
	node.Patch("/v1/roles/unrelated", J{"permissions": []string{"a"}}).OK()
	node.Patch("/v1/owners/acme", J{"plan": "pro"}).OK()
	node.Patch("/v1/plans/pro", J{"permissions": []string{"export"}}).OK()

	signedIn(t, node.Client).open(keyPage(key)).wantElements(".event", "plan.updated", "owner.updated", "role.updated", "key.created").
		wantText("acmePlan: pro", "readerPermissions: a, b, c and 2 more").follow("pro").wantElements("h1", "pro")

	keyspace := key.Text("keyspace_id")
	signedIn(t, node.Limited("keys:read", "events:read:"+keyspace)).open(keyPage(key)).wantElements(".event", "key.created")
}

func TestASearchOfEventsGoesOnAfterAnEmptyPage(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node(func(config *server.Config) {
		config.EventSearch = service.EventSearchLimits{StepSize: 1, Duration: time.Nanosecond}
	})
	node.With("Keyledger-Actor", "user_7").CreateKey(J{"name": "Wanted"})
	node.CreateKeys(60, nil)

	pg := signedIn(t, node.Client).open("/console/events?actor=user_7").wantText("No match in this part").wantElements("#feed")
	for !strings.Contains(pg.text(), "Wanted") {
		pg = pg.follow("Older")
	}
}
