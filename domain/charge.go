package domain

import "time"

// SpendLifetime is how long a spend_id is remembered. For that long, it is not charged again, and can be settled.
const SpendLifetime = 24 * time.Hour

// CheckSpendID validates a caller's id for a charge. An id that contains a secret is refused, because
// masking would give different charges the same id. presented is the secret that is being verified, if any.
func CheckSpendID(param, spendID string, presented Secret) error {
	if err := checkIdentifier(param, spendID); err != nil {
		return err
	}
	if presented.isIn(spendID) {
		return errContainsSecret(param)
	}
	return nil
}

// Charge records valid verifies of one key that spent credits or had a spend_id. Such verifies are committed
// before they are answered. A charge with a SpendID is exactly one verify.
type Charge struct {
	Key ID `json:"key_id"`
	Attribution
	Verifies int64  `json:"verifies"`
	Cost     int64  `json:"cost"`
	SpendID  string `json:"spend_id,omitzero"`
	// PaidBy is set only together with SpendID.
	PaidBy
}

// PaidBy says which credits paid for a charge, so that a settle can correct them.
type PaidBy struct {
	// Each position is that of the lifecycle event which granted the credits. It is nil if the key or the owner had no credits.
	KeyAllowancePosition   *int64 `json:"key_allowance,omitzero"`
	OwnerAllowancePosition *int64 `json:"owner_allowance,omitzero"`
	// OwnerTopUp is the part of the cost that came from the owner's top-up, and not from its plan.
	OwnerTopUp int64 `json:"owner_top_up,omitzero"`
}

// Record returns the usage that the charge stands for.
func (c Charge) Record() UsageRecord {
	return UsageRecord{Attribution: c.Attribution, Code: CodeValid, Verifies: c.Verifies, Cost: c.Cost}
}

// UsageCharged records the charges of one organization that were committed together. Its subject is the organization.
type UsageCharged struct {
	Charges []Charge `json:"charges"`
}

func (*UsageCharged) Verb() string        { return "charged" }
func (*UsageCharged) requiredFormat() int { return MeteringFormat }

// Spend is what is remembered of a spend_id.
type Spend struct {
	Charge    Charge `json:"charge"`
	ChargedAt Time   `json:"charged_at" nullable:"false"`
	// Settlement is nil until the charge has been settled.
	Settlement *Settlement `json:"settlement"`
}

// Settlement is the final cost and tags of a charge. It also holds the answer to the settle, which a repeated settle gets again.
type Settlement struct {
	Cost int64 `json:"cost"`
	Tags Tags  `json:"tags,omitzero"`
	// Shortfall is the part of the cost that a balance could not cover. With two accounts, it is the larger of their shortfalls.
	Shortfall int64 `json:"shortfall"`
	Balances
}

// UsageSettled replaces the cost and the tags of a charge. Its subject is the key.
// It repeats the charge, so a reader needs no earlier event.
type UsageSettled struct{ Spend }

func (*UsageSettled) Verb() string        { return "settled" }
func (*UsageSettled) requiredFormat() int { return MeteringFormat }

// Corrections returns the records to add to the hour of the charge. The first takes the charge back, and the second is the final one.
func (e *UsageSettled) Corrections() [2]UsageRecord {
	estimate := e.Charge.Record()
	estimate.Verifies = -estimate.Verifies
	estimate.Cost = -estimate.Cost

	final := e.Charge.Record()
	final.Tags = e.Settlement.Tags
	final.Cost = e.Settlement.Cost
	return [2]UsageRecord{estimate, final}
}

// Settle makes cost the final cost of the spend, and corrects the accounts that paid for it. tags replaces
// the charge's tags. Settle returns nil if the spend has been settled at this cost already.
func (s Spend) Settle(cost int64, tags Tags, accounts Accounts) (*UsageSettled, error) {
	if s.Settlement != nil && s.Settlement.Cost != cost {
		return nil, Errorf(Conflict, "cost", "this spend_id has been settled already, at a cost of %d", s.Settlement.Cost)
	}
	if s.Settlement != nil {
		return nil, nil
	}

	charge := s.Charge
	byKey := payment{allowancePosition: charge.KeyAllowancePosition, at: s.ChargedAt, cost: charge.Cost}
	byOwner := payment{allowancePosition: charge.OwnerAllowancePosition, at: s.ChargedAt, cost: charge.Cost, fromTopUp: charge.OwnerTopUp}
	keyShortfall := accounts.Key.settle(byKey, cost)
	ownerShortfall := accounts.Owner.settle(byOwner, cost)
	s.Settlement = &Settlement{Cost: cost, Tags: tags, Shortfall: max(keyShortfall, ownerShortfall), Balances: accounts.Balances()}
	return &UsageSettled{Spend: s}, nil
}
