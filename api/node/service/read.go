package service

import (
	"context"
	"errors"
	"time"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/fair"
	"github.com/keyledger/keyledger/projections/listing"
)

const (
	// reservedConnections is how many of the pool's connections the callers' reads may not use.
	// They stay free for the relays, the usage consumer and the background jobs.
	reservedConnections = 3
	// maxWaitingReads is shared by all organizations. One organization can use half of it.
	maxWaitingReads = 1024
)

var errTooManyReads = &domain.Error{
	Code:       domain.Unavailable,
	Message:    "too many reads are waiting: try again",
	RetryAfter: time.Second,
}

// queryFunc reads a result from one snapshot of the listing, the Postgres tables that hold the current state.
type queryFunc[T any] func(session *listing.Session) (T, error)

// read runs a caller's query on one snapshot of the listing. It waits if too many reads are already running.
func read[T any](ctx context.Context, s *Service, org domain.ID, query queryFunc[T]) (T, error) {
	release, err := s.waitForReadSlot(ctx, org)
	if err != nil {
		var zero T
		return zero, err
	}
	defer release()

	return readWithoutQueueing(ctx, s, query)
}

// readPageOfKeys is like read, and caches keyspaces, roles and cascades between requests. It may call query twice.
func readPageOfKeys(ctx context.Context, s *Service, org domain.ID, query queryFunc[Page[KeyView]]) (Page[KeyView], error) {
	release, err := s.waitForReadSlot(ctx, org)
	if err != nil {
		return Page[KeyView]{}, err
	}
	defer release()

	var likelyPosition int64
	if s.config.Follower != nil {
		likelyPosition = s.config.Follower.Applied()
	}
	var page Page[KeyView]
	err = s.listingReader.Read(ctx, domain.TimeOf(time.Now()), likelyPosition, func(session *listing.Session) error {
		var err error
		page, err = query(session)
		return err
	})
	if err != nil {
		return Page[KeyView]{}, err
	}
	return page, nil
}

// authorizeAndRead requires the caller to hold action for the whole organization, and then calls read.
func authorizeAndRead[T any](ctx context.Context, s *Service, caller Caller, action domain.Action, query queryFunc[T]) (T, error) {
	if err := caller.Require(action, domain.WholeOrganization); err != nil {
		var zero T
		return zero, err
	}
	return read(ctx, s, caller.Org, query)
}

// readWithoutQueueing is like read, but takes no read slot.
// Background jobs and operators use it so that they do not wait behind callers.
func readWithoutQueueing[T any](ctx context.Context, s *Service, query queryFunc[T]) (T, error) {
	var zero, result T
	err := listing.Read(ctx, s.config.Store, domain.TimeOf(time.Now()), func(session *listing.Session) error {
		var err error
		result, err = query(session)
		return err
	})
	if err != nil {
		return zero, err
	}
	return result, nil
}

// QueuedReads returns how many reads are waiting to start.
func (s *Service) QueuedReads() int {
	return s.readSlots.Waiting()
}

// waitForReadSlot waits until it is the organization's turn to read. Call release when the read is done.
func (s *Service) waitForReadSlot(ctx context.Context, org domain.ID) (release func(), err error) {
	releaseSlot, err := s.readSlots.Acquire(ctx, org)
	if errors.Is(err, fair.ErrFull) {
		return nil, errTooManyReads
	}
	if err != nil {
		return nil, err
	}

	releaseCPU, err := s.CPUSlots.AcquireForRead(ctx, org)
	if err != nil {
		releaseSlot()
		return nil, err
	}
	return func() {
		releaseCPU()
		releaseSlot()
	}, nil
}

// WaitForDatabaseTurn waits until it is the organization's turn to use a connection, however many reads are waiting.
// It is for work whose amount has a bound of its own, such as streams, deliveries and the caches' reports. Call release when the queries are done.
func (s *Service) WaitForDatabaseTurn(ctx context.Context, org domain.ID) (release func(), err error) {
	return s.readSlots.AcquireIgnoringQueueLimit(ctx, org)
}
