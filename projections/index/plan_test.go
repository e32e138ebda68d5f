package index

import (
	"runtime"
	"testing"

	"github.com/keyledger/keyledger/domain"
)

func (h *history) putPlan(id domain.ID, name string, grants []domain.Grant) {
	h.record(domain.KindPlan, id, &domain.PlanUpdated{PlanTerms: domain.PlanTerms{Permissions: grants}, Private: domain.PlanPrivate{Name: name}})
}

func (h *history) createOwner(id, plan domain.ID) {
	h.record(domain.KindOwner, id, &domain.OwnerCreated{OwnerUpdated: domain.OwnerUpdated{OwnerTerms: domain.OwnerTerms{Plan: plan}}})
}

func TestAVerifyKeepsThePlanThatItFoundWhileThePlanChanges(t *testing.T) {
	h := newHistory(t)
	plan, owner, key := idOf("plan", 1), idOf("owner", 1), idOf("key", 1)
	h.putPlan(plan, "first", nil)
	h.putPlan(plan, "second", numberedGrants("feature%d", 0, 1))
	h.createOwner(owner, plan)
	h.record(domain.KindOwner, owner, &domain.Disabled{})
	h.createKey(key, domain.KeyTerms{Owner: owner})
	h.apply()

	var earlier, later domain.ResolvedKey
	h.find(key, &earlier)
	h.putPlan(plan, "third", nil)
	h.apply()
	h.find(key, &later)

	if earlier.PlanName() != "second" || earlier.Owner.Plan != plan || !satisfies(t, &earlier, "feature0") {
		t.Errorf("the earlier verify has the plan %+v", earlier.Plan)
	}
	if later.PlanName() != "third" || satisfies(t, &later, "feature0") {
		t.Errorf("the later verify has the plan %+v", later.Plan)
	}
}

// This test is not parallel, because it measures the heap of the whole process.
func TestAnOwnerTakesNoMoreMemoryWithAPlan(t *testing.T) {
	const ownerCount = 20_000
	bytesPerOwner := func(plan domain.ID) int {
		h := newHistory(t)
		h.putPlan(idOf("plan", 1), "pro", numberedGrants("feature%d", 0, 10))
		before := liveHeapBytes()
		for i := range ownerCount {
			h.createOwner(idOf("owner", i), plan)
		}
		h.apply()
		defer runtime.KeepAlive(h)
		return (liveHeapBytes() - before) / ownerCount
	}

	if without, with := bytesPerOwner(""), bytesPerOwner(idOf("plan", 1)); with > without+8 {
		t.Errorf("an owner takes %d bytes with a plan, and %d without", with, without)
	}
}
