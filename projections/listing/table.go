package listing

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

// Table describes how one kind of subject is stored. Only name and columns are required.
type Table[T domain.Subject[T]] struct {
	name string

	// columns pairs each column with a field of the subject, for both reading and writing.
	columns func(*T) []column
	// derivedColumns computes the columns that exist only for indexes. They are never read back into a subject.
	derivedColumns func(*T) []column

	// detailColumns are the columns that can be large, and that a summary leaves out. copyDetails copies their fields.
	detailColumns []string
	copyDetails   func(to, from *T)
	// updateSummaries writes the changes to rows that were loaded as summaries. Without it, summaries are read-only.
	updateSummaries syncFunc[T]

	// nameOf returns the name that is unique in the subject's organization, or "" once the subject has released it.
	nameOf func(T) string
	// nameCondition is the SQL condition that selects the subjects whose names are in the array $2.
	nameCondition string
	// loadsDetailsByName makes Rows.LoadByName read whole rows. It saves a second query if most callers need the details.
	loadsDetailsByName bool

	// searchColumns are the columns, besides the id, in which Rows.List looks for Filter.Text.
	searchColumns []string

	// largeColumns are the columns whose values can take several kilobytes. They decide where a batch of rows ends.
	largeColumns []string
	// servedSize returns the most bytes that a subject takes in a response. Rows.List needs it.
	servedSize func(T) int

	// syncJoinTable updates a join table of the listing whenever rows are written.
	syncJoinTable syncFunc[T]
	// syncOtherProjection updates a table of another projection when a session flushes.
	// Repair and Populate do not call it, because that projection rebuilds its own tables.
	syncOtherProjection syncFunc[T]
	// forgetsAddresses reports whether a change deletes the subject's recent addresses.
	forgetsAddresses func(after, before T) bool
}

// syncFunc updates a dependent table when the rows in before are replaced by the rows in after.
// A new row is only in after. A removed row is only in before.
type syncFunc[T any] func(ctx context.Context, db postgres.Querier, before, after []T) error

// column pairs the name of a column with the value that pgx scans into or encodes.
type column struct {
	name  string
	field any
}

// subjectColumns returns the columns that every table has, followed by the table's own columns.
func subjectColumns(info *domain.SubjectInfo, own ...column) []column {
	return append([]column{
		{"id", postgres.Text(&info.ID)},
		{"organization_id", postgres.Text(&info.Org)},
		{"position", &info.Position},
		{"version", &info.Version},
		{"created_at", postgres.Time(&info.CreatedAt)},
		{"updated_at", postgres.Time(&info.UpdatedAt)},
	}, own...)
}

func columnNames(columns []column) []string {
	names := make([]string, len(columns))
	for i, c := range columns {
		names[i] = c.name
	}
	return names
}

func columnFields(columns []column) []any {
	fields := make([]any, len(columns))
	for i, c := range columns {
		fields[i] = c.field
	}
	return fields
}

// allColumns returns every column that is written for a subject, including the derived columns.
func (t *Table[T]) allColumns(subject *T) []column {
	if t.derivedColumns == nil {
		return t.columns(subject)
	}
	return append(t.columns(subject), t.derivedColumns(subject)...)
}

// selectFrom returns the SELECT and FROM clauses of a query for whole subjects.
func (t *Table[T]) selectFrom() string {
	return t.selectColumnsFrom(t.columns(new(T)))
}

func (t *Table[T]) selectColumnsFrom(columns []column) string {
	return "SELECT " + strings.Join(columnNames(columns), ", ") + " FROM keyledger." + t.name
}

// query runs SQL that selects the same columns as selectFrom, and returns the subjects.
func (t *Table[T]) query(ctx context.Context, db postgres.Querier, sql string, args ...any) ([]T, error) {
	return t.queryColumns(ctx, db, t.columns, sql, args...)
}

// queryColumns is like query, for SQL that selects the given columns.
func (t *Table[T]) queryColumns(
	ctx context.Context, db postgres.Querier, columns func(*T) []column, sql string, args ...any,
) ([]T, error) {
	rows, err := db.Query(ctx, sql, args...)
	if err != nil {
		return nil, t.readError(err)
	}

	var subject T
	var subjects []T
	_, err = pgx.ForEachRow(rows, columnFields(columns(&subject)), func() error {
		subjects = append(subjects, subject)
		return nil
	})
	if err != nil {
		return nil, t.readError(err)
	}
	return subjects, nil
}

// ForEach streams every row of the table to visit, in no particular order. The
// fields of skippedColumns stay zero. Every call to visit gets the
// same pointer, so visit must copy a subject to keep it.
func (t *Table[T]) ForEach(ctx context.Context, db postgres.Querier, visit func(*T) error, skippedColumns ...string) error {
	var subject T
	columns := slices.DeleteFunc(t.columns(&subject), func(c column) bool { return slices.Contains(skippedColumns, c.name) })

	rows, err := db.Query(ctx, t.selectColumnsFrom(columns))
	if err != nil {
		return t.readError(err)
	}
	defer rows.Close()

	fields := columnFields(columns)
	for rows.Next() {
		if err := rows.Scan(fields...); err != nil {
			return t.readError(err)
		}
		if err := visit(&subject); err != nil {
			return err
		}
	}
	if err := rows.Err(); err != nil {
		return t.readError(err)
	}
	return nil
}

func (t *Table[T]) readError(err error) error {
	return fmt.Errorf("read the %s table: %w", t.name, err)
}

// replaceRows deletes the rows in before and inserts the rows in after. One
// DELETE and one COPY do the work, however many rows there are.
func (t *Table[T]) replaceRows(ctx context.Context, db postgres.Querier, before, after []T) error {
	if len(before) > 0 {
		if err := deleteRows(ctx, db, t.name, IDs(before)); err != nil {
			return err
		}
	}

	if err := t.insertRows(ctx, db, after); err != nil {
		return err
	}

	if t.syncJoinTable == nil {
		return nil
	}
	return t.syncJoinTable(ctx, db, before, after)
}

func (t *Table[T]) insertRows(ctx context.Context, db postgres.Querier, subjects []T) error {
	if len(subjects) == 0 {
		return nil
	}

	// The fields point into one variable, which holds each subject in turn. That saves building them for every row.
	var subject T
	fields := columnFields(t.columns(&subject))
	storedCount := len(fields)
	return postgres.CopyEach(ctx, db, t.name, columnNames(t.allColumns(&subject)), len(subjects), func(i int) []any {
		subject = subjects[i]
		if t.derivedColumns != nil {
			fields = append(fields[:storedCount], columnFields(t.derivedColumns(&subject))...)
		}
		return fields
	})
}

func deleteRows(ctx context.Context, db postgres.Querier, table string, ids []domain.ID) error {
	if _, err := db.Exec(ctx, "DELETE FROM keyledger."+table+" WHERE id = ANY($1)", ids); err != nil {
		return fmt.Errorf("delete from the %s table: %w", table, err)
	}
	return nil
}

// HasInfo is implemented by every subject and every view.
type HasInfo interface{ Info() domain.SubjectInfo }

// IDs returns the ids of the subjects, in the same order.
func IDs[T HasInfo](subjects []T) []domain.ID {
	ids := make([]domain.ID, len(subjects))
	for i, subject := range subjects {
		ids[i] = subject.Info().ID
	}
	return ids
}
