package listing

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/domain"
)

// Views read their rows in batches, and drop each batch before they read the next. The rows
// bypass the session's cache. A request's memory therefore follows what the request shows.
const (
	maxBatchRows = 1000
	// maxBatchBytes ends a batch after the row with which the large columns reach this size.
	maxBatchBytes = 128 << 10
	// replayBatchRows is the size of a batch from the log. It is small, because no sizes are known in advance.
	replayBatchRows = 4
)

// readBatch reads the subjects for as many of the leading ids as fit in a batch, and at least for one id.
// It returns them in the order of the ids, with the ids that are left. The fields of the omitted
// columns may stay zero. An id that has no row is skipped.
func (r *Rows[T]) readBatch(ctx context.Context, ids []domain.ID, omitted []string) (batch []T, left []domain.ID, err error) {
	if r.session.loadFromLog != nil {
		count := min(len(ids), replayBatchRows)
		batch, err = r.replay(ctx, ids[:count])
		return batch, ids[count:], err
	}

	candidates := ids[:min(len(ids), maxBatchRows)]
	batch, err = r.queryBatch(ctx, candidates, omitted)
	if err != nil {
		return nil, nil, err
	}
	if len(batch) == 0 {
		return nil, ids[len(candidates):], nil
	}
	last := slices.Index(candidates, batch[len(batch)-1].Info().ID)
	return batch, ids[last+1:], nil
}

// loadOneBatch is like Load, but reads only as many of the subjects as fit in a batch. The session must have changed none of them.
func (r *Rows[T]) loadOneBatch(ctx context.Context, ids []domain.ID) error {
	uncached := slices.DeleteFunc(slices.Clone(ids), r.hasWholeRow)
	if len(uncached) == 0 {
		return nil
	}
	batch, _, err := r.readBatch(ctx, uncached, nil)
	for _, subject := range batch {
		r.byID[subject.Info().ID] = &cachedRow[T]{current: subject, stored: &subject}
	}
	return err
}

// readBatchOrCached is like readBatch, but returns the first subject alone if the session has it whole.
func (r *Rows[T]) readBatchOrCached(ctx context.Context, ids []domain.ID, omitted []string) (batch []T, left []domain.ID, err error) {
	if r.hasWholeRow(ids[0]) {
		return []T{r.Cached(ids[0])}, ids[1:], nil
	}
	return r.readBatch(ctx, ids, omitted)
}

// queryBatch reads the rows of the leading ids that fit in a batch, in the order of the ids.
func (r *Rows[T]) queryBatch(ctx context.Context, ids []domain.ID, omitted []string) ([]T, error) {
	var subject T
	columns := slices.DeleteFunc(r.table.columns(&subject), func(c column) bool { return slices.Contains(omitted, c.name) })

	rows, _ := r.session.db.Query(ctx, r.table.batchSQL(columns), ids) // ForEachRow returns the error.
	var batch []T
	_, err := pgx.ForEachRow(rows, columnFields(columns), func() error {
		batch = append(batch, subject)
		for _, value := range rows.RawValues() {
			r.session.bytesRead += len(value)
		}
		return nil
	})
	if err != nil {
		return nil, r.table.readError(err)
	}
	sortByIDs(batch, ids)
	return batch, nil
}

// sortByIDs puts subjects in the order that their ids have in a list.
func sortByIDs[T HasInfo](subjects []T, ids []domain.ID) {
	place := make(map[domain.ID]int, len(subjects))
	for i, id := range ids {
		place[id] = i
	}
	slices.SortFunc(subjects, func(a, b T) int { return place[a.Info().ID] - place[b.Info().ID] })
}

// batchSQL returns the query for the columns of one batch of the rows whose ids are in the array $1.
func (t *Table[T]) batchSQL(columns []column) string {
	var sizes []string
	for _, c := range columns {
		if slices.Contains(t.largeColumns, c.name) {
			sizes = append(sizes, "coalesce(octet_length("+c.name+"::text), 0)")
		}
	}
	if len(sizes) == 0 {
		return t.selectColumnsFrom(columns) + " WHERE id = ANY($1)"
	}

	// Postgres must decompress a value to measure it. The recursion measures one row at a time and
	// stops when the batch is full. A running sum in a window function would measure every row.
	return `WITH RECURSIVE measured (count, bytes) AS (
			VALUES (0, 0)
			UNION ALL
			SELECT count + 1, bytes + coalesce(
				(SELECT ` + strings.Join(sizes, " + ") + ` FROM keyledger.` + t.name + ` WHERE id = ($1::text[])[count + 1]), 0)
			FROM measured WHERE count < cardinality($1) AND bytes < ` + strconv.Itoa(maxBatchBytes) + `)
		` + t.selectColumnsFrom(columns) + ` WHERE id = ANY(($1)[1:(SELECT max(count) FROM measured)])`
}

// replay returns the subjects of an InMemory listing, and keeps none that the listing did not have before.
func (r *Rows[T]) replay(ctx context.Context, ids []domain.ID) ([]T, error) {
	uncached := slices.DeleteFunc(slices.Clone(ids), func(id domain.ID) bool { return r.byID[id] != nil })
	if err := r.Load(ctx, uncached...); err != nil {
		return nil, err
	}

	var subjects []T
	for _, id := range ids {
		if subject := r.Cached(id); subject.Info().Exists() {
			subjects = append(subjects, subject)
		}
	}
	for _, id := range uncached {
		delete(r.byID, id)
	}
	return subjects, nil
}

// rowFinder finds the subjects that a batch of views refers to. It reads a batch of them only
// when one is needed, so a page that fills up early does not read the others.
type rowFinder[T domain.Subject[T]] struct {
	rows    *Rows[T]
	omitted []string
	// unread holds the ids that have not been read yet, in the order in which they will be needed.
	unread []domain.ID
	found  map[domain.ID]T
}

// newFinder returns a finder for the ids. The fields of the omitted columns may stay zero.
func (r *Rows[T]) newFinder(ids []domain.ID, omitted []string) *rowFinder[T] {
	finder := &rowFinder[T]{rows: r, omitted: omitted, found: map[domain.ID]T{}}
	finder.unread = slices.DeleteFunc(domain.Distinct(ids), func(id domain.ID) bool { return !id.Valid() || finder.isCached(id) })
	return finder
}

// isCached reports whether the session has all that is needed of a subject. The session's copy
// takes precedence over the table's, because it has the changes that are not flushed yet.
func (f *rowFinder[T]) isCached(id domain.ID) bool {
	row := f.rows.byID[id]
	if row == nil {
		return false
	}
	isNeeded := func(column string) bool { return !slices.Contains(f.omitted, column) }
	return !row.isSummary || !slices.ContainsFunc(f.rows.table.detailColumns, isNeeded)
}

// find returns the subject with one of the finder's ids, or the zero subject if there is none.
func (f *rowFinder[T]) find(ctx context.Context, id domain.ID) (T, error) {
	if id == "" || f.isCached(id) {
		return f.rows.Cached(id), nil
	}

	for !f.found[id].Info().Exists() && len(f.unread) > 0 {
		batch, left, err := f.rows.readBatch(ctx, f.unread, f.omitted)
		if err != nil {
			var zero T
			return zero, err
		}
		f.unread = left
		for _, subject := range batch {
			f.found[subject.Info().ID] = subject
		}
	}
	return f.found[id], nil
}
