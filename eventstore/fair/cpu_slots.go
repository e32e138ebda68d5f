package fair

import (
	"context"
	"sync"
	"time"

	"github.com/keyledger/keyledger/domain"
)

// maxReadTurn is how long a read may hold a turn. It keeps a slow database from blocking the computations.
const maxReadTurn = 100 * time.Millisecond

// CPUSlots shares a node's CPUs between the organizations' long computations, such as encoding a large response.
//
// Go's scheduler treats all goroutines alike. If many long computations ran at once, a short request would
// queue behind them after every network or database wait. CPUSlots lets at most one computation run for
// each CPU. The last free CPU is kept for an organization that has nothing running.
type CPUSlots struct {
	slots *Semaphore

	mu sync.Mutex
	// computations counts each organization's calls of Acquire that are waiting or hold a turn.
	computations map[domain.ID]int
}

// NewCPUSlots returns CPUSlots for a node with this many CPUs.
func NewCPUSlots(cpus int) *CPUSlots {
	// The limit on client connections bounds the waiting computations, so the semaphore's limit is not used.
	return &CPUSlots{slots: NewSemaphore(cpus, 0), computations: map[domain.ID]int{}}
}

// Acquire waits for the organization's turn to compute, or until ctx ends.
// Call release once. Do not block on I/O while holding the turn.
func (c *CPUSlots) Acquire(ctx context.Context, org domain.ID) (release func(), err error) {
	c.countComputations(org, 1)
	releaseSlot, err := c.slots.AcquireIgnoringQueueLimit(ctx, org)
	if err != nil {
		c.countComputations(org, -1)
		return nil, err
	}

	return func() {
		c.countComputations(org, -1)
		releaseSlot()
	}, nil
}

// AcquireForRead is for a database read whose result may need a long computation, such as a page to encode.
// It waits for a turn only if the organization has computations under way, so that pages are not read
// faster than they are encoded. The caller may block on the database, because the turn expires after maxReadTurn.
func (c *CPUSlots) AcquireForRead(ctx context.Context, org domain.ID) (release func(), err error) {
	if !c.isComputing(org) {
		return func() {}, nil
	}

	releaseSlot, err := c.slots.AcquireIgnoringQueueLimit(ctx, org)
	if err != nil {
		return nil, err
	}
	endTurn := sync.OnceFunc(releaseSlot)
	timer := time.AfterFunc(maxReadTurn, endTurn)
	return func() {
		timer.Stop()
		endTurn()
	}, nil
}

func (c *CPUSlots) countComputations(org domain.ID, change int) {
	c.mu.Lock()
	defer c.mu.Unlock()

	c.computations[org] += change
	if c.computations[org] == 0 {
		delete(c.computations, org)
	}
}

func (c *CPUSlots) isComputing(org domain.ID) bool {
	c.mu.Lock()
	defer c.mu.Unlock()

	return c.computations[org] > 0
}
