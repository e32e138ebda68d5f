package client

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

func TestDroppingASubjectDropsExactlyItsEntries(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	store := newCacheStore(1 << 30)
	want := map[shortKey]storedEntry{}
	subjects := map[*cacheEntry][]string{}
	for step := range 5000 {
		keyID, owner := fmt.Sprint("key", rng.IntN(20)), fmt.Sprint("owner", rng.IntN(4))
		if rng.IntN(10) == 0 {
			id := []string{keyID, owner}[rng.IntN(2)]
			store.dropSubject(id)
			maps.DeleteFunc(want, func(_ shortKey, stored storedEntry) bool { return slices.Contains(subjects[stored.entry], id) })
		} else {
			owner = []string{owner, owner, ""}[rng.IntN(3)]
			entry := &cacheEntry{subjects: newSubjectLinks(keyID, owner)}
			subjects[entry] = []string{keyID, owner}
			entry.key = newCacheKey(fmt.Sprint("secret", rng.IntN(60)), &Needs{})
			store.add(entry)
			want[entry.key.short()] = storedEntry{entry: entry}
		}
		if !maps.Equal(store.entries, want) {
			t.Fatalf("after step %d, the store has %d entries, and should have %d", step, len(store.entries), len(want))
		}
	}

	for _, stored := range store.entries {
		store.drop(stored.entry)
	}
	if len(store.bySubject) != 0 {
		t.Errorf("an empty store still knows %d subjects", len(store.bySubject))
	}
}

func TestAKeyThatOnlyStartsLikeAnEntrysKeyFindsNothing(t *testing.T) {
	store := newCacheStore(1 << 30)
	entry := &cacheEntry{key: newCacheKey("secret", &Needs{}), subjects: newSubjectLinks("key", "owner")}
	store.add(entry)
	similar := entry.key
	similar[len(similar)-1]++
	if store.find(&entry.key) != entry || store.find(&similar) != nil {
		t.Errorf("the entry's key finds %p, and the similar key finds %p", store.find(&entry.key), store.find(&similar))
	}
}

func TestNoReportHasMoreVerifiesThanTheServiceAccepts(t *testing.T) {
	c := newCache(nil, defaultCacheBytes)
	for _, verifies := range []int64{maxVerifiesPerReport - 1, 1, 1, maxVerifiesPerReport} {
		entry := &cacheEntry{tally: tally{Verifies: verifies}}
		if _, isHit := c.useEntry(&cacheEntry{tally: entry.tally}, &cacheQuery{}, time.Now()); isHit != (verifies < maxVerifiesPerReport) {
			t.Errorf("a tally of %d verifies gives a hit: %t", verifies, isHit)
		}
		c.queueTally(entry)
	}

	var itemCounts []int
	for next := c.nextReport(); next != nil; next = c.nextReport() {
		itemCounts = append(itemCounts, len(next.Uses))
	}
	if !slices.Equal(itemCounts, []int{2, 1, 1}) {
		t.Errorf("the reports have %v items", itemCounts)
	}
}
