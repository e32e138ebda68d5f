package domain

import (
	"cmp"
	"slices"
)

// MaxRateLimitRequests lets a verify name all the limits of a key, of its owner and of the owner's plan.
const MaxRateLimitRequests = 3 * MaxRateLimits

// RateLimitRequest is a verify's request to charge a rate limit.
type RateLimitRequest struct {
	Name string
	Cost int64
	// Inline is nil if the request names a stored limit.
	Inline *InlineRateLimit
}

// InlineRateLimit is a limit that a verify defines. It counts for the key, and takes
// the place of any stored limit of the same name for that verify.
type InlineRateLimit struct {
	Limit    int64
	WindowMS int64
}

// RateLimitCharge is a cost to add to one rate limit's counter.
type RateLimitCharge struct {
	RateLimit
	// SubjectID says whose counter is charged. It is the id of the key, or of the
	// owner whose keys share the counter. A plan's limit is counted for the owner too.
	SubjectID ID
	// Keyspace is set only for a limit with PerKeyspace. It is absent if the key works in all keyspaces and the verify names none.
	Keyspace ID
	Cost     int64
	// Inline means that only verifies define the counter, so that their number has no bound.
	Inline bool
}

// RateLimitResult is a charge together with its outcome.
type RateLimitResult struct {
	RateLimitCharge
	Remaining int64
	ResetAt   Time
	Exceeded  bool
}

// RateLimitCharges returns the charges of one verify: first the limits that the
// verify requests, and then a cost of 1 for each other limit that applies
// automatically. Of the limits of one name, only the first of the key's, the owner's
// and the plan's counts. The keyspace argument is empty if the verify names no keyspace.
func (r *ResolvedKey) RateLimitCharges(keyspace ID, requests []RateLimitRequest) ([]RateLimitCharge, error) {
	if err := CheckCount("rate_limits", len(requests), MaxRateLimitRequests); err != nil {
		return nil, err
	}

	var charges []RateLimitCharge
	for i, request := range requests {
		charge, err := r.requestedCharge(i, request)
		if err != nil {
			return nil, err
		}
		if hasCharge(charges, charge.Name) {
			return nil, Invalid("rate_limits", "has the name %q twice", request.Name)
		}
		charges = append(charges, charge)
	}
	charges = r.appendAutomaticCharges(charges)

	for i := range charges {
		if charges[i].PerKeyspace {
			charges[i].Keyspace = cmp.Or(r.Key.Keyspace, keyspace)
		}
	}
	return charges, nil
}

// appendAutomaticCharges appends a charge for each limit that applies automatically, and that has no charge yet.
func (r *ResolvedKey) appendAutomaticCharges(charges []RateLimitCharge) []RateLimitCharge {
	for _, limit := range r.Key.RateLimits {
		// A root key's requests cannot name a limit, so all its limits apply.
		applies := limit.AutoApply || r.Key.Root
		if applies && !hasCharge(charges, limit.Name) {
			charges = append(charges, RateLimitCharge{RateLimit: limit, SubjectID: r.Key.ID, Cost: 1})
		}
	}

	for _, limit := range r.Owner.RateLimits {
		applies := limit.AutoApply && !hasRateLimit(r.Key.RateLimits, limit.Name)
		if applies && !hasCharge(charges, limit.Name) {
			charges = append(charges, RateLimitCharge{RateLimit: limit, SubjectID: r.Owner.ID, Cost: 1})
		}
	}

	for _, limit := range r.planRateLimits() {
		applies := limit.AutoApply && !hasRateLimit(r.Key.RateLimits, limit.Name) && !hasRateLimit(r.Owner.RateLimits, limit.Name)
		if applies && !hasCharge(charges, limit.Name) {
			charges = append(charges, RateLimitCharge{RateLimit: limit, SubjectID: r.Owner.ID, Cost: 1})
		}
	}
	return charges
}

func (r *ResolvedKey) planRateLimits() []RateLimit {
	if r.Plan == nil {
		return nil
	}
	return r.Plan.RateLimits
}

// requestedCharge validates the request at this index of a verify's list, and returns its charge.
func (r *ResolvedKey) requestedCharge(index int, request RateLimitRequest) (RateLimitCharge, error) {
	if err := CheckAmount("rate_limits.cost", request.Cost, 0); err != nil {
		return RateLimitCharge{}, err
	}
	if request.Inline != nil {
		return r.inlineCharge(index, request)
	}

	limit, subjectID, found := r.findRateLimit(request.Name)
	if !found {
		return RateLimitCharge{}, NamesNothing("rate_limits", request.Name, "which neither the key nor its owner or plan has")
	}
	return RateLimitCharge{RateLimit: limit, SubjectID: subjectID, Cost: request.Cost}, nil
}

func (r *ResolvedKey) inlineCharge(index int, request RateLimitRequest) (RateLimitCharge, error) {
	inline := RateLimit{Name: request.Name, Limit: request.Inline.Limit, WindowMS: request.Inline.WindowMS, Algorithm: Sliding}
	limit, err := inline.clean(index)
	if err != nil {
		return RateLimitCharge{}, err
	}

	// A key's stored limit of the same name and window has the same counter.
	i := indexOfRateLimit(r.Key.RateLimits, limit.Name)
	isStored := i >= 0 && r.Key.RateLimits[i].WindowMS == limit.WindowMS
	return RateLimitCharge{RateLimit: limit, SubjectID: r.Key.ID, Cost: request.Cost, Inline: !isStored}, nil
}

// findRateLimit looks for a limit on the key, then on the key's owner, and then on the
// owner's plan. It also returns the id of the subject for which the limit is counted.
func (r *ResolvedKey) findRateLimit(name string) (limit RateLimit, subjectID ID, found bool) {
	if i := indexOfRateLimit(r.Key.RateLimits, name); i >= 0 {
		return r.Key.RateLimits[i], r.Key.ID, true
	}
	if i := indexOfRateLimit(r.Owner.RateLimits, name); i >= 0 {
		return r.Owner.RateLimits[i], r.Owner.ID, true
	}
	if i := indexOfRateLimit(r.planRateLimits(), name); i >= 0 {
		return r.Plan.RateLimits[i], r.Owner.ID, true
	}
	return RateLimit{}, "", false
}

func hasCharge(charges []RateLimitCharge, name string) bool {
	return slices.ContainsFunc(charges, func(charge RateLimitCharge) bool { return charge.Name == name })
}

// LongestExceeded returns the result of the exceeded limit that resets last, or
// nil if no limit was exceeded.
func LongestExceeded(results []RateLimitResult) *RateLimitResult {
	var longest *RateLimitResult
	for i := range results {
		result := &results[i]
		if !result.Exceeded {
			continue
		}
		if longest == nil || result.ResetAt > longest.ResetAt {
			longest = result
		}
	}
	return longest
}
