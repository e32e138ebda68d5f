package client

import (
	"context"
	"encoding/json"
	"fmt"
	"time"
)

// Code is the outcome of a verify.
type Code string

// These are the outcomes of a verify. If several apply, the verdict has the first code in this list.
const (
	CodeNotFound                Code = "NOT_FOUND"
	CodeRevoked                 Code = "REVOKED"
	CodeDisabled                Code = "DISABLED"
	CodeExpired                 Code = "EXPIRED"
	CodeForbidden               Code = "FORBIDDEN"
	CodeInsufficientPermissions Code = "INSUFFICIENT_PERMISSIONS"
	CodeRateLimited             Code = "RATE_LIMITED"
	CodeUsageExceeded           Code = "USAGE_EXCEEDED"
	CodeValid                   Code = "VALID"
)

// ForbiddenReason says why a verdict has [CodeForbidden].
type ForbiddenReason string

// The key may not be used in this keyspace, from this address, or from this origin.
const (
	ForbiddenKeyspace ForbiddenReason = "keyspace"
	ForbiddenIP       ForbiddenReason = "ip"
	ForbiddenOrigin   ForbiddenReason = "origin"
)

// Needs describes what a verify requires of a key, and what the verify costs. The
// zero Needs accepts any active key that is within its limits.
type Needs struct {
	// KeyspaceID, if set, requires the key to work in this keyspace.
	KeyspaceID string `json:"keyspace_id,omitzero"`
	// Permissions, if set, is a query that the key's permissions must satisfy, such as "files:read AND (a OR b)".
	Permissions string `json:"permissions,omitzero"`
	// IP is the customer's address, with or without a port. A key that has allowed_ips is refused without it.
	IP string `json:"ip,omitzero"`
	// Origin is the Origin header of the customer's browser. A key that has allowed_origins is refused without it.
	Origin string `json:"origin,omitzero"`
	// Cost is the number of credits to spend. It defaults to 1 if it is nil.
	Cost *int64 `json:"cost,omitzero"`
	// RateLimits names the rate limits to charge, in addition to those with [RateLimit.AutoApply].
	RateLimits []LimitCost `json:"rate_limits,omitzero"`
	// Tags are up to 10 short texts by which [Keys.UsageReport] can group, such as {"model": "large"}.
	// They are published with the usage, and cannot be erased.
	Tags map[string]string `json:"tags,omitempty"`
	// SpendID, if set, is your unique id for this charge. For 24 hours, the key is charged and counted
	// only once for that id, and [Keys.Settle] can correct the cost. [Client.Guard] ignores SpendID.
	SpendID string `json:"spend_id,omitzero"`
}

// LimitCost charges a verify to one rate limit of the key, of the key's owner or of the owner's plan.
type LimitCost struct {
	Name string `json:"name"`
	// Cost is the amount to charge. It defaults to 1 if it is nil.
	Cost *int64 `json:"cost,omitzero"`
}

// Verdict is the result of a verify.
type Verdict struct {
	// Valid is true if the customer's request should be served. Otherwise Code gives the reason.
	Valid bool `json:"valid"`
	Code  Code `json:"code"`
	// Reason is empty unless Code is [CodeForbidden].
	Reason     ForbiddenReason `json:"reason,omitzero"`
	KeyID      string          `json:"key_id"`
	KeyspaceID string          `json:"keyspace_id"`
	OwnerID    string          `json:"owner_id"`
	// Plan is the name of the owner's plan. It is empty if there is no plan.
	Plan  string          `json:"plan"`
	Name  string          `json:"name"`
	Meta  json.RawMessage `json:"meta"`
	Roles []string        `json:"roles"`
	// Permissions lists the key's own permissions together with those of its roles and its plan.
	Permissions []string `json:"permissions"`
	// PermissionsTruncated is true if the key has too many permissions to list, so that
	// Permissions has only the first ones. [Needs] is still checked against all of them.
	PermissionsTruncated bool      `json:"permissions_truncated,omitzero"`
	ExpiresAt            time.Time `json:"expires_at"`
	// CreditsRemaining is nil for a key that has no credits of its own.
	CreditsRemaining *int64 `json:"credits_remaining"`
	// OwnerCreditsRemaining is the balance that the owner's keys share. It is nil if the owner has no credits.
	OwnerCreditsRemaining *int64 `json:"owner_credits_remaining"`
	// RateLimits lists the limits that this verify was counted against.
	RateLimits []LimitState `json:"rate_limits"`
	// PreviousSecret is true if a rotation has replaced this secret, which works only until the overlap ends.
	PreviousSecret bool `json:"previous_secret,omitzero"`
	// Stale is true if the node could not confirm that its data was up to date, so the
	// verdict may miss a recent change. Only a node that runs with --serve-stale gives such verdicts.
	Stale bool `json:"stale,omitzero"`
}

// LimitState is the state of a rate limit after a verify.
type LimitState struct {
	Name      string    `json:"name"`
	Limit     int64     `json:"limit"`
	WindowMS  int64     `json:"window_ms"`
	Remaining int64     `json:"remaining"`
	ResetAt   time.Time `json:"reset_at"`
	Exceeded  bool      `json:"exceeded"`
}

// Verify checks a customer's secret against needs. It counts as a use of the key,
// and can spend credits and count against rate limits.
//
// A key that is not valid is not an error: check [Verdict.Valid]. An error means
// that there is no verdict.
//
// Verify retries after a lost response, and the retry does not spend credits again.
// It does count against rate limits again. A key without credits may also be counted
// twice in the usage, unless you set [Needs.SpendID]. A service whose log has format 1
// cannot recognize a retry, so Verify then returns the error of the lost attempt.
func (k Keys) Verify(ctx context.Context, secret string, needs Needs) (Verdict, error) {
	if cache := k.collection.client.cache; cache != nil {
		return cache.verify(ctx, secret, &needs)
	}
	answer, err := k.ask(ctx, secret, needs, nil)
	return answer.Verdict, err
}

// verifyAnswer is the service's answer to a verify.
type verifyAnswer struct {
	Verdict
	// Cache is nil unless the client's cache may keep the verdict.
	Cache *cacheTerms `json:"cache"`
}

// ask sends a verify to the service. forCache is nil unless the client's cache would keep the verdict.
func (k Keys) ask(ctx context.Context, secret string, needs Needs, forCache *cacheRequest) (verifyAnswer, error) {
	answer, err := newVerifyCall(k.collection, verifyBody{Key: secret, Needs: needs, Cache: forCache}).run(ctx)
	if err != nil {
		return verifyAnswer{}, err
	}
	if answer.Code == "" {
		return verifyAnswer{}, fmt.Errorf("%s did not answer as Keyledger does: the verdict has no code", k.collection.client.baseURL)
	}
	return answer, nil
}
