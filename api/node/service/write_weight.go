package service

import (
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
)

// The weights of a key's parts, besides their text. They are roughly the bytes that each part adds to the key's event and rows.
const (
	grantWeight     = 48
	roleWeight      = 256
	rateLimitWeight = 128
)

// weightOfEvents returns the weight of a write that records this many small events.
func weightOfEvents(count int) int {
	return count * eventstore.EventWeight
}

// weightOfGrants returns the weight that these permissions add to a key, a role or a plan.
func weightOfGrants(slugs []string) int {
	weight := 0
	for _, slug := range slugs {
		weight += grantWeight + len(slug)
	}
	return weight
}

// weight returns the weight of a write that makes this change to one key.
func (c KeyChange) weight() int {
	return weightOfEvents(1) +
		len(c.Name.Value) + len(c.Meta.Value) +
		weightOfGrants(c.Permissions.Value) + weightOfGrants(c.AddPermissions) +
		roleWeight*(len(c.Roles.Value)+len(c.AddRoles)) +
		rateLimitWeight*len(c.RateLimits.Value) +
		weightOfTexts(c.AllowedIPs.Value) + weightOfTexts(c.AllowedOrigins.Value)
}

func weightOfTexts(texts []string) int {
	weight := 0
	for _, text := range texts {
		weight += len(text)
	}
	return weight
}

// weight returns the weight of a write that makes this change to one role.
func (c RoleChange) weight() int {
	return weightOfEvents(1) + len(c.Description.Value) + weightOfGrants(c.Permissions.Value)
}

// weight returns the weight of a write that makes this change to one plan.
func (c PlanChange) weight() int {
	return weightOfEvents(1) + len(c.Meta.Value) + weightOfGrants(c.Permissions.Value) + rateLimitWeight*len(c.RateLimits.Value)
}

// weightOfOwnerChange returns the weight of a write that makes this change to one owner.
func weightOfOwnerChange(change domain.OwnerChange) int {
	return weightOfEvents(1) + len(change.Meta.Value) +
		grantWeight*len(change.Keyspaces.Value) + rateLimitWeight*len(change.RateLimits.Value)
}

// weightOfKeyDetails returns what a key's details add to the weight of reading and writing the key's row.
func weightOfKeyDetails(key domain.Key) int {
	weight := len(key.Meta) + roleWeight*len(key.Roles) + rateLimitWeight*len(key.RateLimits)
	weight += len(key.AllowedIPs) + len(key.AllowedOrigins)
	for _, grant := range key.Permissions {
		weight += grantWeight + len(grant.Slug)
	}
	return weight
}
