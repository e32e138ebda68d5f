package eventstore

import (
	"context"
	"errors"
	"fmt"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/background"
)

// Memory is what a running node knows of the lifecycle log.
type Memory[S State] struct {
	State S
	// Head is the last event that was applied to State, and HeadTime is that event's time.
	Head     Head
	HeadTime domain.Time
	// Recent has the public parts of the last events up to Head, oldest first. It may be empty.
	Recent []Envelope
	// Landmarks are some of the events before those.
	Landmarks []Landmark
}

// recoverFrom handles the error of a step. It returns nil if the next step can go on, and otherwise the error to log.
func (f *Follower[S]) recoverFrom(ctx context.Context, err error) error {
	_, chainBroken := errors.AsType[*ChainError](err)
	switch {
	case errors.Is(err, errNewPostgresInstance):
		return f.recordPostgresInstance(ctx)
	case looksIncomplete(err):
		return f.pauseForRestore(ctx, err)
	case errors.Is(err, errRewound):
		return f.repairFromMemory(ctx)
	case chainBroken, errors.Is(err, background.ErrPanic):
		// An event was edited, or a panic may have left an event half applied.
		return f.discardUnlessRewound(ctx, err)
	}
	return err
}

func (f *Follower[S]) recordPostgresInstance(ctx context.Context) error {
	err := f.store.recordPostgresInstance(ctx)
	if looksIncomplete(err) {
		return f.pauseForRestore(ctx, err)
	}
	if err != nil {
		return err
	}
	f.Wake.Notify()
	return nil
}

// pauseForRestore stops answering but keeps the state, which may be the only record of what the backup lacks.
func (f *Follower[S]) pauseForRestore(ctx context.Context, cause error) error {
	f.pause()
	if err := f.store.migrateAfterRestore(ctx, f.node.Lease); err != nil {
		return fmt.Errorf("%w, and the schema cannot be updated yet: %w", cause, err)
	}
	return cause
}

// repairFromMemory stops answering, hands the state to Repair, and discards the state only after Repair has succeeded.
func (f *Follower[S]) repairFromMemory(ctx context.Context) error {
	f.pause()
	// The error may be from a newer state that is still loading. Check the current state before repairing from it.
	if _, err := f.current.readLog(ctx, f.store.controlPool); !errors.Is(err, errRewound) {
		return err
	}
	f.setLocalTarget(nil)
	if f.Repair != nil {
		if err := f.Repair(ctx, f.current.memory()); err != nil {
			return err
		}
	}
	f.discardState()
	f.Wake.Notify()
	return nil
}

func (f *Follower[S]) discardUnlessRewound(ctx context.Context, cause error) error {
	f.StopAnswering()
	if f.current == nil {
		return cause
	}
	if _, err := f.current.readLog(ctx, f.store.controlPool); err != nil {
		// The next step meets this error again, and handles it.
		return err
	}
	f.logger.Error("the log does not continue what this node has applied, so it loads the keys afresh", "error", cause)
	f.discardState()
	return nil
}

func (f *Follower[S]) needsRepairCheck(status Status) bool {
	checked := f.store.checkedInstance.Load()
	return checked == nil || *checked != status.instanceID || status.Repairing
}

// checkForRewind lets Repair consult the other witnesses, and finish a repair that any node has begun.
func (f *Follower[S]) checkForRewind(ctx context.Context, status Status) error {
	if status.Repairing {
		f.pause()
	}
	if err := f.store.suspendAfterServerChange(ctx, f.node.Lease); err != nil {
		return err
	}
	if f.Repair == nil {
		f.store.checkedInstance.Store(&status.instanceID)
		return nil
	}
	if err := f.Repair(ctx, nil); err != nil {
		return err
	}
	f.store.checkedInstance.Store(&status.instanceID)
	f.Wake.Notify()
	return nil
}

// StopAnswering makes verifies fail, even with --serve-stale, until the node has a new lease. It may be called from any goroutine.
func (f *Follower[S]) StopAnswering() { f.serving.Store(nil) }

func (f *Follower[S]) pause() {
	f.StopAnswering()
	f.paused.Notify()
}

// Paused returns a channel that is closed when the node next stops answering because of a restore or a rewind.
func (f *Follower[S]) Paused() <-chan struct{} { return f.paused.Next() }

// WaitInSync returns once the follower has found that the database has everything in this node's memory,
// and that no repair is under way. It waits for a check that starts after the call.
func (f *Follower[S]) WaitInSync(ctx context.Context) error {
	// The first step to end may have started before the call.
	for range 2 {
		inSync := f.inSync.Next()
		f.Wake.Notify()
		select {
		case <-inSync:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}
