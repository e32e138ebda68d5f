package usage

import (
	"fmt"

	"github.com/keyledger/keyledger/domain"
)

// InMemory holds each key's usage in memory. After all remaining events of a usage log
// have been applied in order, it agrees with the tables, whether or not the log was pruned.
type InMemory map[domain.ID]domain.Usage

// Apply applies the next event of the usage log.
func (m InMemory) Apply(recorded domain.RecordedEvent) error {
	switch event := recorded.Event.(type) {
	case *domain.KeysUsed:
		m.add(event.Keys)
	case *domain.RootKeysUsed:
		m.add(event.Keys)
	case *domain.CreditsSpent:
		usage := m[recorded.Subject]
		usage.Balance = event.Balance(recorded.Time)
		m[recorded.Subject] = usage
	case *domain.UsagePruned:
		for _, snapshot := range event.Keys {
			m[snapshot.Key] = snapshot.Usage()
		}
	case *domain.OwnerCreditsSpent, *domain.UsageCharged, *domain.UsageSettled:
		// These change neither a key's counts nor its balance.
	default:
		return notAUsageEventError(recorded)
	}
	return nil
}

func (m InMemory) add(keys []domain.KeyUsed) {
	for _, used := range keys {
		m[used.Key] = m[used.Key].Add(used)
	}
}

// notAUsageEventError describes an event whose type does not belong in the usage log.
func notAUsageEventError(recorded domain.RecordedEvent) error {
	return fmt.Errorf("position %d: %s in the usage log: %w", recorded.Position, recorded.Type(), domain.ErrUnknownEvent)
}
