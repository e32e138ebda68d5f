package main

import (
	"context"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/keyledger/keyledger/api/client"
)

const (
	// cacheTurnFactor makes a cache's turn as long as its report interval, at the default --turn.
	// The turn then includes a report, and at least two exchanges of every block.
	cacheTurnFactor = 10
	cacheCount      = 100
)

// measureCaches measures what the clients' caches save, and what they cost a revoke.
func (b *bench) measureCaches() {
	b.measureCachedVerifies(b.chooseBusyKeys())
	b.measureRevokesWithCaches()
}

func (b *bench) newClient(options ...client.Option) *client.Client {
	return must(client.New("http://"+b.main.node.address, rootKey, options...))
}

func (b *bench) newCachedClient() *client.Client {
	c := b.newClient(client.WithCache())
	b.waitFor("a cache's lease", func() bool { return c.CacheStats().HasLease })
	return c
}

// measureCachedVerifies compares the CPU time of the Go client's verifies with and without its cache, and checks that each was counted.
func (b *bench) measureCachedVerifies(busyKeys []int) {
	b.finishBackgroundWork(b.main)
	before := b.main.node.usageTotal()
	secrets := make([]string, len(busyKeys))
	for i, keyNumber := range busyKeys {
		secrets[i] = string(appendSecret(nil, keyNumber))
	}

	plain, cached := b.newClient(), b.newCachedClient()
	_, sent := b.verifyFor(cached, secrets, 2*b.turnDuration)
	var overHTTP, fromCache samples
	for range b.rounds {
		plainCPU, plainVerifies := b.verifyFor(plain, secrets, 2*b.turnDuration)
		cachedCPU, cachedVerifies := b.verifyFor(cached, secrets, cacheTurnFactor*b.turnDuration)
		overHTTP = append(overHTTP, plainCPU)
		fromCache = append(fromCache, cachedCPU)
		sent += plainVerifies + cachedVerifies
	}
	check(cached.Close())
	check(plain.Close())

	b.finishBackgroundWork(b.main)
	if counted := b.main.node.usageTotal().Verifies - before.Verifies; counted != sent {
		fail(fmt.Errorf("%d verifies were counted as %d", sent, counted))
	}
	printRow("CPU of a cached verify in Go, client and node together, all counted", fmt.Sprintf("%.2f µs", fromCache.median()),
		fmt.Sprintf("%.0f µs", overHTTP.median()), overHTTP.dividedBy(fromCache), atLeast(100, "× less than over HTTP"))
}

// verifyFor verifies the secrets from many goroutines. It returns the microseconds of CPU for each verify, in this process and in the node.
func (b *bench) verifyFor(c *client.Client, secrets []string, duration time.Duration) (cpuEach float64, verifies int64) {
	var total atomic.Int64
	var isOver atomic.Bool
	time.AfterFunc(duration, func() { isOver.Store(true) })
	cpuBefore := ownCPUTime() + b.main.node.cpuTime()

	var callers errgroup.Group
	for range clientCount {
		callers.Go(func() error {
			var count int64
			defer func() { total.Add(count) }()
			for ; !isOver.Load(); count++ {
				if err := wantCode(b.ctx, c, pickOne(secrets), client.CodeValid); err != nil {
					return err
				}
			}
			return nil
		})
	}
	check(callers.Wait())

	cpu := ownCPUTime() + b.main.node.cpuTime() - cpuBefore
	return microseconds(cpu) / float64(total.Load()), total.Load()
}

func wantCode(ctx context.Context, c *client.Client, secret string, want client.Code) error {
	verdict, err := c.Keys.Verify(ctx, secret, client.Needs{})
	if err != nil {
		return err
	}
	if verdict.Code != want {
		return fmt.Errorf("a key is %s, and should be %s", verdict.Code, want)
	}
	return nil
}

// measureRevokesWithCaches measures the revokes without caches both before and after those with caches.
func (b *bench) measureRevokesWithCaches() {
	node := b.main.node
	withoutBefore := b.revokeTimes(node, node)

	caches := make([]*client.Client, cacheCount)
	for i := range caches {
		caches[i] = b.newCachedClient()
	}
	var withCaches samples
	for range b.rounds {
		const revokesPerRound = 10
		var times samples
		for range revokesPerRound {
			times = append(times, b.revokeCachedKey(caches))
		}
		withCaches = append(withCaches, times.median())
	}
	for _, c := range caches {
		check(c.Close())
	}

	without := slices.Concat(withoutBefore, b.revokeTimes(node, node))
	printDurationRow("a revoke with 100 healthy caches that all hold the key, median", withCaches, samples{without.median()}, atMost(10, "× with none"))
}

// revokeCachedKey creates a key, puts it in every cache, and returns the milliseconds that its revoke takes.
func (b *bench) revokeCachedKey(caches []*client.Client) float64 {
	api := b.main.node.client()
	key := api.post("/v1/keys", "{"+keyFields(0)+"}")
	for _, c := range caches {
		hitsBefore := c.CacheStats().Hits
		b.waitFor("a cache to hold the key", func() bool {
			check(wantCode(b.ctx, c, key.Secret, client.CodeValid))
			check(wantCode(b.ctx, c, key.Secret, client.CodeValid))
			return c.CacheStats().Hits > hitsBefore
		})
	}

	start := time.Now()
	api.post("/v1/keys/"+key.ID+"/revoke", "{}")
	elapsed := millisecondsSince(start)

	for _, c := range caches {
		check(wantCode(b.ctx, c, key.Secret, client.CodeRevoked))
	}
	return elapsed
}
