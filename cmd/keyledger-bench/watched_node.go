package main

import (
	"context"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"os"
	"runtime"
	"runtime/metrics"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/keyledger/keyledger/api/node/server"
)

// A watched node is a node inside a copy of this program, which records the largest size of its live heap.
// Only the process itself can read that size exactly.

// watchedNodeSettings make the process collect garbage whenever its heap has grown by 1%. The process
// stands still during each collection, so that no garbage is counted as live.
var watchedNodeSettings = []string{"GOGC=1", "GODEBUG=gcstoptheworld=2"}

// startWatchedNode starts a watched node, and returns it with the server that reports on its heap.
func (b *bench) startWatchedNode(d *deployment) (node, heap *process) {
	address, heapAddress := freeAddress(), freeAddress()
	argument := strings.Join([]string{address, d.databaseURL, d.natsURL}, " ")
	cmd := command(b.ctx, must(os.Executable()), "child", "watched", heapAddress, argument)
	cmd.Env = append(cmd.Env, watchedNodeSettings...)
	return b.startServer(address, cmd), &process{address: heapAddress}
}

// heapGrowthDuring returns by how many bytes a watched node's live heap grew, at most, while work ran.
func heapGrowthDuring(heap *process, work func()) float64 {
	must(heap.client().send(http.MethodPost, "/reset", nil))
	work()
	return must(strconv.ParseFloat(string(must(heap.client().send(http.MethodGet, "/growth", nil))), 64))
}

// startNodeInProcess runs a node until ctx ends. Call wait to let the node give back its lease.
func startNodeInProcess(ctx context.Context, argument string) (wait func()) {
	fields := strings.Fields(argument)
	config := server.Defaults()
	config.DatabaseURL, config.NATSURL = fields[1], fields[2]
	config.Logger = slog.New(slog.DiscardHandler)

	node := must(server.Open(ctx, config))
	listener := must(net.Listen("tcp", fields[0]))
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		defer node.Close()
		check(node.Serve(ctx, listener))
	}()
	return func() { <-stopped }
}

func addHeapRoutes(mux *http.ServeMux) {
	var baseline, peak atomic.Uint64
	afterEachCollection(func() { peak.Store(max(peak.Load(), liveHeapBytes())) })

	mux.HandleFunc("POST /reset", func(http.ResponseWriter, *http.Request) {
		// It takes two collections to empty the pools, whose buffers a request would otherwise get for free.
		runtime.GC()
		runtime.GC()
		baseline.Store(liveHeapBytes())
		peak.Store(baseline.Load())
	})
	mux.HandleFunc("GET /growth", func(w http.ResponseWriter, _ *http.Request) {
		// Between two collections, the heap can have been 1% larger.
		_, _ = fmt.Fprint(w, 1.01*float64(peak.Load())-float64(baseline.Load()))
	})
}

func afterEachCollection(call func()) {
	runtime.AddCleanup(new([64]byte), func(struct{}) {
		call()
		afterEachCollection(call)
	}, struct{}{})
}

func liveHeapBytes() uint64 {
	sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}
