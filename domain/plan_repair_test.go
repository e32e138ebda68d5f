package domain

import "testing"

func dailyCredits(amount int64) *PlanCredits {
	return &PlanCredits{Refill: Refill{Interval: Daily, Amount: amount}, LowAt: new(amount / 2)}
}

func TestARepairLeavesAPlanTheLowerRefill(t *testing.T) {
	monthly := &PlanCredits{Refill: Refill{Interval: Monthly, Amount: 50, Day: 1}}
	withRefillOf := func(credits, other *PlanCredits) *PlanCredits {
		return &PlanCredits{Refill: other.Refill, LowAt: credits.LowAt}
	}

	for name, test := range map[string]struct {
		current, witnessed, want *PlanCredits
		changedLater             bool
	}{
		"were added":              {nil, dailyCredits(4), dailyCredits(4), false},
		"were removed":            {dailyCredits(4), nil, dailyCredits(4), false},
		"were raised":             {dailyCredits(4), dailyCredits(8), dailyCredits(4), false},
		"were lowered":            {dailyCredits(8), dailyCredits(4), withRefillOf(dailyCredits(8), dailyCredits(4)), false},
		"another interval":        {dailyCredits(8), monthly, withRefillOf(dailyCredits(8), monthly), false},
		"a caller's interval":     {dailyCredits(8), monthly, dailyCredits(8), true},
		"a caller's higher value": {dailyCredits(8), dailyCredits(4), withRefillOf(dailyCredits(8), dailyCredits(4)), true},
	} {
		plan := Plan{SubjectInfo: existing("plan_1"), PlanPrivate: PlanPrivate{Name: "pro"}, PlanTerms: PlanTerms{Credits: test.current}}
		repair := PlanRepair{Witnessed: PlanTerms{Credits: test.witnessed}, RefillChangedLater: test.changedLater}
		events, err := plan.Change(plan.RepairChange(repair), nil)
		wantNoError(t, err)
		for _, event := range events {
			plan = plan.Apply(RecordedEvent{Event: event})
		}
		wantEqual(t, name, plan.Credits, test.want)

		events, err = plan.Change(plan.RepairChange(repair), nil)
		wantNoError(t, err)
		wantEvents(t, events)
	}
}

func TestAPlanAllowsNoMoreOnlyIfEachOfItsTermsDoes(t *testing.T) {
	granting := func(slug string) PlanTerms { return PlanTerms{Permissions: []Grant{{ID: ID(slug), Slug: slug}}} }
	limited := func(limit int64, perKeyspace bool) PlanTerms {
		return PlanTerms{RateLimits: []RateLimit{{Name: "requests", Limit: limit, WindowMS: 1000, PerKeyspace: perKeyspace}}}
	}

	for name, test := range map[string]struct{ less, more PlanTerms }{
		"no permission":         {PlanTerms{}, granting("export")},
		"no wildcard":           {granting("files:read"), granting("files:*")},
		"a limit":               {limited(5, false), PlanTerms{}},
		"a lower limit":         {limited(5, true), limited(6, true)},
		"one for all keyspaces": {limited(5, false), limited(5, true)},
		"credits":               {PlanTerms{Credits: dailyCredits(4)}, PlanTerms{}},
		"a lower refill":        {PlanTerms{Credits: dailyCredits(4)}, PlanTerms{Credits: dailyCredits(5)}},
	} {
		wantEqual(t, name, test.less.AllowsNoMoreThan(test.more), true)
		wantEqual(t, name+", reversed", test.more.AllowsNoMoreThan(test.less), false)
	}
}
