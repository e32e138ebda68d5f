package upgrade

import (
	"testing"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

func TestAddressesAndTheUsesOfRootKeysAndOldSecretsAreRecordedOnlyAfterTheRise(t *testing.T) {
	t.Parallel()
	c := startCluster(t)
	old := c.oldNode("--usage-window", "1s")
	key := old.CreateKey()
	old.Post(key.Path()+"/rotate", apitest.J{"overlap_seconds": 3600}).OK()
	rootKeyPath := "/v1/root-keys/" + old.Get("/v1/root-keys").Text("data.0.id")

	node := c.Node(shortUsageWindow)
	node.WantCode(key.Secret, "VALID", apitest.J{"ip": "203.0.113.1"})
	node.Stop()
	waitForUses(t, old.Client, key, 1)
	c.wantFormat1("while an old node is running")
	// An old node that had met an event of format 2 would have exited with an error.
	must(t, old.Terminate())
	if rows := queryValue[int](c, `SELECT count(*) FROM keyledger.key_addresses`); rows != 0 {
		t.Errorf("%d keys have addresses, which an old node would not erase", rows)
	}

	node = c.Node(shortUsageWindow)
	c.waitForRise()
	node.Get(key.Path()).OK().Has(apitest.J{"previous_secret_last_used_at": nil})
	node.WantCode(key.Secret, "VALID", apitest.J{"ip": "203.0.113.2"})
	testbed.Eventually(t, "all three are recorded", func() bool {
		return node.Get(key.Path()+"/addresses").Text("data.0.ip") == "203.0.113.2" &&
			node.Get(key.Path()).Text("previous_secret_last_used_at") != "" && node.Get(rootKeyPath).Text("last_used_at") != ""
	})
	node.Stop()
	c.wantCleanAudit()
}
