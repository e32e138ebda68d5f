package client_test

import (
	"errors"
	"iter"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"sync/atomic"
	"testing"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

func TestMain(m *testing.M) { testbed.Main(m) }

func connect(t *testing.T, url, rootKey string, options ...client.Option) *client.Client {
	t.Helper()
	c, err := client.New(url, rootKey, append(options, client.WithLogger(slog.New(slog.DiscardHandler)))...)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(c.CloseIdleConnections)
	return c
}

// connectThroughProxy returns a client whose requests go to handle, which may pass them on to the node.
func connectThroughProxy(t *testing.T, node *apitest.Node, handle func(w http.ResponseWriter, r *http.Request, node http.Handler)) *client.Client {
	proxy := httputil.NewSingleHostReverseProxy(must(url.Parse(node.URL)))
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { handle(w, r, proxy) }))
	t.Cleanup(server.Close)
	return connect(t, server.URL, node.RootKey)
}

// connectThroughLossyProxy returns a client whose requests all reach the node. The proxy
// drops as many of the node's next responses as the counter says.
func connectThroughLossyProxy(t *testing.T, node *apitest.Client) (*client.Client, *atomic.Int32) {
	var lose atomic.Int32
	proxy := httputil.NewSingleHostReverseProxy(must(url.Parse(node.URL)))
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		// On a reused connection, Go's transport would repeat a write by itself.
		w.Header().Set("Connection", "close")
		if lose.Add(-1) >= 0 {
			proxy.ServeHTTP(httptest.NewRecorder(), r)
			panic(http.ErrAbortHandler)
		}
		proxy.ServeHTTP(w, r)
	}))
	t.Cleanup(server.Close)
	return connect(t, server.URL, node.RootKey), &lose
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func collect[T any](items iter.Seq2[T, error]) (list []T) {
	for item, err := range items {
		list = append(list, must(item, err))
	}
	return list
}

func want[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func wantError(t *testing.T, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Errorf("got the error %v, want %v", err, want)
	}
}
