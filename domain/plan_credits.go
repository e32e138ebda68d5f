package domain

// PlanCredits is the credits that a plan gives to each of its owners.
type PlanCredits struct {
	Refill Refill `json:"refill"`
	// LowAt is the balance at which an owner's credits count as low. It is nil if there is no such balance.
	LowAt *int64 `json:"low_at"`
}

// PlanCreditsChange is what a caller may set on a plan's credits.
type PlanCreditsChange struct {
	Refill Optional[*Refill] `json:"refill" nullable:"false" doc:"Required unless the plan has credits already"`
	LowAt  Optional[*int64]  `json:"low_at"`
}

// applyTo validates and returns the credits that result from the change, and does
// not modify current. A nil change removes the credits.
func (c *PlanCreditsChange) applyTo(current *PlanCredits) (*PlanCredits, error) {
	if c == nil {
		return nil, nil
	}

	refill, lowAt := c.Refill.Value, c.LowAt.Value
	if current != nil {
		refill, lowAt = c.Refill.Or(&current.Refill), c.LowAt.Or(current.LowAt)
	}
	if refill == nil {
		return nil, Invalid("credits.refill", "is required. For a plan without credits, set credits to null")
	}
	cleaned, err := refill.clean()
	if err != nil {
		return nil, err
	}
	if err := checkLowAt(lowAt); err != nil {
		return nil, err
	}
	return &PlanCredits{Refill: cleaned, LowAt: lowAt}, nil
}

// equal compares two plans' credits by value. Either may be nil.
func (c *PlanCredits) equal(other *PlanCredits) bool {
	if c == nil || other == nil {
		return c == other
	}
	return c.Refill == other.Refill && sameValue(c.LowAt, other.LowAt)
}
