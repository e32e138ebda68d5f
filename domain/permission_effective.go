package domain

import "slices"

var errQueryTooCostly = Invalid("permissions",
	"takes more than %d steps to match against this key's wildcard permissions: "+
		"ask for fewer permissions, or give the key fewer wildcards that start and end alike", MaxMatchSteps)

// EffectivePermissions is a key's own permissions together with those of its roles and its plan. It
// refers to their sets, and never merges them. The zero value has no permissions.
type EffectivePermissions struct {
	sets []*PermissionSet
	// position says which deletions of permissions count: those up to this position in the log.
	// A deletion that is applied during a verify therefore cannot mix two states in one answer.
	position int64
	// listed is reused by List, so that a verify does not allocate.
	listed PermissionList
}

// Reset removes all sets. Sets that are added afterwards are read as of this position in the log.
func (p *EffectivePermissions) Reset(position int64) {
	clear(p.sets)
	p.sets = p.sets[:0]
	p.position = position
}

// Add adds the permissions in a set, which may be nil.
func (p *EffectivePermissions) Add(set *PermissionSet) {
	if set != nil {
		p.sets = append(p.sets, set)
	}
}

// Count returns the total size of the sets. A permission that is in several sets counts once for each.
func (p *EffectivePermissions) Count() int {
	count := 0
	for _, set := range p.sets {
		count += len(set.entries)
	}
	return count
}

// Satisfies reports whether the permissions meet the query. It returns a client
// error if it cannot tell within [MaxMatchSteps].
func (p *EffectivePermissions) Satisfies(query PermissionQuery) (bool, error) {
	budget := stepBudget(MaxMatchSteps)
	satisfied := query.evaluate(func(slug string) bool { return p.covers(slug, &budget) })

	// A query has no NOT, so a match that was missed can only turn a yes into a no.
	if !satisfied && budget < 0 {
		return false, errQueryTooCostly
	}
	return satisfied, nil
}

func (p *EffectivePermissions) covers(slug string, budget *stepBudget) bool {
	slugHash := hashSlug(slug)
	for _, set := range p.sets {
		if set.hasSlug(slug, slugHash, p.position) {
			return true
		}
	}
	for _, set := range p.sets {
		if set.hasWildcardFor(slug, p.position, budget) {
			return true
		}
	}
	return false
}

// Slugs returns all the permissions, sorted and without duplicates. Unlike List, it has no limit.
func (p *EffectivePermissions) Slugs() []string {
	var slugs []string
	for _, set := range p.sets {
		for _, entry := range set.entries {
			if entry.existsAt(p.position) {
				slugs = append(slugs, entry.Slug)
			}
		}
	}
	slices.Sort(slugs)
	return slices.Compact(slugs)
}

// List returns the permissions without duplicates, in the order in which their sets were added.
// The next call of List overwrites the result.
func (p *EffectivePermissions) List() *PermissionList {
	p.listed.fill(p.sets, p.position)
	return &p.listed
}
