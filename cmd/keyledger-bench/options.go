package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"
)

// options are the settings of a run. The flags in parseFlags describe them.
type options struct {
	keyCount        int
	rounds          int
	turnDuration    time.Duration
	uniformDuration time.Duration
	soakDuration    time.Duration
	onlyMeasures    string
	dir             string
	binary          string
	otherBinary     string
	unkeyURL        string
	unkeyRootKey    string
}

func parseFlags(args []string) options {
	var measureNames []string
	for _, measure := range measures {
		measureNames = append(measureNames, measure.name)
	}
	allMeasures := strings.Join(measureNames, ",")

	var opts options
	flags := flag.NewFlagSet("keyledger-bench", flag.ExitOnError)
	flags.IntVar(&opts.keyCount, "keys", 1_000_000, "how many keys to seed")
	flags.IntVar(&opts.rounds, "rounds", 11, "how many turns each server gets")
	flags.DurationVar(&opts.turnDuration, "turn", time.Second, "the length of a turn")
	flags.DurationVar(&opts.uniformDuration, "uniform", 2*time.Minute,
		"how long every key is equally likely: best a whole number of usage windows")
	flags.DurationVar(&opts.soakDuration, "soak", 10*time.Minute, "the length of the soak")
	flags.StringVar(&opts.onlyMeasures, "only", "", "some of "+allMeasures)
	flags.StringVar(&opts.dir, "dir", "", "keep the seeded databases here, for the next run to use (default a temporary folder)")
	flags.StringVar(&opts.binary, "binary", "", "the keyledger to measure (default built from this module)")
	flags.StringVar(&opts.otherBinary, "compare-with", "", "another keyledger, such as an earlier release, as the baseline of the measure tags")
	flags.StringVar(&opts.unkeyURL, "unkey-url", "",
		"instead, run the verify load against an Unkey API on loopback, with the root key in UNKEY_ROOT_KEY")
	check(flags.Parse(args))
	opts.unkeyRootKey = os.Getenv("UNKEY_ROOT_KEY")

	for name := range strings.SplitSeq(opts.onlyMeasures, ",") {
		if name != "" && !slices.Contains(measureNames, name) {
			fail(fmt.Errorf("--only takes some of %s, got %q", allMeasures, name))
		}
	}
	shortestDuration := min(opts.turnDuration, opts.uniformDuration, opts.soakDuration)
	if opts.keyCount < 1 || opts.rounds < 1 || shortestDuration <= 0 {
		fail(errors.New("--keys, --rounds, --turn, --uniform and --soak must be more than 0"))
	}
	return opts
}

// selects reports whether the run includes a measure.
func (o options) selects(measure string) bool {
	return o.onlyMeasures == "" || slices.Contains(strings.Split(o.onlyMeasures, ","), measure)
}
