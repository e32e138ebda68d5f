package upgrade

import (
	"net/http"
	"testing"
	"time"

	"github.com/keyledger/keyledger/api/node/server"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/usage"
)

func shortUsageWindow(config *server.Config) { config.UsageWindow = 10 * time.Millisecond }

func TestANewNodeSpendsAndChangesCreditsInAWayThatAnOldNodeFollows(t *testing.T) {
	t.Parallel()
	c := startCluster(t)
	old := c.oldNode("--usage-window", "1s")
	node := c.Node(shortUsageWindow)
	key := old.CreateKey(apitest.J{"credits": apitest.J{"remaining": 4}})
	node.Get("/v1/usage").Refused(http.StatusConflict, queryValue[string](c, `SELECT node_id FROM keyledger.leases WHERE format = 1`))

	retrying := node.With("Keyledger-Spend-Id", "a")
	retrying.WantCode(key.Secret, "VALID").Has(apitest.J{"credits_remaining": 3})
	retrying.WantCode(key.Secret, "VALID").Has(apitest.J{"credits_remaining": 2})
	node.Post("/v2/keys.verifyKey", apitest.J{"key": key.Secret, "tags": []string{"model=large"}}).OK().Has(apitest.J{"data.code": "VALID"})
	node.As(key.Secret).With("Keyledger-Root-Key", node.RootKey+"; tag.model=small").Get("/v1/gateway").OK()
	old.WantCode(key.Secret, "USAGE_EXCEEDED")

	node.Post(key.Path()+"/credits", apitest.J{"add": 5, "if_remaining": 0}).OK()
	old.WantCode(key.Secret, "VALID").Has(apitest.J{"credits_remaining": 4})
	node.Post(key.Path()+"/credits", apitest.J{"add": -9}).OK()
	old.WantCode(key.Secret, "USAGE_EXCEEDED")
	node.Patch(key.Path(), apitest.J{"credits": apitest.J{"remaining": 3}}).OK()
	old.WantCode(key.Secret, "VALID").Has(apitest.J{"credits_remaining": 2})
	waitForUses(t, old.Client, key, 8)

	c.wantFormat1("while an old node is running")
	// An old node that had met an event of format 2 would have exited with an error.
	must(t, old.Terminate())
	c.waitForRise()

	retrying.WantCode(key.Secret, "VALID").Has(apitest.J{"credits_remaining": 1})
	retrying.WantCode(key.Secret, "VALID").Has(apitest.J{"credits_remaining": 1})
	waitForReport(t, node.Client, 9)
	node.Get("/v1/usage?group_by=tag.model").OK().Has(apitest.J{"data": []apitest.J{{"tags": apitest.J{"model": nil}, "verifies": 9, "cost": 1}}})
	node.Get("/v1/events?type=key.credits_exhausted").OK().Has(apitest.J{"data.#": 0})
	node.Stop()
	c.wantCleanAudit()
}

// waitForReport waits until the reports have a number of verifies. They answer 503 until the counts from before the rise are added.
func waitForReport(t *testing.T, node *apitest.Client, verifies int64) {
	t.Helper()
	testbed.Eventually(t, "the usage is added up", func() bool { return node.Get("/v1/usage").Get("data.0.verifies").Int() >= verifies })
}

func TestUsageFromBeforeTheUpgradeIsReportedUnderTheOwnerOfTheTime(t *testing.T) {
	t.Parallel()
	c := startCluster(t)
	firstMonth := domain.TimeOf(time.Now()).Month(0)
	verify := func(node *apitest.Client, key apitest.Key, times int) {
		for range times {
			node.WantCode(key.Secret, "VALID", apitest.J{"cost": 3})
		}
	}

	old := c.oldNode("--usage-window", "1s")
	staging := old.Create("/v1/keyspaces", apitest.J{"name": "staging"}).ID
	moved := old.CreateKey(apitest.J{"owner_id": "ann", "credits": apitest.J{"remaining": 1000}})
	stayed := old.CreateKey(apitest.J{"owner_id": "ann", "keyspace_id": staging})
	live := moved.Text("keyspace_id")
	verify(old.Client, moved, 1)
	waitForUses(t, old.Client, moved, 1)

	node := c.Node(shortUsageWindow)
	verify(node.Client, moved, 2)
	waitForUses(t, node.Client, moved, 3)
	old.Patch(moved.Path(), apitest.J{"owner_id": "bob"}).OK()
	verify(old.Client, moved, 4)
	verify(node.Client, moved, 8)
	verify(old.Client, stayed, 2)
	verify(node.Client, stayed, 3)
	waitForUses(t, node.Client, moved, 15)
	waitForUses(t, node.Client, stayed, 5)

	must(t, old.Terminate())
	c.waitForRise()
	node.Patch(moved.Path(), apitest.J{"owner_id": "cy"}).OK()
	node.WantCode(moved.Secret, "VALID", apitest.J{"cost": 7, "tags": apitest.J{"model": "large"}})
	waitForReport(t, node.Client, 21)

	report := "/v1/usage?group_by=owner&group_by=keyspace&order=verifies" +
		"&from=" + firstMonth.Std().Format(time.RFC3339) + "&to=" + firstMonth.Month(2).Std().Format(time.RFC3339)
	want := apitest.J{
		"data.#.owner_id":    []string{"bob", "ann", "ann", "cy"},
		"data.#.keyspace_id": []string{live, staging, live, live},
		"data.#.verifies":    []int{12, 5, 3, 1},
		"data.#.cost":        []int{0, 0, 0, 7},
	}
	node.Get(report).OK().Has(want)
	node.Get(report + "&group_by=tag.model").OK().Has(want).Has(apitest.J{"data.#.tags.model": []any{nil, nil, nil, "large"}})
	c.wantCleanAudit()

	_, err := usage.Prune(t.Context(), node.Store, domain.TimeOf(time.Now())+1)
	must(t, err)
	node.Get(report + "&group_by=key").OK().Has(apitest.J{"data.#": 0})
	node.Get(report).OK().Has(want)
	node.Stop()
	c.wantCleanAudit()
}
