package main

import (
	"context"
	"errors"
	"log/slog"
	"net/http"
	"os"
	"runtime"

	"github.com/keyledger/keyledger/deploy/embedded"
)

// startChild starts a copy of this program that runs serveChild.
func (b *bench) startChild(kind, argument string) *process {
	address := freeAddress()
	return b.startServer(address, command(b.ctx, must(os.Executable()), "child", kind, address, argument))
}

// serveChild runs one of the benchmark's own servers until ctx ends. The kind is
// "bare", "table", "guarded", "nats" or "watched". The argument is the database URL for "table", the node's URL
// for "guarded", the data directory for "nats", and the node's address and two URLs for "watched".
func serveChild(ctx context.Context, kind, address, argument string) {
	// A node lets a small heap grow by this much between garbage collections. The
	// ballast gives the baselines the same advantage.
	var ballast []byte
	if kind != "watched" {
		ballast = make([]byte, 32<<20)
	}
	defer runtime.KeepAlive(ballast)

	mux := http.NewServeMux()
	mux.HandleFunc("/readyz", func(http.ResponseWriter, *http.Request) {})
	switch kind {
	case "bare":
		addBareRoutes(mux)
	case "table":
		addTableRoutes(ctx, mux, argument)
	case "watched":
		addHeapRoutes(mux)
		waitForNode := startNodeInProcess(ctx, argument)
		defer waitForNode()
	case "guarded":
		c := addGuardedRoutes(mux, argument)
		defer func() { check(c.Close()) }()
	case "nats":
		dir := must(embedded.Open(argument))
		defer dir.Close()
		nats := must(dir.StartNATS(embedded.NATSConfig{Listen: freeAddress(), Log: slog.New(slog.DiscardHandler)}))
		defer nats.Close()
	}

	server := &http.Server{Addr: address, Handler: mux}
	context.AfterFunc(ctx, func() { _ = server.Close() })
	if err := server.ListenAndServe(); !errors.Is(err, http.ErrServerClosed) {
		fail(err)
	}
}
