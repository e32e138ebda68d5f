package eventstore_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/background"
)

func (t database) barrier(store *eventstore.Store) *eventstore.Barrier {
	barrier := eventstore.NewBarrier(store, "", nil)
	t.start(barrier.Run)
	return barrier
}

// write appends an event and waits at the barrier, as a request does.
func (t database) write(store *eventstore.Store, barrier *eventstore.Barrier) {
	t.Helper()
	committed := t.append(store, created("a"))
	barrier.OnCommit(committed)
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	t.must(barrier.Wait(ctx, committed.Head))
}

func TestAWriteIsOnEveryNodeWhenItReturns(t *testing.T) {
	onEachRoute(t, func(t database) {
		nodes := []*node{t.follow(time.Hour), t.follow(time.Hour)}
		var barriers []*eventstore.Barrier
		for _, n := range nodes {
			barrier := eventstore.NewBarrier(n.store, n.id, n.ApplyLocalAppend)
			t.start(barrier.Run)
			barriers = append(barriers, barrier)
		}
		for i := range 6 {
			t.write(nodes[i%2].store, barriers[i%2])
			for _, n := range nodes {
				if got, _ := n.answer(); got != strings.Repeat("a", i+1) {
					t.Fatalf("after write %d, a node has %q", i+1, got)
				}
			}
		}
	})
}

func TestAWriteWaitsUntilACutOffNodeHasStoppedAnswering(t *testing.T) {
	onEachRoute(t, func(t database) {
		store := t.store()
		far, link := t.linked()
		n := far.follow(time.Second)
		link.Cut()
		t.write(store, t.barrier(store))
		if got, leased := n.answer(); leased {
			t.Fatalf("the write has returned, and the cut-off node still answers from %q", got)
		}
		link.Restore()
		testbed.Eventually(t, "the node answers again", func() bool {
			got, leased := n.answer()
			if leased && got != "a" {
				t.Fatal("the node answers again before it has caught up")
			}
			return leased
		})
	})
}

func TestAWriteWaitsForOneLeaseAndNotForItsRenewals(t *testing.T) {
	onEachRoute(t, func(t database) {
		store := t.store()
		var first time.Time
		t.must(store.Pool.QueryRow(t.Context(), `INSERT INTO keyledger.leases (node_id, description, format, lease_until)
			VALUES ('never reports', '', 2, clock_timestamp() + interval '500 ms') RETURNING lease_until`).Scan(&first))
		t.start(func(ctx context.Context) error {
			for background.Sleep(ctx, 20*time.Millisecond) {
				_, _ = store.Pool.Exec(ctx, `UPDATE keyledger.leases SET lease_until = clock_timestamp() + interval '500 ms'`)
			}
			return nil
		})
		t.write(store, t.barrier(store))
		var over bool
		t.must(store.Pool.QueryRow(t.Context(), `SELECT clock_timestamp() >= $1`, first).Scan(&over))
		if !over {
			t.Fatal("the write returned before the lease had ended")
		}
	})
}

func TestAWriteDoesNotWaitForANodeThatStoppedCleanly(t *testing.T) {
	onEachRoute(t, func(t database) {
		n, store := t.follow(time.Hour), t.store()
		t.must(n.stop())
		if _, leased := n.answer(); leased {
			t.Fatal("the stopped node still answers")
		}
		t.write(store, t.barrier(store))
	})
}

func TestAWriteDoesNotPassWhileTheLeasesCannotBeRead(t *testing.T) {
	onEachRoute(t, func(t database) {
		t, link := t.linked()
		store := t.store()
		barrier, head := t.barrier(store), t.append(store, created("a")).Head
		link.Cut()
		ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
		defer cancel()
		if err := barrier.Wait(ctx, head); !errors.Is(err, context.DeadlineExceeded) {
			t.Fatalf("got %v, want the caller's own timeout", err)
		}
		link.Restore()
		t.must(barrier.Wait(t.Context(), head))
	})
}

func TestAWriteThatGivesUpSaysWhyTheLeasesCouldNotBeRead(t *testing.T) {
	onEachRoute(t, func(t database) {
		store := t.store()
		barrier, head := t.barrier(store), t.append(store, created("a")).Head
		t.must(store.SuspendWrites(t.Context(), time.Hour))

		testbed.Eventually(t, "the reason", func() bool {
			ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
			defer cancel()
			err := barrier.Wait(ctx, head)
			return errors.Is(err, context.DeadlineExceeded) && strings.Contains(err.Error(), "read the leases")
		})
	})
}
