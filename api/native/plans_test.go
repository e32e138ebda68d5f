package native_test

import (
	"strings"
	"testing"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
)

// hourly returns a list of one rate limit that every verify charges.
func hourly(name string, limit int) []J {
	return []J{{"name": name, "limit": limit, "window_ms": 3600000, "auto_apply": true}}
}

func TestPlanIsCreatedReadChangedAndDeleted(t *testing.T) {
	n := start(t)
	plan := n.Create("/v1/plans", J{"name": "pro", "meta": J{"price": 20}, "permissions": []string{"export"}, "rate_limits": hourly("requests", 5)})
	n.Create("/v1/plans", J{"name": "free"}).Has(J{"meta": nil, "permissions": []string{}, "rate_limits": []J{}, "credits": nil})
	for _, nameOrID := range []string{"pro", plan.ID} {
		n.Get("/v1/plans/" + nameOrID).Has(J{"object": "plan", "name": "pro", "meta.price": 20, "permissions": []string{"export"}, "rate_limits.0.limit": 5})
	}
	wantStrings(t, "plans", n.Pluck("/v1/plans?limit=1", "name"), "free", "pro")

	n.Post("/v1/plans", J{}).Refused(400, "name must not be empty")
	n.Post("/v1/plans", J{"name": "pro"}).Refused(409, `named "pro" already`)
	n.Patch("/v1/plans/free", J{"name": "pro"}).Refused(409, `named "pro" already`)

	n.Patch("/v1/plans/pro", J{"name": "team"}).Has(J{"version": 2, "meta.price": 20, "permissions": []string{"export"}, "rate_limits.0.limit": 5})
	n.Patch("/v1/plans/team", J{"name": "team", "permissions": []string{"export"}}).Has(J{"version": 2})
	n.With("If-Match", `"1"`).Patch("/v1/plans/team", J{"meta": nil}).Want(412)
	n.With("If-Match", `"1"`).Delete("/v1/plans/team").Want(412)

	retrying := n.With("Idempotency-Key", "once")
	if first, again := retrying.Create("/v1/plans", J{"name": "once"}), retrying.Create("/v1/plans", J{"name": "once"}); first.Body != again.Body {
		t.Errorf("the retry got %s, want %s", again.Body, first.Body)
	}

	n.Delete("/v1/plans/team").Has(J{"id": plan.ID, "object": "plan", "deleted": true})
	n.Get("/v1/plans/"+plan.ID).Refused(404, "no such plan")
	n.Create("/v1/plans", J{"name": "team"})
}

func TestAChangeToAPlansCreditsKeepsTheMemberThatItLeavesOut(t *testing.T) {
	n := start(t)
	n.Create("/v1/plans", J{"name": "pro"})
	change := func(credits any) apitest.Response { return n.Patch("/v1/plans/pro", J{"credits": credits}) }

	change(J{"low_at": 5}).Refused(400, "credits.refill is required")
	change(J{"refill": J{"interval": "monthly", "amount": 100}}).Has(J{"credits.refill.day": 1, "credits.low_at": nil})
	change(J{"low_at": 0}).Has(J{"credits.refill.amount": 100, "credits.low_at": 0, "version": 3})
	change(J{"low_at": 0}).Has(J{"version": 3})
	change(J{"low_at": 5}).Has(J{"credits.low_at": 5})
	change(J{"refill": J{"interval": "daily", "amount": 7}}).Has(J{"credits.refill.amount": 7, "credits.low_at": 5})
	n.Patch("/v1/plans/pro", J{"meta": J{"a": 1}}).Has(J{"credits.refill.amount": 7, "credits.low_at": 5})

	change(J{"low_at": -1}).Refused(400, "credits.low_at")
	change(J{"refill": nil}).Refused(400, "credits.refill is required")
	change(J{"refill": J{"interval": "daily", "amount": 0}}).Refused(400, "credits.refill.amount")

	change(J{"low_at": nil}).Has(J{"credits.refill.amount": 7, "credits.low_at": nil})
	change(nil).Has(J{"credits": nil})
}

func TestOwnerKeepsItsPlanUntilARequestNamesAnother(t *testing.T) {
	n := start(t)
	pro := n.Create("/v1/plans", J{"name": "pro"})
	n.Create("/v1/plans", J{"name": "free"})
	retrying := n.With("Idempotency-Key", "ann")
	for range 2 {
		retrying.Create("/v1/owners", J{"owner_id": "ann", "plan": "pro"}).Has(J{"plan": "pro"})
	}
	n.Create("/v1/owners", J{"owner_id": "bob", "plan": pro.ID}).Has(J{"plan": "pro"})
	n.Create("/v1/owners", J{"owner_id": "cat"}).Has(J{"plan": nil})

	n.Patch("/v1/owners/ann", J{"meta": J{"a": 1}}).Has(J{"plan": "pro"})
	n.Post("/v2/identities.updateIdentity", J{"identity": "ann", "ratelimits": []J{}, "meta": J{"a": 2}}).OK()
	n.CreateKey(J{"owner_id": "ann"})
	n.Patch("/v1/plans/pro", J{"name": "team"}).OK()
	n.Get("/v1/owners/ann").Has(J{"plan": "team", "meta.a": 2})
	wantStrings(t, "plans", n.Pluck("/v1/owners", "plan"), "", "team", "team")

	for filter, want := range map[string][]string{"team": {"bob", "ann"}, pro.ID: {"bob", "ann"}, "free": nil, "unknown": nil} {
		wantStrings(t, filter, n.Pluck("/v1/owners?limit=1&plan="+filter, "owner_id"), want...)
	}

	n.Patch("/v1/owners/ann", J{"plan": "free"}).Has(J{"plan": "free"})
	n.Patch("/v1/owners/ann", J{"plan": ""}).Refused(400, "plan must not be empty")
	n.Post("/v1/owners", J{"owner_id": "dan", "plan": ""}).Refused(400, "plan must not be empty")
	n.Get("/v1/owners?plan=").Refused(400, "plan must not be empty")
	n.Get("/v1/owners/ann").Has(J{"plan": "free"})
	n.Patch("/v1/owners/ann", J{"plan": nil}).Has(J{"plan": nil})
}

func TestOwnerCanHaveOnlyALivePlanOfItsOrganization(t *testing.T) {
	n := start(t)
	deleted := n.Create("/v1/plans", J{"name": "gone"})
	n.Delete("/v1/plans/gone").OK()
	theirs := n.NewOrganization("other").Create("/v1/plans", J{"name": "theirs"})

	for _, plan := range []string{"typo", "gone", deleted.ID, "theirs", theirs.ID, "\x00", strings.Repeat("x", 300)} {
		n.Post("/v1/owners", J{"owner_id": "ann", "plan": plan}).Refused(400, "plan must be the name or id of an existing plan")
	}
}

func TestPlanIsDeletedOnlyOnceNoOwnerHasIt(t *testing.T) {
	n := start(t)
	plan := n.Create("/v1/plans", J{"name": "pro"})
	for _, owner := range []string{"moved", "deleted", "erased"} {
		n.Create("/v1/owners", J{"owner_id": owner, "plan": "pro"})
	}
	erasedKey := n.CreateKey(J{"owner_id": "erased"})

	n.Patch("/v1/owners/moved", J{"plan": nil}).OK()
	n.Delete("/v1/owners/deleted").OK()
	n.Delete("/v1/plans/pro").Refused(409, "GET /v1/owners?plan="+plan.ID)
	n.Delete("/v1/owners/erased?erase=true").OK()
	n.WantCode(erasedKey.Secret, "NOT_FOUND").Has(J{"plan": nil})
	n.Delete("/v1/plans/pro").OK()

	// A deleted owner starts afresh.
	n.WantCode(n.CreateKey(J{"owner_id": "deleted"}).Secret, "VALID").Has(J{"plan": nil})
}

func TestOneEventChangesAPlanForEveryKeyOnEveryNode(t *testing.T) {
	t.Parallel()
	cluster := apitest.Start(t)
	n, second := cluster.Node(), cluster.Node()
	n.Create("/v1/plans", J{"name": "pro", "permissions": []string{"export", "sso"}})
	n.Create("/v1/permissions", J{"slug": "reports:*"})
	n.Create("/v1/owners", J{"owner_id": "ann", "plan": "pro", "keyspace_ids": []string{n.CreateKey().Text("keyspace_id")}})
	key := n.CreateKey(J{"owner_id": "ann", "permissions": []string{"own"}})
	second.WantCode(key.Secret, "VALID", J{"permissions": "own AND export"}).Has(J{"plan": "pro", "permissions": []string{"own", "export", "sso"}})
	second.WantCode(n.CreateKey().Secret, "INSUFFICIENT_PERMISSIONS", J{"permissions": "export"}).Has(J{"plan": nil})

	before := eventCount(n.Client)
	n.Patch("/v1/plans/pro", J{"name": "team", "permissions": []string{"reports:*", "sso"}, "rate_limits": hourly("requests", 9)}).OK()
	second.WantCode(key.Secret, "INSUFFICIENT_PERMISSIONS", J{"permissions": "export"})
	if added := eventCount(n.Client) - before; added != 1 {
		t.Errorf("the change added %d events, want 1", added)
	}

	n.Delete("/v1/permissions/sso").OK()
	n.Get("/v1/plans/team").Has(J{"permissions": []string{"reports:*"}})
	startedLater := cluster.Node()
	for _, node := range []*apitest.Node{second, startedLater} {
		node.WantCode(key.Secret, "VALID", J{"permissions": "reports:read"}).
			Has(J{"plan": "team", "permissions": []string{"own", "reports:*"}, "rate_limits.0.limit": 9})
		node.WantCode(key.Secret, "INSUFFICIENT_PERMISSIONS", J{"permissions": "sso"})
		node.Post("/v2/keys.verifyKey", J{"key": key.Secret, "permissions": "reports:read"}).
			Has(J{"data.code": "VALID", "data.ratelimits.0.limit": 9})
	}

	n.Patch("/v1/owners/ann", J{"plan": nil}).OK()
	startedLater.WantCode(key.Secret, "VALID").Has(J{"plan": nil, "permissions": []string{"own"}, "rate_limits": []J{}})
}

func TestKeysLimitWinsOverTheOwnersAndTheOwnersOverThePlans(t *testing.T) {
	n := start(t)
	named := J{"name": "exports", "limit": 3, "window_ms": 3600000}
	n.Create("/v1/plans", J{"name": "free", "rate_limits": append(hourly("requests", 10), named)})
	n.Create("/v1/plans", J{"name": "pro", "rate_limits": hourly("requests", 100)})
	n.Create("/v1/owners", J{"owner_id": "ann", "plan": "free"})
	n.Create("/v1/owners", J{"owner_id": "bob", "plan": "free"})
	first, second, bobs := n.CreateKey(J{"owner_id": "ann"}), n.CreateKey(J{"owner_id": "ann"}), n.CreateKey(J{"owner_id": "bob"})
	wantRemaining := func(key apitest.Key, remaining ...int) {
		t.Helper()
		n.WantCode(key.Secret, "VALID").Has(J{"rate_limits.#.remaining": append([]int{}, remaining...)})
	}

	wantRemaining(first, 9)
	wantRemaining(second, 8)
	wantRemaining(bobs, 9)
	n.WantCode(bobs.Secret, "VALID", J{"rate_limits": []J{{"name": "exports", "cost": 3}}}).Has(J{"rate_limits.#.remaining": []int{0, 8}})
	n.WantCode(bobs.Secret, "RATE_LIMITED", J{"rate_limits": []J{{"name": "exports"}}})

	// The counter is the owner's, whichever plan or limit sets its size.
	n.Patch("/v1/owners/ann", J{"plan": "pro"}).OK()
	wantRemaining(first, 97)
	n.Patch("/v1/owners/ann", J{"rate_limits": hourly("requests", 50)}).OK()
	wantRemaining(first, 46)
	n.WantCode(first.Secret, "VALID", J{"rate_limits": []J{{"name": "requests"}}}).Has(J{"rate_limits.#.remaining": []int{45}})

	n.Patch(first.Path(), J{"rate_limits": hourly("requests", 5)}).OK()
	wantRemaining(first, 4)

	// A limit that does not apply automatically still hides the plan's.
	notAutomatic := []J{{"name": "requests", "limit": 1, "window_ms": 3600000}}
	n.Patch("/v1/owners/ann", J{"rate_limits": notAutomatic}).OK()
	wantRemaining(second)
	n.Patch(bobs.Path(), J{"rate_limits": notAutomatic}).OK()
	wantRemaining(bobs)
}
