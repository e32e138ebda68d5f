package usage

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/keyledger/keyledger/domain"
)

// arguments collects the arguments of an SQL statement. A nil *arguments collects nothing.
type arguments []any

// add adds an argument, and returns its placeholder.
func (a *arguments) add(value any) string {
	if a == nil {
		return ""
	}
	*a = append(*a, value)
	return "$" + strconv.Itoa(len(*a))
}

// period is a part of a query's range that consists of whole spans.
type period struct {
	span     Span
	from, to domain.Time
}

// splitRange covers a range of whole hours with the fewest spans, none of them longer than longest.
func splitRange(from, to domain.Time, longest Span) []period {
	if from >= to {
		return nil
	}
	if longest == Hour {
		return []period{{Hour, from, to}}
	}

	const day = 24 * time.Hour
	shorter, wholeFrom, wholeTo := Hour, (from - 1).Floor(day).Add(day), to.Floor(day)
	if longest == Month {
		shorter, wholeFrom, wholeTo = Day, (from - 1).Month(1), to.Month(0)
	}
	if wholeFrom >= wholeTo {
		return splitRange(from, to, shorter)
	}
	return slices.Concat(splitRange(from, wholeFrom, shorter), []period{{longest, wholeFrom, wholeTo}}, splitRange(wholeTo, to, shorter))
}

// rollupFor returns the rollup that answers the query for a span.
func (q *Query) rollupFor(span Span) *rollup {
	needsKey := q.GroupBy.Key || q.Filter.Key != ""
	needsOwner := q.GroupBy.Owner || q.Filter.Owner != ""
	needsTags := len(q.GroupBy.Tags) > 0 || len(q.Filter.Tags) > 0
	switch {
	case span == Month && !needsKey && !needsTags:
		// byKeyspace may be smaller, but only byOwner still has the usage that was pruned.
		return byOwner
	case needsKey || needsOwner:
		return byKey
	default:
		return byKeyspace
	}
}

// sql returns the query's statement. Its columns are the groups, the verifies and the cost.
func (q *Query) sql() (string, []any, error) {
	var args arguments
	groups := q.groupColumns(&Row{Tags: make([]*string, len(q.GroupBy.Tags))}, &args)
	var names, expressions []string
	for i, group := range groups {
		names = append(names, "group"+strconv.Itoa(i))
		expressions = append(expressions, group.sql+" AS "+names[i])
	}

	selected := strings.Join(slices.Concat(names, []string{sumSQL("verifies"), sumSQL("cost")}), ", ")
	sums := `SELECT ` + selected + ` FROM (` + q.sourcesSQL(expressions, &args) + `) usage`
	if len(groups) == 0 {
		return sums, args, nil
	}
	// A settle that changes a charge's tags can leave a group with nothing.
	sums += ` GROUP BY ` + strings.Join(names, ", ") + ` HAVING sum(verifies::float8) <> 0 OR sum(cost::float8) <> 0`

	paging, err := q.pagingSQL(groups, names, &args)
	if err != nil {
		return "", nil, err
	}
	return `SELECT * FROM (` + sums + `) sums ` + paging, args, nil
}

// sumSQL adds up a column as floats, which is much faster than as numerics. Floats are exact up to domain.MaxSafeInteger, as is JSON.
func sumSQL(column string) string {
	return clampSQL(`coalesce(sum(`+column+`::float8), 0)`) + ` AS ` + column
}

// clampSQL converts a number to a bigint that JSON can hold.
func clampSQL(number string) string {
	limit := strconv.Itoa(domain.MaxSafeInteger)
	return `greatest(least(` + number + `, ` + limit + `), -` + limit + `)::bigint`
}

// sourcesSQL selects the expressions and the amounts from the open records, and from the rollups' rows that cover the range.
func (q *Query) sourcesSQL(expressions []string, args *arguments) string {
	selected := `SELECT ` + strings.Join(slices.Concat(expressions, []string{"verifies", clampSQL("cost") + " AS cost"}), ", ")
	filter := q.filterSQL(args)
	between := func(from, to domain.Time) string {
		return ` AND start >= ` + args.add(from.Std()) + ` AND start < ` + args.add(to.Std())
	}

	const openRecords = `(SELECT organization_id, key_id, hour AS start, keyspace_id, owner, nullif(tags, '')::jsonb AS tags,
		outcome, verifies, cost FROM ` + openRecordsSQL + `) open`
	sources := []string{selected + ` FROM ` + openRecords + filter + between(q.From, q.To)}
	for _, part := range splitRange(q.From, q.To, cmp.Or(q.Interval, Month)) {
		table := liveSchema.table(q.rollupFor(part.span).name)
		sources = append(sources, selected+` FROM `+table+filter+` AND span = '`+string(part.span)+`'`+between(part.from, part.to))
	}
	return strings.Join(sources, " UNION ALL ")
}

// filterSQL returns a WHERE clause.
func (q *Query) filterSQL(args *arguments) string {
	where := ` WHERE organization_id = ` + args.add(string(q.Org))
	if q.Filter.Owner == "" && q.Filter.Key == "" {
		// This is always true, and is the condition of the indexes on the organization.
		where += ` AND outcome > 0`
	}
	if q.Filter.Owner != "" {
		where += ` AND owner = ` + args.add(string(q.Filter.Owner))
	}
	if q.Filter.Key != "" {
		where += ` AND key_id = ` + args.add(string(q.Filter.Key))
	}
	if q.Filter.Keyspaces != nil {
		where += ` AND keyspace_id = ANY(` + args.add(q.Filter.Keyspaces) + `)`
	}
	if q.Filter.Code != "" {
		where += ` AND outcome = ` + args.add(outcomeOfCode(q.Filter.Code))
	}
	for _, tag := range q.Filter.Tags {
		where += ` AND tags->>` + args.add(tag.Name) + `::text = ` + args.add(tag.Value)
	}
	return where
}

// pagingSQL returns the clauses that select the page, in the order of travel, with one row more than the limit.
func (q *Query) pagingSQL(groups []groupColumn, names []string, args *arguments) (string, error) {
	// The amount is negated, so that all the sort keys go in one direction and can be compared as a row.
	sortKeys := names
	if q.Order != "" {
		sortKeys = slices.Concat([]string{"-" + string(q.Order)}, names)
	}
	cursor, param, comparison, direction := q.After, "starting_after", " > ", " ASC"
	if q.Before != "" {
		cursor, param, comparison, direction = q.Before, "ending_before", " < ", " DESC"
	}
	orderAndLimit := ` ORDER BY ` + strings.Join(sortKeys, direction+", ") + direction + ` LIMIT ` + strconv.Itoa(q.Limit+1)
	if cursor == "" {
		return orderAndLimit, nil
	}

	amount, values, err := parseCursor(cursor, groups)
	if err != nil {
		return "", domain.Invalid(param, "must come from the URL of another page of the same report")
	}
	var placeholders []string
	if q.Order != "" {
		placeholders = append(placeholders, args.add(-amount))
	}
	for _, value := range values {
		placeholders = append(placeholders, args.add(value))
	}
	return `WHERE (` + strings.Join(sortKeys, ", ") + `)` + comparison + `(` + strings.Join(placeholders, ", ") + `)` + orderAndLimit, nil
}
