package client

import (
	"context"
	"time"
)

const (
	// A verify waits for at most this many requests of other verifies, each for at most maxFlightWait. It then makes its own.
	// It takes two requests to serve many callers of a rate-limited key, because the first request brings no block.
	maxFlightWaits = 2
	maxFlightWait  = time.Second
	// maxSkipWaiting bounds cache.skipWaiting, which unknown secrets could otherwise fill.
	maxSkipWaiting = 10_000
)

// flight is a request whose answer may let the cache answer other verifies.
type flight struct {
	done    chan struct{}
	waiting int64
}

// cacheRequest is the part of a verify that asks for a verdict which the cache may keep.
type cacheRequest struct {
	ID            string `json:"id"`
	UsesPerMinute int64  `json:"uses_per_minute,omitzero"`
}

// miss is a verify that goes to the service.
type miss struct {
	// request is nil if the cache has no lease.
	request *cacheRequest
	// flight is nil unless other verifies may wait for this one.
	flight *flight
	start  time.Time
	// generation is cacheLease.generation at the start.
	generation int
}

// verify answers from the cache if it can, and otherwise asks the service. Only a cached verdict is shared between
// callers. Any other answer may be older than a caller's own call, and the service has counted it only once.
func (c *cache) verify(ctx context.Context, secret string, needs *Needs) (verdict Verdict, _ error) {
	query, isCacheable := newCacheQuery(secret, needs)
	if !isCacheable {
		answer, err := c.client.Keys.ask(ctx, secret, *needs, nil)
		return answer.Verdict, err
	}

	query.prefetchVerdict = true
	for waits := 0; ; waits++ {
		if hit, found := c.use(&query); found {
			hit.copyTo(&verdict)
			return verdict, nil
		}
		other, own := c.joinOrBeginFlight(&query, waits < maxFlightWaits)
		if own != nil {
			return c.fetch(ctx, secret, needs, &query, own)
		}
		if other == nil {
			continue
		}
		select {
		case <-other.done:
		case <-time.After(maxFlightWait):
		case <-ctx.Done():
			return Verdict{}, c.client.noAnswerError(ctx.Err())
		}
	}
}

// use counts one use of a cached verdict. It reports false if the cache cannot answer.
func (c *cache) use(query *cacheQuery) (cacheHit, bool) {
	readLock := c.mu.RLock()
	now := time.Now()
	entry := c.validEntry(query, now)
	if entry == nil || !entry.isInNextHour(now) {
		defer readLock.RUnlock()
		return c.useEntry(entry, query, now)
	}
	readLock.RUnlock()
	return c.useInNextHour(query)
}

// useInNextHour is like use, and first queues the uses of the hour that has ended.
func (c *cache) useInNextHour(query *cacheQuery) (cacheHit, bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	now := time.Now()
	entry := c.validEntry(query, now)
	if entry != nil && entry.isInNextHour(now) {
		c.queueTally(entry)
		entry.nextHourMS = 0
	}
	return c.useEntry(entry, query, now)
}

// useEntry reports false if the entry is nil, or if it cannot serve another verify. The caller must hold c.mu, at least for reading.
func (c *cache) useEntry(entry *cacheEntry, query *cacheQuery, now time.Time) (cacheHit, bool) {
	if entry == nil {
		return cacheHit{}, false
	}
	entry.mu.Lock()
	defer entry.mu.Unlock()
	if !entry.canServeAnotherVerify(now) {
		return cacheHit{}, false
	}

	hit := cacheHit{packed: entry.verdict}
	if entry.isRateLimited {
		entry.block.take()
		hit.limits = entry.block.limits
		hit.blockUses = entry.block.taken
	}
	entry.count(query, now)
	return hit, true
}

// validEntry returns nil unless the cache has a verdict that is right, apart from the rate limits. The caller must hold c.mu, at least for reading.
func (c *cache) validEntry(query *cacheQuery, now time.Time) *cacheEntry {
	stored := c.entries[query.key.short()]
	if query.prefetchVerdict {
		stored.verdict.prefetch()
	}
	entry := stored.matchFullKey(&query.key)
	if entry == nil || !c.hasLease(now) || !entry.holdsFor(query, now) {
		return nil
	}
	return entry
}

// joinOrBeginFlight returns either another verify's flight to wait for, or the miss that the
// caller must fetch. It returns neither if an answer has arrived since the caller looked.
func (c *cache) joinOrBeginFlight(query *cacheQuery, mayWait bool) (*flight, *miss) {
	now := time.Now()
	c.mu.Lock()
	defer c.mu.Unlock()

	if !c.hasLease(now) {
		return nil, &miss{}
	}
	if entry := c.validEntry(query, now); mayWait && entry != nil && entry.canServeAnotherVerify(now) {
		return nil, nil
	}
	other, isWorthWaiting := c.flights[query.key], !c.skipWaiting[query.key]
	if other != nil && isWorthWaiting && mayWait {
		other.waiting++
		return other, nil
	}

	own := &miss{request: &cacheRequest{ID: c.id}, start: now, generation: c.generation}
	if entry := c.find(&query.key); entry != nil && entry.isRateLimited {
		entry.block.demand++
		own.request.UsesPerMinute = entry.block.usesPerMinute(now)
	}
	if other == nil && isWorthWaiting {
		own.flight = c.beginFlight(query.key)
	}
	return nil, own
}

// The caller of beginFlight and of endFlight must hold c.mu.
func (c *cache) beginFlight(key cacheKey) *flight {
	f := &flight{done: make(chan struct{})}
	c.flights[key] = f
	return f
}

func (c *cache) endFlight(key cacheKey, f *flight) {
	if f == nil {
		return
	}
	if entry := c.find(&key); entry != nil && entry.isRateLimited && entry.block.uses < f.waiting {
		// The block cannot serve all the callers that are waiting, so the next block must be larger.
		entry.block.demand += f.waiting - entry.block.uses
	}
	delete(c.flights, key)
	close(f.done)
}

// fetch asks the service, and keeps the verdict if it may.
func (c *cache) fetch(ctx context.Context, secret string, needs *Needs, query *cacheQuery, own *miss) (Verdict, error) {
	answer, err := c.client.Keys.ask(ctx, secret, *needs, own.request)
	if own.request == nil {
		return answer.Verdict, err
	}

	c.mu.Lock()
	defer c.mu.Unlock()
	defer c.endFlight(query.key, own.flight)
	if err != nil {
		return Verdict{}, err
	}
	if isShareable := c.keep(query, &answer, own); isShareable {
		delete(c.skipWaiting, query.key)
	} else if len(c.skipWaiting) < maxSkipWaiting {
		c.skipWaiting[query.key] = true
	}
	return answer.Verdict, nil
}

// keep stores an answer's verdict if it may. It reports false if the key's next answer will probably serve no other caller.
// The caller must hold c.mu.
func (c *cache) keep(query *cacheQuery, answer *verifyAnswer, own *miss) (isShareable bool) {
	if answer.Cache == nil {
		return false
	}
	entry := newCacheEntry(query, answer, c.find(&query.key), own.start, time.Now())

	// An invalidation that this verdict does not reflect may have arrived while the request was under way.
	if own.generation != c.generation || answer.Cache.Position < c.position {
		c.giveBlockBack(entry)
		return true
	}
	if !c.add(entry) {
		c.giveBlockBack(entry)
		return false
	}
	wasRefusedABlock := entry.isRateLimited && entry.block.uses == 0 && own.request.UsesPerMinute > 0
	return !wasRefusedABlock
}
