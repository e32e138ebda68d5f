package usage

// Held returns how many keys and counters the tallies keep in memory.
func (t *Tallies) Held() (keys, counters int) {
	for i := range t.shards {
		s := &t.shards[i]
		s.mu.Lock()
		keys, counters = keys+int(s.keys.entries.highestRef), counters+int(s.keys.entries.highestRef+s.counters.highestRef)
		s.mu.Unlock()
	}
	return keys, counters
}
