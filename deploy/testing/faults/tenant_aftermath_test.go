package faults

import (
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/projections/usage"
)

const exactTenants = "metering: tenants checked exactly"

func isNotice(e eventstore.Envelope) bool {
	return strings.HasSuffix(e.Type, ".credits_low") || strings.HasSuffix(e.Type, ".credits_exhausted")
}

// withoutMetering leaves out the notices, which are no version of a key, and the events of the tenants' keys.
func withoutMetering(log []eventstore.Envelope) []eventstore.Envelope {
	ofTenant := map[domain.ID]bool{}
	for _, e := range log {
		if e.Actor.User == tenantActor {
			ofTenant[e.Subject] = true
		}
	}
	return slices.DeleteFunc(slices.Clone(log), func(e eventstore.Envelope) bool { return isNotice(e) || ofTenant[e.Subject] })
}

// awaitMetering waits until the log has every notice, and the reports have every charge.
func (r *run) awaitMetering(store *eventstore.Store) {
	await(r.t, "every notice is appended", func() bool {
		waiting, err := usage.HasNotices(r.t.Context(), store.Pool)
		return err == nil && !waiting
	})
	head := r.heads()[eventstore.Usage]
	await(r.t, "the usage log is added up", func() bool {
		var applied int64
		err := store.Pool.QueryRow(r.t.Context(), `SELECT position FROM keyledger.usage_cursor`).Scan(&applied)
		return err == nil && applied >= head.Position
	})
}

// get returns the first answer that is not a 503.
func (r *run) get(path string) (response apitest.Response) {
	await(r.t, "an answer to GET "+path, func() bool {
		response = r.nodes[0].Get(path)
		return response.Status != http.StatusServiceUnavailable
	})
	return response.OK()
}

func (r *run) checkTenants(log []eventstore.Envelope) {
	history := r.clients.history
	for _, t := range history.tenantsSoFar() {
		if t.isTouchedByAny(history.rewindsSoFar()) {
			r.wantUsageWithinBounds(t, history.rewindsSoFar())
			r.tally.add("metering: tenants touched by a rewind", 1)
			continue
		}
		if t.surprise != "" {
			r.t.Errorf("%s: %s", t.name, t.surprise)
			continue
		}
		if steps := append(slices.Clone(t.steps), r.closingStep(t, log)); !isExplained(steps) {
			r.t.Errorf("%s breaks the promise that %s, or has the wrong notices:%s", t.name, metering, describeSteps(steps))
		}
		r.wantExactUsage(t)
		r.tally.add(exactTenants, 1)
	}
	if r.tally.of(exactTenants) == 0 {
		r.t.Error("no tenant was checked exactly")
	}
}

func (r *run) closingStep(t *tenant, log []eventstore.Envelope) step {
	noticesOf := func(subject string) (counts notices) {
		for _, e := range log {
			if string(e.Subject) != subject || !isNotice(e) {
				continue
			}
			r.tally.add("metering: "+e.Type+" events that a fall of the balance explains", 1)
			if strings.HasSuffix(e.Type, "low") {
				counts.low++
			} else {
				counts.exhausted++
			}
		}
		return counts
	}
	now, keyID := r.clients.history.now(), t.keys[cappedKey].id
	return step{
		action: closing, call: now, done: now, ownerNotices: noticesOf(t.ownerID), keyNotices: noticesOf(keyID),
		balances: balances{
			owner: r.get("/v1/owners/" + t.name).Get("credits.remaining").Int(),
			key:   r.get("/v1/keys/" + keyID).Get("credits.remaining").Int(),
		},
	}
}

// bill is some valid verifies and their cost.
type bill struct{ verifies, cost int64 }

// billFor adds up the final cost of each spend id among the selected steps that was answered VALID.
func billFor(steps []step, selected func(step) bool) (total bill) {
	costs := map[int]int64{}
	for _, s := range steps {
		_, isCharged := costs[s.spend]
		switch {
		case !selected(s):
		case s.action == settling:
			costs[s.spend] = s.cost
		case s.code == "VALID" && !isCharged:
			costs[s.spend] = s.estimate
		}
	}
	for _, cost := range costs {
		total.verifies++
		total.cost += cost
	}
	return total
}

func (r *run) reportedBill(filter string) bill {
	row := r.get("/v1/usage?code=VALID&" + filter).Get("data.0")
	return bill{row.Get("verifies").Int(), row.Get("cost").Int()}
}

func (r *run) wantExactUsage(t *tenant) {
	bills := map[string]bill{"owner_id=" + t.name: billFor(t.steps, func(step) bool { return true })}
	for i, k := range t.keys {
		bills["key_id="+k.id] = billFor(t.steps, func(s step) bool { return s.key == i })
	}
	for filter, want := range bills {
		if got := r.reportedBill(filter); got != want {
			r.t.Errorf("the usage with %s is %+v, and the clients were charged %+v:%s", filter, got, want, describeSteps(t.steps))
		}
	}
	r.tally.add("metering: charges that the usage reports at their final cost", int(bills["owner_id="+t.name].verifies))
}

// wantUsageWithinBounds is for a tenant that a rewind touched. Its usage keeps the charges from
// before the backup. A lost spend id may have been charged again, but is still reported at most once.
func (r *run) wantUsageWithinBounds(t *tenant, rewinds []rewind) {
	first := rewinds[slices.IndexFunc(rewinds, func(one rewind) bool { return t.isTouchedByAny([]rewind{one}) })]
	chargedBefore := func(moment time.Duration) int64 {
		return billFor(t.steps, func(s step) bool { return s.code == "VALID" && s.done <= moment }).verifies
	}
	least, most := chargedBefore(first.backupBegan), chargedBefore(t.ended)
	if t.surprise != "" {
		// Each buyer may have left one verify open.
		most += buyersPerTenant
	}
	if got := r.reportedBill("owner_id=" + t.name).verifies; got < least || got > most {
		r.t.Errorf("%s has %d charges in its usage, want %d to %d:%s", t.name, got, least, most, describeSteps(t.steps))
	}
}
