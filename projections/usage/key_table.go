package usage

import "hash/maphash"

const minBuckets = 16

var hashSeed = maphash.MakeSeed()

// keyEntry is the tally of one key.
type keyEntry struct {
	key fixedID
	// due is the earliest time at which the key may be recorded.
	due          tick
	nextInBucket slabRef
	// firstCounter starts the linked list of the key's counters. Its group is noRef if there is nothing to record.
	firstCounter counter
}

func (e *keyEntry) hasCounts() bool { return e.firstCounter.group != noRef }

// keyTable is a hash table of entries, in which each bucket is a linked list. Excluding the entries, it takes
// less than half the memory of a Go map, and a lookup has fewer CPU cache misses. The zero keyTable is empty.
type keyTable struct {
	entries slab[keyEntry]
	// buckets has the first entry of each list. Its length is a power of two, and at least twice the count.
	buckets []slabRef
	count   int
}

// find returns noRef if the key has no entry.
func (t *keyTable) find(key *fixedID) slabRef {
	if t.count == 0 {
		return noRef
	}
	ref := *t.bucketOf(key)
	for ref != noRef && t.entries.get(ref).key != *key {
		ref = t.entries.get(ref).nextInBucket
	}
	return ref
}

// add adds an empty entry for a key that has none.
func (t *keyTable) add(key *fixedID) slabRef {
	t.count++
	if 2*t.count > len(t.buckets) {
		t.grow()
	}
	ref := t.entries.alloc(keyEntry{key: *key})
	t.link(ref)
	return ref
}

func (t *keyTable) remove(ref slabRef) {
	entry := t.entries.get(ref)
	pointsToEntry := t.bucketOf(&entry.key)
	for *pointsToEntry != ref {
		pointsToEntry = &t.entries.get(*pointsToEntry).nextInBucket
	}
	*pointsToEntry = entry.nextInBucket
	t.entries.free(ref)
	t.count--
}

func (t *keyTable) grow() {
	oldBuckets := t.buckets
	t.buckets = make([]slabRef, max(2*len(oldBuckets), minBuckets))
	for _, ref := range oldBuckets {
		for ref != noRef {
			next := t.entries.get(ref).nextInBucket
			t.link(ref)
			ref = next
		}
	}
}

// link puts an entry at the start of its bucket's list.
func (t *keyTable) link(ref slabRef) {
	entry := t.entries.get(ref)
	bucket := t.bucketOf(&entry.key)
	entry.nextInBucket = *bucket
	*bucket = ref
}

// bucketOf uses the high bits of the hash, because the low bits have chosen the shard.
func (t *keyTable) bucketOf(key *fixedID) *slabRef {
	return &t.buckets[int(key.hash()>>33)&(len(t.buckets)-1)]
}

func (f *fixedID) hash() uint64 { return maphash.Bytes(hashSeed, f[:]) }
