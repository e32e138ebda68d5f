package main

import (
	"fmt"
	"io"
	"slices"
	"syscall"
	"time"
)

// maxScanRounds limits the rounds of the measures that read whole tables, because each round takes as long as many turns.
const maxScanRounds = 3

// copyTime is the COPY baseline. It returns the milliseconds that Postgres takes
// to send the tables to a client that discards them.
func (b *bench) copyTime(tables ...string) float64 {
	start := time.Now()
	for _, table := range tables {
		must(b.main.db.PgConn().CopyTo(b.ctx, io.Discard, "COPY keyledger."+table+" TO STDOUT"))
	}
	return millisecondsSince(start)
}

// measureStart measures the time and the memory that a node needs to become ready.
func (b *bench) measureStart() {
	var keyledger, baseline, memory samples
	for range min(b.rounds, maxScanRounds) {
		b.main.node.stop()
		baseline = append(baseline, b.copyTime("keys", "owners"))

		start := time.Now()
		b.main.node = b.startNode(b.main)
		keyledger = append(keyledger, millisecondsSince(start))
		memory = append(memory, b.main.node.peakMemoryMB())
	}
	printDurationRow("start to ready", keyledger, baseline, atMost(3, "× COPY"))
	printRow("memory of a node at its start", "", "", memory, atMost(500, "MB"))
}

// measureAudit measures the time and the memory of `keyledger audit verify`, `replay` and `review`.
func (b *bench) measureAudit() {
	subcommands := []string{"verify", "replay", "review"}
	var baseline samples
	times := map[string]samples{}
	peakMemoryMB := map[string]samples{}
	for range min(b.rounds, maxScanRounds) {
		baseline = append(baseline, b.copyTime("events", "private_parts", "usage_events"))
		for _, name := range subcommands {
			cmd := command(b.ctx, b.binary, "audit", name, "--database-url", b.main.databaseURL)
			start := time.Now()
			check(cmd.Run())
			times[name] = append(times[name], millisecondsSince(start))

			usage := cmd.ProcessState.SysUsage().(*syscall.Rusage)
			peakMemoryMB[name] = append(peakMemoryMB[name], kibibytesToMB(float64(usage.Maxrss)))
		}
	}
	for _, name := range subcommands {
		measure := fmt.Sprintf("`audit %s`, in %.0f MB", name, slices.Max(peakMemoryMB[name]))
		printDurationRow(measure, times[name], baseline, atMost(3, "× COPY"))
	}
	for _, name := range []string{"replay", "review"} {
		printRow("memory of `audit "+name+"`", "", "", peakMemoryMB[name], atMost(300, "MB"))
	}
}
