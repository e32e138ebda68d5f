package native_test

import (
	"testing"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
)

func onceInEachKeyspace() []J {
	limits := hourly("requests", 1)
	limits[0]["per_keyspace"] = true
	return limits
}

func TestPerKeyspaceLimitCountsEachKeyspaceSeparately(t *testing.T) {
	n := start(t)
	live, test, third := n.Create("/v1/keyspaces", J{"name": "live"}).ID, n.Create("/v1/keyspaces", J{"name": "test"}).ID, n.Create("/v1/keyspaces", J{"name": "third"}).ID
	n.Create("/v1/plans", J{"name": "pro", "rate_limits": onceInEachKeyspace()}).Has(J{"rate_limits.0.per_keyspace": true})
	n.Create("/v1/owners", J{"owner_id": "by plan", "plan": "pro"})
	n.Create("/v1/owners", J{"owner_id": "own", "rate_limits": onceInEachKeyspace()})

	for _, owner := range []string{"by plan", "own"} {
		keyIn := func(keyspace string) string { return n.CreateKey(J{"owner_id": owner, "keyspace_id": keyspace}).Secret }
		n.WantCode(keyIn(test), "VALID")
		n.WantCode(keyIn(test), "RATE_LIMITED", J{"keyspace_id": test})
		n.WantCode(keyIn(live), "VALID", J{"rate_limits": []J{{"name": "requests"}}})
		n.Post("/v2/keys.verifyKey", J{"key": keyIn(live)}).Has(J{"data.code": "RATE_LIMITED"})

		everywhere := n.CreateKey(J{"owner_id": owner, "all_keyspaces": true}).Secret
		n.WantCode(everywhere, "RATE_LIMITED", J{"keyspace_id": live})
		n.WantCode(everywhere, "VALID", J{"keyspace_id": third})
		n.WantCode(everywhere, "VALID")
		n.WantCode(everywhere, "RATE_LIMITED")
	}

	n.Create("/v1/owners", J{"owner_id": "shared", "rate_limits": hourly("requests", 1)})
	n.WantCode(n.CreateKey(J{"owner_id": "shared", "keyspace_id": test}).Secret, "VALID")
	n.WantCode(n.CreateKey(J{"owner_id": "shared", "keyspace_id": live}).Secret, "RATE_LIMITED")
}

func TestAKeysLimitCannotBePerKeyspace(t *testing.T) {
	n := start(t)
	const refusal = "rate_limits[0].per_keyspace is for the limit of an owner or a plan"
	body := J{"rate_limits": onceInEachKeyspace()}
	n.Post("/v1/keys", body).Refused(400, refusal)
	n.Post("/v1/root-keys", body).Refused(400, refusal)
	n.Patch(n.CreateKey().Path(), body).Refused(400, refusal)
	n.Post("/v1/keys/import", J{"keys": []J{{"hash": apitest.Hash("old"), "rate_limits": onceInEachKeyspace()}}}).OK()
	n.WantCode("old", "NOT_FOUND")
}

func TestUnkeysUpdateOfAnIdentityKeepsPerKeyspace(t *testing.T) {
	n := start(t)
	n.Create("/v1/owners", J{"owner_id": "ann", "rate_limits": onceInEachKeyspace()})
	limits := []J{{"name": "added", "limit": 2, "duration": 1000}, {"name": "requests", "limit": 7, "duration": 1000}}
	n.Post("/v2/identities.updateIdentity", J{"identity": "ann", "ratelimits": limits}).OK()
	n.Get("/v1/owners/ann").Has(J{"rate_limits.#.per_keyspace": []bool{true}, "rate_limits.1.per_keyspace": true, "rate_limits.1.limit": 7})

	// The native API can state the flag, so leaving it out clears it.
	n.Patch("/v1/owners/ann", J{"rate_limits": hourly("requests", 1)}).Has(J{"rate_limits.#.per_keyspace": []bool{}})
}
