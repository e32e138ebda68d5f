package client

// cacheStore holds the entries, and what dropped entries still owe to the service. Both count against maxBytes.
type cacheStore struct {
	entries   map[cacheKey]*cacheEntry
	bySubject subjectLists
	// withBlocks has the entries whose blocks must still be renewed or given back.
	withBlocks map[*cacheEntry]bool

	unreported   []reportedUses
	unusedBlocks []blockRequest

	bytes, maxBytes int
	// queuedHits counts all the uses that have left the entries' tallies.
	queuedHits int64
}

func newCacheStore(maxBytes int) cacheStore {
	return cacheStore{
		entries:    map[cacheKey]*cacheEntry{},
		bySubject:  subjectLists{},
		withBlocks: map[*cacheEntry]bool{},
		maxBytes:   maxBytes,
	}
}

// add stores an entry in place of any entry with the same key. It reports false if there is no room.
func (s *cacheStore) add(entry *cacheEntry) bool {
	if previous := s.entries[entry.key]; previous != nil {
		s.drop(previous)
	}
	if s.bytes+entry.bytes > s.maxBytes {
		return false
	}

	s.bytes += entry.bytes
	s.entries[entry.key] = entry
	s.bySubject.add(entry)
	if entry.block.uses > 0 {
		s.withBlocks[entry] = true
	}
	return true
}

// drop removes an entry. Its uses will be reported, and the rest of its block will be given back.
func (s *cacheStore) drop(entry *cacheEntry) {
	s.queueTally(entry)
	s.giveBlockBack(entry)

	s.bytes -= entry.bytes
	delete(s.entries, entry.key)
	s.bySubject.remove(entry)
}

// dropSubject drops the entries of a key or of an owner.
func (s *cacheStore) dropSubject(id string) {
	subject := hashSubject(id)
	for s.bySubject[subject] != nil {
		s.drop(s.bySubject[subject].entry)
	}
}
