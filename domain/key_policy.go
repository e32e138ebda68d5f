package domain

import "time"

// PolicyFormat is the log format that has key policies.
const PolicyFormat = 2

// MaxPolicySeconds is the longest time that a policy can name, which is 100 years.
const MaxPolicySeconds = 100 * 365 * 24 * 60 * 60

// KeyPolicy is what a keyspace demands of the keys that work in it. A field that is zero demands nothing.
// A key that works in all keyspaces is under the strictest value of each field in its organization.
//
// The rules of the lifetime are in this file, and those of idle keys are in key_idle.go.
type KeyPolicy struct {
	MaxLifetimeSeconds      int64 `json:"max_lifetime_seconds,omitzero"`
	DisableAfterIdleSeconds int64 `json:"disable_after_idle_seconds,omitzero"`
}

// KeyPolicyChange is what a caller may set on a policy. A nil value removes that demand.
type KeyPolicyChange struct {
	MaxLifetimeSeconds      Optional[*int64] `json:"max_lifetime_seconds" doc:"New keys expire within this time, and by default at its end"`
	DisableAfterIdleSeconds Optional[*int64] `json:"disable_after_idle_seconds" doc:"Disables a key that was not used, created or enabled for this long"`
}

func (p KeyPolicy) withChange(change KeyPolicyChange) (KeyPolicy, error) {
	lifetime, err := changeSeconds("max_lifetime_seconds", p.MaxLifetimeSeconds, change.MaxLifetimeSeconds)
	if err != nil {
		return KeyPolicy{}, err
	}
	idle, err := changeSeconds("disable_after_idle_seconds", p.DisableAfterIdleSeconds, change.DisableAfterIdleSeconds)
	if err != nil {
		return KeyPolicy{}, err
	}
	return KeyPolicy{MaxLifetimeSeconds: lifetime, DisableAfterIdleSeconds: idle}, nil
}

// changeSeconds returns a policy's field after a change. It refuses 0, which a caller could mean as "at once" or as "never".
func changeSeconds(param string, current int64, change Optional[*int64]) (int64, error) {
	if !change.Set {
		return current, nil
	}
	if change.Value == nil {
		return 0, nil
	}
	seconds := *change.Value
	if seconds < 1 || seconds > MaxPolicySeconds {
		return 0, Invalid(param, "must be between 1 and %d, or null for no limit, got %d", int64(MaxPolicySeconds), seconds)
	}
	return seconds, nil
}

// IsStricterThan reports whether the policy demands anything that the other policy does not.
func (p KeyPolicy) IsStricterThan(other KeyPolicy) bool {
	return isTighter(p.MaxLifetimeSeconds, other.MaxLifetimeSeconds) || isTighter(p.DisableAfterIdleSeconds, other.DisableAfterIdleSeconds)
}

func isTighter(seconds, other int64) bool {
	return seconds != 0 && (other == 0 || seconds < other)
}

// RepairChange returns the change that tightens the policy to what a witness saw. It loosens nothing.
func (p KeyPolicy) RepairChange(witnessed KeyPolicy) KeyPolicyChange {
	return KeyPolicyChange{
		MaxLifetimeSeconds:      tightenSeconds(p.MaxLifetimeSeconds, witnessed.MaxLifetimeSeconds),
		DisableAfterIdleSeconds: tightenSeconds(p.DisableAfterIdleSeconds, witnessed.DisableAfterIdleSeconds),
	}
}

func tightenSeconds(current, witnessed int64) Optional[*int64] {
	if !isTighter(witnessed, current) {
		return Optional[*int64]{}
	}
	return Some(&witnessed)
}

// LatestExpiry returns the end of a lifetime that begins at start. The result is absent if the policy has no maximum.
func (p KeyPolicy) LatestExpiry(start Time) Time {
	if p.MaxLifetimeSeconds == 0 {
		return 0
	}
	return start.Add(time.Duration(p.MaxLifetimeSeconds) * time.Second)
}

// ExpiryOfNewKey returns the expiry of a key that is created or imported now.
// It gives the latest allowed expiry if none is requested, and refuses a later one.
func (p KeyPolicy) ExpiryOfNewKey(requested, now Time) (Time, error) {
	latest := p.LatestExpiry(now)
	if latest != 0 && requested > latest {
		return 0, p.expiryTooLate(latest)
	}
	return earliestPresent(requested, latest), nil
}

// ExpiryOfNewSecret returns the expiry that a secret inherits in a rotation or a replacement.
// The old key may be older than the policy, and its new secret must not escape the policy that way.
func (p KeyPolicy) ExpiryOfNewSecret(inherited, now Time) Time {
	return earliestPresent(inherited, p.LatestExpiry(now))
}

// LatestChangedExpiry returns the latest expiry that a change can give a key that stays in its keyspace.
// A key that is older than the policy may shorten its expiry to one that a new key could have.
// The result is absent if the policy has no maximum.
func (p KeyPolicy) LatestChangedExpiry(key Key, now Time) Time {
	if p.MaxLifetimeSeconds == 0 {
		return 0
	}
	return max(p.LatestExpiry(key.CreatedAt), earliestPresent(key.ExpiresAt, p.LatestExpiry(now)))
}

// CheckKeyChange refuses terms that would let a key outlive the policy, which is that of the keyspace in the terms.
// A key that is older than the policy may keep its expiry.
func (p KeyPolicy) CheckKeyChange(key Key, to KeyTerms, now Time) error {
	latest := p.LatestExpiry(key.CreatedAt)
	if latest == 0 {
		return nil
	}
	if to.Keyspace == key.Keyspace {
		if to.ExpiresAt == key.ExpiresAt {
			return nil
		}
		latest = p.LatestChangedExpiry(key, now)
	}
	if to.ExpiresAt == 0 || to.ExpiresAt > latest {
		return p.expiryTooLate(latest)
	}
	return nil
}

func (p KeyPolicy) expiryTooLate(latest Time) error {
	return Invalid("expires_at", "must be a time no later than %s, because the key's keyspace has a max_lifetime_seconds of %d",
		latest, p.MaxLifetimeSeconds)
}
