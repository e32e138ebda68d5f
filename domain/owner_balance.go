package domain

import (
	"slices"
	"time"
)

const (
	oneDay = 24 * time.Hour
	// longestPeriodDays is the most days between two refills.
	longestPeriodDays = 31
)

// DailySpends is what an owner spent on each day in UTC, going back from a given day. It leaves out what top-ups paid.
// It covers the longest period of any refill, so the balance can be worked out anew when the owner gets a plan with another period.
type DailySpends []int64

func daysBetween(earlier, later Time) int {
	return int((later.Floor(oneDay) - earlier.Floor(oneDay)) / Time(oneDay.Milliseconds()))
}

// shiftTo takes a list that goes back from the day of last, and returns a list that goes back from the day of now.
func (d DailySpends) shiftTo(last, now Time) DailySpends {
	idleDays := max(daysBetween(last, now), 0)
	if len(d) == 0 || idleDays >= longestPeriodDays {
		return DailySpends{}
	}
	moved := append(make(DailySpends, idleDays), d...)
	return moved[:min(len(moved), longestPeriodDays)]
}

// since returns the sum from the day of start onwards. The list goes back from the day of last.
func (d DailySpends) since(start, last Time) int64 {
	days := min(max(daysBetween(start, last)+1, 0), len(d))
	var sum int64
	for _, spent := range d[:days] {
		sum += spent
	}
	return sum
}

// plus returns the list with an amount added to the day of at. The list goes back from the day of now.
func (d DailySpends) plus(amount int64, at, now Time) DailySpends {
	i := max(daysBetween(at, now), 0)
	changed := slices.Concat(d, make(DailySpends, max(i+1-len(d), 0)))
	changed[i] = min(max(changed[i]+amount, 0), MaxSafeInteger)
	return changed
}

// ownerSpending is the part of an [Account] that only an owner has.
type ownerSpending struct {
	// plan is nil if the owner has credits of its own.
	plan *PlanCredits
	// extra is the part of the owner's top-ups that has not been spent. It is negative if a caller
	// has set the balance below what the plan gives, and then becomes 0 at the next refill.
	extra int64
	// days goes back from the day on which the account was opened.
	days DailySpends
}

// leftOfPlan returns the part of the plan's amount that has not been spent in the period that includes now.
func (s *ownerSpending) leftOfPlan(now Time) int64 {
	spent := s.days.since(s.plan.Refill.mostRecent(now), now)
	return max(s.plan.Refill.Amount-spent, 0)
}

func (s *ownerSpending) balanceUnderPlan(now Time) int64 {
	return min(max(s.leftOfPlan(now)+s.extra, 0), MaxSafeInteger)
}

// OwnerBalance is an owner's balance after its last spend.
type OwnerBalance struct {
	BalanceSnapshot
	Extra int64 `json:"extra"`
	// SpentByDay goes back from the day of the spend.
	SpentByDay DailySpends  `json:"spent_by_day"`
	Announced  CreditsLevel `json:"announced"`
}

// OwnerCreditsSpent records the spends from one owner's credits that were committed together.
// Its fields are those of an [OwnerBalance], so no earlier event is needed. Spent is 0 if only Announced has changed.
type OwnerCreditsSpent struct {
	CreditsSpent
	Extra      int64        `json:"extra"`
	SpentByDay DailySpends  `json:"spent_by_day"`
	Announced  CreditsLevel `json:"announced"`
}

func (*OwnerCreditsSpent) Verb() string        { return "owner_spent" }
func (*OwnerCreditsSpent) requiredFormat() int { return MeteringFormat }

// OwnerBalance returns the owner's balance after this event.
func (e *OwnerCreditsSpent) OwnerBalance(spentAt Time) OwnerBalance {
	return OwnerBalance{
		BalanceSnapshot: BalanceSnapshot(e.Balance(spentAt)),
		Extra:           e.Extra,
		SpentByDay:      e.SpentByDay,
		Announced:       e.Announced,
	}
}
