package service

import (
	"sync"

	"github.com/keyledger/keyledger/domain"
)

// maxRefusedSpends is the most keys that refusedSpends remembers.
const maxRefusedSpends = 50_000

// refusedSpends remembers the lower balance of each key whose spend was refused. It is only a hint that
// decides whether to read the balance before spending, and never decides an answer. The zero value is ready to use.
type refusedSpends struct {
	mu       sync.RWMutex
	balances map[domain.ID]int64
}

func (r *refusedSpends) likelyToRefuse(keyID domain.ID, cost int64) bool {
	r.mu.RLock()
	defer r.mu.RUnlock()
	balance, wasRefused := r.balances[keyID]
	return wasRefused && balance < cost
}

func (r *refusedSpends) remember(keyID domain.ID, balances domain.Balances) {
	var balance int64 = domain.MaxSafeInteger
	for _, remaining := range []*int64{balances.Key, balances.Owner} {
		if remaining != nil {
			balance = min(balance, *remaining)
		}
	}

	r.mu.Lock()
	defer r.mu.Unlock()
	if r.balances == nil || len(r.balances) >= maxRefusedSpends {
		r.balances = map[domain.ID]int64{}
	}
	r.balances[keyID] = balance
}

func (r *refusedSpends) forget(keyID domain.ID) {
	r.mu.Lock()
	defer r.mu.Unlock()
	delete(r.balances, keyID)
}
