package eventstore

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/background"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

const (
	// A replica reads and applies one page of events at a time.
	catchUpPageSize  = 1000
	catchUpPageBytes = 1 << 20
	// queryTimeout bounds each query of the follower and of the barrier.
	queryTimeout = 5 * time.Second
)

// State is a projection of the lifecycle log that lives in a node's memory.
type State interface {
	// Apply applies the next events. After an error, the State is not used again.
	Apply([]Envelope) error
}

// replica is a State together with the last event that was applied to it.
type replica[S State] struct {
	state S
	// generation is the log's Bounds.Generation when the state was loaded.
	generation int64
	logger     *slog.Logger
	// pageBytes is the size of the next page. Only catchUp uses it.
	pageBytes int

	mu   sync.Mutex
	head Head
	// headTime is the time of the event at head.
	headTime domain.Time
	recent   recentEvents
	// loadedAt is the log's head when the state was loaded. lastEventOf has each organization's last position since then.
	loadedAt    int64
	lastEventOf map[domain.ID]int64
	// applyErr is the error of a failed Apply. Once it is set, the replica takes no more events.
	applyErr error
}

// loadReplica reads the log's head and the state from one snapshot, so that they match.
func (f *Follower[S]) loadReplica(ctx context.Context) (*replica[S], error) {
	var loaded *replica[S]
	err := f.store.Snapshot(ctx, func(tx pgx.Tx) error {
		if _, err := tx.Exec(ctx, postgres.DisableTimeoutsSQL); err != nil {
			return fmt.Errorf("disable the timeouts: %w", err)
		}
		status, err := ReadStatus(ctx, tx)
		if err != nil {
			return err
		}
		if err := status.checkInstanceKnown(); err != nil {
			return err
		}
		bounds, err := ReadBounds(ctx, tx, Lifecycle)
		if err != nil {
			return err
		}
		landmarks, err := ReadLandmarks(ctx, tx, bounds.Head.Position)
		if err != nil {
			return err
		}
		state, err := f.load(ctx, tx)
		if err != nil {
			return err
		}
		loaded = &replica[S]{state: state, generation: bounds.Generation, logger: f.logger, head: bounds.Head, headTime: bounds.Time}
		loaded.pageBytes = catchUpPageBytes
		loaded.loadedAt = bounds.Head.Position
		loaded.lastEventOf = map[domain.ID]int64{}
		loaded.recent.landmarks = landmarks
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("load the keys: %w", err)
	}
	return loaded, nil
}

// applied returns the last event that was applied, and the error of a failed Apply.
func (r *replica[S]) applied() (Head, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.head, r.applyErr
}

// advance applies the events that follow previous in the log, and skips those that
// the replica already has. It reports whether the replica is now at the last of them.
func (r *replica[S]) advance(previous Head, events []Envelope) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.applyErr != nil {
		return false
	}
	if r.head != previous {
		lastApplied := slices.IndexFunc(events, func(e Envelope) bool { return e.Head() == r.head })
		if lastApplied < 0 {
			return false
		}
		events = events[lastApplied+1:]
	}
	if len(events) == 0 {
		return true
	}

	r.applyErr = background.CatchPanic(r.logger, "apply events", func() error { return r.state.Apply(events) })
	if r.applyErr != nil {
		return false
	}
	last := &events[len(events)-1]
	r.head = last.Head()
	r.headTime = last.Time
	r.recent.add(events)
	for i := range events {
		r.lastEventOf[events[i].Org] = events[i].Position
	}
	return true
}

// mayHaveEvents is false only if the replica has applied every event between two positions, and none is the organization's.
func (r *replica[S]) mayHaveEvents(org domain.ID, after, through int64) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return after < r.loadedAt || through > r.head.Position || r.lastEventOf[org] > after
}

// errRewound means that the replica has applied an event which the database does not have.
var errRewound = errors.New("this node has applied events that the database does not have")

// logView is the lifecycle log's bounds and the database's status, read from one server.
type logView struct {
	Bounds
	Status
}

// readLog returns errNewPostgresInstance if the database cannot be trusted yet, and errRewound if it lacks the replica's last event.
func (r *replica[S]) readLog(ctx context.Context, db postgres.Querier) (logView, error) {
	ctx, cancel := context.WithTimeout(ctx, queryTimeout)
	defer cancel()
	head, _ := r.applied()

	var view logView
	var batch pgx.Batch
	batch.Queue(selectBoundsSQL, Lifecycle).QueryRow(view.Bounds.scan)
	batch.Queue(selectStatusSQL).QueryRow(view.Status.scan)
	missing := queueMissingHeadsQuery(&batch, Lifecycle, []Head{head})
	if err := db.SendBatch(ctx, &batch).Close(); err != nil {
		return logView{}, fmt.Errorf("read the head of the lifecycle log: %w", err)
	}
	if err := view.checkInstanceKnown(); err != nil {
		return logView{}, err
	}
	if missing[head] {
		return logView{}, errRewound
	}
	return view, nil
}

// catchUp reads the log's head, and applies the events up to it while checking the hash chain.
// It returns a *ChainError if the events after the replica's last event do not continue its chain.
// If it applies the events in several pages, it calls onProgress, which may be nil, between them.
func (r *replica[S]) catchUp(ctx context.Context, db postgres.Querier, onProgress func(logView)) (logView, error) {
	view, err := r.readLog(ctx, db)
	if err != nil {
		return logView{}, err
	}
	for isFirstPage := true; ; isFirstPage = false {
		head, err := r.applied()
		if err != nil {
			return logView{}, err
		}
		if head.Position >= view.Head.Position {
			r.pageBytes = catchUpPageBytes
			return view, nil
		}
		if onProgress != nil && !isFirstPage {
			onProgress(view)
		}
		if err := r.applyPage(ctx, db, head, view.Head.Position); err != nil {
			return logView{}, err
		}
	}
}

// applyPage applies the next page of events. It reads no further than lastPosition,
// because the writers of the events up to there must not wait for later events.
func (r *replica[S]) applyPage(ctx context.Context, db postgres.Querier, after Head, lastPosition int64) error {
	ctx, cancel := context.WithTimeout(ctx, queryTimeout)
	defer cancel()

	next := Range{Log: Lifecycle, After: after.Position, Before: lastPosition + 1, Limit: catchUpPageSize, Parts: SecretParts}
	page, err := ReadPage(ctx, db, next, r.pageBytes)
	if err != nil {
		if ctx.Err() != nil {
			// The link may be too slow for a page of this size. A page always has at least one event.
			r.pageBytes /= 4
		}
		return err
	}
	if len(page.Events) == 0 {
		return &ChainError{Log: Lifecycle, Position: after.Position + 1, Cause: "the event is missing"}
	}

	previous := after
	for i := range page.Events {
		if err := page.Events[i].CheckFollows(Lifecycle, previous); err != nil {
			return err
		}
		previous = page.Events[i].Head()
	}
	r.advance(after, page.Events)
	return nil
}

// memory returns what the replica knows, for the repair of a rewind.
func (r *replica[S]) memory() *Memory[S] {
	r.mu.Lock()
	defer r.mu.Unlock()
	return &Memory[S]{
		State:     r.state,
		Head:      r.head,
		HeadTime:  r.headTime,
		Recent:    r.recent.snapshot(),
		Landmarks: slices.Clone(r.recent.landmarks),
	}
}
