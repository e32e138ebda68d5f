package addresses

import (
	"fmt"
	"net/netip"
	"testing"
	"time"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/fair"
)

// testShard is a shard with room for 8 new keys and 4 busy keys, and a window of one minute.
type testShard struct {
	shard
	budgets budgets
}

func newTestShard() *testShard {
	return &testShard{budgets: budgets{newKeys: fair.NewBudget(8), busyKeys: fair.NewBudget(4)}}
}

func (s *testShard) see(org, key domain.ID, number int) bool {
	ip := netip.AddrFrom4([4]byte{10, byte(number >> 16), byte(number >> 8), byte(number)})
	return s.add(&Sighting{Org: org, Key: key, SeenAddress: domain.SeenAddress{IP: ip, LastSeenAt: domain.Time(number)}}, s.budgets)
}

func (s *testShard) takeDue(now time.Duration) []keyAddresses {
	batch := drainBatch{now: now, nextDue: now + time.Minute, budgets: s.budgets, more: true}
	for batch.more {
		batch.more = false
		s.drain(&batch)
	}
	return batch.keys
}

func TestAKeyFromAnyNumberOfAddressesAllocatesNoMore(t *testing.T) {
	s := newTestShard()
	number := 0
	seeMany := func() {
		for range 10_000 {
			number++
			s.see("org", "key", number)
		}
	}
	seeMany()
	list := s.byKey["key"].addresses
	seeMany()
	if after := s.byKey["key"].addresses; len(after) != domain.MaxRecentAddresses || &after[0] != &list[0] {
		t.Errorf("the key has %d addresses, or its list was allocated again", len(after))
	}
}

func TestABusyKeyIsSavedOncePerWindowAndThenLeavesNothingBehind(t *testing.T) {
	s := newTestShard()
	for _, step := range []struct {
		sightings int
		at        time.Duration
		wantSaved int
	}{{1, 0, 1}, {3, time.Second, 0}, {0, time.Minute, 1}, {0, 2 * time.Minute, 0}} {
		for number := range step.sightings {
			s.see("org", "key", number)
		}
		if saved := s.takeDue(step.at); len(saved) != step.wantSaved {
			t.Fatalf("at %s, %d keys were saved, want %d", step.at, len(saved), step.wantSaved)
		}
	}
	if s.byKey != nil || s.budgets.newKeys.InUse() != 0 || s.budgets.busyKeys.InUse() != 0 {
		t.Errorf("an idle key still takes room: %v", s.byKey)
	}
}

func TestAnOrganizationWithVeryManyKeysLeavesRoomForTheOthers(t *testing.T) {
	s := newTestShard()
	accepted := 0
	for number := range 100 {
		if s.see("large", domain.ID(fmt.Sprint(number)), 1) {
			accepted++
		}
	}
	if accepted != 4 || !s.see("small", "key", 1) {
		t.Fatalf("the large organization got %d of 8 places, or the small one got none", accepted)
	}

	// The large organization has room for two busy keys. Its other two keys are saved early, and lose nothing.
	if saved := s.takeDue(0); len(saved) != 5 {
		t.Fatalf("%d keys were saved, want 5", len(saved))
	}
	for number := range accepted {
		s.see("large", domain.ID(fmt.Sprint(number)), 2)
	}
	s.see("small", "key", 2)
	if early, onTime := s.takeDue(time.Second), s.takeDue(time.Minute); len(early) != 2 || len(onTime) != 3 {
		t.Errorf("%d keys were saved early and %d after the window, want 2 and 3", len(early), len(onTime))
	}
}
