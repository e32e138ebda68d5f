package client

import (
	"context"
	"iter"
	"net/url"
	"strconv"
	"time"
)

// UsageReportQuery says what [Keys.UsageReport] adds up. The zero UsageReportQuery gives one row for the last 30 days.
type UsageReportQuery struct {
	// From is inclusive, and To is exclusive. An hour that is partly in the range counts whole.
	From, To time.Time
	// GroupBy holds any of "owner", "key", "keyspace", "code" and "tag.NAME".
	GroupBy []string
	// Interval is "hour", "day" or "month", in UTC. If it is empty, each row covers the whole range.
	Interval string

	// A verify must match each of these filters that is not nil. The service refuses an empty id or code,
	// so that a missing id cannot put the usage of the whole organization on one invoice.
	OwnerID    *string
	KeyID      *string
	KeyspaceID *string
	Code       *Code
	Tags       map[string]string

	// Order is "cost" or "verifies", for the largest row first. If it is empty, the earliest row comes first.
	Order string
}

// UsageRow is one sum in a usage report. Apart from Verifies and Cost, a field is set only if the report groups by it.
type UsageRow struct {
	// Start is the start of the hour, day or month.
	Start time.Time `json:"start"`
	// OwnerID is your own id for the owner. It is empty for keys without an owner, and for an erased owner.
	OwnerID string `json:"owner_id"`
	// Owner is Keyledger's id for the owner, which an erased owner keeps.
	Owner      string `json:"owner"`
	KeyID      string `json:"key_id"`
	KeyspaceID string `json:"keyspace_id"`
	Code       Code   `json:"code"`
	// Tags has each tag that the report groups by. A value is nil for the verifies without that tag.
	Tags     map[string]*string `json:"tags"`
	Verifies int64              `json:"verifies"`
	Cost     int64              `json:"cost"`
}

// UsageReport yields sums of the verifies and the cost of all keys that the root key may
// read. It fetches pages as the loop needs them, and stops after an error.
func (k Keys) UsageReport(ctx context.Context, report UsageReportQuery) iter.Seq2[UsageRow, error] {
	// The service adds up the whole range for each page, so pages are as large as it allows.
	query := url.Values{"limit": {strconv.Itoa(MaxBatch)}, "group_by": report.GroupBy}
	setTimeIfNotZero(query, "from", report.From)
	setTimeIfNotZero(query, "to", report.To)
	setIfNotEmpty(query, "interval", report.Interval)
	setIfNotNil(query, "owner_id", report.OwnerID)
	setIfNotNil(query, "key_id", report.KeyID)
	setIfNotNil(query, "keyspace_id", report.KeyspaceID)
	setIfNotNil(query, "code", report.Code)
	setIfNotEmpty(query, "order", report.Order)
	for name, value := range report.Tags {
		query.Set("tag."+name, value)
	}
	return newCollection[UsageRow](k.collection.client, "/v1/usage").list(ctx, query)
}
