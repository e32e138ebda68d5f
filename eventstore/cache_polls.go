package eventstore

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/background"
)

// maxCachePollWait keeps a poll below the timeouts of proxies, and lets a node stop soon.
const maxCachePollWait = 2 * time.Second

// ErrNoCacheLease means that a poll's cache has no lease to renew: see [StartCacheLease].
var ErrNoCacheLease = errors.New("the cache has no lease")

var errFormatWithoutCaches = fmt.Errorf("%w: the log's format has fallen to one without caches", ErrUnavailable)

// CachePoll acknowledges the changes up to a cursor, asks for a renewal, and waits for the next changes.
type CachePoll struct {
	Cache  CacheID
	Cursor CacheCursor
	// NoWait asks for the answer as soon as the lease is renewed.
	NoWait bool
}

// CacheUpdate is the answer to a poll.
type CacheUpdate struct {
	// Changes has the changes after the poll's cursor and up to this Cursor.
	Cursor  CacheCursor
	Changes []domain.VerdictChange
	// ChangesUnknown means that the cache must drop everything.
	ChangesUnknown bool
	// Renewed means that the cache may trust a new lease once it has applied this update.
	Renewed bool
}

// logProgress tells CachePolls what its node has applied. It is a [Follower] without the type parameter.
type logProgress interface {
	Applied() int64
	MayHaveEvents(org domain.ID, after, through int64) bool
}

// CachePolls answers the polls of the clients' caches. The package's documentation describes the protocol.
// One goroutine reads the log and renews the leases for all of a node's polls.
type CachePolls struct {
	store    *Store
	lease    time.Duration
	progress logProgress
	// advanced is notified when the node has applied events. Run notifies acknowledged after it has recorded acknowledgements.
	advanced, acknowledged *background.Signal

	mu sync.Mutex
	// arrived holds the polls that Run has not picked up yet.
	arrived []*pendingPoll
	arrival background.Signal

	// open holds the polls that have no answer yet. Only Run uses it.
	open []*pendingPoll
}

// pendingPoll is one call of Poll. Each poll takes three steps: the first read checks its
// cursor, then its lease is renewed, and then a second read finds the changes to answer with.
type pendingPoll struct {
	CachePoll
	ctx context.Context
	// answerAt is when the poll is answered even if nothing has changed.
	answerAt time.Time
	// done is closed when update and err are final.
	done   chan struct{}
	update CacheUpdate
	err    error

	// needsRead is true for a new poll, and again after its renewal.
	needsRead  bool
	isAnswered bool
}

// NewCachePolls returns the CachePolls of the node that has this follower. The caches' leases are as long as the node's.
func NewCachePolls[S State](follower *Follower[S]) *CachePolls {
	return &CachePolls{
		store: follower.store, lease: follower.node.Lease, progress: follower,
		advanced: &follower.Advanced, acknowledged: &follower.Reported,
	}
}

// Poll returns when there are changes for the cache, or when it is time for the cache's next renewal.
func (p *CachePolls) Poll(ctx context.Context, request CachePoll) (CacheUpdate, error) {
	poll := &pendingPoll{CachePoll: request, ctx: ctx, done: make(chan struct{}), needsRead: true}
	if !request.NoWait {
		// All polls are answered at the same moments, so that the next polls arrive together and share one commit.
		interval := min(p.lease/renewalsPerLease, maxCachePollWait)
		now := time.Now()
		poll.answerAt = now.Add(interval - now.Sub(now.Truncate(interval)))
	}
	p.mu.Lock()
	p.arrived = append(p.arrived, poll)
	p.mu.Unlock()
	p.arrival.Notify()

	select {
	case <-poll.done:
		return poll.update, poll.err
	case <-ctx.Done():
		return CacheUpdate{}, ctx.Err()
	}
}

// Run answers polls until ctx ends.
func (p *CachePolls) Run(ctx context.Context) error {
	for ctx.Err() == nil {
		arrival, advanced := p.arrival.Next(), p.advanced.Next()
		p.takeArrived()
		p.readChanges(ctx)
		p.answerDuePolls()
		if renewedAny := p.renewLeases(ctx); !renewedAny {
			p.waitForWork(ctx, arrival, advanced)
		}
	}
	return nil
}

func (p *CachePolls) takeArrived() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.open = append(p.open, p.arrived...)
	p.arrived = nil
}

func (p *CachePolls) waitForWork(ctx context.Context, arrival, advanced <-chan struct{}) {
	if len(p.open) == 0 {
		background.Wait(ctx, arrival, time.Hour)
		return
	}
	first := slices.MinFunc(p.open, func(a, b *pendingPoll) int { return a.answerAt.Compare(b.answerAt) })
	select {
	case <-arrival:
	case <-advanced:
	case <-time.After(time.Until(first.answerAt)):
	case <-ctx.Done():
	}
}

// readChanges updates the polls that need a read, and those whose organizations have new events.
func (p *CachePolls) readChanges(ctx context.Context) {
	applied := p.progress.Applied()
	polls := p.selectOpen(func(poll *pendingPoll) bool {
		read := poll.update.Cursor.Position
		return poll.needsRead || (read < applied && p.progress.MayHaveEvents(poll.Cache.Org, read, applied))
	})
	if len(polls) == 0 {
		return
	}

	view, err := p.readCheckedView(ctx, polls, applied)
	if err != nil {
		failPolls(polls, err)
		return
	}
	for _, poll := range polls {
		changes, known := view.changesSince(poll.Cache.Org, poll.Cursor)
		poll.needsRead = false
		poll.update.Cursor = newCacheCursor(view.logView)
		poll.update.Changes = changes
		poll.update.ChangesUnknown = !known
		if !known {
			poll.update.Renewed = false
			poll.answer()
		} else if !poll.update.Renewed && p.isOverdue(changes, view.now) {
			poll.answer()
		}
	}
}

// readCheckedView fails if the database may have lost events, or leases that are still trusted.
func (p *CachePolls) readCheckedView(ctx context.Context, polls []*pendingPoll, applied int64) (*cacheView, error) {
	ctx, cancel := context.WithTimeout(ctx, queryTimeout)
	defer cancel()
	view, err := p.store.readCacheView(ctx, polls, applied)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrUnavailable, err)
	}
	if err := p.store.checkMayAppend(&view.Status); err != nil {
		return nil, err
	}
	if view.Format < domain.CacheFormat {
		return nil, errFormatWithoutCaches
	}
	return view, nil
}

// isOverdue reports whether a cache has left a change unacknowledged for half a lease.
// Such a cache gets no renewal, because every write would otherwise wait a whole lease for it.
func (p *CachePolls) isOverdue(newestFirst []domain.VerdictChange, now domain.Time) bool {
	return len(newestFirst) > 0 && newestFirst[len(newestFirst)-1].Time.Add(p.lease/2) < now
}

// answerDuePolls answers the renewed polls that have changes or have waited long enough, and forgets all that are over.
func (p *CachePolls) answerDuePolls() {
	now := time.Now()
	for _, poll := range p.selectOpen(func(poll *pendingPoll) bool { return poll.update.Renewed }) {
		if len(poll.update.Changes) > 0 || !now.Before(poll.answerAt) {
			poll.answer()
		}
	}
	p.open = p.selectOpen(func(poll *pendingPoll) bool { return poll.ctx.Err() == nil })
}

// renewLeases renews the leases of the polls whose cursors have been checked. It reports whether there were any.
func (p *CachePolls) renewLeases(ctx context.Context) bool {
	polls := p.selectOpen(func(poll *pendingPoll) bool { return !poll.update.Renewed })
	if len(polls) == 0 {
		return false
	}

	ctx, cancel := context.WithTimeout(ctx, queryTimeout)
	defer cancel()
	renewed, err := p.store.renewCacheLeases(ctx, polls, p.lease)
	if err != nil {
		failPolls(polls, fmt.Errorf("%w: %w", ErrUnavailable, err))
		return true
	}
	p.acknowledged.Notify()

	for _, poll := range polls {
		if !renewed[poll.Cache] {
			poll.fail(ErrNoCacheLease)
			continue
		}
		poll.update.Renewed = true
		// Read the head only after the lease has committed: a writer that missed
		// the renewal has then already committed, so its change is in the answer.
		poll.needsRead = true
	}
	return true
}

// selectOpen returns the polls that have no answer yet and meet a condition.
func (p *CachePolls) selectOpen(wanted func(*pendingPoll) bool) []*pendingPoll {
	var polls []*pendingPoll
	for _, poll := range p.open {
		if !poll.isAnswered && wanted(poll) {
			polls = append(polls, poll)
		}
	}
	return polls
}

func (poll *pendingPoll) answer() {
	poll.isAnswered = true
	close(poll.done)
}

func (poll *pendingPoll) fail(err error) {
	poll.err = err
	poll.answer()
}

func failPolls(polls []*pendingPoll, err error) {
	for _, poll := range polls {
		poll.fail(err)
	}
}
