package replay

import (
	"slices"

	"github.com/keyledger/keyledger/domain"
)

// grantHistory holds the permissions of the roles and the plans over time, and the deletions of permissions.
type grantHistory struct {
	keepSince domain.Time
	catalog   domain.PermissionCatalog
	sources   map[domain.ID]*grantSource
	// holders has the sources that hold or have held each permission.
	holders map[domain.ID][]*grantSource
	// deletions has the event that deleted each deleted permission.
	deletions map[domain.ID]change
}

// grantSource is a role or a plan.
type grantSource struct {
	// Either role or plan exists. It has the latest state.
	role domain.Role
	plan domain.Plan
	// slugs has the permissions of the latest version, sorted.
	slugs    []string
	versions timeline[resolvedSource]
}

// resolvedSource has either a role or a plan. Its set has no permission that had been deleted when it was built.
type resolvedSource struct {
	role *domain.ResolvedRole
	plan *domain.ResolvedPlan
}

func newGrantHistory(keepSince domain.Time) *grantHistory {
	return &grantHistory{
		keepSince: keepSince,
		sources:   map[domain.ID]*grantSource{},
		holders:   map[domain.ID][]*grantSource{},
		deletions: map[domain.ID]change{},
	}
}

func (g *grantHistory) ensureSource(id domain.ID) *grantSource {
	if g.sources[id] == nil {
		g.sources[id] = &grantSource{}
	}
	return g.sources[id]
}

// versionsOf returns the versions of a role or a plan. It returns none for the empty id.
func (g *grantHistory) versionsOf(id domain.ID) timeline[resolvedSource] {
	if source := g.sources[id]; source != nil {
		return source.versions
	}
	return nil
}

func (g *grantHistory) applyToRole(event domain.RecordedEvent) {
	source := g.ensureSource(event.Subject)
	source.role = source.role.Apply(event)
	g.addHolder(source, source.role.Permissions)
	g.addVersion(source, changeOf(event))
}

func (g *grantHistory) applyToPlan(event domain.RecordedEvent) {
	source := g.ensureSource(event.Subject)
	source.plan = source.plan.Apply(event)
	g.addHolder(source, source.plan.Permissions)
	g.addVersion(source, changeOf(event))
}

func (g *grantHistory) deletePermission(event domain.RecordedEvent) {
	g.deletions[event.Subject] = changeOf(event)
	g.catalog.Delete(event.Subject, event.Position)
	for _, source := range domain.Distinct(g.holders[event.Subject]) {
		g.addVersion(source, changeOf(event))
	}
	delete(g.holders, event.Subject)
}

// addHolder notes the grants that the source's latest version does not have.
func (g *grantHistory) addHolder(source *grantSource, grants []domain.Grant) {
	for _, grant := range grants {
		if _, isHeld := slices.BinarySearch(source.slugs, grant.Slug); !isHeld {
			g.holders[grant.ID] = append(g.holders[grant.ID], source)
		}
	}
}

// addVersion resolves the source's latest state. It adds no version if the permissions are the same as before.
func (g *grantHistory) addVersion(source *grantSource, cause change) {
	var resolved resolvedSource
	var permissions domain.EffectivePermissions
	// A version keeps only the set of its permissions, because the rest of a role or a plan can be large.
	if source.role.Exists() {
		resolved.role = new(g.catalog.ResolveRole(source.role))
		resolved.role.Role = domain.Role{SubjectInfo: source.role.SubjectInfo, Deleted: source.role.Deleted}
		permissions.Add(resolved.role.PermissionSet)
	} else {
		resolved.plan = g.catalog.ResolvePlan(source.plan)
		resolved.plan.Plan = domain.Plan{SubjectInfo: source.plan.SubjectInfo, Deleted: source.plan.Deleted}
		permissions.Add(resolved.plan.PermissionSet)
	}

	slugs := permissions.Slugs()
	if slices.Equal(slugs, source.slugs) {
		return
	}
	source.slugs = slugs
	source.versions = source.versions.with(version[resolvedSource]{change: cause, value: resolved}, g.keepSince)
}

// liveGrants returns a key's own grants without those whose permission had been deleted at a moment.
func (g *grantHistory) liveGrants(grants []domain.Grant, at moment) []domain.Grant {
	return slices.DeleteFunc(slices.Clone(grants), func(grant domain.Grant) bool {
		deletion, isDeleted := g.deletions[grant.ID]
		return isDeleted && !at.isBefore(deletion.at)
	})
}
