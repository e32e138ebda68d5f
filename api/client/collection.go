package client

import (
	"context"
	"fmt"
	"iter"
	"net/http"
	"net/url"
	"strings"
)

// collection makes the standard REST calls for the objects of type T under one path, such as /v1/keys.
type collection[T any] struct {
	client *Client
	path   string
}

func newCollection[T any](client *Client, path string) collection[T] {
	return collection[T]{client: client, path: path}
}

// itemPath returns the path of one object. It escapes dots as well as the usual
// characters, because an owner id such as ".." would otherwise lead to a different route.
func (c collection[T]) itemPath(id string) string {
	escaped := strings.ReplaceAll(url.PathEscape(id), ".", "%2E")
	return c.path + "/" + escaped
}

func (c collection[T]) create(ctx context.Context, body any, options []CallOption) (T, error) {
	return call[T](ctx, c.client, writeRequest(http.MethodPost, c.path, body, options))
}

func (c collection[T]) get(ctx context.Context, id string) (T, error) {
	return call[T](ctx, c.client, getRequest(c.itemPath(id), nil))
}

func (c collection[T]) update(ctx context.Context, id string, change any, options []CallOption) (T, error) {
	return call[T](ctx, c.client, writeRequest(http.MethodPatch, c.itemPath(id), change, options))
}

func (c collection[T]) delete(ctx context.Context, id string, query url.Values, options []CallOption) error {
	request := writeRequest(http.MethodDelete, c.itemPath(id), nil, options)
	request.query = query
	_, err := call[struct{}](ctx, c.client, request)
	return err
}

// page is the response to a list request.
type page[T any] struct {
	Items []T `json:"data"`
	// HasMore reports whether there are more items in the direction of the paging.
	HasMore bool `json:"has_more"`
	// NextPageURL is empty on the last page.
	NextPageURL string `json:"next_page_url"`
	// PreviousPageURL is empty on the first page.
	PreviousPageURL string `json:"previous_page_url"`
}

// list yields the items of every page, and fetches each page when it is needed. It stops after it yields an error.
func (c collection[T]) list(ctx context.Context, firstPageQuery url.Values) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		var zero T
		query := firstPageQuery
		for {
			current, err := call[page[T]](ctx, c.client, getRequest(c.path, query))
			if err != nil {
				yield(zero, err)
				return
			}
			for _, item := range current.Items {
				if !yield(item, nil) {
					return
				}
			}
			if current.NextPageURL == "" {
				return
			}

			query, err = c.nextPageQuery(current.NextPageURL, query)
			if err != nil {
				yield(zero, err)
				return
			}
		}
	}
}

// nextPageQuery returns the query of the next page's URL. The rest of that URL is
// ignored, so that the root key is never sent to a host that a response names.
func (c collection[T]) nextPageQuery(nextPageURL string, currentQuery url.Values) (url.Values, error) {
	next, err := url.Parse(nextPageURL)
	// A URL with the current query would fetch the same page forever.
	if err != nil || nextPageURL == "" || next.Query().Encode() == currentQuery.Encode() {
		return nil, fmt.Errorf("%s gave a next_page_url that leads to no next page", c.client.baseURL)
	}
	return next.Query(), nil
}
