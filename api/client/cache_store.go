package client

import "slices"

// cacheStore holds the entries, and what dropped entries still owe to the service. Both count against maxBytes.
type cacheStore struct {
	entries map[cacheKey]*cacheEntry
	// bySubject has the entries of each key and of each owner, by its id.
	// Most lists have one entry, and a map for each would double the garbage collector's work.
	bySubject map[string][]*cacheEntry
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
		bySubject:  map[string][]*cacheEntry{},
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
	for i, id := range entry.subjects() {
		entry.subjectIndexes[i] = len(s.bySubject[id])
		s.bySubject[id] = append(s.bySubject[id], entry)
	}
	if entry.block != nil && entry.block.uses > 0 {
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
	for i, id := range entry.subjects() {
		// The list's last entry takes this entry's place.
		list, index := s.bySubject[id], entry.subjectIndexes[i]
		last := len(list) - 1
		list[index] = list[last]
		list[index].subjectIndexes[i] = index
		s.bySubject[id] = slices.Delete(list, last, last+1)
		if last == 0 {
			delete(s.bySubject, id)
		}
	}
}

// dropSubject drops the entries of a key or of an owner.
func (s *cacheStore) dropSubject(id string) {
	for len(s.bySubject[id]) > 0 {
		s.drop(s.bySubject[id][0])
	}
}

// subjects returns the ids by which an invalidation can name the entry.
func (e *cacheEntry) subjects() []string {
	if e.owner == "" {
		return []string{e.verdict.KeyID}
	}
	return []string{e.verdict.KeyID, e.owner}
}
