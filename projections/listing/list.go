package listing

import (
	"context"
	"strings"

	"github.com/keyledger/keyledger/domain"
)

// Filter narrows a list of keyspaces, permissions, roles, plans or webhooks.
// A field with its zero value does not filter. Keys have their own [KeyFilter], and owners an [OwnerFilter].
type Filter struct {
	// IDs selects the subjects with these ids. An empty slice that is not nil selects nothing.
	IDs []domain.ID
	// Text selects the subjects that contain this text in their id or in one of the
	// table's search columns. The match is literal, and ignores case.
	Text string
}

// List returns a page of the organization's subjects that match the filter and are not deleted.
// Keys, roles, plans and owners are listed as views instead, by methods such as [Session.ListKeys].
func (r *Rows[T]) List(ctx context.Context, org domain.ID, filter Filter, request PageRequest) (Page[T], error) {
	selected, err := r.selectPageIDs(ctx, org, r.buildQuery(filter), request)
	if err != nil {
		return Page[T]{}, err
	}
	return fillPage(ctx, r, nil, rowViewer[T]{r.table}, selected, request)
}

// buildQuery turns a filter into SQL conditions.
func (r *Rows[T]) buildQuery(filter Filter) listQuery {
	var query listQuery
	query.where("NOT deleted")

	if filter.IDs != nil {
		query.whereIn("id", filter.IDs)
	}
	if filter.Text != "" {
		// Some columns have the collation "C", in which lower() changes only ASCII letters.
		columns := strings.Join(r.table.searchColumns, ", ")
		query.whereArgs(`EXISTS (SELECT FROM unnest(ARRAY[id, `+columns+`]) held
			WHERE strpos(lower(held COLLATE "default"), lower(%s)) > 0)`, filter.Text)
	}
	return query
}
