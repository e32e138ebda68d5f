package fair

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/keyledger/keyledger/domain"
)

// ErrFull means that too much of an organization's work is already waiting.
var ErrFull = errors.New("too much work is waiting")

// Semaphore limits how many tasks run at once. Organizations take turns, and the last
// free slot is kept for an organization that has no task running.
type Semaphore struct {
	// waitingCapacity bounds the number of waiting tasks.
	waitingCapacity *Budget

	mu        sync.Mutex
	freeSlots int
	running   map[domain.ID]int
	// waiting holds a channel for each waiting task, oldest first. Closing the channel starts the task.
	waiting     map[domain.ID][]chan struct{}
	waitingOrgs []domain.ID
	turns       turns
}

// NewSemaphore returns a Semaphore that runs up to slots tasks, and lets up to maxWaiting more wait.
func NewSemaphore(slots, maxWaiting int) *Semaphore {
	return &Semaphore{
		waitingCapacity: NewBudget(int64(maxWaiting)),
		freeSlots:       slots,
		running:         map[domain.ID]int{},
		waiting:         map[domain.ID][]chan struct{}{},
	}
}

// Acquire waits for a slot. It returns ErrFull if too many of the organization's tasks are already waiting.
// Call release once, when the task is done.
func (s *Semaphore) Acquire(ctx context.Context, org domain.ID) (release func(), err error) {
	if !s.waitingCapacity.TryReserve(org, 1) {
		return nil, ErrFull
	}
	defer s.waitingCapacity.Release(org, 1)

	return s.AcquireIgnoringQueueLimit(ctx, org)
}

// AcquireIgnoringQueueLimit is like Acquire, but never returns ErrFull.
// It is for tasks whose number has a bound of its own.
func (s *Semaphore) AcquireIgnoringQueueLimit(ctx context.Context, org domain.ID) (release func(), err error) {
	started := s.enqueue(org)
	select {
	case <-started:
		startTime := time.Now()
		return func() { s.finish(org, time.Since(startTime)) }, nil
	case <-ctx.Done():
		if !s.stopWaiting(org, started) {
			// The task was given a slot at the same moment.
			s.finish(org, 0)
		}
		return nil, ctx.Err()
	}
}

// Waiting returns how many calls of Acquire are waiting.
func (s *Semaphore) Waiting() int { return int(s.waitingCapacity.InUse()) }

func (s *Semaphore) enqueue(org domain.ID) (started chan struct{}) {
	s.mu.Lock()
	defer s.mu.Unlock()

	started = make(chan struct{})
	if len(s.waiting[org]) == 0 {
		s.waitingOrgs = append(s.waitingOrgs, org)
	}
	s.waiting[org] = append(s.waiting[org], started)
	s.startTasks()
	return started
}

// stopWaiting removes a waiting task. It reports false if the task has already been started.
func (s *Semaphore) stopWaiting(org domain.ID, started chan struct{}) bool {
	s.mu.Lock()
	defer s.mu.Unlock()

	i := slices.Index(s.waiting[org], started)
	if i < 0 {
		return false
	}
	s.removeWaiting(org, i)
	return true
}

func (s *Semaphore) finish(org domain.ID, took time.Duration) {
	s.mu.Lock()
	defer s.mu.Unlock()

	s.turns.charge(org, took)
	s.freeSlots++
	s.running[org]--
	s.startTasks()
}

// startTasks gives the free slots to waiting tasks. The caller must hold s.mu.
func (s *Semaphore) startTasks() {
	s.turns.sort(s.waitingOrgs)
	for s.freeSlots > 0 {
		i := slices.IndexFunc(s.waitingOrgs, s.mayTakeSlot)
		if i < 0 {
			return
		}
		org := s.waitingOrgs[i]

		s.turns.begin(org)
		s.freeSlots--
		s.running[org]++
		close(s.waiting[org][0])
		s.removeWaiting(org, 0)
	}
}

func (s *Semaphore) mayTakeSlot(org domain.ID) bool {
	return s.freeSlots > 1 || s.running[org] == 0
}

// removeWaiting removes an organization's waiting task. The caller must hold s.mu.
func (s *Semaphore) removeWaiting(org domain.ID, i int) {
	s.waiting[org] = slices.Delete(s.waiting[org], i, i+1)
	if len(s.waiting[org]) == 0 {
		s.waitingOrgs = slices.DeleteFunc(s.waitingOrgs, func(other domain.ID) bool { return other == org })
	}
}
