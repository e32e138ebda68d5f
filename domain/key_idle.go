package domain

import (
	"slices"
	"time"
)

// DisabledAsIdle is the reason in the [Disabled] event of a key that a [KeyPolicy] has disabled.
const DisabledAsIdle = "idle"

// KnownUsage says for which times the database has every use of every key.
// Only such time counts towards a key's idleness.
type KnownUsage struct {
	// Until is the time before which every use has reached the database.
	Until Time
	// Gaps are the times whose uses were lost in rewinds, oldest first.
	Gaps []UsageGap
}

// UsageGap is a time in which keys may have been used or enabled, although the logs do not show it.
type UsageGap struct {
	From, To Time
}

// IdleCutoff returns the time after which a key must have been used, created or enabled, or else it is idle.
// The result is absent if no key can be idle.
func (p KeyPolicy) IdleCutoff(known KnownUsage) Time {
	if p.DisableAfterIdleSeconds == 0 {
		return 0
	}
	cutoff := known.Until.Add(-time.Duration(p.DisableAfterIdleSeconds) * time.Second)
	for _, gap := range slices.Backward(known.Gaps) {
		if gap.To > cutoff && gap.From < known.Until {
			cutoff -= min(gap.To, known.Until) - gap.From
		}
	}
	return max(cutoff, 0)
}

// DisableAsIdle returns the event that disables an idle key under a policy. It returns nil unless the key is active.
func (k Key) DisableAsIdle(policy KeyPolicy, now Time) []Event {
	if k.Status(now) != StatusActive {
		return nil
	}
	return []Event{&Disabled{Reason: DisabledAsIdle, IdleSeconds: policy.DisableAfterIdleSeconds}}
}
