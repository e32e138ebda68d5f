package domain

// CreditsChange is what a caller may set on the credits of a key or an owner.
type CreditsChange struct {
	Remaining   *int64            `json:"remaining"`
	Refill      Optional[*Refill] `json:"refill"`
	LowAt       Optional[*int64]  `json:"low_at" doc:"The balance at which a credits_low event is appended"`
	IfRemaining *int64            `json:"if_remaining" doc:"Makes the change only if this is the balance now"`
	// Add is an amount to add to the balance. It may be negative, but the balance never falls below zero.
	Add *int64 `json:"-"`
}

// ApplyTo returns the credits that result from the change, and does not modify
// current. A nil change removes the limit.
func (c *CreditsChange) ApplyTo(current *Credits) (*Credits, error) {
	if c == nil {
		return nil, nil
	}
	if err := c.checkCondition(current); err != nil {
		return nil, err
	}
	remaining, err := c.remainingAfter(current)
	if err != nil {
		return nil, err
	}

	var next Credits
	if current != nil {
		next = *current
	}
	next.Remaining = remaining
	next.Refill = c.Refill.Or(next.Refill)
	next.LowAt = c.LowAt.Or(next.LowAt)
	return &next, nil
}

func (c *CreditsChange) checkCondition(current *Credits) error {
	if c.IfRemaining == nil {
		return nil
	}
	if err := CheckAmount("if_remaining", *c.IfRemaining, 0); err != nil {
		return err
	}
	if current == nil {
		return Errorf(PreconditionFailed, "if_remaining", "if_remaining is %d, and the credits are unlimited", *c.IfRemaining)
	}
	if current.Remaining != *c.IfRemaining {
		return Errorf(PreconditionFailed, "if_remaining", "if_remaining is %d, and the balance is %d now", *c.IfRemaining, current.Remaining)
	}
	return nil
}

func (c *CreditsChange) remainingAfter(current *Credits) (int64, error) {
	switch {
	case c.Add != nil:
		return addToBalance(current, *c.Add)
	case c.Remaining != nil:
		return *c.Remaining, nil
	case current != nil:
		return current.Remaining, nil
	case c.Refill.Value != nil:
		// New credits start with one full refill.
		return c.Refill.Value.Amount, nil
	default:
		return 0, Invalid("credits.remaining", "is required")
	}
}

func addToBalance(current *Credits, amount int64) (int64, error) {
	if current == nil {
		return 0, Errorf(Conflict, "add", "the credits are unlimited, so there is no balance to add to: set a balance first")
	}
	if amount < -MaxSafeInteger || amount > MaxSafeInteger-current.Remaining {
		return 0, Invalid("add", "must be between %d and %d, got %d", -MaxSafeInteger, MaxSafeInteger-current.Remaining, amount)
	}
	return max(current.Remaining+amount, 0), nil
}

// CreditsOperation says how a caller changed a balance.
type CreditsOperation string

const (
	// SetBalance replaces the balance. It also stands for giving or removing a limit.
	SetBalance CreditsOperation = "set"
	// AddToBalance adds to the balance. A change of only the refill or low_at adds 0.
	AddToBalance CreditsOperation = "add"
)

// BalanceChange records what a caller asked for. The balance alone would not show that, because spends also change it.
type BalanceChange struct {
	Operation CreditsOperation `json:"operation" enum:"set,add"`
	// Amount is the balance that was set, or the amount that was added. It is nil if the limit was removed.
	Amount *int64 `json:"amount"`
	// Previous is the balance before the change. It is nil if there was no limit.
	Previous *int64 `json:"previous_remaining"`
	// Shortfall is the part of a negative amount that the balance could not cover.
	Shortfall int64 `json:"shortfall"`
}

// Describe returns the record of the change, which has turned before into after.
func (c *CreditsChange) Describe(before, after *Credits) *BalanceChange {
	described := &BalanceChange{Operation: SetBalance}
	if before != nil {
		described.Previous = new(before.Remaining)
	}
	if after != nil {
		described.Amount = new(after.Remaining)
	}
	if c == nil || c.Remaining != nil || before == nil {
		return described
	}
	if c.Add == nil && after.Remaining != before.Remaining {
		// An owner's first refill of its own has replaced the plan's balance.
		return described
	}

	var amount int64
	if c.Add != nil {
		amount = *c.Add
	}
	described.Operation = AddToBalance
	described.Amount = &amount
	described.Shortfall = max(-(before.Remaining + amount), 0)
	return described
}

// mustRecordEvenIfUnchanged reports whether a change must be recorded even if it leaves the credits as they are.
// That is so for a change with a shortfall. It is also so for a set that follows a spend,
// because a settle must not refund that spend after the set.
func (c *BalanceChange) mustRecordEvenIfUnchanged(spentSinceSet bool) bool {
	if c == nil {
		return false
	}
	return c.Shortfall > 0 || (c.Operation == SetBalance && spentSinceSet)
}
