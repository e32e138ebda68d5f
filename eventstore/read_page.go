package eventstore

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/eventstore/postgres"
)

// envelopeBytes is what an event counts for, apart from its parts and its user id.
// It is more than the other fields take in memory, in a response or in a CloudEvent.
const envelopeBytes = 600

// Page is the first events of a range.
type Page struct {
	Events []Envelope
	// NextBytes is the size of the first event that did not fit on the page. It is 0 if the range has no further event.
	NextBytes int
}

// HasMore reports whether the range has events after the page.
func (p Page) HasMore() bool { return p.NextBytes > 0 }

// ReadPage returns up to r.Limit events whose sizes add up to at most maxBytes, or only the first event if it is larger.
func ReadPage(ctx context.Context, db postgres.Querier, r Range, maxBytes int) (Page, error) {
	if r.Before == r.After+2 {
		// A range of one position needs no measuring. A follower's usual read is of this kind, and a writer waits for it.
		events, err := Read(ctx, db, r)
		return Page{Events: events}, err
	}

	for {
		page, err := ReadWithin(ctx, db, r, maxBytes)
		if err != nil {
			return Page{}, err
		}
		if len(page.Events) > 0 || !page.HasMore() {
			return page, nil
		}
		maxBytes = page.NextBytes
	}
}

// ReadWithin is like ReadPage, but never exceeds maxBytes: if the first event is larger, the page is empty.
// Postgres sends the parts of only those events that fit. r.Limit must be at least 1.
func ReadWithin(ctx context.Context, db postgres.Querier, r Range, maxBytes int) (Page, error) {
	r.skipAbsentParts()
	sql, args := r.pageSQL(maxBytes)

	var page Page
	var event Envelope
	var eventBytes int
	var fits bool
	rows, _ := db.Query(ctx, sql, args...) // ForEachRow returns the error
	_, err := pgx.ForEachRow(rows, append(event.fieldsWith(r.Parts), &eventBytes, &fits), func() error {
		if fits {
			page.Events = append(page.Events, event)
		} else {
			page.NextBytes = eventBytes
		}
		return nil
	})
	if err != nil {
		return Page{}, fmt.Errorf("read a page of the %s log: %w", r.Log, err)
	}
	return page, nil
}

// pageSQL selects the events that fit on a page, and then the next event without its parts.
// Each row ends with the event's size, and whether the event fits.
func (r Range) pageSQL(maxBytes int) (string, []any) {
	fits := fmt.Sprintf("row_number <= %d AND total_bytes <= %d", r.Limit, maxBytes)
	size := fmt.Sprintf("%d + coalesce(octet_length(to_json(user_id)::text), 0)", envelopeBytes)
	columns := r.columns()
	for i, column := range columns {
		if slices.Contains(jsonColumns, column) {
			size += " + coalesce(octet_length(" + column + "::text), 0)"
			columns[i] = "CASE WHEN " + fits + " THEN " + column + " END"
		}
	}

	r.Limit++
	candidates, args := r.sql()
	page := postgres.LimitBytes(candidates, r.orderSQL(), size, maxBytes)
	return "SELECT " + strings.Join(columns, ", ") + ", row_bytes, " + fits + " FROM (" + page + ") page ORDER BY row_number", args
}

// HasEvents reports whether a range has any event.
func HasEvents(ctx context.Context, db postgres.Querier, r Range) (bool, error) {
	var args queryArgs
	// Unlike EXISTS, the ORDER BY makes Postgres search from the near end of the range.
	sql := "SELECT FROM keyledger." + r.Log.Table() + " e WHERE " + r.whereSQL(&args) + " ORDER BY " + r.orderSQL() + " LIMIT 1"
	err := db.QueryRow(ctx, sql, args...).Scan()
	if errors.Is(err, pgx.ErrNoRows) {
		return false, nil
	}
	if err != nil {
		return false, fmt.Errorf("look for an event in the %s log: %w", r.Log, err)
	}
	return true, nil
}
