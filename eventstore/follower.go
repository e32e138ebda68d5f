package eventstore

import (
	"context"
	"errors"
	"log/slog"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/background"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

const (
	followerPoll       = 100 * time.Millisecond
	renewalsPerLease   = 4
	returnLeaseTimeout = 2 * time.Second
	// A node takes a lease only after a catch-up that took less than half a lease, or less than this.
	minCatchUpAllowance = time.Second
)

// NoLease is what [Follower.State] returns as the time left when the node has no state to answer from.
const NoLease time.Duration = math.MinInt64

// Node identifies the holder of a lease. Every process has a new ID.
type Node struct {
	ID          string
	Description string
	// Lease is the length of the node's lease.
	Lease time.Duration
	// UsageRecordedUntil, if set, returns a time before which the usage log has all the node's verifies. Each renewal reports it.
	UsageRecordedUntil func() domain.Time
}

// Follower keeps an in-memory State up to date with the lifecycle log, and holds
// the lease that lets the node answer from that State.
type Follower[S State] struct {
	// Wake makes the follower read the log now.
	Wake background.Signal
	// Advanced is notified when the follower has applied events or renewed its lease.
	Advanced background.Signal
	// Reported is notified when the follower has told the database how far it has applied the log.
	Reported background.Signal
	// Repair, if set, looks for a rewind and repairs it. The follower calls it before it first answers, and
	// whenever Postgres has restarted or been replaced. memory is nil unless the state has applied events
	// that the database has lost. If Repair fails, it is called again. Set it before calling Run.
	Repair func(ctx context.Context, memory *Memory[S]) error

	// inSync is notified at the end of each step that found the state and the database in agreement.
	inSync background.Signal
	// paused is notified when the node stops answering because of a restore or a rewind.
	paused background.Signal

	store  *Store
	node   Node
	load   func(context.Context, postgres.Querier) (S, error)
	logger *slog.Logger
	// serving is what requests read. It is nil until the first lease.
	serving atomic.Pointer[leasedReplica[S]]

	// localTarget is the replica that ApplyLocalAppend updates. It is nil while one replica replaces another.
	localTargetMu sync.Mutex
	localTarget   *replica[S]

	// The remaining fields are used only by Run.
	current *replica[S]
	// reloaded is not nil while a replacement for current is loading. It delivers the replacement, or nil if loading failed.
	reloaded  chan *replica[S]
	reloads   sync.WaitGroup
	renewedAt time.Time
	reported  Head
}

// leasedReplica is a replica, and the time until which the node may answer from it.
type leasedReplica[S State] struct {
	*replica[S]
	trustedUntil time.Time
}

// NewFollower returns a Follower. load builds the State from a snapshot of the database.
func NewFollower[S State](store *Store, node Node, load func(context.Context, postgres.Querier) (S, error), logger *slog.Logger) *Follower[S] {
	return &Follower[S]{store: store, node: node, load: load, logger: logger}
}

// State returns the state, and how much of its lease is left at now. While the time
// left is positive, the state includes every write that has returned to its caller.
func (f *Follower[S]) State(now time.Time) (state S, left time.Duration) {
	serving := f.serving.Load()
	if serving == nil {
		return state, NoLease
	}
	// The monotonic clock stops while a machine is suspended, so check the wall clock too.
	monotonicLeft := serving.trustedUntil.Sub(now)
	wallLeft := time.Duration(serving.trustedUntil.UnixNano() - now.UnixNano())
	return serving.state, min(monotonicLeft, wallLeft)
}

// Applied returns the position of the last event in the state that the node answers from.
func (f *Follower[S]) Applied() int64 {
	serving := f.serving.Load()
	if serving == nil {
		return 0
	}
	head, _ := serving.applied()
	return head.Position
}

// MayHaveEvents is false only if the node knows that an organization has no event after one position and up to another.
func (f *Follower[S]) MayHaveEvents(org domain.ID, after, through int64) bool {
	serving := f.serving.Load()
	return serving == nil || serving.mayHaveEvents(org, after, through)
}

// ApplyLocalAppend applies an append that this node made, which saves reading it
// back from the database. It reports whether the state now includes the append.
func (f *Follower[S]) ApplyLocalAppend(result AppendResult) bool {
	f.localTargetMu.Lock()
	defer f.localTargetMu.Unlock()
	if f.localTarget == nil || !f.localTarget.advance(result.Previous, result.Events) {
		f.Wake.Notify()
		return false
	}
	f.Advanced.Notify()
	return true
}

func (f *Follower[S]) setLocalTarget(r *replica[S]) {
	f.localTargetMu.Lock()
	defer f.localTargetMu.Unlock()
	f.localTarget = r
}

// Run follows the log until ctx ends, and retries through any outage. It fails only
// on an event that this release does not know.
func (f *Follower[S]) Run(ctx context.Context) error {
	defer f.stop(ctx)
	// Cancel before stop runs, because stop waits for a reload that is under way.
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()

	retries := background.RetryLogger{Logger: f.logger, Job: "follow the log"}
	poll := min(followerPoll, f.node.Lease/(2*renewalsPerLease))
	for {
		woken := f.Wake.Next()
		err := f.step(ctx)
		if errors.Is(err, domain.ErrUnknownEvent) {
			return err
		}
		if err != nil {
			err = f.recoverFrom(ctx, err)
		}
		retries.Record(ctx, err)
		if !background.Wait(ctx, woken, poll) {
			return nil
		}
	}
}

// step loads the state if there is none, renews the lease if that is due, and applies new events.
func (f *Follower[S]) step(ctx context.Context) error {
	if f.current == nil {
		if err := f.loadState(ctx); err != nil {
			return err
		}
	}
	if !f.hasLease() {
		if mayAnswer, err := f.prepareForLease(ctx); err != nil || !mayAnswer {
			return err
		}
	}

	started := time.Now()
	renewing := !f.hasLease() || started.Sub(f.renewedAt) >= f.node.Lease/renewalsPerLease
	if renewing {
		if err := f.store.renewLease(ctx, f.node); err != nil {
			return err
		}
	}
	// If the lease never lapsed, this node has seen every write that was acknowledged, even one that the database has lost.
	leaseUnbroken := f.hasLease()

	// Read the head only after the lease has committed: a writer that missed
	// the lease has then already committed, so its event is below this head.
	view, err := f.current.catchUp(ctx, f.store.controlPool, func(view logView) { f.reportProgress(ctx, view) })
	if err != nil {
		return err
	}
	if f.needsRepairCheck(view.Status) {
		return f.checkForRewind(ctx, view.Status)
	}
	if view.suspended && (!leaseUnbroken || f.serving.Load() == nil) {
		return nil
	}
	if renewing {
		f.renewedAt = started
		f.serving.Store(&leasedReplica[S]{replica: f.current, trustedUntil: started.Add(TrustedPart(f.node.Lease))})
	}
	f.inSync.Notify()

	// Report again with each renewal, because a crash of Postgres may have lost the last report.
	if head, _ := f.current.applied(); head != f.reported || renewing {
		if err := f.report(ctx, head); err != nil {
			return err
		}
	}
	return f.reloadAfterRebuild(ctx, view.Generation)
}

func (f *Follower[S]) hasLease() bool {
	_, left := f.State(time.Now())
	return left > 0
}

func (f *Follower[S]) loadState(ctx context.Context) error {
	if err := f.store.recordPostgresInstance(ctx); err != nil {
		return err
	}
	loaded, err := f.loadReplica(ctx)
	if err != nil {
		return err
	}
	f.current = loaded
	f.setLocalTarget(loaded)
	return nil
}

// prepareForLease brings a node without a lease close to the log's head, and reports whether it may take a lease now.
// Writers wait for every node that has a lease, so a node must not take one while it is far behind.
func (f *Follower[S]) prepareForLease(ctx context.Context) (bool, error) {
	started := time.Now()
	view, err := f.current.catchUp(ctx, f.store.controlPool, nil)
	if err != nil {
		return false, err
	}
	if f.needsRepairCheck(view.Status) {
		return false, f.checkForRewind(ctx, view.Status)
	}
	if view.suspended {
		return false, nil
	}
	if time.Since(started) > max(f.node.Lease/2, minCatchUpAllowance) {
		// Many more events may have been appended meanwhile.
		f.Wake.Notify()
		return false, nil
	}
	return true, nil
}

func (f *Follower[S]) report(ctx context.Context, head Head) error {
	f.Advanced.Notify()
	if err := f.store.reportApplied(ctx, f.node, head); err != nil {
		return err
	}
	f.reported = head
	f.Reported.Notify()
	return nil
}

// reportProgress reports in the middle of a long catch-up, so that a write does not wait for the large events after it.
func (f *Follower[S]) reportProgress(ctx context.Context, view logView) {
	if f.needsRepairCheck(view.Status) || view.suspended {
		return
	}
	if head, _ := f.current.applied(); head != f.reported {
		// After a failure, the report at the end of the step says the same and more.
		_ = f.report(ctx, head)
	}
}

// reloadAfterRebuild replaces a state that was loaded before the listing was rebuilt.
// The new state loads in the background, and the node answers from the old state meanwhile.
func (f *Follower[S]) reloadAfterRebuild(ctx context.Context, generation int64) error {
	if f.reloaded == nil && generation != f.current.generation {
		f.startReload(ctx)
	}
	select {
	case replacement := <-f.reloaded:
		f.reloaded = nil
		if replacement == nil {
			return errors.New("the repaired read model could not be loaded")
		}
		return f.switchTo(ctx, replacement)
	default:
		return nil
	}
}

func (f *Follower[S]) startReload(ctx context.Context) {
	reloaded := make(chan *replica[S], 1)
	f.reloaded = reloaded
	f.reloads.Go(func() {
		defer close(reloaded)
		_ = background.CatchPanic(f.logger, "load the keys again", func() error {
			replacement, err := f.loadReplica(ctx)
			if err != nil {
				return err
			}
			reloaded <- replacement
			return nil
		})
	})
}

// switchTo brings a replica up to date, and then answers from it under the current lease.
func (f *Follower[S]) switchTo(ctx context.Context, replacement *replica[S]) error {
	// A local append must not pass the barrier because it reached the old replica only.
	f.setLocalTarget(nil)
	defer func() { f.setLocalTarget(f.current) }()

	if _, err := replacement.catchUp(ctx, f.store.controlPool, nil); err != nil {
		return err
	}
	// If the log was rewound meanwhile, only the old replica knows what was lost.
	if _, err := f.current.readLog(ctx, f.store.controlPool); err != nil {
		return err
	}
	f.current = replacement
	if serving := f.serving.Load(); serving != nil {
		f.serving.Store(&leasedReplica[S]{replica: replacement, trustedUntil: serving.trustedUntil})
	}
	return nil
}

// discardState stops the node from answering. The next step loads a new state.
func (f *Follower[S]) discardState() {
	f.StopAnswering()
	f.setLocalTarget(nil)
	f.current = nil
	f.reloaded = nil
}

// stop stops answering, and only then gives the lease back.
func (f *Follower[S]) stop(ctx context.Context) {
	f.discardState()
	f.reloads.Wait()
	if ctx.Err() != nil {
		// The node's last appends must not wait for a check that will never come.
		f.store.checkedInstance.Store(nil)
	}

	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), returnLeaseTimeout)
	defer cancel()
	if err := f.store.returnLease(ctx, f.node); err != nil {
		f.logger.Warn("the lease could not be given back, so writers will wait for its end", "error", err)
	}
}
