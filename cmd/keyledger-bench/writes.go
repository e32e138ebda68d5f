package main

import (
	"bytes"
	"fmt"
	"sync/atomic"
)

func (b *bench) compareWithTable(measure string, ours, table workload, t target) (requests int) {
	var ourTurns, tableTurns turns
	for range b.rounds {
		tableTurns = append(tableTurns, drive(b.ctx, b.table, table, b.turn))
		ourTurns = append(ourTurns, drive(b.ctx, b.main.node, ours, b.turn))
		requests += ourTurns[len(ourTurns)-1].requests
	}
	printRow(measure, ourTurns.String(), tableTurns.String(), ourTurns.rates().over(tableTurns.rates()), t)
	return requests
}

// creates names a new owner with nine keys in ten, as the seeded keys do.
func (b *bench) creates() {
	// Both insert at random into an index of hashes, which the other measures have pushed out of memory.
	must(b.main.db.Exec(b.ctx, `BEGIN; SET LOCAL enable_sort = off;
		SELECT count(*) FROM (SELECT secret_hash FROM keyledger.keys ORDER BY 1 OFFSET 0) ours;
		SELECT count(*) FROM (SELECT hash FROM keyledger.api_keys ORDER BY 1 OFFSET 0) theirs; COMMIT`))
	var last atomic.Int64
	last.Store(int64(b.main.node.metric("keyledger_applied_position")) * 10)
	w := workload{
		path: "/v1/keys", rootKey: rootKey, next: func() int { return int(last.Add(1)) },
		body: func(b []byte, i int) []byte { return append(append(append(b, '{'), keyFields(i)...), '}') },
		right: func(answer []byte, i int) bool {
			return bytes.Contains(answer, []byte(`"secret":"`)) && bytes.Contains(answer, appendName(nil, i))
		},
	}
	b.compareWithTable("durable creates", w, w, atLeast(1, "× table"))
}

func (b *bench) credits() {
	const balance = 1_000_000_000
	spends := func(server *process) (workload, string) {
		k := server.caller().post("/v1/keys", fmt.Sprintf(`{%s,"credits":{"remaining":%d}}`, keyFields(0), balance))
		w := verifies("/v1/keys/verify", func() int { return 0 })
		w.body = func(b []byte, _ int) []byte { return append(append(append(b, `{"key":"`...), k.Secret...), `"}`...) }
		return w, k.ID
	}
	ours, id := spends(b.main.node)
	table, _ := spends(b.table)
	spent := b.compareWithTable("verifies that spend one key's credits", ours, table, atLeast(3, "× table"))
	if left := b.main.node.caller().get("/v1/keys/" + id).Credits.Remaining; left != balance-spent {
		check(fmt.Errorf("%d verifies spent %d credits", spent, balance-left))
	}
}

// createAndRevoke returns the milliseconds of a revoke on the first node, which the last must honour at once.
func (b *bench) createAndRevoke(nodes ...*process) float64 {
	c := nodes[0].caller()
	k := c.post("/v1/keys", "{"+keyFields(0)+"}")
	took := timed(func() { c.post("/v1/keys/"+k.ID+"/revoke", "{}") })
	if code := nodes[len(nodes)-1].caller().post("/v1/keys/verify", `{"key":"`+k.Secret+`"}`).Code; code != "REVOKED" {
		check(fmt.Errorf("a revoked key is %s", code))
	}
	return milliseconds(took)
}

func (b *bench) revoke() {
	medians := func(nodes ...*process) (s samples) {
		for range b.rounds {
			var times samples
			for range 30 {
				times = append(times, b.createAndRevoke(nodes...))
			}
			s = append(s, times.median())
		}
		return s
	}
	one := medians(b.main.node)
	second, third := b.startNode(b.main), b.startNode(b.main)
	three := append(medians(b.main.node, second), medians(b.main.node, third)...)
	second.stop()
	third.stop()
	printTimes("revoke on three nodes, median", three, append(one, medians(b.main.node)...), atMost(3, "× one node"))
}
