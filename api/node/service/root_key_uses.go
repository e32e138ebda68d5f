package service

import (
	"context"
	"math/rand/v2"
	"net/netip"
	"sync"
	"time"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/background"
	"github.com/keyledger/keyledger/projections/addresses"
	"github.com/keyledger/keyledger/projections/usage"
)

const (
	rootKeyUseStripes = 32
	// maxGroupsPerStripe bounds the memory when requests come from very many addresses.
	maxGroupsPerStripe      = 128
	rootKeyUseDrainInterval = 100 * time.Millisecond
)

// rootKeyUses adds up the requests of root keys before they go to the tallies and the addresses. Those lock
// one shard for each key, and most requests have the same root key. Here each request locks a random stripe instead.
type rootKeyUses struct {
	tallies   *usage.RootKeyTallies
	addresses *addresses.Collector
	stripes   [rootKeyUseStripes]rootKeyUseStripe
}

type rootKeyUseStripe struct {
	mu     sync.Mutex
	groups map[rootKeyUseGroup]rootKeyUseCount
	// The padding gives each stripe a cache line of its own.
	_ [48]byte
}

// rootKeyUseGroup is what the requests in one count have in common.
type rootKeyUseGroup struct {
	org, key domain.ID
	code     domain.Code
	address  netip.Addr
	hour     domain.Time
	rotation int
}

type rootKeyUseCount struct {
	requests    int64
	first, last domain.Time
}

// add counts one request that presented a root key. address is zero if it is not known.
func (u *rootKeyUses) add(root *domain.ResolvedKey, code domain.Code, address netip.Addr, now domain.Time) {
	group := rootKeyUseGroup{
		org: root.Key.Org, key: root.Key.ID, code: code, address: address, hour: now.Floor(time.Hour), rotation: root.SecretRotation,
	}
	stripe := &u.stripes[rand.IntN(rootKeyUseStripes)]
	stripe.mu.Lock()
	defer stripe.mu.Unlock()

	if stripe.groups == nil {
		stripe.groups = map[rootKeyUseGroup]rootKeyUseCount{}
	}
	count, found := stripe.groups[group]
	if !found {
		count.first = now
	}
	stripe.groups[group] = rootKeyUseCount{requests: count.requests + 1, first: min(count.first, now), last: max(count.last, now)}
	if len(stripe.groups) >= maxGroupsPerStripe {
		u.drainLocked(stripe)
	}
}

// RunRootKeyUses passes the uses of root keys on to Config.RootKeyTallies and Config.Addresses. When ctx ends, it passes on
// the remaining uses. The caller must therefore end ctx after the last request, and before it stops those two.
func (s *Service) RunRootKeyUses(ctx context.Context) error {
	for background.Sleep(ctx, rootKeyUseDrainInterval) {
		s.rootKeyUses.drainAll()
	}
	s.rootKeyUses.drainAll()
	return nil
}

func (u *rootKeyUses) drainAll() {
	for i := range u.stripes {
		u.drain(&u.stripes[i])
	}
}

func (u *rootKeyUses) drain(stripe *rootKeyUseStripe) {
	stripe.mu.Lock()
	defer stripe.mu.Unlock()
	u.drainLocked(stripe)
}

func (u *rootKeyUses) drainLocked(stripe *rootKeyUseStripe) {
	defer clear(stripe.groups)
	for group, count := range stripe.groups {
		u.tallies.Add(usage.RootKeyUses{
			Org: group.org, Key: group.key, Code: group.code, SecretRotation: group.rotation, Requests: count.requests, LastAt: count.last,
		})
		seen := domain.SeenAddress{IP: group.address, FirstSeenAt: count.first, LastSeenAt: count.last, LastCode: group.code}
		u.addresses.Add(addresses.Sighting{Org: group.org, Key: group.key, SeenAddress: seen})
	}
}
