package faults

import (
	"flag"
	"fmt"
	"sync"
	"testing"
	"time"
)

var (
	long      = flag.Bool("long", false, "run 20 seeds of 111 faults each, in place of one of 39")
	viaPooler = flag.Bool("pgbouncer", false, "connect the nodes through PgBouncer")
	firstSeed = flag.Uint64("seed", 1, "the first seed")
)

// run is one seed's cluster and clients.
type run struct {
	*cluster
	clients *clients
	tally   *tally
}

func startRun(t *testing.T, programs programs, seed uint64) *run {
	r := &run{cluster: startCluster(t, programs), tally: newTally()}
	r.clients = startClients(r.cluster, r.tally, seed)
	r.clients.awaitWrites(keysInPlay)
	return r
}

// play returns when the round's faults are mended and writes are answered again.
func (r *run) play(faults round) {
	r.strike(faults)
	if r.t.Failed() {
		r.t.Fatalf("in the round %v", faults)
	}
	r.wantRunning()
	r.clients.awaitWrites(writerCount)
}

// strike returns when the faults are mended.
func (r *run) strike(faults round) {
	var striking sync.WaitGroup
	for _, f := range faults {
		striking.Go(func() {
			time.Sleep(f.after)
			f.inflict(r, f)
			r.tally.add("faults: "+f.name, 1)
			r.tally.add("faults in all", 1)
		})
	}
	striking.Wait()
}

// awaitEveryOutcome keeps a slow machine from passing with a history that proves little.
func (r *run) awaitEveryOutcome() {
	wanted := []string{afterRevoke, unavailable, retried, refusedSpend, retriedSpend, repeatedSpend, settledUp, settledDown, toppedUpBalance, raisedPlan}
	for _, v := range []verb{create, disable, enable, rotate, revoke, topUp} {
		wanted = append(wanted, "writes acknowledged: "+string(v))
	}
	for _, code := range []string{"VALID", "DISABLED", "REVOKED", "NOT_FOUND", "USAGE_EXCEEDED"} {
		wanted = append(wanted, "verifies answered: "+code)
	}
	for _, what := range wanted {
		await(r.t, "some "+what, func() bool { return r.tally.of(what) > 0 })
	}
}

// awaitBusyCaches keeps a run from passing because its caches cached nothing, or were never struck.
func (r *run) awaitBusyCaches() {
	for _, k := range append([]kind{cachePartition}, cacheFaults...) {
		if r.tally.of("faults: "+k.name) == 0 {
			r.t.Errorf("the run had no fault of the kind %q", k.name)
		}
	}
	wanted := map[string]int{cacheHits: 500, afterServedRevoke: 50}
	for _, way := range takings {
		wanted[way.tallyName()] = 1
	}
	for what, least := range wanted {
		await(r.t, fmt.Sprintf("%d %s", least, what), func() bool {
			r.clients.stockRole()
			return r.tally.of(what) >= least
		})
	}
}

// countKeys shows how much of a run was checked exactly.
func (r *run) countKeys(operations []operation, rewinds []rewind) {
	for _, key := range byKey(operations) {
		first, touched := firstToTouch(rewinds, key)
		if !touched {
			r.tally.add("keys checked exactly throughout", 1)
			continue
		}
		r.tally.add("keys touched by a rewind", 1)
		for _, o := range key {
			if o.verb == verify && o.answer != nil && o.done > first.restoreBegan {
				r.tally.add("verifies answered after a rewind had touched their key", 1)
			}
		}
	}
}

func TestPromisesHoldUnderFaults(t *testing.T) {
	t.Parallel()
	seeds, decks := uint64(1), 1
	if *long {
		seeds, decks = 20, 3
	}
	total := newTally()
	t.Cleanup(func() { t.Logf("over %d seeds:%s", seeds, total) })
	for seed := *firstSeed; seed < *firstSeed+seeds; seed++ {
		t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) {
			t.Parallel()
			r := startRun(t, shippedPrograms(t), seed)
			for _, faults := range schedule(seed, decks) {
				r.clients.stockRole()
				r.play(faults)
			}
			r.awaitEveryOutcome()
			r.awaitBusyCaches()
			r.clients.stop()
			sweep := r.clients.sweep()

			operations := r.clients.history.soFar()
			rewinds := r.clients.history.rewindsSoFar()
			r.countKeys(operations, rewinds)
			if verdicts := judge(operations, rewinds); verdicts != nil {
				t.Errorf("%d checks of the history fail. The first is %s", len(verdicts), verdicts[0])
			}
			r.checkAftermath(sweep)
			t.Logf("%d faults, %d operations, %d cache hits, %d cached verifies after a revoke of a key that the cache was serving",
				r.tally.of("faults in all"), len(operations), r.tally.of(cacheHits), r.tally.of(afterServedRevoke))
			for what, n := range r.tally.counts {
				total.add(what, n)
			}
		})
	}
}
