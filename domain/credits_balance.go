package domain

// KindCredits is the kind of credits.spent and credits.owner_spent, which are in the
// usage log. Their subjects are the key and the owner.
const KindCredits Kind = "credits"

// Allowance is the credits that a lifecycle event granted to a key or an owner. Spending does
// not change the allowance: spends go to the usage log, and give a [Balance].
type Allowance struct {
	Credits
	// Position and At are the position and the time of the granting event.
	Position int64 `json:"position"`
	At       Time  `json:"at"`
	// SetPosition and RefilledAt are present if the granting event only added to an earlier
	// allowance. They say when that balance was last set, and last refilled.
	SetPosition *int64 `json:"set_position,omitzero"`
	RefilledAt  Time   `json:"refilled_at,omitzero"`
}

// newAllowance returns the allowance that an event grants, or nil if the event
// leaves the key's uses unlimited.
func newAllowance(credits *Credits, recorded RecordedEvent) *Allowance {
	if credits == nil {
		return nil
	}
	return &Allowance{Credits: *credits, Position: recorded.Position, At: recorded.Time}
}

// next returns the allowance that follows this one when an event changes the credits. a and change may be nil.
func (a *Allowance) next(credits *Credits, change *BalanceChange, recorded RecordedEvent) *Allowance {
	next := newAllowance(credits, recorded)
	if a != nil && next != nil && change != nil && change.Operation == AddToBalance {
		next.SetPosition = new(a.lastSetPosition())
		next.RefilledAt = a.lastRefill(recorded.Time)
	}
	return next
}

// lastSetPosition returns the position of the last event that set the balance, and did not just add to it.
func (a *Allowance) lastSetPosition() int64 {
	if a.SetPosition != nil {
		return *a.SetPosition
	}
	return a.Position
}

// lastRefill returns the time of the last refill since the balance was set. It is absent if there was none.
func (a *Allowance) lastRefill(now Time) Time {
	if a.Refill != nil && a.Refill.mostRecent(now) > a.At {
		return a.Refill.mostRecent(now)
	}
	return a.RefilledAt
}

// spentSinceSet reports whether anything has been spent since the balance was last set. a may be nil.
func (a *Allowance) spentSinceSet(balance Balance) bool {
	return a != nil && balance.At != 0 && balance.AllowancePosition >= a.lastSetPosition()
}

// Balance is what was left of an allowance after the last spend.
type Balance struct {
	// AllowancePosition identifies the allowance that the spend was taken from.
	AllowancePosition int64
	Remaining         int64
	// At is the time of the spend.
	At Time
}

// Remaining returns how many credits can be spent now, given the key's last
// recorded balance. A refill needs no background job and no event, because it is
// computed from the time of the last spend.
func (a *Allowance) Remaining(balance Balance, now Time) int64 {
	if a == nil {
		return 0
	}
	if balance.AllowancePosition != a.Position {
		// Nothing has been spent from this allowance yet.
		balance = Balance{Remaining: a.Credits.Remaining, At: a.At}
	}

	if a.Refill != nil && a.Refill.mostRecent(now) > balance.At {
		return max(balance.Remaining, a.Refill.Amount)
	}
	return balance.Remaining
}

// CreditsSpent records the spends of one key that were committed together.
type CreditsSpent struct {
	// Spent is negative if settles refunded more than was spent.
	Spent     int64 `json:"spent"`
	Remaining int64 `json:"remaining"`
	// AllowancePosition is the position of the lifecycle event that granted the credits.
	AllowancePosition int64 `json:"allowance"`
}

func (*CreditsSpent) Verb() string { return "spent" }

// Balance returns the key's balance after this event. The event carries the
// whole balance, so no earlier event is needed.
func (e *CreditsSpent) Balance(spentAt Time) Balance {
	return Balance{AllowancePosition: e.AllowancePosition, Remaining: e.Remaining, At: spentAt}
}
