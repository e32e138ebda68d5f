package service

import (
	"context"
	"time"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/index"
)

// VerifyRequest asks whether a customer's key is valid for a use.
type VerifyRequest struct {
	Secret domain.Secret
	// Keyspace, if set, is the keyspace in which the key must work.
	Keyspace domain.ID
	// Permissions is a query that the key must satisfy, such as "files:read AND (a OR b)".
	Permissions string
	// Cost is the number of credits to spend. The APIs set it to 1 by default.
	Cost int64
	// RateLimits names limits to charge in addition to those that apply automatically.
	RateLimits []domain.RateLimitRequest
	// ReportInactiveBalance asks for the balance of a disabled or expired key too.
	ReportInactiveBalance bool
}

// VerifyResult is the answer to a verify. If Code is NOT_FOUND, only Code and Stale are set.
type VerifyResult struct {
	Code domain.Code
	domain.ResolvedKey
	// Credits is the remaining balance. It is set only if the key has limited credits, and by default only if the key is active.
	Credits    domain.Optional[int64]
	RateLimits []domain.RateLimitResult
	// Stale means that the node answered after its lease had ended, as --serve-stale allows.
	Stale bool
}

// SetNotFound makes the result NOT_FOUND. It keeps the result's buffers for the next verify.
func (r *VerifyResult) SetNotFound(stale bool) {
	r.Code = domain.CodeNotFound
	r.ResolvedKey.Reset()
	r.Credits = domain.Optional[int64]{}
	r.RateLimits = nil
	r.Stale = stale
}

// Verify checks a customer's key. An invalid key is not an error: result.Code says
// why the key was rejected. If Verify does return an error, ignore result.
//
// The caller supplies result so that it can be reused without an allocation.
// Verify uses the database only if the key has limited credits.
func (s *Service) Verify(ctx context.Context, caller Caller, request VerifyRequest, result *VerifyResult) error {
	start := time.Now()
	if err := s.verify(ctx, &caller, &request, result, start); err != nil {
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
	result.Credits = domain.Optional[int64]{}
	result.RateLimits = nil
	result.Stale = stale

	result.Code, err = s.checkKey(ctx, request, requiredPermissions, result, now)
	if err != nil {
		return err
	}
	keyIsActive := result.Code.CountsAsUse()
	if keyIsActive {
		checkKeyspaceExists(keyIndex, request.Keyspace, result)
		if err := s.chargeRateLimits(request.Keyspace, request.RateLimits, result, now); err != nil {
			return err
		}
		if err := s.chargeCredits(ctx, request.Cost, result); err != nil {
			return err
		}
	} else if request.ReportInactiveBalance && result.Code != domain.CodeRevoked {
		s.reportBalance(ctx, result)
	}

	// Count the verify in memory. The node appends these counts to the usage log later, in batches.
	s.config.Tallies.Add(caller.Org, result.Key.ID, result.Code, now)
	return nil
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

// checkKeyspaceExists sets the code to FORBIDDEN if the requested keyspace is unknown or deleted.
// Only a key that works in all keyspaces needs this check. Any other key either belongs
// to a different keyspace, or was revoked when its keyspace was deleted.
func checkKeyspaceExists(keyIndex *index.Index, keyspace domain.ID, result *VerifyResult) {
	if keyspace != "" && result.Key.WorksInAllKeyspaces() && !keyIndex.HasKeyspace(result.Key.Org, keyspace) {
		result.Code = domain.CodeForbidden
	}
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

// chargeCredits spends cost from the key's credits, and rejects the key if its balance
// is too low. If an earlier check has rejected the key, it only reports the balance.
func (s *Service) chargeCredits(ctx context.Context, cost int64, result *VerifyResult) error {
	if result.Key.Allowance == nil {
		// The key's credits are unlimited.
		return nil
	}
	if result.Code != domain.CodeValid {
		s.reportBalance(ctx, result)
		return nil
	}

	spend, err := s.spendCredits(ctx, result.Key.Org, result.Key.ID, cost)
	if err != nil {
		// A key that has not paid must not look valid, even in a result that is returned with an error.
		result.Code = domain.CodeUsageExceeded
		return err
	}

	result.Credits = spend.remaining
	if !spend.paid {
		result.Code = domain.CodeUsageExceeded
	}
	return nil
}

// reportBalance adds the balance to the result of a rejected key, if the balance can be read.
// The rejection stands without the balance, so a failure is ignored.
func (s *Service) reportBalance(ctx context.Context, result *VerifyResult) {
	if result.Key.Allowance == nil {
		return
	}
	if result.Stale {
		// The node has lost its lease, so it probably cannot reach the database.
		return
	}

	// A cost of zero only reads the balance.
	spend, err := s.spendCredits(ctx, result.Key.Org, result.Key.ID, 0)
	if err != nil {
		return
	}
	result.Credits = spend.remaining
}
