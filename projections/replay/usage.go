package replay

import (
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/replay/internal/spill"
	"github.com/keyledger/keyledger/projections/usage"
)

// keyUsage is what a part of the usage log says about one key.
type keyUsage struct {
	domain.Usage
	// incomplete says that a prune may have deleted some of the usage that was asked for.
	incomplete bool
}

// plus returns the usage after a later part of the log. The totals are right only if no snapshot was applied to either part.
func (u keyUsage) plus(later keyUsage) keyUsage {
	u.Usage = u.Add(domain.KeyUsed{LastUsedAt: later.LastUsedAt, Counts: later.Totals, PreviousSecrets: later.PreviousSecrets})
	if later.Balance.At != 0 {
		u.Balance = later.Balance
	}
	u.incomplete = u.incomplete || later.incomplete
	return u
}

// usageBuffer adds up the usage of some keys in memory, so that a busy key needs few records.
type usageBuffer struct {
	byKey usage.InMemory
	// incomplete has only keys that are also in byKey.
	incomplete map[domain.ID]bool
}

func newUsageBuffer() *usageBuffer {
	return &usageBuffer{byKey: usage.InMemory{}, incomplete: map[domain.ID]bool{}}
}

func (b *usageBuffer) isFull() bool {
	const bytesPerKey = 400
	return len(b.byKey)*bytesPerKey >= sortBufferBytes
}

// moveTo adds a record for each key to a sorter, and empties the buffer.
func (b *usageBuffer) moveTo(keysByID *spill.Sorter) error {
	var record []byte
	for id, used := range b.byKey {
		record = appendUsageRecord(record[:0], keyUsage{Usage: used, incomplete: b.incomplete[id]})
		if err := keysByID.Add([]byte(id), record); err != nil {
			return err
		}
	}
	clear(b.byKey)
	clear(b.incomplete)
	return nil
}

func appendUsageRecord(record []byte, used keyUsage) []byte {
	record = append(record, usageRecord)
	record = appendBool(record, used.incomplete)
	record = appendNumber(record, used.LastUsedAt)
	record = appendNumber(record, used.Balance.AllowancePosition)
	record = appendNumber(record, used.Balance.Remaining)
	record = appendNumber(record, used.Balance.At)
	for _, count := range used.Totals {
		record = appendNumber(record, count)
	}
	record = appendNumber(record, len(used.PreviousSecrets))
	for _, use := range used.PreviousSecrets {
		record = appendNumber(record, use.Rotation)
		record = appendNumber(record, use.LastUsedAt)
	}
	return record
}

func (r *recordReader) readUsage() keyUsage {
	var used keyUsage
	used.incomplete = r.readBool()
	used.LastUsedAt = r.readTime()
	used.Balance = domain.Balance{AllowancePosition: r.readNumber(), Remaining: r.readNumber(), At: r.readTime()}
	for i := range used.Totals {
		used.Totals[i] = r.readNumber()
	}
	for range r.readNumber() {
		use := domain.PreviousSecretUse{Rotation: int(r.readNumber()), LastUsedAt: r.readTime()}
		used.PreviousSecrets = append(used.PreviousSecrets, use)
	}
	return used
}
