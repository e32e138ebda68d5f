package faults

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/anishathalye/porcupine"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
)

// A mutant is the product with one protection edited out of a copy of one file in api/node/service. No two mutants share a file.
type mutant struct {
	file, text, replacement string
	// breaks is the promise that the checks must find broken, within the rounds.
	breaks string
	rounds func(seed uint64) []round
}

func ordinaryFaults(seed uint64) []round { return scheduleWithoutRewinds(seed, 3) }

func oneRewind(uint64) []round {
	return []round{rewindPlan{survivors: bothWitnesses, backup: dump}.round()}
}

// In a replacement, REMOVED stands for a condition that is true only in that mutant.
var mutants = map[string]mutant{
	"the barrier's wait": {
		"write.go", "err := s.config.Barrier.Wait(ctx, head)", "if REMOVED { return nil }; err := s.config.Barrier.Wait(ctx, head)",
		freshness, ordinaryFaults,
	},
	"the lease check": {
		"lease.go",
		"keyIndex, leaseLeft := s.config.Follower.State(now)",
		"keyIndex, leaseLeft := s.config.Follower.State(now); if REMOVED && keyIndex != nil { leaseLeft = time.Hour }",
		freshness, ordinaryFaults,
	},
	"the repair of a rewind": {
		"rewind.go", "s.repairMu.Lock()", "if REMOVED { return nil }; s.repairMu.Lock()",
		permanence, oneRewind,
	},
	"the memory of spend ids": {
		"spend_batch.go", "b.spends[request.spendKey()]; wasCharged {", "b.spends[request.spendKey()]; wasCharged && !(REMOVED) {",
		metering, ordinaryFaults,
	},
}

// programNameSource is added to the service. A build takes long, so the mutants share one, and its file name selects the mutant.
const programNameSource = `package service

import ("os"; "path/filepath")

var programName = filepath.Base(os.Args[0])
`

// buildMutants returns a folder that has a program for each protection, named after the protection.
func buildMutants(t *testing.T) (folder string) {
	root, err := apitest.ModuleRoot()
	must(t, err)
	serviceFolder := filepath.Join(root, "api", "node", "service")

	sources := map[string]string{"program_name.go": programNameSource}
	for protection, m := range mutants {
		original, err := os.ReadFile(filepath.Join(serviceFolder, m.file))
		must(t, err)
		if n := strings.Count(string(original), m.text); n != 1 {
			t.Fatalf("%s has %q %d times, not once: point this mutant at where the protection is now", m.file, m.text, n)
		}
		replacement := strings.ReplaceAll(m.replacement, "REMOVED", "programName == "+strconv.Quote(protection))
		sources[m.file] = strings.Replace(string(original), m.text, replacement, 1)
	}

	folder = t.TempDir()
	replace := map[string]string{}
	for file, source := range sources {
		edited := filepath.Join(folder, file)
		must(t, os.WriteFile(edited, []byte(source), 0o600))
		replace[filepath.Join(serviceFolder, file)] = edited
	}
	overlay := filepath.Join(folder, "overlay.json")
	encoded, _ := json.Marshal(map[string]any{"Replace": replace})
	must(t, os.WriteFile(overlay, encoded, 0o600))

	binary, err := apitest.Build(folder, "-overlay", overlay)
	must(t, err)
	for protection := range mutants {
		must(t, os.Link(binary, filepath.Join(folder, protection)))
	}
	return folder
}

// countBroken returns for how many keys or tenants the history breaks a promise.
func (h *history) countBroken(promise string) int {
	if promise == metering {
		return h.countWrongTenants()
	}
	return len(slices.DeleteFunc(judge(h.soFar(), h.rewindsSoFar()), func(v verdict) bool {
		return v.promise != promise || v.result != porcupine.Illegal
	}))
}

func TestABuildWithoutAProtectionIsCaught(t *testing.T) {
	t.Parallel()
	folder := buildMutants(t)
	for protection, m := range mutants {
		t.Run(protection, func(t *testing.T) {
			t.Parallel()
			r := startRun(t, filepath.Join(folder, protection), *firstSeed)
			for i, faults := range m.rounds(*firstSeed) {
				r.play(faults)
				if broken := r.clients.history.countBroken(m.breaks); broken > 0 {
					t.Logf("caught in round %d, with wrong answers about %d keys or tenants", i+1, broken)
					return
				}
			}
			t.Errorf("a build without %s kept every promise, so the fault test proves nothing about it:%s", protection, r.tally)
		})
	}
}
