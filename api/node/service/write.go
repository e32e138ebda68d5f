package service

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
)

// decideFunc is the part of a write that runs under the log's lock. It records the
// write's events through tx, and returns the write's result. If it returns an
// error, the events that it recorded are discarded.
type decideFunc[T any] func(ctx context.Context, tx *writeTx) (T, error)

// writeOptions tells the writer how to queue and batch a write.
type writeOptions struct {
	// urgent puts the write ahead of ordinary writes. It is for writes that take access away.
	urgent bool
	// ignoreQueueLimit queues the write even if the queue is full. It is for work that is
	// already under way, such as a background job, so that client traffic cannot starve that work.
	ignoreQueueLimit bool
	// skipCaches lets the write return without waiting for the clients' caches. It is for a write
	// that cannot change an existing key's verdict, such as a create, and for a background job.
	skipCaches bool
	// weight estimates the write's work: see [eventstore.Command]. Zero stands for one small event.
	weight int

	// prefetchKeys and prefetchOwners name rows that the write will read, so that
	// a whole batch can load them together. Owners are named by their external ids.
	prefetchKeys   []domain.ID
	prefetchOwners []string
}

// writeCommand is a write in the queue of the lifecycle log. It implements eventstore.Command.
type writeCommand struct {
	caller  Caller
	options writeOptions
	// execute runs the write's decideFunc with all of its checks, and keeps the result.
	execute func(context.Context, *writeTx) error

	// clientErr is set by runWrites if the write refused the request.
	clientErr *domain.Error
}

func (c *writeCommand) Organization() domain.ID { return c.caller.Org }
func (c *writeCommand) Urgent() bool            { return c.options.urgent }
func (c *writeCommand) Weight() int             { return c.options.weight }

// commit runs decide under the log's lock and commits the events that decide records.
// It returns once every node, and each of the organization's caches, has applied those events or has lost its
// lease. A lease is a time-limited right to answer from memory: see the documentation of package eventstore.
func commit[T writeResult](ctx context.Context, s *Service, caller Caller, options writeOptions, decide decideFunc[T]) (T, error) {
	var zero, result T
	command := &writeCommand{
		caller:  caller,
		options: options,
		execute: func(ctx context.Context, tx *writeTx) error {
			// A retry by a caller who is still authenticated gets its stored result. Otherwise this
			// checks the root key again, runs decide, and then checks the quotas, the log's format and If-Match.
			var err error
			result, err = decideIdempotently(ctx, tx, withPreconditions(withFormatCheck(withQuotaCheck(decide))))
			return err
		},
	}

	head, err := s.submitWrite(ctx, command)
	if err != nil {
		return zero, translateQueueFull(err)
	}

	// An invalid request is answered at once. Every other write waits, even if it was refused or changed
	// nothing, because its answer may depend on another write's event that has not reached every node yet.
	if command.clientErr != nil && command.clientErr.Code == domain.InvalidRequest {
		return zero, command.clientErr
	}
	if err := s.waitAtBarrier(ctx, head, command); err != nil {
		return zero, fmt.Errorf("wait for the other nodes and the caches: %w", err)
	}

	if command.clientErr != nil {
		s.observeQuotaRefusal(command.clientErr.Quota)
		return zero, caller.hideQuotaFromCustomer(command.clientErr)
	}
	return result, nil
}

// authorizeAndCommit requires the caller to hold action for the whole organization, and then calls commit.
func authorizeAndCommit[T writeResult](
	ctx context.Context, s *Service, caller Caller, action domain.Action, options writeOptions, decide decideFunc[T],
) (T, error) {
	if err := caller.Require(action, domain.WholeOrganization); err != nil {
		var zero T
		return zero, err
	}
	return commit(ctx, s, caller, options, decide)
}

// submitWrite queues a command and waits until its batch has committed. It returns the log's head after that batch.
func (s *Service) submitWrite(ctx context.Context, command *writeCommand) (eventstore.Head, error) {
	if command.options.ignoreQueueLimit {
		return s.lifecycleWriter.DoIgnoringQueueLimit(ctx, command)
	}
	return s.lifecycleWriter.Do(ctx, command)
}

// translateQueueFull turns eventstore.ErrBusy into a client error. It returns any other error unchanged.
func translateQueueFull(err error) error {
	if errors.Is(err, eventstore.ErrBusy) {
		return &domain.Error{
			Code:       domain.Unavailable,
			Message:    "too many writes are waiting, and this one was not made: try again",
			RetryAfter: time.Second,
		}
	}
	return err
}

// waitAtBarrier waits until no node or cache can answer without having seen the log up to head.
func (s *Service) waitAtBarrier(ctx context.Context, head eventstore.Head, command *writeCommand) error {
	start := time.Now()
	var err error
	if command.options.skipCaches || command.caller.Org == "" {
		err = s.config.Barrier.Wait(ctx, head)
	} else {
		err = s.config.Barrier.WaitWithCaches(ctx, head, command.caller.Org)
	}
	if s.config.Metrics != nil {
		s.config.Metrics.ObserveBarrierWait(time.Since(start))
	}
	return err
}
