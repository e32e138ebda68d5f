package eventstore

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/background"
)

// While writes are waiting, the barrier reads the leases at intervals that double from the minimum to the maximum.
const (
	barrierMinPoll = time.Millisecond
	barrierMaxPoll = 25 * time.Millisecond
)

// Barrier delays the response to a write until no node can answer a request without
// having seen that write. The package's documentation describes the protocol.
// All of a node's waiting writes share one goroutine that reads the leases.
type Barrier struct {
	// Wake makes the barrier read the leases now.
	Wake background.Signal

	store *Store
	// nodeID and applyLocally are empty in a process that does not follow the log, such as an operator's command.
	nodeID       string
	applyLocally func(AppendResult) bool
	// appliedLocally is a position that this node has applied, but may not have reported to the database yet.
	appliedLocally atomic.Int64

	mu sync.Mutex
	// arrived holds the writes that Run has not picked up yet.
	arrived []*waitingWrite
	// readErr is the error of the last attempt to read the leases, or nil if that attempt succeeded.
	readErr error

	// waiting is used only by Run.
	waiting []*waitingWrite
}

// waitingWrite is one call of Wait.
type waitingWrite struct {
	ctx  context.Context
	head Head
	// outcome receives nil when the write is released, or the reason why it never will be.
	outcome chan error
	// leaseEnds has the end of each node's lease, as the barrier first read it after the write's commit.
	leaseEnds map[string]time.Time
	caches    cacheWait
}

// NewBarrier returns a node's barrier. applyLocally applies one of the node's own
// appends to its memory, and reports whether it could: see [Follower.ApplyLocalAppend].
func NewBarrier(store *Store, nodeID string, applyLocally func(AppendResult) bool) *Barrier {
	return &Barrier{store: store, nodeID: nodeID, applyLocally: applyLocally}
}

// OnCommit must be called with each of this node's lifecycle appends, in order, before the writes in it call Wait.
func (b *Barrier) OnCommit(result AppendResult) {
	if b.applyLocally != nil && b.applyLocally(result) {
		b.appliedLocally.Store(result.Head.Position)
	} else {
		// The append was not applied here, so rely on the position in this node's lease.
		b.appliedLocally.Store(0)
	}
}

var errWriteLost = fmt.Errorf("%w: the write was lost in a restore or a failover", ErrUnavailable)

// Wait returns when every node has either applied the log up to head or lost its lease. The head must be
// committed already. Wait fails if the log has since been rewound, because positions then name other events.
func (b *Barrier) Wait(ctx context.Context, head Head) error {
	return b.wait(&waitingWrite{ctx: ctx, head: head})
}

func (b *Barrier) wait(write *waitingWrite) error {
	write.outcome = make(chan error, 1)
	b.mu.Lock()
	b.arrived = append(b.arrived, write)
	b.mu.Unlock()
	b.Wake.Notify()

	select {
	case err := <-write.outcome:
		return err
	case <-write.ctx.Done():
		return b.withReadError(write.ctx.Err())
	}
}

// withReadError adds the reason why the leases cannot be read, if there is one, to the error of a wait that has ended.
func (b *Barrier) withReadError(err error) error {
	b.mu.Lock()
	defer b.mu.Unlock()

	if b.readErr == nil {
		return err
	}
	return fmt.Errorf("%w: read the leases: %w", err, b.readErr)
}

// Run releases waiting writes until ctx ends.
func (b *Barrier) Run(ctx context.Context) error {
	poll := barrierMinPoll
	for {
		woken := b.Wake.Next()
		// Take the new writes before reading the leases. A write must be checked against leases that were read after its commit.
		if arrived := b.takeArrived(); len(arrived) > 0 {
			b.waiting = append(b.waiting, arrived...)
			poll = barrierMinPoll
		}
		if len(b.waiting) > 0 {
			b.releaseWrites(ctx)
		}

		timeout := poll
		if len(b.waiting) == 0 {
			timeout = time.Hour
		}
		if !background.Wait(ctx, woken, timeout) {
			return nil
		}
		poll = min(2*poll, barrierMaxPoll)
	}
}

func (b *Barrier) takeArrived() []*waitingWrite {
	b.mu.Lock()
	defer b.mu.Unlock()
	arrived := b.arrived
	b.arrived = nil
	return arrived
}

// releaseWrites releases the writes that no node or cache is holding up, and forgets those whose callers have gone.
func (b *Barrier) releaseWrites(ctx context.Context) {
	view, err := b.readLeases(ctx)
	leasesKnown := err == nil
	b.mu.Lock()
	b.readErr = err
	b.mu.Unlock()

	writes := b.waiting
	b.waiting = nil
	for _, write := range writes {
		switch {
		case leasesKnown && view.lost[write.head]:
			write.outcome <- errWriteLost
		case leasesKnown && !write.mustWaitFor(view.nodes) && !write.mustWaitForCaches(view.caches[write.caches.org]):
			write.outcome <- nil
		case write.ctx.Err() == nil:
			b.waiting = append(b.waiting, write)
		}
	}
}

// leaseView is what the barrier has read about the waiting writes.
type leaseView struct {
	nodes  []Lease
	caches map[domain.ID][]CacheLease
	// lost has the heads of the writes that the log has lost.
	lost map[Head]bool
}

// readLeases fails while writes are suspended after a restore, because the tables of leases may then be missing some.
func (b *Barrier) readLeases(ctx context.Context) (leaseView, error) {
	ctx, cancel := context.WithTimeout(ctx, queryTimeout)
	defer cancel()

	heads := make([]Head, len(b.waiting))
	for i, write := range b.waiting {
		heads[i] = write.head
	}
	// One batch uses one connection, so all its answers come from the same server.
	var batch pgx.Batch
	var status Status
	var view leaseView
	batch.Queue(selectStatusSQL).QueryRow(status.scan)
	batch.Queue(selectLiveLeasesSQL).Query(func(rows pgx.Rows) error {
		var err error
		view.nodes, err = collectLeases(rows)
		return err
	})
	// SendBatch fills these two maps.
	view.caches = queueCacheLeasesQuery(&batch, b.waiting)
	view.lost = queueMissingHeadsQuery(&batch, Lifecycle, domain.Distinct(heads))
	if err := b.store.controlPool.SendBatch(ctx, &batch).Close(); err != nil {
		return leaseView{}, err
	}

	if !status.postgresInstanceKnown {
		if err := b.store.recordPostgresInstance(ctx); err != nil {
			return leaseView{}, fmt.Errorf("%w: %w", errNewPostgresInstance, err)
		}
		return leaseView{}, errNewPostgresInstance
	}
	if err := status.CheckWritable(); err != nil {
		return leaseView{}, err
	}
	// This node's lease includes what it has applied but not yet reported.
	for i, lease := range view.nodes {
		if lease.Node == b.nodeID {
			view.nodes[i].Applied = max(lease.Applied, b.appliedLocally.Load())
		}
	}
	return view, nil
}

// mustWaitFor reports whether one of these nodes could still answer without having seen the write.
// Renewals after the first call do not count, because a node applies the write before it uses a renewed lease.
func (w *waitingWrite) mustWaitFor(leases []Lease) bool {
	if w.leaseEnds == nil {
		w.leaseEnds = make(map[string]time.Time, len(leases))
		for _, lease := range leases {
			w.leaseEnds[lease.Node] = lease.Until
		}
	}
	for _, lease := range leases {
		if lease.Applied < w.head.Position && lease.Now.Before(w.leaseEnds[lease.Node]) {
			return true
		}
	}
	return false
}
