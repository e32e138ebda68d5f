package main

import (
	"bytes"
	"fmt"
	"slices"
	"sync/atomic"
	"time"
)

// compareWithTable compares the node's throughput with the table baseline's. It
// returns the number of requests that the node answered.
func (b *bench) compareWithTable(measure string, keyledgerLoad, tableLoad workload, goal target) int {
	var keyledger, table turns
	requests := 0
	for range b.rounds {
		table = append(table, b.takeTurn(b.tableServer, tableLoad))
		result := b.takeTurn(b.main.node, keyledgerLoad)
		keyledger = append(keyledger, result)
		requests += result.requests
	}
	printRow(measure, keyledger.String(), table.String(), keyledger.rates().dividedBy(table.rates()), goal)
	return requests
}

// measureCreates measures the throughput of creating keys. As among the seeded keys, nine keys in ten have a new owner.
func (b *bench) measureCreates() {
	// Both servers insert at random places in an index of hashes. The other measures
	// have pushed those indexes out of memory, so this query reads them back in.
	must(b.main.db.Exec(b.ctx, `BEGIN; SET LOCAL enable_sort = off;
		SELECT count(*) FROM (SELECT secret_hash FROM keyledger.keys ORDER BY 1 OFFSET 0) ours;
		SELECT count(*) FROM (SELECT hash FROM keyledger.api_keys ORDER BY 1 OFFSET 0) theirs; COMMIT`))

	// Key numbers start far above the log's position, so that the owners are new even in a reused database.
	var lastKeyNumber atomic.Int64
	lastKeyNumber.Store(int64(b.main.node.metric("keyledger_applied_position")) * 10)
	load := workload{
		path:    "/v1/keys",
		rootKey: rootKey,
		nextKey: func() int { return int(lastKeyNumber.Add(1)) },
		appendBody: func(buf []byte, keyNumber int) []byte {
			buf = append(buf, '{')
			buf = append(buf, keyFields(keyNumber)...)
			return append(buf, '}')
		},
		isCorrect: func(response []byte, keyNumber int) bool {
			return bytes.Contains(response, []byte(`"secret":"`)) && bytes.Contains(response, appendName(nil, keyNumber))
		},
	}
	b.compareWithTable("durable creates", load, load, atLeast(0.7, "× table"))
}

const initialCredits = 1_000_000_000

// measureCredits measures verifies that all spend the credits of one key, and checks that each spent exactly one credit.
func (b *bench) measureCredits() {
	keyledgerLoad, keyID := creditsWorkload(b.main.node)
	tableLoad, _ := creditsWorkload(b.tableServer)
	verifies := b.compareWithTable("verifies that spend one key's credits", keyledgerLoad, tableLoad, atLeast(3, "× table"))

	remaining := b.main.node.client().get("/v1/keys/" + keyID).Credits.Remaining
	if spent := initialCredits - remaining; spent != verifies {
		fail(fmt.Errorf("%d verifies spent %d credits", verifies, spent))
	}
}

// creditsWorkload creates a key with credits on the server, and returns a workload that verifies only that key.
func creditsWorkload(server *process) (load workload, keyID string) {
	key := server.client().post("/v1/keys", fmt.Sprintf(`{%s,"credits":{"remaining":%d}}`, keyFields(0), initialCredits))
	load = verifyWorkload(verifyPath, func() int { return 0 })
	load.appendBody = func(buf []byte, _ int) []byte { return appendVerifyBody(buf, key.Secret) }
	return load, key.ID
}

// measureRevokes compares the time of a revoke on three nodes with the time on one
// node. The single node is measured both before and after the three.
func (b *bench) measureRevokes() {
	first := b.main.node
	oneNodeBefore := b.revokeTimes(first, first)

	second := b.startNode(b.main)
	third := b.startNode(b.main)
	threeNodes := slices.Concat(b.revokeTimes(first, second), b.revokeTimes(first, third))
	second.stop()
	third.stop()

	oneNode := slices.Concat(oneNodeBefore, b.revokeTimes(first, first))
	printDurationRow("revoke on three nodes, median", threeNodes, oneNode, atMost(3, "× one node"))
}

// revokeTimes returns the median time of a revoke in each round, in milliseconds.
func (b *bench) revokeTimes(writer, verifier *process) samples {
	const revokesPerRound = 30
	var medians samples
	for range b.rounds {
		var times samples
		for range revokesPerRound {
			times = append(times, createAndRevoke(writer, verifier))
		}
		medians = append(medians, times.median())
	}
	return medians
}

// createAndRevoke creates and revokes a key on the writer, and checks that the
// verifier rejects the key at once. It returns the time of the revoke in milliseconds.
func createAndRevoke(writer, verifier *process) float64 {
	client := writer.client()
	key := client.post("/v1/keys", "{"+keyFields(0)+"}")

	start := time.Now()
	client.post("/v1/keys/"+key.ID+"/revoke", "{}")
	elapsed := millisecondsSince(start)

	result := verifier.client().post(verifyPath, `{"key":"`+key.Secret+`"}`)
	if result.Code != "REVOKED" {
		fail(fmt.Errorf("a revoked key is %s", result.Code))
	}
	return elapsed
}
