package main

import (
	"fmt"
	"time"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/cmd/keyledger/internal/keyfile"
)

// lifespan is what decides whether a key works, and for how long. Both a row and an existing key have a lifespan.
type lifespan struct {
	status client.Status
	// end is zero for a key that never expires.
	end time.Time
	// isExpired is set for a row whose end has passed, also if the row is disabled.
	isExpired bool
	// credits is nil for a key with unlimited uses.
	credits *client.Credits
}

func lifespanOfRow(row *keyfile.Row, now time.Time) lifespan {
	span := lifespan{status: client.StatusActive, end: row.Key.ExpiresAt, isExpired: row.IsExpired(now), credits: row.Key.Credits}
	switch {
	case row.IsRevoked():
		span.status = client.StatusRevoked
	case row.IsDisabled():
		span.status = client.StatusDisabled
	case span.isExpired:
		span.status = client.StatusExpired
	}
	return span
}

func lifespanOfKey(key client.Key) lifespan {
	span := lifespan{status: key.Status, end: key.ExpiresAt, credits: key.Credits}
	if !key.RevokeAt.IsZero() && (span.end.IsZero() || key.RevokeAt.Before(span.end)) {
		span.end = key.RevokeAt
	}
	return span
}

// isUnlimited reports whether the key works forever.
func (l lifespan) isUnlimited() bool {
	return l.status == client.StatusActive && l.end.IsZero() && l.credits == nil
}

// excess is a way in which one lifespan goes beyond another.
type excess int

const (
	noExcess excess = iota
	notRevoked
	notStopped
	laterExpiry
	moreCredits
	largerRefill
)

// excessOver returns the most serious way in which an existing key with the lifespan l is more alive than a row allows.
// The limits of a disabled or expired key are not compared, because that key does not work.
func (l lifespan) excessOver(row lifespan) excess {
	switch {
	case l.exceedsIn(notRevoked, row):
		return notRevoked
	case l.status != client.StatusActive:
		return noExcess
	default:
		return l.excessOverRow(row)
	}
}

// excessOverRow returns the most serious way in which a row with the lifespan l allows more than another row.
// The limits of a disabled or expired row count too, because they apply once its key is enabled or extended.
func (l lifespan) excessOverRow(other lifespan) excess {
	if l.status == client.StatusRevoked {
		return noExcess
	}
	for kind := notRevoked; kind <= largerRefill; kind++ {
		if l.exceedsIn(kind, other) {
			return kind
		}
	}
	return noExcess
}

// exceedsIn compares two lifespans in one respect alone.
func (l lifespan) exceedsIn(kind excess, limit lifespan) bool {
	switch kind {
	case notRevoked:
		return limit.status == client.StatusRevoked && l.status != client.StatusRevoked
	case notStopped:
		return limit.status != client.StatusActive && l.status == client.StatusActive
	case laterExpiry:
		return !l.isExpired && !limit.end.IsZero() && (l.end.IsZero() || l.end.After(limit.end))
	case moreCredits:
		return limit.credits != nil && (l.credits == nil || l.credits.Remaining > limit.credits.Remaining)
	case largerRefill:
		return limit.credits != nil && (l.credits == nil || monthlyRefill(l.credits) > monthlyRefill(limit.credits))
	default:
		return false
	}
}

// monthlyRefill returns about how many credits the refills of one month can add.
func monthlyRefill(credits *client.Credits) int64 {
	const daysInMonth = 30
	switch {
	case credits.Refill == nil:
		return 0
	case credits.Refill.Interval == "daily":
		return daysInMonth * credits.Refill.Amount
	default:
		return credits.Refill.Amount
	}
}

// describe says what a lifespan has in one respect, such as "is revoked" or "has 5 credits".
func (l lifespan) describe(kind excess) string {
	switch {
	case kind == notRevoked || kind == notStopped:
		return "is " + string(l.status)
	case kind == laterExpiry && l.end.IsZero():
		return "never expires"
	case kind == laterExpiry:
		return "expires at " + l.end.Format(time.RFC3339Nano)
	case l.credits == nil:
		return "has unlimited credits"
	default:
		return fmt.Sprintf("has a credit balance of %s", formatCredits(l.credits))
	}
}
