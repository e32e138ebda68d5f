package listing

import (
	"context"
	"fmt"
	"slices"

	"github.com/keyledger/keyledger/domain"
)

// LoadSummaries is like Load, but may leave out the subjects' details, which are the fields that can
// be large. A key's details are its meta, roles, permissions and rate limits. A role's are its permissions.
// A plan's are its meta, permissions and rate limits. An owner's are its meta, rate limits and keyspaces.
//
// Use it to handle many subjects at a cost that does not depend on their size. A method that
// reads whole subjects adds the details to a summary that is in the cache.
func (r *Rows[T]) LoadSummaries(ctx context.Context, ids ...domain.ID) error {
	var uncached []domain.ID
	for _, id := range ids {
		if r.byID[id] == nil && id.Valid() {
			uncached = append(uncached, id)
		}
	}
	if len(uncached) == 0 {
		return nil
	}
	if r.session.loadFromLog != nil {
		return r.Load(ctx, uncached...)
	}

	if _, err := r.querySummaries(ctx, r.table.selectSummariesFrom()+" WHERE id = ANY($1)", uncached); err != nil {
		return err
	}
	// Cache the ids that were not found too, so that they are not queried again.
	for _, id := range uncached {
		r.ensureRow(id)
	}
	return nil
}

// querySummaries is like query, for SQL that starts with the table's selectSummariesFrom.
func (r *Rows[T]) querySummaries(ctx context.Context, sql string, args ...any) ([]T, error) {
	subjects, err := r.table.queryColumns(ctx, r.session.db, r.table.summaryColumns, sql, args...)
	if err != nil {
		return nil, err
	}

	for i, subject := range subjects {
		id := subject.Info().ID
		if r.byID[id] == nil {
			r.byID[id] = &cachedRow[T]{current: subject, stored: &subject, isSummary: r.table.detailColumns != nil}
		}
		subjects[i] = r.byID[id].current
	}
	return subjects, nil
}

// selectSummariesWhere is like selectWhere, but returns summaries.
func (r *Rows[T]) selectSummariesWhere(ctx context.Context, condition string, args ...any) ([]T, error) {
	if err := r.session.Flush(ctx); err != nil {
		return nil, err
	}
	return r.querySummaries(ctx, r.table.selectSummariesFrom()+" WHERE "+condition, args...)
}

// addDetails turns a cached summary into a whole row. It keeps the session's changes to the summary.
func (r *Rows[T]) addDetails(row *cachedRow[T], whole *T) {
	r.table.copyDetails(&row.current, whole)
	r.table.copyDetails(row.stored, whole)
	row.isSummary = false
}

// flushSummaries writes the dirty rows that are summaries, and takes them out of r.dirty.
func (r *Rows[T]) flushSummaries(ctx context.Context) error {
	var before, after []T
	for _, row := range r.dirty {
		if row.isSummary {
			before = append(before, *row.stored)
			after = append(after, row.current)
			*row.stored = row.current
			row.isDirty = false
		}
	}
	if len(after) == 0 {
		return nil
	}
	r.dirty = slices.DeleteFunc(r.dirty, func(row *cachedRow[T]) bool { return row.isSummary })

	if r.table.updateSummaries == nil {
		return fmt.Errorf("a row of the %s table was changed without its details", r.table.name)
	}
	return r.table.updateSummaries(ctx, r.session.db, before, after)
}

func (t *Table[T]) summaryColumns(subject *T) []column {
	return slices.DeleteFunc(t.columns(subject), func(c column) bool { return slices.Contains(t.detailColumns, c.name) })
}

// selectSummariesFrom returns the SELECT and FROM clauses of a query for summaries.
func (t *Table[T]) selectSummariesFrom() string {
	return t.selectColumnsFrom(t.summaryColumns(new(T)))
}
