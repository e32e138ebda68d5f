package unkey_test

import (
	"strings"
	"testing"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

func TestRevokedKeyIsDeletedInEveryOperation(t *testing.T) {
	u := start(t)
	alone, byOwner := u.CreateKey(J{"keyspace_id": u.api, "name": "kept"}), u.CreateKey(J{"keyspace_id": u.api, "owner_id": "user_1"})
	u.Revoke(alone)
	u.Patch("/v1/owners/user_1", J{"enabled": false}).OK()

	u.list(J{}).Has(J{"data": []J{}})
	for _, key := range []apitest.Key{alone, byOwner} {
		u.verify(key.Secret).Has(J{"data": J{"valid": false, "code": "NOT_FOUND"}})
		u.wantError(u.call("keys.whoami", J{"key": key.Secret}), 404, "key_not_found")
		for operation, body := range map[string]J{
			"getKey": {}, "updateKey": {"name": "new"}, "deleteKey": {}, "rerollKey": {"expiration": 0}, "updateCredits": {"operation": "set"},
			"addRoles": {"roles": []string{}}, "setPermissions": {"permissions": []string{}},
		} {
			body["keyId"] = key.ID
			u.wantError(u.call("keys."+operation, body), 404, "key_not_found")
		}
	}
	u.Get(alone.Path()).OK().Has(J{"status": "revoked", "name": "kept"})
}

func TestOnlyAPermanentDeleteErases(t *testing.T) {
	u := start(t)
	for permanent, name := range map[bool]any{false: "Production", true: nil} {
		id, _ := u.create(J{"name": "Production"})
		u.call("keys.deleteKey", J{"keyId": id, "permanent": permanent}).OK().Has(J{"data": J{}})
		u.Get("/v1/keys/" + id).OK().Has(J{"status": "revoked", "name": name})
	}
}

func TestWhoamiDoesNotKnowASecretThatWasRotatedAway(t *testing.T) {
	u := start(t)
	id, old := u.create(J{})
	current := u.Post("/v1/keys/"+id+"/rotate", nil).OK().Text("secret")
	u.call("keys.whoami", J{"key": current}).OK().Has(J{"data.keyId": id})
	u.call("keys.whoami", J{"key": old}).Want(404)
}

func TestRetriedCreateAndDeleteHaveTheirFirstAnswers(t *testing.T) {
	u := start(t)
	u.Client = u.With("Idempotency-Key", "create")
	id, secret := u.create(J{})
	u.inAPI("keys.createKey", J{}).OK().Has(J{"data": J{"keyId": id, "key": secret}})
	u.inAPI("keys.createKey", J{"name": "another"}).Want(409)

	u.Client = u.With("Idempotency-Key", "delete")
	u.call("keys.deleteKey", J{"keyId": id}).OK()
	u.call("keys.deleteKey", J{"keyId": id}).OK()
}

// The SDK repeats every 5xx by itself, and no 4xx.
func TestAnOutageInvitesARetryOnlyIfThatCannotMoveCreditsTwice(t *testing.T) {
	t.Parallel()
	link := testbed.NewProxy(t, testbed.Database(t))
	node := apitest.StartOn(t, link.URL()).Node()
	u := unkey{Client: node.Client, t: t}.inNewAPI()
	id, _ := u.create(J{"credits": J{"remaining": 10}})
	credits := func(operation string) J { return J{"keyId": id, "operation": operation, "value": 5} }

	link.Cut()
	defer link.Restore()
	u.wantError(u.call("keys.updateCredits", credits("increment")), 424, "service_unavailable")
	u.wantError(u.call("keys.updateCredits", credits("decrement")), 424, "service_unavailable")
	u.wantError(u.call("keys.updateCredits", credits("set")), 500, "service_unavailable")
	u.wantError(u.With("Idempotency-Key", "top-up").Post("/v2/keys.updateCredits", credits("increment")), 500, "service_unavailable")
}

func TestBadInputIsRefusedByUnkeysNameForTheFieldAndChangesNothing(t *testing.T) {
	u := start(t)
	id, secret := u.create(J{})
	before := u.Get("/v1/events?limit=1000").OK().Get("data.#").Int()
	subjects := map[string]J{
		"apis.listKeys": {"apiId": u.api}, "keys.createKey": {"apiId": u.api}, "keys.migrateKeys": {"apiId": u.api, "migrationId": "m"},
		"keys.updateKey": {"keyId": id}, "keys.updateCredits": {"keyId": id}, "keys.rerollKey": {"keyId": id}, "keys.setRoles": {"keyId": id},
		"keys.verifyKey": {"key": secret},
	}
	refill := J{"interval": "monthly", "amount": 1}
	for _, c := range []struct {
		operation, field string
		body             J
	}{
		{"apis.createApi", "name", J{}},
		{"apis.listKeys", "apiId", J{"apiId": ""}},
		{"apis.listKeys", "apiId", J{"apiId": 1}},
		{"apis.listKeys", "limit", J{"limit": 0}},
		{"apis.listKeys", "limit", J{"limit": 101}},
		{"apis.listKeys", "cursor", J{"cursor": "key_1234abcd"}},
		{"apis.listKeys", "decrypt", J{"decrypt": "yes"}},
		{"apis.listKeys", "revalidateKeysCache", J{"revalidateKeysCache": 1}},
		{"apis.listKeys", "owner_id", J{"owner_id": "not one of Unkey's"}},
		{"keys.createKey", "ipWhitelist", J{"ipWhitelist": []string{"127.0.0.1"}}},
		{"keys.createKey", "byteLength", J{"byteLength": 15}},
		{"keys.createKey", "byteLength", J{"byteLength": 256}},
		{"keys.createKey", "prefix", J{"prefix": "a b"}},
		{"keys.createKey", "externalId", J{"externalId": strings.Repeat("x", 256)}},
		{"keys.createKey", "expires", J{"expires": -1}},
		{"keys.createKey", "expires", J{"expires": 1_700_000_000}},
		{"keys.createKey", "meta", J{"meta": []int{1}}},
		{"keys.createKey", "credits.remaining", J{"credits": J{"remaining": nil, "refill": refill}}},
		{"keys.createKey", "credits.refill.refillDay", J{"credits": J{"remaining": 1, "refill": J{"interval": "monthly", "amount": 1, "refillDay": 32}}}},
		{"keys.createKey", "ratelimits[0].duration", J{"ratelimits": []J{{"name": "a", "limit": 1}}}},
		{"keys.updateKey", "expires", J{"expires": 1_900_000_000}},
		{"keys.updateKey", "credits.refill.refillDay", J{"credits": J{"refill": J{"interval": "daily", "amount": 1, "refillDay": 3}}}},
		{"keys.createKey", "apiId", J{"apiId": "ab"}},
		{"keys.migrateKeys", "apiId", J{"apiId": "ab", "keys": []J{{"hash": apitest.Hash("old")}}}},
		{"apis.getApi", "apiId", J{"apiId": "ab"}},
		{"apis.deleteApi", "apiId", J{"apiId": strings.Repeat("x", 256)}},
		{"keys.getKey", "keyId", J{"keyId": "ab"}},
		{"keys.createKey", "roles", J{"roles": []string{""}}},
		{"keys.setRoles", "roles", J{"roles": []string{strings.Repeat("x", 129)}}},
		{"keys.removeRoles", "roles", J{"keyId": id, "roles": []string{""}}},
		{"keys.removePermissions", "permissions", J{"keyId": id, "permissions": []string{""}}},
		{"permissions.getRole", "role", J{"role": strings.Repeat("x", 513)}},
		{"permissions.deletePermission", "permission", J{"permission": strings.Repeat("x", 513)}},
		{"identities.getIdentity", "identity", J{"identity": strings.Repeat("x", 256)}},
		{"keys.updateKey", "enabled", J{"enabled": nil}},
		{"keys.updateCredits", "operation", J{"operation": "double", "value": 1}},
		{"keys.updateCredits", "value", J{"operation": "increment"}},
		{"keys.updateCredits", "value", J{"operation": "decrement", "value": -1}},
		{"keys.rerollKey", "expiration", J{}},
		{"keys.rerollKey", "expiration", J{"expiration": -1}},
		{"keys.rerollKey", "expiration", J{"expiration": 1<<53 - 1}},
		{"keys.setRoles", "roles", J{}},
		{"keys.migrateKeys", "keys", J{}},
		{"keys.migrateKeys", "keys[0].credits.remaining", J{"keys": []J{{"hash": apitest.Hash("old"), "credits": J{"remaining": nil, "refill": refill}}}}},
		{"keys.verifyKey", "key", J{"key": ""}},
		{"keys.verifyKey", "credits.cost", J{"credits": J{"cost": -1}}},
		{"keys.verifyKey", "ratelimits[0].limit", J{"ratelimits": []J{limitOverride(0)}}},
		{"keys.verifyKey", "ratelimits[0].limit", J{"ratelimits": []J{limitOverride(-1)}}},
		{"identities.listIdentities", "search", J{"search": "a\x00b"}},
		{"permissions.createPermission", "slug", J{"name": "Read", "slug": "a b"}},
	} {
		for field, value := range subjects[c.operation] {
			if _, given := c.body[field]; !given {
				c.body[field] = value
			}
		}
		r := u.call(c.operation, c.body)
		u.wantError(r, 400, "invalid_input")
		if r.Has(J{"error.errors.0.location": "body." + c.field}); !strings.Contains(r.Text("error.errors.0.message"), c.field) {
			t.Errorf("want a message that names %s: %s", c.field, r.Body)
		}
	}
	u.call("keys.updateCredits", J{"keyId": id, "operation": "increment", "value": 1}).Want(400).Has(J{"error.errors.0.location": "body.value"})
	u.call("apis.listKeys", "{").Want(400).Has(J{"error.errors.0.location": "body"})
	u.call("apis.listKeys?limit=1", J{"apiId": u.api}).Want(400).Has(J{"error.errors.0.location": "query.limit"})
	u.call("ratelimit.limit", J{}).Want(404).Has(J{"error.status": 404})
	u.Get("/v1/events?limit=1000").Has(J{"data.#": before})
}

func limitOverride(most int) J { return J{"name": "a", "limit": most, "duration": 1000} }

func TestMigrationSaysWhyARowFailedAndEchoesNoSecret(t *testing.T) {
	u := start(t)
	_, secret := u.create(J{})
	rows := []J{{"hash": apitest.Hash(secret)}, {"hash": secret}, {"hash": apitest.Hash("a"), "expires": 0}, {"hash": apitest.Hash("b")}}
	u.inAPI("keys.migrateKeys", J{"migrationId": "m", "keys": rows}).OK().Has(J{
		"data.migrated.#.hash":   []string{apitest.Hash("b")},
		"data.failed":            []string{apitest.Hash(secret), "kl_****", apitest.Hash("a")},
		"data.errors.#.location": []string{"body.keys[0].hash", "body.keys[1].hash", "body.keys[2].expires"},
	})
	u.wantError(u.call("keys.migrateKeys", J{"apiId": "api_unknown", "migrationId": "m", "keys": rows}), 404, "api_not_found")
}

func TestABrokenPermissionQueryHasItsOwnErrorType(t *testing.T) {
	u := start(t)
	_, secret := u.create(J{})
	u.wantError(u.call("keys.verifyKey", J{"key": secret, "permissions": "read AND"}).Has(J{"error.errors.0.location": "body.permissions"}), 400, "user/bad_request/permissions_query_syntax_error")
	u.wantError(u.inAPI("keys.createKey", J{"permissions": []string{"read AND"}}), 400, "invalid_input")
}

func TestMigrationWarnsOfAWildcardAndOfAnExpiryInSeconds(t *testing.T) {
	u := start(t)
	rows := []J{
		{"hash": apitest.Hash("plain"), "permissions": []string{"files.read"}},
		{"hash": apitest.Hash("wild"), "permissions": []string{"files.read", "files.*"}},
		{"hash": apitest.Hash("seconds"), "expires": 1_900_000_000},
		{"hash": "refused", "permissions": []string{"*"}},
	}
	r := u.inAPI("keys.migrateKeys", J{"migrationId": "m", "keys": rows}).OK().Has(J{
		"data.migrated.#":          3,
		"data.warnings.#.location": []string{"body.keys[1].permissions", "body.keys[2].expires"},
	})
	if message := r.Text("data.warnings.0.message"); !strings.Contains(message, `"files.*"`) {
		t.Errorf("the warning does not name the permission: %s", message)
	}
}

func TestANewKeyIgnoresTheDayOfADailyRefill(t *testing.T) {
	u := start(t)
	credits := J{"remaining": 1, "refill": J{"interval": "daily", "amount": 5, "refillDay": 15}}
	created, _ := u.create(J{"credits": credits})
	migrated := u.inAPI("keys.migrateKeys", J{"migrationId": "m", "keys": []J{{"hash": apitest.Hash("old"), "credits": credits}}}).
		OK().Text("data.migrated.0.keyId")
	for _, id := range []string{created, migrated} {
		u.call("keys.getKey", J{"keyId": id}).OK().Has(J{"data.credits.refill": J{"interval": "daily", "amount": 5}})
	}
}

func TestEmptyCreditsChangeNothing(t *testing.T) {
	u := start(t)
	id, secret := u.create(J{"credits": J{}})
	u.call("keys.updateKey", J{"keyId": id, "credits": J{}}).OK()
	u.WantCode(secret, "VALID").Has(J{"credits_remaining": nil})
}

func TestAnUnknownNameIsReportedAsSentAndWhereItWasSent(t *testing.T) {
	u := start(t)
	for _, name := range []string{"owner_id", "If-Match"} {
		u.call("apis.listKeys?"+name+"=1", J{"apiId": u.api}).Want(400).Has(J{"error.errors.0.location": "query." + name})
		u.call("apis.listKeys", J{"apiId": u.api, name: 1}).Want(400).Has(J{"error.errors.0.location": "body." + name})
	}

	// The message about a name of this length is cut short.
	r := u.call("apis.listKeys?"+strings.Repeat("a", 700)+"=1", J{"apiId": u.api}).Want(400)
	if location := r.Text("error.errors.0.location"); !strings.HasPrefix(location, "query.aaa") {
		t.Errorf("the location of a long query parameter is %q", location)
	}
}
