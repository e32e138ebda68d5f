package upgrade

import (
	"fmt"
	"net/http"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/keyledger/keyledger/api/node/server"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

func TestAnOldNodeThatIsLoadingItsKeysWhenTheFormatRisesNeverAnswersOrAppends(t *testing.T) {
	t.Parallel()
	c := startCluster(t)
	first := c.oldNode()
	key := first.CreateKey()

	// The late node warns of expiries earlier than the others, which will give it an event of its own to append.
	link := testbed.NewProxy(t, c.DatabaseURL)
	// Its snapshot has begun by then, and holds no lock that a migration would wait for.
	loading := newGate(link, "FROM keyledger.keyspaces\x00")
	late := c.launchOldNode("--database-url", link.URL(), "--expiry-warning", "30d")
	testbed.Eventually(t, "the late node is loading its keys", loading.reached.Load)

	upgraded := c.Node()
	must(t, first.Terminate())
	c.waitForRise()
	upgraded.Revoke(key)
	upgraded.CreateKey(apitest.J{"expires_at": time.Now().Add(20 * 24 * time.Hour).UTC().Format(time.RFC3339)})
	const headSQL = `SELECT position FROM keyledger.heads WHERE log = 'lifecycle'`
	head := queryValue[int64](c, headSQL)

	// The late node's snapshot is from before the revoke.
	loading.open()
	wantSilent := func() {
		t.Helper()
		late.Get("/readyz").Want(http.StatusServiceUnavailable)
		late.Verify(key.Secret).Want(http.StatusServiceUnavailable)
		late.Post("/v1/keys", apitest.J{}).Want(http.StatusServiceUnavailable)
		if queryValue[int64](c, headSQL) != head {
			t.Fatal("the late node has appended an event")
		}
	}
	testbed.Eventually(t, "Postgres refuses the late node's lease and its append", func() bool {
		wantSilent()
		return late.wasRefused("follow the log") && late.wasRefused("announce expiries")
	})
	wantSilent()

	if queryValue[bool](c, `SELECT EXISTS (SELECT FROM keyledger.leases WHERE format = 1)`) {
		t.Error("the late node has a lease, so writes wait for it")
	}
	upgraded.WantCode(key.Secret, "REVOKED")
	upgraded.WantCode(upgraded.CreateKey().Secret, "VALID")
	must(t, late.Terminate())
	upgraded.Stop()
	c.wantCleanAudit()
}

// launchedNode is an old node that may never become ready.
type launchedNode struct {
	*apitest.Client
	*apitest.Child
	log apitest.Log
}

// launchOldNode is like oldNode, but does not wait for the node. The flags must include the database.
func (c *cluster) launchOldNode(flags ...string) *launchedNode {
	address := fmt.Sprintf("127.0.0.1:%d", testbed.Port(c.t))
	node := &launchedNode{Client: apitest.NewClient(c.t, "http://"+address, c.RootKey)}
	args := []string{"serve", "--listen", address, "--data-dir", c.t.TempDir(), "--nats-url", c.NATS.URL(), "--encryption-keys", apitest.EncryptionKey}
	cmd := exec.Command(c.oldBinary, append(args, flags...)...)
	cmd.Env = []string{}
	cmd.Stdout = &node.log
	cmd.Stderr = &node.log
	node.Child = apitest.Spawn(c.t, cmd)
	c.t.Cleanup(func() {
		if c.t.Failed() {
			c.t.Logf("the launched node logged:\n%s", &node.log)
		}
	})
	return node
}

// wasRefused reports whether the node has logged that a job failed because of the log's format.
func (n *launchedNode) wasRefused(job string) bool {
	for line := range strings.Lines(n.log.String()) {
		if strings.Contains(line, job) && strings.Contains(line, "upgrade Keyledger") {
			return true
		}
	}
	return false
}

func TestAnOldNodesLastUsageIsAcceptedAfterTheFormatHasRisen(t *testing.T) {
	t.Parallel()
	c := startCluster(t)
	link := testbed.NewProxy(t, c.DatabaseURL)
	old := c.oldNode("--database-url", link.URL(), "--usage-window", "1h")
	upgraded := c.Node()

	// A key's first use is written at once. The others stay in the node's memory.
	const uses = 10
	key := old.CreateKey()
	old.Use(key)
	for range uses - 1 {
		old.WantCode(key.Secret, "VALID")
	}

	// A stopping node gives its lease back, and only then writes its last usage.
	flush := newGate(link, "'keyledger append'")
	exited := make(chan error, 1)
	go func() { exited <- old.Terminate() }()
	c.waitForRise()
	testbed.Eventually(t, "the old node begins its last flush", flush.reached.Load)
	waitForUses(t, upgraded.Client, key, 1)

	flush.open()
	must(t, <-exited)
	waitForUses(t, upgraded.Client, key, uses)
}

func TestAKilledOldNodeHoldsTheFormatBackForTheGrace(t *testing.T) {
	t.Parallel()
	const grace = 2 * time.Second
	c := startCluster(t)
	old := c.oldNode("--lease", "3s")
	link := c.newWatchedLink()
	c.Node(through(link), withGrace(grace))
	c.waitForDecision(link)
	c.wantFormat1("while an old node is running")

	old.Kill()
	rise := c.waitForRise()
	leaseEnd := queryValue[time.Time](c, `SELECT lease_until FROM keyledger.leases WHERE format = 1`)
	if waited := rise.Sub(leaseEnd.Truncate(time.Millisecond)); waited < grace {
		t.Fatalf("the format rose %s after the old lease had ended, and the grace is %s", waited, grace)
	}
}

func through(link *watchedLink) func(*server.Config) {
	return func(config *server.Config) { config.DatabaseURL = link.URL() }
}

func withGrace(grace time.Duration) func(*server.Config) {
	return func(config *server.Config) { config.OlderNodeGrace = grace }
}
