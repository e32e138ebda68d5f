package main

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

func TestMain(m *testing.M) { testbed.Main(m) }

// The benchmark checks every response itself, and fails on a wrong one. No figure is judged here.
func TestAShortRunPrintsARowForEachMeasure(t *testing.T) {
	program := filepath.Join(t.TempDir(), "keyledger-bench")
	if output, err := exec.CommandContext(t.Context(), "go", "build", "-o", program, ".").CombinedOutput(); err != nil {
		t.Fatalf("build the benchmark: %v\n%s", err, output)
	}

	output, err := exec.CommandContext(t.Context(), program,
		"--keys", "20000", "--rounds", "1", "--turn", "100ms", "--only", "verify,pages,lists,credits,creates").CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	for _, row := range []string{"verify, unknown keys", "page, rare `role`", "pages of 100 through Unkey's API", "verifies that spend", "durable creates"} {
		if !strings.Contains(string(output), "\n| "+row) {
			t.Errorf("there is no row for %q in:\n%s", row, output)
		}
	}
	if strings.Contains(string(output), "NaN") || strings.Contains(string(output), "Inf") {
		t.Errorf("a figure is not a number:\n%s", output)
	}
}

func TestAnUnknownMeasureIsRefusedWithTheKnownOnes(t *testing.T) {
	err := run(t.Context(), []string{"--only", "pagse"})
	if err == nil || !strings.Contains(err.Error(), "pages") || !strings.Contains(err.Error(), `"pagse"`) {
		t.Errorf("got %v", err)
	}
}
