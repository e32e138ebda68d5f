package client

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestDroppingASubjectDropsExactlyItsEntries(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	store := newCacheStore(1 << 30)
	want := map[cacheKey]*cacheEntry{}
	subjects := map[*cacheEntry][]string{}
	for step := range 5000 {
		keyID, owner := fmt.Sprint("key", rng.IntN(20)), fmt.Sprint("owner", rng.IntN(4))
		if rng.IntN(10) == 0 {
			id := []string{keyID, owner}[rng.IntN(2)]
			store.dropSubject(id)
			maps.DeleteFunc(want, func(_ cacheKey, entry *cacheEntry) bool { return slices.Contains(subjects[entry], id) })
		} else {
			owner = []string{owner, owner, ""}[rng.IntN(3)]
			entry := &cacheEntry{subjects: newSubjectLinks(keyID, owner)}
			subjects[entry] = []string{keyID, owner}
			entry.key = newCacheKey(fmt.Sprint("secret", rng.IntN(60)), &Needs{})
			store.add(entry)
			want[entry.key] = entry
		}
		if !maps.Equal(store.entries, want) {
			t.Fatalf("after step %d, the store has %d entries, and should have %d", step, len(store.entries), len(want))
		}
	}

	for _, entry := range store.entries {
		store.drop(entry)
	}
	if len(store.bySubject) != 0 {
		t.Errorf("an empty store still knows %d subjects", len(store.bySubject))
	}
}
