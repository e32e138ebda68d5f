package domain

import (
	"net/netip"
	"slices"
)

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
	AllowedIPs AllowedIPs
}

// RootKeyLimits returns the limits of the key, which must be a root key.
func (r *ResolvedKey) RootKeyLimits() RootKeyLimits {
	return RootKeyLimits{
		RootPermissions: r.RootPermissions,
		ExpiresAt:       r.Key.ExpiresAt,
		RateLimits:      r.Key.RateLimits,
		AllowedIPs:      r.Key.AllowedIPs,
	}
}

// Matches reports whether a root key has exactly these limits.
func (l RootKeyLimits) Matches(rootKey Key) bool {
	return l.ExpiresAt == rootKey.ExpiresAt &&
		l.AllowedIPs == rootKey.AllowedIPs &&
		slices.Equal(l.RateLimits, rootKey.RateLimits) &&
		slices.Equal(l.RootPermissions, ParseRootPermissions(Slugs(rootKey.Permissions)))
}

// CheckAddress refuses a request that comes from outside the root key's allowed_ips.
func (l RootKeyLimits) CheckAddress(address netip.Addr) error {
	if l.AllowedIPs.Allows(address) {
		return nil
	}
	if !address.IsValid() {
		return Errorf(PermissionDenied, "", "this root key has allowed_ips, and the proxy in front of Keyledger sent no valid address")
	}
	return Errorf(PermissionDenied, "", "this root key may not be used from %s, which is not in its allowed_ips", address)
}

// CheckCanObtain stops a root key with these limits from creating, changing or rotating a root key that
// works from more addresses. Unlike [RootKeyLimits.CheckCanManage], it binds a key with the permission * too,
// and it does not apply to a revoke: a restricted admin must be able to end a leaked root key.
func (l RootKeyLimits) CheckCanObtain(other AllowedIPs) error {
	if !l.AllowedIPs.Covers(other) {
		return Errorf(PermissionDenied, allowedIPsField,
			"this root key has allowed_ips, and cannot make, change or rotate one that works from other addresses")
	}
	return nil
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
