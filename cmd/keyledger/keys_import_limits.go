package main

import (
	"cmp"
	"fmt"
	"time"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/cmd/keyledger/internal/keyfile"
	"github.com/keyledger/keyledger/domain"
)

// keyLimits is what decides whether a key works, for how long and from where. Both a row and an existing key have keyLimits.
type keyLimits struct {
	status client.Status
	// end is zero for a key that never expires.
	end time.Time
	// isExpired is set for a row whose end has passed, also if the row is disabled.
	isExpired bool
	// credits is nil for a key with unlimited uses.
	credits *client.Credits

	allowedIPs     domain.AllowedIPs
	allowedOrigins domain.AllowedOrigins
}

// withRestrictions leaves out a list that is not valid. The service refuses the row that has it.
func (l keyLimits) withRestrictions(ips, origins []string) keyLimits {
	l.allowedIPs, _ = domain.NewAllowedIPs(ips)
	l.allowedOrigins, _ = domain.NewAllowedOrigins(origins)
	return l
}

func limitsOfRow(row *keyfile.Row, now time.Time) keyLimits {
	limits := keyLimits{status: client.StatusActive, end: row.Key.ExpiresAt, isExpired: row.IsExpired(now), credits: row.Key.Credits}
	switch {
	case row.IsRevoked():
		limits.status = client.StatusRevoked
	case row.IsDisabled():
		limits.status = client.StatusDisabled
	case limits.isExpired:
		limits.status = client.StatusExpired
	}
	return limits.withRestrictions(row.Key.AllowedIPs, row.Key.AllowedOrigins)
}

func limitsOfKey(key client.Key) keyLimits {
	limits := keyLimits{status: key.Status, end: key.ExpiresAt, credits: key.Credits}
	if !key.RevokeAt.IsZero() && (limits.end.IsZero() || key.RevokeAt.Before(limits.end)) {
		limits.end = key.RevokeAt
	}
	return limits.withRestrictions(key.AllowedIPs, key.AllowedOrigins)
}

// isUnlimited reports whether the key works forever and from everywhere.
func (l keyLimits) isUnlimited() bool {
	return l.status == client.StatusActive && l.end.IsZero() && l.credits == nil && l.allowedIPs == "" && l.allowedOrigins == ""
}

// excess is a way in which one key or row allows more than another.
type excess int

const (
	noExcess excess = iota
	notRevoked
	notStopped
	laterExpiry
	moreCredits
	largerRefill
	moreAddresses
	moreOrigins
)

// A loop over the kinds of excess runs from firstExcess to lastExcess.
const (
	firstExcess = notRevoked
	lastExcess  = moreOrigins
)

// excessOver returns the most serious way in which an existing key with the limits l allows more than a row.
// The limits of a disabled or expired key are not compared, because that key does not work.
func (l keyLimits) excessOver(row keyLimits) excess {
	switch {
	case l.exceedsIn(notRevoked, row):
		return notRevoked
	case l.status != client.StatusActive:
		return noExcess
	default:
		return l.excessOverRow(row)
	}
}

// excessOverRow returns the most serious way in which a row with the limits l allows more than another row.
// The limits of a disabled or expired row count too, because they apply once its key is enabled or extended.
func (l keyLimits) excessOverRow(other keyLimits) excess {
	if l.status == client.StatusRevoked {
		return noExcess
	}
	for kind := firstExcess; kind <= lastExcess; kind++ {
		if l.exceedsIn(kind, other) {
			return kind
		}
	}
	return noExcess
}

// exceedsIn compares two keyLimits in one respect alone.
func (l keyLimits) exceedsIn(kind excess, limit keyLimits) bool {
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
	case moreAddresses:
		return !limit.allowedIPs.Covers(l.allowedIPs)
	case moreOrigins:
		return !limit.allowedOrigins.Covers(l.allowedOrigins)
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

// describe says what the limits are in one respect, such as "is revoked" or "has 5 credits".
func (l keyLimits) describe(kind excess) string {
	switch {
	case kind == notRevoked || kind == notStopped:
		return "is " + string(l.status)
	case kind == laterExpiry && l.isExpired:
		return "is expired"
	case kind == laterExpiry && l.end.IsZero():
		return "never expires"
	case kind == laterExpiry:
		return "expires at " + l.end.Format(time.RFC3339Nano)
	case kind == moreAddresses:
		return "works from " + cmp.Or(string(l.allowedIPs), "every address")
	case kind == moreOrigins:
		return "works from " + cmp.Or(string(l.allowedOrigins), "every origin")
	case l.credits == nil:
		return "has unlimited credits"
	default:
		return fmt.Sprintf("has a credit balance of %s", formatCredits(l.credits))
	}
}
