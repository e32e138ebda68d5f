package main

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"strings"
	"time"
)

// maxHeavyRounds is lower than the usual number of rounds, because each round starts a node.
const maxHeavyRounds = 3

// requestCost is what some requests took from a node, all together. Sizes are in bytes.
type requestCost struct {
	// size is the length of the requests' bodies or of the responses, whichever are longer.
	size         float64
	milliseconds float64
	// allocated is all that the node allocated, garbage included.
	allocated float64
}

// measureHeavyRequests measures the memory and the time of the heaviest pages and request bodies.
func (b *bench) measureHeavyRequests() {
	d := b.startDeployment("heavy", 1)
	cases := append(heavyPages(b, d), heavyBodies(d.node)...)

	for _, heavy := range cases {
		var full requestCost
		var peak float64
		var peaks, timeGrowth, memoryGrowth samples
		for range min(b.rounds, maxHeavyRounds) {
			d.node.stop()
			d.node = b.startNode(d)
			b.costOf(d.node, heavy, 100, 1) // This opens the connections and fills the pools.
			// Ten requests at a tenth are as much input as one at the limit, and cause as much background work.
			tenths := b.costOf(d.node, heavy, 10, 10)
			full = b.costOf(d.node, heavy, 100, 1)

			inputGrowth := full.size / tenths.size
			timeGrowth = append(timeGrowth, full.milliseconds/tenths.milliseconds/inputGrowth)
			memoryGrowth = append(memoryGrowth, full.allocated/tenths.allocated/inputGrowth)

			peak = b.peakMemoryOf(d, heavy, full.size)
			peaks = append(peaks, peak/(1e6+10*full.size))
		}

		const growthUnit = "× the input's growth from a tenth"
		printRow(heavy.name+": peak memory", fmt.Sprintf("%.1f MB", peak/1e6), fmt.Sprintf("%.2f MB", full.size/1e6),
			peaks, atMost(1, "× (1 MB + 10 × its size)"))
		printRow("its time", fmt.Sprintf("%.0f ms", full.milliseconds), "", timeGrowth, atMost(1, growthUnit))
		printRow("its allocations", fmt.Sprintf("%.1f MB", full.allocated/1e6), "", memoryGrowth, atMost(1, growthUnit))
	}
	d.node.stop()
}

// costOf sends a heavy request count times, at a percentage of its limit, to a node that has nothing else to do.
func (b *bench) costOf(node *process, heavy heavyRequest, percent, count int) requestCost {
	const allocatedMetric = "go_memstats_alloc_bytes_total"
	paths, bodies := make([]string, count), make([]string, count)
	for i := range count {
		paths[i], bodies[i] = heavy.build(percent)
	}
	b.waitForRelay(node)

	// Reading a metric allocates too, so two readings in a row measure how much.
	firstReading := node.metric(allocatedMetric)
	allocatedBefore := node.metric(allocatedMetric)

	var cost requestCost
	start := time.Now()
	for i := range count {
		responseLength := heavy.send(node, paths[i], bodies[i])
		cost.size += float64(max(len(bodies[i]), responseLength))
	}
	cost.milliseconds = millisecondsSince(start)
	cost.allocated = node.metric(allocatedMetric) - allocatedBefore - (allocatedBefore - firstReading)
	return cost
}

// peakMemoryOf returns an upper bound of the bytes that a heavy request, of the given size, needs at once.
func (b *bench) peakMemoryOf(d *deployment, heavy heavyRequest, size float64) float64 {
	// The resident set varies by a megabyte or two, which is all that a small request may use.
	const smallRequestBytes = 70_000
	if size < smallRequestBytes {
		return b.peakHeapGrowth(d, heavy)
	}
	return b.peakResidentGrowth(d, heavy)
}

// peakResidentGrowth returns how much a node's resident set grows during a request.
func (b *bench) peakResidentGrowth(d *deployment, heavy heavyRequest) float64 {
	// A node normally lets 32 MB of garbage pile up, which would hide what a request needs.
	check(os.Setenv("GOGC", "10"))
	defer os.Unsetenv("GOGC")

	// A new process has no free memory left over from earlier requests.
	d.node.stop()
	d.node = b.startNode(d)
	b.warmUp(d.node, heavy)
	path, body := heavy.build(100)

	// The request can reuse memory that is resident but free, and the resident set then does not grow.
	metrics := d.node.scrape()
	residentButFree := sumOfMetric(metrics, "go_memstats_heap_idle_bytes") - sumOfMetric(metrics, "go_memstats_heap_released_bytes")
	d.node.resetPeakMemory()
	residentBefore := d.node.currentMemoryMB()
	heavy.send(d.node, path, body)
	return (d.node.peakMemoryMB()-residentBefore)*1e6 + residentButFree
}

// peakHeapGrowth returns how much a node's live heap grows during a request. It is too slow for a request that allocates much.
func (b *bench) peakHeapGrowth(d *deployment, heavy heavyRequest) float64 {
	d.node.stop()
	node, heap := b.startWatchedNode(d)
	d.node = node
	b.warmUp(node, heavy)

	path, body := heavy.build(100)
	return heapGrowthDuring(heap, func() { heavy.send(node, path, body) })
}

// warmUp sends small requests, which open the connections and load the code.
func (b *bench) warmUp(node *process, heavy heavyRequest) {
	b.costOf(node, heavy, 1, 1)
	b.costOf(node, heavy, 10, 1)
	b.waitForRelay(node)
}

func (b *bench) waitForRelay(node *process) {
	b.waitFor("the relay", func() bool { return node.metric("keyledger_relay_lag_events") == 0 })
}

// send checks the response's status, and returns the response's length.
func (h heavyRequest) send(node *process, path, body string) int {
	method := http.MethodPost
	if body == "" {
		method = http.MethodGet
	}
	request := must(http.NewRequest(method, "http://"+node.address+path, strings.NewReader(body)))
	request.Header.Set("Authorization", "Bearer "+rootKey)
	request.Header.Set("Cookie", h.cookie)

	response, err := http.DefaultClient.Do(request)
	check(err)
	defer response.Body.Close()
	responseBody := must(io.ReadAll(response.Body))
	if response.StatusCode != h.status {
		fail(fmt.Errorf("%s: got %s, want %d: %.500s", h.name, response.Status, h.status, responseBody))
	}
	return len(responseBody)
}

// resetPeakMemory makes peakMemoryMB start again from the current resident memory.
func (p *process) resetPeakMemory() {
	check(os.WriteFile(fmt.Sprintf("/proc/%d/clear_refs", p.cmd.Process.Pid), []byte("5"), 0o600))
}
