package faults

import (
	"context"
	"sync/atomic"
	"time"
)

// The parts of a cached client.
const (
	cacheProcess = "cached client's process"
	cacheLink    = "cached client's link"
)

var (
	freezeCache = onCache("freeze a cached client", cacheProcess, func(_ *run, c *cachedClient, _ fault) func() {
		c.Freeze()
		return c.Thaw
	})
	killCache = onCache("kill a cached client", cacheProcess, func(r *run, c *cachedClient, _ fault) func() {
		c.kill()
		return func() { c.start(r.t) }
	})
	cutCache = onCache("cut off a cached client", cacheLink, func(_ *run, c *cachedClient, _ fault) func() {
		c.link.Cut()
		return c.link.Restore
	})
	moveCache = onCache("move a cached client to another node", cacheLink, beginMove)

	cacheFaults = []kind{freezeCache, killCache, cutCache, moveCache}

	// cachePartition ends when a revoke has returned without the cache, however long that takes.
	cachePartition = kind{name: "revoke past a cached client that is cut off", inflict: partitionCache}
)

func (k kind) strikesCache() bool { return k.part == cacheProcess || k.part == cacheLink }

// onCache returns a fault during which the cache's target key is taken away.
func onCache(name, part string, strike func(*run, *cachedClient, fault) (mend func())) kind {
	return kind{name: name, part: part, inflict: func(r *run, f fault) {
		mend := strike(r, r.caches[f.cache], f)
		r.clients.takeTargetAwayNow(f.cache)
		time.Sleep(f.length)
		mend()
	}}
}

// beginMove breaks only the connection of one poll. The cache then uses two nodes at once, as behind a load balancer, until the move ends.
func beginMove(r *run, c *cachedClient, f fault) (end func()) {
	// The next node is any but the present one.
	c.node = (c.node + 1 + f.node%(nodeCount-1)) % nodeCount
	c.link.Redirect(r.nodes[c.node].links[toClients])

	var brokePoll atomic.Bool
	c.link.SetTap(func(_ context.Context, request, _ []byte) bool {
		return !has(request, "/poll ") || brokePoll.Swap(true)
	})
	return func() {
		c.link.SetTap(nil)
		c.link.Cut()
		c.link.Restore()
	}
}

func partitionCache(r *run, f fault) {
	clients, link := r.clients, r.caches[f.cache].link
	served, bystander := clients.createKey(false), clients.createKey(false)
	clients.awaitHit(f.cache, served)

	link.Cut()
	clients.mustWrite(served, revoke)
	clients.verifyInCache(f.cache, served, served.secret(0))
	link.Restore()

	// With its new lease, the cache must not return to the verdict that it had.
	clients.awaitHit(f.cache, bystander)
	clients.verifyInEveryCache(served, served.secret(0))
}
