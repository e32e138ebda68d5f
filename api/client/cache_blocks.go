package client

import (
	"context"
	"math"
	"time"
)

const (
	blockCheckInterval = 250 * time.Millisecond
	// A block that is in use is exchanged for the next one this long before it ends, unless its whole lifetime is short.
	blockRenewalLead      = 2 * blockCheckInterval
	minLifetimeForRenewal = 2 * blockRenewalLead
	blockExchangeTimeout  = 2 * time.Second
	// maxRenewalsPerExchange is low because a verify waits while its block is renewed. A large exchange would make most callers wait.
	maxRenewalsPerExchange = 125

	// A rate is measured over at least this fraction of a block's lifetime, so that a short burst does not get a huge block.
	minRatePeriodDivisor = 20
	maxUsesPerMinute     = 1_000_000_000

	// blockLimitBytes is about the size of a blockLimit.
	blockLimitBytes = 48
)

// blockAnswer is a block as the service sends it.
type blockAnswer struct {
	Uses       int64        `json:"uses"`
	LifetimeMS int64        `json:"lifetime_ms"`
	ChargedAt  int64        `json:"charged_at"`
	RateLimits []blockLimit `json:"rate_limits"`
}

// blockLimit is the state of a rate limit before a block was charged to it.
type blockLimit struct {
	Cost      int64     `json:"cost"`
	Remaining int64     `json:"remaining"`
	ResetAt   time.Time `json:"reset_at"`
}

// blockRequest gives back the rest of a block, and can ask for the next block.
type blockRequest struct {
	Ticket        string `json:"ticket"`
	Unused        int64  `json:"unused,omitzero"`
	ChargedAt     int64  `json:"charged_at,omitzero"`
	UsesPerMinute int64  `json:"uses_per_minute,omitzero"`
}

func (r blockRequest) size() int { return itemOverheadBytes + len(r.Ticket) }

// block is a number of uses that the service has charged to a verdict's rate limits in advance.
type block struct {
	uses, taken int64
	// demand counts the verifies since the start, including those that the block could not serve.
	demand     int64
	start, end time.Time
	chargedAt  int64
	limits     []blockLimit
}

func newBlock(answer *blockAnswer, requestStart time.Time) block {
	end := requestStart.Add(milliseconds(answer.LifetimeMS))
	return block{uses: answer.Uses, start: requestStart, end: end, chargedAt: answer.ChargedAt, limits: answer.RateLimits}
}

func (b *block) hasUse(now time.Time) bool { return b.taken < b.uses && !hasPassed(b.end, now) }

func (b *block) take() {
	b.taken++
	b.demand++
}

// usesPerMinute rounds up. With a long lease, the rate of a new verdict would otherwise be 0, which never gets any uses.
func (b *block) usesPerMinute(now time.Time) int64 {
	period := max(now.Sub(b.start), b.end.Sub(b.start)/minRatePeriodDivisor, time.Millisecond)
	return int64(min(math.Ceil(float64(b.demand)/period.Minutes()), maxUsesPerMinute))
}

func (b *block) isWorthRenewing() bool {
	isLong := b.end.Sub(b.start) >= minLifetimeForRenewal
	return isLong && b.taken > 0
}

// endBlock stops the use of an entry's block, and returns the request that gives its rest back.
func (s *cacheStore) endBlock(entry *cacheEntry) blockRequest {
	b := &entry.block
	request := blockRequest{Ticket: entry.ticket, Unused: b.uses - b.taken, ChargedAt: b.chargedAt}
	b.uses = b.taken
	delete(s.withBlocks, entry)
	return request
}

// giveBlockBack ends an entry's block, if it has one. The rest goes back with the next exchange.
func (s *cacheStore) giveBlockBack(entry *cacheEntry) {
	if !entry.isRateLimited {
		return
	}
	if request := s.endBlock(entry); request.Unused > 0 {
		s.unusedBlocks = append(s.unusedBlocks, request)
		s.bytes += request.size()
	}
}

// keepBlocks renews the blocks that are in use, and gives back those that have ended, until ctx ends.
// One request serves many blocks, so a busy key needs no request of its own.
func (c *cache) keepBlocks(ctx context.Context) {
	for sleep(ctx, blockCheckInterval) {
		c.exchangeBlocks(ctx, c.findBlocksToRenew())
	}
}

func (c *cache) findBlocksToRenew() []*cacheEntry {
	due, ended := c.inspectBlocks()
	if len(ended) == 0 {
		return due
	}

	c.mu.Lock()
	defer c.mu.Unlock()
	for _, entry := range ended {
		c.giveBlockBack(entry)
	}
	return due
}

// inspectBlocks holds only the read lock, so that hits go on while it looks at every block.
func (c *cache) inspectBlocks() (dueForRenewal, ended []*cacheEntry) {
	readLock := c.mu.RLock()
	defer readLock.RUnlock()

	now := time.Now()
	soon := now.Add(blockRenewalLead)
	for entry, end := range c.withBlocks {
		if !hasPassed(end, soon) {
			continue
		}
		if hasPassed(end, now) {
			ended = append(ended, entry)
			continue
		}
		entry.mu.Lock()
		if entry.block.isWorthRenewing() && c.hasLease(now) {
			dueForRenewal = append(dueForRenewal, entry)
		}
		entry.mu.Unlock()
	}
	return dueForRenewal, ended
}

// blockExchange is one request. Its first items renew the blocks of the entries, and the others only give uses back.
type blockExchange struct {
	Blocks  []blockRequest `json:"blocks"`
	entries []*cacheEntry
	flights []*flight
}

// exchangeBlocks renews the blocks of some entries, and gives back all unused blocks.
func (c *cache) exchangeBlocks(ctx context.Context, toRenew []*cacheEntry) {
	for ctx.Err() == nil {
		var exchange blockExchange
		exchange, toRenew = c.beginExchange(toRenew)
		if len(exchange.Blocks) == 0 {
			return
		}

		// The request is never retried, because the service would take the unused uses back twice. After a
		// failure they stay charged until their window ends. The request outlasts ctx, so that Close can give its blocks back.
		start := time.Now()
		var answer struct {
			Blocks []blockAnswer `json:"blocks"`
		}
		err := c.post(context.WithoutCancel(ctx), "/blocks", blockExchangeTimeout, exchange, &answer)
		if err != nil {
			c.endExchange(exchange, nil, start)
			return
		}
		c.endExchange(exchange, answer.Blocks, start)
	}
}

// beginExchange fills one request, and returns the entries that did not fit. Verifies of its entries wait until endExchange.
func (c *cache) beginExchange(toRenew []*cacheEntry) (blockExchange, []*cacheEntry) {
	now := time.Now()
	c.mu.Lock()
	defer c.mu.Unlock()

	var exchange blockExchange
	var size batchSize
	for len(toRenew) > 0 && len(exchange.entries) < maxRenewalsPerExchange && !size.isFull() {
		entry := toRenew[0]
		toRenew = toRenew[1:]
		if _, hasBlock := c.withBlocks[entry]; !hasBlock || c.flights[entry.key] != nil {
			continue
		}
		request := c.endBlock(entry)
		request.UsesPerMinute = entry.block.usesPerMinute(now)
		size.add(request.size())
		exchange.Blocks = append(exchange.Blocks, request)
		exchange.entries = append(exchange.entries, entry)
		exchange.flights = append(exchange.flights, c.beginFlight(entry.key))
	}
	for len(c.unusedBlocks) > 0 && !size.isFull() {
		request := c.unusedBlocks[0]
		c.unusedBlocks = c.unusedBlocks[1:]
		c.bytes -= request.size()
		size.add(request.size())
		exchange.Blocks = append(exchange.Blocks, request)
	}
	return exchange, toRenew
}

// endExchange gives each entry its next block. blocks is nil if the request failed.
func (c *cache) endExchange(exchange blockExchange, blocks []blockAnswer, requestStart time.Time) {
	c.mu.Lock()
	defer c.mu.Unlock()

	for i, entry := range exchange.entries {
		if i < len(blocks) {
			entry.block = newBlock(&blocks[i], requestStart)
			c.withBlocks[entry] = entry.block.end
		}
		if wasDropped := c.find(&entry.key) != entry; wasDropped {
			c.giveBlockBack(entry)
		}
		c.endFlight(entry.key, exchange.flights[i])
	}
}
