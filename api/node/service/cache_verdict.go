package service

import (
	"context"
	"math/rand/v2"
	"time"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
)

// verdictMarginDivisor makes a client drop a verdict a hundredth of its lifetime early, in case the client's clock runs slow.
const verdictMarginDivisor = 100

// CacheRequest asks for a verdict that a cache may keep.
type CacheRequest struct {
	ID            string `json:"id" required:"true" doc:"The cache's id"`
	UsesPerMinute int64  `json:"uses_per_minute" doc:"The cache's recent rate for this verdict, which sizes its block of rate limit"`
}

// CacheTerms says how a cache may use a verdict.
type CacheTerms struct {
	Ticket         string    `json:"ticket" doc:"Stands for this verdict in reports and in requests for blocks"`
	Position       int64     `json:"position" doc:"The verdict reflects the lifecycle log up to this position"`
	Owner          domain.ID `json:"owner,omitzero" doc:"The id by which an invalidation names the key's owner"`
	LifetimeMS     int64     `json:"lifetime_ms" doc:"How long the verdict may be used, from the start of the request"`
	HourLeftMS     int64     `json:"hour_left_ms" doc:"When the next hour of usage begins, from the arrival of the answer"`
	VariesByIP     bool      `json:"varies_by_ip" doc:"The verdict holds only for the request's ip"`
	VariesByOrigin bool      `json:"varies_by_origin" doc:"The verdict holds only for the request's origin"`
	// Block is nil if the verify was charged to no rate limit.
	Block *RateLimitBlock `json:"block,omitzero" doc:"If present, each use of the verdict takes one use of a block"`
}

// cachingVerify holds what is known of a verify for a cache before the customer's key is looked up.
type cachingVerify struct {
	cache    eventstore.CacheID
	position int64
	root     domain.ResolvedKey
}

// verifyForCache is like verify, and also sets result.Cache if the verdict may be cached.
func (cs *CacheService) verifyForCache(ctx context.Context, caller *Caller, request *VerifyRequest, result *VerifyResult, start time.Time) error {
	if err := checkUsesPerMinute("cache.uses_per_minute", request.Cache.UsesPerMinute); err != nil {
		return err
	}
	caching, err := cs.beginVerify(caller, request.Cache.ID, start)
	if err != nil {
		return err
	}
	if err := cs.service.verify(ctx, caller, request, result, start); err != nil {
		return err
	}

	isCacheable := result.Code == domain.CodeValid && !result.Stale && !result.HasCredits() && request.SpendID == ""
	if caching == nil || !isCacheable {
		return nil
	}
	// The verify has been counted, so a failure now only keeps its verdict out of the cache.
	result.Cache, _ = cs.termsOf(ctx, caching, request, result, domain.TimeOf(start))
	return nil
}

// beginVerify returns nil if no verdict may be cached now. The verify then goes ahead like any other.
func (cs *CacheService) beginVerify(caller *Caller, cacheID string, start time.Time) (*cachingVerify, error) {
	if !caller.Allows(domain.CacheKeys, domain.WholeOrganization) {
		// The root key may just have lost the permission. The cache's next poll tells it why.
		return nil, nil
	}
	cache, err := cacheOf(caller, "cache.id", cacheID)
	if err != nil {
		return nil, err
	}

	// Read the position before any lookup, so that the verdict reflects at least the events up to it.
	// The root key was authenticated before this, so it is looked up again.
	caching := &cachingVerify{cache: cache, position: cs.service.config.Follower.Applied()}
	keyIndex, leaseLeft := cs.service.config.Follower.State(start)
	if leaseLeft <= 0 {
		return nil, nil
	}
	now := domain.TimeOf(start)
	if !keyIndex.FindRootKey(caller.secret.Hash(), now, &caching.root) || caching.root.Key.Status(now) != domain.StatusActive {
		return nil, errInvalidRootKey
	}
	caller.RootKeyLimits = caching.root.RootKeyLimits()
	return caching, nil
}

func (cs *CacheService) termsOf(
	ctx context.Context, caching *cachingVerify, request *VerifyRequest, result *VerifyResult, now domain.Time,
) (*CacheTerms, error) {
	key, err := cs.loadTicketKey(ctx)
	if err != nil {
		return nil, err
	}

	// Verdicts that were cached together get different lifetimes, so that they are not all requested again together.
	longest := domain.MaxVerdictLifetime - rand.N(domain.MaxVerdictLifetime/2)
	end := domain.VerdictEnd(&result.ResolvedKey, &caching.root, now.Add(longest))
	attribution := result.Attribution(request.Keyspace, request.Tags.WithoutSecret(request.Secret))
	ticket := newCacheTicket(result, attribution, now, end)
	signed, err := key.encodeSigned(caching.cache, ticket)
	if err != nil {
		return nil, err
	}

	lifetime := int64(end - now)
	terms := &CacheTerms{
		Ticket:   signed,
		Position: caching.position,
		Owner:    result.Owner.ID,
		// One more millisecond covers the rounding of now.
		LifetimeMS:     max(lifetime-lifetime/verdictMarginDivisor-1, 0),
		HourLeftMS:     int64(now.Floor(time.Hour).Add(time.Hour) - now),
		VariesByIP:     result.Key.AllowedIPs != "",
		VariesByOrigin: result.Key.AllowedOrigins != "",
	}
	if len(ticket.Charges) > 0 {
		block := cs.grantBlock(caching.cache.Org, ticket.rateLimitCharges(), request.Cache.UsesPerMinute)
		terms.Block = &block
	}
	return terms, nil
}
