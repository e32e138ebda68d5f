package console_test

import (
	"net/http"
	"testing"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
)

// ownerOnPlan creates the owner acme with a plan of 100 credits a month, and returns a key of that owner.
func ownerOnPlan(api *apitest.Client) apitest.Key {
	api.Create("/v1/plans", J{"name": "pro", "credits": J{"refill": J{"interval": "monthly", "amount": 100}, "low_at": 10}})
	api.Create("/v1/owners", J{"owner_id": "acme", "plan": "pro"})
	return api.CreateKey(J{"owner_id": "acme"})
}

func TestCreditForms(t *testing.T) {
	const ownerPage, ownerPath = "/console/owners/acme", "/v1/owners/acme"
	runOnOneNode(t, map[string]func(*testing.T, *apitest.Client, *person){
		"adding credits keeps a spend, and takes effect once": func(_ *testing.T, api *apitest.Client, p *person) {
			key := ownerOnPlan(api)
			add := p.open(ownerPage).wantText("100 left refilled to 100 monthly", "low at 10", "Its plan").follow("Add credits")
			api.WantCode(key.Secret, "VALID", J{"cost": 30})
			add.send().wantFieldError("add", "Amount is required")
			add.send(inputs{"add": "5"}).wantText("75 left", "Its plan")
			add.send(inputs{"add": "5"}).wantText("75 left")
		},
		"setting the balance does not undo a spend": func(_ *testing.T, api *apitest.Client, p *person) {
			key := ownerOnPlan(api)
			set := p.open(ownerPage).follow("Set balance")
			api.WantCode(key.Secret, "VALID", J{"cost": 30})
			again := set.send().wantFieldError("credits.remaining", "is required").
				send(inputs{"credits.remaining": "150"}).want(http.StatusPreconditionFailed, "The balance has changed to 70")
			p.load(http.MethodPost, set.uri, "once=1&credits.remaining=150").want(http.StatusBadRequest, "did not arrive whole")
			api.Get(ownerPath).Has(J{"credits.remaining": 70})
			again.send().wantText("150 left", "Its plan")
		},
		"own credits are given, edited and removed": func(_ *testing.T, api *apitest.Client, p *person) {
			key := ownerOnPlan(api)
			give := p.open(ownerPage).follow("Give own credits")
			api.WantCode(key.Secret, "VALID", J{"cost": 1})
			owner := give.send(inputs{"credits.remaining": "500"}).want(http.StatusPreconditionFailed, "changed to 99").send().wantText("500 left", "Its own")
			api.Get(ownerPath).Has(J{"own_credits": true, "credits": J{"remaining": 500, "refill": nil}})

			edit := owner.follow("Edit own credits")
			api.WantCode(key.Secret, "VALID", J{"cost": 20})
			edit = edit.send(inputs{"credits.low_at": "0", "credits.refill.interval": "daily", "credits.refill.amount": "50"}).
				wantText("480 left refilled to 50 daily low at 0").follow("Edit own credits")
			api.WantCode(key.Secret, "VALID", J{"cost": 4})
			edit.send(inputs{"credits.remaining": "600"}).want(http.StatusPreconditionFailed, "changed to 476")

			remove := owner.follow("Remove own credits").wantText("The balance of 476 is dropped")
			remove.send().wantText("75 left", "Its plan")
			api.Post(ownerPath+"/credits", J{"add": 5}).OK()
			remove.send().wantText("no credits of its own", "80 left")
		},
		"low at alone keeps an owner on its plan": func(_ *testing.T, api *apitest.Client, p *person) {
			ownerOnPlan(api)
			p.open(ownerPage).follow("Give own credits").send().wantText("nothing to save").
				follow("Give own credits").send(inputs{"credits.low_at": "40"}).wantText("low at 40", "Its plan").
				follow("Give own credits").send(inputs{"credits.low_at": ""}).wantText("low at 10", "Its plan")
		},
		"an owner without credits has no balance to change": func(_ *testing.T, api *apitest.Client, p *person) {
			api.Create("/v1/owners", J{"owner_id": "acme"})
			p.open(ownerPage+"/add-credits").wantText("no balance to change").wantElements("#credits dd", "None", "Unlimited").
				follow("Give own credits").send(inputs{"credits.refill.interval": "daily", "credits.refill.amount": "9"}).wantText("9 left", "Its own")
		},
		"a key has low at": func(_ *testing.T, api *apitest.Client, p *person) {
			secret := p.open("/console/keys/new").send(inputs{"credits.low_at": "3"}).wantFieldError("credits.low_at", "only with a balance").
				send(inputs{"credits.remaining": "10"}).secret()
			edit := p.open("/console/keys").follow("Unnamed key").wantText("10 left low at 3").follow("Edit")
			api.WantCode(secret, "VALID", J{"cost": 2})
			edit.send(inputs{"credits.low_at": "-1"}).wantFieldError("credits.low_at", "Low at must be").
				send(inputs{"credits.low_at": "5"}).wantText("8 left low at 5").
				follow("Edit").send(inputs{"credits.remaining": "4"}).wantText("Set the balance from 8 to 4", "4 credits left, and low at 5").
				follow("Edit").send(inputs{"credits.remaining": ""}).wantText("CreditsUnlimited", "from 4 to unlimited")
		},
		"the events describe plans and balances": func(_ *testing.T, api *apitest.Client, p *person) {
			ownerOnPlan(api)
			for _, amount := range []int{5, -100, -12} {
				api.Post(ownerPath+"/credits", J{"add": amount}).OK()
			}
			api.Patch(ownerPath, J{"credits": J{"remaining": 1000}}).OK()
			p.open("/console/events").wantText(
				"100 credits monthly, 0 rate limits, 0 permissions",
				"Added 5 to a balance of 100. The plan's credits, refilled to 100 monthly, low at 10",
				"Took 100 from a balance of 105", "5 credits left, and low at 10",
				"Took the whole balance of 5, which was 7 short", "No credits are left",
				"Set the balance from 0 to 1,000. Own credits",
			).follow("pro").wantElements("h1", "pro")
		},
	})
}
