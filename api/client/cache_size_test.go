package client

import (
	"encoding/json"
	"fmt"
	"net/netip"
	"runtime"
	"strings"
	"testing"
	"time"
)

func liveHeapBytes() int {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

// These tests are not parallel, so that no other test changes the heap.
func TestTheDefaultSizeHolds40000VerdictsInNoMoreMemoryThanItCounts(t *testing.T) {
	before := liveHeapBytes()
	store := newCacheStore(defaultCacheBytes)
	for i := range 40_000 {
		id := fmt.Sprintf("%027d", i)
		answer := verifyAnswer{
			Verdict: Verdict{
				Valid: true, Code: CodeValid, KeyID: id, KeyspaceID: id, OwnerID: "user_42", Name: "Production", Roles: []string{"reader"},
				Permissions: []string{"files:read"}, Meta: json.RawMessage(strings.Repeat("1", 100)),
			},
			Cache: &cacheTerms{Ticket: strings.Repeat("t", 210), Owner: "owner " + id},
		}
		query := cacheQuery{key: newCacheKey(id, &Needs{})}
		entry := newCacheEntry(&query, &answer, nil, time.Now(), time.Now())
		if !store.add(entry) {
			t.Fatalf("the cache is full with %d verdicts", i)
		}
		// An ordinary key is used from a few addresses.
		for host := range byte(4) {
			entry.tally.noteAddress(netip.AddrFrom4([4]byte{192, 0, 2, host}), 0)
		}
	}
	if used := liveHeapBytes() - before; used > store.bytes {
		t.Errorf("%d verdicts take %d bytes, and are counted as %d", len(store.entries), used, store.bytes)
	}
	runtime.KeepAlive(store)
}

func TestUnreportedUsesKeepNoVerdictInMemory(t *testing.T) {
	before := liveHeapBytes()
	store := newCacheStore(defaultCacheBytes)
	for i := range 500 {
		answer := verifyAnswer{Verdict: Verdict{Meta: make(json.RawMessage, 60_000)}, Cache: &cacheTerms{Ticket: fmt.Sprint("ticket ", i)}}
		entry := newCacheEntry(&cacheQuery{}, &answer, nil, time.Now(), time.Now())
		store.add(entry)
		entry.count(&cacheQuery{}, time.Now())
		store.drop(entry)
	}
	if used := liveHeapBytes() - before; used > store.bytes+1<<20 {
		t.Errorf("%d unreported uses take %d bytes, and are counted as %d", len(store.unreported), used, store.bytes)
	}
	runtime.KeepAlive(store)
}

func TestTheAllowedValuesOfARestrictedKeyAreCounted(t *testing.T) {
	before := liveHeapBytes()
	store := newCacheStore(defaultCacheBytes)
	for i := range 500 {
		answer := verifyAnswer{Cache: &cacheTerms{Ticket: strings.Repeat("t", 210), VariesByIP: true}}
		query := cacheQuery{key: newCacheKey(fmt.Sprint(i), &Needs{})}
		for host := range byte(maxAllowedValues) {
			query.address = netip.AddrFrom4([4]byte{192, 0, 2, host})
			store.add(newCacheEntry(&query, &answer, store.find(&query.key), time.Now(), time.Now()))
		}
	}
	if used := liveHeapBytes() - before; used > store.bytes {
		t.Errorf("%d verdicts take %d bytes, and are counted as %d", len(store.entries), used, store.bytes)
	}
	runtime.KeepAlive(store)
}
