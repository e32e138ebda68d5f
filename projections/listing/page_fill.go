package listing

import (
	"cmp"
	"context"
	"slices"

	"github.com/keyledger/keyledger/domain"
)

const (
	// pageEnvelopeBytes is the room that a page keeps for what surrounds its items. A page has
	// two URLs that repeat the request's query, which can be 64 KiB and can triple when it is escaped.
	pageEnvelopeBytes = 512 << 10
	// maxPageReadBytes ends a page whose items are small but take many rows to build,
	// such as keys whose roles all repeat the same permissions.
	maxPageReadBytes = 32 << 20
)

// pageViewer turns the rows of a page into the page's items.
type pageViewer[T, V any] interface {
	// Prepare is called with each batch of rows, before any of those rows is passed to View.
	Prepare(ctx context.Context, batch []T) error
	View(ctx context.Context, row T) (V, error)
	// ServedSize returns the most bytes that the item takes in a response.
	ServedSize(item V) int
}

// fillPage builds the items of a page that selectPageIDs has selected. It starts next to the request's
// cursor and stops before the item that would make the page too large, unless that item is the first.
func fillPage[T domain.Subject[T], V HasInfo](
	ctx context.Context, rows *Rows[T], omitted []string, viewer pageViewer[T, V],
	selected Page[domain.SubjectInfo], request PageRequest,
) (Page[V], error) {
	readBatch := func(ctx context.Context, ids []domain.ID) ([]T, []domain.ID, error) {
		return rows.readBatch(ctx, ids, omitted)
	}
	return fillPageFrom(ctx, rows.session, readBatch, viewer, selected, request)
}

// batchReader returns the rows of some of the leading ids, and the ids that are left.
type batchReader[T any] func(ctx context.Context, ids []domain.ID) (batch []T, left []domain.ID, err error)

// fillPageFrom is like fillPage, with another source of the rows.
func fillPageFrom[T any, V HasInfo](
	ctx context.Context, session *Session, readBatch batchReader[T], viewer pageViewer[T, V],
	selected Page[domain.SubjectInfo], request PageRequest,
) (Page[V], error) {
	ids := IDs(selected.Items)
	if request.direction() == towardNewer {
		slices.Reverse(ids)
	}

	items := make([]V, 0, len(ids))
	room := cmp.Or(request.MaxBytes, domain.MaxPageBytes-pageEnvelopeBytes)
	stopReadingAt := session.bytesRead + maxPageReadBytes
	for len(ids) > 0 {
		batch, left, err := readBatch(ctx, ids)
		if err != nil {
			return Page[V]{}, err
		}
		ids = left
		if err := viewer.Prepare(ctx, batch); err != nil {
			return Page[V]{}, err
		}

		for _, row := range batch {
			if len(items) > 0 && (room <= 0 || session.bytesRead > stopReadingAt) {
				return shortPage(selected, request, items), nil
			}
			item, err := viewer.View(ctx, row)
			if len(items) > 0 && domain.AsError(err) != nil {
				// The item cannot be shown. The caller gets the items before it now, and the error with the next page.
				return shortPage(selected, request, items), nil
			}
			if err != nil {
				return Page[V]{}, err
			}
			room -= viewer.ServedSize(item)
			if len(items) > 0 && room < 0 {
				return shortPage(selected, request, items), nil
			}
			items = append(items, item)
		}
	}

	if request.direction() == towardNewer {
		slices.Reverse(items)
	}
	return WithItems(selected, items), nil
}

// shortPage returns a page that has only some of the selected items, and that leads on to the others.
// The items are given nearest to the request's cursor first.
func shortPage[V HasInfo](selected Page[domain.SubjectInfo], request PageRequest, items []V) Page[V] {
	page := WithItems(selected, items)
	page.HasMore = true

	farthest := items[len(items)-1].Info().ID
	if request.direction() == towardOlder {
		page.Next = &Cursor{After: farthest}
		return page
	}
	page.Previous = &Cursor{Before: farthest}
	slices.Reverse(page.Items)
	return page
}

// rowViewer is the pageViewer of a list whose items are the rows themselves.
type rowViewer[T domain.Subject[T]] struct{ table *Table[T] }

func (rowViewer[T]) Prepare(context.Context, []T) error       { return nil }
func (rowViewer[T]) View(_ context.Context, row T) (T, error) { return row, nil }
func (v rowViewer[T]) ServedSize(row T) int                   { return v.table.servedSize(row) }
