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
}

// ResolvedPlan is a plan as a verify reads it. It has no meta.
type ResolvedPlan struct {
	Plan
	// PermissionSet is the plan's permissions, indexed for matching. It is nil if there are none.
	PermissionSet *PermissionSet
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
}
