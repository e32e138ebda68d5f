package usage

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"github.com/keyledger/keyledger/domain"
)

// shard holds the tallies of a fraction of the keys.
type shard struct {
	mu sync.Mutex
	shardData
}

// shardData is the contents of a shard. No structure that grows with the number
// of keys contains pointers, so the tallies give the garbage collector little work.
type shardData struct {
	// byHash maps a hash to a linked list of the entries with that hash. An idle key
	// has no entry. A map by key id would be four times as large.
	byHash   map[uint32]slabRef
	entries  slab[keyEntry]
	counters slab[counter]
	groups   counterGroups
	// furtherCounters finds each of a key's counters but the first. Most keys have only one, and a key with tags can have thousands.
	furtherCounters map[counterID]slabRef

	// Each entry is in exactly one of two queues. newKeys holds the keys that were idle,
	// which are due at once. busyKeys holds the other keys, in the order in which they become due.
	newKeys, busyKeys []slabRef

	// ids holds the id of each organization once, and idIndexes maps an id to its index in ids.
	ids       []domain.ID
	idIndexes map[domain.ID]uint32

	// drained is reused by moveCounts.
	drained []drainedCounter
}

// keyEntry is the tally of one key.
type keyEntry struct {
	key  fixedID
	root bool
	hash uint32
	// org is an index into shardData.ids.
	org uint32
	// due is the earliest time at which the key may be recorded.
	due tick
	// nextWithHash is the next entry with the same hash.
	nextWithHash slabRef
	// firstCounter starts the linked list of the key's counters. It is noRef if there is nothing to record.
	firstCounter slabRef
}

type counterID struct {
	// firstCounter stands for the key.
	firstCounter slabRef
	group        slabRef
	owner        fixedID
}

// add counts some verifies.
func (s *shard) add(verify *Verify, count int64, hash uint32, group counterGroup) {
	s.mu.Lock()
	defer s.mu.Unlock()

	entry := s.findOrAddEntry(verify.Org, fixedIDOf(verify.Key), hash)
	s.findOrAddCounter(entry, &group, fixedIDOf(verify.Owner)).add(count, verify.Cost, verify.At)
}

// addRootKeyUses is like add. The requests of a root key have no keyspace, no owner and no cost.
func (s *shard) addRootKeyUses(uses *RootKeyUses, hash uint32, group counterGroup) {
	s.mu.Lock()
	defer s.mu.Unlock()

	entry := s.findOrAddEntry(uses.Org, fixedIDOf(uses.Key), hash)
	entry.root = true
	s.findOrAddCounter(entry, &group, fixedID{}).add(uses.Requests, 0, uses.LastAt)
}

func (s *shard) findOrAddCounter(entry *keyEntry, group *counterGroup, owner fixedID) *counter {
	if entry.firstCounter == noRef {
		entry.firstCounter = s.counters.alloc(counter{group: s.groups.retain(*group), owner: owner})
	}
	first := s.counters.get(entry.firstCounter)
	if first.owner == owner && *s.groups.get(first.group) == *group {
		return first
	}

	id := counterID{firstCounter: entry.firstCounter, group: s.groups.find(group), owner: owner}
	ref := s.furtherCounters[id]
	if ref == noRef {
		id.group = s.groups.retain(*group)
		ref = s.counters.alloc(counter{group: id.group, owner: owner, next: first.next})
		first.next = ref
		s.furtherCounters[id] = ref
	}
	return s.counters.get(ref)
}

// findOrAddEntry returns the key's entry. If the key is idle, it adds an entry that is due at once.
func (s *shard) findOrAddEntry(org domain.ID, key fixedID, hash uint32) *keyEntry {
	first := s.byHash[hash]
	for ref := first; ref != noRef; {
		entry := s.entries.get(ref)
		if entry.key == key {
			return entry
		}
		ref = entry.nextWithHash
	}

	if s.byHash == nil {
		s.byHash = map[uint32]slabRef{}
		s.furtherCounters = map[counterID]slabRef{}
		s.idIndexes = map[domain.ID]uint32{}
	}
	ref := s.entries.alloc(keyEntry{key: key, hash: hash, org: s.internID(org), nextWithHash: first})
	s.byHash[hash] = ref
	s.newKeys = append(s.newKeys, ref)
	return s.entries.get(ref)
}

// removeEntry unlinks an entry from the list of its hash, and frees the entry.
func (s *shard) removeEntry(ref slabRef) {
	entry := s.entries.get(ref)
	first := s.byHash[entry.hash]
	switch {
	case first != ref:
		previous := s.entries.get(first)
		for previous.nextWithHash != ref {
			previous = s.entries.get(previous.nextWithHash)
		}
		previous.nextWithHash = entry.nextWithHash
	case entry.nextWithHash != noRef:
		s.byHash[entry.hash] = entry.nextWithHash
	default:
		delete(s.byHash, entry.hash)
	}
	s.entries.free(ref)
}

// internID returns the id's index in s.ids, and adds the id if it is new.
func (s *shard) internID(id domain.ID) uint32 {
	if index, ok := s.idIndexes[id]; ok {
		return index
	}

	// The id is cloned so that the shard does not keep a larger string alive.
	cloned := domain.ID(strings.Clone(string(id)))
	index := uint32(len(s.ids))
	s.ids = append(s.ids, cloned)
	s.idIndexes[cloned] = index
	return index
}

// drain moves the counts of due keys to the builder, and makes those keys due again at nextDue. It stops after
// about countersPerDrain counters. A due key without counts becomes idle. drain reports whether more keys may be due.
func (s *shard) drain(builder *eventBuilder, now, nextDue tick) bool {
	s.mu.Lock()
	defer s.mu.Unlock()

	// The number of keys is fixed in advance, so that a key that is queued again below is not processed twice.
	work := 0
	for range len(s.newKeys) + len(s.busyKeys) {
		if work >= countersPerDrain {
			return true
		}
		queue := &s.newKeys
		if len(s.newKeys) == 0 {
			queue = &s.busyKeys
		}
		ref := (*queue)[0]
		entry := s.entries.get(ref)
		if entry.due > now {
			return false
		}
		*queue = (*queue)[1:]

		if entry.firstCounter == noRef {
			s.removeEntry(ref)
			work++
			continue
		}
		// The key is queued again first. If moveCounts panics, the key's later verifies are then still recorded.
		entry.due = nextDue
		s.busyKeys = append(s.busyKeys, ref)
		work += s.moveCounts(entry, builder)
	}

	if len(s.byHash) == 0 {
		// Maps and slabs never shrink, so an empty shard drops them to release their memory.
		s.shardData = shardData{}
	}
	return false
}

// moveCounts frees a key's counters, adds them to the builder, and returns their number.
func (s *shard) moveCounts(entry *keyEntry, builder *eventBuilder) int {
	s.drained = s.drained[:0]
	first := entry.firstCounter
	for entry.firstCounter != noRef {
		ref := entry.firstCounter
		c := *s.counters.get(ref)
		if ref != first {
			delete(s.furtherCounters, counterID{firstCounter: first, group: c.group, owner: c.owner})
		}
		s.counters.free(ref)
		entry.firstCounter = c.next
		s.drained = append(s.drained, drainedCounter{counter: c, group: *s.groups.get(c.group)})
		s.groups.release(c.group)
	}

	slices.SortStableFunc(s.drained, func(a, b drainedCounter) int { return cmp.Compare(a.group.hour, b.group.hour) })
	key := entry.key.id()
	for i := range s.drained {
		c := &s.drained[i]
		builder.add(eventGroup{org: s.ids[entry.org], hour: c.group.hourStart(), root: entry.root}, key, c)
	}
	return len(s.drained)
}
