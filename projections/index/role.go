package index

import "github.com/keyledger/keyledger/domain"

// role returns the one copy of a role. Profiles point to that copy, so a change to the role touches no key.
// It adds an unknown role as one that does not exist, and so grants nothing.
func (o *organization) role(id domain.ID) *domain.ResolvedRole {
	if o.roles[id] == nil {
		o.roles[id] = &domain.ResolvedRole{}
	}
	return o.roles[id]
}

func (o *organization) putRole(role domain.ResolvedRole) {
	*o.role(role.ID) = role
}
