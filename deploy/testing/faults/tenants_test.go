package faults

import (
	"context"
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/tidwall/gjson"

	"github.com/keyledger/keyledger/eventstore/background"
)

const (
	// tenantLanes is how many tenants run at a time.
	tenantLanes                        = 2
	buyersPerTenant, purchasesPerBuyer = 3, 5
	// A tenant's balances start at these amounts, which its purchases use up several times.
	ownerCredits, keyCredits = 14, 8
	lowAt, topUpCredits      = 4, 7
	mostCost                 = 5
	// tenantActor is the Keyledger-Actor of every tenant's requests.
	tenantActor = "tenant"
)

// The things that tenants must have done, for a run to prove anything about metering.
const (
	refusedSpend    = "metering: verifies refused for lack of credits"
	retriedSpend    = "metering: verifies sent again after no answer"
	repeatedSpend   = "metering: verifies sent again after VALID"
	settledUp       = "metering: settles above the estimate"
	settledDown     = "metering: settles below the estimate"
	toppedUpBalance = "metering: top-ups"
	raisedPlan      = "metering: raises of a plan's amount"
)

// A tenant is an owner with two keys, which lives for a few purchases. Its
// credits are its own or a plan's. Only cappedKey also has credits of its own.
type tenant struct {
	name   string
	onPlan bool
	keys   [2]struct{ id, secret string }
	// ownerID is Keyledger's id of the owner.
	ownerID      string
	began, ended time.Duration
	generation   int64

	// A change of a plan does not wait for the spends that have read the old amount, so it is
	// not ordered with them. Purchases hold planMu for reading, and a raise holds it for writing.
	planMu     sync.RWMutex
	planAmount int64

	mu    sync.Mutex
	steps []step
	// surprise is the first answer that only a rewind can explain. The tenant gives up after it.
	surprise string
}

const cappedKey = 1

func (t *tenant) record(s step) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.steps = append(t.steps, s)
}

func (t *tenant) giveUp(format string, args ...any) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.surprise == "" {
		t.surprise = fmt.Sprintf(format, args...)
	}
}

func (t *tenant) hasGivenUp() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.surprise != ""
}

// planCredits has a refill day that is about two weeks away, so that no refill happens during a run.
func planCredits(amount int64, today time.Time) string {
	day := (today.UTC().Day()+13)%28 + 1
	return fmt.Sprintf(`{"refill": {"interval": "monthly", "day": %d, "amount": %d}, "low_at": %d}`, day, amount, lowAt)
}

// runTenants runs one tenant after another, on a plan in lane 1. When ctx
// ends, it still finishes the current tenant, so that every outcome is known.
func (cs *clients) runTenants(ctx context.Context, lane int, random *rand.Rand) {
	for i := lane; ctx.Err() == nil; i += tenantLanes {
		t := &tenant{
			name: fmt.Sprint("tenant-", i), onPlan: lane == 1, planAmount: ownerCredits,
			began: cs.history.now(), generation: cs.generation.Load(),
		}
		cs.laneGenerations[lane].Store(t.generation)
		buyer{clients: cs, tenant: t, random: random}.signUp()

		var buying sync.WaitGroup
		for n := range buyersPerTenant {
			b := buyer{clients: cs, tenant: t, random: rand.New(rand.NewPCG(random.Uint64(), 0))}
			buying.Go(func() { b.shop(n * purchasesPerBuyer) })
		}
		buying.Wait()
		t.ended = cs.history.now()
		cs.history.addTenant(t)
	}
}

// renewTenants has the current tenants stop early, and waits for the next ones.
// It is called before a backup, so that the rewind touches no tenant that went through the earlier faults.
func (cs *clients) renewTenants() {
	next := cs.generation.Add(1)
	for lane := range tenantLanes {
		await(cs.t, "a new tenant begins", func() bool { return cs.laneGenerations[lane].Load() >= next })
	}
}

// A buyer is one of the clients that share a tenant's keys.
type buyer struct {
	*clients
	tenant *tenant
	random *rand.Rand
}

func (b buyer) signUp() {
	t := b.tenant
	terms := fmt.Sprintf(`"credits": {"remaining": %d, "low_at": %d}`, ownerCredits, lowAt)
	if t.onPlan {
		plan := fmt.Sprintf(`{"name": %q, "credits": %s}`, t.name, planCredits(ownerCredits, b.history.began))
		b.change(request{http.MethodPost, "/v1/plans", plan})
		terms = fmt.Sprintf(`"plan": %q`, t.name)
	}
	owner := b.change(request{http.MethodPost, "/v1/owners", fmt.Sprintf(`{"owner_id": %q, %s}`, t.name, terms)})
	t.ownerID = owner.Get("id").String()

	for i := range t.keys {
		credits := "null"
		if i == cappedKey {
			credits = fmt.Sprintf(`{"remaining": %d, "low_at": %d}`, keyCredits, lowAt)
		}
		created := b.change(request{http.MethodPost, "/v1/keys", fmt.Sprintf(`{"owner_id": %q, "credits": %s}`, t.name, credits)})
		t.keys[i].id = created.Get("id").String()
		t.keys[i].secret = created.Get("secret").String()
	}
}

func (b buyer) shop(firstSpend int) {
	for spend := firstSpend; spend < firstSpend+purchasesPerBuyer && !b.tenant.hasGivenUp(); spend++ {
		if b.generation.Load() > b.tenant.generation {
			return
		}
		time.Sleep(time.Duration(b.random.Int64N(int64(writerPause))))
		if b.tenant.onPlan && b.random.IntN(8) == 0 {
			b.raisePlan()
		}
		b.purchase(step{action: spending, spend: spend, key: b.random.IntN(2), estimate: 1 + b.random.Int64N(mostCost)})
	}
}

// purchase verifies a key under a new spend id, and usually settles the charge.
func (b buyer) purchase(s step) {
	b.tenant.planMu.RLock()
	defer b.tenant.planMu.RUnlock()
	if !b.charge(s) {
		return
	}
	if b.random.IntN(4) > 0 {
		b.settle(s)
	}
	if b.random.IntN(3) == 0 {
		b.tally.add(repeatedSpend, 1)
		b.charge(s)
	}
}

// charge verifies until it knows whether the spend id has been charged. A try that got no answer may still
// be charged after a later try was refused. So after such a try, the buyer tops up and goes on until VALID.
func (b buyer) charge(s step) (charged bool) {
	var unanswered []step
	for !b.tenant.hasGivenUp() {
		s.call = b.history.now()
		body, answered := b.try(b.verifyRequest(s))
		if !answered {
			b.tally.add(retriedSpend, 1)
			// One open try stands for all, because it may take effect at any time from the first on.
			unanswered = append(unanswered, s)[:1]
			continue
		}

		answer := s
		answer.done, answer.code, answer.balances = b.history.now(), body.Get("code").String(), balancesIn(body)
		b.tenant.record(answer)
		switch answer.code {
		case "VALID":
			for _, open := range unanswered {
				// From now on, the try can only be a repeat.
				open.done = answer.done
				b.tenant.record(open)
			}
			return true
		case "USAGE_EXCEEDED":
			b.tally.add(refusedSpend, 1)
			b.topUp(answer.balances.owner >= s.estimate)
			if unanswered == nil {
				return false
			}
		default:
			b.tenant.giveUp("a verify is answered %s", body)
		}
	}
	return false
}

func (s step) spendID() string { return fmt.Sprint("spend-", s.spend) }

// verifyRequest puts the spend id in the body or in the header, so the tries of one spend id differ.
func (b buyer) verifyRequest(s step) (request, http.Header) {
	fields := fmt.Sprintf(`"key": %q, "cost": %d`, b.tenant.keys[s.key].secret, s.estimate)
	header := http.Header{}
	if b.random.IntN(2) == 0 {
		header.Set("Keyledger-Spend-Id", s.spendID())
	} else {
		fields += fmt.Sprintf(`, "spend_id": %q`, s.spendID())
	}
	return request{http.MethodPost, "/v1/keys/verify", "{" + fields + "}"}, header
}

func balancesIn(body gjson.Result) balances {
	return balances{owner: body.Get("owner_credits_remaining").Int(), key: body.Get("credits_remaining").Int()}
}

func (b buyer) settle(s step) {
	s.action, s.cost, s.call = settling, b.random.Int64N(mostCost+3), b.history.now()
	fields := fmt.Sprintf(`{"key_id": %q, "spend_id": %q, "cost": %d}`, b.tenant.keys[s.key].id, s.spendID(), s.cost)
	settle := request{http.MethodPost, "/v1/keys/settle", fields}
	body := b.insist(settle, http.Header{})
	s.done, s.balances, s.shortfall = b.history.now(), balancesIn(body), body.Get("shortfall").Int()
	b.tenant.record(s)

	if s.cost > s.estimate {
		b.tally.add(settledUp, 1)
	} else if s.cost < s.estimate {
		b.tally.add(settledDown, 1)
	}
	if b.random.IntN(4) > 0 {
		return
	}
	if again := b.insist(settle, http.Header{}); again.Raw != body.Raw {
		b.tenant.giveUp("a settle is answered %s, and then %s", body, again)
	}
}

func (b buyer) topUp(ofKey bool) {
	s, path := step{action: addingToOwner, call: b.history.now()}, "/v1/owners/"+b.tenant.name
	if ofKey {
		s.action, path = addingToKey, "/v1/keys/"+b.tenant.keys[cappedKey].id
	}
	b.change(request{http.MethodPost, path + "/credits", fmt.Sprintf(`{"add": %d}`, topUpCredits)})
	s.done = b.history.now()
	b.tenant.record(s)
	b.tally.add(toppedUpBalance, 1)
}

func (b buyer) raisePlan() {
	t := b.tenant
	t.planMu.Lock()
	defer t.planMu.Unlock()
	t.planAmount += topUpCredits
	s := step{action: addingToOwner, call: b.history.now()}
	b.change(request{http.MethodPatch, "/v1/plans/" + t.name, `{"credits": ` + planCredits(t.planAmount, b.history.began) + `}`})
	s.done = b.history.now()
	t.record(s)
	b.tally.add(raisedPlan, 1)
}

// change makes a write exactly once.
func (b buyer) change(r request) gjson.Result {
	return b.insist(r, http.Header{"Idempotency-Key": {fmt.Sprint(b.tenant.name, "-", b.random.Uint64())}, "Keyledger-Actor": {tenantActor}})
}

// insist repeats a request until it is answered, or the tenant has given up.
func (b buyer) insist(r request, header http.Header) gjson.Result {
	for !b.tenant.hasGivenUp() {
		if body, answered := b.try(r, header); answered {
			return body
		}
	}
	return gjson.Result{}
}

// try sends a request to any node.
func (b buyer) try(r request, header http.Header) (body gjson.Result, answered bool) {
	text, status := b.exchange(b.random.IntN(nodeCount), r, header.Clone(), 2*patience)
	switch {
	case slices.Contains([]int{http.StatusOK, http.StatusCreated}, status):
		return gjson.ParseBytes(text), true
	case status >= http.StatusInternalServerError:
		b.t.Errorf("%s %s: a fault may only be a 503 with Retry-After, got %d: %s", r.method, r.path, status, text)
		fallthrough
	case status != noAnswer:
		b.tenant.giveUp("%s %s is answered %d: %s", r.method, r.path, status, text)
	case !background.Sleep(b.t.Context(), verifierPause):
		b.tenant.giveUp("the test has ended")
	}
	return body, false
}
