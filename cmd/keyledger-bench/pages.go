package main

import (
	"fmt"
	"net/http"
	"sync/atomic"
	"time"
)

const (
	firstPagePath = "/v1/keys?limit=100"
	// smallKeyCount is the size of the deployment that is the baseline for pages.
	smallKeyCount = 10_000
)

// listFilter is a query parameter of the list of keys. commonValue matches many keys, and rareValue matches the rare keys.
type listFilter struct {
	parameter   string
	commonValue string
	rareValue   string
}

func listFilters(seeded seedInfo) []listFilter {
	format := func(t time.Time) string { return t.UTC().Format(time.RFC3339Nano) }
	now := time.Now()
	return []listFilter{
		{parameter: "status", commonValue: "active", rareValue: "disabled"},
		{parameter: "keyspace_id", commonValue: seeded.commonKeyspaceID, rareValue: seeded.rareKeyspaceID},
		{parameter: "owner_id", commonValue: ownerOf(0), rareValue: "rare"},
		{parameter: "created_by", commonValue: "common", rareValue: "rare"},
		{parameter: "role", commonValue: "reader", rareValue: "rare"},
		{parameter: "q", commonValue: "product", rareValue: "zebra"},
		{parameter: "expires_before", commonValue: format(now.AddDate(2, 0, 0)), rareValue: format(now.AddDate(0, 2, 0))},
		{parameter: "unused_since", commonValue: format(now), rareValue: format(seeded.seededAt)},
	}
}

// measurePages measures the time for a page of keys with each filter. The baseline
// is the first page, with no filter, in a small deployment.
func (b *bench) measurePages() {
	b.useEveryCommonKey()
	b.measurePagesOf(b.main, "page")
}

// measurePagesAfterImport is like measurePages, in a deployment whose tables Postgres has never analyzed or vacuumed.
// None of its keys has been used, so both values of unused_since are common.
func (b *bench) measurePagesAfterImport() {
	imported := b.startUnseeded(b.binary, "imported", b.keyCount)
	must(imported.db.Exec(b.ctx, `ALTER SYSTEM SET autovacuum = off`))
	must(imported.db.Exec(b.ctx, `SELECT pg_reload_conf()`))
	b.seed(imported, b.keyCount)
	b.finishNodesWork(imported)
	b.measurePagesOf(imported, "page after an import")
	imported.node.stop()
}

func (b *bench) measurePagesOf(large *deployment, measure string) {
	if b.small == nil {
		b.small = b.startDeployment("small", min(smallKeyCount, b.keyCount))
	} else {
		b.small.node = b.startNode(b.small)
	}
	defer b.small.node.stop()

	var middleKeyID string
	middleKeyName := string(appendName(nil, b.keyCount/2+1))
	check(large.db.QueryRow(b.ctx, `SELECT id FROM keyledger.keys WHERE name = $1`, middleKeyName).Scan(&middleKeyID))

	const unit = "× the first at 10,000"
	b.comparePages(measure+", no filter", large, firstPagePath, middleKeyID, atMost(2, unit))
	for _, filter := range listFilters(large.seedInfo) {
		pathPrefix := firstPagePath + "&" + filter.parameter + "="
		b.comparePages(measure+", common `"+filter.parameter+"`", large, pathPrefix+filter.commonValue, middleKeyID, atMost(2, unit))
		b.comparePages(measure+", rare `"+filter.parameter+"`", large, pathPrefix+filter.rareValue, middleKeyID, atMost(2, unit))
	}
}

// comparePages times the first page of a list and a page halfway down, and reports the slower of the two.
func (b *bench) comparePages(measure string, large *deployment, path, middleKeyID string, goal target) {
	var keyledger, baseline samples
	for range b.rounds {
		baseline = append(baseline, pageTime(b.small.node, firstPagePath))
		firstPage := pageTime(large.node, path)
		middlePage := pageTime(large.node, path+"&starting_after="+middleKeyID)
		keyledger = append(keyledger, max(firstPage, middlePage))
	}
	printDurationRow(measure, keyledger, baseline, goal)
}

// pageTime requests a page up to nine times within a second, and returns the median time in milliseconds.
func pageTime(node *process, path string) float64 {
	const maxRequests = 9
	var times samples
	var page []byte
	deadline := time.Now().Add(time.Second)
	for len(times) < maxRequests && time.Now().Before(deadline) {
		start := time.Now()
		page = must(node.client().send(http.MethodGet, path, nil))
		times = append(times, millisecondsSince(start))
	}

	// A nearly empty page would be fast for the wrong reason. The shortest valid
	// page starts halfway down, where about half of the rare keys are left.
	const minKeys = rareKeyCount / 2 * 8 / 10
	if keys := len(decodeJSON[apiResponse](page).Data); keys < minKeys {
		fail(fmt.Errorf("%s has only %d keys", path, keys))
	}
	return times.median()
}

// useEveryCommonKey verifies each common key at least once, so that only the rare keys are unused.
func (b *bench) useEveryCommonKey() {
	var used int
	check(b.main.db.QueryRow(b.ctx, `SELECT count(*) FROM keyledger.keys JOIN keyledger.last_used ON key_id = id
		WHERE created_by = 'common' AND last_used_at IS NOT NULL`).Scan(&used))
	if used >= b.keyCount {
		return
	}
	var sent atomic.Int64
	load := verifyWorkload(verifyPath, func() int { return int(sent.Add(1)) % b.keyCount })
	for sent.Load() < int64(b.keyCount) {
		runLoad(b.ctx, b.main.node, load, min(b.turnDuration, time.Second))
	}
	b.finishBackgroundWork(b.main)
}
