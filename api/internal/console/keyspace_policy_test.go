package console_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/keyledger/keyledger/api/node/server"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

const (
	lifetimeField, idleField = "max_lifetime_seconds", "disable_after_idle_seconds"
	secondsInADay            = 24 * 60 * 60
)

// defaultKeyspacePath returns the path of a new organization's only keyspace, without /v1 or /console.
func defaultKeyspacePath(api *apitest.Client) string {
	return "/keyspaces/" + api.Get("/v1/keyspaces").Text("data.0.id")
}

func TestThePolicyForm(t *testing.T) {
	runOnOneNode(t, map[string]func(*testing.T, *apitest.Client, *person){
		"counts the affected keys before it saves a stricter policy": func(_ *testing.T, api *apitest.Client, p *person) {
			keyspace := defaultKeyspacePath(api)
			api.Import(J{"hash": apitest.Hash("idle"), "created_at": inDays(-99), "last_used_at": inDays(-40)})
			api.CreateKey(J{"all_keyspaces": true})
			api.CreateKey(J{"expires_at": inDays(5)})

			asked := p.open("/console"+keyspace).follow("Edit policy").send(inputs{lifetimeField: "90d", idleField: "30d"}).
				wantText("Nothing is saved yet", "disables 1 idle key now", "not yet bind 2 keys")
			asked = asked.send(inputs{idleField: "60d"}).wantText("Nothing is saved yet", "No key is idle")
			api.Get("/v1" + keyspace).Has(J{lifetimeField: nil, idleField: nil})

			asked.send().wantText("Saved", "Maximum lifetime90 days", "Idle limit60 days")
			asked.send().wantText("Saved")
			api.Get("/v1" + keyspace).Has(J{lifetimeField: 90 * secondsInADay, idleField: 60 * secondsInADay})
			p.open("/console/events?type=keyspace.updated").wantElements("td.wide small", "Maximum lifetime: 90 days. Idle limit: 60 days")
		},
		"saves a looser policy at once, and only what was touched": func(_ *testing.T, api *apitest.Client, p *person) {
			keyspace := defaultKeyspacePath(api)
			api.Patch("/v1"+keyspace, J{lifetimeField: 3600, idleField: 86401}).OK()
			p.open("/console"+keyspace+"/edit").send(inputs{"name": "Renamed"}).wantText("Maximum lifetime1 hour").
				follow("Edit policy").send(inputs{lifetimeField: "2h"}).wantText("Saved").
				follow("Edit policy").send(inputs{lifetimeField: ""}).wantText("Saved", "Maximum lifetimeNone")
			api.Get("/v1" + keyspace).Has(J{lifetimeField: nil, idleField: 86401})
		},
		"asks again after someone else's change": func(_ *testing.T, api *apitest.Client, p *person) {
			keyspace := defaultKeyspacePath(api)
			asked := p.open("/console" + keyspace + "/policy").send(inputs{lifetimeField: "90d"})
			api.Patch("/v1"+keyspace, J{idleField: secondsInADay}).OK()
			asked.send().want(http.StatusPreconditionFailed, "Someone else").send().wantText("Nothing is saved yet").send().wantText("Saved")
			api.Get("/v1" + keyspace).Has(J{lifetimeField: 90 * secondsInADay, idleField: secondsInADay})
		},
		"explains bad input": func(t *testing.T, api *apitest.Client, p *person) {
			form := p.open("/console" + defaultKeyspacePath(api) + "/policy")
			for typed, words := range map[string]string{
				"90": "such as 90d", "0d": "such as 90d", "1500ms": "such as 90d", "99999999999d": "seconds, or empty for no limit",
			} {
				back := form.send(inputs{idleField: typed}).wantFieldError(idleField, "Idle limit must be").wantFieldError(idleField, words)
				if got := back.values().Get(idleField); got != typed {
					t.Errorf("%q came back as %q", typed, got)
				}
			}
		},
		"is not for a root key that is limited to one keyspace": func(t *testing.T, api *apitest.Client, _ *person) {
			id := api.Create("/v1/keyspaces", J{"name": "staging"}).ID
			scoped := signedIn(t, api.Limited("keyspaces:read", "keyspaces:write:"+id))
			scoped.open("/console/keyspaces/"+id).wantElements(".buttons a", "Edit", "Delete")
			scoped.load(http.MethodPost, "/console/keyspaces/"+id+"/policy", "once=1").want(http.StatusForbidden, "keyspaces:write")
		},
	})
}

func TestKeyFormsNameTheLatestExpiry(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	old := node.CreateKey()
	node.Patch("/v1"+defaultKeyspacePath(node.Client), J{lifetimeField: 90 * secondsInADay}).OK()
	node.Create("/v1/keyspaces", J{"name": "sandbox"})
	young := node.CreateKey()
	latest := young.Get("expires_at").Time().Format(exactTimeLayout)

	admin := signedIn(t, node.Client)
	admin.open("/console/keys/new").wantText("Latest expiry:", "(All keyspaces)")
	admin.open("/console/root-keys/new").wantElements("#expires_at-notes", "In UTC. Leave it empty for never.")

	// This root key may not read the keyspace.
	writer := signedIn(t, node.Limited("keys:read", "keys:write"))
	writer.open("/console/keys/new").wantText("Latest expiry:", "(The default keyspace)")
	writer.open(keyPage(young)+"/edit").wantText("maximum lifetime of 90 days", "up to "+latest).
		send(inputs{"expires_at": ""}).wantFieldError("expires_at", "no later than")
	writer.open(keyPage(young) + "/rotate").wantElements(".banner.careful")
	writer.open(keyPage(old) + "/rotate").wantText("rotating now makes the key expire")
}

func TestTheHistorySaysThatAKeyWasIdle(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node(func(config *server.Config) { config.UsageWindow = time.Millisecond })
	id := node.Import(J{"hash": apitest.Hash("idle"), "created_at": inDays(-99), "last_used_at": inDays(-40)})[0]
	node.Patch("/v1"+defaultKeyspacePath(node.Client), J{idleField: 30 * secondsInADay}).OK()
	testbed.Eventually(t, "the idle key", func() bool { return node.Get("/v1/keys/"+id).Text("status") == "disabled" })
	signedIn(t, node.Client).open("/console/keys/" + id).wantText("key.disabled Idle for 30 days")
}
