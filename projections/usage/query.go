package usage

import (
	"context"
	"fmt"
	"slices"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

// Query asks for sums of one organization's usage.
type Query struct {
	Org domain.ID
	// From and To are whole hours. To is exclusive.
	From, To domain.Time
	// Interval is empty if one row covers the whole range.
	Interval Span
	GroupBy  Grouping
	Filter   Filter
	// Order is empty for the order of the rows' starts and then of their groups.
	Order Order
	Limit int
	// After and Before are the cursors of rows. At most one of them is set.
	After, Before string
}

// Grouping says which records a query adds up separately.
type Grouping struct {
	Owner, Key, Keyspace, Code bool
	// Tags holds the names of tags.
	Tags []string
}

// Filter selects the records that match all of its fields that are set.
type Filter struct {
	Owner, Key domain.ID
	// Keyspaces is nil for all keyspaces.
	Keyspaces []domain.ID
	Code      domain.Code
	Tags      []domain.Tag
}

// Order is the amount by which rows are sorted, largest first.
type Order string

// The orders. Their names are those of columns.
const (
	ByCost     Order = "cost"
	ByVerifies Order = "verifies"
)

// Row is one sum. Only the fields that the query groups by are set.
type Row struct {
	Start                domain.Time
	Owner, Key, Keyspace domain.ID
	Code                 domain.Code
	// Tags has the value of each tag in Grouping.Tags. The value is nil for the verifies that did not have the tag.
	Tags           []*string
	Verifies, Cost int64
}

// Page is some consecutive rows of a query's result.
type Page struct {
	Rows []Row
	// HasMore reports whether more rows follow in the direction of travel.
	HasMore bool
	// Next and Previous are the cursors for Query.After and Query.Before. Each is empty if there is no such page.
	Next, Previous string
}

// querySettingsSQL gives a query memory for about 500,000 groups, and keeps the query to one of the database's CPUs.
const querySettingsSQL = `SELECT set_config('work_mem', '32MB', true), set_config('jit', 'off', true),
	set_config('max_parallel_workers_per_gather', '0', true)`

// Sum returns one page of a query's result. tx must be a transaction.
func Sum(ctx context.Context, tx postgres.Querier, query Query) (Page, error) {
	sql, args, err := query.sql()
	if err != nil {
		return Page{}, err
	}

	var rows []Row
	var statements pgx.Batch
	statements.Queue(querySettingsSQL)
	statements.Queue(sql, args...).Query(func(found pgx.Rows) error {
		var err error
		rows, err = pgx.CollectRows(found, query.scanRow)
		return err
	})
	if err := tx.SendBatch(ctx, &statements).Close(); err != nil {
		return Page{}, fmt.Errorf("add up the usage: %w", err)
	}
	return query.pageOf(rows), nil
}

func (q *Query) scanRow(found pgx.CollectableRow) (Row, error) {
	row := Row{Tags: make([]*string, len(q.GroupBy.Tags))}
	var fields []any
	for _, group := range q.groupColumns(&row, nil) {
		fields = append(fields, group.field)
	}
	err := found.Scan(append(fields, &row.Verifies, &row.Cost)...)
	return row, err
}

// pageOf takes the rows in the order of travel, with one more than the limit if there is one.
func (q *Query) pageOf(rows []Row) Page {
	page := Page{Rows: rows[:min(len(rows), q.Limit)], HasMore: len(rows) > q.Limit}
	if len(page.Rows) == 0 {
		return page
	}

	hasNext, hasPrevious := page.HasMore, q.After != ""
	if q.Before != "" {
		slices.Reverse(page.Rows)
		hasNext, hasPrevious = true, page.HasMore
	}
	if hasNext {
		page.Next = q.cursorOf(page.Rows[len(page.Rows)-1])
	}
	if hasPrevious {
		page.Previous = q.cursorOf(page.Rows[0])
	}
	return page
}

// RollupsAreBehind reports whether the rollups still lack some usage from before the log had format 2.
func RollupsAreBehind(ctx context.Context, db postgres.Querier) (bool, error) {
	current, err := readCursor(ctx, db)
	if err != nil {
		return false, err
	}
	return current.rollupsAreBehind(), nil
}
