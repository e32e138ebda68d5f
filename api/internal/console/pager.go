package console

import (
	"maps"

	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

const (
	pageSize = 25
	// maxItemBytes keeps a page within domain.MaxPageBytes. HTML can take five bytes for one byte of JSON, and adds tags.
	maxItemBytes = domain.MaxPageBytes / 8
)

// pager holds the links to the neighboring pages of a list. A URL is empty if there is no such page.
type pager struct {
	NewerURL string
	OlderURL string
}

// requestedPage returns the page of a list that the query string selects.
func (req *pageRequest) requestedPage() service.PageRequest {
	return service.PageRequest{
		Limit:    pageSize,
		MaxBytes: maxItemBytes,
		Cursor: service.Cursor{
			After:  domain.ID(req.query("after")),
			Before: domain.ID(req.query("before")),
		},
	}
}

func newPager[T any](req *pageRequest, page service.Page[T]) pager {
	var links pager
	if page.Previous != nil {
		links.NewerURL = req.urlWithCursor(string(page.Previous.After), string(page.Previous.Before))
	}
	if page.Next != nil {
		links.OlderURL = req.urlWithCursor(string(page.Next.After), string(page.Next.Before))
	}
	return links
}

// urlWithCursor returns the request's own URL with a different cursor.
func (req *pageRequest) urlWithCursor(after, before string) string {
	query := maps.Clone(req.params)
	query.Set("after", after)
	query.Set("before", before)
	return req.urlWithInput(req.r.URL.Path, query)
}

// listPage is the data of shared/list.html.
type listPage[T any] struct {
	Items    []T
	Pager    pager
	MayWrite bool
}

func newListPage[T any](req *pageRequest, page service.Page[T], writeAction domain.Action) listPage[T] {
	return listPage[T]{
		Items:    page.Items,
		Pager:    newPager(req, page),
		MayWrite: req.allowedAnywhere(writeAction),
	}
}
