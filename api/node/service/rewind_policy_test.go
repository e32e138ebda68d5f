package service

import (
	"fmt"
	"testing"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/listing"
	"github.com/keyledger/keyledger/projections/replay"
)

// policyChange sets both fields. 0 stands for no limit.
func policyChange(lifetime, idle int64) domain.KeyspaceChange {
	seconds := func(value int64) domain.Optional[*int64] {
		if value == 0 {
			return domain.Some[*int64](nil)
		}
		return domain.Some(&value)
	}
	return domain.KeyspaceChange{
		Name:            domain.Some("api"),
		KeyPolicyChange: domain.KeyPolicyChange{MaxLifetimeSeconds: seconds(lifetime), DisableAfterIdleSeconds: seconds(idle)},
	}
}

func (r *rewindRig) createKeyspace(lifetime, idle int64) domain.ID {
	return must(r.service.CreateKeyspace(r.Context(), r.caller, policyChange(lifetime, idle))).ID
}

func (r *rewindRig) setPolicy(keyspace domain.ID, lifetime, idle int64) {
	must(r.service.UpdateKeyspace(r.Context(), r.caller, keyspace, policyChange(lifetime, idle)))
}

func (r *rewindRig) wantPolicy(what string, keyspace domain.ID, lifetime, idle int64) {
	r.Helper()
	want := domain.KeyPolicy{MaxLifetimeSeconds: lifetime, DisableAfterIdleSeconds: idle}
	if got := must(r.service.GetKeyspace(r.Context(), r.caller, keyspace)).KeyPolicy; got != want {
		r.Errorf("%s: the policy is %+v, want %+v", what, got, want)
	}
}

func (r *rewindRig) wantListingToMatchLog() {
	r.Helper()
	r.must(replay.Compare(r.Context(), r.store, func(d listing.Difference) error { return fmt.Errorf("%+v", d) }))
}

func TestALostTighteningOfAPolicyIsMadeAgain(t *testing.T) {
	t.Parallel()
	for _, kind := range witnessKinds[:3] {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			r := newRewindRig(t)
			set, mixed, removed, undone := r.createKeyspace(0, 0), r.createKeyspace(9000, 3000), r.createKeyspace(9000, 3000), r.createKeyspace(0, 0)
			key := must(r.service.Keys.Create(t.Context(), r.caller, CreateKeyRequest{KeyspaceChoice: KeyspaceChoice{Keyspace: set}}))
			r.backUp()
			r.setPolicy(set, 9000, 3000)
			r.setPolicy(mixed, 8000, 4000)
			r.setPolicy(removed, 0, 0)
			r.setPolicy(undone, 9000, 3000)
			r.setPolicy(undone, 0, 0)
			rotated := must(r.service.Keys.Rotate(t.Context(), r.caller, key.ID, 0))

			service, memory := r.prepareWitness(kind)
			r.restore()
			r.repair(service, memory)

			r.wantPolicy("set", set, 9000, 3000)
			r.wantPolicy("one field tightened and one loosened", mixed, 8000, 3000)
			r.wantPolicy("removed", removed, 9000, 3000)
			r.wantPolicy("set and removed again", undone, 0, 0)
			if got := r.key(key.ID).ExpiresAt; got == 0 || got != rotated.ExpiresAt {
				t.Errorf("the rotated key expires at %s, want %s", got, rotated.ExpiresAt)
			}
			r.wantListingToMatchLog()
		})
	}
}

func TestALateWitnessKeepsThePolicyThatACallerHasSet(t *testing.T) {
	t.Parallel()
	r := newRewindRig(t)
	changed, old := r.createKeyspace(0, 0), r.createKeyspace(9000, 0)
	r.backUp()
	r.setPolicy(changed, 1000, 3000)
	memory := r.followedMemory()
	r.restore()

	r.service = r.newService()
	r.setPolicy(changed, 5000, 0)
	r.setPolicy(old, 0, 0)
	r.repair(r.service, memory)

	r.wantPolicy("one field set since", changed, 5000, 3000)
	r.wantPolicy("removed since", old, 0, 0)
}
