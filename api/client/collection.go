package client

import (
	"context"
	"fmt"
	"iter"
	"net/http"
	"net/url"
	"strings"
	"time"
)

// Stamp is what every stored thing has.
type Stamp struct {
	ID        string    `json:"id"`
	Object    string    `json:"object"`
	Version   int64     `json:"version"`
	CreatedAt time.Time `json:"created_at"`
	UpdatedAt time.Time `json:"updated_at"`
}

// collection is the routes under one path.
type collection[T any] struct {
	client *Client
	path   string
}

// of also escapes dots, or an owner called ".." would be another route.
func (c collection[T]) of(id string) string {
	return c.path + "/" + strings.ReplaceAll(url.PathEscape(id), ".", "%2E")
}

func (c collection[T]) create(ctx context.Context, body any, options []CallOption) (T, error) {
	return do[T](ctx, c.client, write(http.MethodPost, c.path, body, options))
}

func (c collection[T]) get(ctx context.Context, id string) (T, error) {
	return do[T](ctx, c.client, get(c.of(id), nil))
}

func (c collection[T]) update(ctx context.Context, id string, change any, options []CallOption) (T, error) {
	return do[T](ctx, c.client, write(http.MethodPatch, c.of(id), change, options))
}

func (c collection[T]) delete(ctx context.Context, id string, query url.Values, options []CallOption) error {
	r := write(http.MethodDelete, c.of(id), nil, options)
	r.query = query
	_, err := do[struct{}](ctx, c.client, r)
	return err
}

type page[T any] struct {
	Data []T    `json:"data"`
	Next string `json:"next_page_url"`
}

// list yields the items of every page. An error is the last thing that it yields.
func (c collection[T]) list(ctx context.Context, first url.Values) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		var none T
		for query := first; ; {
			p, err := do[page[T]](ctx, c.client, get(c.path, query))
			if err != nil {
				yield(none, err)
				return
			}
			for _, item := range p.Data {
				if !yield(item, nil) {
					return
				}
			}
			if p.Next == "" {
				return
			}
			// Only the query is taken, so the root key goes to no host that a response names.
			next, err := url.Parse(p.Next)
			if err != nil || next.Query().Encode() == query.Encode() {
				yield(none, fmt.Errorf("%s gave a next_page_url that leads to no next page", c.client.base))
				return
			}
			query = next.Query()
		}
	}
}

func fullPages() url.Values { return url.Values{"limit": {"100"}} }

func setText(query url.Values, name, value string) {
	if value != "" {
		query.Set(name, value)
	}
}

func setTime(query url.Values, name string, at time.Time) {
	if !at.IsZero() {
		query.Set(name, at.UTC().Format(time.RFC3339Nano))
	}
}
