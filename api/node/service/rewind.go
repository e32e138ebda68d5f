package service

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/background"
	"github.com/keyledger/keyledger/eventstore/relay"
	"github.com/keyledger/keyledger/eventstore/rewinds"
	"github.com/keyledger/keyledger/projections/index"
	"github.com/keyledger/keyledger/projections/listing"
)

// Witnesses are the sources that may know of events which the database has lost.
// The node's own recent spends are always consulted too.
type Witnesses struct {
	// Memory is nil unless the node's index has applied events that the database does not have.
	Memory *eventstore.Memory[*index.Index]
	// ForEachUnmatched reads a log's NATS stream: see [relay.ForEachUnmatched].
	ForEachUnmatched func(ctx context.Context, log eventstore.Log, visit func(relay.UnmatchedMessage) error) error
}

// RepairRewind compares the witnesses with the logs. If the logs have lost events, it saves what the
// witnesses know, and appends events that take away again whatever the lost events had taken away. It also
// finishes any repair that was interrupted. It changes nothing if there is no rewind, or if it is called again.
//
// If a stream cannot be read, it does everything else and then returns an error that wraps [relay.ErrStreamUnreadable].
func (s *Service) RepairRewind(ctx context.Context, witnesses Witnesses) error {
	s.repairMu.Lock()
	defer s.repairMu.Unlock()
	// The database may now be another deployment's.
	s.Caches.ticketKey.Store(nil)
	repair := &rewindRepair{service: s, store: s.config.Store}
	defer repair.resumeWrites()

	// Memory goes first, because it knows the most: a stream can trail the log, and has no secrets' hashes.
	if witnesses.Memory != nil {
		if err := repair.reportMemory(ctx, witnesses.Memory); err != nil {
			return err
		}
	}
	if err := repair.reportSpends(ctx); err != nil {
		return err
	}
	streamErr := repair.reportStreams(ctx, witnesses)
	if streamErr != nil && !errors.Is(streamErr, relay.ErrStreamUnreadable) {
		return streamErr
	}

	if err := repair.finishAll(ctx); err != nil {
		return err
	}
	return streamErr
}

// rewindRepair is the state of one call to RepairRewind.
type rewindRepair struct {
	service *Service
	store   *eventstore.Store

	// cancelSuspension is nil until a rewind has been found.
	cancelSuspension context.CancelFunc
	renewing         sync.WaitGroup
}

// suspendWrites stops ordinary writes, and keeps other nodes from starting to answer, until a lease after resumeWrites.
func (r *rewindRepair) suspendWrites(ctx context.Context) error {
	if r.cancelSuspension != nil {
		return nil
	}
	config := r.service.config
	if err := r.store.SuspendWrites(ctx, config.Lease); err != nil {
		return err
	}
	config.Logger.Error("the logs have lost events, as after a restored backup or a failover, so this node repairs them")
	if config.Follower != nil {
		config.Follower.StopAnswering()
	}

	ctx, r.cancelSuspension = context.WithCancel(ctx)
	r.renewing.Go(func() {
		_ = background.RestartOnPanic(ctx, config.Logger, "suspend writes", func(ctx context.Context) error {
			for background.Sleep(ctx, config.Lease/3) {
				// If the database is unreachable, the repair itself fails and reports that.
				_ = r.store.SuspendWrites(ctx, config.Lease)
			}
			return nil
		})
	})
	return nil
}

func (r *rewindRepair) resumeWrites() {
	if r.cancelSuspension != nil {
		r.cancelSuspension()
		r.renewing.Wait()
	}
}

func (r *rewindRepair) beginReport(ctx context.Context, loss rewinds.FirstLoss) (*rewinds.Report, error) {
	if err := r.suspendWrites(ctx); err != nil {
		return nil, err
	}
	return rewinds.BeginReport(ctx, r.store, loss)
}

// Rewind is what an organization is told about a rewind.
type Rewind struct {
	domain.LogRewound
	// RepairedAt is the time of the organization's log.rewound event.
	RepairedAt domain.Time
}

// LatestRewind returns the last rewind that affected the caller's organization within a period before now, or nil.
// It needs no permission: everyone who works with the keys should know that recent changes may be gone.
func (s *Service) LatestRewind(ctx context.Context, caller Caller, within time.Duration) (*Rewind, error) {
	return read(ctx, s, caller.Org, func(session *listing.Session) (*Rewind, error) {
		events, err := eventstore.Read(ctx, session.DB(), eventstore.Range{
			Log: eventstore.Lifecycle, Org: caller.Org, Types: []string{domain.LogRewoundType}, Backward: true, Limit: 1,
		})
		if err != nil {
			return nil, err
		}
		if len(events) == 0 || events[0].Time < session.Now().Add(-within) {
			return nil, nil
		}
		recorded, err := events[0].Decode()
		if err != nil {
			return nil, err
		}
		return &Rewind{LogRewound: *recorded.Event.(*domain.LogRewound), RepairedAt: recorded.Time}, nil
	})
}
