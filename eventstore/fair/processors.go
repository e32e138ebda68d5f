package fair

import (
	"context"
	"sync"
	"time"

	"github.com/keyledger/keyledger/domain"
)

// maxReadTurn is how long a read may hold a turn. It keeps a slow database from blocking the computations.
const maxReadTurn = 100 * time.Millisecond

// Processors shares a node's CPUs between the organizations' long computations, such as encoding a large response.
//
// Go's scheduler treats all goroutines alike. If many long computations ran at once, a short request would
// queue behind them after every network or database wait. Processors lets at most one computation run for
// each CPU. The last free CPU is kept for an organization that has nothing running.
type Processors struct {
	slots *Semaphore

	mu sync.Mutex
	// computations counts each organization's calls of Acquire that are waiting or hold a turn.
	computations map[domain.ID]int
}

// NewProcessors returns Processors for a node with this many CPUs.
func NewProcessors(cpus int) *Processors {
	// The limit on client connections bounds the waiting computations, so the semaphore's limit is not used.
	return &Processors{slots: NewSemaphore(cpus, 0), computations: map[domain.ID]int{}}
}

// Acquire waits for the organization's turn to compute, or until ctx ends.
// Call release once. Do not block on I/O while holding the turn.
func (p *Processors) Acquire(ctx context.Context, org domain.ID) (release func(), err error) {
	p.countComputations(org, 1)
	releaseSlot, err := p.slots.AcquireIgnoringQueueLimit(ctx, org)
	if err != nil {
		p.countComputations(org, -1)
		return nil, err
	}

	return func() {
		p.countComputations(org, -1)
		releaseSlot()
	}, nil
}

// AcquireForRead is for a database read whose result may need a long computation, such as a page to encode.
// It waits for a turn only if the organization has computations under way, so that pages are not read
// faster than they are encoded. The caller may block on the database, because the turn expires after maxReadTurn.
func (p *Processors) AcquireForRead(ctx context.Context, org domain.ID) (release func(), err error) {
	if !p.isComputing(org) {
		return func() {}, nil
	}

	releaseSlot, err := p.slots.AcquireIgnoringQueueLimit(ctx, org)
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

func (p *Processors) countComputations(org domain.ID, change int) {
	p.mu.Lock()
	defer p.mu.Unlock()

	p.computations[org] += change
	if p.computations[org] == 0 {
		delete(p.computations, org)
	}
}

func (p *Processors) isComputing(org domain.ID) bool {
	p.mu.Lock()
	defer p.mu.Unlock()

	return p.computations[org] > 0
}
