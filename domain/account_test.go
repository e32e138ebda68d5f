package domain

import (
	"slices"
	"testing"
)

// wallet is a key and its owner, with the state that the two logs would keep for them.
type wallet struct {
	t            *testing.T
	now          Time
	position     int64
	key          Key
	keyBalance   Balance
	owner        Owner
	ownerBalance OwnerBalance
	plan         *PlanCredits
	notices      []string
}

func newWallet(t *testing.T, keyCredits *Credits, plan *PlanCredits) *wallet {
	w := &wallet{t: t, plan: plan}
	w.at("2026-03-10T12:00:00Z")
	w.owner = w.owner.Apply(w.recorded(&OwnerCreated{}))
	w.key = w.key.Apply(w.recorded(&KeyCreated{Credits: keyCredits}))
	return w
}

func monthlyPlan(amount int64) *PlanCredits {
	return &PlanCredits{Refill: Refill{Interval: Monthly, Amount: amount, Day: 1}}
}

func (w *wallet) at(text string) { w.now = mustParseTime(w.t, text) }

func (w *wallet) recorded(event Event) RecordedEvent {
	w.position++
	w.note(event)
	return RecordedEvent{Position: w.position, Time: w.now, Event: event}
}

func (w *wallet) note(events ...Event) {
	for _, event := range events {
		if verb := event.Verb(); verb == "credits_low" || verb == "credits_exhausted" {
			w.notices = append(w.notices, verb)
		}
	}
}

func (w *wallet) open() Accounts {
	return Accounts{Key: w.key.Account(w.keyBalance, w.now), Owner: w.owner.Account(w.plan, w.ownerBalance, w.now)}
}

func (w *wallet) save(accounts Accounts) {
	if event, changed := accounts.Key.Event().(*CreditsSpent); changed {
		w.keyBalance = event.Balance(w.now)
	}
	if event, changed := accounts.Owner.Event().(*OwnerCreditsSpent); changed {
		w.ownerBalance = event.OwnerBalance(w.now)
	}
	w.note(slices.Concat(accounts.Key.Notices(), accounts.Owner.Notices())...)
}

func (w *wallet) trySpend(cost int64) (Spend, bool) {
	accounts := w.open()
	paidBy, paid := accounts.Spend(cost)
	w.save(accounts)
	charge := Charge{Verifies: 1, Cost: cost, PaidBy: paidBy}
	return Spend{Charge: charge, ChargedAt: w.now}, paid
}

func (w *wallet) spend(cost int64) Spend {
	w.t.Helper()
	spend, paid := w.trySpend(cost)
	wantEqual(w.t, "paid", paid, true)
	return spend
}

func (w *wallet) settle(spend Spend, cost int64) (shortfall int64) {
	accounts := w.open()
	settled, err := spend.Settle(cost, "", accounts)
	wantNoError(w.t, err)
	w.save(accounts)
	return settled.Settlement.Shortfall
}

func (w *wallet) changeKey(change *CreditsChange) {
	account := w.open().Key
	from := w.key.Draft(w.key.Allowance.Remaining(w.keyBalance, w.now))
	to := from
	var err error
	to.Credits, err = change.ApplyTo(from.Credits)
	wantNoError(w.t, err)
	events, err := w.key.Update(from, w.key.WithBalanceChange(to, change.Describe(from.Credits, to.Credits), w.keyBalance), w.now)
	wantNoError(w.t, err)
	for _, event := range append(events, account.NoticesAfterChange(to.Credits)...) {
		w.key = w.key.Apply(w.recorded(event))
	}
}

func (w *wallet) changeOwner(request OwnerCreditsChange) {
	events, err := w.owner.ChangeCredits(request, w.plan, w.ownerBalance, w.now)
	wantNoError(w.t, err)
	for _, event := range events {
		w.owner = w.owner.Apply(w.recorded(event))
	}
}

func (w *wallet) changeOwnerBalance(change *CreditsChange) {
	w.changeOwner(OwnerCreditsChange{Change: change, KeepPlan: true})
}

func (w *wallet) wantKey(what string, remaining int64) {
	w.t.Helper()
	wantEqual(w.t, "the key's balance "+what, w.open().Balances().Key, &remaining)
}

func (w *wallet) wantOwner(what string, remaining int64) {
	w.t.Helper()
	wantEqual(w.t, "the owner's balance "+what, w.open().Balances().Owner, &remaining)
}

// wantNotices checks the notices since the last call.
func (w *wallet) wantNotices(what string, verbs ...string) {
	w.t.Helper()
	wantEqual(w.t, "the notices "+what, w.notices, verbs)
	w.notices = nil
}

func adding(amount int64) *CreditsChange   { return &CreditsChange{Add: &amount} }
func setting(balance int64) *CreditsChange { return &CreditsChange{Remaining: &balance} }

func TestASpendIsTakenFromBothAccountsOrFromNeither(t *testing.T) {
	w := newWallet(t, &Credits{Remaining: 10}, monthlyPlan(5))
	w.spend(3)
	_, paid := w.trySpend(3)
	wantEqual(t, "paid beyond the owner's balance", paid, false)
	w.wantKey("after the refusal", 7)

	w.plan = monthlyPlan(100)
	_, paid = w.trySpend(8)
	wantEqual(t, "paid beyond the key's balance", paid, false)
	w.wantOwner("after the refusal", 97)
}

func TestAChangeOfPlanGivesTheNewAmountLessThePeriodsSpends(t *testing.T) {
	w := newWallet(t, nil, monthlyPlan(1000))
	w.spend(700)
	w.at("2026-03-20T08:00:00Z")
	w.spend(100)

	w.plan = monthlyPlan(500)
	w.wantOwner("on a plan that is used up", 0)
	w.plan = monthlyPlan(5000)
	w.wantOwner("on a larger plan", 4200)
	w.plan = &PlanCredits{Refill: Refill{Interval: Daily, Amount: 150}}
	w.wantOwner("on a daily plan", 50)
	w.plan = &PlanCredits{Refill: Refill{Interval: Monthly, Amount: 1000, Day: 15}}
	w.wantOwner("on a plan whose month began after the first spend", 900)

	w.at("2026-04-15T00:00:00Z")
	w.wantOwner("after the refill", 1000)
}

func TestTheSpendsOfALongMonthsFirstDayCountOnItsLast(t *testing.T) {
	w := newWallet(t, nil, monthlyPlan(1000))
	w.at("2026-05-01T00:00:00Z")
	w.spend(600)
	w.at("2026-05-31T23:59:59Z")
	w.spend(1)
	w.wantOwner("on the 31st", 399)
}

func TestATopUpOfAPlanIsSpentFirstAndOutlastsRefills(t *testing.T) {
	w := newWallet(t, nil, monthlyPlan(100))
	w.spend(80)
	w.changeOwnerBalance(adding(500))
	w.wantOwner("after the top-up", 520)
	w.spend(20)
	w.at("2026-04-01T00:00:00Z")
	w.wantOwner("after a refill", 580)
	w.spend(550)
	w.at("2026-07-01T00:00:00Z")
	w.wantOwner("after the top-up was spent", 100)
	w.changeOwnerBalance(setting(7))
	w.wantOwner("after a set", 7)
	w.at("2026-08-01T00:00:00Z")
	w.wantOwner("after the next refill", 100)
	wantEqual(t, "has left its plan", w.owner.HasOwnCredits(), false)
}

func TestATopUpAfterADowngradeGivesItsAmountAndNoMore(t *testing.T) {
	w := newWallet(t, nil, monthlyPlan(10_000))
	estimate := w.spend(6000)
	w.plan = monthlyPlan(1000)
	w.changeOwnerBalance(adding(1))
	w.wantOwner("after the top-up", 1)

	w.plan = monthlyPlan(10_000)
	w.wantOwner("on the large plan again", 4001)
	w.plan = monthlyPlan(1000)
	w.settle(estimate, 0)
	w.wantOwner("after the refund", 1001)
}

func TestATopUpStaysTheSameBetweenDailyAndMonthlyPlans(t *testing.T) {
	daily := &PlanCredits{Refill: Refill{Interval: Daily, Amount: 100}}
	w := newWallet(t, nil, daily)
	w.spend(100)
	w.changeOwnerBalance(adding(500))
	w.spend(200)
	w.at("2026-03-12T12:00:00Z")
	w.wantOwner("on the daily plan", 100+300)
	w.plan = monthlyPlan(1000)
	w.wantOwner("on a monthly plan", 900+300)
	w.spend(1)
	w.plan = daily
	w.wantOwner("on the daily plan again", 100+299)
}

func TestARefundGoesBackToThePlanAndTheTopUpThatPaid(t *testing.T) {
	for final, wantNextMonth := range map[int64]int64{60: 100, 50: 100, 20: 130, 0: 150} {
		w := newWallet(t, nil, monthlyPlan(100))
		w.changeOwnerBalance(adding(50))
		w.settle(w.spend(80), final)
		w.wantOwner("after the settle", 150-final)
		w.at("2026-04-01T00:00:00Z")
		w.wantOwner("after the refill", wantNextMonth)
	}
}

func TestOwnCreditsWinOverThePlanUntilTheyAreRemoved(t *testing.T) {
	w := newWallet(t, nil, monthlyPlan(1000))
	w.changeOwner(OwnerCreditsChange{Change: &CreditsChange{LowAt: Some(new(int64(5)))}})
	wantEqual(t, "has its own credits after a low_at", w.owner.HasOwnCredits(), false)

	w.changeOwner(OwnerCreditsChange{Change: setting(30)})
	w.spend(10)
	w.plan = monthlyPlan(2000)
	wantEqual(t, "its own credits", w.open().Owner.Credits(), &Credits{Remaining: 20, LowAt: new(int64(5))})

	w.changeOwner(OwnerCreditsChange{})
	w.wantOwner("on the plan again", 1990)
}

func TestARefundCrossesATopUpButNoRefillAndNoSet(t *testing.T) {
	const estimate, final = 60, 10
	for name, test := range map[string]struct {
		between func(*wallet, func(*CreditsChange))
		want    int64
	}{
		"nothing":                   {func(*wallet, func(*CreditsChange)) {}, 90},
		"a top-up":                  {func(_ *wallet, change func(*CreditsChange)) { change(adding(5)) }, 95},
		"a new low_at":              {func(_ *wallet, change func(*CreditsChange)) { change(&CreditsChange{LowAt: Some(new(int64(1)))}) }, 90},
		"a set":                     {func(_ *wallet, change func(*CreditsChange)) { change(setting(7)) }, 7},
		"a set to the same balance": {func(_ *wallet, change func(*CreditsChange)) { change(setting(40)) }, 40},
		"a set and a top-up":        {func(_ *wallet, change func(*CreditsChange)) { change(setting(7)); change(adding(1)) }, 8},
		"a refill":                  {func(w *wallet, _ func(*CreditsChange)) { w.at("2026-04-01T00:00:01Z") }, 100},
		"a refill and a top-up":     {func(w *wallet, change func(*CreditsChange)) { w.at("2026-04-01T00:00:01Z"); change(adding(1)) }, 101},
	} {
		for _, ownCredits := range []bool{false, true} {
			plan := monthlyPlan(100)
			w := newWallet(t, &Credits{Remaining: 100, Refill: &plan.Refill}, plan)
			if ownCredits {
				w.changeOwner(OwnerCreditsChange{Change: &CreditsChange{Refill: Some(&plan.Refill)}})
			}
			w.at("2026-03-31T23:00:00Z")
			spend := w.spend(estimate)
			test.between(w, func(change *CreditsChange) {
				w.changeKey(change)
				w.changeOwnerBalance(change)
			})
			w.settle(spend, final)
			w.wantKey("after "+name, test.want)
			w.wantOwner("after "+name, test.want)
		}
	}
}

func TestASettleAboveTheBalanceStopsAtZeroAndGivesTheShortfall(t *testing.T) {
	w := newWallet(t, &Credits{Remaining: 50}, monthlyPlan(30))
	wantEqual(t, "the shortfall", w.settle(w.spend(10), 45), 15)
	w.wantKey("after the settle", 5)
	w.wantOwner("after the settle", 0)
}

func TestASettleLeavesAloneTheCreditsThatCameAfterTheCharge(t *testing.T) {
	w := newWallet(t, nil, nil)
	spend := w.spend(10)
	w.changeKey(setting(100))
	w.plan = monthlyPlan(100)
	wantEqual(t, "the shortfall", w.settle(spend, 500), 0)
	w.wantKey("after the settle", 100)
	w.wantOwner("after the settle", 100)
}

func TestANoticeIsGivenOnceUntilTheBalanceHasRisen(t *testing.T) {
	const low, exhausted = "credits_low", "credits_exhausted"
	plan := monthlyPlan(100)
	plan.LowAt = new(int64(20))
	forKey := newWallet(t, &Credits{Remaining: 100, Refill: &plan.Refill, LowAt: plan.LowAt}, nil)
	forOwner := newWallet(t, nil, plan)

	for w, change := range map[*wallet]func(*CreditsChange){forKey: forKey.changeKey, forOwner: forOwner.changeOwnerBalance} {
		w.spend(79)
		w.wantNotices("above low_at")
		w.spend(1)
		w.wantNotices("at low_at", low)
		w.spend(19)
		w.wantNotices("below low_at")
		w.spend(1)
		w.trySpend(1)
		w.wantNotices("at zero", exhausted)

		change(adding(5))
		w.spend(5)
		w.wantNotices("after a small top-up", exhausted)
		w.at("2026-04-01T00:00:00Z")
		w.spend(100)
		w.wantNotices("after a refill", low, exhausted)

		change(setting(50))
		change(setting(10))
		w.spend(1)
		w.wantNotices("after a caller lowered the balance", low)
	}
}

func TestAnOwnerWhoseNewPlanIsUsedUpGetsItsNoticeAtTheNextVerify(t *testing.T) {
	w := newWallet(t, nil, monthlyPlan(1000))
	w.spend(800)
	w.plan = monthlyPlan(500)
	w.trySpend(1)
	w.trySpend(1)
	w.wantNotices("after two refusals", "credits_exhausted")
}

func TestAKeyThatIsCreatedLowGetsItsNoticeAtItsFirstSpend(t *testing.T) {
	w := newWallet(t, &Credits{Remaining: 5, LowAt: new(int64(10))}, nil)
	w.spend(1)
	w.spend(1)
	w.wantNotices("after two spends", "credits_low")
}
