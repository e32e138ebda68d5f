package native_test

import (
	"encoding/json"
	"strings"
	"testing"
	"time"

	"github.com/keyledger/keyledger/api/native"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

func TestFirstCodeThatAppliesIsTheAnswer(t *testing.T) {
	n := start(t)
	elsewhere := n.Create("/v1/keyspaces", J{"name": "other"}).ID
	k := n.CreateKey(J{"permissions": []string{"files:*"}, "credits": J{"remaining": 3}, "rate_limits": []J{{"name": "slow", "limit": 2, "window_ms": 3600000}}})
	tooMuch := J{"cost": 4, "rate_limits": []J{{"name": "slow", "cost": 3}}}
	n.WantCode("unknown", "NOT_FOUND").Has(J{"key_id": nil, "name": nil})
	n.WantCode(k.Secret, "FORBIDDEN", tooMuch, J{"permissions": "admin", "keyspace_id": elsewhere})
	n.WantCode(k.Secret, "INSUFFICIENT_PERMISSIONS", tooMuch, J{"permissions": "files:read AND admin"}).Has(J{"credits_remaining": 3})
	n.WantCode(k.Secret, "RATE_LIMITED", tooMuch).Has(J{"rate_limits.0.exceeded": true, "rate_limits.0.remaining": 2, "credits_remaining": 3})
	n.WantCode(k.Secret, "USAGE_EXCEEDED", J{"cost": 4}).Has(J{"credits_remaining": 3})
	valid := n.WantCode(k.Secret, "VALID", J{"cost": 3, "permissions": "admin OR files:read", "keyspace_id": k.Text("keyspace_id"), "rate_limits": []J{{"name": "slow"}}})
	valid.Has(J{"credits_remaining": 0, "rate_limits.0.remaining": 1})
	n.WantCode(k.Secret, "VALID", J{"cost": 0})
	n.Verify(k.Secret, J{"rate_limits": []J{{"name": "typo"}}}).Refused(400, `"typo"`)

	// The answer is written by hand, and has to be just what the OpenAPI document says.
	var documented native.VerifyResponse
	if err := json.Unmarshal([]byte(valid.Body), &documented); err != nil {
		t.Fatal(err)
	}
	if again, _ := json.Marshal(documented); string(again) != strings.TrimSpace(valid.Body) {
		t.Errorf("sent %s, documented %s", valid.Body, again)
	}
}

func TestCreditsAreSetAndAddedToWhatIsLeft(t *testing.T) {
	n := start(t)
	k := n.CreateKey()
	n.Post(k.Path()+"/credits", J{"add": 1}).Refused(409, "unlimited")
	n.Patch(k.Path(), J{"credits": J{"refill": J{"interval": "monthly", "amount": 5}}}).Has(J{"credits.remaining": 5, "credits.refill.day": 1})
	n.WantCode(k.Secret, "VALID", J{"cost": 2})
	n.Patch(k.Path(), J{"name": "renamed"}).Has(J{"credits.remaining": 3})
	n.Post(k.Path()+"/credits", J{"add": 10}).Has(J{"credits.remaining": 13, "credits.refill.amount": 5})
	n.WantCode(k.Secret, "VALID").Has(J{"credits_remaining": 12})
	n.Post(k.Path()+"/credits", J{"set": 13}).Has(J{"credits.remaining": 13})
	n.Post(k.Path()+"/credits", J{"add": -20}).Has(J{"credits.remaining": 0})
	n.WantCode(k.Secret, "USAGE_EXCEEDED")
	n.Get("/v1/events?log=usage&type=credits.spent&key_id=" + k.ID).Has(J{"data.#.data.remaining": []int{3, 12}})
}

func TestOwnersRateLimitIsSharedByItsKeys(t *testing.T) {
	n := start(t)
	n.Create("/v1/owners", J{"owner_id": "ann", "rate_limits": hourly("requests", 2)})
	a, b, own := n.CreateKey(J{"owner_id": "ann"}), n.CreateKey(J{"owner_id": "ann"}), n.CreateKey(J{"owner_id": "ann", "rate_limits": hourly("requests", 1)})
	n.WantCode(a.Secret, "VALID")
	n.WantCode(b.Secret, "VALID")
	n.WantCode(a.Secret, "RATE_LIMITED")
	n.WantCode(own.Secret, "VALID")
	n.WantCode(own.Secret, "RATE_LIMITED")
	n.Patch("/v1/owners/ann", J{"rate_limits": nil}).OK()
	n.WantCode(a.Secret, "VALID")
}

func TestChangingARoleChangesEveryKeyWithOneEvent(t *testing.T) {
	n := start(t)
	n.Create("/v1/roles", J{"name": "reader", "type": "scanner", "permissions": []string{"files:read"}}).Has(J{"type": "scanner"})
	n.Post("/v1/roles", J{"name": "reader"}).Refused(409, "already")
	n.Create("/v1/permissions", J{"slug": "logs:read", "description": "Read logs"})
	a, b := n.CreateKey(J{"roles": []string{"reader"}}), n.CreateKey(J{"roles": []string{"reader"}, "permissions": []string{"own"}})
	n.WantCode(a.Secret, "INSUFFICIENT_PERMISSIONS", J{"permissions": "logs:read"})

	before := eventCount(n.Client)
	n.Patch("/v1/roles/reader", J{"name": "viewer", "permissions": []string{"logs:read"}}).OK()
	if appended := eventCount(n.Client) - before; appended != 1 {
		t.Errorf("%d events", appended)
	}
	n.WantCode(a.Secret, "VALID", J{"permissions": "logs:read"})
	n.WantCode(b.Secret, "INSUFFICIENT_PERMISSIONS", J{"permissions": "files:read"}).Has(J{"roles": []string{"viewer"}, "permissions": []string{"own", "logs:read"}})
	wantStrings(t, "the catalog", n.Pluck("/v1/permissions?limit=1", "slug"), "own", "logs:read", "files:read")
}

func TestTakingAKeyspaceAwayRevokesOrNarrowsAnOwnersKeys(t *testing.T) {
	n := start(t)
	kept, taken := n.Create("/v1/keyspaces", J{"name": "kept", "prefix": "kp"}).ID, n.Create("/v1/keyspaces", J{"name": "taken"}).ID
	stays, goes := n.CreateKey(J{"owner_id": "ann", "keyspace_id": kept}), n.CreateKey(J{"owner_id": "ann", "keyspace_id": taken})
	wide := n.CreateKey(J{"owner_id": "ann", "all_keyspaces": true})
	stays.Has(J{"start": "kp_" + stays.Secret[3:7]})
	n.WantCode(wide.Secret, "VALID", J{"keyspace_id": taken})
	n.WantCode(wide.Secret, "FORBIDDEN", J{"keyspace_id": "unknown"})

	n.Patch("/v1/owners/ann", J{"keyspace_ids": []string{kept}}).OK()
	n.WantCode(stays.Secret, "VALID")
	n.WantCode(goes.Secret, "REVOKED")
	n.WantCode(wide.Secret, "FORBIDDEN", J{"keyspace_id": taken})
	n.WantCode(wide.Secret, "VALID", J{"keyspace_id": kept})
	n.Limited("keys:verify:"+taken).WantCode(wide.Secret, "NOT_FOUND")
	n.Post("/v1/keys", J{"owner_id": "ann", "keyspace_id": taken}).Refused(409, "may not use")
}

func TestKeyExpiresWithNoJobAndIsAnnouncedOnce(t *testing.T) {
	n := start(t)
	n.Cluster.Node()
	far, near, k := n.CreateKey(J{"expires_at": timeFromNow(8 * 24 * time.Hour)}), n.CreateKey(J{"expires_at": timeFromNow(6 * 24 * time.Hour)}), n.CreateKey(J{"expires_at": timeFromNow(time.Hour)})
	testbed.Eventually(t, "the warning", func() bool { return len(eventTypesOf(n.Client, k)) == 2 })
	expiry := n.Patch(k.Path(), J{"expires_at": timeFromNow(3 * time.Second)}).OK().Get("expires_at").Time()
	testbed.Eventually(t, "the expiry", func() bool {
		asked := time.Now()
		expired := n.Verify(k.Secret).Text("code") == "EXPIRED"
		if expired && time.Now().Before(expiry) || !expired && asked.After(expiry) {
			t.Fatalf("expired is %v, %s from the expiry", expired, time.Since(expiry))
		}
		return expired
	})
	wantStrings(t, "expired keys", n.Pluck("/v1/keys?status=expired", "id"), k.ID)
	wantStrings(t, "active keys", n.Pluck("/v1/keys?status=active", "id"), near.ID, far.ID)

	// By the time that a later key has been announced, both nodes have had their turns.
	testbed.Eventually(t, "key.expired", func() bool { return n.Get("/v1/events?type=key.expired").Get("data.#").Int() > 0 })
	later := n.CreateKey(J{"expires_at": timeFromNow(time.Hour)})
	testbed.Eventually(t, "a later warning", func() bool { return len(eventTypesOf(n.Client, later)) == 2 })
	wantStrings(t, "expired", n.Pluck("/v1/events?type=key.expired", "subject"), k.ID)
	wantStrings(t, "six days out", eventTypesOf(n.Client, near), "key.created", "key.expiring")
	wantStrings(t, "eight days out", eventTypesOf(n.Client, far), "key.created")
	n.Patch(k.Path(), J{"expires_at": nil}).Has(J{"status": "active", "version": 3})
}
