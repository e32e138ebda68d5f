package client

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"time"
)

const (
	// minReportInterval applies until the service has named an interval.
	minReportInterval = 100 * time.Millisecond
	reportTimeout     = 5 * time.Second
	// idleVerdictTime is how long an unused verdict stays in the cache.
	idleVerdictTime = time.Minute
	// entriesPerLock is how many entries collectUses visits before it lets verifies have the lock.
	entriesPerLock = 256

	// maxBatchBytes keeps a request well below the service's limit of 1 MiB. itemOverheadBytes is about what an item takes apart from its ticket.
	maxBatchBytes     = 512 << 10
	itemOverheadBytes = 100
	// maxVerifiesPerReport is the service's limit.
	maxVerifiesPerReport = 1_000_000_000
)

// batchSize measures a request that is being filled.
type batchSize struct{ items, bytes int }

func (s *batchSize) add(bytes int) {
	s.items++
	s.bytes += bytes
}

func (s *batchSize) isFull() bool { return s.items >= MaxBatch || s.bytes >= maxBatchBytes }

// report is a numbered batch of uses. The service counts each number once, so a report can be sent again.
type report struct {
	Number int64          `json:"number"`
	Uses   []reportedUses `json:"uses"`
	bytes  int
}

// reportQueue numbers the reports.
type reportQueue struct {
	lastNumber int64
	// unconfirmed is nil unless the last report may not have been counted.
	unconfirmed *report
}

// keepReporting reports the uses in each interval, until ctx ends.
func (c *cache) keepReporting(ctx context.Context) {
	isFailing := false
	for sleep(ctx, c.currentReportInterval()) {
		err := c.reportUses(ctx)
		if err != nil && !isFailing && ctx.Err() == nil {
			c.client.logger.Warn("keyledger: the cache could not report its uses", "error", err)
		}
		isFailing = err != nil
	}
}

// reportUses collects further uses only when the queue is empty. While reports
// fail, the uses therefore stay in their entries, where they take no further memory.
func (c *cache) reportUses(ctx context.Context) error {
	if err := c.sendQueuedUses(ctx); err != nil {
		return err
	}
	c.collectUses()
	return c.sendQueuedUses(ctx)
}

func (c *cache) currentReportInterval() time.Duration {
	c.mu.Lock()
	defer c.mu.Unlock()
	return max(c.reportInterval, minReportInterval)
}

// collectUses queues every entry's uses, and drops the entries that have expired or are no longer in use.
func (c *cache) collectUses() {
	now := time.Now()
	c.mu.Lock()
	defer c.mu.Unlock()

	// A key may have become cacheable since its last answer, so its callers should share a request again.
	clear(c.skipWaiting)
	visited := 0
	for _, stored := range c.entries {
		entry := stored.entry
		c.queueTally(entry)
		if hasPassed(entry.expiresAt, now) || sinceProcessStart(now)-entry.lastUsedAt > idleVerdictTime {
			c.drop(entry)
		}
		visited++
		if visited%entriesPerLock == 0 {
			c.mu.Unlock()
			runtime.Gosched()
			c.mu.Lock()
		}
	}
}

// sendQueuedUses sends reports until no use is queued, or until one report fails.
func (c *cache) sendQueuedUses(ctx context.Context) error {
	for {
		if c.reports.unconfirmed == nil {
			c.reports.unconfirmed = c.nextReport()
		}
		next := c.reports.unconfirmed
		if next == nil {
			return nil
		}

		err := c.post(ctx, "/reports", reportTimeout, next, nil)
		if errors.Is(err, ErrInvalidRequest) {
			// The service would refuse an invalid report every time, so that report is given up.
			c.endReport(next)
		}
		if err != nil {
			return err
		}
		c.endReport(next)
	}
}

// nextReport returns nil if no use is queued.
func (c *cache) nextReport() *report {
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.unreported) == 0 {
		c.unreported = nil
		return nil
	}

	var size batchSize
	var verifies int64
	for _, uses := range c.unreported {
		verifies += uses.Verifies
		if size.isFull() || verifies > maxVerifiesPerReport {
			break
		}
		size.add(uses.size())
	}
	c.reports.lastNumber++
	next := &report{Number: c.reports.lastNumber, Uses: c.unreported[:size.items], bytes: size.bytes}
	c.unreported = c.unreported[size.items:]
	return next
}

// endReport forgets the unconfirmed report, which will not be sent again.
func (c *cache) endReport(ended *report) {
	c.reports.unconfirmed = nil
	c.mu.Lock()
	defer c.mu.Unlock()
	c.bytes -= ended.bytes
}

// reportLastUses sends the queued uses. If the service refuses a report as invalid,
// reportLastUses still sends the later reports, and then returns that refusal.
func (c *cache) reportLastUses(ctx context.Context) error {
	var refusal error
	for {
		err := c.sendQueuedUsesWithRetries(ctx)
		if err == nil {
			return refusal
		}
		err = fmt.Errorf("report the cache's last uses: %w", err)
		if !errors.Is(err, ErrInvalidRequest) {
			return err
		}
		refusal = err
	}
}

// sendQueuedUsesWithRetries is like sendQueuedUses, but retries after a temporary failure until ctx ends.
func (c *cache) sendQueuedUsesWithRetries(ctx context.Context) error {
	for retries := 0; ; retries++ {
		err := c.sendQueuedUses(ctx)
		if err == nil {
			return nil
		}
		if !isRetryable(err) || !sleep(ctx, retryDelay(retries, err)) {
			return err
		}
	}
}
