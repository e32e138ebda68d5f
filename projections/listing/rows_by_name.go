package listing

import (
	"cmp"
	"context"

	"github.com/keyledger/keyledger/domain"
)

// nameInOrg identifies a permission, role, plan or owner by its name, which is unique only within an organization.
type nameInOrg struct {
	org  domain.ID
	name string
}

// GetByName returns the organization's subject with this name. Only
// permissions, roles, plans and owners can be looked up by name.
func (r *Rows[T]) GetByName(ctx context.Context, org domain.ID, name string) (T, error) {
	var zero T
	if err := r.LoadByName(ctx, org, name); err != nil {
		return zero, err
	}
	// The name may have been cached with only a summary.
	return r.Get(ctx, org, r.cachedByName(org, name).Info().ID)
}

// cachedByName returns the cached subject with this name, or the zero subject.
func (r *Rows[T]) cachedByName(org domain.ID, name string) T {
	// A subject that was renamed or deleted stays cached under its old name, so check the name again.
	subject := r.Cached(r.cachedID(org, name))
	if name == "" || r.table.nameOf(subject) != name {
		var zero T
		return zero
	}
	return subject
}

// GetByNameOrID returns the organization's subject with this name or, if there is none, with this id.
func (r *Rows[T]) GetByNameOrID(ctx context.Context, org domain.ID, nameOrID string) (T, error) {
	subject, err := r.GetByName(ctx, org, nameOrID)
	if err != nil {
		var zero T
		return zero, err
	}
	if subject.Info().Exists() {
		return subject, nil
	}
	return r.Get(ctx, org, domain.ID(nameOrID))
}

// SummariesByNameOrID is like GetByNameOrID for several subjects, and returns summaries: see [Rows.LoadSummaries].
// The result has one subject for each name, in the same order.
func (r *Rows[T]) SummariesByNameOrID(ctx context.Context, org domain.ID, namesOrIDs []string) ([]T, error) {
	if err := r.LoadByName(ctx, org, namesOrIDs...); err != nil {
		return nil, err
	}

	ids := make([]domain.ID, len(namesOrIDs))
	for i, nameOrID := range namesOrIDs {
		ids[i] = cmp.Or(r.cachedByName(org, nameOrID).Info().ID, domain.ID(nameOrID))
	}
	if err := r.LoadSummaries(ctx, ids...); err != nil {
		return nil, err
	}

	subjects := make([]T, len(ids))
	for i, id := range ids {
		if subject := r.Cached(id); subject.Info().Org == org {
			subjects[i] = subject
		}
	}
	return subjects, nil
}

// LoadByName reads the subjects whose names are not cached yet, in one query. It ignores malformed names.
// It reads whole owners, and summaries of other subjects.
func (r *Rows[T]) LoadByName(ctx context.Context, org domain.ID, names ...string) error {
	var uncached []string
	for _, name := range names {
		_, isCached := r.idByName[nameInOrg{org, name}]
		if !isCached && isValidName(name) {
			uncached = append(uncached, name)
		}
	}
	if len(uncached) == 0 {
		return nil
	}

	subjects, err := r.queryByName(ctx, org, uncached)
	if err != nil {
		return err
	}

	// Cache the names that were not found too, so that they are not queried again.
	for _, name := range uncached {
		r.idByName[nameInOrg{org, name}] = ""
	}
	for _, subject := range subjects {
		r.idByName[nameInOrg{org, r.table.nameOf(subject)}] = subject.Info().ID
	}
	return nil
}

func (r *Rows[T]) queryByName(ctx context.Context, org domain.ID, names []string) ([]T, error) {
	where := " WHERE organization_id = $1 AND " + r.table.nameCondition
	if r.table.loadsDetailsByName {
		return r.query(ctx, r.table.selectFrom()+where, org, names)
	}
	return r.querySummaries(ctx, r.table.selectSummariesFrom()+where, org, names)
}

// isValidName reports whether a subject could have this name. Other names must not
// reach Postgres, which fails the query on text such as a NUL byte or invalid UTF-8.
func isValidName(name string) bool {
	_, err := domain.CleanName("", name)
	return err == nil
}

// cachedID returns the id that is cached for a name, or "" if there is none.
func (r *Rows[T]) cachedID(org domain.ID, name string) domain.ID {
	return r.idByName[nameInOrg{org, name}]
}

// putName caches the name of a subject that is being added or changed.
func (r *Rows[T]) putName(subject T) {
	info := subject.Info()
	name := nameInOrg{info.Org, r.table.nameOf(subject)}
	previousID, wasCached := r.idByName[name]
	r.idByName[name] = info.ID

	r.session.onRollback(func() {
		if wasCached {
			r.idByName[name] = previousID
		} else {
			delete(r.idByName, name)
		}
	})
}
