// Command cachedapp is a process that verifies keys through the Go client's cache, for tests to freeze, kill and question.
//
// It reads KEYLEDGER_URL and KEYLEDGER_ROOT_KEY, and optionally CACHE_BYTES and RETRIES. It listens on a free port of
// loopback, and prints its URL as the first line of its output. On SIGTERM it closes the client, and exits with 1 if that fails.
//
//	POST /verify   takes the body of a native verify. It answers with the verdict, or with 502 and the error's text
//	GET /guarded   answers with the verdict, behind the guard. The customer's address is that of the connection
//	GET /stats     answers with has_lease, verdicts, bytes and hits
//
// POST /verify-together?callers=N makes N of the same verify at once. It answers with a list of their verdicts.
//
// The answer to POST /verify has the header "Cache-Hit: true" if the client made no request for it.
// A 502 has the header Service-Status if the service answered with an error.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"net"
	"net/http"
	"net/http/httptrace"
	"os"
	"os/signal"
	"strconv"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/keyledger/keyledger/api/client"
)

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	ctx, stop := signal.NotifyContext(context.Background(), syscall.SIGTERM)
	defer stop()

	cache := client.WithCache()
	if text := os.Getenv("CACHE_BYTES"); text != "" {
		bytes, err := strconv.Atoi(text)
		if err != nil {
			return fmt.Errorf("read CACHE_BYTES: %w", err)
		}
		cache = client.WithCacheSize(bytes)
	}
	options := []client.Option{cache, client.WithCustomerAddress(client.PeerAddress)}
	if text := os.Getenv("RETRIES"); text != "" {
		retries, err := strconv.Atoi(text)
		if err != nil {
			return fmt.Errorf("read RETRIES: %w", err)
		}
		options = append(options, client.WithRetries(retries))
	}
	c, err := client.New(os.Getenv("KEYLEDGER_URL"), os.Getenv("KEYLEDGER_ROOT_KEY"), options...)
	if err != nil {
		return err
	}

	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return err
	}
	fmt.Println("http://" + listener.Addr().String())
	server := &http.Server{Handler: routes(c), ReadHeaderTimeout: time.Minute}
	go func() { _ = server.Serve(listener) }()

	<-ctx.Done()
	return errors.Join(server.Shutdown(context.Background()), c.Close())
}

type verifyBody struct {
	Key string `json:"key"`
	client.Needs
}

type stats struct {
	HasLease bool  `json:"has_lease"`
	Verdicts int   `json:"verdicts"`
	Bytes    int   `json:"bytes"`
	Hits     int64 `json:"hits"`
}

func routes(c *client.Client) http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("POST /verify", func(w http.ResponseWriter, r *http.Request) {
		var body verifyBody
		if err := json.NewDecoder(r.Body).Decode(&body); err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
			return
		}
		var madeRequest atomic.Bool
		ctx := httptrace.WithClientTrace(r.Context(), &httptrace.ClientTrace{GetConn: func(string) { madeRequest.Store(true) }})
		verdict, err := c.Keys.Verify(ctx, body.Key, body.Needs)
		if refusal, ok := errors.AsType[*client.Error](err); ok {
			w.Header().Set("Service-Status", strconv.Itoa(refusal.Status))
		}
		if err != nil {
			http.Error(w, err.Error(), http.StatusBadGateway)
			return
		}
		w.Header().Set("Cache-Hit", strconv.FormatBool(!madeRequest.Load()))
		_ = json.NewEncoder(w).Encode(verdict)
	})
	mux.HandleFunc("POST /verify-together", func(w http.ResponseWriter, r *http.Request) { verifyTogether(c, w, r) })
	mux.Handle("GET /guarded", c.Guard(client.Needs{})(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		verdict, _ := client.VerdictFrom(r.Context())
		_ = json.NewEncoder(w).Encode(verdict)
	})))
	mux.HandleFunc("GET /stats", func(w http.ResponseWriter, _ *http.Request) {
		_ = json.NewEncoder(w).Encode(stats(c.CacheStats()))
	})
	return mux
}

func verifyTogether(c *client.Client, w http.ResponseWriter, r *http.Request) {
	callers, err := strconv.ParseUint(r.URL.Query().Get("callers"), 10, 16)
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	var body verifyBody
	if err := json.NewDecoder(r.Body).Decode(&body); err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}

	verdicts := make([]client.Verdict, callers)
	errs := make([]error, callers)
	var group sync.WaitGroup
	for i := range verdicts {
		group.Go(func() { verdicts[i], errs[i] = c.Keys.Verify(r.Context(), body.Key, body.Needs) })
	}
	group.Wait()
	if err := errors.Join(errs...); err != nil {
		http.Error(w, err.Error(), http.StatusBadGateway)
		return
	}
	_ = json.NewEncoder(w).Encode(verdicts)
}
