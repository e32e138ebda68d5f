package listing

// Detail says what an API shows of a key or a role, so that a view loads nothing else.
//
// The zero Detail is what the native API shows: all of a key's own fields, and the
// names of its owner, roles and permissions. The other fields of a view stay zero.
type Detail struct {
	// OmitMeta, OmitRateLimits, OmitRoles and OmitPermissions leave out one of the subject's own fields.
	OmitMeta        bool
	OmitRateLimits  bool
	OmitRoles       bool
	OmitPermissions bool
	// FirstRoleOnly leaves out every role of a key after the first.
	FirstRoleOnly bool

	// OwnerSettings adds the meta and the rate limits of a key's owner.
	OwnerSettings bool
	// RolePermissions adds the description and the permissions of a key's roles.
	RolePermissions bool
	// PermissionEntries adds the catalog entry of each permission that is shown.
	PermissionEntries bool
	// EffectivePermissions fills in [KeyView.EffectiveSlugs]. Use it only for reads.
	EffectivePermissions bool
}

// BareKeys is the Detail of an API that shows none of the fields of a key that can be large.
var BareKeys = Detail{OmitMeta: true, OmitRateLimits: true, OmitRoles: true, OmitPermissions: true}

// omittedKeyColumns returns the columns of the keys table that a list does not need.
func (d Detail) omittedKeyColumns() []string {
	omitted := []string{"secret_hash", "sealed_secret"}
	if d.OmitMeta {
		omitted = append(omitted, "meta")
	}
	if d.OmitRateLimits {
		omitted = append(omitted, "rate_limits")
	}
	if d.OmitRoles {
		omitted = append(omitted, "role_ids")
	}
	if d.OmitPermissions {
		omitted = append(omitted, "permissions")
	}
	return omitted
}

// omittedOwnerColumns returns the columns of the owners table that a key's view does not need.
func (d Detail) omittedOwnerColumns() []string {
	if d.OwnerSettings {
		return []string{"keyspace_ids"}
	}
	return Owners.largeColumns
}
