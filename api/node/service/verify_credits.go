package service

import (
	"context"

	"github.com/keyledger/keyledger/domain"
)

// SpendIDHeader carries VerifyRequest.RetrySpendID.
const SpendIDHeader = "Keyledger-Spend-Id"

// chargeCredits spends the request's cost from the credits of the key and of its owner, and rejects the key if a
// balance is too low. If an earlier check has rejected the key, it only reports the balances, and returns spendRefused.
func (s *Service) chargeCredits(
	ctx context.Context, request *VerifyRequest, attribution domain.Attribution, result *VerifyResult,
) (spendOutcome, error) {
	if result.Code != domain.CodeValid {
		s.reportBalances(ctx, result)
		return spendRefused, nil
	}
	if !result.HasCredits() && request.SpendID == "" {
		return spendAllowed, nil
	}

	// A key that has not paid must not look valid, even in a result that is returned with an error.
	result.Code = domain.CodeUsageExceeded

	charge := domain.Charge{Key: result.Key.ID, Attribution: attribution, Cost: request.Cost, SpendID: request.SpendID}
	if charge.SpendID == "" && request.RetrySpendID != "" {
		if err := domain.CheckSpendID(SpendIDHeader, request.RetrySpendID, request.Secret); err != nil {
			return spendRefused, err
		}
		charge.SpendID = request.RetrySpendID
	}
	spend, err := s.spendCredits(ctx, spendRequest{org: result.Key.Org, charge: charge, hasExplicitSpendID: request.SpendID != ""})
	if err != nil {
		return spendRefused, err
	}

	result.Balances = spend.balances
	if spend.outcome != spendRefused {
		result.Code = domain.CodeValid
	}
	return spend.outcome, nil
}

// reportBalances adds the balances to the result of a rejected key, if they can be read.
// The rejection stands without them, so a failure is ignored.
func (s *Service) reportBalances(ctx context.Context, result *VerifyResult) {
	if !result.HasCredits() {
		return
	}
	if result.Stale {
		// The node has lost its lease, so it probably cannot reach the database.
		return
	}

	// A cost of zero only reads the balances.
	charge := domain.Charge{Key: result.Key.ID, Attribution: domain.Attribution{Owner: result.Owner.ID}}
	spend, err := s.spendCredits(ctx, spendRequest{org: result.Key.Org, charge: charge})
	if err != nil {
		return
	}
	result.Balances = spend.balances
}
