package native_test

import (
	"strings"
	"testing"
	"time"

	"github.com/keyledger/keyledger/api/node/server"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

func shortUsageWindow(config *server.Config) { config.UsageWindow = time.Millisecond }

func monthly(amount int) J { return J{"interval": "monthly", "amount": amount} }

func settle(c *apitest.Client, key apitest.Key, spendID string, cost int, fields ...J) apitest.Response {
	body := J{"key_id": key.ID, "spend_id": spendID, "cost": cost}
	for _, more := range fields {
		for name, value := range more {
			body[name] = value
		}
	}
	return c.Post("/v1/keys/settle", body)
}

// awaitUsage waits until the organization's usage has these totals.
func awaitUsage(t *testing.T, c *apitest.Client, verifies, cost int64) {
	t.Helper()
	testbed.Eventually(t, "the usage is added up", func() bool {
		total := c.Get("/v1/usage").OK().Get("data.0")
		return total.Get("verifies").Int() == verifies && total.Get("cost").Int() == cost
	})
}

func TestAnOwnersKeysShareItsPlansCredits(t *testing.T) {
	t.Parallel()
	cluster := apitest.Start(t)
	n, other := cluster.Node(shortUsageWindow), cluster.Node(shortUsageWindow)
	n.Create("/v1/plans", J{"name": "pro", "credits": J{"refill": monthly(100)}})
	n.Create("/v1/owners", J{"owner_id": "acme", "plan": "pro"}).Has(J{"credits.remaining": 100, "own_credits": false})
	capped := n.CreateKey(J{"owner_id": "acme", "credits": J{"remaining": 30}})
	free := n.CreateKey(J{"owner_id": "acme"})

	n.WantCode(capped.Secret, "VALID", J{"cost": 20}).Has(J{"credits_remaining": 10, "owner_credits_remaining": 80})
	n.WantCode(capped.Secret, "USAGE_EXCEEDED", J{"cost": 20}).Has(J{"credits_remaining": 10, "owner_credits_remaining": 80})
	other.WantCode(free.Secret, "VALID", J{"cost": 75}).Has(J{"credits_remaining": nil, "owner_credits_remaining": 5})
	n.WantCode(capped.Secret, "USAGE_EXCEEDED", J{"cost": 10}).Has(J{"credits_remaining": 10, "owner_credits_remaining": 5})
	n.WantCode(free.Secret, "INSUFFICIENT_PERMISSIONS", J{"permissions": "x"}).Has(J{"owner_credits_remaining": 5})

	n.Patch("/v1/plans/pro", J{"credits": J{"refill": monthly(200)}}).OK()
	n.WantCode(capped.Secret, "VALID", J{"cost": 10}).Has(J{"credits_remaining": 0, "owner_credits_remaining": 95})
	n.Post("/v1/owners/acme/credits", J{"add": 5}).OK().Has(J{"credits.remaining": 100, "own_credits": false})

	n.Patch("/v1/owners/acme", J{"plan": nil, "credits": J{"remaining": 1}}).OK().Has(J{"credits.remaining": 1, "own_credits": true})
	other.WantCode(free.Secret, "VALID").Has(J{"owner_credits_remaining": 0})
	cluster.Node(shortUsageWindow).WantCode(free.Secret, "USAGE_EXCEEDED")
	n.Patch("/v1/owners/acme", J{"credits": nil}).OK().Has(J{"credits": nil})
	other.WantCode(free.Secret, "VALID").Has(J{"owner_credits_remaining": nil})
	n.Post("/v1/owners/acme/credits", J{"add": 5}).Refused(409, "set a balance first")
}

func TestASpendIDIsChargedAndCountedOnce(t *testing.T) {
	t.Parallel()
	cluster := apitest.Start(t)
	n, other := cluster.Node(shortUsageWindow), cluster.Node(shortUsageWindow)
	key, unlimited := n.CreateKey(J{"credits": J{"remaining": 10}}), n.CreateKey()

	for _, node := range []*apitest.Node{n, other, n} {
		node.WantCode(key.Secret, "VALID", J{"cost": 4, "spend_id": "a"}).Has(J{"credits_remaining": 6})
		node.WantCode(unlimited.Secret, "VALID", J{"cost": 100, "spend_id": "a"})
	}
	retrying := n.With("Keyledger-Spend-Id", "b")
	retrying.WantCode(key.Secret, "VALID", J{"cost": 6}).Has(J{"credits_remaining": 0})
	// After a refusal, the node reads the balance without the lock. That read must know the spend ids too.
	n.WantCode(key.Secret, "USAGE_EXCEEDED", J{"spend_id": "c"})
	retrying.WantCode(key.Secret, "VALID", J{"cost": 6}).Has(J{"credits_remaining": 0})
	settle(n.Client, key, "c", 1).Refused(404, "spend_id")

	n.Revoke(key)
	n.WantCode(key.Secret, "REVOKED", J{"cost": 4, "spend_id": "a"})
	awaitUsage(t, n.Client, 5, 110)

	retrying.WantCode(unlimited.Secret, "VALID")
	settle(n.Client, unlimited, "b", 1).Refused(404, "spend_id")
}

func TestASettleCorrectsTheAccountsThatWereCharged(t *testing.T) {
	t.Parallel()
	n := apitest.Start(t).Node(shortUsageWindow)
	n.Create("/v1/owners", J{"owner_id": "first", "credits": J{"remaining": 1000}})
	n.Create("/v1/owners", J{"owner_id": "second", "credits": J{"remaining": 1000}})
	key := n.CreateKey(J{"owner_id": "first", "credits": J{"remaining": 500}})
	n.WantCode(key.Secret, "VALID", J{"cost": 400, "spend_id": "down", "tags": J{"model": "auto", "region": "eu"}})
	n.WantCode(key.Secret, "VALID", J{"cost": 0, "spend_id": "up"})
	n.Patch(key.Path(), J{"owner_id": "second"}).OK()
	n.Revoke(key)
	lifecycleEvents := len(n.All("/v1/events"))

	verifier := n.Limited("keys:verify:" + key.Text("keyspace_id"))
	lifecycleEvents++
	answer := J{"cost": 40, "shortfall": 0, "credits_remaining": 460, "owner_credits_remaining": 960}
	settle(verifier, key, "down", 40, J{"tags": J{"model": "small"}}).OK().Has(answer)
	settle(verifier, key, "up", 500).OK().Has(J{"cost": 500, "shortfall": 40, "credits_remaining": 0, "owner_credits_remaining": 460})
	settle(verifier, key, "down", 40).OK().Has(answer)
	settle(verifier, key, "down", 41).Refused(409, "at a cost of 40")

	n.Get("/v1/owners/second").Has(J{"credits.remaining": 1000})
	awaitUsage(t, n.Client, 2, 540)
	n.Get("/v1/usage?group_by=owner&group_by=tag.model&group_by=tag.region&order=cost").OK().Has(J{
		"data.#.owner_id": []string{"first", "first"}, "data.#.cost": []int{500, 40},
		"data.#.tags": []J{{"model": nil, "region": nil}, {"model": "small", "region": "eu"}},
	})
	if got := len(n.All("/v1/events")); got != lifecycleEvents {
		t.Errorf("the settles appended %d lifecycle events", got-lifecycleEvents)
	}
}

func TestOnlyACallerWhoCouldVerifyAKeyCanSettleIt(t *testing.T) {
	t.Parallel()
	n := apitest.Start(t).Node(shortUsageWindow)
	elsewhere := n.Create("/v1/keyspaces", J{"name": "elsewhere"})
	n.Create("/v1/owners", J{"owner_id": "acme"})
	key, everywhere := n.CreateKey(), n.CreateKey(J{"all_keyspaces": true, "owner_id": "acme"})
	for _, k := range []apitest.Key{key, everywhere} {
		n.WantCode(k.Secret, "VALID", J{"spend_id": "a"})
	}

	outsider := n.Limited("keys:verify:" + elsewhere.ID)
	settle(outsider, key, "a", 0).Refused(404, "no such key")
	settle(n.NewOrganization("other"), key, "a", 0).Refused(404, "no such key")
	settle(outsider, everywhere, "a", 0).OK()
	n.Patch("/v1/owners/acme", J{"keyspace_ids": []string{key.Text("keyspace_id")}}).OK()
	settle(outsider, everywhere, "a", 0).Refused(404, "no such key")
}

func TestAChangeOfCreditsIsRecordedAndCanBeConditional(t *testing.T) {
	t.Parallel()
	n := apitest.Start(t).Node(shortUsageWindow)
	n.Create("/v1/owners", J{"owner_id": "acme", "credits": J{"remaining": 100}})
	key := n.CreateKey(J{"owner_id": "acme", "credits": J{"remaining": 100}})
	n.WantCode(key.Secret, "VALID", J{"cost": 30})

	for path, eventType := range map[string]string{key.Path(): "key.updated", "/v1/owners/acme": "owner.credits_changed"} {
		n.Post(path+"/credits", J{"set": 200, "if_remaining": 100}).Refused(412, "the balance is 70")
		n.Patch(path, J{"credits": J{"remaining": 200, "if_remaining": 100}}).Refused(412, "the balance is 70")
		n.Post(path+"/credits", J{"add": -100, "if_remaining": 70}).OK().Has(J{"credits.remaining": 0})
		n.Get("/v1/events?type=" + eventType).Has(J{
			"data|@reverse|0.data.balance_change": J{"operation": "add", "amount": -100, "previous_remaining": 70, "shortfall": 30},
		})
	}
}

func TestLowAndExhaustedCreditsAreAnnouncedOnce(t *testing.T) {
	t.Parallel()
	cluster := apitest.Start(t)
	nodes := []*apitest.Node{cluster.Node(shortUsageWindow), cluster.Node(shortUsageWindow)}
	n := nodes[0]
	n.Create("/v1/plans", J{"name": "free", "credits": J{"refill": monthly(10), "low_at": 2}})
	n.Create("/v1/owners", J{"owner_id": "acme", "plan": "free"})
	key := n.CreateKey(J{"owner_id": "acme", "credits": J{"remaining": 10, "low_at": 5}}).Has(J{"credits.low_at": 5})
	for i := range 14 {
		nodes[i%2].Verify(key.Text("secret")).OK()
	}

	const notices = "/v1/events?type=key.credits_low&type=key.credits_exhausted&type=owner.credits_low&type=owner.credits_exhausted"
	testbed.Eventually(t, "the last notice is appended", func() bool { return len(n.All(notices)) >= 4 })
	n.Get(notices).Has(J{
		"data.#.type": []string{"key.credits_low", "owner.credits_low", "key.credits_exhausted", "owner.credits_exhausted"},
		"data.0.data": J{"remaining": 5, "low_at": 5},
	})
	n.Get("/v1/keys/" + key.Text("id")).Has(J{"version": 1})
}

func TestAnOwnerWhoIsRefusedAlreadyIsStillToldThatItsNewPlanIsUsedUp(t *testing.T) {
	t.Parallel()
	n := apitest.Start(t).Node()
	n.Create("/v1/plans", J{"name": "pro", "credits": J{"refill": monthly(100)}})
	n.Create("/v1/owners", J{"owner_id": "acme", "plan": "pro"})
	key := n.CreateKey(J{"owner_id": "acme"})
	n.WantCode(key.Secret, "VALID", J{"cost": 60})
	n.WantCode(key.Secret, "USAGE_EXCEEDED", J{"cost": 60})

	n.Patch("/v1/plans/pro", J{"credits": J{"refill": monthly(50)}}).OK()
	n.WantCode(key.Secret, "USAGE_EXCEEDED", J{"cost": 60})
	testbed.Eventually(t, "the notice is appended", func() bool { return len(n.All("/v1/events?type=owner.credits_exhausted")) == 1 })
}

func TestUsageStaysWithTheOwnerWhoHadTheKeyAndOutlivesItsErasure(t *testing.T) {
	t.Parallel()
	n := apitest.Start(t).Node(shortUsageWindow)
	key := n.CreateKey(J{"owner_id": "first"})
	firstID := n.Get("/v1/owners/first").Text("id")
	n.WantCode(key.Secret, "VALID", J{"cost": 7})
	n.Patch(key.Path(), J{"owner_id": "second"}).OK()
	n.WantCode(key.Secret, "VALID", J{"cost": 3})
	n.WantCode(key.Secret, "INSUFFICIENT_PERMISSIONS", J{"cost": 50, "permissions": "x"})
	awaitUsage(t, n.Client, 3, 10)

	n.Get("/v1/usage?group_by=owner&order=cost").Has(J{"data.#.owner_id": []string{"first", "second"}, "data.#.cost": []int{7, 3}})
	n.Delete("/v1/owners/first?erase=true").OK()
	n.Get("/v1/usage?group_by=owner&owner_id=" + firstID).Has(J{"data": []J{{"owner_id": nil, "owner": firstID, "verifies": 1, "cost": 7}}})
	n.Get("/v1/usage?group_by=owner&owner_id=first").Has(J{"data": []J{}})
}

func TestAReportShowsOnlyTheKeyspacesThatTheCallerMayRead(t *testing.T) {
	t.Parallel()
	n := apitest.Start(t).Node(shortUsageWindow)
	test := n.Create("/v1/keyspaces", J{"name": "test"})
	live, everywhere := n.CreateKey(), n.CreateKey(J{"all_keyspaces": true})
	n.WantCode(live.Secret, "VALID", J{"cost": 1})
	n.WantCode(n.CreateKey(J{"keyspace_id": test.ID}).Secret, "VALID", J{"cost": 10})
	n.WantCode(everywhere.Secret, "VALID", J{"cost": 100, "keyspace_id": test.ID})
	n.WantCode(everywhere.Secret, "VALID", J{"cost": 1000})
	n.WantCode(everywhere.Secret, "FORBIDDEN", J{"keyspace_id": live.ID})
	awaitUsage(t, n.Client, 5, 1111)

	n.Get("/v1/usage?group_by=keyspace&order=cost").Has(J{"data.#.keyspace_id": []any{nil, test.ID, live.Text("keyspace_id")}})
	reader := n.Limited("keys:read:" + test.ID)
	reader.Get("/v1/usage").Has(J{"data": []J{{"verifies": 2, "cost": 110}}})
	reader.Get("/v1/usage?key_id=" + live.ID).Has(J{"data": []J{{"verifies": 0, "cost": 0}}})
	reader.Get("/v1/usage?keyspace_id="+live.Text("keyspace_id")).Refused(403, "keys:read")
	n.NewOrganization("other").Get("/v1/usage?group_by=key&key_id=" + live.ID).Has(J{"data": []J{}})
}

func TestUnkeysTagsAndTheProxysTagsAreKept(t *testing.T) {
	t.Parallel()
	n := apitest.Start(t).Node(shortUsageWindow)
	key := n.CreateKey(J{"credits": J{"remaining": 10}})
	unkeyTags := []string{"model=large", "premium", "model=again", "=", "path=" + strings.Repeat("x", 500)}
	n.Post("/v2/keys.verifyKey", J{"key": key.Secret, "tags": unkeyTags}).OK().Has(J{"data.code": "VALID"})

	customer := n.As(key.Secret).With("Keyledger-Root-Key", n.RootKey+"; cost=2; tag.model=small").With("Keyledger-Spend-Id", "free-ride")
	for range 2 {
		customer.Get("/v1/gateway?tag.model=forged").OK()
	}
	awaitUsage(t, n.Client, 3, 5)
	n.Get("/v1/usage?group_by=tag.model&group_by=tag.premium&group_by=tag.path").Has(J{"data": []J{
		{"tags": J{"model": "large", "premium": "", "path": "(other)"}, "verifies": 1, "cost": 1},
		{"tags": J{"model": "small", "premium": nil, "path": nil}, "verifies": 2, "cost": 4},
	}})
}

func TestBadMeteringInputIsRefusedByName(t *testing.T) {
	t.Parallel()
	n := apitest.Start(t).Node(shortUsageWindow)
	key := n.CreateKey(J{"credits": J{"remaining": 10}})
	eleven := J{}
	for _, name := range strings.Split("abcdefghijk", "") {
		eleven[name] = "x"
	}

	for message, fields := range map[string]J{
		"tags must be an object of strings":               {"tags": []string{"a=b"}},
		`tags must have a string as the value of "model"`: {"tags": J{"model": 4}},
		"must have at most 10 entries":                    {"tags": eleven},
		"tags must have values of at most 128 bytes":      {"tags": J{"a": strings.Repeat("x", 129)}},
		"tags must have a tag name of 1 to 64 bytes":      {"tags": J{"": "x"}},
		"tags must have no control characters":            {"tags": J{"a": "\x00"}},
		"spend_id must not be empty":                      {"spend_id": ""},
		"spend_id must be at most 255 characters":         {"spend_id": strings.Repeat("x", 256)},
		"spend_id must not contain a secret":              {"spend_id": "for " + key.Secret},
		"spend_id must not contain control characters":    {"spend_id": "a\nb"},
	} {
		n.Verify(key.Secret, fields).Refused(400, message)
	}
	n.Post("/v1/keys/settle", J{"key_id": key.ID, "spend_id": "a"}).Refused(400, "cost is required")
	n.Post(key.Path()+"/credits", J{}).Refused(400, `exactly one of "set" and "add"`)
	settle(n.Client, key, "a", -1).Refused(400, "cost must be between 0")
	n.Patch(key.Path(), J{"credits": J{"low_at": -1}}).Refused(400, "credits.low_at must be between 0")
	n.Get(key.Path()).Has(J{"credits.remaining": 10})

	for query, message := range map[string]string{
		"group_by=plan":                   "group_by must be owner, key, keyspace, code or tag.NAME",
		"group_by=tag.":                   "group_by must have a tag name",
		"interval=week":                   "interval must be hour, day or month",
		"order=name":                      "order must be cost or verifies",
		"code=OK":                         "code must be the outcome of a verify",
		"tag.a=1&tag.a=2":                 "tag.a must be given only once",
		"tag.%00=1":                       "control characters",
		"limit=0":                         "limit must be between 1 and 1000",
		"from=2999-01-01T00:00:00Z":       `"from" is later than "to"`,
		"from=":                           "from must",
		"to=":                             "to must",
		"owner_id=":                       "owner_id must not be empty",
		"key_id=":                         "key_id must not be empty",
		"keyspace_id":                     "keyspace_id must not be empty",
		"code=":                           "code must not be empty",
		"group_by=key&starting_after=abc": "starting_after must come from the URL of another page",
	} {
		n.Get("/v1/usage?"+query).Refused(400, message)
	}
}
