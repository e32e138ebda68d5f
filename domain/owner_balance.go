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

// DailySpends is what an owner spent on each day in UTC, going back from a given day. It covers the longest
// period of any refill, so the balance can be worked out anew when the owner gets a plan with another period.
type DailySpends []int64

func daysBetween(earlier, later Time) int {
	return int((later.Floor(oneDay) - earlier.Floor(oneDay)) / Time(oneDay.Milliseconds()))
}

// asOf returns the list so that it goes back from the day of now. At present it goes back from the day of last.
func (d DailySpends) asOf(last, now Time) DailySpends {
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
	// extra is what callers have added to the plan's amount for this period. It is negative if they have lowered the balance.
	extra int64
	// days goes back from the day on which the account was opened.
	days DailySpends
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
// Its fields are those of an [OwnerBalance], so no earlier event is needed.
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
