package client

import "time"

// cacheStore holds the entries, and what dropped entries still owe to the service. Both count against maxBytes.
type cacheStore struct {
	entries   map[shortKey]storedEntry
	bySubject subjectLists
	// withBlocks has the entries whose blocks must still be renewed or given back, and the time at which each block ends.
	withBlocks map[*cacheEntry]time.Time

	unreported   []reportedUses
	unusedBlocks []blockRequest

	bytes, maxBytes int
	// queuedHits counts all the uses that have left the entries' tallies.
	queuedHits int64
}

// storedEntry repeats an entry's verdict, so that the CPU can load the entry and the verdict in parallel.
type storedEntry struct {
	entry   *cacheEntry
	verdict packedVerdict
}

// matchFullKey returns the entry if its whole key matches, and otherwise nil.
func (s storedEntry) matchFullKey(key *cacheKey) *cacheEntry {
	if s.entry == nil || s.entry.key != *key {
		return nil
	}
	return s.entry
}

func newCacheStore(maxBytes int) cacheStore {
	return cacheStore{
		entries:    map[shortKey]storedEntry{},
		bySubject:  subjectLists{},
		withBlocks: map[*cacheEntry]time.Time{},
		maxBytes:   maxBytes,
	}
}

// find returns nil if there is no entry with this key.
func (s *cacheStore) find(key *cacheKey) *cacheEntry { return s.entries[key.short()].matchFullKey(key) }

// add stores an entry in place of any entry with the same short key. It reports false if there is no room.
func (s *cacheStore) add(entry *cacheEntry) bool {
	if previous := s.entries[entry.key.short()].entry; previous != nil {
		s.drop(previous)
	}
	if s.bytes+entry.bytes > s.maxBytes {
		return false
	}

	s.bytes += entry.bytes
	s.entries[entry.key.short()] = storedEntry{entry: entry, verdict: entry.verdict}
	s.bySubject.add(entry)
	if entry.block.uses > 0 {
		s.withBlocks[entry] = entry.block.end
	}
	return true
}

// drop removes an entry. Its uses will be reported, and the rest of its block will be given back.
func (s *cacheStore) drop(entry *cacheEntry) {
	s.queueTally(entry)
	s.giveBlockBack(entry)

	s.bytes -= entry.bytes
	delete(s.entries, entry.key.short())
	s.bySubject.remove(entry)
}

// dropSubject drops the entries of a key or of an owner.
func (s *cacheStore) dropSubject(id string) {
	subject := hashSubject(id)
	for s.bySubject[subject] != nil {
		s.drop(s.bySubject[subject].entry)
	}
}
