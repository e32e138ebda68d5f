package service

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/keyledger/keyledger/api/internal/clientip"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/background"
	"github.com/keyledger/keyledger/projections/addresses"
	"github.com/keyledger/keyledger/projections/usage"
)

const (
	// maxVerifiesPerReport keeps the sums of usage far from overflowing.
	maxVerifiesPerReport = 1_000_000_000
	// claimTimeout is how long a node tries to learn whether its claim of a report has committed.
	claimTimeout    = 20 * time.Second
	claimRetryPause = 100 * time.Millisecond
)

// CacheReport is a numbered batch of the verifies that a cache has answered.
type CacheReport struct {
	Number int64        `json:"number" required:"true" doc:"1 for a cache's first report, and higher for each later one. A retry repeats it"`
	Uses   []CachedUses `json:"uses"`
}

// CachedUses is some uses of one verdict, all in one hour. Its times are in milliseconds since the verdict arrived.
type CachedUses struct {
	Ticket     string          `json:"ticket" required:"true"`
	Verifies   int64           `json:"verifies" required:"true"`
	Cost       int64           `json:"cost" doc:"Of all these verifies together"`
	LastUsedMS int64           `json:"last_used_ms" doc:"Since the verdict arrived"`
	Addresses  []CachedAddress `json:"addresses" doc:"The last 10 that presented the key"`
}

// CachedAddress is an address that has presented a key to a cache.
type CachedAddress struct {
	IP          string `json:"ip" required:"true" doc:"As in a verify. Anything else is ignored"`
	FirstSeenMS int64  `json:"first_seen_ms"`
	LastSeenMS  int64  `json:"last_seen_ms"`
}

// Report counts a cache's verifies as if this node had answered them, unless a node has counted this report before.
func (cs *CacheService) Report(ctx context.Context, caller Caller, cacheID string, report CacheReport) error {
	cache, err := cacheOf(&caller, "cache_id", cacheID)
	if err != nil {
		return err
	}
	key, err := cs.loadTicketKey(ctx)
	if err != nil {
		return err
	}
	tickets, err := report.decodeTickets(key, cache)
	if err != nil {
		return err
	}

	claimed, err := cs.claimReport(ctx, cache, report.Number)
	if err != nil {
		return err
	}
	if !claimed {
		return nil
	}
	now := domain.TimeOf(time.Now())
	for i := range report.Uses {
		cs.countUses(cache.Org, &tickets[i], &report.Uses[i], now)
	}
	return nil
}

// decodeTickets validates the report, and returns the ticket of each of its items.
func (r *CacheReport) decodeTickets(key ticketKey, cache eventstore.CacheID) ([]cacheTicket, error) {
	if err := domain.CheckAmount("number", r.Number, 1); err != nil {
		return nil, err
	}
	tickets := make([]cacheTicket, len(r.Uses))
	var verifies int64
	for i, uses := range r.Uses {
		var ok bool
		tickets[i], ok = key.decodeSigned(cache, uses.Ticket)
		if !ok {
			return nil, errForeignTicket("uses", i)
		}
		if err := uses.validate(); err != nil {
			return nil, withParamPrefix(err, fmt.Sprintf("uses[%d].", i))
		}
		verifies += uses.Verifies
		if verifies > maxVerifiesPerReport {
			return nil, domain.Invalid("uses", "must add up to at most %d verifies", maxVerifiesPerReport)
		}
	}
	return tickets, nil
}

func (u *CachedUses) validate() error {
	if err := domain.CheckAmount("verifies", u.Verifies, 1); err != nil {
		return err
	}
	if err := domain.CheckAmount("cost", u.Cost, 0); err != nil {
		return err
	}
	return domain.CheckCount("addresses", len(u.Addresses), domain.MaxRecentAddresses)
}

// claimReport reports whether this request must count the report. It goes on when the client has gone or the
// database has failed, because a claim that has committed keeps every other request from counting the report.
func (cs *CacheService) claimReport(ctx context.Context, cache eventstore.CacheID, number int64) (bool, error) {
	release, err := cs.service.WaitForDatabaseTurn(ctx, cache.Org)
	if err != nil {
		return false, err
	}
	defer release()

	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), claimTimeout)
	defer cancel()
	claim := rand.Int64()
	for {
		claimed, err := eventstore.ClaimCacheReport(ctx, cs.service.config.Store.Pool, cache, number, claim)
		if errors.Is(err, eventstore.ErrUnknownCache) {
			return false, domain.Errorf(domain.NotFound, "cache_id", "this cache has had no lease lately: poll first")
		}
		if err == nil {
			return claimed, nil
		}
		if !background.Sleep(ctx, claimRetryPause) {
			return false, fmt.Errorf("%w: %w", eventstore.ErrUnavailable, err)
		}
	}
}

// countUses adds the uses of one verdict to the tallies and the addresses.
// It ignores a ticket that ended long ago, so that no report can change the usage of a month that has been billed.
func (cs *CacheService) countUses(org domain.ID, ticket *cacheTicket, uses *CachedUses, now domain.Time) {
	if domain.Time(ticket.EndsAt).Add(eventstore.CacheRetention) < now {
		return
	}
	s := cs.service
	attribution := domain.Attribution{Keyspace: ticket.Keyspace, Owner: ticket.Owner, Tags: s.tagLimiter.Limit(org, domain.Tags(ticket.Tags), now)}
	s.config.Tallies.AddMany(usage.Verify{
		Org: org, Key: ticket.Key, Attribution: attribution, Code: domain.CodeValid, Cost: uses.Cost,
		SecretRotation: ticket.SecretRotation, At: ticket.timeAfter(uses.LastUsedMS, now),
	}, uses.Verifies)

	for _, address := range uses.Addresses {
		ip, ok := clientip.Parse(address.IP)
		if !ok {
			// Refusing the report would lose its counts.
			continue
		}
		seen := domain.SeenAddress{
			IP:          ip,
			FirstSeenAt: ticket.timeAfter(min(address.FirstSeenMS, address.LastSeenMS), now),
			LastSeenAt:  ticket.timeAfter(address.LastSeenMS, now),
			LastCode:    domain.CodeValid,
		}
		s.config.Addresses.Add(addresses.Sighting{Org: org, Key: ticket.Key, Owner: ticket.addressOwner(), SeenAddress: seen})
	}
	if s.config.Metrics != nil {
		s.config.Metrics.ObserveCachedVerifies(uses.Verifies)
	}
}
