package replay

import (
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
)

// periodUsage counts the uses of keys in a period.
type periodUsage struct {
	period Period
	// oldestEventTime is the time of the first event that the usage log still has. Every pruned use is older.
	oldestEventTime domain.Time
}

// apply reads the events after the period too, because a node records a use up to a usage window later.
func (p *periodUsage) apply(buffer *usageBuffer, envelopes []eventstore.Envelope, _ domain.Time) error {
	if p.oldestEventTime == 0 {
		p.oldestEventTime = envelopes[0].Time
	}
	events, err := decodeInParallel(envelopes)
	if err != nil {
		return err
	}

	for _, recorded := range events {
		switch event := recorded.Event.(type) {
		case *domain.KeysUsed:
			p.addUses(buffer, event.Keys)
		case *domain.RootKeysUsed:
			p.addUses(buffer, event.Keys)
		case *domain.UsagePruned:
			p.addSnapshots(buffer, event.Keys)
		}
	}
	return nil
}

// addUses counts each tally at the time of its last use, because the log has no time for the tally's other uses.
func (p *periodUsage) addUses(buffer *usageBuffer, tallies []domain.KeyUsed) {
	for _, used := range tallies {
		if used.LastUsedAt != 0 && p.period.contains(used.LastUsedAt) {
			buffer.byKey[used.Key] = buffer.byKey[used.Key].Add(used)
		}
	}
}

// addSnapshots marks the keys that may have lost uses of the period. A snapshot does not say when its uses were, except for the last.
func (p *periodUsage) addSnapshots(buffer *usageBuffer, snapshots []domain.UsageSnapshot) {
	if p.period.Since > p.oldestEventTime {
		return
	}
	for _, snapshot := range snapshots {
		if snapshot.LastUsedAt == 0 || snapshot.LastUsedAt < p.period.Since {
			continue
		}
		var known domain.KeyUsed
		if p.period.contains(snapshot.LastUsedAt) {
			known.LastUsedAt = snapshot.LastUsedAt
		}
		buffer.byKey[snapshot.Key] = buffer.byKey[snapshot.Key].Add(known)
		buffer.incomplete[snapshot.Key] = true
	}
}
