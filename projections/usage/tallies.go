package usage

import (
	"context"
	"fmt"
	"log/slog"
	"math"
	"slices"
	"sync/atomic"
	"time"
	"unique"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/background"
)

const (
	shardCount = 64
	// countersPerDrain is how many counters are processed while a shard is locked. It limits how long a verify waits for the shard.
	countersPerDrain = 128

	flushInterval     = 250 * time.Millisecond
	finalFlushTimeout = 15 * time.Second
	// recordingMargin covers the rounding to ticks, and the time between the start of a verify and its Add.
	recordingMargin = time.Second

	// talliesJob names Tallies.Run in the log.
	talliesJob = "record usage"
)

// tick is a time, counted in flush intervals since the Tallies were created.
type tick uint32

// maxTick is a time at which every tally is due.
const maxTick tick = math.MaxUint32

// Tallies count a node's verifies in memory, and append them to the usage log.
//
// The first verify of an idle key is recorded at the next flush. After that, the
// key is recorded at most once per window. A key becomes idle again after a
// window without verifies.
type Tallies struct {
	store     *eventstore.Store
	window    time.Duration
	logger    *slog.Logger
	createdAt time.Time
	shards    [shardCount]shard
	// flushedAt is when the last successful flush started, as a domain.Time.
	flushedAt atomic.Int64

	// Only Run's goroutine uses the fields below.

	// builder holds the counts that have left the shards, and pending holds their events, until those are known to be in the log.
	builder eventBuilder
	pending []eventstore.Envelope
	// attemptedPosition is the position that the last attempt to append gave to pending[0], or 0 before the first attempt.
	attemptedPosition int64
}

// NewTallies returns Tallies that record a busy key once per window.
func NewTallies(store *eventstore.Store, window time.Duration, logger *slog.Logger) *Tallies {
	return &Tallies{store: store, window: window, logger: logger, createdAt: time.Now()}
}

// Verify is one verify to count.
type Verify struct {
	Org, Key domain.ID
	domain.Attribution
	Code domain.Code
	// Cost is recorded only if Code is domain.CodeValid.
	Cost int64
	// Charged means that a usage.charged event has the verify's record, so only the key's own counts still need it.
	Charged bool
	// SecretRotation is as in domain.ResolvedKey.
	SecretRotation int
	At             domain.Time
}

// Add counts one verify of a key. It ignores a verify that found no key.
func (t *Tallies) Add(verify Verify) { t.AddMany(verify, 1) }

// AddMany is like Add, for some verifies in one hour that differ only in cost and time. verify has their total cost and the last time.
func (t *Tallies) AddMany(verify Verify, count int64) {
	outcome := slices.Index(domain.CountedCodes[:], verify.Code)
	if len(verify.Key) != domain.IDLength || outcome < 0 {
		return
	}
	if verify.Code != domain.CodeValid {
		verify.Cost = 0
	}
	if verify.Charged {
		verify.Attribution = domain.Attribution{}
	}

	group := counterGroup{
		hour: uint32(verify.At / hourMillis), rotation: uint32(verify.SecretRotation),
		org: verify.Org, keyspace: verify.Keyspace, outcome: uint8(outcome), charged: verify.Charged,
	}
	if verify.Tags != "" {
		group.tags = unique.Make(verify.Tags)
	}
	t.addToShard(fixedIDOf(verify.Key), &group, &increment{owner: fixedIDOf(verify.Owner), count: count, cost: verify.Cost, latest: verify.At})
}

func (t *Tallies) addToShard(key fixedID, group *counterGroup, uses *increment) {
	t.shards[key.hash()%shardCount].add(&key, group, uses)
}

// Run appends the tallies to the log as they become due. When ctx ends, Run appends
// all remaining tallies. The caller must therefore end ctx only after the last Add.
func (t *Tallies) Run(ctx context.Context) error {
	// Run recovers from panics itself. A caller that restarts Run does not do so once
	// ctx has ended, so a panic near shutdown would skip the final flush.
	if err := background.RestartOnPanic(ctx, t.logger, talliesJob, t.flushPeriodically); err != nil {
		return err
	}
	return t.finalFlush(context.WithoutCancel(ctx), finalFlushTimeout)
}

func (t *Tallies) flushPeriodically(ctx context.Context) error {
	retryLog := background.RetryLogger{Logger: t.logger, Job: talliesJob}
	for background.Sleep(ctx, flushInterval) {
		start := time.Now()
		err := t.flush(ctx, t.tickAfter(0))
		retryLog.Record(ctx, err)
		if err == nil {
			t.flushedAt.Store(start.UnixMilli())
		}
	}
	return nil
}

// RecordedUntil returns a time before which every verify of this node is in the usage log. It stands still while flushes fail.
func (t *Tallies) RecordedUntil() domain.Time {
	lastFlush := domain.Time(t.flushedAt.Load())
	return max(lastFlush.Add(-t.window-recordingMargin), domain.TimeOf(t.createdAt))
}

// finalFlush appends all tallies, whether or not they are due. It keeps trying until the timeout.
func (t *Tallies) finalFlush(ctx context.Context, timeout time.Duration) error {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()

	for {
		err := background.CatchPanic(t.logger, talliesJob, func() error { return t.flush(ctx, maxTick) })
		if err == nil {
			return nil
		}
		if !background.Sleep(ctx, flushInterval) {
			return fmt.Errorf("the last verifies could not be recorded: %w", err)
		}
	}
}

// tickAfter returns the tick that is d from now, rounded down.
func (t *Tallies) tickAfter(d time.Duration) tick {
	ticks := (time.Since(t.createdAt) + d) / flushInterval
	return tick(min(ticks, time.Duration(maxTick)))
}

// flush appends the tallies that are due at the given tick.
func (t *Tallies) flush(ctx context.Context, now tick) error {
	// Nothing more is taken from the shards until the pending events are in the log.
	// During an outage, new verifies therefore merge into the tallies in the shards.
	if err := t.appendPending(ctx); err != nil {
		return err
	}

	for {
		more := t.drainShards(now)
		t.pending = t.builder.encode(domain.LogFormat)
		t.attemptedPosition = 0

		if err := t.appendPending(ctx); err != nil {
			return err
		}
		if !more {
			return nil
		}
	}
}

// drainShards moves due tallies from every shard to t.builder. It reports whether more tallies may be due.
func (t *Tallies) drainShards(now tick) bool {
	// One more flush interval is added, because ticks are rounded down.
	nextDue := t.tickAfter(t.window + flushInterval)

	more := false
	for i := range t.shards {
		if t.shards[i].drain(&t.builder, now, nextDue) {
			more = true
		}
	}
	return more
}

// appendPending appends t.pending to the log, unless an earlier attempt has already done so.
func (t *Tallies) appendPending(ctx context.Context) error {
	if len(t.pending) == 0 {
		return nil
	}

	_, err := t.store.Append(ctx, eventstore.Usage, func(ctx context.Context, tx *eventstore.Tx) error {
		committed, err := t.lastAttemptCommitted(ctx, tx)
		if err != nil {
			return err
		}
		if committed {
			return nil
		}

		if tx.Format < domain.LogFormat {
			t.pending = t.builder.encode(tx.Format)
		}
		if len(t.pending) == 0 {
			return nil
		}
		// The position and id of the first event let the next attempt recognize this attempt in the log.
		t.pending[0].ID = eventstore.NewID(tx.Now)
		t.attemptedPosition = tx.Head().Position + 1
		for _, event := range t.pending {
			tx.Add(event)
		}
		return nil
	})
	if err != nil {
		return err
	}
	t.pending = nil
	t.builder.reset()
	return nil
}

// lastAttemptCommitted reports whether the previous attempt to append t.pending
// committed although it returned an error. That attempt cannot commit later,
// because it held the lock that tx holds.
func (t *Tallies) lastAttemptCommitted(ctx context.Context, tx *eventstore.Tx) (bool, error) {
	if t.attemptedPosition == 0 {
		return false, nil
	}
	if t.attemptedPosition <= tx.Start.Pruned.Position {
		t.logger.Warn("the log was pruned past a flush whose outcome is unknown: it is not sent again",
			"position", t.attemptedPosition)
		return true, nil
	}

	var committed bool
	err := tx.QueryRow(ctx, `SELECT EXISTS (SELECT FROM keyledger.usage_events WHERE position = $1 AND id = $2)`,
		t.attemptedPosition, t.pending[0].ID).Scan(&committed)
	if err != nil {
		return false, fmt.Errorf("look for the previous flush in the usage log: %w", err)
	}
	return committed, nil
}
