package domain

import "slices"

// The functions in this file compare a setting as it is after a rewind (current) with the same
// setting as a witness last saw it (witnessed). The result never allows more than the witnessed
// setting. It equals the current setting whenever that already allows no more.

// NarrowGrants returns the permissions that both lists cover, up to [MaxPermissions]. Neither list may hold a deleted permission.
func NarrowGrants(current, witnessed []Grant) []Grant {
	var narrowed []Grant
	byWitnessed := newGrantCoverage(witnessed)
	for _, grant := range current {
		if byWitnessed.covers(grant) {
			narrowed = append(narrowed, grant)
		}
	}

	// A lost change from files:* to files:read leaves files:read.
	byCurrent, byNarrowed := newGrantCoverage(current), newGrantCoverage(narrowed)
	for _, grant := range witnessed {
		if len(narrowed) < MaxPermissions && !byNarrowed.covers(grant) && byCurrent.covers(grant) {
			narrowed = append(narrowed, grant)
			byNarrowed.add(grant)
		}
	}
	return narrowed
}

// narrowRateLimits returns the witnessed limits, but keeps each current limit that is at least as strict.
// A limit that only current has is kept too, unless it would hide an inherited limit of the same name.
func narrowRateLimits(current, witnessed, inherited []RateLimit) []RateLimit {
	var narrowed []RateLimit
	for _, limit := range current {
		at := indexOfRateLimit(witnessed, limit.Name)
		switch {
		case at >= 0 && !limit.isAsStrictAs(witnessed[at]):
			narrowed = append(narrowed, witnessed[at])
		case at >= 0 || !hasRateLimit(inherited, limit.Name):
			narrowed = append(narrowed, limit)
		}
	}
	for _, limit := range witnessed {
		if !hasRateLimit(current, limit.Name) {
			narrowed = append(narrowed, limit)
		}
	}
	if len(narrowed) > MaxRateLimits {
		return witnessed
	}
	return narrowed
}

// narrowCredits returns the lower balance with the lower refill. Nil means unlimited.
func narrowCredits(current *Credits, witnessed *Allowance, now Time) *Credits {
	if witnessed == nil {
		return current
	}
	narrowed := &Credits{Remaining: witnessed.Remaining(Balance{}, now), Refill: witnessed.Refill}
	if current == nil {
		return narrowed
	}
	narrowed.Remaining = min(narrowed.Remaining, current.Remaining)
	narrowed.LowAt = current.LowAt
	if current.Refill.givesNoMoreThan(witnessed.Refill) {
		narrowed.Refill = current.Refill
	}
	return narrowed
}

func (r *Refill) givesNoMoreThan(other *Refill) bool {
	if r == nil || other == nil {
		return r == nil
	}
	return r.Interval == other.Interval && r.Day == other.Day && r.Amount <= other.Amount
}

// narrowAllowed returns the narrower of two lists of addresses or of origins.
// If neither covers the other, it returns the one that was set later.
func narrowAllowed[List interface{ Covers(List) bool }](current, witnessed List, currentIsLater bool) List {
	if witnessed.Covers(current) || (currentIsLater && !current.Covers(witnessed)) {
		return current
	}
	return witnessed
}

// commonIDs returns the ids of current that witnessed has too. The result is never nil.
func commonIDs(current, witnessed []ID) []ID {
	common := []ID{}
	for _, id := range current {
		if slices.Contains(witnessed, id) {
			common = append(common, id)
		}
	}
	return common
}
