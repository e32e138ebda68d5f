package service

import (
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
)

// A node remembers the last spend of at least this many accounts, and of at most twice as many.
const minRememberedSpends = 50_000

// recentSpends holds this node's last spend from each key's and each owner's credits, if it was recent. Nodes do not
// follow the usage log, so after a rewind no other node knows of these spends. The zero value is ready to use.
type recentSpends struct {
	mu sync.Mutex
	// When newer is full it becomes older, and the previous older is forgotten.
	newer, older map[domain.ID]eventstore.Envelope
	last         eventstore.Head
	// positionReused records that a spend got a position that an earlier spend already had.
	positionReused bool
}

// remember is called after each append of spends, before their verifies are answered.
func (r *recentSpends) remember(result eventstore.AppendResult) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, event := range result.Events {
		if domain.KindOf(event.Type) != domain.KindCredits {
			continue
		}
		if r.newer == nil || len(r.newer) >= minRememberedSpends {
			r.older = r.newer
			r.newer = map[domain.ID]eventstore.Envelope{}
		}
		// The id may be part of one of the index's large blocks, which it would keep in memory.
		event.Subject = domain.ID(strings.Clone(string(event.Subject)))
		r.newer[event.Subject] = event
		r.positionReused = r.positionReused || event.Position <= r.last.Position
		r.last = event.Head()
	}
}

// lastSpend returns the latest spend, and whether an earlier spend may be lost even if the log has the latest.
func (r *recentSpends) lastSpend() (last eventstore.Head, positionReused bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.last, r.positionReused
}

func (r *recentSpends) all() []eventstore.Envelope {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Concat(slices.Collect(maps.Values(r.older)), slices.Collect(maps.Values(r.newer)))
}

// forget drops the spends that a rewind lost, once they have been saved.
func (r *recentSpends) forget(lost map[eventstore.Head]bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	isLost := func(_ domain.ID, event eventstore.Envelope) bool { return lost[event.Head()] }
	maps.DeleteFunc(r.older, isLost)
	maps.DeleteFunc(r.newer, isLost)
	r.positionReused = false
	if lost[r.last] {
		r.last = eventstore.Head{}
	}
}
