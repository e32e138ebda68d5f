package usage

import (
	"maps"
	"math/rand/v2"
	"testing"

	"github.com/keyledger/keyledger/domain"
)

func TestTheKeysOfAShardKeepTheirOwnCountsAndWindows(t *testing.T) {
	t.Parallel()
	const window = 3
	random := rand.New(rand.NewPCG(1, 2))
	var s shard
	added, taken, last := map[domain.ID]int64{}, map[domain.ID]int64{}, map[domain.ID]tick{}
	for now := tick(1); now < 2000; now++ {
		for n := random.IntN(1 + int(now%100)); n > 0 && now < 1990; n-- {
			key := fixedID{byte(1 + random.IntN(200))}
			s.add(&key, &counterGroup{org: "org", outcome: uint8(random.IntN(4))}, &increment{count: 1, latest: 1})
			added[key.id()]++
		}
		var builder eventBuilder
		s.drain(&builder, now, now+window)
		for _, draft := range builder.drafts {
			for _, k := range draft.Keys {
				if last[k.Key] != 0 && now < last[k.Key]+window {
					t.Fatalf("a key was recorded at %d and again at %d", last[k.Key], now)
				}
				taken[k.Key], last[k.Key] = taken[k.Key]+k.Counts.Total(), now
			}
		}
	}
	if !maps.Equal(added, taken) || s.keys.entries.highestRef != 0 {
		t.Fatalf("added %v, took %v, and %d entries are left", added, taken, s.keys.entries.highestRef)
	}
}

func TestACostThatAnEventCannotHoldStopsAtTheLargestNumber(t *testing.T) {
	var s shard
	var builder eventBuilder
	for range 2000 {
		s.add(&fixedID{1}, &counterGroup{}, &increment{count: 1, cost: domain.MaxSafeInteger, latest: 6})
	}
	s.drain(&builder, 0, 1)
	if record := builder.drafts[0].Keys[0].Records[0]; record.Verifies != 2000 || record.Cost != domain.MaxSafeInteger {
		t.Errorf("got %+v", record)
	}
}

func TestAGroupIsKeptOnlyWhileACounterHasIt(t *testing.T) {
	var s shard
	var builder eventBuilder
	for hour := range uint32(100) {
		for _, owner := range []domain.ID{"ann", "bob", "ann", "cy", "cy", "cy"} {
			s.add(&fixedID{1}, &counterGroup{hour: hour}, &increment{owner: fixedIDOf(owner), count: 1})
		}
		s.drain(&builder, tick(hour), tick(hour+1))
		records := builder.drafts[hour].Keys[0].Records
		if len(records) != 3 || records[0].Verifies != 2 || records[1].Verifies != 1 || records[2].Verifies != 3 {
			t.Fatalf("hour %d has the records %+v", hour, records)
		}
	}
	if len(s.groups.refs) != 0 || len(s.overflowCounters) != 0 || s.groups.groups.highestRef != 1 {
		t.Errorf("%d groups are left, in %d places", len(s.groups.refs), s.groups.groups.highestRef)
	}
}
