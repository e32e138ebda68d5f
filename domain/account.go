package domain

// Account is the credits of a key or an owner at one moment. Unlike a subject, it is changed in place:
// a batch of spends opens the account, spends from it, and then records its [Account.Event].
//
// A nil *Account has unlimited credits, and all methods accept it.
type Account struct {
	// allowance has the refill and low_at that apply, which for an owner may be its plan's.
	allowance Allowance
	now       Time
	balance   int64
	// owner is nil in a key's account.
	owner *ownerSpending

	// spent is what has been spent since the account was opened, less what has been refunded.
	spent   int64
	changed bool
	// announced is the level that subscribers have been told of, or will be told of by notices.
	announced CreditsLevel
	notices   []Event
}

// Account opens the key's account, given its last recorded balance.
func (k Key) Account(balance Balance, now Time) *Account {
	if k.Allowance == nil {
		return nil
	}
	account := &Account{allowance: *k.Allowance, now: now, balance: k.Allowance.Remaining(balance, now)}
	// A key that was created with a low balance has had no notice yet, so its first spend gives one.
	unchangedSinceCreation := k.Allowance.Position == k.Position && balance == Balance{}
	if !unchangedSinceCreation || account.balance == 0 {
		account.announced = account.Credits().level()
	}
	return account
}

// Credits returns the balance, and the refill and low_at that apply.
func (a *Account) Credits() *Credits {
	if a == nil {
		return nil
	}
	return &Credits{Remaining: a.balance, Refill: a.allowance.Refill, LowAt: a.allowance.LowAt}
}

// take lowers the balance by an amount that it covers.
func (a *Account) take(amount int64) {
	if a == nil || amount == 0 {
		return
	}
	a.applySpend(amount, a.topUpPart(amount), a.now)
}

// topUpPart returns how much of a cost the owner's top-up would pay. A top-up is spent before the plan's amount.
func (a *Account) topUpPart(cost int64) int64 {
	if a == nil || a.owner == nil {
		return 0
	}
	return min(cost, max(a.owner.extra, 0))
}

// applySpend lowers the balance by amount, of which the owner's top-up pays fromTopUp. Both are
// negative in a refund. The rest of the amount counts as spent on the day of spentAt.
func (a *Account) applySpend(amount, fromTopUp int64, spentAt Time) {
	a.balance -= amount
	a.spent += amount
	a.changed = true
	if a.owner != nil {
		a.owner.days = a.owner.days.plus(amount-fromTopUp, spentAt, a.now)
	}
	if a.followsPlan() {
		a.owner.extra -= fromTopUp
		a.balance = a.owner.balanceUnderPlan(a.now)
	}
	a.queueNotices()
}

func (a *Account) followsPlan() bool { return a.owner != nil && a.owner.plan != nil }

// queueNotices adds the notices for a balance that has fallen to a new level. If the balance has risen, a later fall is announced again.
func (a *Account) queueNotices() {
	credits := a.Credits()
	notices := credits.noticesSince(a.announced)
	a.notices = append(a.notices, notices...)
	a.announced = credits.level()
	a.changed = a.changed || len(notices) > 0
}

// NoticeIsDue reports whether the balance has fallen to a new level without a spend, as it can after a change of plan.
func (a *Account) NoticeIsDue() bool {
	return a != nil && a.Credits().level() > a.announced
}

// payment says how an account paid for a charge.
type payment struct {
	// allowancePosition identifies the credits that paid. It is nil if the account had no credits then.
	allowancePosition *int64
	at                Time
	cost, fromTopUp   int64
}

// settle changes the cost of an earlier payment to finalCost, and returns what the balance could not cover.
func (a *Account) settle(paid payment, finalCost int64) (shortfall int64) {
	if a == nil || paid.allowancePosition == nil {
		return 0
	}
	if finalCost >= paid.cost {
		owed := finalCost - paid.cost
		covered := min(owed, a.balance)
		a.take(covered)
		return owed - covered
	}

	// A refill or a set has replaced the balance that paid. A refund would give those credits twice.
	if *paid.allowancePosition < a.allowance.lastSetPosition() || paid.at < a.allowance.lastRefill(a.now) {
		return 0
	}
	refund := min(paid.cost-finalCost, MaxSafeInteger-a.balance)
	// The top-up was spent first, so it is refunded last.
	toTopUp := max(refund-(paid.cost-paid.fromTopUp), 0)
	a.applySpend(-refund, -toTopUp, paid.at)
	return 0
}

// RepairBalance lowers the balance to what a spend had left before a rewind lost it. It reports whether the balance was higher.
// lostOwnerBalance is an owner's whole balance after that spend. It is nil for a key.
func (a *Account) RepairBalance(lostSpend BalanceSnapshot, lostOwnerBalance *OwnerBalance) bool {
	if a == nil {
		return false
	}
	// The rewind may also have lost the allowance that paid. Treat the spend as one
	// from the present allowance, so that only a later refill raises what it left.
	lostSpend.AllowancePosition = a.allowance.Position
	left := a.allowance.Remaining(Balance(lostSpend), a.now)
	if lostOwnerBalance != nil && a.followsPlan() {
		// The plan may have become smaller since the spend.
		left = min(left, lostOwnerBalance.remainingUnder(a.owner.plan, nil, a.now))
	}
	excess := a.balance - left
	if excess <= 0 {
		return false
	}
	a.take(excess)
	return true
}

// AllowancePosition identifies the credits that a spend is taken from now. It is nil if the credits are unlimited.
func (a *Account) AllowancePosition() *int64 {
	if a == nil {
		return nil
	}
	return new(a.allowance.Position)
}

// Event returns the usage event that records the changes to the account, or nil if there were none.
func (a *Account) Event() Event {
	if a == nil || !a.changed {
		return nil
	}
	spent := CreditsSpent{Spent: a.spent, Remaining: a.balance, AllowancePosition: a.allowance.Position}
	if a.owner == nil {
		return &spent
	}
	return &OwnerCreditsSpent{CreditsSpent: spent, Extra: a.owner.extra, SpentByDay: a.owner.days, Announced: a.announced}
}

// Notices returns the lifecycle events that the changes to the account call for: see [CreditsLow].
func (a *Account) Notices() []Event {
	if a == nil {
		return nil
	}
	return a.notices
}

// Accounts is the two accounts that pay for a verify.
type Accounts struct {
	Key, Owner *Account
}

// Spend takes cost from both accounts and returns true. If either does not cover the cost, it takes nothing and returns false.
func (a Accounts) Spend(cost int64) (PaidBy, bool) {
	if a.Owner.NoticeIsDue() {
		a.Owner.queueNotices()
	}
	if !a.Balances().Cover(cost) {
		return PaidBy{}, false
	}
	paidBy := PaidBy{
		KeyAllowancePosition:   a.Key.AllowancePosition(),
		OwnerAllowancePosition: a.Owner.AllowancePosition(),
		OwnerTopUp:             a.Owner.topUpPart(cost),
	}
	a.Key.take(cost)
	a.Owner.take(cost)
	return paidBy, true
}

// Balances returns what both accounts have left.
func (a Accounts) Balances() Balances {
	var balances Balances
	if a.Key != nil {
		balances.Key = new(a.Key.balance)
	}
	if a.Owner != nil {
		balances.Owner = new(a.Owner.balance)
	}
	return balances
}

// Balances is the remaining credits of a key and of its owner. Nil means unlimited.
type Balances struct {
	Key   *int64 `json:"credits_remaining"`
	Owner *int64 `json:"owner_credits_remaining"`
}

// Cover reports whether both balances can pay a cost.
func (b Balances) Cover(cost int64) bool {
	return (b.Key == nil || *b.Key >= cost) && (b.Owner == nil || *b.Owner >= cost)
}
