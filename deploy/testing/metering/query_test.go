package metering

import (
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tidwall/gjson"
)

// groups lists what the tests group and filter by. The monthly totals have the first three.
var groups = []string{"owner", "keyspace", "code", "key", "tag.model", "tag.région"}

const groupsInMonthlyTotals = 3

// query is a request for a report. A zero time is left out.
type query struct {
	from, to        time.Time
	groupBy         []string
	interval, order string
	// filters has a value for some of the groups.
	filters map[string]string
	// onlyKeyspace is set if the caller may read only that keyspace.
	onlyKeyspace string
}

func (q query) path(limit int) string {
	params := url.Values{"group_by": q.groupBy, "limit": {strconv.Itoa(limit)}}
	for name, at := range map[string]time.Time{"from": q.from, "to": q.to} {
		if !at.IsZero() {
			params.Set(name, at.Format(time.RFC3339Nano))
		}
	}
	for name, value := range map[string]string{"interval": q.interval, "order": q.order} {
		if value != "" {
			params.Set(name, value)
		}
	}
	for group, value := range q.filters {
		if group == "owner" || group == "key" || group == "keyspace" {
			group += "_id"
		}
		params.Set(group, value)
	}
	return "/v1/usage?" + params.Encode()
}

func startOf(interval string, at time.Time) time.Time {
	at = at.UTC()
	switch interval {
	case "hour":
		return at.Truncate(time.Hour)
	case "day":
		return at.Truncate(day)
	case "month":
		return time.Date(at.Year(), at.Month(), 1, 0, 0, 0, 0, time.UTC)
	default:
		return time.Time{}
	}
}

// hours returns the start of the range's first hour, and the end of its last.
func (q query) hours(now time.Time) (from, to time.Time) {
	from, to = q.from, q.to
	if to.IsZero() {
		to = now.Add(time.Millisecond)
	}
	if from.IsZero() {
		from = to.Add(-30 * day)
	}
	if from.Equal(to) {
		return from, to
	}

	from, to = startOf("hour", from), startOf("hour", to.Add(time.Hour-time.Millisecond))
	if endOfMonth := startOf("month", now).AddDate(0, 1, 0); to.After(now) && to.Before(endOfMonth) {
		to = endOfMonth
	}
	return from, to
}

func (q query) canUseMonthlyTotals() bool {
	for _, group := range groups[groupsInMonthlyTotals:] {
		if _, filtered := q.filters[group]; filtered || slices.Contains(q.groupBy, group) {
			return false
		}
	}
	return q.interval == "" || q.interval == "month"
}

func (q query) matches(e entry) bool {
	for group, wanted := range q.filters {
		if value, found := e.value(group); !found || value != wanted {
			return false
		}
	}
	return q.onlyKeyspace == "" || e.keyspace == q.onlyKeyspace
}

// fold returns the report's rows by their labels, given the entries that are still in the log and those that were pruned.
func (q query) fold(remaining, pruned []entry, now time.Time) map[string]sum {
	from, to := q.hours(now)
	rows := map[string]sum{}
	add := func(e entry, start, end time.Time) {
		if q.matches(e) && !start.Before(from) && !end.After(to) {
			label := q.label(startOf(q.interval, e.hour), e.value)
			rows[label] = sum{rows[label].verifies + e.verifies, rows[label].cost + e.cost}
		}
	}
	for _, e := range remaining {
		add(e, e.hour, e.hour.Add(time.Hour))
	}
	if q.canUseMonthlyTotals() {
		for _, e := range pruned {
			month := startOf("month", e.hour)
			add(e, month, month.AddDate(0, 1, 0))
		}
	}

	if len(q.groupBy) == 0 && q.interval == "" {
		label := q.label(time.Time{}, nil)
		return map[string]sum{label: rows[label]}
	}
	maps.DeleteFunc(rows, func(_ string, row sum) bool { return row == sum{} })
	return rows
}

// label identifies a row of the report.
func (q query) label(start time.Time, valueOf func(group string) (string, bool)) string {
	parts := []string{start.Format(time.RFC3339)}
	for _, group := range q.groupBy {
		if value, found := valueOf(group); found {
			parts = append(parts, fmt.Sprintf("%s=%q", group, value))
		}
	}
	return strings.Join(parts, " ")
}

// labelOfRow returns the label of a row that the API has answered.
func (q query) labelOfRow(row gjson.Result) string {
	return q.label(row.Get("start").Time(), func(group string) (string, bool) {
		field := strings.Replace(group, "tag.", "tags.", 1)
		if group == "key" || group == "keyspace" {
			field += "_id"
		}
		return row.Get(field).Str, row.Get(field).Type == gjson.String
	})
}

// sortValue returns a number that must not fall from one row to the next.
func (q query) sortValue(row gjson.Result) int64 {
	if q.order != "" {
		return -row.Get(q.order).Int()
	}
	return row.Get("start").Time().Unix()
}
