package service

import (
	"context"

	"github.com/keyledger/keyledger/domain"
)

// planMove is an owner's plan after the rewind, and the other plan that a witness saw. Either may be absent.
type planMove struct{ current, witnessed domain.ID }

// planChoice is the plan that a repair gives to the owners that made one move.
type planChoice struct {
	plan domain.ID
	// problem, if it is set, is listed for each of those owners.
	problem string
}

// ownerRepairChange returns the change that takes from an owner what the lost events had taken, including by a change of its plan.
func (tx *repairTx) ownerRepairChange(ctx context.Context, owner domain.Owner, witnessed domain.WitnessedState) (domain.OwnerChange, error) {
	if witnessed.OwnerTerms != nil && witnessed.OwnerTerms.Plan != "" && tx.log.Format < domain.PlanFormat {
		return tx.ownerRepairChangeWithoutPlans(ctx, owner, witnessed)
	}
	planID, err := tx.repairedPlanOf(ctx, owner, witnessed)
	if err != nil {
		return domain.OwnerChange{}, err
	}
	plan, err := tx.Plans.Get(ctx, owner.Org, planID)
	if err != nil {
		return domain.OwnerChange{}, err
	}
	return owner.RepairChange(witnessed, plan), nil
}

// ownerRepairChangeWithoutPlans is for a log whose format cannot hold the witnessed plan.
func (tx *repairTx) ownerRepairChangeWithoutPlans(
	ctx context.Context, owner domain.Owner, witnessed domain.WitnessedState,
) (domain.OwnerChange, error) {
	terms, err := tx.witnessedPlanTerms(ctx, witnessed.OwnerTerms.Plan)
	if err != nil {
		return domain.OwnerChange{}, err
	}
	if terms == nil {
		tx.notRecovered(witnessed, lostOwnerPlan)
		return owner.RepairChange(witnessed, domain.Plan{}), nil
	}
	tx.notRecovered(witnessed, lostPlanFormat)
	witnessed.OwnerTerms = new(witnessed.OwnerTerms.WithInheritedLimits(*terms))
	return owner.RepairChange(tx.fitToFormat(witnessed), domain.Plan{}), nil
}

// repairedPlanOf returns the id of the plan that an owner has after its repair.
func (tx *repairTx) repairedPlanOf(ctx context.Context, owner domain.Owner, witnessed domain.WitnessedState) (domain.ID, error) {
	if witnessed.OwnerTerms == nil || witnessed.OwnerTerms.Plan == owner.Plan {
		return owner.Plan, nil
	}
	changedLater := false
	err := forEachLaterChange(ctx, tx, owner, witnessed, func(before, after domain.Owner) {
		changedLater = changedLater || before.Plan != after.Plan
	})
	if err != nil {
		return "", err
	}
	if changedLater {
		return owner.Plan, nil
	}

	move := planMove{current: owner.Plan, witnessed: witnessed.OwnerTerms.Plan}
	choice, isCached := tx.planChoices[move]
	if !isCached {
		choice, err = tx.choosePlan(ctx, move)
		if err != nil {
			return "", err
		}
		tx.planChoices[move] = choice
	}
	if choice.problem != "" {
		tx.notRecovered(witnessed, choice.problem)
	}
	return choice.plan, nil
}

// choosePlan keeps the current plan if it allows no more than the witnessed plan. The plans that survived are narrowed already.
func (tx *repairTx) choosePlan(ctx context.Context, move planMove) (planChoice, error) {
	plan, err := tx.Plans.Get(ctx, tx.caller.Org, move.witnessed)
	if err != nil {
		return planChoice{}, err
	}
	terms := plan.PlanTerms
	isGone := move.witnessed != "" && !plan.IsLive()
	if isGone {
		witnessed, err := tx.witnessedPlanTerms(ctx, move.witnessed)
		if err != nil {
			return planChoice{}, err
		}
		if witnessed != nil {
			terms = *witnessed
		} else if !plan.Exists() {
			return planChoice{plan: move.current, problem: lostOwnerPlan}, nil
		}
	}
	terms.Permissions, err = tx.withoutDeletedGrants(ctx, terms.Permissions)
	if err != nil {
		return planChoice{}, err
	}

	current, err := tx.Plans.Get(ctx, tx.caller.Org, move.current)
	if err != nil {
		return planChoice{}, err
	}
	mayStay, err := tx.planAllowsNoMoreThan(ctx, current, terms)
	if err != nil {
		return planChoice{}, err
	}
	switch {
	case mayStay:
		return planChoice{plan: move.current}, nil
	case !isGone:
		return planChoice{plan: move.witnessed}, nil
	}
	recovered, err := tx.recoverPlan(ctx, move.witnessed, terms)
	if err != nil {
		return planChoice{}, err
	}
	return planChoice{plan: recovered}, nil
}

func (tx *repairTx) planAllowsNoMoreThan(ctx context.Context, plan domain.Plan, terms domain.PlanTerms) (bool, error) {
	grants, err := tx.withoutDeletedGrants(ctx, plan.Permissions)
	if err != nil {
		return false, err
	}
	plan.Permissions = grants
	return plan.AllowsNoMoreThan(terms), nil
}

// recoverPlan returns the id of a plan that stands in for a plan that is gone, and creates it if need be.
//
// A plan that was created in the lost events gets its old id, so that the task of a later witness narrows it.
// A plan that was deleted after the rewind cannot get its id back, so its stand-in is found by name.
func (tx *repairTx) recoverPlan(ctx context.Context, id domain.ID, terms domain.PlanTerms) (domain.ID, error) {
	plan := domain.Plan{SubjectInfo: tx.newSubjectInfo()}
	if !tx.Plans.Cached(id).Exists() {
		plan.ID = id
	}

	name := recoveredPlanPrefix + string(id)
	sameName, err := tx.Plans.GetByName(ctx, plan.Org, name)
	if err != nil {
		return "", err
	}
	if sameName.Exists() {
		fits, err := tx.planAllowsNoMoreThan(ctx, sameName, terms)
		if err != nil {
			return "", err
		}
		if fits {
			return sameName.ID, nil
		}
		name += "-" + string(plan.ID)
	}

	grants, err := tx.recreateLostPermissions(ctx, terms.Permissions)
	if err != nil {
		return "", err
	}
	events, err := plan.Change(terms.AsChange(name), grants)
	if err != nil {
		return "", err
	}
	tx.notRecovered(domain.WitnessedState{Org: plan.Org, Kind: domain.KindPlan, Subject: plan.ID}, lostPlanRecreated)
	return plan.ID, recordRepair(tx, tx.Plans, plan, events...)
}
