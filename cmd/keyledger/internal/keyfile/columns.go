package keyfile

import (
	"regexp"
	"slices"
)

// These values take the place of a field's name in a column that fills no field.
const (
	// noField marks a column whose title is empty or unknown.
	noField = ""
	// skippedField marks a column that [Options.Skip] names.
	skippedField = "(skipped)"
	// serviceOwnedField marks a column whose value the service sets itself, such as the id.
	serviceOwnedField = "(owned)"
)

// fields lists the fields that a column can fill, each with the other titles that commonly mean the same.
var fields = []struct {
	name    string
	aliases []string
}{
	{name: "hash", aliases: []string{"key_hash", "hashed_key", "secret_hash", "token_hash", "api_key_hash", "sha256"}},
	{name: "hash_scheme"},
	{name: "secret", aliases: []string{"plaintext"}},
	{name: "name", aliases: []string{"key_name"}},
	{name: "owner_id", aliases: []string{"owner"}},
	{name: "identity"},
	{name: "keyspace_id", aliases: []string{"keyspace"}},
	{name: "all_keyspaces"},
	{name: "meta", aliases: []string{"metadata"}},
	{name: "roles", aliases: []string{"role"}},
	{name: "permissions", aliases: []string{"permission", "scopes", "abilities"}},
	{name: "credits", aliases: []string{"credits_remaining"}},
	{name: "rate_limits"},
	{name: "allowed_ips", aliases: []string{"ip_allowlist", "ip_whitelist"}},
	{name: "allowed_origins"},
	{name: "prefix"},
	{name: "start"},
	{name: "last_four", aliases: []string{"last4"}},
	{name: "created_at", aliases: []string{"created"}},
	{name: "expires_at", aliases: []string{"expires", "expiry", "expiry_date", "revoke_at"}},
	{name: "last_used_at", aliases: []string{"last_used"}},
	{name: "status", aliases: []string{"state"}},
	{name: "revoked", aliases: []string{"is_revoked", "deleted", "is_deleted"}},
	{name: "revoked_at", aliases: []string{"deleted_at"}},
	{name: "disabled", aliases: []string{"is_disabled", "suspended", "is_suspended", "inactive", "blocked"}},
	{name: "disabled_at", aliases: []string{"suspended_at"}},
	{name: "enabled", aliases: []string{"is_enabled", "active", "is_active"}},
	{name: "expired", aliases: []string{"is_expired"}},
	{
		name: serviceOwnedField,
		aliases: []string{
			"id", "key_id", "object", "version", "recoverable", "created_by", "updated_by", "updated_at",
			"previous_secret_expires_at", "previous_secret_last_used_at",
		},
	},
}

// statusFields say whether a key works. Several columns of one file may fill each of them, and the strictest value wins.
var statusFields = []string{"expires_at", "status", "revoked", "revoked_at", "disabled", "disabled_at", "enabled", "expired"}

// endingFields are the statusFields in which true or a time means that the key does not work.
var endingFields = []string{"revoked", "revoked_at", "disabled", "disabled_at", "expired"}

// metaMemberTitle matches a title such as "meta.plan", and captures the member's name.
var metaMemberTitle = regexp.MustCompile(`^(?i:meta)\.(.+)$`)

// column says which part of a key the cells under a title fill.
type column struct {
	title string
	field string
	// metaMember is set if the column fills one member of the key's meta object.
	metaMember string
	// isLiteral is true if [Options.Literal] names the column.
	isLiteral bool
}

func (c column) fillsField() bool {
	return c.field != noField && c.field != skippedField && c.field != serviceOwnedField
}

// isFreeText reports whether any text is a possible value of the column.
func (c column) isFreeText() bool {
	return c.metaMember != "" || slices.Contains([]string{"secret", "name", "owner_id", "prefix", "start", "last_four"}, c.field)
}

func (c column) holdsTime() bool {
	return c.field == "created_at" || c.field == "expires_at" || c.field == "last_used_at" || slices.Contains(endingFields, c.field)
}

func (c column) holdsList() bool {
	return slices.Contains([]string{"roles", "permissions", "allowed_ips", "allowed_origins"}, c.field)
}

func (c column) holdsJSON() bool {
	return c.metaMember == "" && (c.field == "meta" || c.field == "rate_limits" || c.field == "identity")
}

// holdsStructure reports whether the column has free text inside a list or inside JSON.
func (c column) holdsStructure() bool { return c.holdsList() || c.holdsJSON() }
