package fair

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"github.com/keyledger/keyledger/domain"
)

// startTurn calls acquire in the background. The channel receives its release function.
func startTurn(t *testing.T, acquire func(context.Context, domain.ID) (func(), error), org domain.ID) chan func() {
	acquired := make(chan func(), 1)
	go func() {
		release, err := acquire(t.Context(), org)
		if err != nil {
			t.Error(err)
		}
		acquired <- release
	}()
	synctest.Wait()
	return acquired
}

func TestOneOrganizationNeverGetsTheLastProcessor(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		cpuSlots := NewCPUSlots(2)
		releaseFirst := <-startTurn(t, cpuSlots.Acquire, "noisy")

		second := startTurn(t, cpuSlots.Acquire, "noisy")
		if len(second) != 0 {
			t.Fatal("one organization has both processors")
		}
		if other := startTurn(t, cpuSlots.Acquire, "quiet"); len(other) != 1 {
			t.Fatal("another organization waits although a processor is free")
		} else {
			(<-other)()
		}

		releaseFirst()
		(<-second)()
	})
}

func TestAReadTakesATurnOnlyWhileItsOrganizationComputes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		cpuSlots := NewCPUSlots(1)
		releaseComputation := <-startTurn(t, cpuSlots.Acquire, "noisy")

		if read := startTurn(t, cpuSlots.AcquireForRead, "quiet"); len(read) != 1 {
			t.Fatal("the read of an idle organization waits")
		}
		read := startTurn(t, cpuSlots.AcquireForRead, "noisy")
		if len(read) != 0 {
			t.Fatal("the read of a busy organization does not wait")
		}

		releaseComputation()
		releaseRead := <-read

		if overlapping := startTurn(t, cpuSlots.AcquireForRead, "noisy"); len(overlapping) != 1 {
			t.Fatal("a read waits for another read, although nothing is being computed")
		}

		// The read never ends, as if the database had stalled.
		start := time.Now()
		release := <-startTurn(t, cpuSlots.Acquire, "quiet")
		if waited := time.Since(start); waited != maxReadTurn {
			t.Errorf("a computation waited %v for a stalled read, want %v", waited, maxReadTurn)
		}

		releaseRead()
		third := startTurn(t, cpuSlots.Acquire, "third")
		if len(third) != 0 {
			t.Fatal("the late release of the read freed a second slot")
		}
		release()
		(<-third)()
	})
}

func TestARequestThatEndsStopsWaitingForAProcessor(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		cpuSlots := NewCPUSlots(1)
		release := <-startTurn(t, cpuSlots.Acquire, "noisy")

		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		if _, err := cpuSlots.Acquire(ctx, "noisy"); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("Acquire returned %v", err)
		}
		if _, err := cpuSlots.AcquireForRead(ctx, "noisy"); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("AcquireForRead returned %v", err)
		}

		release()
		if cpuSlots.isComputing("noisy") {
			t.Error("the request that gave up still counts as a computation")
		}
	})
}
