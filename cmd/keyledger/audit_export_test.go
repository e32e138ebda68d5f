package main

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

var projectionTables = []string{"organizations", "keyspaces", "permissions", "roles", "plans", "owners", "cascades", "keys", "key_roles", "webhooks", "balances", "last_used", "usage_hours"}

func TestAFullExportRestoresTheSameKeysAndAnythingLessLeavesNothing(t *testing.T) {
	t.Parallel()
	cluster, keys := smallHistory(t)
	a := newAuditor(t, cluster.DatabaseURL)
	a.run(0, "export --full --output full")
	if info, err := os.Stat(filepath.Join(a.dir, "full")); err != nil || info.Mode() != 0o600 {
		t.Errorf("the export is %v, %v", info, err)
	}
	full, plain := a.run(0, "export --full"), a.run(0, "export")
	if hash := apitest.Hash(keys[0].Secret); !strings.Contains(full, hash) || strings.Contains(plain, hash) || strings.Contains(plain, "sealed") {
		t.Error("secrets' hashes and ciphertext belong in the full export, and only there")
	}
	a.write("plain", plain)
	offline := a.on("")
	offline.run(0, "verify --from plain", "8 lifecycle events")
	if got, want := offline.run(0, "replay --from plain --json", "Zoë <first>"), a.run(0, "replay --json"); got != want {
		t.Errorf("the export replays as\n%sand the database as\n%s", got, want)
	}

	empty := a.on(testbed.Database(t))
	empty.run(2, "restore plain", "made with --full")
	lines := strings.SplitAfter(full, "\n")
	const header, lifecycleEvents = 1, 8
	trailer := header + lifecycleEvents + a.usageEvents() + 1
	var blank string
	for says, damaged := range map[string]string{
		fmt.Sprintf("line %d: the file ends before its trailer", trailer): strings.Join(lines[:trailer-1], ""),
		"line 10: the line is not one whole":                              strings.Join(lines[:9], "") + lines[9][:50],
		"line 7: the lifecycle log breaks":                                strings.Replace(full, "second", "Second", 1),
		"line 4: the lifecycle log breaks":                                strings.Join(slices.Concat(lines[:3], lines[4:]), ""),
		fmt.Sprintf("line %d: there is more", trailer+1):                  full + full,
	} {
		a.write("damaged", damaged)
		offline.run(1, "verify --from damaged", says)
		empty.run(1, "restore damaged", says)
		if left := empty.rows(append(projectionTables, "events", "private_parts", "usage_events")...); strings.Contains(left, "(") {
			t.Fatalf("%s, and this was left: %s", says, left)
		}
		blank = empty.rows()
	}
	empty.run(0, "restore full", fmt.Sprintf("Restored 8 lifecycle events and %d usage events", a.usageEvents()))
	tables := slices.Concat(projectionTables, []string{"events", "private_parts", "usage_events", "heads"})
	if got, want := empty.rows(tables...), a.rows(tables...); got != want || empty.rows() == blank {
		t.Errorf("restored\n%s\nfrom\n%s", got, want)
	}
	empty.run(2, "restore full", "not empty")

	node := apitest.StartOn(t, empty.database).Node().As(cluster.RootKey)
	node.WantCode(keys[0].Secret, "VALID").Has(apitest.J{"credits_remaining": 6})
	node.WantCode(keys[2].Secret, "REVOKED")
	node.Post(keys[1].Path()+"/reveal", nil).OK().Has(apitest.J{"secret": keys[1].Secret})
	empty.run(0, "replay --compare")
}

func TestARestoredExportHasThePlansAndTheirOwners(t *testing.T) {
	t.Parallel()
	cluster := apitest.Start(t)
	node := cluster.Node()
	credits := apitest.J{"refill": apitest.J{"interval": "daily", "amount": 100}, "low_at": 5}
	node.Create("/v1/plans", apitest.J{"name": "pro", "meta": apitest.J{"price": 20}, "permissions": []string{"export"}, "credits": credits})
	node.Delete("/v1/plans/" + node.Create("/v1/plans", apitest.J{"name": "retired"}).ID).OK()
	node.Create("/v1/owners", apitest.J{"owner_id": "ann", "plan": "pro"})
	key := node.CreateKey(apitest.J{"owner_id": "ann"})

	a := newAuditor(t, cluster.DatabaseURL)
	a.run(0, "export --full --output full")
	a.on("").run(0, "replay --from full --json", key.ID)
	restored := a.on(testbed.Database(t))
	restored.run(0, "restore full")
	if got, want := restored.rows("plans", "owners"), a.rows("plans", "owners"); got != want {
		t.Errorf("restored\n%s\nfrom\n%s", got, want)
	}
	restored.run(0, "replay --compare")
	apitest.StartOn(t, restored.database).Node().As(cluster.RootKey).
		WantCode(key.Secret, "VALID", apitest.J{"permissions": "export"}).Has(apitest.J{"plan": "pro"})
}

func TestAnErasedOwnerIsInNoTableAndTheLogStillProvesThePast(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	a := newAuditor(t, node.Cluster.DatabaseURL)
	// All that is the owner's has this word in it. The keys are more than one turn of a cascade.
	const word = "xanthippe"
	owned := apitest.J{"owner_id": word + "-id", "name": word + " key", "meta": apitest.J{"email": word + "@example.com"}}
	node.Post("/v1/owners", apitest.J{"owner_id": owned["owner_id"], "meta": owned["meta"]}).Want(http.StatusCreated)
	first := node.With("Idempotency-Key", "once").CreateKey(owned, apitest.J{"recoverable": true, "prefix": word})
	rotated := node.Post(first.Path()+"/rotate", apitest.J{"overlap_seconds": 600}).OK().Text("secret")
	node.WantCode(rotated, "VALID")
	node.Post(node.CreateKey(owned).Path()+"/revoke", apitest.J{"reason": word + " lost it"}).OK()
	var rows []apitest.J
	for i := range 300 {
		rows = append(rows, apitest.J{"hash": apitest.Hash(fmt.Sprint("old", i)), "owner_id": owned["owner_id"], "name": word})
	}
	node.Import(rows...)
	node.Post("/v1/keys/revoke", apitest.J{"owner_id": owned["owner_id"], "reason": word + " left"}).OK()
	other := node.CreateKey(apitest.J{"owner_id": "socrates", "name": "stays"})
	a.write("signed", a.run(0, "checkpoint"))
	a.tamper(`CREATE TABLE public.kept AS TABLE private_parts`)
	traces := []string{word, apitest.Hash(first.Secret), apitest.Hash(rotated), apitest.Hash("old299")}
	left := func(text string) int {
		return len(slices.DeleteFunc(slices.Clone(traces), func(trace string) bool { return !strings.Contains(text, trace) }))
	}
	if left(a.rows()) != len(traces) {
		t.Fatal("the search does not find what is there")
	}

	node.Delete("/v1/owners/" + word + "-id?erase=true").OK()
	testbed.Eventually(t, "every table has forgotten the owner", func() bool { return left(a.rows()) == 0 })
	node.With("Idempotency-Key", "once").Post("/v1/keys", apitest.J{
		"owner_id": owned["owner_id"], "name": owned["name"], "meta": owned["meta"], "recoverable": true, "prefix": word,
	}).Refused(http.StatusConflict, "erased")
	node.Stop()

	a.run(0, "verify --checkpoint signed")
	a.run(0, "replay --compare")
	export := a.run(0, "export --full")
	if past := a.run(0, "replay --position 5 --json", first.ID, `"status":"active"`, `"name":null`); left(past+export) != 0 {
		t.Error("the owner is in a replay or an export")
	}
	a.write("full", export)
	restored := a.on(testbed.Database(t))
	restored.run(0, "restore full")
	if restored.rows("keys", "owners", "cascades") != a.rows("keys", "owners", "cascades") {
		t.Error("the restored rows are not the same")
	}
	restored.run(0, "replay --status active", other.ID+"\tstays\tactive\tsocrates")

	a.tamper(`INSERT INTO private_parts SELECT * FROM public.kept WHERE position = 5`)
	a.run(1, "verify", "position 5: the event still has a part that was erased")
}
