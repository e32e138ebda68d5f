package faults

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

const (
	nodeCount = 3
	// lease is short so that faults can outlast it. A node that loses it to a busy machine only answers 503.
	lease   = 500 * time.Millisecond
	rootKey = "the-root-key-of-the-fault-tests"
	// asNATS makes the test binary a NATS server, which a test can then kill.
	asNATS = "be-nats"
)

func TestMain(m *testing.M) {
	if len(os.Args) == 4 && os.Args[1] == asNATS {
		serveNATS(os.Args[2], os.Args[3])
	}
	testbed.Main(m)
}

func serveNATS(port, store string) {
	number, _ := strconv.Atoi(port)
	s, err := server.NewServer(&server.Options{Host: "127.0.0.1", Port: number, JetStream: true, StoreDir: store, NoLog: true, NoSigs: true})
	if err == nil {
		s.Start()
		s.WaitForShutdown()
	}
	fmt.Fprintln(os.Stderr, "NATS has ended:", err)
	os.Exit(1)
}

type natsProcess struct {
	*apitest.Child
	port, store string
}

func (n *natsProcess) url() string { return "nats://127.0.0.1:" + n.port }

func (n *natsProcess) start(t *testing.T) {
	cmd := exec.Command(os.Args[0], asNATS, n.port, n.store)
	cmd.Stderr = os.Stderr
	n.Child = apitest.Spawn(t, cmd)
	await(t, "NATS listens", func() bool {
		conn, err := net.Dial("tcp", "127.0.0.1:"+n.port)
		return err == nil && conn.Close() == nil
	})
}

// A link is one of the three connections that a node has.
type link string

const (
	toPostgres link = "Postgres"
	toNATS     link = "NATS"
	toClients  link = "clients"
)

type node struct {
	*apitest.Process
	links map[link]*testbed.Proxy
}

type cluster struct {
	t        *testing.T
	postgres *testbed.PostgresServer
	nats     *natsProcess
	nodes    []*node
	caches   []*cachedClient

	databaseURL string
}

// programs has the paths of the builds that a cluster runs.
type programs struct{ keyledger, cachedApp string }

func startCluster(t *testing.T, programs programs) *cluster {
	c := &cluster{t: t, postgres: testbed.Postgres(t), nats: &natsProcess{port: strconv.Itoa(testbed.Port(t)), store: filepath.Join(t.TempDir(), "nats")}}
	c.databaseURL = c.postgres.URL()
	c.nats.start(t)
	nodesURL := c.databaseURL
	if *viaPooler {
		nodesURL = testbed.PgBouncer(t, c.databaseURL)
	}
	for range nodeCount {
		postgres, nats := testbed.NewProxy(t, nodesURL), testbed.NewProxy(t, c.nats.url())
		p := apitest.StartProcess(t, programs.keyledger, rootKey,
			"--database-url", postgres.URL(), "--nats-url", nats.URL(), "--lease", lease.String(), "--usage-window", "1s")
		c.nodes = append(c.nodes, &node{p, map[link]*testbed.Proxy{toPostgres: postgres, toNATS: nats, toClients: testbed.NewProxy(t, p.URL)}})
	}
	for i := range cacheCount {
		c.caches = append(c.caches, startCachedClient(t, programs.cachedApp, c.nodes, i))
	}
	return c
}

// wantRunning fails the test if a node or a cached client has ended by itself: no fault may bring that about.
func (c *cluster) wantRunning() {
	for i, n := range c.nodes {
		if n.Exited() {
			c.t.Fatalf("node %d has ended by itself", i)
		}
	}
	for i, cache := range c.caches {
		if cache.Exited() {
			c.t.Fatalf("cached client %d has ended by itself", i)
		}
	}
}

// longestWait is generous: on a starved machine, nodes with so short a lease are without one most of the time.
const longestWait = 5 * time.Minute

func await(t testing.TB, what string, cond func() bool) {
	t.Helper()
	testbed.Within(t, longestWait, what, cond)
}
