package domain

import (
	"slices"
	"time"
)

// A block is a number of verifies that a node charges to a key's rate limits in advance, so that a client's cache can admit them.
const (
	// blockShareDivisor limits a block to a tenth of each limit's window, and to a tenth of what each limit has left.
	blockShareDivisor = 10
	// A block has twice the uses that the client's recent rate predicts, and a few more, because traffic varies.
	blockRateFactor = 2
	blockSpareUses  = 4

	// MaxUsesPerMinute is the highest rate that a block is sized for.
	MaxUsesPerMinute = 1_000_000_000
)

// BlockLifetime returns how long a block may be used. limits has the state of each limit that a verify is charged to.
func BlockLifetime(limits []RateLimitResult, lease time.Duration, now Time) time.Duration {
	millis := lease.Milliseconds()
	for _, limit := range limits {
		millis = min(millis, limit.WindowMS/blockShareDivisor)
		if !limit.IsSliding() {
			// Each use must fall in the window that it was charged to.
			millis = min(millis, int64(limit.ResetAt-now))
		}
	}
	return time.Duration(max(millis, 0)) * time.Millisecond
}

// BlockUses returns the size of a block for a client that has recently verified at this rate. The size can be 0.
func BlockUses(limits []RateLimitResult, usesPerMinute int64, lifetime time.Duration) int64 {
	expected := int64(float64(usesPerMinute) * lifetime.Minutes())
	if expected == 0 {
		return 0
	}
	uses := blockRateFactor*expected + blockSpareUses
	for _, limit := range limits {
		if limit.Cost > 0 {
			uses = min(uses, limit.Remaining/blockShareDivisor/limit.Cost)
		}
	}
	return uses
}

// ChargesForUses returns the charges of a number of verifies that each have these charges. No cost exceeds its limit.
func ChargesForUses(charges []RateLimitCharge, uses int64) []RateLimitCharge {
	total := slices.Clone(charges)
	for i, charge := range charges {
		if charge.Cost > 0 {
			total[i].Cost = min(uses, charge.Limit/charge.Cost) * charge.Cost
		}
	}
	return total
}
