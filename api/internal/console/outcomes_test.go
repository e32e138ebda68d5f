package console_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
)

func TestAFormDoesWhatItShowsAndSaysWhatItDid(t *testing.T) {
	runOnOneNode(t, map[string]func(*testing.T, *apitest.Client, *person){
		"a confirmation returns if more keys have come": func(_ *testing.T, api *apitest.Client, p *person) {
			for _, link := range []string{"Revoke all", "Disable", "Delete"} {
				key := api.CreateKey(J{"owner_id": link})
				confirm := p.open("/console/owners").follow(link).follow(link).wantText("This revokes 1 key,")
				for range 3 {
					api.CreateKey(J{"owner_id": link})
				}
				again := confirm.send().want(http.StatusConflict, "has changed, so nothing was done", "This revokes 4 keys")
				api.WantCode(key.Secret, "VALID")
				api.Get("/v1/owners/" + link).OK().Has(J{"enabled": true})
				again.send().wantText()
				again.send().wantText()
				api.WantCode(key.Secret, "REVOKED")
			}
		},
		"a deleted owner can be found and erased": func(_ *testing.T, api *apitest.Client, p *person) {
			key := api.CreateKey(J{"name": "Private", "owner_id": "acme"})
			api.CreateKey(J{"name": "Ours"})
			owners := p.open("/console/owners/acme/delete").send().wantText("To erase it")
			p.open(keyPage(key)).follow("acme").wantElements("h1 .status", "deleted")

			erase := owners.send(inputs{"owner_id": "acme"}).wantRows("Private").follow("Erase")
			erase.send().wantText("Deleted and erased.")
			erase.send().wantText("Deleted and erased already")
			p.open("/console/keys").wantRows("Ours", "Erased key").wantElements("[data-label=Owner]", "Organization", "Erased")
			p.open(keyPage(key)).wantText("OwnerErased")
		},
		"erasing a deleted owner spares one that has come back": func(_ *testing.T, api *apitest.Client, p *person) {
			api.CreateKey(J{"owner_id": "acme"})
			api.Delete("/v1/owners/acme").OK()
			erase := p.open("/console/owners/acme").follow("Erase")
			key := api.CreateKey(J{"owner_id": "acme"})
			erase.send().wantText("nothing was erased", "This revokes 1 key")
			api.WantCode(key.Secret, "VALID")
		},
		"choices that contradict each other are refused": func(_ *testing.T, api *apitest.Client, p *person) {
			staging := api.Create("/v1/keyspaces", J{"name": "staging"})
			key := api.CreateKey(J{"owner_id": "acme", "credits": J{"remaining": 5, "refill": J{"interval": "monthly", "amount": 5, "day": 15}}})
			both := inputs{"keyspace_ids": []string{"*", staging.ID}}
			p.open("/console/owners/acme/edit").send(both).wantFieldError("keyspace_ids", "untick All keyspaces")
			p.open("/console/owners/new").send(both, inputs{"owner_id": "new"}).wantFieldError("keyspace_ids", "untick All keyspaces")

			daily := inputs{"credits.refill.interval": "daily", "credits.refill.amount": "5"}
			day := inputs{"credits.refill.day": "3"}
			p.open("/console/keys/new").send(daily, day).wantFieldError("credits.refill.day", "only with a monthly refill")
			p.open("/console/keys/new").send(day).wantFieldError("credits.refill.day", "only with a monthly refill")
			p.open(keyPage(key)+"/edit").send(daily, day).wantFieldError("credits.refill.day", "only with a monthly refill")
			p.open(keyPage(key)+"/edit").send(daily).wantText("Saved", "refilled to 5 daily")
		},
		"a second click on Delete is not an error": func(t *testing.T, api *apitest.Client, p *person) {
			role, owner := api.Create("/v1/roles", J{"name": "reader"}), api.Create("/v1/owners", J{"owner_id": "acme"})
			webhook := api.Create("/v1/webhooks", J{"url": webhookReceiver(t)})
			for _, path := range []string{"/roles/" + role.ID, "/owners/" + owner.ID, "/webhooks/" + webhook.ID} {
				confirm := p.open("/console" + path + "/delete")
				confirm.send().wantText("Deleted")
				confirm.send().wantText("Deleted already")
			}
		},
		"a form that changed nothing says so": func(_ *testing.T, api *apitest.Client, p *person) {
			key := api.CreateKey(J{"owner_id": "acme"})
			p.open(keyPage(key) + "/edit").send().wantText("nothing to save")
			revoke := p.open(keyPage(key) + "/revoke")
			api.Revoke(key)
			revoke.send(inputs{"reason": "Too late"}).wantText("revoked already, so no new reason was recorded")
			p.open("/console/owners/acme/revoke").send(inputs{"reason": "Too late"}).wantText("no key left to revoke")
		},
		"a replay says whether it has started": func(t *testing.T, api *apitest.Client, p *person) {
			id := api.Create("/v1/webhooks", J{"url": webhookReceiver(t), "types": []string{"key.revoked"}}).ID
			p.open("/console/webhooks/" + id + "/replay").send().wantText("Replay started")
			api.Patch("/v1/webhooks/"+id, J{"enabled": false}).OK()
			p.open("/console/webhooks/" + id + "/replay").send().wantText("starts when you enable it")
		},
		"errors use the form's words": func(_ *testing.T, api *apitest.Client, p *person) {
			api.Create("/v1/owners", J{"owner_id": "nowhere", "keyspace_ids": []string{}})
			create := p.open("/console/keys/new")
			create.send(inputs{"rate_limits": []string{"requests", "1", "400d", ""}}).wantFieldError("rate_limits", `a window of at most 366d, got "400d"`)
			create.send(inputs{"owner_id": "nowhere"}).wantFieldError("owner_id", "the owner's keyspaces first")
		},
	})
}

func TestPagesUseNames(t *testing.T) {
	runOnOneNode(t, map[string]func(*testing.T, *apitest.Client, *person){
		"with the permissions of a support agent": func(t *testing.T, api *apitest.Client, _ *person) {
			staging := api.Create("/v1/keyspaces", J{"name": "staging"})
			api.Create("/v1/owners", J{"owner_id": "acme", "keyspace_ids": []string{staging.ID}})
			key := api.CreateKey(J{"keyspace_id": staging.ID, "owner_id": "acme"})
			root := api.Create("/v1/root-keys", J{"name": "Support desk", "permissions": []string{"keys:read", "owners:read", "events:read"}})

			support := signedIn(t, api.As(root.Secret))
			support.open(keyPage(key)).wantText("Keyspacestaging", "by First root key").
				wantElements("[data-label=Who] bdi", "First root key").wantElements(".account p > bdi", "Support desk")
			support.open("/console/owners/acme").wantText("Keyspacesstaging")
			support.open("/console/root-keys").want(http.StatusForbidden)
		},
		"but none that the root key may not know": func(t *testing.T, api *apitest.Client, _ *person) {
			api.Create("/v1/keyspaces", J{"name": "hidden-keyspace"})
			api.Create("/v1/roles", J{"name": "hidden-role"})
			api.CreateKey(J{"name": "hidden-key", "owner_id": "hidden-owner"})
			if text := signedIn(t, api.Limited("events:read")).open("/console/events").wantText("Role …").text(); strings.Contains(text, "hidden-") {
				t.Errorf("the page has a private name: %s", text)
			}
		},
		"and no dead links, for what has been deleted": func(t *testing.T, api *apitest.Client, p *person) {
			url := webhookReceiver(t)
			api.Delete("/v1/webhooks/" + api.Create("/v1/webhooks", J{"url": url}).ID).OK()
			api.Delete("/v1/roles/" + api.Create("/v1/roles", J{"name": "reader"}).ID).OK()
			api.Delete("/v1/permissions/" + api.Create("/v1/permissions", J{"slug": "files:read"}).ID).OK()
			api.CreateKey(J{"owner_id": "acme"})
			api.Delete("/v1/owners/acme?erase=true").OK()

			for eventType, name := range map[string]string{
				"webhook.deleted": url, "role.deleted": "reader", "permission.deleted": "files:read", "owner.deleted": "Erased owner",
			} {
				p.open("/console/events?type="+eventType).wantElements("td.wide > bdi", name)
			}
			p.open("/console/events").wantText("Erased key", "Bulk revoke", "Revokes keys of Erased owner")
		},
	})
}
