package caches

import (
	"fmt"
	"maps"
	"net/http"
	"os/exec"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/keyledger/keyledger/api/node/server"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

type J = apitest.J

const (
	// With longLease, a test hangs if a write waits for a cache that it should not wait for.
	longLease = time.Hour
	// shortLease is for the tests that wait until a lease ends.
	shortLease = 4 * time.Second
)

func TestMain(m *testing.M) { testbed.Main(m) }

func withLease(lease time.Duration) func(*server.Config) {
	return func(config *server.Config) {
		config.Lease = lease
		config.UsageWindow = time.Millisecond
	}
}

// scenario is one client's run of a test. Its Client reaches the node directly.
type scenario struct {
	*apitest.Client
	t        *testing.T
	language *language
	proxy    *proxy
}

// run starts a node, and runs a scenario on it for each client.
func run(t *testing.T, lease time.Duration, test func(*scenario)) {
	t.Parallel()
	runOn(t, apitest.Start(t).Node(withLease(lease)), test)
}

// runOn gives each client its own organization.
func runOn(t *testing.T, node *apitest.Node, test func(*scenario)) {
	runWith(t, func(t *testing.T) *apitest.Client { return node.NewOrganization(t.Name()).In(t) }, test)
}

// runWith runs the clients at the same time, however low -parallel is, because scenarios mostly wait.
func runWith(t *testing.T, connect func(*testing.T) *apitest.Client, test func(*scenario)) {
	var group sync.WaitGroup
	for _, l := range languages {
		group.Go(func() {
			t.Run(l.name, func(t *testing.T) {
				api := connect(t)
				test(&scenario{Client: api, t: t, language: l, proxy: newProxy(t, api.URL)})
			})
		})
	}
	group.Wait()
}

// app is a process with a cache.
type app struct {
	*apitest.Client
	*apitest.Child
	t   *testing.T
	log *apitest.Log
	// verifies counts the calls of verify that have returned a verdict.
	verifies int64
}

// launch starts an app behind the proxy. env can override its settings.
func (s *scenario) launch(env ...string) *app {
	s.t.Helper()
	command := s.language.appCommand(s.t)
	a := &app{t: s.t, log: &apitest.Log{}}
	s.t.Cleanup(func() {
		if s.t.Failed() {
			s.t.Logf("the app logged:\n%s", a.log)
		}
	})

	var stdout apitest.Log
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Env = append([]string{"KEYLEDGER_URL=" + s.proxy.url, "KEYLEDGER_ROOT_KEY=" + s.RootKey}, env...)
	cmd.Stdout = &stdout
	cmd.Stderr = a.log
	a.Child = apitest.Spawn(s.t, cmd)
	testbed.Eventually(s.t, "the app prints its URL", func() bool { return strings.HasSuffix(stdout.String(), "\n") })
	a.Client = apitest.NewClient(s.t, strings.TrimSpace(stdout.String()), "")
	return a
}

// start is like launch, and waits for the app's lease.
func (s *scenario) start(env ...string) *app {
	s.t.Helper()
	a := s.launch(env...)
	a.waitForLease()
	return a
}

func (a *app) stats() apitest.Response { return a.Get("/stats").OK() }

func (a *app) waitForLease() {
	a.t.Helper()
	testbed.Eventually(a.t, "the cache has a lease", func() bool { return a.stats().Get("has_lease").Bool() })
}

func (a *app) waitForLog(text string) {
	a.t.Helper()
	testbed.Eventually(a.t, "the app logs "+text, func() bool { return strings.Contains(a.log.String(), text) })
}

func (a *app) close() {
	a.t.Helper()
	if err := a.Terminate(); err != nil {
		a.t.Fatalf("the app did not close cleanly: %v", err)
	}
}

func verifyBody(secret string, fields []J) J {
	body := J{"key": secret}
	for _, more := range fields {
		maps.Copy(body, more)
	}
	return body
}

func (a *app) verify(secret string, fields ...J) apitest.Response {
	a.t.Helper()
	response := a.Post("/verify", verifyBody(secret, fields))
	if response.Status == http.StatusOK {
		a.verifies++
	}
	return response
}

// verifyTogether returns how many of the concurrent verifies were valid.
func (a *app) verifyTogether(callers int, secret string, fields ...J) int {
	a.t.Helper()
	verdicts := a.Post(fmt.Sprint("/verify-together?callers=", callers), verifyBody(secret, fields)).OK()
	return len(verdicts.Get(`#(code=="VALID")#`).Array())
}

func isHit(response apitest.Response) bool { return response.Header.Get("Cache-Hit") == "true" }

// warm repeats a verify until the cache answers it.
func (a *app) warm(secret string, fields ...J) apitest.Response {
	a.t.Helper()
	var response apitest.Response
	testbed.Eventually(a.t, "the cache answers", func() bool {
		response = a.verify(secret, fields...).OK()
		if !response.Get("valid").Bool() {
			a.t.Fatalf("got %s", response.Body)
		}
		return isHit(response)
	})
	return response
}

func (a *app) wantHit(secret string, fields ...J) apitest.Response {
	a.t.Helper()
	response := a.verify(secret, fields...).OK().Has(J{"code": "VALID"})
	if !isHit(response) {
		a.t.Errorf("the verify with %v went to a node", fields)
	}
	return response
}

// wantFromNode checks that a verify goes to a node, and gets this code.
func (a *app) wantFromNode(code, secret string, fields ...J) apitest.Response {
	a.t.Helper()
	response := a.verify(secret, fields...).OK().Has(J{"code": code})
	if isHit(response) {
		a.t.Errorf("the cache answered the verify with %v", fields)
	}
	return response
}

// wantError checks that a verify fails with a node's error of this status.
func (a *app) wantError(status int, secret string, fields ...J) apitest.Response {
	a.t.Helper()
	response := a.verify(secret, fields...)
	if response.Header.Get("Service-Status") != fmt.Sprint(status) {
		a.t.Errorf("the verify with %v got %s, want an error %d", fields, response.Body, status)
	}
	return response
}

// wantUsage checks the organization's number of verifies. Call it once, when the apps have closed.
func (s *scenario) wantUsage(verifies int64) {
	s.t.Helper()
	// Once the usage has this later verify, a count that is too high has had time to show.
	marker := s.CreateKey()
	s.Use(marker)
	var counted int64
	testbed.Eventually(s.t, fmt.Sprint("the usage has ", verifies, " verifies"), func() bool {
		counted = s.Get("/v1/usage").OK().Get("data.0.verifies").Int() - 1
		return counted >= verifies
	})
	if counted != verifies {
		s.t.Errorf("the usage has %d verifies, want %d", counted, verifies)
	}
}

// limitedTo returns the fields of a key whose limit does not reset during a test.
func limitedTo(limit int, algorithm string) J {
	window := 366 * 24 * time.Hour
	if algorithm == "sliding" {
		window = time.Hour
	}
	return J{"rate_limits": []J{{"name": "requests", "limit": limit, "window_ms": window.Milliseconds(), "auto_apply": true, "algorithm": algorithm}}}
}
