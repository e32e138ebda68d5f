package console_test

import (
	"net/http"
	"testing"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
)

func TestPlanAndKeyspaceForms(t *testing.T) {
	runOnOneNode(t, map[string]func(*testing.T, *apitest.Client, *person){
		"a plan is created and edited": func(_ *testing.T, api *apitest.Client, p *person) {
			plan := p.open("/console/plans").wantText("No plans yet").follow("Create plan").
				send(inputs{"name": "pro", "credits.low_at": "10"}).wantFieldError("credits.low_at", "only with a refill").
				send(inputs{
					"credits.refill.interval": "monthly", "credits.refill.amount": "1000", "credits.refill.day": "15", "permissions": "export",
					"rate_limits": []string{"requests", "5", "1s", "sliding per_keyspace"}, "meta": `{"price": 20}`,
				}).wantText("Created", "1,000 monthly, on day 15 low at 10", "requests: 5 in 1s sliding, per keyspace", "export", `"price": 20`)
			p.open("/console/plans/new").send(inputs{"name": "pro"}).wantFieldError("name", "already")
			plan.follow("Edit").send().wantText("nothing to save")

			edit := plan.follow("Edit")
			api.Patch("/v1/plans/pro", J{"credits": J{"low_at": 20}}).OK()
			edit.send(inputs{"credits.refill.amount": "2000"}).want(http.StatusPreconditionFailed).send().wantText("2,000 monthly, on day 15 low at 20").
				follow("Edit").send(inputs{"credits.refill.interval": ""}).wantText("Unlimited")
			api.Get("/v1/plans/pro").Has(J{"credits": nil, "permissions": []string{"export"}, "rate_limits.0.per_keyspace": true})
		},
		"a plan is given to owners, and deleted once none has it": func(_ *testing.T, api *apitest.Client, p *person) {
			pro := api.Create("/v1/plans", J{"name": "pro"})
			api.Create("/v1/owners", J{"owner_id": "bystander"})
			p.open("/console/owners/new").send(inputs{"owner_id": "acme", "plan": pro.ID}).follow("pro").follow("Show its owners").wantRows("acme")
			p.open("/console/owners").wantElements("[data-label=Plan]", "pro", "None").wantElements("[name=plan] option", "Any plan", "pro")

			confirm := p.open("/console/plans").follow("pro").follow("Delete")
			confirm.send().want(http.StatusConflict, "Owners still have this plan").
				follow("Show its owners").follow("acme").follow("Change plan").send(inputs{"plan": ""}).wantText("Saved", "PlanNone")
			p.open("/console/owners?plan=" + pro.ID).wantText("No owner has this plan")
			confirm.send().wantText("Deleted.", "No plans yet")
			confirm.send().wantText("Deleted already")
			p.open("/console/events?type=plan.deleted").wantElements("td.wide > bdi", "pro")
		},
		"a root key that may not read plans gives one by its name": func(t *testing.T, api *apitest.Client, _ *person) {
			api.Create("/v1/plans", J{"name": "pro"})
			api.Create("/v1/owners", J{"owner_id": "acme"})
			signedIn(t, api.Limited("owners:read", "owners:write")).open("/console/owners/acme/plan").
				send(inputs{"plan": "gold"}).wantFieldError("plan", "the name or id of an existing plan").
				send(inputs{"plan": "pro"}).wantText("Planpro").wantElements("#credits a")
		},
		"saving an owner's limits keeps per keyspace": func(_ *testing.T, api *apitest.Client, p *person) {
			api.Create("/v1/owners", J{"owner_id": "acme", "rate_limits": []J{
				{"name": "a", "limit": 5, "window_ms": 1000, "auto_apply": true, "per_keyspace": true},
				{"name": "b", "limit": 5, "window_ms": 1000, "algorithm": "sliding", "per_keyspace": true},
				{"name": "c", "limit": 5, "window_ms": 1000},
			}})
			edit := p.open("/console/owners/acme/edit")
			cells := edit.values()["rate_limits"]
			cells[1] = "6"
			edit.send(inputs{"rate_limits": cells}).wantText("Saved").
				wantElements("dd > div", "a: 6 in 1s per keyspace", "b: 5 in 1s sliding, when named, per keyspace", "c: 5 in 1s when named")
			p.open("/console/keys/new").wantElements("option[value*=per_keyspace]")
		},
		"a keyspace is created, edited and deleted": func(t *testing.T, api *apitest.Client, p *person) {
			keyspace := p.open("/console/keyspaces").wantElements(".side [aria-current]", "Keyspaces").follow("Create keyspace").
				send(inputs{"name": "staging", "prefix": "no spaces"}).wantFieldError("prefix", "Prefix").send(inputs{"prefix": "stg"}).
				follow("Edit").send(inputs{"name": "sandbox"}).wantText("Saved", "Prefixstg").wantElements("h1", "sandbox")
			inside := J{"name": "inside", "keyspace_id": api.Get("/v1/keyspaces").Text("data.0.id")}
			key, bystander := api.CreateKey(inside), api.CreateKey()
			keyspace.follow("Show its keys").wantRows("inside")

			confirm := signedIn(t, api.Limited("keyspaces:read", "keyspaces:write")).open(keyspace.path).follow("Delete").wantText("This revokes 1 key,")
			api.CreateKey(inside)
			again := confirm.send().want(http.StatusConflict, "has changed", "This revokes 2 keys")
			api.WantCode(key.Secret, "VALID")
			again.send().wantText("Deleted.")
			again.send().wantText("Deleted already")
			api.WantCode(key.Secret, "REVOKED")
			api.WantCode(bystander.Secret, "VALID")
			p.open("/console/keyspaces/"+api.Get("/v1/keyspaces").Text("data.0.id")+"/delete").want(http.StatusConflict, "cannot be deleted")
		},
		"a root key can be given the permissions for plans": func(t *testing.T, api *apitest.Client, p *person) {
			create := p.open("/console/root-keys/new").wantElements("label:has([value^=plans])", "plans:read", "plans:write")
			secret := create.send(inputs{"name": "Pricing", "permissions": []string{"plans:read", "plans:write"}}).secret()
			signedIn(t, api.As(secret)).open("/console").follow("Create plan").send(inputs{"name": "pro"}).wantElements(".buttons a", "Edit", "Delete")
		},
		"a reader can change nothing": func(t *testing.T, api *apitest.Client, _ *person) {
			ownerOnPlan(api)
			keyspace := "/keyspaces/" + api.Create("/v1/keyspaces", J{"name": "staging"}).ID
			reader := signedIn(t, api.Limited("owners:read", "plans:read", "keyspaces:read"))
			reader.crawl(func(pg page) { pg.wantText() })
			for _, path := range []string{
				"/plans/new", "/plans/pro/edit", "/plans/pro/delete", "/keyspaces/new", keyspace + "/edit", keyspace + "/delete",
				"/owners/acme/plan", "/owners/acme/add-credits", "/owners/acme/set-balance", "/owners/acme/own-credits", "/owners/acme/remove-credits",
			} {
				reader.load(http.MethodPost, "/console"+path, "once=1").want(http.StatusForbidden, "lacks the permission")
			}
		},
		"signing in leads to keys or events before the overview, plans and keyspaces": func(t *testing.T, api *apitest.Client, p *person) {
			p.open("/console").wantElements("h1", "Keys")
			signedIn(t, api.Limited("plans:read", "keyspaces:read", "events:read")).open("/console").wantElements("h1", "Events")
			signedIn(t, api.Limited("keyspaces:read")).open("/console").wantElements("h1", "Keyspaces")
		},
	})
}
