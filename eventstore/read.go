package eventstore

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

// Parts says which parts of each event to read.
type Parts int

// Each value includes the parts of the values before it.
const (
	PublicParts Parts = iota
	PrivateParts
	SecretParts
)

// columnCount is how many of partColumns to read. The private and the secret part each have a salt and data.
func (p Parts) columnCount() int { return 2 * int(p) }

// Range selects events from a log. A field with its zero value does not restrict the selection.
type Range struct {
	Log Log
	// After and Before are positions, and both are exclusive.
	After, Before int64
	Limit         int
	// Backward reads the newest event first.
	Backward bool
	// BySubject sorts by subject, and then by position.
	BySubject bool
	Parts     Parts
	// PublicOnlyTypes are the event types of which only the public part is read, whatever Parts says.
	PublicOnlyTypes []string

	Org       domain.ID
	Keyspaces []domain.ID
	Subjects  []domain.ID
	Types     []string
	// Mentions selects the events that have this id as their subject, or anywhere in their public part.
	Mentions domain.ID
	// Positions, unless it is nil, selects only the events at these positions.
	Positions []int64
	Condition Condition
}

// Read returns all the events of a range. An event can exceed a megabyte, so use [ReadPage] for more than a few.
func Read(ctx context.Context, db postgres.Querier, r Range) ([]Envelope, error) {
	var events []Envelope
	err := ForEach(ctx, db, r, func(e *Envelope) error {
		events = append(events, *e)
		return nil
	})
	if err != nil {
		return nil, err
	}
	return events, nil
}

// ForEach streams the events of a range to visit, and stops at visit's first error.
// The same *Envelope is passed each time. Copy it to keep it: its strings and bytes are not reused.
func ForEach(ctx context.Context, db postgres.Querier, r Range, visit func(*Envelope) error) error {
	r.skipAbsentParts()
	sql, args := r.sql()
	rows, _ := db.Query(ctx, sql, args...) // rows.Err returns the error
	defer rows.Close()

	var event Envelope
	fields := event.fieldsWith(r.Parts)
	for rows.Next() {
		if err := rows.Scan(fields...); err != nil {
			return fmt.Errorf("read an event of the %s log: %w", r.Log, err)
		}
		if err := visit(&event); err != nil {
			return err
		}
	}
	if err := rows.Err(); err != nil {
		return fmt.Errorf("read the %s log: %w", r.Log, err)
	}
	return nil
}

// skipAbsentParts corrects r.Parts for usage events, which have only a public part.
func (r *Range) skipAbsentParts() {
	if r.Log == Usage {
		r.Parts = PublicParts
	}
}

func (r *Range) columns() []string {
	return slices.Concat(eventColumns, partColumns[:r.Parts.columnCount()])
}

func (r *Range) sql() (string, []any) {
	var args queryArgs
	sql := "SELECT " + strings.Join(r.columns(), ", ") + " FROM " + r.fromSQL(&args) + " WHERE " + r.whereSQL(&args) + " ORDER BY " + r.orderSQL()
	if r.Limit != 0 {
		sql += " LIMIT " + strconv.Itoa(r.Limit)
	}
	return sql, args
}

func (r *Range) fromSQL(args *queryArgs) string {
	events := "keyledger." + r.Log.Table() + " e"
	if r.Parts == PublicParts {
		return events
	}
	wanted := "p.position = e.position"
	if len(r.PublicOnlyTypes) > 0 {
		wanted += " AND e.type <> ALL(" + args.add(r.PublicOnlyTypes) + ")"
	}
	if r.Limit == 0 && len(r.PublicOnlyTypes) == 0 {
		return events + " LEFT JOIN keyledger.private_parts USING (position)"
	}
	// Look up each event's parts. With a plain join, Postgres may choose a merge
	// join, which scans the parts from the start of the log for every page.
	return events + " LEFT JOIN LATERAL (SELECT " + strings.Join(partColumns, ", ") +
		" FROM keyledger.private_parts p WHERE " + wanted + " LIMIT 1) p ON true"
}

func (r *Range) whereSQL(args *queryArgs) string {
	where := "position > " + args.add(r.After)
	if r.Before != 0 {
		where += " AND position < " + args.add(r.Before)
	}
	if r.Org != "" {
		where += " AND organization_id = " + args.add(r.Org)
	}
	where += andOneOf("keyspace_id", r.Keyspaces, args)
	where += andOneOf("subject", r.Subjects, args)
	where += andOneOf("type", r.Types, args)
	if r.Mentions != "" {
		where += " AND strpos(subject || data::text, " + args.add(r.Mentions) + ") > 0"
	}
	if r.Positions != nil {
		where += " AND position = ANY(" + args.add(r.Positions) + ")"
	}
	if r.Condition != nil {
		where += " AND (" + r.Condition(args.add) + ")"
	}
	return where
}

func (r *Range) orderSQL() string {
	switch {
	case r.BySubject:
		return "subject, position"
	case r.Backward:
		return "position DESC"
	}
	return "position"
}

// queryArgs collects the arguments of a query.
type queryArgs []any

// add returns the value's placeholder, such as $1.
func (a *queryArgs) add(value any) string {
	*a = append(*a, value)
	return "$" + strconv.Itoa(len(*a))
}

// andOneOf returns a condition that column has one of the values, or "" if there are none.
// A single value is compared with =, because only then can Postgres take the order from an index.
func andOneOf[T ~string](column string, values []T, args *queryArgs) string {
	switch len(values) {
	case 0:
		return ""
	case 1:
		return " AND " + column + " = " + args.add(values[0])
	}
	return " AND " + column + " = ANY(" + args.add(values) + ")"
}
