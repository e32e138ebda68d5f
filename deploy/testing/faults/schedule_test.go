package faults

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"
)

const faultsAtOnce = 3

type fault struct {
	kind
	node, cache   int
	after, length time.Duration
	losses        int64
}

func (f fault) String() string {
	return fmt.Sprintf("%s (number %d, %s)", f.name, f.victim(), f.length)
}

// victim is the number of the node or the cached client that the fault strikes.
func (f fault) victim() int {
	if f.strikesCache() {
		return f.cache
	}
	return f.node
}

func (f fault) clashes(other fault) bool {
	return f.part == other.part && (f.server || f.victim() == other.victim())
}

// A round is faults that overlap. All are mended before the next round.
type round []fault

func draw(random *rand.Rand, k kind) fault {
	millis := func(most time.Duration) time.Duration {
		return time.Duration(random.Int64N(most.Milliseconds())) * time.Millisecond
	}
	return fault{
		kind: k, node: random.IntN(nodeCount), cache: random.IntN(cacheCount),
		after: millis(lease / 2), length: lease/10 + millis(2*lease), losses: 1 + random.Int64N(3),
	}
}

// schedule is a function of the seed alone. For each deck it has one rewind for each set of survivors.
// Three decks pair every set of survivors with every backup method.
func schedule(seed uint64, decks int) []round {
	rounds := scheduleWithoutRewinds(seed, decks)
	random := rand.New(rand.NewPCG(seed, math.MaxUint64))
	firstMethod := random.IntN(len(backupMethods))
	for i := range decks {
		for j, s := range []survivors{bothWitnesses, onlyMemory, onlyStreams} {
			plan := drawRewind(random, s, backupMethods[(firstMethod+i+j)%len(backupMethods)])
			rounds = slices.Insert(rounds, random.IntN(len(rounds)+1), plan.round())
		}
	}
	return rounds
}

func drawRewind(random *rand.Rand, s survivors, backup backupMethod) rewindPlan {
	plan := rewindPlan{survivors: s, backup: backup, before: round{draw(random, deck[random.IntN(len(deck))])}}
	// The faults strike one node, so that the other two can report what they saw.
	node := random.IntN(nodeCount)
	for _, i := range random.Perm(len(deck)) {
		f := draw(random, deck[i])
		f.node = node
		if len(plan.meanwhile) < faultsAtOnce-1 && !f.strikesCache() && s.outlive(f.kind) && !slices.ContainsFunc(plan.meanwhile, f.clashes) {
			plan.meanwhile = append(plan.meanwhile, f)
		}
	}
	plan.meanwhile = append(plan.meanwhile, draw(random, cacheFaults[random.IntN(len(cacheFaults))]))
	return plan
}

func scheduleWithoutRewinds(seed uint64, decks int) []round {
	random := rand.New(rand.NewPCG(seed, 0))
	rounds := []round{{draw(random, partition)}, {draw(random, cachePartition)}}
	var next round
	for range decks {
		for _, i := range random.Perm(len(deck)) {
			f := draw(random, deck[i])
			if len(next) == faultsAtOnce || slices.ContainsFunc(next, f.clashes) {
				rounds, next = append(rounds, next), nil
			}
			next = append(next, f)
		}
	}
	return append(rounds, next, round{draw(random, heldCommit)})
}
