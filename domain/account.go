package domain

// Account is the credits of a key or an owner at one moment. Unlike a subject, it is changed in place:
// a batch of spends opens the account, spends from it, and then records its [Account.Event].
//
// A nil *Account has unlimited credits, and all methods accept it.
type Account struct {
	// allowance has the refill and low_at that apply, which for an owner may be its plan's.
	allowance Allowance
	now       Time
	// balance is negative only for an owner who has spent more than a smaller plan gives.
	balance int64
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
	isAsCreated := k.Allowance.Position == k.Position && balance == Balance{}
	if !isAsCreated || account.balance == 0 {
		account.announced = account.Credits().level()
	}
	return account
}

// Credits returns the balance, and the refill and low_at that apply.
func (a *Account) Credits() *Credits {
	if a == nil {
		return nil
	}
	return &Credits{Remaining: a.remaining(), Refill: a.allowance.Refill, LowAt: a.allowance.LowAt}
}

func (a *Account) remaining() int64 { return min(max(a.balance, 0), MaxSafeInteger) }

// take lowers the balance by an amount that it covers.
func (a *Account) take(amount int64) {
	if a == nil || amount == 0 {
		return
	}
	a.book(amount, a.now)
	a.announce()
}

// book lowers the balance, or raises it if amount is negative. It counts the amount as spent on the day of at.
func (a *Account) book(amount int64, at Time) {
	a.balance -= amount
	a.spent += amount
	a.changed = true
	if a.owner != nil {
		a.owner.days = a.owner.days.plus(amount, at, a.now)
	}
}

// announce adds the notices for a balance that has fallen to a new level. If the balance has risen, a later fall is announced again.
func (a *Account) announce() {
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

// correct changes an earlier charge by difference, and returns what the balance could not cover.
// paidFrom is the position of the allowance that paid for the charge, or nil if this account did not pay.
func (a *Account) correct(difference int64, paidFrom *int64, chargedAt Time) (shortfall int64) {
	if a == nil || paidFrom == nil {
		return 0
	}
	if difference >= 0 {
		covered := min(difference, a.remaining())
		a.take(covered)
		return difference - covered
	}

	// A refill or a set has replaced the balance that paid. A refund would give those credits twice.
	if *paidFrom < a.allowance.lastSetPosition() || chargedAt < a.allowance.lastRefill(a.now) {
		return 0
	}
	refund := min(-difference, MaxSafeInteger-a.remaining())
	a.book(-refund, chargedAt)
	a.announce()
	return 0
}

// RepairBalance lowers the balance to what a spend had left before a rewind lost it. It reports whether the balance was higher.
// ofOwner is the whole balance after that spend, and is nil for a key.
func (a *Account) RepairBalance(lostSpend BalanceSnapshot, ofOwner *OwnerBalance) bool {
	if a == nil {
		return false
	}
	// The lost spend may be from an allowance that was lost too. Any refill since then still counts.
	lostSpend.AllowancePosition = a.allowance.Position
	left := a.allowance.Remaining(Balance(lostSpend), a.now)
	if ofOwner != nil && a.owner.plan != nil {
		// The plan may have become smaller since the spend.
		left = min(left, ofOwner.remainingUnder(a.owner.plan, nil, a.now))
	}
	excess := a.remaining() - left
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
	spent := CreditsSpent{Spent: a.spent, Remaining: a.remaining(), AllowancePosition: a.allowance.Position}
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
func (a Accounts) Spend(cost int64) bool {
	if a.Owner.NoticeIsDue() {
		a.Owner.announce()
	}
	if !a.Balances().Cover(cost) {
		return false
	}
	a.Key.take(cost)
	a.Owner.take(cost)
	return true
}

// Balances returns what both accounts have left.
func (a Accounts) Balances() Balances {
	var balances Balances
	if a.Key != nil {
		balances.Key = new(a.Key.remaining())
	}
	if a.Owner != nil {
		balances.Owner = new(a.Owner.remaining())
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
