package client

import (
	"context"
	"crypto/rand"
	"sync"
	"time"
)

const (
	defaultCacheBytes = 64 << 20
	// closeTimeout is how long Close tries to reach the service.
	closeTimeout = 15 * time.Second
)

// WithCache makes [Keys.Verify] and [Client.Guard] answer from this process's memory when they can. A cached verdict is never
// out of date: a revoke, or any other change to a key, returns only after this cache has dropped the verdict or has stopped answering.
//
// The root key needs the permission keys:cache. Without it, the client logs why and asks the service each time.
// If you also pass [WithHTTPClient], that client's Timeout must let a request last 3 seconds.
//
// Call [Client.Close] before the process ends. Otherwise the last few seconds of usage are lost,
// and your organization's revokes wait for this cache for up to one lease, which is 5 seconds by default.
func WithCache() Option {
	return WithCacheSize(defaultCacheBytes)
}

// WithCacheSize is like [WithCache], and sets about how much memory the cache may use. The default
// is 64 MiB, which holds about 40,000 verdicts. While the cache is full, further keys go to the service.
func WithCacheSize(bytes int) Option {
	return func(c *Client) { c.cache = newCache(c, bytes) }
}

// CacheStats describes a client's cache.
type CacheStats struct {
	// HasLease is false while every verify goes to the service.
	HasLease bool
	// Verdicts is how many verdicts the cache holds, and Bytes is about how much memory it uses.
	Verdicts, Bytes int
	// Hits counts the verifies that the cache has answered.
	Hits int64
}

// CacheStats returns the state of the client's cache. It returns the zero CacheStats if the client has no cache.
func (c *Client) CacheStats() CacheStats {
	if c.cache == nil {
		return CacheStats{}
	}
	return c.cache.stats()
}

// Close gives the cache's lease back, reports the uses that the cache has counted, and closes the idle connections.
// An error means that some of those uses may be lost. The client still works afterwards, without its cache.
func (c *Client) Close() error {
	defer c.CloseIdleConnections()
	if c.cache == nil {
		return nil
	}
	return c.cache.close()
}

// cache holds valid verdicts under a lease. docs/cache-protocol.md describes the protocol, and the other cache_ files each implement one part.
type cache struct {
	client *Client
	id     string

	stopJobs context.CancelFunc
	jobs     sync.WaitGroup
	close    func() error

	// mu guards the fields below, and every entry. A hit needs only the read lock, together with its entry's own lock.
	mu *perCoreLock
	cacheStore
	cacheLease
	// flights has the requests under way whose answers other verifies can wait for.
	flights map[cacheKey]*flight
	// skipWaiting has the keys whose last answers could serve no other verify, so waiting for the next answer is pointless.
	skipWaiting map[cacheKey]bool

	// reports is used only by the goroutine that reports, and by close once that goroutine has ended.
	reports reportQueue
}

func newCache(client *Client, maxBytes int) *cache {
	c := &cache{
		client:      client,
		id:          rand.Text(),
		mu:          newPerCoreLock(),
		cacheStore:  newCacheStore(maxBytes),
		flights:     map[cacheKey]*flight{},
		skipWaiting: map[cacheKey]bool{},
	}
	c.close = sync.OnceValue(c.shutDown)
	return c
}

func (c *cache) path() string { return "/v1/caches/" + c.id }

func (c *cache) start() {
	var ctx context.Context
	ctx, c.stopJobs = context.WithCancel(context.Background())
	c.jobs.Go(func() { c.keepLease(ctx) })
	c.jobs.Go(func() { c.keepReporting(ctx) })
	c.jobs.Go(func() { c.keepBlocks(ctx) })
}

// shutDown stops answering, and only then gives the lease back.
func (c *cache) shutDown() error {
	c.stopJobs()
	c.jobs.Wait()

	c.mu.Lock()
	c.closed = true
	c.dropEverything()
	hasPolled := c.cursor != ""
	c.mu.Unlock()
	if !hasPolled {
		return nil
	}

	ctx, cancel := context.WithTimeout(context.Background(), closeTimeout)
	defer cancel()
	if err := c.returnLease(ctx); err != nil {
		c.client.logger.Warn("keyledger: the cache's lease could not be given back, so revokes will wait for its end", "error", err)
	}
	c.exchangeBlocks(ctx, nil)
	return c.reportLastUses(ctx)
}

func (c *cache) stats() CacheStats {
	c.mu.Lock()
	defer c.mu.Unlock()
	// One counter for all hits would make the cores wait for each other.
	hits := c.queuedHits
	for _, stored := range c.entries {
		hits += stored.entry.tally.Verifies
	}
	return CacheStats{HasLease: c.hasLease(time.Now()), Verdicts: len(c.entries), Bytes: c.bytes, Hits: hits}
}

// hasPassed reports whether a deadline has come. The monotonic clock stops while a machine is suspended, so it checks the wall clock too.
func hasPassed(deadline, now time.Time) bool {
	return !now.Before(deadline) || now.UnixNano() >= deadline.UnixNano()
}

func milliseconds(count int64) time.Duration { return time.Duration(count) * time.Millisecond }
