package service

import (
	"context"
	"slices"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/rewinds"
)

// A plan's task is carried out twice. Before the owners are repaired, it narrows the plan. After
// them, it deletes the plan. In between, it holds the terms of a plan that the rewind has lost.

const (
	lostPlanDeletion  = "not repaired: a lost event deleted it, and owners still have it"
	lostPlanRecreated = "created again, without its meta and with a name that starts with " + recoveredPlanPrefix +
		": the plan was gone, and a lost event gave it to an owner"
	lostOwnerPlan  = "not repaired: a lost event gave it a plan whose terms are not known"
	lostPlanFormat = "not repaired: a lost event gave it a plan, and the log's format cannot hold that yet. It has the plan's rate limits as its own"

	recoveredPlanPrefix = "recovered-"
)

func (tx *repairTx) repairPlan(ctx context.Context, witnessed domain.WitnessedState) error {
	if tx.phase != rewinds.PhaseGrantHolders {
		return repairIfExists(ctx, tx, tx.Plans, witnessed, tx.repairPlanDeletion)
	}
	plan, err := tx.Plans.Get(ctx, witnessed.Org, witnessed.Subject)
	if err != nil {
		return err
	}
	if !plan.IsLive() || tx.rewind.Accepted {
		return nil
	}
	return tx.narrowPlan(ctx, plan, witnessed)
}

func (tx *repairTx) narrowPlan(ctx context.Context, plan domain.Plan, witnessed domain.WitnessedState) error {
	if witnessed.PlanTerms == nil && !witnessed.Unreadable {
		return nil
	}
	var repair domain.PlanRepair
	if witnessed.PlanTerms != nil {
		repair.Witnessed = *witnessed.PlanTerms
	}
	if witnessed.Unreadable {
		tx.notRecovered(witnessed, lostPermissions)
		repair.Witnessed.Permissions = nil
	}

	err := forEachLaterChange(ctx, tx, plan, witnessed, func(before, after domain.Plan) {
		repair.RateLimitsChangedLater = repair.RateLimitsChangedLater || !slices.Equal(before.RateLimits, after.RateLimits)
		repair.RefillChangedLater = repair.RefillChangedLater || before.Refill() != after.Refill()
	})
	if err != nil {
		return err
	}
	grants, err := tx.narrowGrants(ctx, plan.Permissions, repair.Witnessed.Permissions)
	if err != nil {
		return err
	}
	events, err := plan.Change(plan.RepairChange(repair), grants)
	if err != nil {
		return err
	}
	return recordRepair(tx, tx.Plans, plan, events...)
}

func (tx *repairTx) repairPlanDeletion(ctx context.Context, plan domain.Plan, witnessed domain.WitnessedState) error {
	if !witnessed.Deleted || plan.Deleted {
		return nil
	}
	hasOwners, err := tx.PlanHasOwners(ctx, plan.ID)
	if err != nil {
		return err
	}
	if hasOwners {
		tx.notRecovered(witnessed, lostPlanDeletion)
		return nil
	}
	return recordRepair(tx, tx.Plans, plan, &domain.Deleted{})
}

// witnessedPlanTerms returns the last terms that a witness saw a plan get in the lost events, or nil.
func (tx *repairTx) witnessedPlanTerms(ctx context.Context, id domain.ID) (*domain.PlanTerms, error) {
	if terms, isCached := tx.planTerms[id]; isCached {
		return terms, nil
	}
	states, err := rewinds.PendingTasks(ctx, tx.log, tx.rewind.ID, []domain.ID{id})
	if err != nil {
		return nil, err
	}
	// The plan has no task if another witness reported it in an earlier repair.
	saved, err := rewinds.StateAfterSavedEvents(ctx, tx.log, tx.rewind.ID, id)
	if err != nil {
		return nil, err
	}

	var latest domain.WitnessedState
	for _, state := range append(states, saved) {
		if state.PlanTerms != nil && !state.Unreadable && state.SeenAt > latest.SeenAt {
			latest = state
		}
	}
	tx.planTerms[id] = latest.PlanTerms
	return latest.PlanTerms, nil
}

// rateLimitsOfPlan returns a plan's rate limits, followed by those that a witness saw it have. The empty id has none.
func (tx *repairTx) rateLimitsOfPlan(ctx context.Context, id domain.ID) ([]domain.RateLimit, error) {
	if id == "" {
		return nil, nil
	}
	plan, err := tx.Plans.Get(ctx, tx.caller.Org, id)
	if err != nil {
		return nil, err
	}
	witnessed, err := tx.witnessedPlanTerms(ctx, id)
	if err != nil {
		return nil, err
	}
	if witnessed == nil {
		return plan.RateLimits, nil
	}
	return slices.Concat(plan.RateLimits, witnessed.RateLimits), nil
}
