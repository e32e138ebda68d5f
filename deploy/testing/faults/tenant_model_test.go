package faults

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"
)

const metering = "each spend id is charged once, from balances that cover it"

type action string

const (
	spending      action = "verify"
	settling      action = "settle"
	addingToOwner action = "add to the owner or its plan"
	addingToKey   action = "add to the key"
	// closing compares the final balances, and the notices in the log.
	closing action = "close"
)

// balances is what a tenant's owner and its capped key have left. An answer about the other key has 0 for the key.
type balances struct{ owner, key int64 }

// notices counts how often one balance has fallen to lowAt, and to 0.
type notices struct{ low, exhausted int }

// A step is one try of a tenant's verify, or any other request with all its retries.
type step struct {
	action     action
	call, done time.Duration
	// spend is the number of the spend id, and key is the index of its key.
	spend, key int
	// estimate is the verify's cost, and cost is the settle's.
	estimate, cost int64

	// The remaining fields are the answer. A verify that got none has no code.
	code                     string
	balances                 balances
	shortfall                int64
	ownerNotices, keyNotices notices
}

// account and ledger are the test's own bookkeeping. They share no code with the product.
type account struct {
	balance int64
	notices notices
}

// pay takes as much of the amount as there is, and returns the rest. A negative amount is a refund.
func (a *account) pay(amount int64) (shortfall int64) {
	before := a.balance
	a.balance = max(before-amount, 0)
	if before > lowAt && a.balance <= lowAt {
		a.notices.low++
	}
	if before > 0 && a.balance == 0 {
		a.notices.exhausted++
	}
	return max(amount-before, 0)
}

type ledger struct {
	owner, key account
	charged    [buyersPerTenant * purchasesPerBuyer]bool
}

func (l *ledger) pay(key int, amount int64) (shortfall int64) {
	shortfall = l.owner.pay(amount)
	if key == cappedKey {
		shortfall = max(shortfall, l.key.pay(amount))
	}
	return shortfall
}

func (l *ledger) balancesOf(key int) balances {
	if key == cappedKey {
		return balances{l.owner.balance, l.key.balance}
	}
	return balances{owner: l.owner.balance}
}

func (l *ledger) verify(s step) (code string) {
	if l.charged[s.spend] {
		return "VALID"
	}
	if l.owner.balance < s.estimate || s.key == cappedKey && l.key.balance < s.estimate {
		return "USAGE_EXCEEDED"
	}
	l.charged[s.spend] = true
	l.pay(s.key, s.estimate)
	return "VALID"
}

// apply books a step, and reports whether the step's answer is the right one.
func (l *ledger) apply(s step) bool {
	switch s.action {
	case spending:
		code := l.verify(s)
		return s.code == "" || s.code == code && s.balances == l.balancesOf(s.key)
	case settling:
		shortfall := l.pay(s.key, s.cost-s.estimate)
		return s.shortfall == shortfall && s.balances == l.balancesOf(s.key)
	case addingToOwner:
		l.owner.balance += topUpCredits
	case addingToKey:
		l.key.balance += topUpCredits
	case closing:
		return s.balances == l.balancesOf(cappedKey) && s.ownerNotices == l.owner.notices && s.keyNotices == l.key.notices
	}
	return true
}

var ledgerModel = porcupine.Model{
	Init: func() any { return ledger{owner: account{balance: ownerCredits}, key: account{balance: keyCredits}} },
	Step: func(state, input, _ any) (bool, any) {
		next := state.(ledger)
		isRight := next.apply(input.(step))
		return isRight, next
	},
}

// isExplained reports whether some order of the steps explains all their answers.
func isExplained(steps []step) bool {
	var operations []porcupine.Operation
	for _, s := range steps {
		operations = append(operations, porcupine.Operation{Input: s, Call: int64(s.call), Return: int64(s.done)})
	}
	return porcupine.CheckOperations(ledgerModel, operations)
}

func describeSteps(steps []step) string {
	var lines strings.Builder
	for _, s := range steps {
		fmt.Fprintf(&lines, "\nfrom %s to %s: %+v", s.call, s.done, s)
	}
	return lines.String()
}

func (t *tenant) isTouchedByAny(rewinds []rewind) bool {
	return slices.ContainsFunc(rewinds, func(r rewind) bool { return t.began < r.settled && t.ended > r.backupBegan })
}

// countWrongTenants returns how many finished tenants got answers that no order explains.
func (h *history) countWrongTenants() (wrong int) {
	for _, t := range h.tenantsSoFar() {
		if !t.isTouchedByAny(h.rewindsSoFar()) && t.surprise == "" && !isExplained(t.steps) {
			wrong++
		}
	}
	return wrong
}

func TestTheLedgerAllowsWhatIsPromisedAndNothingElse(t *testing.T) {
	t.Parallel()
	verified := func(spend int, cost int64, code string, owner, key int64) step {
		return step{action: spending, spend: spend, key: cappedKey, estimate: cost, code: code, balances: balances{owner, key}}
	}
	settled := func(cost, shortfall, owner, key int64) step {
		return step{action: settling, key: cappedKey, estimate: 5, cost: cost, shortfall: shortfall, balances: balances{owner, key}}
	}
	closed := func(keyNotices notices) step {
		return step{action: closing, balances: balances{9, 3}, keyNotices: keyNotices}
	}

	// Each history starts with a charge of 5, which leaves the owner 9 and the key 3.
	for name, c := range map[string]struct {
		then    step
		allowed bool
	}{
		"a free repeat":             {verified(0, 5, "VALID", 9, 3), true},
		"a refused repeat":          {verified(0, 5, "USAGE_EXCEEDED", 9, 3), false},
		"a repeat that is charged":  {verified(0, 1, "VALID", 8, 2), false},
		"an overspent key":          {verified(1, 4, "VALID", 5, 0), false},
		"a refusal":                 {verified(1, 4, "USAGE_EXCEEDED", 9, 3), true},
		"a refusal that spends":     {verified(1, 4, "USAGE_EXCEEDED", 5, 3), false},
		"a refund":                  {settled(3, 0, 11, 5), true},
		"a refund made twice":       {settled(3, 0, 13, 7), false},
		"a shortfall":               {settled(9, 1, 5, 0), true},
		"a notice":                  {closed(notices{low: 1}), true},
		"a notice that is lost":     {closed(notices{}), false},
		"a notice that comes twice": {closed(notices{low: 2}), false},
	} {
		c.then.call, c.then.done = ms(1), ms(2)
		if got := isExplained([]step{verified(0, 5, "VALID", 9, 3), c.then}); got != c.allowed {
			t.Errorf("%s: allowed is %t, want %t", name, got, c.allowed)
		}
	}
}
