package domain

import (
	"fmt"
	"slices"
	"strings"
)

// Quota names something that is limited for each organization, such as its number of keys or its stored bytes.
type Quota int

// The quotas. If a write exceeds several quotas, its error names the first in this list.
const (
	QuotaKeys Quota = iota
	QuotaRootKeys
	QuotaOwners
	QuotaPlans
	QuotaRoles
	QuotaPermissions
	QuotaKeyspaces
	QuotaWebhooks
	QuotaBytes
	quotaCount
)

// NoQuotaLimit is the limit of a quota that an operator has lifted.
const NoQuotaLimit = MaxSafeInteger

var quotaDefinitions = [quotaCount]struct {
	name         string
	defaultLimit int64
	// remedy tells an organization how to make room.
	remedy string
}{
	QuotaKeys:        {"keys", 10_000_000, "revoke keys, including expired and disabled ones"},
	QuotaRootKeys:    {"root_keys", 100_000, "revoke root keys, including expired and disabled ones"},
	QuotaOwners:      {"owners", 10_000_000, "delete owners"},
	QuotaPlans:       {"plans", 100_000, "delete plans"},
	QuotaRoles:       {"roles", 100_000, "delete roles"},
	QuotaPermissions: {"permissions", 10_000_000, "delete permissions"},
	QuotaKeyspaces:   {"keyspaces", 100_000, "delete keyspaces"},
	QuotaWebhooks:    {"webhooks", 50, "delete webhooks"},
	QuotaBytes: {"bytes", 8 << 30,
		"shorten meta, delete roles and owners, or erase keys with POST /v1/keys/{id}/erase (revoking frees no bytes)"},
}

// Quotas lists every quota.
func Quotas() []Quota {
	quotas := make([]Quota, quotaCount)
	for i := range quotas {
		quotas[i] = Quota(i)
	}
	return quotas
}

// String returns the quota's name. Names are stored in events and in the database, so they never change.
func (q Quota) String() string { return quotaDefinitions[q].name }

// DefaultLimit returns the limit of an organization for which no operator has set this quota.
func (q Quota) DefaultLimit() int64 { return quotaDefinitions[q].defaultLimit }

// QuotaLimit is a limit that an operator has set.
type QuotaLimit struct {
	Name  string `json:"name"`
	Limit int64  `json:"limit"`
}

// QuotaLimits are the limits that an operator has set for one organization, in the order of [Quotas].
// A quota that is not in the list has its default limit.
type QuotaLimits []QuotaLimit

// Find returns the limit that is set for a quota, if there is one.
func (l QuotaLimits) Find(quota Quota) Optional[int64] {
	i := slices.IndexFunc(l, func(set QuotaLimit) bool { return set.Name == quota.String() })
	if i < 0 {
		return Optional[int64]{}
	}
	return Some(l[i].Limit)
}

// Of returns the limit that applies to a quota.
func (l QuotaLimits) Of(quota Quota) int64 { return l.Find(quota).Or(quota.DefaultLimit()) }

// String describes the limits for people, as in "keys 500, bytes unlimited".
func (l QuotaLimits) String() string {
	if len(l) == 0 {
		return "all at their defaults"
	}
	parts := make([]string, len(l))
	for i, set := range l {
		parts[i] = fmt.Sprintf("%s %d", set.Name, set.Limit)
		if set.Limit == NoQuotaLimit {
			parts[i] = set.Name + " unlimited"
		}
	}
	return strings.Join(parts, ", ")
}

// Check refuses a write that adds to a quota and leaves the organization past that quota's limit.
// growth is what the write adds, and after is the organization's use with the write included.
//
// A write that adds nothing to a quota is never refused for it, however far past the limit the organization is.
func (l QuotaLimits) Check(growth, after QuotaUse) error {
	for quota := range quotaCount {
		if growth[quota] <= 0 {
			continue
		}
		limit := l.Of(quota)
		if after[quota] <= limit {
			continue
		}

		// The quota's name is in quotes, so that no dialect translates it or the words that follow it.
		problem := fmt.Sprintf("the organization's quota %q is %d, and this would raise its use from %d to %d",
			quota, limit, after[quota]-growth[quota], after[quota])
		err := Errorf(Conflict, "", "%s: %s, or ask the operator to raise the quota", problem, quotaDefinitions[quota].remedy)
		err.Quota = quota.String()
		return err
	}
	return nil
}
