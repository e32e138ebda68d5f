package domain

import (
	"slices"
	"time"
)

// MaxOverlap is the longest time for which an old secret or a replaced key may keep working.
const MaxOverlap = 366 * 24 * time.Hour

// RetiredSecret is a secret that a rotation replaced. It is kept even after its
// overlap has ended, so that importing its hash cannot make it work again.
type RetiredSecret struct {
	Hash Hash `json:"hash"`
	// Until is when the secret stops working. It is absent if there was no overlap, or if an event
	// has ended the overlap, so that a node whose clock is behind does not accept the secret.
	Until Time `json:"until,omitzero"`
}

// KeyRotated gives a key a new secret.
type KeyRotated struct {
	// OverlapUntil is when the old secret stops working. It is absent if there is no overlap.
	OverlapUntil Time         `json:"overlap_until,omitzero"`
	Private      SecretHint   `json:"-"`
	Secret       StoredSecret `json:"-"`
}

func (*KeyRotated) Verb() string { return "rotated" }

func (e *KeyRotated) privatePart() any { return &e.Private }
func (e *KeyRotated) secretPart() any  { return &e.Secret }

// Rotate returns the event that gives the key a new secret. The old secret keeps
// working for overlapSeconds, and no earlier secret works for longer than that.
func (k Key) Rotate(hint SecretHint, secret StoredSecret, overlapSeconds int64, now Time) ([]Event, error) {
	overlapUntil, err := overlapEnd(overlapSeconds, now)
	if err != nil {
		return nil, err
	}
	if err := k.CheckNotRevoked(now); err != nil {
		return nil, err
	}
	return []Event{&KeyRotated{OverlapUntil: overlapUntil, Private: hint, Secret: secret}}, nil
}

// overlapEnd validates the length of an overlap that starts now, and returns when
// the overlap ends. It returns zero if there is no overlap.
func overlapEnd(seconds int64, now Time) (Time, error) {
	const maxSeconds = int64(MaxOverlap / time.Second)
	if seconds < 0 || seconds > maxSeconds {
		return 0, Invalid("overlap_seconds", "must be between 0 and %d, got %d", maxSeconds, seconds)
	}
	if seconds == 0 {
		return 0, nil
	}
	return now.Add(time.Duration(seconds) * time.Second), nil
}

// AcceptsSecret reports whether hash belongs to the key's current secret, or to a
// retired secret whose overlap has not ended. It does not check the key's status.
func (k *Key) AcceptsSecret(hash Hash, now Time) bool {
	if hash == k.Hash {
		return true
	}
	return slices.ContainsFunc(k.RetiredSecrets, func(retired RetiredSecret) bool {
		return retired.Hash == hash && now < retired.Until
	})
}

// HasOrHadSecret reports whether hash belongs to the key's current secret or to any retired secret.
func (k *Key) HasOrHadSecret(hash Hash) bool {
	return hash == k.Hash || hasRetired(k.RetiredSecrets, hash)
}

func (k *Key) applyRotated(event *KeyRotated) {
	// Earlier copies of the key share the slice, so it must not be modified in place.
	retired := slices.Clone(k.RetiredSecrets)
	for i := range retired {
		retired[i].Until = min(retired[i].Until, event.OverlapUntil)
	}
	retired = append(retired, RetiredSecret{Hash: k.Hash, Until: event.OverlapUntil})
	k.RetiredSecrets = retired

	k.SecretHint = event.Private
	k.StoredSecret = event.Secret
}
