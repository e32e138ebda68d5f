package faults

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

const cacheCount = 2

// cachedClient is a process that verifies through the Go client's cache: see deploy/testing/cachedapp.
type cachedClient struct {
	*apitest.Child
	binary string
	log    *apitest.Log
	// link leads to the link between a node and its clients, so the faults of that link strike the cache too.
	link *testbed.Proxy
	node int
	// url is nil while the process is down. Each start has a new port.
	url atomic.Pointer[string]
}

func startCachedClient(t *testing.T, binary string, nodes []*node, first int) *cachedClient {
	c := &cachedClient{binary: binary, log: &apitest.Log{}, link: testbed.NewProxy(t, nodes[first].links[toClients].URL()), node: first}
	t.Cleanup(func() {
		if t.Failed() {
			t.Logf("a cached client logged:\n%s", c.log)
		}
	})
	c.start(t)
	return c
}

func (c *cachedClient) start(t *testing.T) {
	output, outputWriter, err := os.Pipe()
	must(t, err)
	defer output.Close()

	cmd := exec.Command(c.binary)
	// Without retries, each verify in the history is at most one verify on a node.
	cmd.Env = []string{"KEYLEDGER_URL=" + c.link.URL(), "KEYLEDGER_ROOT_KEY=" + rootKey, "RETRIES=0"}
	cmd.Stdout = outputWriter
	cmd.Stderr = c.log
	c.Child = apitest.Spawn(t, cmd)
	must(t, outputWriter.Close())

	firstLine, err := bufio.NewReader(output).ReadString('\n')
	must(t, err)
	c.url.Store(new(strings.TrimSpace(firstLine)))
}

func (c *cachedClient) kill() {
	c.url.Store(nil)
	c.Kill()
}

var sharedCachedApp struct {
	once sync.Once
	path string
	err  error
}

// shippedPrograms returns the builds that have every protection.
func shippedPrograms(t *testing.T) programs {
	dir := testbed.SharedDir(t)
	sharedCachedApp.once.Do(func() { sharedCachedApp.path, sharedCachedApp.err = buildCachedApp(dir) })
	must(t, sharedCachedApp.err)
	return programs{keyledger: apitest.Binary(t), cachedApp: sharedCachedApp.path}
}

func buildCachedApp(dir string, flags ...string) (string, error) {
	path := filepath.Join(dir, "cachedapp")
	args := slices.Concat([]string{"build", "-buildvcs=false", "-ldflags=-s -w", "-o", path}, flags, []string{"../cachedapp"})
	if output, err := exec.Command("go", args...).CombinedOutput(); err != nil {
		return "", fmt.Errorf("go build: %w\n%s", err, output)
	}
	return path, nil
}
