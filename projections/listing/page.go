package listing

import (
	"cmp"
	"context"
	"slices"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/domain"
)

// Cursor says where a page starts, in a list that runs from newest to oldest.
// At most one field is set. The zero Cursor asks for the first page.
type Cursor struct {
	// After asks for the items that follow this item in the list, which are older.
	After domain.ID
	// Before asks for the items that precede this item in the list, which are newer.
	Before domain.ID
}

// Param returns the name of the request parameter in which the caller sent the cursor.
func (c Cursor) Param() string {
	if c.Before != "" {
		return "ending_before"
	}
	return "starting_after"
}

func (c Cursor) notInListError() error {
	return domain.Invalid(c.Param(), "must be the id of an item in this list, got %q", cmp.Or(c.After, c.Before))
}

// direction returns the way in which the caller is paging.
func (c Cursor) direction() direction {
	if c.Before != "" {
		return towardNewer
	}
	return towardOlder
}

// PageRequest asks for one page of at most Limit items. A page has fewer items
// if more would make it larger than [domain.MaxPageBytes], and then has HasMore set.
type PageRequest struct {
	Cursor
	Limit int
	// MaxBytes, if it is set, is a stricter limit on the size of the items as JSON. It is for a format that is larger than JSON.
	MaxBytes int
}

// Page is part of a list.
type Page[T any] struct {
	// Items are newest first, whichever way the caller is paging.
	Items []T
	// HasMore reports whether there are more items in the direction in which the
	// caller is paging: newer items for Cursor.Before, and otherwise older items.
	HasMore bool
	// Next leads to older items and Previous to newer items. Each is nil if there are no such items.
	Next, Previous *Cursor
}

// WithItems returns the same page with other items. It turns a page of rows into a page of their views.
func WithItems[T, V any](page Page[T], items []V) Page[V] {
	return Page[V]{Items: items, HasMore: page.HasMore, Next: page.Next, Previous: page.Previous}
}

// rangeSelector reads a range of the rows of one list. It returns only ids and bookkeeping columns.
type rangeSelector func(context.Context, scanRange) ([]domain.SubjectInfo, error)

// selectPageIDs selects one page of the organization's rows that match a query. It reads
// only ids and bookkeeping columns. fillPage then reads as many whole rows as fit.
func (r *Rows[T]) selectPageIDs(
	ctx context.Context, org domain.ID, query listQuery, request PageRequest,
) (Page[domain.SubjectInfo], error) {
	query.whereArgs("organization_id = %s", org)
	return r.selectPage(ctx, org, request, func(ctx context.Context, rowRange scanRange) ([]domain.SubjectInfo, error) {
		sql, args := query.build(r.table.selectInfoFrom(), rowRange)
		return r.queryInfo(ctx, sql, args...)
	})
}

// selectPage uses keyset pagination: the page starts next to the sort key of the row that the cursor
// names. That row does not have to be in the list, so paging goes on even if it has been changed or deleted since the last page.
func (r *Rows[T]) selectPage(
	ctx context.Context, org domain.ID, request PageRequest, selectRange rangeSelector,
) (Page[domain.SubjectInfo], error) {
	cursor := cursorRow{table: r.table.name, org: org, id: cmp.Or(request.After, request.Before)}
	if cursor.id != "" && !cursor.id.Valid() {
		return Page[domain.SubjectInfo]{}, request.notInListError()
	}

	// Read two rows more than the page holds. One extra row is for the cursor's own row, which
	// comes first if it matches the query. The other shows whether the list continues past the page.
	rows, err := selectRange(ctx, scanRange{
		cursor:       cursor,
		includeStart: true,
		direction:    request.direction(),
		limit:        request.Limit + 2,
	})
	if err != nil {
		return Page[domain.SubjectInfo]{}, err
	}
	if len(rows) == 0 {
		// Any row would have shown that the cursor names a row.
		if _, err := r.findCursorRow(ctx, org, request.Cursor); err != nil {
			return Page[domain.SubjectInfo]{}, err
		}
	}

	// behind holds the ids of matching rows that the caller has already paged past, nearest first.
	var behind []domain.ID
	if len(rows) > 0 && rows[0].Info().ID == cursor.id {
		behind = append(behind, cursor.id)
		rows = rows[1:]
	}

	// One row behind the page proves that the caller can page back. That is usually the
	// cursor's row, and then no second query is needed. An empty page needs more rows:
	// see cursorsOfEmptyPage.
	neededBehind := 1
	if len(rows) == 0 {
		neededBehind = request.Limit + 1
	}
	if cursor.id != "" && len(behind) < neededBehind {
		rowsBehind, err := selectRange(ctx, scanRange{
			cursor:    cursor,
			direction: request.direction().opposite(),
			limit:     neededBehind - len(behind),
		})
		if err != nil {
			return Page[domain.SubjectInfo]{}, err
		}
		behind = append(behind, IDs(rowsBehind)...)
	}

	return newPage(request, rows, behind), nil
}

// findCursorRow returns the row that a cursor names, or zero for the first page.
// It returns a client error if the organization has no such row.
func (r *Rows[T]) findCursorRow(ctx context.Context, org domain.ID, cursor Cursor) (domain.SubjectInfo, error) {
	id := cmp.Or(cursor.After, cursor.Before)
	if id == "" {
		return domain.SubjectInfo{}, nil
	}

	if !id.Valid() {
		return domain.SubjectInfo{}, cursor.notInListError()
	}
	found, err := r.findInfo(ctx, org, id)
	if err != nil {
		return domain.SubjectInfo{}, err
	}
	if !found.Exists() {
		return domain.SubjectInfo{}, cursor.notInListError()
	}
	return found, nil
}

// findInfo returns zero if the organization has no row with this id.
func (r *Rows[T]) findInfo(ctx context.Context, org, id domain.ID) (domain.SubjectInfo, error) {
	found, err := r.queryInfo(ctx, r.table.selectInfoFrom()+" WHERE id = $1", id)
	if err != nil || len(found) == 0 || found[0].Org != org {
		return domain.SubjectInfo{}, err
	}
	return found[0], nil
}

// selectInfoFrom returns the SELECT and FROM clauses of a query for ids and bookkeeping columns.
func (t *Table[T]) selectInfoFrom() string {
	return t.selectColumnsFrom(subjectColumns(new(domain.SubjectInfo)))
}

// queryInfo runs SQL that starts with the table's selectInfoFrom.
func (r *Rows[T]) queryInfo(ctx context.Context, sql string, args ...any) ([]domain.SubjectInfo, error) {
	var info domain.SubjectInfo
	var infos []domain.SubjectInfo
	rows, _ := r.session.db.Query(ctx, sql, args...) // ForEachRow returns the error.
	_, err := pgx.ForEachRow(rows, columnFields(subjectColumns(&info)), func() error {
		infos = append(infos, info)
		return nil
	})
	if err != nil {
		return nil, r.table.readError(err)
	}
	return infos, nil
}

// newPage builds a page from the rows ahead of the cursor and the ids of the rows
// behind the page. Both are given nearest to the cursor first.
func newPage[T HasInfo](request PageRequest, ahead []T, behind []domain.ID) Page[T] {
	page := Page[T]{
		Items:   ahead[:min(len(ahead), request.Limit)],
		HasMore: len(ahead) > request.Limit,
	}

	var hasOlder, hasNewer bool
	if request.direction() == towardOlder {
		hasOlder = page.HasMore
		hasNewer = len(behind) > 0
	} else {
		hasOlder = len(behind) > 0
		hasNewer = page.HasMore
		slices.Reverse(page.Items) // The rows were read oldest first.
	}

	if len(page.Items) == 0 {
		page.Next, page.Previous = cursorsOfEmptyPage(hasOlder, hasNewer, behind, request.Limit)
		return page
	}
	if hasOlder {
		page.Next = &Cursor{After: page.Items[len(page.Items)-1].Info().ID}
	}
	if hasNewer {
		page.Previous = &Cursor{Before: page.Items[0].Info().ID}
	}
	return page
}

// cursorsOfEmptyPage returns the way back into the list for a caller who has paged past one of its ends.
//
// An empty page has no item to build a cursor from. Reversing the request's own
// cursor would not work either, because the way back would then skip the cursor's row.
func cursorsOfEmptyPage(hasOlder, hasNewer bool, behind []domain.ID, limit int) (next, previous *Cursor) {
	switch {
	case hasOlder:
		// The caller is before the start of the list, so the first page comes next.
		return &Cursor{}, nil
	case len(behind) > limit:
		// The caller is past the end. The last page is the one that follows this row.
		return nil, &Cursor{After: behind[limit]}
	case hasNewer:
		// The caller is past the end, and the whole list fits on the first page.
		return nil, &Cursor{}
	default:
		// The list is empty.
		return nil, nil
	}
}
