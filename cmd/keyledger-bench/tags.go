package main

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"strconv"
	"sync/atomic"
	"time"
)

// taggedWorkload is like verifyWorkload, but each verify has the tags that appendTags appends.
func taggedWorkload(nextKey func() int, appendTags func(buf []byte) []byte) workload {
	load := verifyWorkload(verifyPath, nextKey)
	load.appendBody = func(buf []byte, keyNumber int) []byte {
		buf = append(buf, `{"key":"`...)
		buf = appendSecret(buf, keyNumber)
		buf = append(buf, `","tags":`...)
		return append(appendTags(buf), '}')
	}
	return load
}

// appendTwoTags appends one of six combinations of a model and a region.
func appendTwoTags(buf []byte) []byte {
	buf = append(buf, `{"model":"`...)
	buf = append(buf, [...]string{"small", "medium", "large"}[rand.IntN(3)]...)
	buf = append(buf, `","region":"`...)
	buf = append(buf, [...]string{"eu-west-1", "us-east-1"}[rand.IntN(2)]...)
	return append(buf, `"}`...)
}

// measureTags measures what tags add to a verify. With --compare-with, the baseline is the other binary, and verifies without tags are compared too.
func (b *bench) measureTags() {
	busyKey := b.busyKeyPicker()
	plain := verifyWorkload(verifyPath, busyKey)

	baseline, unit := b.main, "× without tags"
	if b.otherBinary != "" {
		baseline, unit = b.startDeploymentOf(b.otherBinary, "other", b.keyCount), "× the other binary"
		defer func() { baseline.node.stop() }()
		b.compareWithNode("verify without tags", plain, baseline.node, plain, atLeast(0.95, unit))
	}
	b.compareWithNode("verify with two tags", taggedWorkload(busyKey, appendTwoTags), baseline.node, plain, atLeast(0.85, unit))
}

// compareWithNode compares the main node's throughput with a baseline node's. The two take turns at going first.
func (b *bench) compareWithNode(measure string, load workload, baselineNode *process, baselineLoad workload, goal target) {
	var keyledger, baseline turns
	// The targets are narrower than the rounds vary, so this takes more rounds than other measures.
	for range 2 * b.rounds {
		baseline = append(baseline, b.takeTurn(baselineNode, baselineLoad))
		keyledger = append(keyledger, b.takeTurn(b.main.node, load), b.takeTurn(b.main.node, load))
		baseline = append(baseline, b.takeTurn(baselineNode, baselineLoad))
	}
	printRow(measure, keyledger.String(), baseline.String(), keyledger.rates().dividedBy(baseline.rates()), goal)
}

// measureTagValues gives every verify a tag value of its own. It checks that the node's memory stays flat, and that the totals are exact.
func (b *bench) measureTagValues() {
	const valueCount = 1_000_000
	b.finishBackgroundWork(b.main)
	before := b.main.node.usageTotal()

	var lastValue atomic.Int64
	load := taggedWorkload(b.busyKeyPicker(), func(buf []byte) []byte {
		buf = append(buf, `{"model":"large","request":"`...)
		return append(strconv.AppendInt(buf, lastValue.Add(1), 10), `"}`...)
	})
	var memory samples
	for lastValue.Load() < valueCount {
		runLoad(b.ctx, b.main.node, load, min(b.turnDuration, time.Second))
		memory = append(memory, b.main.node.currentMemoryMB())
	}

	b.finishBackgroundWork(b.main)
	after := b.main.node.usageTotal()
	if sent := lastValue.Load(); after.Verifies-before.Verifies != sent || after.Cost-before.Cost != sent {
		fail(fmt.Errorf("%d verifies were reported as %d, with a cost of %d", sent, after.Verifies-before.Verifies, after.Cost-before.Cost))
	}

	printMemoryGrowth("memory in the last quarter of a million tag values, all counted", memory)
}

// printMemoryGrowth compares a node's memory at the end of a load with its memory early on.
func printMemoryGrowth(measure string, memory samples) {
	// The first quarter is left out, because the heap is still growing to its usual size then.
	secondQuarter := memory[len(memory)/4 : len(memory)/2+1]
	lastQuarter := memory[len(memory)*3/4:]
	printRow(measure, fmt.Sprintf("%.0f MB", lastQuarter.median()), fmt.Sprintf("%.0f MB", secondQuarter.median()),
		lastQuarter.dividedBy(secondQuarter), atMost(1.05, "× its second"))
}

// usageRow is a row of a usage report.
type usageRow struct {
	OwnerID  string `json:"owner_id"`
	Verifies int64  `json:"verifies"`
	Cost     int64  `json:"cost"`
}

type usageReport struct {
	Data []usageRow `json:"data"`
}

// usageTotal returns the usage of the last 30 days.
func (p *process) usageTotal() usageRow {
	return decodeJSON[usageReport](must(p.client().send(http.MethodGet, "/v1/usage", nil))).Data[0]
}
