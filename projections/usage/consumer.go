package usage

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/background"
)

const (
	// roundInterval is how long the Consumer collects events between two writes. It is
	// also how long NATS has to deliver an event before the Consumer reads it from the log.
	roundInterval = 400 * time.Millisecond
	// takeOverAfter is how long the cursor may stay still behind the log before another Consumer takes over.
	takeOverAfter = time.Second
	// resubscribeAfter is how long a subscription may deliver no usable event while the log grows.
	resubscribeAfter = 2 * time.Second
	roundTimeout     = 30 * time.Second
)

// Consumer applies the usage log to last_used_at and the counts. Every node runs
// a Consumer. One of them is active, and the others are on standby.
type Consumer struct {
	store  *eventstore.Store
	nc     *nats.Conn
	logger *slog.Logger
	id     domain.ID

	lag            atomic.Int64
	writes         atomic.Int64
	eventsFromNATS atomic.Int64

	// Only Run's goroutine uses the fields below.

	// previousCursor is the cursor as it was at the start of the previous round.
	previousCursor cursor
	// lastProgress is the last time at which the cursor had moved or was at the log's head.
	lastProgress time.Time
	// subscription is nil while the Consumer is on standby.
	subscription *subscription
	// received holds the events from NATS that have not been written yet. It is nil while the Consumer is on standby.
	received *batch
	// missingSince is when the subscription first failed to deliver an event in time.
	// It is reset to zero when the subscription delivers a usable event.
	missingSince time.Time
}

// NewConsumer returns a Consumer. The Consumer never closes nc.
func NewConsumer(store *eventstore.Store, nc *nats.Conn, logger *slog.Logger) *Consumer {
	return &Consumer{store: store, nc: nc, logger: logger, id: eventstore.NewID(domain.TimeOf(time.Now()))}
}

// Lag returns how many events the tables were behind the log in the last round.
func (c *Consumer) Lag() int64 { return c.lag.Load() }

// Writes returns how many of this Consumer's transactions have written last_used_at.
func (c *Consumer) Writes() int64 { return c.writes.Load() }

// EventsFromNATS returns how many events this Consumer has taken from NATS rather than from the log.
func (c *Consumer) EventsFromNATS() int64 { return c.eventsFromNATS.Load() }

// CatchUp applies all remaining events directly from the log, even if another Consumer is active.
func (c *Consumer) CatchUp(ctx context.Context) error {
	return catchUp(ctx, c.store, c.countWrite)
}

// Run applies events until ctx ends, and keeps trying through any outage. It
// returns an error only if the log has an event that this release does not know.
func (c *Consumer) Run(ctx context.Context) error {
	defer c.standBy()

	retryLog := background.RetryLogger{Logger: c.logger, Job: "apply usage"}
	c.lastProgress = time.Now()
	for ctx.Err() == nil {
		moreOverdue, err := c.runRound(ctx)
		if errors.Is(err, domain.ErrUnknownEvent) {
			return fmt.Errorf("apply the usage log: %w", err)
		}
		retryLog.Record(ctx, err)
		if err != nil {
			c.standBy()
		}

		if !moreOverdue {
			c.receive(ctx)
		}
	}
	return nil
}

// receive collects events from NATS for roundInterval, or until the batch is full. On standby it only waits.
func (c *Consumer) receive(ctx context.Context) {
	var events <-chan *eventstore.Envelope
	if c.subscription != nil {
		events = c.subscription.events
	}

	deadline := time.After(roundInterval)
	for c.received == nil || c.received.size() < maxBatchSize {
		select {
		case <-ctx.Done():
			return
		case <-deadline:
			return
		case event := <-events:
			if _, err := c.received.add(event); err != nil {
				// The event is a duplicate, follows a gap, or belongs to another log.
				// A later round reads whatever is missing from the log.
				continue
			}
			c.missingSince = time.Time{}
			c.eventsFromNATS.Add(1)
		}
	}
}

// runRound writes one batch, if this Consumer is active. The batch holds the events received
// from NATS, followed by the overdue events, which NATS should have delivered by now and which
// are read from the log. runRound reports whether more overdue events remain.
func (c *Consumer) runRound(ctx context.Context) (moreOverdue bool, err error) {
	roundCtx, cancel := context.WithTimeout(ctx, roundTimeout)
	defer cancel()

	current, err := readCursor(roundCtx, c.store.Pool)
	if err != nil {
		return false, err
	}
	previous := c.previousCursor
	c.observeCursor(current)
	if !c.shouldBeActive(current) {
		c.standBy()
		return false, nil
	}

	// A Consumer that has just become active has no subscription, so all events are overdue.
	// Otherwise an event is overdue if it was already in the log in the previous round.
	overduePosition := current.logEnd
	receivedPosition := current.applied.Position
	if c.received != nil {
		overduePosition = min(previous.logEnd, current.logEnd)
		receivedPosition = max(receivedPosition, c.received.end.Position)
	}
	if receivedPosition < overduePosition && c.missingSince.IsZero() {
		c.missingSince = time.Now()
	}

	if current.applied.Position < max(receivedPosition, overduePosition) {
		written, err := applyNextBatch(roundCtx, c.store, c.id, c.received, overduePosition)
		if err != nil {
			return false, err
		}
		c.countWrite(written)
		current.applied = written.end
		c.lag.Store(current.lag())
	}

	c.received = newBatch(current.applied)
	if current.applied.Position < overduePosition {
		// Nothing is received until the overdue events are written. NATS would meanwhile
		// deliver the unacknowledged messages again and again, and they would pile up in memory.
		c.unsubscribe()
		return true, nil
	}
	c.ensureSubscribed(ctx, current.applied.Position)
	return false, nil
}

// observeCursor updates the lag and the time of the last progress.
func (c *Consumer) observeCursor(current cursor) {
	moved := current.applied.Position != c.previousCursor.applied.Position
	wasCaughtUp := c.previousCursor.lag() == 0
	if moved || wasCaughtUp {
		c.lastProgress = time.Now()
	}
	c.previousCursor = current
	c.lag.Store(current.lag())
}

// shouldBeActive reports whether this Consumer is the active Consumer, or should take over.
func (c *Consumer) shouldBeActive(current cursor) bool {
	return current.consumer == c.id || current.consumer == "" || time.Since(c.lastProgress) > takeOverAfter
}

// ensureSubscribed subscribes to the events after a position, unless the current
// subscription works. A subscription whose NATS consumer or stream was deleted
// reports no error, so a subscription that keeps missing events is replaced too.
func (c *Consumer) ensureSubscribed(ctx context.Context, after int64) {
	silent := !c.missingSince.IsZero() && time.Since(c.missingSince) >= resubscribeAfter
	if c.subscription != nil && !c.subscription.hasEnded() && !silent {
		return
	}

	c.unsubscribe()
	c.subscription = subscribe(ctx, c.nc, after, c.logger)
	c.missingSince = time.Time{}
}

func (c *Consumer) unsubscribe() {
	if c.subscription != nil {
		c.subscription.cancel()
		c.subscription = nil
	}
}

// standBy ends the subscription and discards the events that were not written. They remain in the log.
func (c *Consumer) standBy() {
	c.unsubscribe()
	c.received = nil
}

func (c *Consumer) countWrite(written *batch) {
	if len(written.changes) > 0 {
		c.writes.Add(1)
	}
}
