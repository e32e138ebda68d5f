package domain

import "slices"

// PlanRepair is a witness's view of a plan, together with what callers have done to the plan after the rewind.
type PlanRepair struct {
	Witnessed PlanTerms
	// Where two values cannot be compared, a value that a caller set after the rewind is the later one and stays.
	RateLimitsChangedLater, RefillChangedLater bool
}

// RepairChange returns the change that takes from a plan's rate limits and credits what the lost events had taken.
func (p Plan) RepairChange(repair PlanRepair) PlanChange {
	limits := narrowRateLimits(p.RateLimits, repair.Witnessed.RateLimits, nil)
	if repair.RateLimitsChangedLater {
		limits = narrowRateLimits(repair.Witnessed.RateLimits, p.RateLimits, nil)
	}
	change := PlanChange{RateLimits: Some(limits)}

	witnessed := repair.Witnessed.Credits
	switch {
	case p.Credits.givesNoMoreThan(witnessed):
		// The credits need no repair.
	case p.Credits == nil:
		change.Credits = Some(witnessed.asChange())
	case !repair.RefillChangedLater || witnessed.givesNoMoreThan(p.Credits):
		change.Credits = Some(&PlanCreditsChange{Refill: Some(&witnessed.Refill)})
	}
	return change
}

// AsChange returns the change that gives a new plan these rate limits and credits.
func (t PlanTerms) AsChange(name string) PlanChange {
	return PlanChange{Name: Some(name), RateLimits: Some(t.RateLimits), Credits: Some(t.Credits.asChange())}
}

// Refill returns the plan's refill, or the zero Refill if the plan has no credits.
func (t PlanTerms) Refill() Refill {
	if t.Credits == nil {
		return Refill{}
	}
	return t.Credits.Refill
}

// AllowsNoMoreThan reports whether an owner can do nothing with these terms that it could not do with the other terms.
// The zero PlanTerms stand for no plan. Neither may hold a deleted permission.
func (t PlanTerms) AllowsNoMoreThan(other PlanTerms) bool {
	return coversAllGrants(other.Permissions, t.Permissions) &&
		enforcesAll(t.RateLimits, other.RateLimits) &&
		t.Credits.givesNoMoreThan(other.Credits)
}

// givesNoMoreThan reports whether these credits are at most the other credits. Nil means unlimited.
func (c *PlanCredits) givesNoMoreThan(other *PlanCredits) bool {
	if c == nil || other == nil {
		return other == nil
	}
	return c.Refill.givesNoMoreThan(&other.Refill)
}

func (c *PlanCredits) asChange() *PlanCreditsChange {
	if c == nil {
		return nil
	}
	return &PlanCreditsChange{Refill: Some(&c.Refill), LowAt: Some(c.LowAt)}
}

// WithInheritedLimits returns the terms with a copy of each of a plan's limits that the owner does not override, as far as there is room.
func (t OwnerTerms) WithInheritedLimits(plan PlanTerms) OwnerTerms {
	t.RateLimits = slices.Clone(t.RateLimits)
	for _, limit := range plan.RateLimits {
		if !hasRateLimit(t.RateLimits, limit.Name) && len(t.RateLimits) < MaxRateLimits {
			t.RateLimits = append(t.RateLimits, limit)
		}
	}
	return t
}
