package usage

import (
	"cmp"
	"slices"
	"sync"
)

// shard holds the tallies of a fraction of the keys.
type shard struct {
	mu sync.Mutex
	shardData
}

// shardData is the contents of a shard. Apart from the groups, no structure that grows with
// the number of keys contains pointers, so the tallies give the garbage collector little work.
type shardData struct {
	// keys has no entry for an idle key.
	keys keyTable
	// counters holds each key's counters after the first.
	counters slab[counter]
	groups   counterGroups
	// overflowCounters finds each key's counters after the second. Most keys have
	// one counter, or two at the turn of an hour, but a key with tags can have thousands.
	overflowCounters map[counterID]slabRef

	// Each entry is in exactly one of two queues. newKeys holds the keys that were idle,
	// which are due at once. busyKeys holds the other keys, in the order in which they become due.
	newKeys, busyKeys []slabRef

	// drained is reused by moveCounts.
	drained []drainedCounter
}

type counterID struct {
	entry, group slabRef
	owner        fixedID
}

// add counts some verifies of a key. If the key is idle, it becomes due at once.
func (s *shard) add(key *fixedID, group *counterGroup, uses *increment) {
	s.mu.Lock()
	defer s.mu.Unlock()

	entry := s.keys.find(key)
	if entry == noRef {
		entry = s.keys.add(key)
		s.newKeys = append(s.newKeys, entry)
	}
	s.findOrAddCounter(entry, group, &uses.owner).add(uses)
}

func (s *shard) findOrAddCounter(entry slabRef, group *counterGroup, owner *fixedID) *counter {
	first := &s.keys.entries.get(entry).firstCounter
	if first.group == noRef {
		*first = s.newCounter(group, owner)
	}
	if s.isCounterFor(first, group, owner) {
		return first
	}

	if first.next == noRef {
		first.next = s.counters.alloc(s.newCounter(group, owner))
	}
	second := s.counters.get(first.next)
	if s.isCounterFor(second, group, owner) {
		return second
	}

	if ref := s.overflowCounters[counterID{entry: entry, group: s.groups.find(group), owner: *owner}]; ref != noRef {
		return s.counters.get(ref)
	}
	further := s.newCounter(group, owner)
	further.next = second.next
	second.next = s.counters.alloc(further)
	if s.overflowCounters == nil {
		s.overflowCounters = map[counterID]slabRef{}
	}
	s.overflowCounters[counterID{entry: entry, group: further.group, owner: *owner}] = second.next
	return s.counters.get(second.next)
}

func (s *shard) newCounter(group *counterGroup, owner *fixedID) counter {
	return counter{group: s.groups.retain(*group), owner: *owner}
}

func (s *shard) isCounterFor(c *counter, group *counterGroup, owner *fixedID) bool {
	return c.owner == *owner && *s.groups.get(c.group) == *group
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
		entry := s.keys.entries.get(ref)
		if entry.due > now {
			return false
		}
		*queue = (*queue)[1:]

		if !entry.hasCounts() {
			s.keys.remove(ref)
			work++
			continue
		}
		// The key is queued again first. If moveCounts panics, the key's later verifies are then still recorded.
		entry.due = nextDue
		s.busyKeys = append(s.busyKeys, ref)
		work += s.moveCounts(ref, builder)
	}

	if s.keys.count == 0 {
		// Tables, maps and slabs never shrink, so an empty shard drops them to release their memory.
		s.shardData = shardData{}
	}
	return false
}

// moveCounts frees a key's counters, adds them to the builder, and returns their number.
func (s *shard) moveCounts(ref slabRef, builder *eventBuilder) int {
	entry := s.keys.entries.get(ref)
	s.drained = append(s.drained[:0], s.drainCounter(entry.firstCounter))
	next := entry.firstCounter.next
	entry.firstCounter = counter{}
	for next != noRef {
		c := *s.counters.get(next)
		s.counters.free(next)
		delete(s.overflowCounters, counterID{entry: ref, group: c.group, owner: c.owner})
		s.drained = append(s.drained, s.drainCounter(c))
		next = c.next
	}

	slices.SortStableFunc(s.drained, func(a, b drainedCounter) int { return cmp.Compare(a.group.hour, b.group.hour) })
	key := entry.key.id()
	for i := range s.drained {
		builder.add(key, &s.drained[i])
	}
	return len(s.drained)
}

// drainCounter ends a counter's reference to its group, and returns the counter with a copy of the group.
func (s *shard) drainCounter(c counter) drainedCounter {
	drained := drainedCounter{counter: c, group: *s.groups.get(c.group)}
	s.groups.release(c.group)
	return drained
}
