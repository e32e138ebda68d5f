package ratelimit

import (
	"crypto/sha256"
	"encoding/binary"

	"github.com/keyledger/keyledger/domain"
)

// These sizes are in bytes. counterSize includes a counter's entries in its table's maps.
const (
	counterSize = 160
	shareSize   = 16
	bucketSize  = 32
)

// unconfirmedFraction lets a node admit 1/50 of a sliding limit before it confirms its reports.
const unconfirmedFraction = 50

// counterID identifies a counter by its subject, name and window length, and for some limits by a keyspace.
// It is a hash, so that it has a fixed size and no name is sent over NATS.
type counterID [16]byte

func counterIDOf(charge domain.RateLimitCharge) counterID {
	input := make([]byte, 0, 128)
	input = binary.BigEndian.AppendUint64(input, uint64(charge.WindowMS))
	input = append(input, charge.SubjectID...)
	input = append(input, 0)
	input = append(input, charge.Name...)
	// The ids of other limits must stay as they are, because nodes of log format 1 compute them too.
	if charge.PerKeyspace {
		input = append(input, 0) // No name contains a NUL.
		input = append(input, charge.Keyspace...)
	}

	sum := sha256.Sum256(input)
	return counterID(sum[:])
}

// counter holds what has been charged to one rate limit. A fixed limit charges the window, and a
// sliding limit charges the buckets. Both always count, so that a change of algorithm forgets nothing.
type counter struct {
	// length is the length of the limit's window.
	length  domain.Time
	window  window
	buckets buckets
}

func (c counter) size() int64 {
	return int64(counterSize + cap(c.window.peerShares)*shareSize + cap(c.buckets)*bucketSize)
}

func (c counter) isExpired(now domain.Time) bool {
	return c.window.end <= now && len(c.buckets.liveAt(now)) == 0
}

// check fills in a charge's result as it is before the charge is applied.
func (c counter) check(result *domain.RateLimitResult, now domain.Time) {
	w := c.window.currentAt(now, domain.Time(result.WindowMS))
	live := c.buckets.liveAt(now)
	result.Remaining = live.remaining(w.remaining(result.Limit))
	result.Exceeded = result.Cost > result.Remaining

	// A window that is not open yet ends one length from now, which is also right for an unused sliding limit.
	result.ResetAt = w.end
	if len(live) == 0 {
		return
	}
	onlyBucketsCount := result.IsSliding() && c.window.end <= now
	if onlyBucketsCount {
		result.ResetAt = live[0].end
	}
	if result.Exceeded {
		result.ResetAt = max(result.ResetAt, live.timeWhenUsageFallsTo(result.Limit-result.Cost))
	}
}

// charge applies a charge that has passed check, and updates its result.
func (c *counter) charge(result *domain.RateLimitResult, self nodeID, now domain.Time) {
	c.length = domain.Time(result.WindowMS)
	result.Remaining -= result.Cost

	if !result.IsSliding() {
		c.window = c.window.currentAt(now, c.length)
		c.window.usedLocally += result.Cost
		return
	}
	c.buckets = c.buckets.add(self, result.Cost, c.length, now)
	if c.window.end <= now {
		c.window = window{}
		result.ResetAt = c.buckets[0].end
	}
}

// needsConfirmation reports whether the charge would put this node too far ahead of what the other nodes can know.
func (c counter) needsConfirmation(charge domain.RateLimitCharge, self nodeID, now domain.Time) bool {
	if !charge.IsSliding() || charge.Cost == 0 {
		return false
	}
	unconfirmed := c.buckets.liveAt(now).unconfirmed(self)
	return unconfirmed > 0 && unconfirmed+charge.Cost > charge.Limit/unconfirmedFraction
}
