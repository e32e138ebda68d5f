package addresses_test

import (
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/keyledger/keyledger/api/node/server"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/usage"
)

type J = apitest.J

func TestMain(m *testing.M) { testbed.Main(m) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// withLongWindow makes a node keep a busy key's addresses in memory until the node stops.
func withLongWindow(config *server.Config) { config.UsageWindow = time.Hour }

func awaitAddresses(t *testing.T, n *apitest.Node, keyPath string, want ...string) {
	t.Helper()
	testbed.Eventually(t, fmt.Sprintf("the addresses are %q", want), func() bool {
		return slices.Equal(n.Get(keyPath+"/addresses").OK().Texts("data.#.ip"), want)
	})
}

func dump(t *testing.T, cluster *apitest.Cluster) string {
	t.Helper()
	output, err := exec.CommandContext(t.Context(), testbed.PostgresTool(t, "pg_dump"), cluster.DatabaseURL).Output()
	must(t, err)
	return string(output)
}

// erasures has every way to erase a key or its owner.
var erasures = map[string]func(n *apitest.Node, key apitest.Key) apitest.Response{
	"the key": func(n *apitest.Node, key apitest.Key) apitest.Response { return n.Post(key.Path()+"/erase", nil) },
	"the key through Unkey's API": func(n *apitest.Node, key apitest.Key) apitest.Response {
		return n.Post("/v2/keys.deleteKey", J{"keyId": key.ID, "permanent": true})
	},
	"the owner": func(n *apitest.Node, key apitest.Key) apitest.Response {
		return n.Delete("/v1/owners/" + key.Text("owner_id") + "?erase=true")
	},
	"a deleted owner": func(n *apitest.Node, key apitest.Key) apitest.Response {
		n.Delete("/v1/owners/" + key.Text("owner_id")).OK()
		return n.Delete("/v1/owners/" + key.Text("owner_id") + "?erase=true")
	},
	"the owner but not its keys": func(n *apitest.Node, key apitest.Key) apitest.Response {
		return n.Post("/v2/identities.deleteIdentity", J{"identity": key.Text("owner_id")})
	},
}

func TestNoAddressOutlivesAnErasureOrReachesNATS(t *testing.T) {
	t.Parallel()
	const erased, kept = "203.0.113.", "198.51.100."
	cluster := apitest.Start(t)
	bus, err := nats.Connect(cluster.NATS.URL())
	must(t, err)
	defer bus.Close()
	overheard, err := bus.SubscribeSync(">")
	must(t, err)
	must(t, bus.Flush())

	eraser, collector := cluster.Node(), cluster.Node(withLongWindow)
	keys := map[string]apitest.Key{}
	for name := range erasures {
		keys[name] = eraser.CreateKey(J{"owner_id": fmt.Sprint("owner_", len(keys))})
		collector.WantCode(keys[name].Secret, "VALID", J{"ip": erased + "1"})
	}
	bystander := eraser.CreateKey(J{"owner_id": "bystander"})
	collector.WantCode(bystander.Secret, "VALID", J{"ip": kept + "1"})
	awaitAddresses(t, eraser, bystander.Path(), kept+"1")
	collector.WantCode(bystander.Secret, "VALID", J{"ip": kept + "2"})

	for name, erase := range erasures {
		key := keys[name]
		awaitAddresses(t, eraser, key.Path(), erased+"1")
		collector.WantCode(key.Secret, "VALID", J{"ip": erased + "2"})
		erase(eraser, key).OK()
		eraser.Get(key.Path() + "/addresses").OK().Has(J{"data": []J{}})
		if name == "the owner but not its keys" {
			eraser.WantCode(key.Secret, "VALID", J{"ip": kept + "3"})
			awaitAddresses(t, eraser, key.Path(), kept+"3")
		} else {
			eraser.WantCode(key.Secret, "NOT_FOUND", J{"ip": erased + "3"})
		}
	}
	collector.Stop()
	eraser.Stop()

	// The bystander's second address shows that the collector did save what it had in memory.
	if tables := dump(t, cluster); strings.Contains(tables, erased) || !strings.Contains(tables, kept+"2") {
		_, addresses, _ := strings.Cut(tables, "COPY keyledger.key_addresses")
		t.Errorf("the dump has an erased address, or lacks the bystander's:\n%.2000s", addresses)
	}

	must(t, bus.Flush())
	count, _, err := overheard.Pending()
	must(t, err)
	var messages strings.Builder
	for range count {
		message, err := overheard.NextMsgWithContext(t.Context())
		must(t, err)
		fmt.Fprintln(&messages, message.Subject, message.Header, string(message.Data))
	}
	if !strings.Contains(messages.String(), ".keys.used") || !strings.Contains(messages.String(), ".root_keys.used") {
		t.Fatal("no usage was overheard on NATS")
	}
	export, err := apitest.Run(t, "audit", "export", "--full", "--database-url", cluster.DatabaseURL)
	must(t, err)
	for place, text := range map[string]string{"NATS": messages.String(), "the nodes' logs": cluster.Log.String(), "an export": export} {
		if strings.Contains(text, erased) || strings.Contains(text, kept) {
			t.Errorf("an address is in %s", place)
		}
	}
}

func TestAnErasureDeletesTheAddressesThatANodeIsSavingAtThatMoment(t *testing.T) {
	t.Parallel()
	n := apitest.Start(t).Node(withLongWindow)
	key := n.CreateKey(J{"owner_id": "ann"})
	awaitAddresses(t, n, "/v1/root-keys/"+n.Get("/v1/root-keys").Text("data.0.id"), "127.0.0.1")
	awaitLockWait := func(applicationName string) {
		testbed.Eventually(t, applicationName+" waits for a lock", func() bool {
			var waiting bool
			must(t, n.Store.Pool.QueryRow(t.Context(), `SELECT EXISTS (SELECT FROM pg_stat_activity
				WHERE datname = current_database() AND application_name = $1 AND wait_event_type = 'Lock')`, applicationName).Scan(&waiting))
			return waiting
		})
	}

	// This uncommitted row stops the node after it has found the owner alive, and before it has written its own row.
	obstacle, err := n.Store.Pool.Begin(t.Context())
	must(t, err)
	defer obstacle.Rollback(t.Context())
	_, err = obstacle.Exec(t.Context(), `INSERT INTO keyledger.key_addresses VALUES (now(), now(), $1, NULL, '[]')`, key.ID)
	must(t, err)
	n.WantCode(key.Secret, "VALID", J{"ip": "203.0.113.1"})
	awaitLockWait("keyledger addresses")

	erased := make(chan apitest.Response)
	go func() { erased <- n.Delete("/v1/owners/ann?erase=true") }()
	awaitLockWait("keyledger append")
	must(t, obstacle.Rollback(t.Context()))
	(<-erased).OK()
	n.Stop()

	if strings.Contains(dump(t, n.Cluster), "203.0.113.1") {
		t.Error("the dump has the erased owner's address")
	}
}

func TestAddressesAgeOutOneByOneWithUsage(t *testing.T) {
	t.Parallel()
	n := apitest.Start(t).Node(func(config *server.Config) { config.UsageWindow = 0 })
	idle, busy := n.CreateKey(), n.CreateKey()
	for _, key := range []apitest.Key{idle, busy} {
		n.WantCode(key.Secret, "VALID", J{"ip": "203.0.113.1"})
		awaitAddresses(t, n, key.Path(), "203.0.113.1")
	}
	n.WantCode(busy.Secret, "VALID", J{"ip": "198.51.100.1"})
	awaitAddresses(t, n, busy.Path(), "198.51.100.1", "203.0.113.1")

	_, err := usage.Prune(t.Context(), n.Store, domain.TimeOf(n.Get(busy.Path()+"/addresses").Get("data.0.last_seen_at").Time()))
	must(t, err)
	n.Get(idle.Path() + "/addresses").OK().Has(J{"data": []J{}})
	n.Get(busy.Path() + "/addresses").OK().Has(J{"data.#.ip": []string{"198.51.100.1"}})
}
