package domain

// ResolvedKey is a key together with the owner, plan, roles and permissions that it
// refers to. Only the fields that a verify reads are filled in.
type ResolvedKey struct {
	Key Key
	// Owner is the zero value if the key has no owner.
	Owner Owner
	// Plan is the owner's plan, or nil. All the keys of the plan's owners share it, so it must not be modified.
	Plan *ResolvedPlan
	// Roles holds the names of the key's roles, except for those that have been deleted.
	Roles []string
	// Permissions is set only for a customer key, and RootPermissions only for a root key.
	Permissions     EffectivePermissions
	RootPermissions RootPermissions
	// PreviousSecret means that the key was found by a secret that a rotation has replaced, during the overlap.
	PreviousSecret bool
	// SecretRotation is the number of that rotation, as in [Overlap]. It is 0 for the current secret.
	SecretRotation int
}

// ResolvedRole is a role as a verify reads it.
type ResolvedRole struct {
	Role
	// PermissionSet is the role's permissions, indexed for matching. It is nil if there are none.
	PermissionSet *PermissionSet
}

// ResolvedPlan is a plan as a verify reads it. It has no meta.
type ResolvedPlan struct {
	Plan
	// PermissionSet is the plan's permissions, indexed for matching. It is nil if there are none.
	PermissionSet *PermissionSet
}

// ResolveRole indexes a role's permissions. A deleted role has none.
func (c *PermissionCatalog) ResolveRole(role Role) ResolvedRole {
	if role.Deleted {
		return ResolvedRole{Role: Role{SubjectInfo: role.SubjectInfo, Deleted: true}}
	}
	return ResolvedRole{Role: role, PermissionSet: c.NewSet(role.Permissions)}
}

// ResolvePlan indexes a plan's permissions, and drops what no verify reads. A deleted plan has no permissions.
func (c *PermissionCatalog) ResolvePlan(plan Plan) *ResolvedPlan {
	if plan.Deleted {
		return &ResolvedPlan{Plan: Plan{SubjectInfo: plan.SubjectInfo, Deleted: true}}
	}
	plan.Meta = ""
	return &ResolvedPlan{Plan: plan, PermissionSet: c.NewSet(plan.Permissions)}
}

// ResolveGrants sets r.Roles and r.Permissions from the key's own permissions, from its roles and from r.Plan.
// It copies no permission. position is as for [EffectivePermissions.Reset].
func (r *ResolvedKey) ResolveGrants(own *PermissionSet, roles []*ResolvedRole, position int64) {
	r.Roles = r.Roles[:0]
	r.Permissions.Reset(position)
	r.Permissions.Add(own)
	for _, role := range roles {
		if role.Exists() && !role.Deleted {
			r.Roles = append(r.Roles, role.Name)
			r.Permissions.Add(role.PermissionSet)
		}
	}
	if r.Plan != nil {
		r.Permissions.Add(r.Plan.PermissionSet)
	}
}

// PlanName returns the name of the owner's plan, or "" if there is no plan.
func (r *ResolvedKey) PlanName() string {
	if r.Plan == nil {
		return ""
	}
	return r.Plan.Name
}

// HasCredits reports whether a valid verify spends from the key's credits, from its owner's, or from both.
func (r *ResolvedKey) HasCredits() bool {
	return r.Key.Allowance != nil || r.Owner.HasOwnCredits() || (r.Plan != nil && r.Plan.Credits != nil)
}

// Reset makes r stand for no key. It keeps r's buffers, so that the next verify does not allocate them again.
func (r *ResolvedKey) Reset() {
	r.Key = Key{}
	r.Owner = Owner{}
	r.Plan = nil
	r.Roles = r.Roles[:0]
	r.Permissions.Reset(0)
	r.RootPermissions = nil
	r.PreviousSecret = false
	r.SecretRotation = 0
}
