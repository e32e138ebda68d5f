package domain

import "slices"

// Overlap is the time for which a secret keeps working after a rotation has replaced it.
type Overlap struct {
	// Rotation counts the key's rotations from 1, and names the one that replaced the secret.
	Rotation int `json:"rotation"`
	// Until is when the overlap ends. The secret stops earlier if its key does: see [Key.SecretEnd].
	Until Time `json:"until"`
	// LastUsedAt is the secret's last use since the rotation. It comes from the usage log, so only a view of a key sets it.
	LastUsedAt Time `json:"last_used_at,omitzero"`
}

// KeyOverlapEnded stops one old secret before the end of its overlap. The key's other secrets keep working.
type KeyOverlapEnded struct {
	// Rotation is as in [Overlap].
	Rotation int `json:"rotation"`
	// Secret has the hash of the old secret.
	Secret StoredSecret `json:"-"`
}

func (*KeyOverlapEnded) Verb() string        { return "overlap_ended" }
func (*KeyOverlapEnded) requiredFormat() int { return 2 }

func (e *KeyOverlapEnded) secretPart() any { return &e.Secret }

// RunningOverlaps returns the overlaps that have not ended, oldest first. A revoked key has none.
func (k Key) RunningOverlaps(now Time) []Overlap {
	if k.Status(now) == StatusRevoked {
		return nil
	}
	var overlaps []Overlap
	for i, retired := range k.RetiredSecrets {
		if now < retired.Until {
			overlaps = append(overlaps, Overlap{Rotation: i + 1, Until: retired.Until})
		}
	}
	return overlaps
}

// RotationThatReplaced returns the number of the rotation that replaced a secret, or 0 if none has.
func (k Key) RotationThatReplaced(hash Hash) int {
	return 1 + slices.IndexFunc(k.RetiredSecrets, func(retired RetiredSecret) bool { return retired.Hash == hash })
}

// SecretEnd returns when a secret stops working if its overlap ends at overlapUntil.
// That is earlier if the key expires or is revoked first.
func (k Key) SecretEnd(overlapUntil Time) Time {
	end := overlapUntil
	for _, keyEnd := range []Time{k.ExpiresAt, k.RevokeAt, k.RevokedAt} {
		end = earliestPresent(end, keyEnd)
	}
	return end
}

// EndOverlap returns the events that stop the secret that one rotation replaced, or all old
// secrets if rotation is absent. It returns no event for a secret that has already stopped.
func (k Key) EndOverlap(rotation Optional[int], now Time) ([]Event, error) {
	if rotation.Set && len(k.RetiredSecrets) == 0 {
		return nil, Invalid("rotation", "must be left out, because the key has never been rotated")
	}
	if rotation.Set && (rotation.Value < 1 || rotation.Value > len(k.RetiredSecrets)) {
		return nil, Invalid("rotation", "must be between 1 and %d, got %d", len(k.RetiredSecrets), rotation.Value)
	}

	var events []Event
	for _, overlap := range k.RunningOverlaps(now) {
		if !rotation.Set || overlap.Rotation == rotation.Value {
			events = append(events, k.newOverlapEnded(overlap))
		}
	}
	return events, nil
}

func (k Key) newOverlapEnded(overlap Overlap) *KeyOverlapEnded {
	hash := k.RetiredSecrets[overlap.Rotation-1].Hash
	return &KeyOverlapEnded{Rotation: overlap.Rotation, Secret: StoredSecret{Hash: hash}}
}

func (k *Key) applyOverlapEnded(event *KeyOverlapEnded) {
	rotation := k.RotationThatReplaced(event.Secret.Hash)
	if event.Secret.Hash == (Hash{}) {
		// This reader does not load secret parts. It has applied every rotation, so it can rely on the rotation's number.
		rotation = event.Rotation
	}
	if rotation < 1 || rotation > len(k.RetiredSecrets) {
		return
	}
	// Earlier copies of the key share the slice, so it must not be modified in place.
	k.RetiredSecrets = slices.Clone(k.RetiredSecrets)
	k.RetiredSecrets[rotation-1].Until = 0
}

// OverlapEnds returns when the overlap of each rotation ends or ended, by the position of the rotation's event.
// A later event can have shortened an overlap. history must have all of one key's rotations and ended overlaps, oldest first.
func OverlapEnds(history []RecordedEvent) map[int64]Time {
	ends := map[int64]Time{}
	var positions []int64
	for _, recorded := range history {
		switch event := recorded.Event.(type) {
		case *KeyRotated:
			end := max(event.OverlapUntil, recorded.Time)
			for _, earlier := range positions {
				ends[earlier] = min(ends[earlier], end)
			}
			positions = append(positions, recorded.Position)
			ends[recorded.Position] = end
		case *KeyOverlapEnded:
			if event.Rotation >= 1 && event.Rotation <= len(positions) {
				position := positions[event.Rotation-1]
				ends[position] = min(ends[position], recorded.Time)
			}
		}
	}
	return ends
}
