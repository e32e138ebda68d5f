package service

import "github.com/keyledger/keyledger/domain"

// A node of log format 1 knows only fixed limits. A caller who asks for a sliding limit is refused
// until the format has risen. A dialect's caller asks for no algorithm, so that caller gets a fixed limit.

// slidingIfPossible returns the limits with the algorithm for a change that sets PreferSliding.
func (tx *writeTx) slidingIfPossible(limits []domain.RateLimit) []domain.RateLimit {
	if tx.log.Format < domain.SlidingFormat {
		return limits
	}
	return domain.WithAlgorithm(limits, domain.Sliding)
}

// useFixedWindowsDuringUpgrade makes a verify's own limits fixed for as long as nodes of format 1 may have to count them too.
func (s *Service) useFixedWindowsDuringUpgrade(requests []domain.RateLimitRequest, charges []domain.RateLimitCharge) {
	if s.seenFormat.Load() != 1 {
		return
	}
	// The requested charges come first, in the order of the requests.
	for i, request := range requests {
		if request.Inline != nil {
			charges[i].Algorithm = domain.Fixed
		}
	}
}
