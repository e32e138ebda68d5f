package service

import (
	"context"
	"fmt"
	"time"

	"github.com/keyledger/keyledger/domain"
)

// RateLimitBlock is a number of verifies that have been charged to a verdict's rate limits in advance.
type RateLimitBlock struct {
	Uses       int64        `json:"uses"`
	LifetimeMS int64        `json:"lifetime_ms" doc:"How long the uses may be taken, from the start of the request"`
	ChargedAt  int64        `json:"charged_at" doc:"To be sent back with the unused uses"`
	RateLimits []BlockLimit `json:"rate_limits" doc:"In the order of the verdict's rate_limits"`
}

// BlockLimit is the state of a rate limit before a block was charged to it.
type BlockLimit struct {
	Cost      int64       `json:"cost" doc:"Of each use"`
	Remaining int64       `json:"remaining"`
	ResetAt   domain.Time `json:"reset_at" nullable:"false"`
}

// BlockRequest gives back what is left of a verdict's block, and can ask for the next block.
type BlockRequest struct {
	Ticket        string `json:"ticket" required:"true"`
	Unused        int64  `json:"unused"`
	ChargedAt     int64  `json:"charged_at" doc:"From the block that has the unused uses"`
	UsesPerMinute int64  `json:"uses_per_minute" doc:"The recent rate, which sizes the next block. 0 asks for no uses"`
}

// ExchangeBlocks takes back the unused uses of some blocks, and returns the next block for each request.
// A repeated call takes the uses back twice, so a client must not retry it.
func (cs *CacheService) ExchangeBlocks(ctx context.Context, caller Caller, cacheID string, requests []BlockRequest) ([]RateLimitBlock, error) {
	cache, err := cacheOf(&caller, "cache_id", cacheID)
	if err != nil {
		return nil, err
	}
	key, err := cs.loadTicketKey(ctx)
	if err != nil {
		return nil, err
	}

	tickets := make([]cacheTicket, len(requests))
	for i, request := range requests {
		var ok bool
		tickets[i], ok = key.decodeSigned(cache, request.Ticket)
		if !ok {
			return nil, errForeignTicket("blocks", i)
		}
		if err := request.validate(); err != nil {
			return nil, withParamPrefix(err, fmt.Sprintf("blocks[%d].", i))
		}
	}

	blocks := make([]RateLimitBlock, len(requests))
	for i, request := range requests {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		blocks[i] = cs.exchangeBlock(cache.Org, &tickets[i], request)
	}
	return blocks, nil
}

func (r BlockRequest) validate() error {
	if err := domain.CheckAmount("unused", r.Unused, 0); err != nil {
		return err
	}
	if err := domain.CheckAmount("charged_at", r.ChargedAt, 0); err != nil {
		return err
	}
	return checkUsesPerMinute("uses_per_minute", r.UsesPerMinute)
}

func checkUsesPerMinute(param string, rate int64) error {
	if rate < 0 || rate > domain.MaxUsesPerMinute {
		return domain.Invalid(param, "must be between 0 and %d, got %d", domain.MaxUsesPerMinute, rate)
	}
	return nil
}

func (cs *CacheService) exchangeBlock(org domain.ID, ticket *cacheTicket, request BlockRequest) RateLimitBlock {
	now := domain.TimeOf(time.Now())
	charges := ticket.rateLimitCharges()
	cs.service.config.Limiter.Refund(org, domain.ChargesForUses(charges, request.Unused), domain.Time(request.ChargedAt), now)
	if domain.Time(ticket.EndsAt).Reached(now) {
		request.UsesPerMinute = 0
	}
	return cs.grantBlock(org, charges, request.UsesPerMinute)
}

// grantBlock charges a block in advance. charges are those of one use. The block has no uses if the rate is low, or if little is left of a limit.
func (cs *CacheService) grantBlock(org domain.ID, charges []domain.RateLimitCharge, usesPerMinute int64) RateLimitBlock {
	config := &cs.service.config
	now := domain.TimeOf(time.Now())

	// Charging for no uses only reads the limits.
	limits, _ := config.Limiter.Take(org, domain.ChargesForUses(charges, 0), now)
	block := RateLimitBlock{ChargedAt: int64(now)}
	for i := range limits {
		limits[i].Cost = charges[i].Cost
		block.RateLimits = append(block.RateLimits, BlockLimit{Cost: limits[i].Cost, Remaining: limits[i].Remaining, ResetAt: limits[i].ResetAt})
	}
	lifetime := domain.BlockLifetime(limits, config.Lease, now)
	block.LifetimeMS = lifetime.Milliseconds()

	uses := domain.BlockUses(limits, usesPerMinute, lifetime)
	if uses == 0 {
		return block
	}
	if _, charged := config.Limiter.Take(org, domain.ChargesForUses(charges, uses), now); charged {
		block.Uses = uses
	}
	return block
}
