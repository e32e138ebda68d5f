package main

import (
	"fmt"
	"net/http"
	"sync/atomic"
	"time"
)

const (
	pagePath  = "/v1/keys?limit=100"
	smallKeys = 10_000
)

// pages times each filter at its first page, and half way down the list, and keeps the slower.
func (b *bench) pages() {
	small, d := b.deploy("small", min(smallKeys, b.keys)), b.main
	b.useEveryKey()
	var middle string
	check(d.db.QueryRow(b.ctx, `SELECT id FROM keyledger.keys WHERE name = $1`, string(appendName(nil, b.keys/2+1))).Scan(&middle))
	at := func(t time.Time) string { return t.UTC().Format(time.RFC3339Nano) }
	for _, f := range []struct{ filter, common, rare string }{
		{"", "", ""}, {"status", "active", "disabled"}, {"keyspace_id", d.commonKeyspace, d.rareKeyspace}, {"owner_id", ownerOf(0), "rare"},
		{"created_by", "common", "rare"}, {"role", "reader", "rare"}, {"q", "product", "zebra"},
		{"expires_before", at(time.Now().AddDate(2, 0, 0)), at(time.Now().AddDate(0, 2, 0))}, {"unused_since", at(time.Now()), at(d.seededAt)},
	} {
		limit := atMost(2, "× the first at 10,000")
		if f.filter == "q" {
			limit.bound = 10
		}
		if f.filter == "" {
			b.comparePages("page, no filter", small, "", middle, limit)
			continue
		}
		b.comparePages("page, common `"+f.filter+"`", small, "&"+f.filter+"="+f.common, middle, limit)
		b.comparePages("page, rare `"+f.filter+"`", small, "&"+f.filter+"="+f.rare, middle, limit)
	}
	small.node.stop()
}

func (b *bench) comparePages(measure string, small *deployment, filter, middle string, t target) {
	var ours, baseline samples
	for range b.rounds {
		baseline = append(baseline, pageTime(small.node, pagePath))
		ours = append(ours, max(pageTime(b.main.node, pagePath+filter), pageTime(b.main.node, pagePath+filter+"&starting_after="+middle)))
	}
	printTimes(measure, ours, baseline, t)
}

// pageTime is the median of up to 9 requests, in milliseconds.
func pageTime(node *process, path string) float64 {
	var times samples
	var body []byte
	for start := time.Now(); len(times) < 9 && time.Since(start) < time.Second; {
		times = append(times, milliseconds(timed(func() { body = must(node.caller().send(http.MethodGet, path, nil)) })))
	}
	// Half way down, a rare value has about half of its keys left.
	if got := len(decode[answer](body, nil).Data); got < rareKeys/2*9/10 {
		check(fmt.Errorf("%s has only %d keys", path, got))
	}
	return times.median()
}

// useEveryKey leaves only the rare keys unused.
func (b *bench) useEveryKey() {
	var sent atomic.Int64
	w := verifies("/v1/keys/verify", func() int { return int(sent.Add(1)) % b.keys })
	for sent.Load() < int64(b.keys) {
		drive(b.ctx, b.main.node, w, min(b.turn, time.Second))
	}
	b.settle(b.main)
}
