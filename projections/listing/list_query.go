package listing

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/keyledger/keyledger/domain"
)

// listQuery builds the SQL of a filtered list. Filters add conditions to the
// query, and build turns the conditions into a statement.
type listQuery struct {
	// conditions are joined with AND.
	conditions []string

	// alternatives, if there are any, are further conditions of which a row must meet
	// one. No row may meet two, or the list would show the row twice. Each alternative
	// becomes its own SELECT, which Postgres can read from an index in list order.
	// Postgres could not do that for a single condition with OR.
	alternatives []string

	// join is an optional JOIN clause.
	join string
	// sortBy replaces defaultSortColumns when the joined table has an index on copies of those columns.
	sortBy sortColumns

	// args are the values of the placeholders $1, $2 and so on.
	args []any
}

// sortColumns names the two columns that order a list.
type sortColumns struct {
	createdAt string
	position  string
}

// defaultSortColumns orders rows by creation time. The position in the log breaks ties.
var defaultSortColumns = sortColumns{createdAt: "created_at", position: "position"}

// selectedSortColumns are the names under which buildWithSortColumns selects the columns that order the list.
var selectedSortColumns = sortColumns{createdAt: "sort_time", position: "sort_position"}

// direction is the way in which a scan moves through a list.
type direction int

const (
	towardOlder direction = iota
	towardNewer
)

func (d direction) opposite() direction {
	if d == towardOlder {
		return towardNewer
	}
	return towardOlder
}

// scanRange selects consecutive rows of a list. The rows are returned nearest to start first.
type scanRange struct {
	// Either start or cursor is the row to start from. If both are zero, the scan covers the list from one end.
	start        domain.SubjectInfo
	cursor       cursorRow
	includeStart bool
	direction    direction
	limit        int
}

// cursorRow names a row that has not been read. A scan that starts from a row that does not exist is empty.
type cursorRow struct {
	table   string
	org, id domain.ID
}

// bind adds an argument to the query, and returns its placeholder, such as "$3".
func (q *listQuery) bind(value any) string {
	q.args = append(q.args, value)
	return "$" + strconv.Itoa(len(q.args))
}

// where adds a condition that is complete SQL.
func (q *listQuery) where(condition string) {
	q.conditions = append(q.conditions, condition)
}

// whereArgs adds a condition with arguments: see bindAll.
func (q *listQuery) whereArgs(template string, values ...any) {
	q.where(q.bindAll(template, values...))
}

// bindAll adds arguments to the query. It returns the template with each %s replaced
// by the placeholder of one value, so no value is ever written into the SQL text.
func (q *listQuery) bindAll(template string, values ...any) string {
	placeholders := make([]any, len(values))
	for i, value := range values {
		placeholders[i] = q.bind(value)
	}
	return fmt.Sprintf(template, placeholders...)
}

// whereIn adds the condition that a column holds one of the ids.
func (q *listQuery) whereIn(column string, ids []domain.ID) {
	if len(ids) == 1 {
		// Postgres reads an index in list order for "=", but not for "= ANY".
		q.whereArgs(column+" = %s", ids[0])
		return
	}
	q.whereArgs(column+" = ANY(%s)", ids)
}

// build returns the statement that reads a range of the list, and the statement's
// arguments. It works on a copy of the query, so one query can serve several scans.
func (q listQuery) build(selectFrom string, scan scanRange) (string, []any) {
	q.conditions = slices.Clone(q.conditions)
	q.args = slices.Clone(q.args)
	sortBy := cmp.Or(q.sortBy, defaultSortColumns)
	q.startFrom(scan, sortBy)

	orderAndLimit := q.orderAndLimit(scan, sortBy)
	if len(q.alternatives) == 0 {
		return selectFrom + q.join + q.whereClause() + orderAndLimit, q.args
	}

	// Read up to the limit for each alternative, then merge the results and apply the limit again.
	selects := make([]string, len(q.alternatives))
	for i, alternative := range q.alternatives {
		selects[i] = "(" + selectFrom + q.join + q.whereClause(alternative) + orderAndLimit + ")"
	}
	merge := q.orderAndLimit(scan, defaultSortColumns)
	return "SELECT * FROM (" + strings.Join(selects, " UNION ALL ") + ") found" + merge, q.args
}

// buildWithSortColumns is like build, and also selects selectedSortColumns. An outer query that orders by them needs no sort.
func (q listQuery) buildWithSortColumns(columns, from string, scan scanRange) (string, []any) {
	sortBy := cmp.Or(q.sortBy, defaultSortColumns)
	return q.build("SELECT "+columns+", "+sortBy.createdAt+" AS sort_time, "+sortBy.position+" AS sort_position FROM "+from, scan)
}

func (q *listQuery) startFrom(scan scanRange, sortBy sortColumns) {
	comparison := "(" + sortBy.createdAt + ", " + sortBy.position + ") " + scan.operator()
	if scan.start.Exists() {
		q.whereArgs(comparison+" (%s, %s)", scan.start.CreatedAt.Std(), scan.start.Position)
	}
	if scan.cursor.id != "" {
		q.whereArgs(comparison+" (SELECT c.created_at, c.position FROM keyledger."+scan.cursor.table+
			" c WHERE c.id = %s AND (c.organization_id = %s) IS TRUE)", scan.cursor.id, scan.cursor.org)
	}
}

func (q *listQuery) whereClause(furtherConditions ...string) string {
	return " WHERE " + strings.Join(slices.Concat(q.conditions, furtherConditions), " AND ")
}

// orderAndLimit returns a scan's ORDER BY and LIMIT clauses. The limit is an argument, so that all limits share one prepared statement.
func (q *listQuery) orderAndLimit(scan scanRange, sortBy sortColumns) string {
	return scan.order(sortBy) + " LIMIT " + q.bind(scan.limit)
}

// operator returns the SQL operator that compares a row in the range with the start.
func (s scanRange) operator() string {
	operator := ">"
	if s.direction == towardOlder {
		operator = "<"
	}
	if s.includeStart {
		operator += "="
	}
	return operator
}

// includes reports whether a row is in the range that starts from another row, whatever the range's limit.
func (s scanRange) includes(row, start domain.SubjectInfo) bool {
	if row.ID == start.ID {
		return s.includeStart
	}
	isOlder := newestFirst(start, row) < 0
	return isOlder == (s.direction == towardOlder)
}

// order returns the scan's ORDER BY clause.
func (s scanRange) order(sortBy sortColumns) string {
	if s.direction == towardOlder {
		return " ORDER BY " + sortBy.createdAt + " DESC, " + sortBy.position + " DESC"
	}
	return " ORDER BY " + sortBy.createdAt + ", " + sortBy.position
}
