package faults

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/anishathalye/porcupine"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
)

// A mutant is the product with one protection edited out of a copy of one file.
type mutant struct {
	// folder is serviceFolder or clientFolder.
	folder                  string
	file, text, replacement string
	// breaks is the promise that the checks must find broken, within the rounds.
	breaks string
	rounds func(seed uint64) []round
}

const serviceFolder, clientFolder = "api/node/service", "api/client"

func ordinaryFaults(seed uint64) []round { return scheduleWithoutRewinds(seed, 3) }

func oneRewind(uint64) []round {
	return []round{rewindPlan{survivors: bothWitnesses, backup: dump}.round()}
}

// cachePartitions shows a mutant in its first round, unless the machine is so slow that the cache's lease ends during a single revoke.
func cachePartitions(uint64) []round { return slices.Repeat([]round{{{kind: cachePartition}}}, 50) }

// In a replacement, REMOVED stands for a condition that is true only in that mutant.
var mutants = map[string]mutant{
	"the barrier's wait": {
		serviceFolder, "write.go", "start := time.Now()", "if REMOVED { return nil }; start := time.Now()",
		freshness, ordinaryFaults,
	},
	"the lease check": {
		serviceFolder, "lease.go",
		"keyIndex, leaseLeft := s.config.Follower.State(now)",
		"keyIndex, leaseLeft := s.config.Follower.State(now); if REMOVED && keyIndex != nil { leaseLeft = time.Hour }",
		freshness, ordinaryFaults,
	},
	"the repair of a rewind": {
		serviceFolder, "rewind.go", "s.repairMu.Lock()", "if REMOVED { return nil }; s.repairMu.Lock()",
		permanence, oneRewind,
	},
	"the memory of spend ids": {
		serviceFolder, "spend_batch.go", "b.spends[request.spendKey()]; wasCharged {", "b.spends[request.spendKey()]; wasCharged && !(REMOVED) {",
		metering, ordinaryFaults,
	},
	"the wait for caches": {
		serviceFolder, "write.go", "if command.options.skipCaches ||", "if REMOVED || command.options.skipCaches ||",
		freshness, cachePartitions,
	},
	"the client's lease check": {
		clientFolder, "cache_lease.go", "!hasPassed(l.trustedUntil, now)", "(REMOVED || !hasPassed(l.trustedUntil, now))",
		freshness, cachePartitions,
	},
}

// programNameSource is added to a package. A build takes long, so the package's mutants share one, and its file name selects the mutant.
const programNameSource = `package %s

import ("os"; "path/filepath")

var programName = filepath.Base(os.Args[0])
`

// writeOverlay writes the edited files of one folder's mutants, and returns the path of the file for go build -overlay.
func writeOverlay(t *testing.T, folder string) string {
	root, err := apitest.ModuleRoot()
	must(t, err)

	sources := map[string]string{"program_name.go": fmt.Sprintf(programNameSource, filepath.Base(folder))}
	for protection, m := range mutants {
		if m.folder != folder {
			continue
		}
		if sources[m.file] == "" {
			original, err := os.ReadFile(filepath.Join(root, folder, m.file))
			must(t, err)
			sources[m.file] = string(original)
		}
		if n := strings.Count(sources[m.file], m.text); n != 1 {
			t.Fatalf("%s has %q %d times, not once: point this mutant at where the protection is now", m.file, m.text, n)
		}
		replacement := strings.ReplaceAll(m.replacement, "REMOVED", "programName == "+strconv.Quote(protection))
		sources[m.file] = strings.Replace(sources[m.file], m.text, replacement, 1)
	}

	edits := t.TempDir()
	replace := map[string]string{}
	for file, source := range sources {
		edited := filepath.Join(edits, file)
		must(t, os.WriteFile(edited, []byte(source), 0o600))
		replace[filepath.Join(root, folder, file)] = edited
	}
	overlay := filepath.Join(edits, "overlay.json")
	encoded, _ := json.Marshal(map[string]any{"Replace": replace})
	must(t, os.WriteFile(overlay, encoded, 0o600))
	return overlay
}

// buildMutants returns the programs that lack each protection.
func buildMutants(t *testing.T) map[string]programs {
	keyledger, err := apitest.Build(t.TempDir(), "-overlay", writeOverlay(t, serviceFolder))
	must(t, err)
	cachedApp, err := buildCachedApp(t.TempDir(), "-overlay", writeOverlay(t, clientFolder))
	must(t, err)

	built := map[string]programs{}
	for protection := range mutants {
		named := programs{filepath.Join(filepath.Dir(keyledger), protection), filepath.Join(filepath.Dir(cachedApp), protection)}
		must(t, os.Link(keyledger, named.keyledger))
		must(t, os.Link(cachedApp, named.cachedApp))
		built[protection] = named
	}
	return built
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
	built := buildMutants(t)
	for protection, m := range mutants {
		t.Run(protection, func(t *testing.T) {
			t.Parallel()
			r := startRun(t, built[protection], *firstSeed)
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
