package client

import (
	"context"
	"net/http"
)

// FinalCost replaces the estimated cost of an earlier verify. Pass it to [Keys.Settle].
type FinalCost struct {
	// KeyID is the [Verdict.KeyID] of the verify.
	KeyID string `json:"key_id"`
	// SpendID is the [Needs.SpendID] of the verify.
	SpendID string `json:"spend_id"`
	// Cost is the whole cost, and not its difference from the estimate. A cost of 0 refunds the estimate.
	Cost int64 `json:"cost"`
	// Tags are added to the verify's tags, and replace those of the same names.
	Tags map[string]string `json:"tags,omitempty"`
}

// Settlement is the result of [Keys.Settle].
type Settlement struct {
	Cost int64 `json:"cost"`
	// Shortfall is the part of the cost that a balance could not cover.
	Shortfall int64 `json:"shortfall"`
	// CreditsRemaining is nil for a key that has no credits of its own.
	CreditsRemaining *int64 `json:"credits_remaining"`
	// OwnerCreditsRemaining is nil if the key's owner has no credits.
	OwnerCreditsRemaining *int64 `json:"owner_credits_remaining"`
}

// Settle gives a verify from the last 24 hours its final cost, and corrects the balances that paid for it.
//
// Repeating a settle returns the same result. Settling again with another cost fails
// with [ErrConflict], and an unknown key or spend id fails with [ErrNotFound].
func (k Keys) Settle(ctx context.Context, final FinalCost) (Settlement, error) {
	request := apiRequest{kind: kindSpend, method: http.MethodPost, path: k.collection.path + "/settle", body: final}
	return call[Settlement](ctx, k.collection.client, request)
}
