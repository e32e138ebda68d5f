package service

import (
	"context"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/usage"
)

// ChangeOwnerBalance sets or adds to an owner's balance. An owner who has its plan's credits keeps following the plan.
func (s *Service) ChangeOwnerBalance(ctx context.Context, caller Caller, ownerID string, change *domain.CreditsChange) (OwnerView, error) {
	return s.UpdateOwner(ctx, caller, ownerID, domain.OwnerChange{Credits: domain.Some(change), KeepPlanCredits: true})
}

// recordOwnerCredits records the part of a change that is about the owner's credits, and returns the updated owner.
func (tx *writeTx) recordOwnerCredits(ctx context.Context, owner domain.Owner, change domain.OwnerChange) (domain.Owner, error) {
	if !change.Credits.Set {
		return owner, nil
	}
	plan, balance, err := tx.lockAndReadOwnerCredits(ctx, owner)
	if err != nil {
		return domain.Owner{}, err
	}
	request := domain.OwnerCreditsChange{Change: change.Credits.Value, KeepPlan: change.KeepPlanCredits}
	events, err := owner.ChangeCredits(request, plan, balance, tx.now)
	if err != nil {
		return domain.Owner{}, err
	}
	return recordEvents(tx, tx.Owners, owner, events...)
}

// lockAndReadOwnerCredits returns the credits of an owner's plan, and the owner's last recorded balance.
// It locks the usage log, so that no spend can change the balance before this write commits.
func (tx *writeTx) lockAndReadOwnerCredits(ctx context.Context, owner domain.Owner) (*domain.PlanCredits, domain.OwnerBalance, error) {
	if err := tx.Plans.LoadSummaries(ctx, owner.Plan); err != nil {
		return nil, domain.OwnerBalance{}, err
	}
	plan := tx.Plans.Cached(owner.Plan).Credits
	if owner.Position > tx.log.Start.Head.Position {
		// This append has created the owner, so nothing can have been spent.
		return plan, domain.OwnerBalance{}, nil
	}

	if err := tx.log.LockUsageLog(ctx); err != nil {
		return nil, domain.OwnerBalance{}, err
	}
	balances, err := usage.ReadOwnerBalances(ctx, tx.log, []domain.ID{owner.ID})
	if err != nil {
		return nil, domain.OwnerBalance{}, err
	}
	return plan, balances[owner.ID], nil
}
