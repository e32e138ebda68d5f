package domain

import "slices"

// When a key gets a new field, start here. docs/architecture.md lists the other steps.
//
//  1. Add the field to KeyTerms if it is public, or to KeyPrivate if it must be erasable.
//  2. Validate the field in KeyDraft.clean.
//  3. Compare the field in changedFields. Otherwise an update of only that field is lost.
//  4. If the field is a restriction, enforce it in restrictions.go.
//
// The events and Key embed these structs whole, so they need no change.

// KeyTerms is a key's public settings, which say what the key may do. The terms
// are published with the key's events and cannot be erased.
type KeyTerms struct {
	// Keyspace is absent on a root key, and on a key that works in all keyspaces.
	Keyspace    ID          `json:"keyspace_id,omitzero"`
	Owner       ID          `json:"owner,omitzero"`
	Roles       []ID        `json:"role_ids,omitempty"`
	Permissions []Grant     `json:"permissions,omitempty"`
	RateLimits  []RateLimit `json:"rate_limits,omitempty"`
	ExpiresAt   Time        `json:"expires_at,omitzero"`
}

// format returns the oldest log format that can hold the terms.
func (t KeyTerms) format() int {
	return max(formatOfRateLimits(t.RateLimits), formatOfGrants(t.Permissions))
}

// KeyPrivate is a key's settings that can be personal data. They are stored in the
// private part of the key's events, so they can be erased and never reach NATS.
type KeyPrivate struct {
	Name           string         `json:"name,omitzero"`
	Meta           Meta           `json:"meta,omitzero"`
	AllowedIPs     AllowedIPs     `json:"allowed_ips,omitzero"`
	AllowedOrigins AllowedOrigins `json:"allowed_origins,omitzero"`
}

// format returns the oldest log format that can hold the settings.
func (p KeyPrivate) format() int {
	if p.IsRestricted() {
		return RestrictionsFormat
	}
	return 1
}

// KeyDraft is a key as a caller wants it to be, with the names of its owner,
// roles and permissions already resolved to ids.
type KeyDraft struct {
	KeyTerms
	KeyPrivate
	// Credits is nil if the key's uses are unlimited.
	Credits *Credits
	Enabled bool
	// AllowPastExpiry accepts a new expiry that has been reached. Without it, such an expiry is taken for a mistake.
	AllowPastExpiry bool

	// These are set by [Key.WithBalanceChange].
	balanceChange     *BalanceChange
	mustRecordCredits bool
}

// clean validates the draft and returns it in the form that is stored. It accepts
// an expiry in the past, which an imported or an existing key may have.
func (d KeyDraft) clean() (KeyDraft, error) {
	var err error

	d.Name, err = CleanText("name", d.Name, MaxNameLength)
	if err != nil {
		return KeyDraft{}, err
	}
	d.Meta, err = d.Meta.Clean()
	if err != nil {
		return KeyDraft{}, err
	}
	d.RateLimits, err = cleanKeyRateLimits(d.RateLimits)
	if err != nil {
		return KeyDraft{}, err
	}
	d.Credits, err = d.Credits.clean()
	if err != nil {
		return KeyDraft{}, err
	}

	if d.ExpiresAt != 0 && !d.ExpiresAt.inRange() {
		return KeyDraft{}, Invalid("expires_at", "must be after 1970 and before the year 10000")
	}
	if err := CheckCount("roles", len(d.Roles), MaxRoles); err != nil {
		return KeyDraft{}, err
	}
	if err := CheckCount("permissions", len(d.Permissions), MaxPermissions); err != nil {
		return KeyDraft{}, err
	}
	return d, nil
}

// The names under which changedFields lists the fields.
const (
	nameField           = "name"
	metaField           = "meta"
	keyspaceField       = "keyspace_id"
	ownerField          = "owner_id"
	rolesField          = "roles"
	permissionsField    = "permissions"
	rateLimitsField     = "rate_limits"
	creditsField        = "credits"
	expiresAtField      = "expires_at"
	allowedIPsField     = "allowed_ips"
	allowedOriginsField = "allowed_origins"
)

// changedFields lists the fields that differ between two drafts, by their names in
// the native API. The list is stored and published in [KeyUpdated], so the names and
// their order must not change. Enabled is not listed, because it has its own events.
func changedFields(from, to KeyDraft) []string {
	var changed []string
	if to.Name != from.Name {
		changed = append(changed, nameField)
	}
	if to.Meta != from.Meta {
		changed = append(changed, metaField)
	}
	if to.Keyspace != from.Keyspace {
		changed = append(changed, keyspaceField)
	}
	if to.Owner != from.Owner {
		changed = append(changed, ownerField)
	}
	if !slices.Equal(to.Roles, from.Roles) {
		changed = append(changed, rolesField)
	}
	if !slices.Equal(to.Permissions, from.Permissions) {
		changed = append(changed, permissionsField)
	}
	if !slices.Equal(to.RateLimits, from.RateLimits) {
		changed = append(changed, rateLimitsField)
	}
	if !to.Credits.equal(from.Credits) || to.mustRecordCredits {
		changed = append(changed, creditsField)
	}
	if to.ExpiresAt != from.ExpiresAt {
		changed = append(changed, expiresAtField)
	}
	if to.AllowedIPs != from.AllowedIPs {
		changed = append(changed, allowedIPsField)
	}
	if to.AllowedOrigins != from.AllowedOrigins {
		changed = append(changed, allowedOriginsField)
	}
	return changed
}
