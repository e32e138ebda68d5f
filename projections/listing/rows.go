package listing

import (
	"context"

	"github.com/keyledger/keyledger/domain"
)

// Rows is one table as a session sees it: a cache of the rows that the session
// has read, with the session's changes applied.
//
// A subject that is not found is not an error. The methods return the zero
// subject instead, whose Exists method reports false.
type Rows[T domain.Subject[T]] struct {
	session *Session
	table   *Table[T]

	// byID also has an entry for each id that is known to have no row.
	byID map[domain.ID]*cachedRow[T]
	// idByName maps a name that is known to be free to "".
	idByName map[nameInOrg]domain.ID
	// dirty holds the rows that have changed since the last flush.
	dirty []*cachedRow[T]
	// changes counts every change and every rollback, so that a result that was computed from the rows can be cached.
	changes int
}

// cachedRow is one subject in a session's cache.
type cachedRow[T any] struct {
	// current is the subject with the session's changes applied.
	current T
	// stored is the subject as the table has it, or nil if the table has no such row.
	stored *T
	// isDirty is true while the row is in Rows.dirty.
	isDirty bool
	// isSummary is true while current and stored lack their details: see [Rows.LoadSummaries].
	isSummary bool
}

// Get returns the subject with this id, if the subject belongs to the organization.
func (r *Rows[T]) Get(ctx context.Context, org, id domain.ID) (T, error) {
	var zero T
	if err := r.Load(ctx, id); err != nil {
		return zero, err
	}

	subject := r.Cached(id)
	if subject.Info().Org != org {
		return zero, nil
	}
	return subject, nil
}

// Load reads the subjects that are not cached yet, in one query. It ignores malformed ids.
func (r *Rows[T]) Load(ctx context.Context, ids ...domain.ID) error {
	var uncached []domain.ID
	for _, id := range ids {
		if !r.hasWholeRow(id) && id.Valid() {
			uncached = append(uncached, id)
		}
	}
	if len(uncached) == 0 {
		return nil
	}

	if err := r.loadUncached(ctx, uncached); err != nil {
		return err
	}

	// Cache the ids that were not found too, so that they are not queried again.
	for _, id := range uncached {
		r.ensureRow(id)
	}
	return nil
}

func (r *Rows[T]) hasWholeRow(id domain.ID) bool {
	row := r.byID[id]
	return row != nil && !row.isSummary
}

func (r *Rows[T]) loadUncached(ctx context.Context, ids []domain.ID) error {
	if r.session.loadFromLog != nil {
		return r.session.loadFromLog(ctx, ids)
	}
	_, err := r.query(ctx, r.table.selectFrom()+" WHERE id = ANY($1)", ids)
	return err
}

// Cached returns a subject from the cache, and never queries. Unlike Get, it does not check the organization.
// The subject has its details only if it was loaded with them.
func (r *Rows[T]) Cached(id domain.ID) T {
	if row := r.byID[id]; row != nil {
		return row.current
	}
	var zero T
	return zero
}

// Put adds a new subject, or changes a subject that the session has already
// read. The change is buffered until the next flush.
func (r *Rows[T]) Put(subject T) {
	row := r.ensureRow(subject.Info().ID)
	r.session.AddQuotaUse(subject.Info().Org, subject.QuotaUse().Minus(row.current.QuotaUse()))
	if r.table.forgetsAddresses != nil && r.table.forgetsAddresses(subject, row.current) {
		r.session.forgetAddresses(subject.Info().ID)
	}

	previous, wasSummary := row.current, row.isSummary
	r.setCurrent(row, subject)
	r.session.onRollback(func() {
		if wasSummary {
			// The details may have been loaded since, and must stay.
			r.table.copyDetails(&previous, &row.current)
		}
		r.setCurrent(row, previous)
	})

	if r.table.nameOf != nil {
		r.putName(subject)
	}
}

// ensureRow returns the cache entry for an id. If there is none, it adds an empty entry.
func (r *Rows[T]) ensureRow(id domain.ID) *cachedRow[T] {
	row := r.byID[id]
	if row == nil {
		row = &cachedRow[T]{}
		r.byID[id] = row
	}
	return row
}

func (r *Rows[T]) setCurrent(row *cachedRow[T], subject T) {
	row.current = subject
	r.changes++
	if !row.isDirty {
		row.isDirty = true
		r.dirty = append(r.dirty, row)
	}
}

// query runs SQL that starts with the table's selectFrom, and caches the rows.
// A row that is already cached is returned with the session's changes applied.
func (r *Rows[T]) query(ctx context.Context, sql string, args ...any) ([]T, error) {
	subjects, err := r.table.query(ctx, r.session.db, sql, args...)
	if err != nil {
		return nil, err
	}

	for i, subject := range subjects {
		id := subject.Info().ID
		if row := r.byID[id]; row == nil {
			r.byID[id] = &cachedRow[T]{current: subject, stored: &subject}
		} else if row.isSummary {
			r.addDetails(row, &subject)
		}
		subjects[i] = r.byID[id].current
	}
	return subjects, nil
}

// selectWhere returns the rows that meet an SQL condition. It flushes first, so
// that the condition is tested against the session's own changes.
func (r *Rows[T]) selectWhere(ctx context.Context, condition string, args ...any) ([]T, error) {
	if err := r.session.Flush(ctx); err != nil {
		return nil, err
	}
	return r.query(ctx, r.table.selectFrom()+" WHERE "+condition, args...)
}

// flush writes the dirty rows.
func (r *Rows[T]) flush(ctx context.Context) error {
	if err := r.flushSummaries(ctx); err != nil {
		return err
	}

	var before []T
	// Rows point into after, so it has its full capacity from the start.
	after := make([]T, 0, len(r.dirty))
	for _, row := range r.dirty {
		if row.stored != nil {
			before = append(before, *row.stored)
		}
		row.stored = nil
		row.isDirty = false

		// A dirty subject does not exist if its creation was rolled back.
		if row.current.Info().Exists() {
			after = append(after, row.current)
			row.stored = &after[len(after)-1]
		}
	}
	r.dirty = nil

	if err := r.table.replaceRows(ctx, r.session.db, before, after); err != nil {
		return err
	}
	if r.table.syncOtherProjection == nil {
		return nil
	}
	return r.table.syncOtherProjection(ctx, r.session.db, before, after)
}

func (r *Rows[T]) tableName() string { return r.table.name }

// cacheSize returns the number of cached rows and names.
func (r *Rows[T]) cacheSize() int { return len(r.byID) + len(r.idByName) }

// resetCache empties the cache. No row may be dirty.
func (r *Rows[T]) resetCache() {
	r.byID = map[domain.ID]*cachedRow[T]{}
	r.idByName = map[nameInOrg]domain.ID{}
}
