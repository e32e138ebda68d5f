package replay

import (
	"maps"
	"slices"

	"github.com/keyledger/keyledger/domain"
)

// maxCachedItems bounds the memory of an accessResolver's cache. An item is about the size of a slug.
const maxCachedItems = 500_000

// span is a part of a key's history in which the key, its own permissions and its owner do not change.
// Its roles and its plan may change.
type span struct {
	key   *domain.Key
	owner domain.OwnerTerms
	// from is the first moment. until is not included, unless it equals from.
	from, until moment
}

// access is what a key could do in a span, if it was active. Its slices are shared, and must not be modified.
type access struct {
	// slugs has each permission that the key held at some moment, sorted.
	slugs []string
	// satisfiesQuery says that the permissions of some moment met the query.
	satisfiesQuery bool
	// changes has each actor's last change to the key's roles, to its plan, and to their permissions.
	changes []change
}

// accessResolver finds the access of keys. Keys that have the same roles and plan share the
// work, because a role that changes often would otherwise cost time for each of its keys.
type accessResolver struct {
	grants *grantHistory
	query  domain.PermissionQuery

	cache       map[string]access
	cachedItems int
	// cacheKey is reused.
	cacheKey []byte
}

func newAccessResolver(grants *grantHistory, query domain.PermissionQuery) *accessResolver {
	return &accessResolver{grants: grants, query: query, cache: map[string]access{}}
}

func (r *accessResolver) resolve(s span) access {
	own := r.grants.liveGrants(s.key.Permissions, s.from)
	ownSlugs := domain.Slugs(own)
	slices.Sort(ownSlugs)
	if s.key.Root {
		return access{slugs: ownSlugs, satisfiesQuery: domain.ParseRootPermissions(ownSlugs).Satisfies(r.query)}
	}

	// The key's own permissions that cannot affect the query are added after the cache is used.
	// Keys that differ only in those permissions then share a cached result.
	own = slices.DeleteFunc(own, func(grant domain.Grant) bool { return !r.query.IsAffectedBy(grant.Slug) })
	result := r.resolveWithCache(s, own)
	if s.owner.AllowsNoKeyspace() {
		return access{changes: result.changes}
	}
	result.slugs = unionOf(result.slugs, ownSlugs)
	return result
}

func (r *accessResolver) resolveWithCache(s span, own []domain.Grant) access {
	r.cacheKey = appendNumber(r.cacheKey[:0], len(own))
	for _, grant := range own {
		r.cacheKey = appendText(r.cacheKey, grant.Slug)
	}
	for _, id := range sourcesOf(s) {
		versions := r.grants.versionsOf(id)
		r.cacheKey = appendText(r.cacheKey, id)
		r.cacheKey = appendNumber(r.cacheKey, versions.countUpTo(s.from))
		r.cacheKey = appendNumber(r.cacheKey, versions.countBefore(s.until))
	}
	if cached, found := r.cache[string(r.cacheKey)]; found {
		return cached
	}

	result := r.resolveEachMoment(s, own)
	if r.cachedItems > maxCachedItems {
		clear(r.cache)
		r.cachedItems = 0
	}
	r.cache[string(r.cacheKey)] = result
	// An entry takes about as much as 8 slugs, a change as 4, and a slug 16 bytes.
	r.cachedItems += 8 + len(result.slugs) + 4*len(result.changes) + len(r.cacheKey)/16
	return result
}

// sourcesOf returns the ids of the key's roles and of its plan. The plan's id may be empty.
func sourcesOf(s span) []domain.ID {
	return append(slices.Clip(s.key.Roles), s.owner.Plan)
}

// resolveEachMoment resolves the key as a verify would, at the start of the span and after each change in it.
func (r *accessResolver) resolveEachMoment(s span, own []domain.Grant) access {
	var result access
	var changes lastChanges
	moments := []moment{s.from}
	for _, id := range sourcesOf(s) {
		versions := r.grants.versionsOf(id)
		for i := versions.countUpTo(s.from); i < len(versions) && versions[i].at.isBefore(s.until); i++ {
			moments = append(moments, versions[i].at)
			changes.add(versions[i].change)
		}
	}
	result.changes = slices.Collect(maps.Values(changes))

	// A catalog never forgets a permission, so a key's own permissions get a catalog of their own.
	ownSet := new(domain.PermissionCatalog).NewSet(own)
	slugs := map[string]bool{}
	for _, at := range moments {
		permissions := r.permissionsAt(s, ownSet, at)
		for _, slug := range permissions.Slugs() {
			slugs[slug] = true
		}
		// An error means that the query is too costly to match. A review must not miss a key, so that counts as a yes.
		satisfied, err := permissions.Satisfies(r.query)
		if satisfied || err != nil {
			result.satisfiesQuery = true
		}
	}
	result.slugs = slices.Sorted(maps.Keys(slugs))
	return result
}

func (r *accessResolver) permissionsAt(s span, own *domain.PermissionSet, at moment) *domain.EffectivePermissions {
	var roles []*domain.ResolvedRole
	for _, id := range s.key.Roles {
		if role := r.grants.versionsOf(id).valueAt(at).role; role != nil {
			roles = append(roles, role)
		}
	}
	resolved := domain.ResolvedKey{Plan: r.grants.versionsOf(s.owner.Plan).valueAt(at).plan}
	// Each deletion has given its holders a new version. Position 0 makes an older version ignore later deletions.
	resolved.ResolveGrants(own, roles, 0)
	return &resolved.Permissions
}

// unionOf returns the sorted union of two sorted lists. The result may be one of them.
func unionOf(a, b []string) []string {
	if len(a) == 0 {
		return b
	}
	if len(b) == 0 || slices.Equal(a, b) {
		return a
	}
	union := slices.Concat(a, b)
	slices.Sort(union)
	return slices.Compact(union)
}

// lastChanges has the last change that each actor made through each kind of subject. The zero value is empty.
type lastChanges map[changeAuthor]change

type changeAuthor struct {
	actor   domain.Actor
	through domain.Kind
}

func (l *lastChanges) add(c change) {
	if *l == nil {
		*l = lastChanges{}
	}
	author := changeAuthor{actor: c.actor, through: c.through}
	if (*l)[author].at.isBefore(c.at) {
		(*l)[author] = c
	}
}
