package client

import (
	"context"
	"net/url"
	"time"
)

// UsageQuery selects the buckets that [Keys.Usage] returns. The zero UsageQuery selects the last 30 days.
type UsageQuery struct {
	// Interval is the length of each bucket: "day" or "hour".
	Interval string
	// From and To limit the period. From is inclusive, and To is exclusive.
	From, To time.Time
}

// Counts holds a number of verifies, in total and for each outcome.
type Counts struct {
	Total  int64          `json:"total"`
	ByCode map[Code]int64 `json:"by_code"`
}

// Usage says how often a key has been verified. The embedded Counts cover the key's whole life.
type Usage struct {
	Counts
	// Buckets covers the period of the query. It omits the buckets that had no verifies.
	Buckets []Bucket `json:"buckets"`
}

// Bucket counts the verifies in one hour or one day, in UTC.
type Bucket struct {
	Start time.Time `json:"start"`
	Counts
}

// Usage returns how often a key has been verified, and with which outcomes. For a root key, it counts requests.
func (k keyMethods) Usage(ctx context.Context, id string, period UsageQuery) (Usage, error) {
	query := url.Values{}
	setIfNotEmpty(query, "interval", period.Interval)
	setTimeIfNotZero(query, "from", period.From)
	setTimeIfNotZero(query, "to", period.To)

	var usage Usage
	for {
		current, err := call[usagePage](ctx, k.collection.client, getRequest(k.collection.itemPath(id)+"/usage", query))
		if err != nil {
			return Usage{}, err
		}
		if usage.Buckets != nil {
			current.Buckets = append(usage.Buckets, current.Buckets...)
		}
		usage = current.Usage
		if current.NextPageURL == "" {
			return usage, nil
		}

		query, err = k.collection.nextPageQuery(current.NextPageURL, query)
		if err != nil {
			return Usage{}, err
		}
	}
}

// usagePage is the response to a request for usage.
type usagePage struct {
	Usage
	// NextPageURL is empty on the last page.
	NextPageURL string `json:"next_page_url"`
}
