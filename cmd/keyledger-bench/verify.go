package main

import (
	"bytes"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"
)

const (
	verifyPath      = "/v1/keys/verify"
	unkeyVerifyPath = "/v2/keys.verifyKey"

	// busyKeyCount is the number of keys that get all the requests in the usual verify workload.
	busyKeyCount = 10_000
)

// verifyWorkload verifies seeded keys. A correct response says VALID and has the key's name.
func verifyWorkload(path string, nextKey func() int) workload {
	return workload{
		path:    path,
		rootKey: rootKey,
		nextKey: nextKey,
		appendBody: func(buf []byte, keyNumber int) []byte {
			buf = append(buf, `{"key":"`...)
			buf = appendSecret(buf, keyNumber)
			return append(buf, `"}`...)
		},
		isCorrect: func(response []byte, keyNumber int) bool {
			var nameBuf [32]byte
			name := appendName(nameBuf[:0], keyNumber)
			return bytes.Contains(response, []byte(`"code":"VALID"`)) && bytes.Contains(response, name)
		},
	}
}

// appendVerifyBody appends the body of a verify request for a key that was not seeded.
func appendVerifyBody(buf []byte, secret string) []byte {
	buf = append(buf, `{"key":"`...)
	buf = append(buf, secret...)
	return append(buf, `"}`...)
}

// busyKeyPicker chooses a random set of busy keys, and returns a function that picks one of them at random.
func (b *bench) busyKeyPicker() func() int {
	busyKeys := b.chooseBusyKeys()
	return func() int { return pickOne(busyKeys) }
}

func (b *bench) chooseBusyKeys() []int {
	shuffled := rand.Perm(b.keyCount)
	return slices.Clone(shuffled[:min(busyKeyCount, b.keyCount)])
}

func pickOne[T any](items []T) T { return items[rand.IntN(len(items))] }

func (b *bench) randomKey() int { return rand.IntN(b.keyCount) }

// measureVerifies measures the throughput of verifies at full load.
func (b *bench) measureVerifies() {
	unknownKeys := verifyWorkload(verifyPath, func() int { return b.keyCount + b.randomKey() })
	unknownKeys.isCorrect = func(response []byte, _ int) bool {
		return bytes.Contains(response, []byte(`"code":"NOT_FOUND"`))
	}
	b.compareVerifies("verify, unknown keys", unknownKeys, 0.85)
	b.compareVerifies("verify through Unkey's API", verifyWorkload(unkeyVerifyPath, b.busyKeyPicker()), 0.8)
	// This workload is last, so that its rate is the fullLoadRate that measureLatency uses.
	b.compareVerifies("verify, 10,000 busy keys", verifyWorkload(verifyPath, b.busyKeyPicker()), 0.8)
}

func (b *bench) compareVerifies(measure string, load workload, shareOfBare float64) {
	bareLoad := b.prepareBareServer(b.main.node, load)
	tableLoad := load
	tableLoad.path = verifyPath

	var keyledger, bare, table turns
	for range b.rounds {
		bare = append(bare, b.takeTurn(b.bareServer, bareLoad))
		table = append(table, b.takeTurn(b.tableServer, tableLoad))
		keyledger = append(keyledger, b.takeTurn(b.main.node, load))
	}
	b.fullLoadRate = keyledger.rates().median()

	printRow(measure, keyledger.String(), bare.String(), keyledger.rates().dividedBy(bare.rates()), atLeast(shareOfBare, "× bare"))
	printRow("", "", table.String(), keyledger.rates().dividedBy(table.rates()), atLeast(3, "× table"))
}

// measureLatency measures the p99 of verifies at half of full load, while keys are being written.
func (b *bench) measureLatency() {
	load := verifyWorkload(verifyPath, b.busyKeyPicker())
	warmUp := b.takeTurn(b.main.node, load)
	if b.fullLoadRate == 0 {
		b.fullLoadRate = warmUp.perSecond
	}
	load.rate = b.fullLoadRate / 2
	bareLoad := b.prepareBareServer(b.main.node, load)

	var keyledger, bare turns
	for range b.rounds {
		bare = append(bare, b.takeTurn(b.bareServer, bareLoad))
		b.whileWriting(func() { keyledger = append(keyledger, b.takeTurn(b.main.node, load)) })
	}
	printRow("verify p99 at half load, during writes", keyledger.String(), bare.String(),
		keyledger.p99Milliseconds().dividedBy(bare.p99Milliseconds()), atMost(2, "× bare"))
}

// whileWriting calls work. Until work returns, it creates and revokes a key 20 times a second.
func (b *bench) whileWriting(work func()) {
	ctx, stopWriting := context.WithCancel(b.ctx)
	defer stopWriting()

	var writer errgroup.Group
	writer.Go(func() (err error) {
		defer recoverFailure(&err)
		ticks := time.Tick(50 * time.Millisecond)
		for ctx.Err() == nil {
			createAndRevoke(b.main.node, b.main.node)
			<-ticks
		}
		return nil
	})
	work()
	stopWriting()
	check(writer.Wait())
}

// measureUniformVerifies measures verifies in which every key is equally likely.
// It runs twice, because recording a key's first use costs more than recording a later use.
func (b *bench) measureUniformVerifies() {
	b.compareUniformVerifies("verify, every key equally likely, most for the first time")
	b.compareUniformVerifies("verify, every key equally likely, again")
}

// compareUniformVerifies keeps the node under load without a break, and measures
// the baseline before and after. A node writes most usage one usage window after
// the verifies, so alternating turns would move that work into the baseline's turns.
func (b *bench) compareUniformVerifies(measure string) {
	b.finishBackgroundWork(b.main)
	load := verifyWorkload(verifyPath, b.randomKey)
	bareLoad := b.prepareBareServer(b.main.node, load)
	countedBefore := b.countedVerifies()

	var bare turns
	measureBare := func() {
		for range b.rounds {
			bare = append(bare, b.takeTurn(b.bareServer, bareLoad))
		}
	}
	measureBare()

	const turnCount = 12
	var keyledger turns
	var usageLag samples
	sent := 0
	meanRate := 0.0
	for range turnCount {
		result := runLoad(b.ctx, b.main.node, load, b.uniformDuration/turnCount)
		keyledger = append(keyledger, result)
		usageLag = append(usageLag, b.usageLagSeconds())
		sent += result.requests
		meanRate += result.perSecond / turnCount
	}

	b.finishBackgroundWork(b.main)
	measureBare()

	// prepareBareServer sent the node one verify, which countedBefore may or may not include.
	counted := b.countedVerifies() - countedBefore
	if counted != sent && counted != sent+1 {
		fail(fmt.Errorf("%d verifies were counted as %d", sent, counted))
	}

	ratios := keyledger.rates().dividedBy(samples{bare.rates().median()})
	printRow(measure, fmt.Sprintf("%s; mean %.0f/s", keyledger, meanRate), bare.String(), ratios, atLeast(0.65, "× bare"))
	printRow("the usage consumer meanwhile", "every verify counted", "", usageLag, atMost(3, "s behind"))
}

// usageLagSeconds returns the age of the oldest usage event that the consumer has not applied.
func (b *bench) usageLagSeconds() float64 {
	const sql = `SELECT coalesce(extract(epoch FROM now() - min(time)), 0) FROM keyledger.usage_events
		WHERE position = (SELECT position + 1 FROM keyledger.usage_cursor)`
	var seconds float64
	check(b.main.db.QueryRow(b.ctx, sql).Scan(&seconds))
	return seconds
}

// countedVerifies returns the number of valid verifies that the usage projection has recorded. It leaves out the requests of root keys.
func (b *bench) countedVerifies() int {
	var count int
	check(b.main.db.QueryRow(b.ctx, `SELECT coalesce(sum(totals[1]), 0) FROM keyledger.last_used
		WHERE key_id NOT IN (SELECT id FROM keyledger.keys WHERE root)`).Scan(&count))
	return count
}

// measureSoak checks that a node's memory does not grow during a long run at full load.
func (b *bench) measureSoak() {
	const steps = 20
	node := b.main.node
	load := verifyWorkload(verifyPath, b.randomKey)
	var memory samples
	b.whileWriting(func() {
		for range steps {
			runLoad(b.ctx, node, load, b.soakDuration/steps)
			memory = append(memory, node.currentMemoryMB())
		}
	})

	// The first quarter is left out, because the usage tallies are still growing then.
	secondQuarter := memory[steps/4 : steps/2]
	lastQuarter := memory[steps*3/4:]
	printRow("peak memory of a node in a soak of "+b.soakDuration.String(), "", "", samples{node.peakMemoryMB()}, atMost(550, "MB"))
	printRow("its last quarter", fmt.Sprintf("%.0f MB", lastQuarter.median()), fmt.Sprintf("%.0f MB", secondQuarter.median()),
		lastQuarter.dividedBy(secondQuarter), atMost(1.05, "× its second"))
	b.finishBackgroundWork(b.main)
}
