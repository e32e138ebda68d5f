package addresses

import (
	"context"
	"hash/maphash"
	"log/slog"
	"math"
	"sync/atomic"
	"time"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/background"
	"github.com/keyledger/keyledger/eventstore/fair"
)

const (
	shardCount = 64
	// keysPerDrain is how many keys are taken from each of a shard's two queues at a time.
	// It keeps a batch near 500 keys, because an erasure may have to wait for a batch.
	keysPerDrain = 4

	// maxNewKeys and maxBusyKeys bound the memory. A key takes about 250 bytes with one
	// address, and 1 kB with ten. One organization can use half of each bound.
	maxNewKeys  = 32_000
	maxBusyKeys = 100_000

	flushInterval     = 250 * time.Millisecond
	finalFlushTimeout = 5 * time.Second

	collectorJob = "record addresses"
)

// Collector gathers the addresses that present keys to a node, and saves them.
//
// The first address of an idle key is saved at the next flush. The key is then busy, and is saved at most once per
// window. If there is no room for another busy key, the key becomes idle again, which costs more writes and loses nothing.
// Addresses are dropped only if there is no room for another new key, because the database is down or cannot keep up.
type Collector struct {
	store     *eventstore.Store
	window    time.Duration
	logger    *slog.Logger
	seed      maphash.Seed
	createdAt time.Time

	shards  [shardCount]shard
	budgets budgets
	dropped atomic.Int64

	// pending holds the addresses that have left the shards and are not saved yet. Only Run's goroutine uses it.
	pending []keyAddresses
}

// budgets counts the keys in all the shards' queues.
type budgets struct {
	newKeys, busyKeys *fair.Budget
}

// NewCollector returns a Collector that saves a busy key once per window.
func NewCollector(store *eventstore.Store, window time.Duration, logger *slog.Logger) *Collector {
	return &Collector{
		store: store, window: window, logger: logger, seed: maphash.MakeSeed(), createdAt: time.Now(),
		budgets: budgets{newKeys: fair.NewBudget(maxNewKeys), busyKeys: fair.NewBudget(maxBusyKeys)},
	}
}

// Sighting says that an address has presented a key.
type Sighting struct {
	Org, Key domain.ID
	// Owner is the result of [domain.ResolvedKey.AddressOwner].
	Owner domain.ID
	domain.SeenAddress
}

// Add notes a sighting. It ignores a sighting without an address.
func (c *Collector) Add(sighting Sighting) {
	if !sighting.IP.IsValid() {
		return
	}
	shard := &c.shards[maphash.String(c.seed, string(sighting.Key))%shardCount]
	if !shard.add(&sighting, c.budgets) {
		c.dropped.Add(1)
	}
}

// Dropped returns how many sightings have been dropped for lack of room.
func (c *Collector) Dropped() int64 { return c.dropped.Load() }

// Run saves the addresses as they become due. When ctx ends, Run saves all remaining
// addresses. The caller must therefore end ctx only after the last Add.
func (c *Collector) Run(ctx context.Context) error {
	// Run recovers from panics itself, so that a panic near shutdown does not skip the final flush.
	if err := background.RestartOnPanic(ctx, c.logger, collectorJob, c.flushPeriodically); err != nil {
		return err
	}
	c.finalFlush(context.WithoutCancel(ctx))
	return nil
}

func (c *Collector) flushPeriodically(ctx context.Context) error {
	retryLog := background.RetryLogger{Logger: c.logger, Job: collectorJob}
	for background.Sleep(ctx, flushInterval) {
		retryLog.Record(ctx, c.flush(ctx, c.age))
	}
	return nil
}

// finalFlush saves all addresses, whether or not they are due. It keeps trying for finalFlushTimeout.
func (c *Collector) finalFlush(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, finalFlushTimeout)
	defer cancel()

	endOfTime := func() time.Duration { return math.MaxInt64 }
	for {
		err := background.CatchPanic(c.logger, collectorJob, func() error { return c.flush(ctx, endOfTime) })
		if err == nil {
			return
		}
		if !background.Sleep(ctx, flushInterval) {
			c.logger.Warn("the last addresses could not be recorded", "error", err)
			return
		}
	}
}

// age is the Collector's clock: the time since it was created.
func (c *Collector) age() time.Duration { return time.Since(c.createdAt) }

// flush saves batches until no key is due at the time that now returns.
func (c *Collector) flush(ctx context.Context, now func() time.Duration) error {
	more := true
	for {
		// Saving a batch twice changes nothing, so a batch whose outcome is unknown is simply sent again.
		if err := save(ctx, c.store, c.pending); err != nil {
			return err
		}
		c.pending = nil
		if !more {
			return nil
		}

		batch := drainBatch{now: now(), nextDue: c.age() + c.window, budgets: c.budgets}
		for i := range c.shards {
			c.shards[i].drain(&batch)
		}
		c.pending = batch.keys
		more = batch.more
	}
}
