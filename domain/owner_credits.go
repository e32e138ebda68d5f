package domain

import "cmp"

// An owner either has credits of its own, which work as a key's do, or follows its plan.
// The balance of an owner who follows a plan is computed each time, so that changing the plan needs no event for the owner:
//
//	what is left of the plan's amount since its last refill + what is left of the owner's top-ups

// OwnerAllowance is what the lifecycle log says about an owner's credits. Its zero value follows the plan, with nothing extra.
type OwnerAllowance struct {
	// If the owner follows its plan, Allowance has no refill. Only the repair of a rewind then reads its balance.
	Allowance
	Own   bool  `json:"own"`
	Extra int64 `json:"extra"`
	// Announced is the level of the balance after the granting event.
	Announced CreditsLevel `json:"announced"`
}

// OwnerCreditsChanged records a caller's change to an owner's credits.
type OwnerCreditsChanged struct {
	// Credits is the owner's balance, refill and low_at after the change, with the plan's filled in. Nil means unlimited.
	Credits *Credits `json:"credits"`
	// Own means that the credits no longer depend on the plan. Otherwise Extra and LowAt say how they differ from the plan's.
	Own           bool           `json:"own"`
	Extra         int64          `json:"extra,omitzero"`
	LowAt         *int64         `json:"low_at,omitzero"`
	BalanceChange *BalanceChange `json:"balance_change"`
}

func (*OwnerCreditsChanged) Verb() string        { return "credits_changed" }
func (*OwnerCreditsChanged) requiredFormat() int { return MeteringFormat }

// allowanceAfter returns the allowance that follows from the event. before may be nil.
func (e *OwnerCreditsChanged) allowanceAfter(before *OwnerAllowance, recorded RecordedEvent) *OwnerAllowance {
	granted := e.Credits
	if !e.Own {
		granted = &Credits{Remaining: MaxSafeInteger, LowAt: e.LowAt}
		if e.Credits != nil {
			granted.Remaining = e.Credits.Remaining
		}
	}
	before = cmp.Or(before, &OwnerAllowance{})
	allowance := before.next(granted, e.BalanceChange, recorded)
	return &OwnerAllowance{Allowance: *allowance, Own: e.Own, Extra: e.Extra, Announced: e.Credits.level()}
}

// allowanceOrDefault returns the owner's allowance. An owner whose credits have never been changed follows its plan.
func (o Owner) allowanceOrDefault() *OwnerAllowance { return cmp.Or(o.Allowance, &OwnerAllowance{}) }

// withPlanCreditsOnly returns the owner without its own credits and without any top-up.
func (o Owner) withPlanCreditsOnly(now Time) Owner {
	// No recorded balance has this position, so the top-up in the last recorded balance is ignored.
	const unusedPosition = -1
	o.Allowance = &OwnerAllowance{Allowance: Allowance{Position: unusedPosition, At: now}}
	return o
}

// HasOwnCredits reports whether the owner has credits that do not depend on its plan.
func (o Owner) HasOwnCredits() bool { return o.Allowance != nil && o.Allowance.Own }

// Account opens the owner's account, given its plan's credits and its last recorded balance. plan may be nil.
func (o Owner) Account(plan *PlanCredits, balance OwnerBalance, now Time) *Account {
	granted := o.allowanceOrDefault()
	if !granted.Own && plan == nil {
		return nil
	}

	spending := &ownerSpending{days: balance.SpentByDay.shiftTo(balance.At, now)}
	account := &Account{allowance: granted.Allowance, now: now, owner: spending}
	if granted.Own {
		account.balance = granted.Remaining(Balance(balance.BalanceSnapshot), now)
	} else {
		spending.plan = plan
		account.allowance.Refill = &plan.Refill
		account.allowance.LowAt = cmp.Or(granted.LowAt, plan.LowAt)
		// The plan's refills follow the calendar. They do not depend on when the owner got the plan.
		account.allowance.RefilledAt = plan.Refill.mostRecent(now)
		spending.extra = granted.extraAt(plan.Refill, balance, now)
		account.balance = spending.balanceUnderPlan(now)
	}

	announced := balance.Announced
	if balance.AllowancePosition != granted.Position {
		announced = granted.Announced
	}
	account.announced = min(announced, account.Credits().level())
	return account
}

// extraAt returns the value of ownerSpending.extra at now.
func (a *OwnerAllowance) extraAt(refill Refill, balance OwnerBalance, now Time) int64 {
	extra, recordedAt := balance.Extra, balance.At
	if balance.AllowancePosition != a.Position {
		extra, recordedAt = a.Extra, a.At
	}
	if extra < 0 && recordedAt < refill.mostRecent(now) {
		return 0
	}
	return extra
}

// OwnerCreditsChange is a caller's change to an owner's credits.
type OwnerCreditsChange struct {
	// Change is nil to remove the owner's own credits, and anything that was added to its plan's.
	Change *CreditsChange
	// KeepPlan makes an owner who follows its plan go on following it. Without it,
	// a change that has a balance or a refill gives the owner credits of its own.
	KeepPlan bool
}

// detachesFromPlan reports whether the change gives the owner credits of its own.
func (c OwnerCreditsChange) detachesFromPlan() bool {
	return !c.KeepPlan && (c.Change.Remaining != nil || c.Change.Refill.Set)
}

// ChangeCredits returns the events that change the owner's credits, followed by any notices. The other arguments are those of [Owner.Account].
func (o Owner) ChangeCredits(request OwnerCreditsChange, plan *PlanCredits, balance OwnerBalance, now Time) ([]Event, error) {
	account := o.Account(plan, balance, now)
	before := account.Credits()
	event, err := o.creditsAfter(request, account, plan, balance, now)
	if err != nil {
		return nil, err
	}
	event.BalanceChange = request.Change.Describe(before, event.Credits)

	granted := o.allowanceOrDefault()
	sameTerms := event.Own == granted.Own && (event.Own || sameValue(event.LowAt, granted.LowAt))
	spentSinceSet := request.Change != nil && granted.spentSinceSet(Balance(balance.BalanceSnapshot))
	if sameTerms && event.Credits.equal(before) && !event.BalanceChange.mustRecordEvenIfUnchanged(spentSinceSet) {
		return nil, nil
	}
	return append([]Event{event}, account.NoticesAfterChange(event.Credits)...), nil
}

// creditsAfter returns the event for a change, without its BalanceChange. account is the owner's account before the change.
func (o Owner) creditsAfter(
	request OwnerCreditsChange, account *Account, plan *PlanCredits, balance OwnerBalance, now Time,
) (*OwnerCreditsChanged, error) {
	if request.Change == nil {
		return &OwnerCreditsChanged{Credits: o.withPlanCreditsOnly(now).Account(plan, balance, now).Credits()}, nil
	}

	current := account.Credits()
	granted := o.allowanceOrDefault()
	if current != nil {
		// The plan's refill and low_at must not be copied into the owner's own settings.
		current.Refill, current.LowAt = granted.Refill, granted.LowAt
	}
	own := granted.Own || plan == nil || request.detachesFromPlan()
	changed, err := request.Change.ApplyTo(current)
	if err != nil {
		return nil, err
	}
	if own && !granted.Own && request.Change.Remaining == nil && changed.Refill != nil {
		// New credits start with one full refill, whatever was left of the plan's.
		changed.Remaining = changed.Refill.Amount
	}
	changed, err = changed.clean()
	if err != nil {
		return nil, err
	}
	if own {
		return &OwnerCreditsChanged{Credits: changed, Own: true}, nil
	}

	extra := account.owner.extra
	if changed.Remaining != account.balance {
		extra = changed.Remaining - account.owner.leftOfPlan(now)
	}
	effective := &Credits{Remaining: changed.Remaining, Refill: &plan.Refill, LowAt: cmp.Or(changed.LowAt, plan.LowAt)}
	return &OwnerCreditsChanged{Credits: effective, Extra: extra, LowAt: changed.LowAt}, nil
}
