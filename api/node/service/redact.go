package service

import "github.com/keyledger/keyledger/domain"

// A caller who may see a key may also see the names of its owner, roles and
// permissions, including the permissions that the key has through its roles.
// Their other fields need the permission to read owners or roles.
// A verify is the exception: it returns the whole owner, because the service
// that guards an API makes decisions based on the owner's meta.

// allowedDetail returns the caller's Detail for a key, without the additions that the caller may not see.
func (c *Caller) allowedDetail() Detail {
	detail := c.Detail
	if detail.OwnerSettings && !c.Allows(domain.ReadOwners, domain.WholeOrganization) {
		detail.OwnerSettings = false
	}
	if detail.RolePermissions && !c.Allows(domain.ReadRoles, domain.WholeOrganization) {
		detail.RolePermissions = false
	}
	return detail
}

// RedactRole returns a key's role without the fields that the caller may not see.
func (c *Caller) RedactRole(role RoleView) RoleView {
	if c.Allows(domain.ReadRoles, domain.WholeOrganization) {
		return role
	}

	var redacted RoleView
	redacted.SubjectInfo = role.SubjectInfo
	redacted.Name = role.Name
	return redacted
}

// RedactPermission returns the catalog entry of a key's permission, without the fields that the caller may not see.
func (c *Caller) RedactPermission(view PermissionView) domain.Permission {
	permission := view.Entry()
	if !c.Allows(domain.ReadRoles, domain.WholeOrganization) {
		permission.NameAndDescription = domain.NameAndDescription{}
	}
	return permission
}

// checkNotHiddenAsRevoked reports a revoked key as not found, if the caller has set HideRevoked.
func (c *Caller) checkNotHiddenAsRevoked(key domain.Key, status domain.Status) error {
	if c.HideRevoked && status == domain.StatusRevoked {
		return domain.NoSuch(key.Kind(), "id", string(key.ID))
	}
	return nil
}
