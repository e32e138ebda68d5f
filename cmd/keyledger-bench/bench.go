package main

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"time"
)

const rootKey = "a-root-key-for-the-benchmark-alone"

// bench is the state of one run.
type bench struct {
	options
	ctx      context.Context
	cleanups []func()

	// main is the deployment under measurement. It holds the seeded keys.
	main *deployment
	// small is the baseline for pages. It is nil until a measure needs it.
	small *deployment
	// bareServer and tableServer are the baselines. tableServer has its own copy
	// of the seeded keys, in the main deployment's Postgres.
	bareServer  *process
	tableServer *process

	// fullLoadRate is the verifies per second that the node reached at full load. It is zero until measured.
	fullLoadRate float64
}

// setUp builds the binary, starts the main deployment and the baselines, and seeds them.
func (b *bench) setUp() {
	if b.dir == "" {
		b.dir = must(os.MkdirTemp("", "keyledger-bench"))
		b.onClose(func() { _ = os.RemoveAll(b.dir) })
	}
	if b.binary == "" {
		b.binary = filepath.Join(b.dir, "keyledger")
		check(command(b.ctx, "go", "build", "-o", b.binary, "github.com/keyledger/keyledger/cmd/keyledger").Run())
	}

	b.main = b.startDeployment("main", b.keyCount)
	b.bareServer = b.startChild("bare", "")
	b.seedTable()
	b.tableServer = b.startChild("table", b.main.databaseURL)
	b.tableServer.backendPIDs = []int{b.main.postgresPID}
}

// onClose adds a cleanup. Cleanups run in reverse order.
func (b *bench) onClose(cleanup func()) {
	b.cleanups = append(b.cleanups, cleanup)
}

func (b *bench) close() {
	for _, cleanup := range slices.Backward(b.cleanups) {
		cleanup()
	}
}

// waitFor polls until condition returns true, for at most ten minutes.
func (b *bench) waitFor(description string, condition func() bool) {
	deadline := time.Now().Add(10 * time.Minute)
	for !condition() {
		check(b.ctx.Err())
		if time.Now().After(deadline) {
			fail(errors.New("gave up waiting for " + description))
		}
		time.Sleep(20 * time.Millisecond)
	}
}

// takeTurn runs a workload against a server for the duration of one turn.
func (b *bench) takeTurn(server *process, load workload) turn {
	return runLoad(b.ctx, server, load, b.turnDuration)
}
