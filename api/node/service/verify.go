package service

import (
	"context"
	"net/netip"
	"time"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/index"
	"github.com/keyledger/keyledger/projections/usage"
)

// VerifyRequest asks whether a customer's key is valid for a use.
type VerifyRequest struct {
	Secret domain.Secret
	// Keyspace, if set, is the keyspace in which the key must work.
	Keyspace domain.ID
	// Permissions is a query that the key must satisfy, such as "files:read AND (a OR b)".
	Permissions string
	// IP is the customer's address, or the zero Addr if the caller gave none. It has no zone and is not IPv4-mapped.
	IP netip.Addr
	// Origin is the Origin header of the customer's browser.
	Origin string
	// Cost is the number of credits to spend. The APIs set it to 1 by default.
	Cost int64
	// RateLimits names limits to charge in addition to those that apply automatically.
	RateLimits []domain.RateLimitRequest
	// Tags label the verify's usage.
	Tags domain.Tags
	// TagsAreOptional drops the tags while the log's format cannot hold them. Otherwise the request is refused then.
	TagsAreOptional bool
	// SpendID makes the charge happen once however often it is requested, and lets the caller settle it.
	SpendID string
	// RetrySpendID acts as SpendID only if credits are spent. Clients send it with every verify, so that they can retry.
	RetrySpendID string
	// ReportInactiveBalance asks for the balance of a disabled or expired key too.
	ReportInactiveBalance bool
	// Cache is nil unless a client's cache would like to keep the verdict.
	Cache *CacheRequest
}

// VerifyResult is the answer to a verify. If Code is NOT_FOUND, only Code and Stale are set.
type VerifyResult struct {
	Code domain.Code
	// Reason is set only if Code is FORBIDDEN.
	Reason domain.ForbiddenReason
	domain.ResolvedKey
	// Balances is what the key and its owner have left. By default it is set only if the key is active.
	Balances   domain.Balances
	RateLimits []domain.RateLimitResult
	// Stale means that the node answered after its lease had ended, as --serve-stale allows.
	Stale bool
	// Cache is nil unless the request came from a cache, and that cache may keep the verdict.
	Cache *CacheTerms
}

// SetNotFound makes the result NOT_FOUND. It keeps the result's buffers for the next verify.
func (r *VerifyResult) SetNotFound(stale bool) {
	r.Code = domain.CodeNotFound
	r.Reason = ""
	r.ResolvedKey.Reset()
	r.Balances = domain.Balances{}
	r.RateLimits = nil
	r.Stale = stale
}

// Verify checks a customer's key. An invalid key is not an error: result.Code says
// why the key was rejected. If Verify does return an error, ignore result.
//
// The caller supplies result so that it can be reused without an allocation.
// Verify uses the database only if the key or its owner has credits, or if the request has a SpendID.
func (s *Service) Verify(ctx context.Context, caller Caller, request VerifyRequest, result *VerifyResult) error {
	start := time.Now()
	result.Cache = nil
	var err error
	if request.Cache == nil {
		err = s.verify(ctx, &caller, &request, result, start)
	} else {
		err = s.Caches.verifyForCache(ctx, &caller, &request, result, start)
	}
	if err != nil {
		return err
	}

	if s.config.Metrics != nil {
		s.config.Metrics.ObserveVerify(result.Code, result.Stale, time.Since(start))
	}
	return nil
}

func (s *Service) verify(ctx context.Context, caller *Caller, request *VerifyRequest, result *VerifyResult, start time.Time) error {
	if err := request.authorize(caller); err != nil {
		return err
	}
	requiredPermissions, err := request.validate()
	if err != nil {
		return err
	}

	if err := s.checkFormatForVerify(ctx, caller.Org, request); err != nil {
		return err
	}

	keyIndex, stale, err := s.leasedIndex(start, s.config.ServeStale)
	if err != nil {
		return err
	}

	// A key outside the caller's keyspaces gets the same answer as a key that does not exist.
	now := domain.TimeOf(start)
	found := keyIndex.FindSecret(caller.Org, request.Secret, now, &result.ResolvedKey)
	if !found || !caller.AllowsWhereKeyWorks(domain.VerifyKeys, &result.ResolvedKey) {
		result.SetNotFound(stale)
		return nil
	}

	// result is reused, so clear the fields that FindSecret did not set.
	result.Balances = domain.Balances{}
	result.RateLimits = nil
	result.Stale = stale

	code, err := s.checkKey(ctx, request, requiredPermissions, result, now)
	if err != nil {
		return err
	}
	result.Code, result.Reason = result.Key.CheckRestrictions(code, request.IP, request.Origin)
	return s.chargeAndCount(ctx, request, knownKeyspace(keyIndex, request.Keyspace, result), result, now)
}

// chargeAndCount charges the rate limits and the credits of a key that has been checked, and counts the verify.
// keyspace is the result of knownKeyspace.
func (s *Service) chargeAndCount(ctx context.Context, request *VerifyRequest, keyspace domain.ID, result *VerifyResult, now domain.Time) error {
	tags := s.tagLimiter.Limit(result.Key.Org, request.Tags.WithoutSecret(request.Secret), now)
	attribution := result.Attribution(keyspace, tags)

	outcome := spendRefused
	keyIsActive := result.Code.CountsAsUse()
	if keyIsActive {
		if keyspace != request.Keyspace {
			result.Code = domain.CodeForbidden
			result.Reason = domain.ForbiddenKeyspace
		}
		if err := s.chargeRateLimits(keyspace, request.RateLimits, result, now); err != nil {
			return err
		}
		var err error
		outcome, err = s.chargeCredits(ctx, request, attribution, result)
		if err != nil {
			return err
		}
	} else if request.ReportInactiveBalance && result.Code != domain.CodeRevoked {
		s.reportBalances(ctx, result)
	}
	s.noteAddress(result, request.IP, now)
	if outcome == spendRepeated {
		return nil
	}

	// Count the verify in memory. The node appends these counts to the usage log later, in batches.
	s.config.Tallies.Add(usage.Verify{
		Org: result.Key.Org, Key: result.Key.ID, Attribution: attribution,
		Code: result.Code, Cost: request.Cost, Charged: outcome == spendRecorded, SecretRotation: result.SecretRotation, At: now,
	})
	return nil
}

// checkFormatForVerify refuses a request that needs a newer log format, during an upgrade.
func (s *Service) checkFormatForVerify(ctx context.Context, org domain.ID, request *VerifyRequest) error {
	needsFormat := request.SpendID != "" || (request.Tags != "" && !request.TagsAreOptional)
	if !needsFormat || s.hasSeenFormat(domain.MeteringFormat) {
		return nil
	}
	return s.requireFormat(ctx, org, domain.MeteringFormat)
}

// authorize checks that the caller may make the request.
func (r *VerifyRequest) authorize(caller *Caller) error {
	if err := caller.RequireInAnyKeyspace(domain.VerifyKeys); err != nil {
		return err
	}
	if r.Keyspace != "" {
		return caller.Require(domain.VerifyKeys, r.Keyspace)
	}
	return nil
}

// validate checks the request's fields, and returns its parsed permission query.
func (r *VerifyRequest) validate() (domain.PermissionQuery, error) {
	if err := r.Secret.Check("key"); err != nil {
		return domain.PermissionQuery{}, err
	}
	if err := domain.CheckAmount("cost", r.Cost, 0); err != nil {
		return domain.PermissionQuery{}, err
	}
	if r.SpendID != "" {
		if err := domain.CheckSpendID("spend_id", r.SpendID, r.Secret); err != nil {
			return domain.PermissionQuery{}, err
		}
	}
	return domain.ParsePermissionQuery(r.Permissions)
}

// checkKey checks the key's status, keyspace and permissions.
func (s *Service) checkKey(
	ctx context.Context, request *VerifyRequest, required domain.PermissionQuery, result *VerifyResult, now domain.Time,
) (domain.Code, error) {
	// At worst, every part of the query is compared with every permission. A costly match waits for a turn on the CPUs.
	const maxMatchCostWithoutTurn = 100_000
	if request.Permissions != "" && len(request.Permissions)*result.Permissions.Count() > maxMatchCostWithoutTurn {
		release, err := s.CPUSlots.Acquire(ctx, result.Key.Org)
		if err != nil {
			return "", err
		}
		defer release()
	}
	return result.Check(request.Keyspace, required, now)
}

// knownKeyspace returns the requested keyspace, or "" if that keyspace is unknown or deleted.
// Only a key that works in all keyspaces needs this check. Any other key either belongs
// to a different keyspace, or was revoked when its keyspace was deleted.
func knownKeyspace(keyIndex *index.Index, requested domain.ID, result *VerifyResult) domain.ID {
	if requested != "" && result.Key.WorksInAllKeyspaces() && !keyIndex.HasKeyspace(result.Key.Org, requested) {
		return ""
	}
	return requested
}

// chargeRateLimits charges the rate limits of the key and its owner, and rejects the key
// if a limit is exceeded. It charges nothing if an earlier check has rejected the key.
func (s *Service) chargeRateLimits(keyspace domain.ID, requested []domain.RateLimitRequest, result *VerifyResult, now domain.Time) error {
	if result.Code != domain.CodeValid {
		return nil
	}

	charges, err := result.RateLimitCharges(keyspace, requested)
	if err != nil {
		return err
	}
	s.useFixedWindowsDuringUpgrade(requested, charges)

	limits, allowed := s.config.Limiter.Take(result.Key.Org, charges, now)
	result.RateLimits = limits
	if !allowed {
		result.Code = domain.CodeRateLimited
	}
	return nil
}
