package domain

import (
	"cmp"
	"slices"
)

// RepairChange returns the change that takes from an owner what the lost events had taken.
// plan is the plan that the owner is to have, or the zero Plan.
func (o Owner) RepairChange(witnessed WitnessedState, plan Plan) OwnerChange {
	var change OwnerChange
	if witnessed.Disabled && !o.Disabled {
		change.Enabled = Some(false)
	}
	terms := witnessed.OwnerTerms
	if terms == nil {
		return change
	}
	change.PlanID = Some(plan.ID)
	// The owner's limit and the plan's count the same verifies, so the owner's may hide the plan's if it is as strict.
	unenforced := slices.DeleteFunc(slices.Clone(plan.RateLimits), func(limit RateLimit) bool { return enforces(o.RateLimits, limit) })
	change.RateLimits = Some(narrowRateLimits(o.RateLimits, terms.RateLimits, unenforced))
	if terms.Keyspaces != nil && o.Keyspaces != nil {
		change.Keyspaces = Some(commonIDs(o.Keyspaces, terms.Keyspaces))
	} else if terms.Keyspaces != nil {
		change.Keyspaces = Some(terms.Keyspaces)
	}
	return change
}

// RepairCredits returns the events that lower the owner's credits to what a witness saw. lostBalances has the
// results of the owner's last lost spends, as each witness saw them. The other arguments are those of [Owner.Account].
func (o Owner) RepairCredits(
	witnessed *OwnerAllowance, lostBalances []OwnerBalance, plan *PlanCredits, balance OwnerBalance, now Time,
) ([]Event, error) {
	limit := witnessed.Allowance
	if !witnessed.Own {
		if plan == nil {
			return nil, nil
		}
		limit.Refill = &plan.Refill
		limit.Credits.Remaining, limit.At = limit.Remaining(Balance{}, now), now
		// The plan may have become smaller since the witnessed change.
		for _, spent := range append([]OwnerBalance{balance}, lostBalances...) {
			limit.Credits.Remaining = min(limit.Credits.Remaining, spent.remainingUnder(plan, witnessed, now))
		}
	}
	current := o.Account(plan, balance, now).Credits()
	narrowed := narrowCredits(current, &limit, now)
	// Nothing needs repair if the balance is low enough, unless the rewind has put an owner with its own credits back on its plan.
	if narrowed.equal(current) && (o.HasOwnCredits() || !witnessed.Own) {
		return nil, nil
	}

	if witnessed.Own {
		change := &CreditsChange{Remaining: &narrowed.Remaining, Refill: Some(narrowed.Refill)}
		return o.ChangeCredits(OwnerCreditsChange{Change: change}, plan, balance, now)
	}

	// The owner follows the plan again, if a lost event had removed its own credits.
	if o.HasOwnCredits() {
		o = o.withPlanCreditsOnly(now)
	}
	account := o.Account(plan, balance, now)
	request := OwnerCreditsChange{Change: &CreditsChange{Remaining: &narrowed.Remaining}, KeepPlan: true}
	event, err := o.creditsAfter(request, account, plan, balance, now)
	if err != nil {
		return nil, err
	}
	event.BalanceChange = request.Change.Describe(current, event.Credits)
	return []Event{event}, nil
}

// remainingUnder returns what an owner with this recorded balance has left if it follows
// a plan. A nil allowance stands for the allowance that the balance was spent from.
func (b OwnerBalance) remainingUnder(plan *PlanCredits, allowance *OwnerAllowance, now Time) int64 {
	var owner Owner
	owner.Allowance = cmp.Or(allowance, &OwnerAllowance{Allowance: Allowance{Position: b.AllowancePosition}})
	return owner.Account(plan, b, now).balance
}
