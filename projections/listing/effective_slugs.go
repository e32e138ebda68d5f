package listing

import (
	"context"
	"slices"

	"github.com/keyledger/keyledger/domain"
)

// roleSlugs holds the permissions of the roles that a page's keys have. It holds
// each slug once, however many roles grant it, and reads each role once.
type roleSlugs struct {
	session *Session
	slugs   []string
	// indexBySlug and indexesByRole hold indexes into slugs.
	indexBySlug   map[string]int32
	indexesByRole map[domain.ID][]int32
	// size is the size of slugs in a response.
	size int
}

func newRoleSlugs(session *Session) *roleSlugs {
	return &roleSlugs{session: session, indexBySlug: map[string]int32{}, indexesByRole: map[domain.ID][]int32{}}
}

// effectiveSlugs returns a key's own permissions and those of its roles, sorted and without duplicates.
func (r *roleSlugs) effectiveSlugs(ctx context.Context, key KeyView) ([]string, error) {
	unread := slices.DeleteFunc(IDs(key.Roles), func(id domain.ID) bool { return r.indexesByRole[id] != nil })
	sizeBefore := r.size
	for len(unread) > 0 {
		var err error
		unread, err = r.readBatch(ctx, unread)
		if err != nil {
			return nil, err
		}
		if r.size-sizeBefore > MaxItemBytes {
			return nil, tooManyEffectivePermissions(key.ID)
		}
	}

	effective := key.Slugs()
	added := make([]bool, len(r.slugs))
	for _, role := range key.Roles {
		for _, i := range r.indexesByRole[role.ID] {
			if !added[i] {
				added[i] = true
				effective = append(effective, r.slugs[i])
			}
		}
	}
	slices.Sort(effective)
	return slices.Compact(effective), nil
}

// readBatch adds the permissions of a batch of roles, and returns the ids that are left.
func (r *roleSlugs) readBatch(ctx context.Context, ids []domain.ID) ([]domain.ID, error) {
	roles, left, err := r.session.Roles.readBatchOrCached(ctx, ids, []string{"description"})
	if err != nil {
		return nil, err
	}
	viewer := roleViewer{session: r.session}
	if err := viewer.Prepare(ctx, roles); err != nil {
		return nil, err
	}

	for _, role := range roles {
		view, err := viewer.View(ctx, role)
		if err != nil {
			return nil, err
		}
		indexes := make([]int32, len(view.Permissions))
		for i, permission := range view.Permissions {
			indexes[i] = r.indexOf(permission.Slug)
		}
		r.indexesByRole[role.ID] = indexes
	}
	return left, nil
}

// indexOf returns a slug's index in r.slugs, and adds the slug if it is new.
func (r *roleSlugs) indexOf(slug string) int32 {
	index, ok := r.indexBySlug[slug]
	if !ok {
		index = int32(len(r.slugs))
		r.indexBySlug[slug] = index
		r.slugs = append(r.slugs, slug)
		r.size += textSize(slug)
	}
	return index
}

func tooManyEffectivePermissions(key domain.ID) error {
	return domain.Errorf(domain.Conflict, "",
		"the permissions of the roles of key %s take more than %d MiB: read the key and its roles separately, under /v1",
		key, MaxItemBytes>>20)
}
