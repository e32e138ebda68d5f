package metering

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
)

func TestEveryReportEqualsAFoldOfTheLog(t *testing.T) {
	for seed := range uint64(3) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			d := start(t)
			release := d.holdBackRootKeyUses()
			h := newHistory(d, seed)
			h.addEarlierCharges()
			release()
			h.addUsage(60)
			firstCut := time.Now()
			h.addUsage(60)
			h.checkReports("at first")

			h.prune(firstCut)
			h.checkReports("after a prune")

			// The second prune also takes the snapshots that the first has appended.
			h.addUsage(40)
			secondCut := time.Now()
			h.addUsage(60)
			h.prune(secondCut)
			h.addUsage(20)
			h.checkReports("after a second prune")

			h.rebuild()
			h.checkReports("after a rebuild")

			h.deployment = h.exportAndRestore()
			h.checkReports("after a restore")
		})
	}
}

// checkReports compares random reports with the fold, and the tables with the log.
func (h *history) checkReports(when string) {
	h.awaitConsumer()
	for _, org := range h.tenants {
		h.readLog(org)
		var total sum
		for _, e := range slices.Concat(org.remaining, org.pruned) {
			total = sum{total.verifies + e.verifies, total.cost + e.cost}
		}
		if total != org.made {
			h.t.Fatalf("%s, the log adds up to %+v, but the test has made %+v", when, total, org.made)
		}
	}

	// Each set of groups is asked for once. The sets that the monthly totals can answer are asked for more often.
	allSets, monthlySets := 1<<len(groups), 1<<groupsInMonthlyTotals
	queries, withUsage := allSets+6*monthlySets, 0
	for i := range queries {
		org := pick(h.random, h.tenants...)
		q := h.randomQuery(org, groups, i)
		if i >= allSets {
			q = h.randomQuery(org, groups[:groupsInMonthlyTotals], i)
		}
		if h.checkReport(when, org, q) {
			withUsage++
		}
	}
	if withUsage < queries/3 {
		h.t.Errorf("%s, only %d of %d reports had any usage", when, withUsage, queries)
	}
	h.wantNoDifferences(when)
}

// randomQuery groups by the candidates whose bits are set in groupBits, and filters by random candidates.
func (h *history) randomQuery(org *tenant, candidates []string, groupBits int) query {
	q := query{interval: pick(h.random, "", "hour", "day", "month"), order: pick(h.random, "", "cost", "verifies"), filters: map[string]string{}}
	q.from, q.to = h.randomRange()
	if h.random.IntN(5) == 0 {
		q.onlyKeyspace = org.keyspaces[0]
	}

	// The filters take their values from one entry, so that they match something together.
	sample := pick(h.random, org.remaining...)
	filterChance := pick(h.random, 0, 0.2, 0.5)
	for i, group := range candidates {
		if groupBits&(1<<i) != 0 {
			q.groupBy = append(q.groupBy, group)
		}
		value, found := sample.value(group)
		if h.random.Float64() < filterChance && found {
			q.filters[group] = value
		}
	}
	if q.onlyKeyspace != "" && q.filters["keyspace"] != q.onlyKeyspace {
		delete(q.filters, "keyspace")
	}
	h.random.Shuffle(len(q.groupBy), func(a, b int) { q.groupBy[a], q.groupBy[b] = q.groupBy[b], q.groupBy[a] })
	return q
}

func (h *history) randomRange() (from, to time.Time) {
	switch h.random.IntN(8) {
	case 0:
		return time.Time{}, pick(h.random, time.Time{}, h.randomTime())
	case 1, 2:
		return h.randomPastTime(), time.Time{}
	case 3:
		return h.began.AddDate(-1, 0, 0), h.began.AddDate(1, 0, 0)
	default:
		times := []time.Time{h.randomTime(), h.randomTime()}
		return slices.MinFunc(times, time.Time.Compare), slices.MaxFunc(times, time.Time.Compare)
	}
}

// checkReport reports whether the report had any usage.
func (h *history) checkReport(when string, org *tenant, q query) bool {
	caller := h.client(org)
	if q.onlyKeyspace != "" {
		caller = h.As(org.limitedRootKey)
	}
	want := q.fold(org.remaining, org.pruned, time.Now())
	if owner, found := q.filters["owner"]; found {
		q.filters["owner"] = pick(h.random, owner, org.ownerIDs[owner])
	}
	path := q.path(pick(h.random, 1000, 1000, 1000, 1+len(want)/4))
	rows := h.readBothWays(caller, path)

	got := map[string]sum{}
	for _, row := range rows {
		got[q.labelOfRow(row)] = sum{row.Get("verifies").Int(), row.Get("cost").Int()}
		if row.Get("owner_id").Str != org.ownerIDs[row.Get("owner").Str] {
			h.t.Fatalf("%s, %s has the wrong owner_id in %s", when, path, row.Raw)
		}
	}
	if !maps.Equal(got, want) || len(rows) != len(want) {
		h.t.Fatalf("%s, %s has %d rows:\n got %v\nwant %v", when, path, len(rows), got, want)
	}
	if !slices.IsSortedFunc(rows, func(a, b gjson.Result) int { return cmp.Compare(q.sortValue(a), q.sortValue(b)) }) {
		h.t.Fatalf("%s, %s is out of order: %v", when, path, rows)
	}
	return len(rows) > 0 && rows[0].Get("verifies").Int() != 0
}

// readBothWays returns the rows of all pages. It then goes back from the last page, and must find the same pages.
func (h *history) readBothWays(caller *apitest.Client, path string) []gjson.Result {
	page := caller.Get(path).OK()
	pages := []gjson.Result{page.Get("data")}
	rows := page.Get("data").Array()
	for page.Get("has_more").Bool() {
		page = caller.Get(page.Text("next_page_url")).OK()
		pages = append(pages, page.Get("data"))
		rows = append(rows, page.Get("data").Array()...)
	}
	page.Has(J{"next_page_url": nil})

	for i := len(pages) - 2; i >= 0; i-- {
		page = caller.Get(page.Text("previous_page_url")).OK().Has(J{"has_more": i > 0})
		if page.Get("data").Raw != pages[i].Raw {
			h.t.Fatalf("page %d of %s:\nbackwards %s\n forwards %s", i, path, page.Get("data").Raw, pages[i].Raw)
		}
	}
	page.Has(J{"previous_page_url": nil})
	return rows
}
