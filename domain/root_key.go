package domain

import "slices"

// IsPermanentAdmin reports whether the key is a root key that has the permission *,
// is active, and will stay active. An organization must keep at least one such key,
// or it could be locked out.
func (k Key) IsPermanentAdmin() bool {
	// A key that is active at MaxTime has no expiry and no scheduled revocation.
	staysActive := k.Status(MaxTime) == StatusActive
	return k.Root && staysActive && slices.Contains(k.Permissions, Grant{Slug: string(AllActions)})
}

// ErrLockout refuses a change that would leave an organization without a
// permanent admin. See [Key.IsPermanentAdmin].
var ErrLockout = Errorf(Conflict, "id",
	"this is the organization's last root key with the permission * and no expiry: create another one first")

// RootKeyLimits is everything that restricts a root key.
type RootKeyLimits struct {
	RootPermissions
	ExpiresAt  Time
	RateLimits []RateLimit
}

// RootKeyLimits returns the limits of the key, which must be a root key.
func (r *ResolvedKey) RootKeyLimits() RootKeyLimits {
	return RootKeyLimits{
		RootPermissions: r.RootPermissions,
		ExpiresAt:       r.Key.ExpiresAt,
		RateLimits:      r.Key.RateLimits,
	}
}

// MatchesTerms reports whether a root key with these terms has exactly these limits.
func (l RootKeyLimits) MatchesTerms(terms KeyTerms) bool {
	return l.ExpiresAt == terms.ExpiresAt &&
		slices.Equal(l.RateLimits, terms.RateLimits) &&
		slices.Equal(l.RootPermissions, ParseRootPermissions(Slugs(terms.Permissions)))
}

// CheckCanManage stops a root key with these limits from creating or changing a
// more powerful root key. The other key must have no permission that this key lacks.
// Unless this key has the permission *, the other key must also expire no later, and
// must have rate limits that are at least as strict.
func (l RootKeyLimits) CheckCanManage(other KeyTerms) error {
	for _, permission := range ParseRootPermissions(Slugs(other.Permissions)) {
		if !l.Allows(permission.Action, permission.Keyspace) {
			return Errorf(PermissionDenied, "permissions",
				"this root key cannot hand out or handle the permission %s, which it lacks itself", permission)
		}
	}
	if l.Allows(AllActions, WholeOrganization) {
		return nil
	}

	if l.ExpiresAt != 0 && !other.ExpiresAt.Reached(l.ExpiresAt) {
		return Errorf(PermissionDenied, "expires_at",
			"this root key expires at %s, and cannot make or handle one that outlives it", l.ExpiresAt)
	}
	for _, ownLimit := range l.RateLimits {
		if !hasLimitAsStrictAs(other.RateLimits, ownLimit) {
			return Errorf(PermissionDenied, "rate_limits",
				"this root key cannot make or handle one that escapes its rate limit %q", ownLimit.Name)
		}
	}
	return nil
}

// hasLimitAsStrictAs reports whether one of the limits admits no more than required does. The names do not matter.
func hasLimitAsStrictAs(limits []RateLimit, required RateLimit) bool {
	return slices.ContainsFunc(limits, func(limit RateLimit) bool { return limit.admitsNoMoreThan(required) })
}
