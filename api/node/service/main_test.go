package service

import (
	"context"
	"log/slog"
	"sync"
	"testing"
	"time"

	"github.com/keyledger/keyledger/api/node/internal/ratelimit"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/projections/addresses"
	"github.com/keyledger/keyledger/projections/index"
	"github.com/keyledger/keyledger/projections/usage"
)

func TestMain(m *testing.M) {
	backgroundBatchSize = 2
	testbed.Main(m)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// startService runs no background jobs, so a cascade moves only when the test advances it.
func startService(t *testing.T) *Service {
	s := newService(t, slog.New(slog.DiscardHandler))
	runUntilTestEnds(t, s.Run)
	return s
}

// newService returns a Service that holds a lease on a new database. Its writes stay queued until the test calls Run.
func newService(t *testing.T, logger *slog.Logger) *Service {
	store := must(eventstore.Open(t.Context(), testbed.Database(t)))
	t.Cleanup(store.Close)
	if err := store.Migrate(t.Context()); err != nil {
		t.Fatal(err)
	}

	discard := slog.New(slog.DiscardHandler)
	follower := eventstore.NewFollower(store, eventstore.Node{ID: "node", Lease: time.Minute}, index.Load, discard)
	runUntilTestEnds(t, follower.Run)
	testbed.Eventually(t, "the lease", func() bool {
		_, left := follower.State(time.Now())
		return left > 0
	})

	return New(Config{
		Store: store, Barrier: eventstore.NewBarrier(store, "node", follower.ApplyLocalAppend), Logger: logger,
		Follower: follower, Tallies: usage.NewTallies(store, time.Minute, discard), Limiter: ratelimit.New(),
		RootKeyTallies: usage.NewRootKeyTallies(store, time.Minute, discard),
		Addresses:      addresses.NewCollector(store, time.Minute, discard),
	})
}

func runUntilTestEnds(t *testing.T, run func(context.Context) error) {
	var running sync.WaitGroup
	t.Cleanup(running.Wait)
	running.Go(func() {
		if err := run(t.Context()); err != nil {
			t.Error(err)
		}
	})
}
