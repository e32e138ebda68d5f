package main

import (
	"bytes"
	"context"
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"
)

const busyKeys = 10_000

func verifies(path string, next func() int) workload {
	return workload{
		path: path, rootKey: rootKey, next: next,
		body: func(b []byte, i int) []byte { return append(appendSecret(append(b, `{"key":"`...), i), `"}`...) },
		right: func(answer []byte, i int) bool {
			var name [32]byte
			return bytes.Contains(answer, []byte(`"code":"VALID"`)) && bytes.Contains(answer, appendName(name[:0], i))
		},
	}
}

// busy draws from keys that were themselves drawn from the whole set.
func (b *bench) busy() func() int {
	chosen := slices.Clone(rand.Perm(b.keys)[:min(busyKeys, b.keys)])
	return func() int { return chosen[rand.IntN(len(chosen))] }
}

func (b *bench) anyKey() int { return rand.IntN(b.keys) }

// forBare returns the same requests for the bare server, which it sets to answer with as many bytes as the server does.
func (b *bench) forBare(server *process, w workload) workload {
	answer := must(caller{address: server.address, rootKey: w.rootKey}.send(http.MethodPost, w.path, w.body(nil, w.next())))
	must(b.bare.caller().send(http.MethodPost, fmt.Sprint("/size/", len(answer)), nil))
	w.right = func(answer []byte, _ int) bool { return bytes.HasPrefix(answer, []byte(bareReply)) }
	return w
}

func (b *bench) verifyBusyKeys() {
	unknown := verifies("/v1/keys/verify", func() int { return b.keys + b.anyKey() })
	unknown.right = func(answer []byte, _ int) bool { return bytes.Contains(answer, []byte(`"code":"NOT_FOUND"`)) }
	b.compareVerifies("verify, unknown keys", unknown)
	b.compareVerifies("verify through Unkey's API", verifies("/v2/keys.verifyKey", b.busy()))
	b.compareVerifies("verify, 10,000 busy keys", verifies("/v1/keys/verify", b.busy()))
}

func (b *bench) compareVerifies(measure string, w workload) {
	forBare, forTable := b.forBare(b.main.node, w), w
	forTable.path = "/v1/keys/verify"
	var ours, bare, table turns
	for range b.rounds {
		bare = append(bare, drive(b.ctx, b.bare, forBare, b.turn))
		table = append(table, drive(b.ctx, b.table, forTable, b.turn))
		ours = append(ours, drive(b.ctx, b.main.node, w, b.turn))
	}
	b.fullLoad = ours.rates().median()
	printRow(measure, ours.String(), bare.String(), ours.rates().over(bare.rates()), atLeast(0.85, "× bare"))
	printRow("", "", table.String(), ours.rates().over(table.rates()), atLeast(3, "× table"))
}

func (b *bench) latency() {
	w := verifies("/v1/keys/verify", b.busy())
	if first := drive(b.ctx, b.main.node, w, b.turn); b.fullLoad == 0 {
		b.fullLoad = first.perSecond
	}
	w.rate = b.fullLoad / 2
	forBare := b.forBare(b.main.node, w)
	var ours, bare turns
	for range b.rounds {
		bare = append(bare, drive(b.ctx, b.bare, forBare, b.turn))
		b.whileWriting(func() { ours = append(ours, drive(b.ctx, b.main.node, w, b.turn)) })
	}
	printRow("verify p99 at half load, during writes", ours.String(), bare.String(), ours.p99s().over(bare.p99s()), atMost(2, "× bare"))
}

// whileWriting creates a key and revokes it, 20 times a second, for as long as load runs.
func (b *bench) whileWriting(load func()) {
	ctx, stop := context.WithCancel(b.ctx)
	defer stop()
	var writes errgroup.Group
	writes.Go(func() (err error) {
		defer recoverFailure(&err)
		for tick := time.Tick(50 * time.Millisecond); ctx.Err() == nil; <-tick {
			b.createAndRevoke(b.main.node)
		}
		return nil
	})
	load()
	stop()
	check(writes.Wait())
}

// verifyEveryKey runs twice, since recording a key's first use costs more than a later one.
func (b *bench) verifyEveryKey() {
	b.compareEveryKey("verify, every key equally likely, most for the first time")
	b.compareEveryKey("verify, every key equally likely, again")
}

// compareEveryKey runs without a break, since most of the usage is written a window after its verifies.
func (b *bench) compareEveryKey(measure string) {
	b.settle(b.main)
	node, w := b.main.node, verifies("/v1/keys/verify", b.anyKey)
	forBare, counted := b.forBare(node, w), b.countedVerifies()
	var bare, ours turns
	measureBare := func() {
		for range b.rounds {
			bare = append(bare, drive(b.ctx, b.bare, forBare, b.turn))
		}
	}
	measureBare()
	var behind samples
	var total turn
	const parts = 12
	for range parts {
		t := drive(b.ctx, node, w, b.uniform/parts)
		ours, behind = append(ours, t), append(behind, b.usageBehind())
		total.requests, total.perSecond = total.requests+t.requests, total.perSecond+t.perSecond/parts
	}
	b.settle(b.main)
	measureBare()
	// forBare's own sample may or may not have been counted before.
	if extra := b.countedVerifies() - counted - total.requests; extra != 0 && extra != 1 {
		check(fmt.Errorf("%d verifies were counted as %d", total.requests, total.requests+extra))
	}
	printRow(measure, fmt.Sprintf("%s; mean %.0f/s", ours, total.perSecond), bare.String(),
		ours.rates().over(samples{bare.rates().median()}), atLeast(0.7, "× bare"))
	printRow("the usage consumer meanwhile", "every verify counted", "", behind, atMost(3, "s behind"))
}

// usageBehind is the age of the oldest usage event that the consumer has not folded.
func (b *bench) usageBehind() (seconds float64) {
	check(b.main.db.QueryRow(b.ctx, `SELECT coalesce(extract(epoch FROM now() - min(time)), 0) FROM keyledger.usage_events
		WHERE position = (SELECT position + 1 FROM keyledger.usage_cursor)`).Scan(&seconds))
	return seconds
}

func (b *bench) countedVerifies() (n int) {
	check(b.main.db.QueryRow(b.ctx, `SELECT coalesce(sum(totals[1]), 0) FROM keyledger.last_used`).Scan(&n))
	return n
}

func (b *bench) soakMemory() {
	node, w := b.main.node, verifies("/v1/keys/verify", b.anyKey)
	const steps = 20
	var resident samples
	b.whileWriting(func() {
		for range steps {
			drive(b.ctx, node, w, b.soak/steps)
			resident = append(resident, node.megabytes("VmRSS"))
		}
	})
	// The first quarter is where the tallies fill.
	early, late := resident[steps/4:steps/2], resident[steps*3/4:]
	printRow("peak memory of a node in a soak of "+b.soak.String(), "", "", samples{node.megabytes("VmHWM")}, atMost(500, "MB"))
	printRow("its last quarter", fmt.Sprintf("%.0f MB", late.median()), fmt.Sprintf("%.0f MB", early.median()), late.over(early), atMost(1.05, "× its second"))
	b.settle(b.main)
}
