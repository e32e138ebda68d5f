package domain

import (
	"cmp"
	"slices"
	"strconv"
)

// maxPreviousSecretUses is how many of a key's old secrets have their last use kept.
const maxPreviousSecretUses = 10

// PreviousSecretUse is the last use of an old secret during its overlap.
type PreviousSecretUse struct {
	// Rotation is as in [Overlap].
	Rotation   int  `json:"rotation"`
	LastUsedAt Time `json:"last_used_at" nullable:"false"`
}

// PreviousSecretUses has one item for each old secret that was used, oldest rotation first.
// It keeps only the newest maxPreviousSecretUses rotations.
type PreviousSecretUses []PreviousSecretUse

// With returns the list after more uses. The order of the uses makes no difference, and u is not modified.
func (u PreviousSecretUses) With(uses ...PreviousSecretUse) PreviousSecretUses {
	if len(uses) == 0 {
		return u
	}
	merged := slices.Concat(u, uses)
	// Each rotation's latest use comes first, and is therefore the one that CompactFunc keeps.
	slices.SortFunc(merged, func(a, b PreviousSecretUse) int {
		return cmp.Or(cmp.Compare(a.Rotation, b.Rotation), cmp.Compare(b.LastUsedAt, a.LastUsedAt))
	})
	merged = slices.CompactFunc(merged, func(a, b PreviousSecretUse) bool { return a.Rotation == b.Rotation })
	return merged[max(len(merged)-maxPreviousSecretUses, 0):]
}

// LastUsedAt returns the last use of the secret that a rotation replaced, or zero if there is none.
func (u PreviousSecretUses) LastUsedAt(rotation int) Time {
	for _, use := range u {
		if use.Rotation == rotation {
			return use.LastUsedAt
		}
	}
	return 0
}

// AppendJSON appends the list as JSON.
func (u PreviousSecretUses) AppendJSON(buf []byte) []byte {
	buf = append(buf, '[')
	for i, use := range u {
		if i > 0 {
			buf = append(buf, ',')
		}
		buf = append(buf, `{"rotation":`...)
		buf = strconv.AppendInt(buf, int64(use.Rotation), 10)
		buf = append(buf, `,"last_used_at":`...)
		buf = use.LastUsedAt.AppendJSON(buf)
		buf = append(buf, '}')
	}
	return append(buf, ']')
}
