package client

import "strconv"

// CallOption adds a setting to a single write. The zero CallOption has no effect.
type CallOption struct {
	header string
	value  string
	// ifRemaining is sent in the body, and only by the calls that change a balance.
	ifRemaining *int64
}

// IfMatch makes a change conditional. The change fails with
// [ErrPreconditionFailed] unless the key still has the given version.
func IfMatch(version int64) CallOption {
	return CallOption{header: "If-Match", value: `"` + strconv.FormatInt(version, 10) + `"`}
}

// IfRemaining makes a call of AddCredits or SetCredits conditional. The call fails with
// [ErrPreconditionFailed] unless the key or the owner has exactly this balance. Other
// calls refuse the option. For an update, use [CreditsChange.IfRemaining].
func IfRemaining(balance int64) CallOption {
	return CallOption{ifRemaining: &balance}
}

// Actor names the user of your application on whose behalf the write is made.
// The event log records that user together with the root key.
func Actor(userID string) CallOption {
	return CallOption{header: "Keyledger-Actor", value: userID}
}

// IdempotencyKey replaces the random idempotency key that the client generates for
// each write. If your program repeats the call with the same key within 24 hours,
// for example after a restart, the write still takes effect only once.
func IdempotencyKey(key string) CallOption {
	return CallOption{header: "Idempotency-Key", value: key}
}
