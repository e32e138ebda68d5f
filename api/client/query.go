package client

import (
	"net/url"
	"time"
)

// newListQuery returns a query that asks for pages of 100 items.
func newListQuery() url.Values {
	return url.Values{"limit": {"100"}}
}

func setIfNotEmpty(query url.Values, name, value string) {
	if value != "" {
		query.Set(name, value)
	}
}

func setIfNotNil[Text ~string](query url.Values, name string, value *Text) {
	if value != nil {
		query.Set(name, string(*value))
	}
}

func setTimeIfNotZero(query url.Values, name string, value time.Time) {
	if !value.IsZero() {
		query.Set(name, value.UTC().Format(time.RFC3339Nano))
	}
}
