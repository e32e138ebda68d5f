package addresses

import (
	"strings"
	"sync"
	"time"

	"github.com/keyledger/keyledger/domain"
)

// keyAddresses is some addresses of one key, which were seen while the key had this owner.
type keyAddresses struct {
	key, owner domain.ID
	addresses  domain.RecentAddresses
}

// shard holds the unsaved addresses of a fraction of the keys.
type shard struct {
	mu sync.Mutex
	// byKey has no entry for an idle key.
	byKey map[domain.ID]*entry
	// Each entry is in exactly one of two queues. newKeys holds the keys that were idle,
	// which are due at once. busyKeys holds the other keys, in the order in which they become due.
	newKeys, busyKeys []*entry
}

type entry struct {
	keyAddresses
	org domain.ID
	// due is when a busy key may be saved again: see Collector.age.
	due time.Duration
}

// add reports false if the key is idle and there is no room for it.
func (s *shard) add(sighting *Sighting, room budgets) bool {
	s.mu.Lock()
	defer s.mu.Unlock()

	e := s.byKey[sighting.Key]
	if e == nil {
		if !room.newKeys.TryReserve(sighting.Org, 1) {
			return false
		}
		e = s.addEntry(sighting)
	}
	if e.owner != sighting.Owner {
		e.owner = cloneID(sighting.Owner)
		e.addresses = nil
	}
	e.addresses = e.addresses.Add(sighting.SeenAddress)
	return true
}

func (s *shard) addEntry(sighting *Sighting) *entry {
	if s.byKey == nil {
		s.byKey = map[domain.ID]*entry{}
	}
	e := &entry{org: sighting.Org, keyAddresses: keyAddresses{key: cloneID(sighting.Key)}}
	s.byKey[e.key] = e
	s.newKeys = append(s.newKeys, e)
	return e
}

// cloneID copies an id out of the index, so that the shard does not keep a page of the index alive.
func cloneID(id domain.ID) domain.ID { return domain.ID(strings.Clone(string(id))) }

// drainBatch collects the due keys of all shards.
type drainBatch struct {
	// The keys that are due at now are taken, and are due again at nextDue.
	now, nextDue time.Duration
	budgets      budgets

	keys []keyAddresses
	// more means that more keys may be due.
	more bool
}

// drain moves the addresses of some due keys to the batch. It takes from both queues, so that neither can starve the other.
func (s *shard) drain(batch *drainBatch) {
	s.mu.Lock()
	defer s.mu.Unlock()

	s.drainBusyKeys(batch)
	s.drainNewKeys(batch)
	if len(s.byKey) == 0 {
		// A map never shrinks, so an empty shard drops its map to release the memory.
		s.byKey = nil
	}
}

// drainBusyKeys makes a due key idle if it has no addresses.
func (s *shard) drainBusyKeys(batch *drainBatch) {
	// The number of keys is fixed in advance, so that a key that is queued again is not looked at twice.
	for range min(len(s.busyKeys), keysPerDrain) {
		if s.busyKeys[0].due > batch.now {
			return
		}
		e := popFront(&s.busyKeys)
		if len(e.addresses) == 0 {
			delete(s.byKey, e.key)
			batch.budgets.busyKeys.Release(e.org, 1)
			continue
		}
		batch.take(e)
		s.busyKeys = append(s.busyKeys, e)
	}
	if len(s.busyKeys) > 0 && s.busyKeys[0].due <= batch.now {
		batch.more = true
	}
}

// drainNewKeys makes each key busy if there is room, and otherwise idle.
func (s *shard) drainNewKeys(batch *drainBatch) {
	for range min(len(s.newKeys), keysPerDrain) {
		e := popFront(&s.newKeys)
		batch.take(e)
		batch.budgets.newKeys.Release(e.org, 1)
		if batch.budgets.busyKeys.TryReserve(e.org, 1) {
			s.busyKeys = append(s.busyKeys, e)
		} else {
			delete(s.byKey, e.key)
		}
	}
	if len(s.newKeys) > 0 {
		batch.more = true
	}
}

func (b *drainBatch) take(e *entry) {
	b.keys = append(b.keys, e.keyAddresses)
	e.addresses = nil
	e.due = b.nextDue
}

func popFront(queue *[]*entry) *entry {
	first := (*queue)[0]
	(*queue)[0] = nil
	*queue = (*queue)[1:]
	return first
}
