package client_test

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/api/node/server"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

func TestALostResponseRepeatsAWriteOnce(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	c, lose := connectThroughLossyProxy(t, node.Client)
	lose.Store(1)
	must(c.Keys.Create(t.Context(), client.NewKey{}))
	want(t, "keys", len(node.All("/v1/keys")), 1)
}

func TestRetryAfterIsWaitedOutUnlessItIsTooLong(t *testing.T) {
	t.Parallel()
	node, ctx := apitest.Start(t).Node(), t.Context()
	var refuse atomic.Bool
	c := connectThroughProxy(t, node, func(w http.ResponseWriter, r *http.Request, node http.Handler) {
		if refuse.Swap(false) {
			w.Header().Set("Retry-After", "1")
			w.WriteHeader(http.StatusServiceUnavailable)
			return
		}
		node.ServeHTTP(w, r)
	})
	refuse.Store(true)
	start := time.Now()
	key := must(c.Keys.Create(ctx, client.NewKey{}))
	want(t, "waited a second", time.Since(start) >= time.Second, true)
	refuse.Store(true)
	want(t, "the verdict after a 503", must(c.Keys.Verify(ctx, key.Secret, client.Needs{})).Code, client.CodeValid)

	hourly := []client.RateLimit{{Name: "calls", Limit: 1, WindowMS: 3_600_000, AutoApply: true}}
	limited := connect(t, node.URL, must(c.RootKeys.Create(ctx, client.NewKey{Permissions: []string{"*"}, RateLimits: hourly})).Secret)
	must(limited.Keys.Get(ctx, key.ID))
	_, err := limited.Keys.Get(ctx, key.ID)
	if refusal, ok := errors.AsType[*client.Error](err); !ok || refusal.Code != client.ErrRateLimited || refusal.RetryAfter < time.Minute {
		t.Errorf("got %#v", err)
	}
}

func TestTheRootKeyGoesToNoHostThatAResponseNames(t *testing.T) {
	t.Parallel()
	elsewhere := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { t.Error("the other host was called") }))
	defer elsewhere.Close()
	node := apitest.Start(t).Node(func(c *server.Config) { c.PublicURL = elsewhere.URL })
	var rows []apitest.J
	for i := range 201 {
		rows = append(rows, apitest.J{"hash": apitest.Hash(fmt.Sprint(i)), "owner_id": fmt.Sprint(i % 2)})
	}
	node.Import(rows...)
	want(t, "keys", len(collect(connect(t, node.URL, node.RootKey).Keys.List(t.Context(), client.KeyFilter{OwnerIDs: []string{"0"}}))), 101)

	redirected := connectThroughProxy(t, node, func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
		http.Redirect(w, r, elsewhere.URL, http.StatusTemporaryRedirect)
	})
	if _, err := redirected.Keys.Verify(t.Context(), "0", client.Needs{}); err == nil {
		t.Error("a redirect gave a verdict")
	}
}

func TestACallersOwnKeyTransportAndTimeoutAreUsed(t *testing.T) {
	t.Parallel()
	node, ctx := apitest.Start(t).Node(), t.Context()
	c := connect(t, node.URL, node.RootKey)
	create := func() string { return must(c.Keys.Create(ctx, client.NewKey{}, client.IdempotencyKey("order 7"))).ID }
	want(t, "the second call's key", create(), create())

	// Only the server's own client trusts its certificate.
	var asked atomic.Bool
	silent := httptest.NewTLSServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		asked.Store(true)
		<-r.Context().Done()
	}))
	defer silent.Close()
	c = connect(t, silent.URL, node.RootKey, client.WithHTTPClient(silent.Client()), client.WithTimeout(100*time.Millisecond), client.WithRetries(0))
	testbed.Eventually(t, "a call to arrive, and to be given up", func() bool {
		_, err := c.Keys.Get(ctx, "2m4jLFHhkN1i4VrVHpjJqCOKlPw")
		wantError(t, err, client.ErrNoAnswer)
		return asked.Load()
	})
}
