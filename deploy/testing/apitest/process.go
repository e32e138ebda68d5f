package apitest

import (
	"fmt"
	"net/http"
	"os/exec"
	"testing"
	"time"

	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

// Process is a node that runs as a separate process. Its Client uses the cluster's root key.
type Process struct {
	*Client
	*Child

	binary string
	args   []string
	log    *Log
}

// Process runs `keyledger serve` on the cluster, and returns once the node is
// ready. The flags override those that the cluster sets.
func (c *Cluster) Process(flags ...string) *Process {
	c.t.Helper()
	return c.ProcessOf(Binary(c.t), flags...)
}

// ProcessOf is like Process, but runs another binary, such as a released one.
func (c *Cluster) ProcessOf(binary string, flags ...string) *Process {
	c.t.Helper()
	clusterFlags := []string{
		"--database-url", c.DatabaseURL,
		"--nats-url", c.NATS.URL(),
		"--encryption-keys", EncryptionKey,
		"--lease", leaseDuration.String(),
	}
	return StartProcess(c.t, binary, c.RootKey, append(clusterFlags, flags...)...)
}

// StartProcess runs a binary's serve command on a free port, and returns once the
// node is ready. The node's output is shown if the test fails.
func StartProcess(t testing.TB, binary, rootKey string, flags ...string) *Process {
	t.Helper()
	address := fmt.Sprintf("127.0.0.1:%d", testbed.Port(t))
	p := &Process{
		Client: NewClient(t, "http://"+address, rootKey),
		binary: binary,
		log:    newLog(t),
	}
	p.args = []string{"serve", "--listen", address, "--root-key", rootKey, "--data-dir", t.TempDir(), "--nats-listen", "off"}
	p.args = append(p.args, flags...)
	p.Start()
	return p
}

// Start restarts an exited process on the same port, and returns once the node is ready.
func (p *Process) Start() {
	p.t.Helper()
	if !p.TryStart() {
		p.t.Fatalf("keyledger serve ended before it was ready: %v", p.waitErr)
	}
}

// StartAs is like Start, but runs another binary from now on, with the same port and flags.
func (p *Process) StartAs(binary string) {
	p.t.Helper()
	p.binary = binary
	p.Start()
}

// TryStart is like Start, but returns false if the process exits before it is
// ready. A node does that when it cannot reach its database, for example.
func (p *Process) TryStart() bool {
	p.t.Helper()
	p.httpClient.CloseIdleConnections()
	cmd := exec.Command(p.binary, p.args...)
	cmd.Env = envWithoutSettings()
	cmd.Stdout = p.log
	cmd.Stderr = p.log
	p.Child = Spawn(p.t, cmd)

	ready := false
	testbed.Eventually(p.t, "the node is ready", func() bool {
		ready = p.Ready()
		return ready || p.Exited()
	})
	return ready
}

// Ready reports whether /readyz answers 200.
func (p *Process) Ready() bool {
	probe := http.Client{Transport: p.httpClient.Transport, Timeout: 10 * time.Second}
	response, err := probe.Get(p.URL + "/readyz")
	if err != nil {
		return false
	}
	defer response.Body.Close()
	return response.StatusCode == http.StatusOK
}

// Output returns everything that the node has printed, across all its restarts.
func (p *Process) Output() string { return p.log.String() }
