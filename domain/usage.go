package domain

import "slices"

// These are the kinds of keys.used, of root_keys.used, and of usage.charged, usage.settled and usage.pruned. All of
// them are in the usage log. An event that is about many keys has the organization as its subject.
const (
	KindKeysUsed     Kind = "keys"
	KindRootKeysUsed Kind = "root_keys"
	KindUsage        Kind = "usage"
)

// KeyActivityFormat is the oldest log format in which nodes record the uses of root keys and of previous secrets, and recent addresses.
const KeyActivityFormat = 2

// Usage is what the usage log says about one key.
type Usage struct {
	LastUsedAt      Time
	Totals          Counts
	Balance         Balance
	PreviousSecrets PreviousSecretUses
}

// Add returns the usage after more verifies. Nodes record their verifies out of
// order, so Add never moves LastUsedAt backwards.
func (u Usage) Add(used KeyUsed) Usage {
	u.LastUsedAt = max(u.LastUsedAt, used.LastUsedAt)
	u.Totals = u.Totals.Plus(used.Counts)
	u.PreviousSecrets = u.PreviousSecrets.With(used.PreviousSecrets...)
	return u
}

// KeysUsed records verifies that one node answered within one hour. It counts only
// the verifies that no earlier event recorded, so readers add the events up.
type KeysUsed struct {
	// Hour is the start of the hour.
	Hour Time      `json:"hour" nullable:"false"`
	Keys []KeyUsed `json:"keys"`
}

// KeyUsed is one key's entry in a [KeysUsed] event.
type KeyUsed struct {
	Key ID `json:"key_id"`
	// LastUsedAt is absent if none of the verifies was a use. See [Code.CountsAsUse].
	LastUsedAt Time   `json:"last_used_at"`
	Counts     Counts `json:"counts"`
	// PreviousSecrets has the uses that were made with an old secret. It is nil in log format 1.
	PreviousSecrets PreviousSecretUses `json:"previous_secrets,omitempty"`
	// Records breaks down the verifies in Counts, except for those that a [UsageCharged] has recorded.
	// It is nil in log format 1, and for a root key.
	Records []UsageRecord `json:"records,omitzero"`
}

func (*KeysUsed) Verb() string { return "used" }

func (e *KeysUsed) requiredFormat() int {
	if slices.ContainsFunc(e.Keys, func(used KeyUsed) bool { return used.Records != nil }) {
		return MeteringFormat
	}
	if slices.ContainsFunc(e.Keys, func(used KeyUsed) bool { return len(used.PreviousSecrets) > 0 }) {
		return KeyActivityFormat
	}
	return 1
}

// RootKeysUsed is like [KeysUsed], but counts the requests that presented root keys.
// It has a type of its own, so that nobody bills those requests as verifies.
type RootKeysUsed struct{ KeysUsed }

func (*RootKeysUsed) requiredFormat() int { return KeyActivityFormat }

// AppendJSON appends the event's public part to buf. It writes the same bytes as
// [Encode], but is much faster.
func (e *KeysUsed) AppendJSON(buf []byte) []byte {
	buf = append(buf, `{"hour":`...)
	buf = e.Hour.AppendJSON(buf)

	buf = append(buf, `,"keys":[`...)
	for i := range e.Keys {
		if i > 0 {
			buf = append(buf, ',')
		}
		buf = e.Keys[i].appendJSON(buf)
	}
	return append(buf, "]}"...)
}

func (u *KeyUsed) appendJSON(buf []byte) []byte {
	buf = append(buf, `{"key_id":"`...)
	buf = append(buf, u.Key...) // An ID has no character that needs escaping.
	buf = append(buf, `","last_used_at":`...)
	buf = u.LastUsedAt.AppendJSON(buf)
	buf = append(buf, `,"counts":`...)
	buf = u.Counts.appendJSON(buf)
	if len(u.PreviousSecrets) > 0 {
		buf = append(buf, `,"previous_secrets":`...)
		buf = u.PreviousSecrets.AppendJSON(buf)
	}
	if u.Records == nil {
		return append(buf, '}')
	}

	buf = append(buf, `,"records":[`...)
	for i := range u.Records {
		if i > 0 {
			buf = append(buf, ',')
		}
		buf = u.Records[i].appendJSON(buf)
	}
	return append(buf, "]}"...)
}

// UsagePruned restates the usage of keys and owners, because some of their events are about
// to be pruned. Each snapshot replaces the earlier figures and is never added to them, so the
// event changes nothing for a reader that has seen all the earlier events.
type UsagePruned struct {
	Keys          []UsageSnapshot        `json:"keys"`
	OwnerBalances []OwnerBalanceSnapshot `json:"owner_balances,omitempty"`
	MonthlyTotals []MonthlyTotal         `json:"monthly_totals,omitempty"`
}

// UsagePrunedType is the type of [UsagePruned].
const UsagePrunedType = "usage.pruned"

func (*UsagePruned) Verb() string { return "pruned" }

func (e *UsagePruned) requiredFormat() int {
	if len(e.OwnerBalances) > 0 || len(e.MonthlyTotals) > 0 {
		return MeteringFormat
	}
	if slices.ContainsFunc(e.Keys, func(snapshot UsageSnapshot) bool { return len(snapshot.PreviousSecrets) > 0 }) {
		return KeyActivityFormat
	}
	return 1
}

// OwnerBalanceSnapshot is one owner's entry in a [UsagePruned] event.
type OwnerBalanceSnapshot struct {
	Owner ID `json:"owner"`
	OwnerBalance
}

// UsageSnapshot is one key's or root key's entry in a [UsagePruned] event.
type UsageSnapshot struct {
	Key             ID                 `json:"key_id"`
	LastUsedAt      Time               `json:"last_used_at"`
	Totals          Counts             `json:"totals"`
	Balance         BalanceSnapshot    `json:"balance,omitzero"`
	PreviousSecrets PreviousSecretUses `json:"previous_secrets,omitempty"`
}

// BalanceSnapshot is a [Balance] as it is stored in a [UsagePruned] event.
type BalanceSnapshot struct {
	AllowancePosition int64 `json:"allowance"`
	Remaining         int64 `json:"remaining"`
	At                Time  `json:"spent_at"`
}

// Usage returns the key's whole usage at the time of the snapshot.
func (s UsageSnapshot) Usage() Usage {
	return Usage{LastUsedAt: s.LastUsedAt, Totals: s.Totals, Balance: Balance(s.Balance), PreviousSecrets: s.PreviousSecrets}
}
