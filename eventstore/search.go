package eventstore

import (
	"context"
	"fmt"
	"strconv"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

// This file has what a search needs in order to read a range one bounded part at a time.

// Condition returns an SQL condition on the event e. It calls arg to get the placeholder of each value.
type Condition func(arg func(value any) string) string

// Between returns the part of the range that lies between two positions. Both are exclusive, and before may be 0 for no end.
func (r Range) Between(after, before int64) Range {
	r.After = max(r.After, after)
	if r.Before == 0 || (before != 0 && before < r.Before) {
		r.Before = before
	}
	return r
}

// IsEmpty reports whether no position lies between the range's bounds.
func (r Range) IsEmpty() bool { return r.Before != 0 && r.Before <= r.After+1 }

// Through returns the part of the range that is read up to and including a position.
func (r Range) Through(position int64) Range {
	if r.Backward {
		return r.Between(position-1, 0)
	}
	return r.Between(0, position+1)
}

// Past returns the part of the range that is read after a position.
func (r Range) Past(position int64) Range {
	if r.Backward {
		return r.Between(0, position)
	}
	return r.Between(position, 0)
}

// FirstPositions returns the part of the range that is read first, with at most count positions. r.Before must be set.
func (r Range) FirstPositions(count int64) Range {
	if r.Backward {
		return r.Through(r.Before - count)
	}
	return r.Through(r.After + count)
}

// LastPosition returns the position that is read last. r.Before must be set.
func (r Range) LastPosition() int64 {
	if r.Backward {
		return r.After + 1
	}
	return r.Before - 1
}

// ReadPositions returns the positions of the first r.Limit events of a range.
func ReadPositions(ctx context.Context, db postgres.Querier, r Range) ([]int64, error) {
	var args queryArgs
	sql := "SELECT position FROM keyledger." + r.Log.Table() + " e WHERE " + r.whereSQL(&args) +
		" ORDER BY " + r.orderSQL() + " LIMIT " + strconv.Itoa(r.Limit)
	rows, _ := db.Query(ctx, sql, args...) // CollectRows returns the error
	positions, err := pgx.CollectRows(rows, pgx.RowTo[int64])
	if err != nil {
		return nil, fmt.Errorf("search the %s log: %w", r.Log, err)
	}
	return positions, nil
}

// Span is the lifecycle events of one subject between two positions, which are both exclusive.
type Span struct {
	Subject       domain.ID
	After, Before int64
}

// Within returns the part of the span that lies between a range's bounds. r.Before must be set.
func (s Span) Within(r Range) Span {
	return Span{Subject: s.Subject, After: max(s.After, r.After), Before: min(s.Before, r.Before)}
}

// NarrowToSpans returns the first part of a range that holds at most count events of the spans.
// The result selects no other events. r.Before must be set, and the spans of one subject must not overlap.
func NarrowToSpans(ctx context.Context, db postgres.Querier, r Range, spans []Span, count int) (Range, error) {
	subjects := make([]domain.ID, len(spans))
	afters := make([]int64, len(spans))
	befores := make([]int64, len(spans))
	for i, span := range spans {
		span = span.Within(r)
		subjects[i], afters[i], befores[i] = span.Subject, span.After, span.Before
	}

	first := " ORDER BY " + r.orderSQL() + " LIMIT " + strconv.Itoa(count)
	rows, _ := db.Query(ctx, `SELECT position FROM unnest($1::text[], $2::bigint[], $3::bigint[]) span (subject, after, before),
		LATERAL (SELECT position FROM keyledger.events
			WHERE subject = span.subject AND position > span.after AND position < span.before`+first+`) e`+first,
		subjects, afters, befores) // AppendRows returns the error
	positions, err := pgx.AppendRows([]int64{}, rows, pgx.RowTo[int64])
	if err != nil {
		return Range{}, fmt.Errorf("find the events of %d subjects: %w", len(spans), err)
	}

	r.Positions = positions
	if len(positions) == count {
		return r.Through(positions[count-1]), nil
	}
	return r, nil
}
