package main

import (
	"fmt"
	"strings"
	"time"

	"github.com/keyledger/keyledger/api/client"
)

// This file writes the command that an import suggests when an existing key allows more than its row.

// commandThatLimits returns the command that brings a key within a limit in every respect.
func commandThatLimits(id string, key, limit keyLimits) string {
	if limit.status == client.StatusRevoked {
		return "keyledger keys revoke " + id
	}
	command := "keyledger keys update " + id
	if limit.status != client.StatusActive {
		return command + " --disable"
	}

	if key.exceedsIn(laterExpiry, limit) {
		command += " --expires " + limit.end.Format(time.RFC3339Nano)
	}
	if key.exceedsIn(moreCredits, limit) {
		command += fmt.Sprintf(" --credits %d", limit.credits.Remaining)
	}
	if key.exceedsIn(largerRefill, limit) {
		command += refillFlag(limit.credits.Refill, key)
	}
	if key.exceedsIn(moreAddresses, limit) {
		command += " --allowed-ips " + strings.Join(limit.allowedIPs.List(), ",")
	}
	if key.exceedsIn(moreOrigins, limit) {
		command += " --allowed-origins '" + strings.Join(limit.allowedOrigins.List(), ",") + "'"
	}
	return command
}

// refillFlag returns the flag that gives a key this refill, with a space before it. The refill may be nil.
func refillFlag(refill *client.Refill, key keyLimits) string {
	switch {
	case refill == nil && key.credits == nil:
		return ""
	case refill == nil:
		return " --clear refill"
	case refill.Day > 0:
		return fmt.Sprintf(" --refill %d/%s/%d", refill.Amount, refill.Interval, refill.Day)
	default:
		return fmt.Sprintf(" --refill %d/%s", refill.Amount, refill.Interval)
	}
}

// afterLimitingCommand returns what a key allows once the command of commandThatLimits has been run.
func afterLimitingCommand(key, limit keyLimits) keyLimits {
	if limit.status != client.StatusActive {
		key.status = limit.status
		return key
	}
	if key.exceedsIn(laterExpiry, limit) {
		key.end = limit.end
	}
	if key.exceedsIn(moreAddresses, limit) {
		key.allowedIPs = limit.allowedIPs
	}
	if key.exceedsIn(moreOrigins, limit) {
		key.allowedOrigins = limit.allowedOrigins
	}
	if limit.credits == nil {
		return key
	}

	credits := *limit.credits
	if !key.exceedsIn(moreCredits, limit) {
		credits.Remaining = key.credits.Remaining
	}
	if !key.exceedsIn(largerRefill, limit) {
		credits.Refill = key.credits.Refill
	}
	key.credits = &credits
	return key
}
