package client_test

import (
	"encoding/json"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/api/node/server"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

// The protocol's scenarios are in deploy/testing/caches. This test is for the race detector, which must share a process with the cache.
func TestTheCacheServesManyGoroutinesWhileKeysChangeAndWhileItCloses(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node(func(config *server.Config) { config.UsageWindow = time.Millisecond })
	// With this window, a block lasts 1.2 seconds and is renewed.
	limit := apitest.J{"name": "requests", "limit": 1_000_000_000, "window_ms": 12_000, "auto_apply": true, "algorithm": "sliding"}
	terms := apitest.J{"meta": apitest.J{"tier": 1}, "permissions": []string{"read"}, "rate_limits": []apitest.J{limit}}
	steady, changing := node.CreateKey(terms), node.CreateKey(terms)

	var exchanges atomic.Int64
	transport := roundTripFunc(func(r *http.Request) (*http.Response, error) {
		if strings.HasSuffix(r.URL.Path, "/blocks") {
			exchanges.Add(1)
		}
		return http.DefaultTransport.RoundTrip(r)
	})
	c := connect(t, node.URL, node.RootKey, client.WithCache(), client.WithHTTPClient(&http.Client{Transport: transport}))

	var stop atomic.Bool
	var verifies atomic.Int64
	var callers sync.WaitGroup
	for _, key := range []apitest.Key{steady, steady, changing, changing} {
		callers.Go(func() {
			for !stop.Load() {
				verdict, err := c.Keys.Verify(t.Context(), key.Secret, client.Needs{IP: "203.0.113.7"})
				if err != nil || !verdict.Valid || verdict.Permissions[0] != "read" || !json.Valid(verdict.Meta) || verdict.RateLimits[0].Name != "requests" {
					t.Errorf("got %+v: %v", verdict, err)
					return
				}
				verifies.Add(1)
				// A caller may modify its verdict.
				verdict.Permissions[0], verdict.Meta[0], verdict.RateLimits[0].Name = "admin", '!', "other"
				time.Sleep(time.Millisecond) // This leaves the CPU to other tests.
			}
		})
	}
	testbed.Eventually(t, "blocks have been exchanged", func() bool {
		node.Patch(changing.Path(), apitest.J{"name": time.Now().String()}).OK()
		return exchanges.Load() >= 5 && c.CacheStats().Hits > 0
	})
	wantError(t, c.Close(), nil)
	stop.Store(true)
	callers.Wait()

	want(t, "the verdicts after Close", c.CacheStats().Verdicts, 0)
	testbed.Eventually(t, "every verify is counted", func() bool { return node.Get("/v1/usage").Get("data.0.verifies").Int() == verifies.Load() })
}

type roundTripFunc func(*http.Request) (*http.Response, error)

func (f roundTripFunc) RoundTrip(r *http.Request) (*http.Response, error) { return f(r) }

func TestTheCachePollsForLongerThanTheClientsTimeout(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	c := connect(t, node.URL, node.RootKey, client.WithCache(), client.WithTimeout(time.Nanosecond))
	testbed.Eventually(t, "the cache has a lease", func() bool { return c.CacheStats().HasLease })
	wantError(t, c.Close(), nil)
}
