package ratelimit

import "github.com/keyledger/keyledger/domain"

// Refund takes back charges that any node applied at an earlier time, and that were not used. It ignores a charge that no longer counts.
//
// The refund is subtracted from this node's own share, which becomes negative if another node made the charge. The other nodes
// keep the highest total that they have heard from this node. So they never count too little, and they miss the refund until this node has used it.
func (l *Limiter) Refund(orgID domain.ID, charges []domain.RateLimitCharge, chargedAt, now domain.Time) {
	org := l.organization(orgID)
	for _, charge := range charges {
		if charge.Cost > 0 {
			org.refund(counterIDOf(charge), charge, chargedAt, now)
		}
	}
}

func (o *organization) refund(id counterID, charge domain.RateLimitCharge, chargedAt, now domain.Time) {
	o.mu.Lock()
	defer o.mu.Unlock()

	t := o.table(charge.Inline)
	c, exists := t.counters[id]
	if !exists {
		return
	}
	length := domain.Time(charge.WindowMS)
	if charge.IsSliding() {
		c.buckets = c.buckets.refund(o.limiter.self, charge.Cost, length, chargedAt, now)
	} else {
		c.window = c.window.refund(charge.Cost, length, chargedAt, now)
	}
	t.put(id, c, now)
}

// refund returns the window with a charge taken back, if the charge was made in this window.
func (w window) refund(cost int64, length, chargedAt, now domain.Time) window {
	if w.end <= now || chargedAt < w.end-length {
		return w
	}
	used := domain.MaxSafeInteger - w.remaining(domain.MaxSafeInteger)
	w.usedLocally -= min(cost, used)
	return w
}

// refund returns the buckets with a charge taken back. The refund stops counting when the charge does.
func (bs buckets) refund(self nodeID, cost int64, length, chargedAt, now domain.Time) buckets {
	end := chargedAt + length
	if end <= now || chargedAt > now {
		return bs
	}
	bs = bs.dropExpired(now)
	used := domain.MaxSafeInteger - bs.remaining(domain.MaxSafeInteger)

	bs, b := bs.extract(self, end, length)
	b.used -= min(cost, used)
	b.confirmed = min(b.confirmed, b.charged())
	return bs.insert(b)
}
