package service

import (
	"context"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/relay"
)

func requestsPer(limit, windowMS int64) []domain.RateLimit {
	return []domain.RateLimit{{Name: "requests", Limit: limit, WindowMS: windowMS, AutoApply: true}}
}

func planLimitedTo(name string, limits []domain.RateLimit) PlanChange {
	return PlanChange{PlanChange: domain.PlanChange{Name: domain.Some(name), RateLimits: domain.Some(limits)}}
}

func (r *rewindRig) createPlan(name string, perMinute int64) PlanView {
	return must(r.service.CreatePlan(r.Context(), r.caller, planLimitedTo(name, requestsPer(perMinute, 60_000))))
}

// changeOfPlan gives an owner the plan with this name, or no plan if the name is empty.
func changeOfPlan(name string) domain.OwnerChange {
	if name == "" {
		return domain.OwnerChange{Plan: domain.Some[*string](nil)}
	}
	return domain.OwnerChange{Plan: domain.Some(&name)}
}

func (r *rewindRig) createOwner(name, plan string) {
	must(r.service.CreateOwner(r.Context(), r.caller, name, changeOfPlan(plan)))
}

func (r *rewindRig) changeOwner(name string, change domain.OwnerChange) {
	must(r.service.UpdateOwner(r.Context(), r.caller, name, change))
}

func (r *rewindRig) owner(name string) OwnerView {
	return must(r.service.GetOwner(r.Context(), r.caller, name))
}

// wantPlan checks an owner's plan, and that plan's rate limits.
func (r *rewindRig) wantPlan(owner, plan string, limits []domain.RateLimit) {
	r.Helper()
	got := must(r.service.GetPlan(r.Context(), r.caller, r.owner(owner).PlanName))
	if got.Name != plan || !slices.Equal(got.RateLimits, limits) {
		r.Errorf("%s has the plan %s with %+v, want %s with %+v", owner, got.Name, got.RateLimits, plan, limits)
	}
}

func TestALateWitnessKeepsThePlanAndThePlansLimitThatACallerHasSet(t *testing.T) {
	t.Parallel()
	r := newRewindRig(t)
	r.createPlan("free", 10)
	r.createPlan("pro", 1000)
	r.createPlan("team", 5000)
	r.createOwner("moved since", "pro")
	r.createOwner("edited since", "pro")
	r.backUp()
	r.changeOwner("moved since", changeOfPlan("free"))
	r.changeOwner("edited since", changeOfPlan("free"))
	must(r.service.UpdatePlan(t.Context(), r.caller, "team", planLimitedTo("team", requestsPer(4000, 60_000))))
	memory := r.followedMemory()
	r.restore()

	r.service = r.newService()
	r.changeOwner("moved since", changeOfPlan("team"))
	r.changeOwner("edited since", domain.OwnerChange{Meta: domain.Some(domain.Meta(`{"a":1}`))})
	must(r.service.UpdatePlan(t.Context(), r.caller, "team", planLimitedTo("team", requestsPer(5, 1000))))
	r.repair(r.service, memory)

	r.wantPlan("moved since", "team", requestsPer(5, 1000))
	r.wantPlan("edited since", "free", requestsPer(10, 60_000))
}

func TestAWitnessedPlanThatACallerHasDeletedGetsOneStandIn(t *testing.T) {
	t.Parallel()
	r := newRewindRig(t)
	free := r.createPlan("free", 10)
	// These are more owners than one append repairs.
	owners := []string{"ann", "bob", "cy"}
	for _, owner := range owners {
		r.createOwner(owner, "")
	}
	r.backUp()
	for _, owner := range owners {
		r.changeOwner(owner, changeOfPlan("free"))
	}
	memory := r.followedMemory()
	r.restore()

	must(r.newService().DeletePlan(t.Context(), r.caller, "free"))
	r.repair(r.service, memory)
	for _, owner := range owners {
		r.wantPlan(owner, "recovered-"+string(free.ID), requestsPer(10, 60_000))
	}
}

func TestALaterWitnessRecoversAndNarrowsAPlanThatAnEarlierOneSawCreated(t *testing.T) {
	t.Parallel()
	r := newRewindRig(t)
	r.createOwner("ann", "")
	r.createOwner("bob", "")
	r.backUp()
	first, second := r.createPlan("first", 10), r.createPlan("second", 20)
	r.changeOwner("ann", changeOfPlan("first"))
	sawLess := r.followedMemory()
	must(r.service.UpdatePlan(t.Context(), r.caller, "first", planLimitedTo("first", requestsPer(5, 60_000))))
	r.changeOwner("bob", changeOfPlan("second"))
	r.publish()
	r.restore()

	noStreams := func(context.Context, eventstore.Log, func(relay.UnmatchedMessage) error) error { return nil }
	r.must(r.service.RepairRewind(t.Context(), Witnesses{Memory: sawLess, ForEachUnmatched: noStreams}))
	r.endHold()
	r.wantPlan("ann", "recovered-"+string(first.ID), requestsPer(10, 60_000))

	r.repair(r.service, nil)
	r.wantPlan("ann", "recovered-"+string(first.ID), requestsPer(5, 60_000))
	r.wantPlan("bob", "recovered-"+string(second.ID), requestsPer(20, 60_000))
}

func TestALimitThatHidThePlansLimitStaysRemoved(t *testing.T) {
	t.Parallel()
	r := newRewindRig(t)
	r.createPlan("free", 10)
	for owner, limit := range map[string]int64{"looser": 1000, "stricter": 5} {
		r.createOwner(owner, "free")
		r.changeOwner(owner, domain.OwnerChange{RateLimits: domain.Some(requestsPer(limit, 60_000))})
	}
	r.createOwner("ann", "")
	key := r.createKey(KeyChange{OwnerID: domain.Some("ann"), RateLimits: domain.Some(requestsPer(1000, 60_000))})
	r.backUp()
	none := domain.Some[[]domain.RateLimit](nil)
	r.changeOwner("looser", domain.OwnerChange{RateLimits: none})
	r.changeOwner("stricter", domain.OwnerChange{RateLimits: none})
	r.createPlan("new", 10)
	r.changeOwner("ann", changeOfPlan("new"))
	must(r.service.Keys.Update(t.Context(), r.caller, key.ID, KeyChange{RateLimits: none}))
	memory := r.loadedMemory()
	r.restore()

	r.repair(r.service, memory)
	got := [][]domain.RateLimit{r.owner("looser").RateLimits, r.owner("stricter").RateLimits, r.key(key.ID).RateLimits}
	if want := [][]domain.RateLimit{nil, requestsPer(5, 60_000), nil}; !reflect.DeepEqual(got, want) {
		t.Errorf("the limits of the two owners and the key are %+v, want %+v", got, want)
	}
}

func TestALogOfFormat1GetsAPlansLimitsOnTheOwnerAndNoEventOfFormat2(t *testing.T) {
	t.Parallel()
	r := newRewindRig(t)
	r.createOwner("ann", "")
	root := must(r.service.RootKeys.Create(t.Context(), r.caller, CreateKeyRequest{KeyChange: KeyChange{Permissions: domain.Some([]string{"*"})}}))
	r.backUp()
	fork := r.head(eventstore.Lifecycle)
	limits := requestsPer(10, 60_000)
	limits[0].PerKeyspace = true
	must(r.service.CreatePlan(t.Context(), r.caller, planLimitedTo("free", limits)))
	r.changeOwner("ann", changeOfPlan("free"))
	must(r.service.RootKeys.Update(t.Context(), r.caller, root.ID, KeyChange{Permissions: domain.Some([]string{"plans:read", "keys:read"})}))
	memory := r.followedMemory()
	r.restore()
	must(r.admin.Exec(t.Context(), `UPDATE keyledger.log_state SET format = 1`))

	r.repair(r.service, memory)
	if owner := r.owner("ann"); owner.Plan != "" || !slices.Equal(owner.RateLimits, requestsPer(10, 60_000)) {
		t.Errorf("the owner has the terms %+v, want no plan and the plan's limit", owner.OwnerTerms)
	}
	if got := must(r.service.RootKeys.Get(t.Context(), r.caller, root.ID)).Slugs(); !slices.Equal(got, []string{"keys:read"}) {
		t.Errorf("the root key has %q, want only keys:read", got)
	}
	for _, envelope := range r.eventsAfter(eventstore.Lifecycle, fork.Position) {
		if domain.RequiredFormat(must(envelope.Decode()).Event) > 1 {
			t.Errorf("the repair appended %s %s", envelope.Type, envelope.Data)
		}
	}
	if got := strings.Join(r.outcomes(), "\n"); !strings.Contains(got, lostPlanFormat) {
		t.Errorf("the outcomes lack the owner:\n%s", got)
	}
}
