package domain

import (
	"fmt"
	"slices"
)

const (
	// MaxRateLimits is the largest number of rate limits on one key, owner or plan.
	MaxRateLimits = 50
	// MaxWindowMS is the longest window of a rate limit: 366 days, in milliseconds.
	MaxWindowMS = 366 * 24 * 60 * 60 * 1000
)

// Algorithm says how a rate limit's window moves.
type Algorithm string

const (
	// Fixed opens a window with its first charge, and counts from zero again when the window has ended.
	// It is stored as the empty Algorithm, so that a fixed limit fits log format 1.
	Fixed Algorithm = "fixed"
	// Sliding counts each charge for the length of one window.
	Sliding Algorithm = "sliding"
)

// SlidingFormat is the oldest log format that can hold a sliding limit.
const SlidingFormat = 2

// PerKeyspaceFormat is the oldest log format that can hold a limit that counts each keyspace separately.
const PerKeyspaceFormat = 2

// RateLimit allows a total cost of Limit in each window.
type RateLimit struct {
	Name     string `json:"name"`
	Limit    int64  `json:"limit"`
	WindowMS int64  `json:"window_ms"`
	// AutoApply makes every verify charge the limit, even a verify that does not name it.
	AutoApply bool      `json:"auto_apply"`
	Algorithm Algorithm `json:"algorithm,omitzero" enum:"fixed,sliding" doc:"Absent means fixed"`
	// PerKeyspace gives each keyspace a counter of its own. A key's limit cannot have it.
	PerKeyspace bool `json:"per_keyspace,omitzero" doc:"Count each keyspace separately. Only for the limit of an owner or a plan"`
}

// IsSliding reports whether the limit's algorithm is [Sliding].
func (l RateLimit) IsSliding() bool { return l.Algorithm == Sliding }

func (l RateLimit) isPerKeyspace() bool { return l.PerKeyspace }

// withPerKeyspaceOf returns a copy of the limits in which each has the PerKeyspace of the previous limit of the same name.
func withPerKeyspaceOf(limits, previous []RateLimit) []RateLimit {
	changed := slices.Clone(limits)
	for i, limit := range changed {
		at := indexOfRateLimit(previous, limit.Name)
		changed[i].PerKeyspace = at >= 0 && previous[at].PerKeyspace
	}
	return changed
}

// WithAlgorithm returns a copy of the limits in which every limit has this algorithm.
func WithAlgorithm(limits []RateLimit, algorithm Algorithm) []RateLimit {
	changed := slices.Clone(limits)
	for i := range changed {
		changed[i].Algorithm = algorithm.stored()
	}
	return changed
}

// RateLimitsInFormat1 returns a copy of the limits in which every limit is fixed, and counts all keyspaces together.
func RateLimitsInFormat1(limits []RateLimit) []RateLimit {
	return withPerKeyspaceOf(WithAlgorithm(limits, Fixed), nil)
}

func (a Algorithm) stored() Algorithm {
	if a == Fixed {
		return ""
	}
	return a
}

// formatOfRateLimits returns the oldest log format that can hold the limits.
func formatOfRateLimits(limits []RateLimit) int {
	if slices.ContainsFunc(limits, RateLimit.isPerKeyspace) {
		return PerKeyspaceFormat
	}
	if slices.ContainsFunc(limits, RateLimit.IsSliding) {
		return SlidingFormat
	}
	return 1
}

// admitsNoMoreThan reports whether the limit is at least as tight as other. It ignores the names and AutoApply.
func (l RateLimit) admitsNoMoreThan(other RateLimit) bool {
	if l.PerKeyspace && !other.PerKeyspace {
		// The limit is admitted once in each keyspace, and keyspaces can be added.
		return false
	}
	most := l.Limit
	if other.IsSliding() && !l.IsSliding() {
		// A fixed limit can admit twice its limit across the end of a window.
		most *= 2
	}
	return most <= other.Limit && l.WindowMS >= other.WindowMS
}

// isAsStrictAs is like admitsNoMoreThan, but also requires AutoApply if other has it.
func (l RateLimit) isAsStrictAs(other RateLimit) bool {
	return l.admitsNoMoreThan(other) && (l.AutoApply || !other.AutoApply)
}

// enforces reports whether the limits have one of the same name as required that is at least as strict.
func enforces(limits []RateLimit, required RateLimit) bool {
	i := indexOfRateLimit(limits, required.Name)
	return i >= 0 && limits[i].isAsStrictAs(required)
}

func enforcesAll(limits, required []RateLimit) bool {
	return !slices.ContainsFunc(required, func(limit RateLimit) bool { return !enforces(limits, limit) })
}

// cleanKeyRateLimits is like CleanRateLimits, for the limits of a key or a root key.
func cleanKeyRateLimits(limits []RateLimit) ([]RateLimit, error) {
	if i := slices.IndexFunc(limits, RateLimit.isPerKeyspace); i >= 0 {
		return nil, Invalid(fmt.Sprintf("rate_limits[%d].per_keyspace", i), "is for the limit of an owner or a plan, and not of a key")
	}
	return CleanRateLimits(limits)
}

// CleanRateLimits validates a list of rate limits. It returns nil if there are none.
func CleanRateLimits(limits []RateLimit) ([]RateLimit, error) {
	if err := CheckCount("rate_limits", len(limits), MaxRateLimits); err != nil {
		return nil, err
	}

	var cleaned []RateLimit
	for i, limit := range limits {
		limit, err := limit.clean(i)
		if err != nil {
			return nil, err
		}
		if hasRateLimit(cleaned, limit.Name) {
			return nil, Invalid("rate_limits", "has the name %q twice", limit.Name)
		}
		cleaned = append(cleaned, limit)
	}
	return cleaned, nil
}

// clean validates one rate limit. An error names the limit by its index in the
// caller's list.
func (l RateLimit) clean(index int) (RateLimit, error) {
	paramPrefix := fmt.Sprintf("rate_limits[%d].", index)

	name, err := CleanName(paramPrefix+"name", l.Name)
	if err != nil {
		return RateLimit{}, err
	}
	if l.WindowMS < 1 || l.WindowMS > MaxWindowMS {
		return RateLimit{}, Invalid(paramPrefix+"window_ms", "must be between 1 and %d, got %d", MaxWindowMS, l.WindowMS)
	}
	if err := CheckAmount(paramPrefix+"limit", l.Limit, 1); err != nil {
		return RateLimit{}, err
	}
	if l.Algorithm != "" && l.Algorithm != Fixed && l.Algorithm != Sliding {
		return RateLimit{}, Invalid(paramPrefix+"algorithm", "must be fixed or sliding, got %q", l.Algorithm)
	}

	l.Name = name
	l.Algorithm = l.Algorithm.stored()
	return l, nil
}

// indexOfRateLimit returns the index of the limit with this name, or -1.
func indexOfRateLimit(limits []RateLimit, name string) int {
	return slices.IndexFunc(limits, func(limit RateLimit) bool { return limit.Name == name })
}

func hasRateLimit(limits []RateLimit, name string) bool { return indexOfRateLimit(limits, name) >= 0 }
