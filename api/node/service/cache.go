package service

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"sync/atomic"
	"time"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/fair"
)

const (
	// A cache reports its uses once in each usage window, within these bounds.
	minReportInterval = 100 * time.Millisecond
	maxReportInterval = 10 * time.Second
	// pollConnectionsDivisor lets the caches' polls hold a quarter of a node's connections.
	pollConnectionsDivisor = 4
)

var cacheIDPattern = regexp.MustCompile(`^[0-9A-Za-z_-]{16,64}$`)

// CacheService provides the use cases of the clients' caches. docs/cache-protocol.md describes how a client uses them.
type CacheService struct {
	service *Service
	polls   *eventstore.CachePolls
	// openPolls counts the polls that hold a connection.
	openPolls *fair.Budget
	// ticketKey is nil until a request has needed it.
	ticketKey atomic.Pointer[ticketKey]
}

func newCacheService(s *Service) *CacheService {
	capacity := max(s.config.MaxConnections/pollConnectionsDivisor, 1)
	return &CacheService{service: s, polls: s.config.CachePolls, openPolls: fair.NewBudget(int64(capacity))}
}

// OpenPolls returns how many polls are waiting on this node.
func (cs *CacheService) OpenPolls() int64 { return cs.openPolls.InUse() }

// cacheOf checks that the caller may have a cache, and returns the cache of this name. param is the field that holds the name.
func cacheOf(caller *Caller, param, name string) (eventstore.CacheID, error) {
	if err := caller.Require(domain.CacheKeys, domain.WholeOrganization); err != nil {
		return eventstore.CacheID{}, err
	}
	if !cacheIDPattern.MatchString(name) {
		return eventstore.CacheID{}, domain.Invalid(param, "must be 16 to 64 letters, digits, hyphens or underscores")
	}
	return eventstore.CacheID{Org: caller.Org, RootKey: caller.Actor.RootKey, Name: name}, nil
}

// CachePollRequest acknowledges the last answer, and asks for a lease and for the next invalidations.
type CachePollRequest struct {
	Cursor      string `json:"cursor" doc:"From the last answer that the cache has applied. A new cache sends none"`
	Description string `json:"description" doc:"How the command admin nodes shows the cache"`
}

// CachePollResult is the answer to a poll.
type CachePollResult struct {
	domain.Invalidations
	Cursor string
	// Position is the cursor's position in the lifecycle log.
	Position int64
	// Lease counts from the time at which the client began its request. It is 0 if the poll renewed no lease.
	Lease          time.Duration
	ReportInterval time.Duration
}

// Poll renews a cache's lease, and waits a short time for invalidations.
func (cs *CacheService) Poll(ctx context.Context, caller Caller, cacheID string, request CachePollRequest) (CachePollResult, error) {
	var zero CachePollResult
	cache, err := cacheOf(&caller, "cache_id", cacheID)
	if err != nil {
		return zero, err
	}
	cursor, ok := eventstore.ParseCacheCursor(request.Cursor)
	if !ok {
		return zero, domain.Invalid("cursor", "must be the cursor of an earlier answer")
	}
	if request.Description != "" {
		if _, err := domain.CleanName("description", request.Description); err != nil {
			return zero, err
		}
	}
	if !cs.service.hasSeenFormat(domain.CacheFormat) {
		if err := cs.service.requireFormat(ctx, caller.Org, domain.CacheFormat); err != nil {
			return zero, err
		}
	}

	if !cs.openPolls.TryReserve(caller.Org, 1) {
		return zero, domain.Errorf(domain.Unavailable, "", "too many caches are polling this node: raise --max-connections")
	}
	defer cs.openPolls.Release(caller.Org, 1)

	update, err := cs.pollOrStartLease(ctx, eventstore.CachePoll{Cache: cache, Cursor: cursor}, domain.MaskSecrets(request.Description))
	if err != nil {
		return zero, err
	}
	return cs.resultOf(cache, update), nil
}

func (cs *CacheService) pollOrStartLease(ctx context.Context, poll eventstore.CachePoll, description string) (eventstore.CacheUpdate, error) {
	update, err := cs.polls.Poll(ctx, poll)
	if !errors.Is(err, eventstore.ErrNoCacheLease) {
		return update, err
	}
	if err := cs.startLease(ctx, poll.Cache, description); err != nil {
		return eventstore.CacheUpdate{}, err
	}

	poll.NoWait = true
	update, err = cs.polls.Poll(ctx, poll)
	if errors.Is(err, eventstore.ErrNoCacheLease) {
		return update, fmt.Errorf("%w: a new lease ended before it could be renewed", eventstore.ErrUnavailable)
	}
	return update, err
}

func (cs *CacheService) startLease(ctx context.Context, cache eventstore.CacheID, description string) error {
	release, err := cs.service.waitForReadSlot(ctx, cache.Org)
	if err != nil {
		return err
	}
	defer release()

	config := &cs.service.config
	lease := eventstore.CacheLeaseRequest{CacheID: cache, Description: description, Length: config.Lease, MaxCaches: config.MaxCaches}
	err = eventstore.StartCacheLease(ctx, config.Store.Pool, lease)
	switch {
	case errors.Is(err, eventstore.ErrTooManyCaches):
		return domain.Errorf(domain.Conflict, "", "an organization can have at most %d caches: see --max-caches", config.MaxCaches)
	case errors.Is(err, eventstore.ErrCacheClosed):
		return domain.Errorf(domain.Conflict, "cache_id", "this cache has been closed: choose a new id")
	}
	return err
}

func (cs *CacheService) resultOf(cache eventstore.CacheID, update eventstore.CacheUpdate) CachePollResult {
	config := &cs.service.config
	result := CachePollResult{
		Invalidations:  domain.Invalidations{Everything: true},
		Cursor:         update.Cursor.Encode(),
		Position:       update.Cursor.Position,
		ReportInterval: min(max(config.UsageWindow, minReportInterval), maxReportInterval),
	}
	if !update.ChangesUnknown {
		result.Invalidations = domain.InvalidationsFor(cache.RootKey, update.Changes)
	}
	if update.Renewed {
		result.Lease = eventstore.TrustedPart(config.Lease)
	}
	return result
}

// Close gives a cache's lease back, so that no write waits for the cache. The cache can still report its last uses.
func (cs *CacheService) Close(ctx context.Context, caller Caller, cacheID string) error {
	cache, err := cacheOf(&caller, "cache_id", cacheID)
	if err != nil {
		return err
	}
	release, err := cs.service.waitForReadSlot(ctx, cache.Org)
	if err != nil {
		return err
	}
	defer release()
	return eventstore.CloseCache(ctx, cs.service.config.Store.Pool, cache, cs.service.config.MaxCaches)
}
