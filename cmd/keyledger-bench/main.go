// Keyledger-bench measures the real binary against two baselines in one run,
// and prints the table of docs/performance.md. It needs Linux, for /proc.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"time"
)

type options struct {
	keys, rounds        int
	turn, uniform, soak time.Duration
	only, dir, binary   string
	unkey               unkeyServer
}

// measures run in this order: the pages want the uses that come before them.
var measures = []struct {
	name string
	run  func(*bench)
}{
	{"start", (*bench).startUp}, {"audit", (*bench).audit}, {"verify", (*bench).verifyBusyKeys}, {"latency", (*bench).latency},
	{"uniform", (*bench).verifyEveryKey}, {"pages", (*bench).pages}, {"credits", (*bench).credits}, {"revoke", (*bench).revoke},
	{"soak", (*bench).soakMemory}, {"creates", (*bench).creates},
}

func main() {
	log.SetFlags(log.Ltime)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, os.Args[1:])
	if stop(); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, args []string) (err error) {
	defer recoverFailure(&err)
	if len(args) == 4 && args[0] == "child" {
		serveChild(ctx, args[1], args[2], args[3])
		return nil
	}
	o := parseFlags(args)
	if o.unkey.url != "" {
		measureUnkey(ctx, o)
		return nil
	}
	b := &bench{options: o, ctx: ctx}
	defer b.close()
	b.open()
	fmt.Printf("%d keys; the median of %d turns of %s, with the lowest and highest\n\n", o.keys, o.rounds, o.turn)
	printHeader()
	for _, m := range measures {
		if o.only == "" || slices.Contains(strings.Split(o.only, ","), m.name) {
			log.Print(m.name)
			m.run(b)
		}
	}
	return nil
}

func parseFlags(args []string) (o options) {
	var names []string
	for _, m := range measures {
		names = append(names, m.name)
	}
	flags := flag.NewFlagSet("keyledger-bench", flag.ExitOnError)
	flags.IntVar(&o.keys, "keys", 1_000_000, "how many keys to seed")
	flags.IntVar(&o.rounds, "rounds", 11, "how many turns each server gets")
	flags.DurationVar(&o.turn, "turn", time.Second, "the length of a turn")
	flags.DurationVar(&o.uniform, "uniform", 2*time.Minute, "how long every key is equally likely: best a whole number of usage windows")
	flags.DurationVar(&o.soak, "soak", 10*time.Minute, "the length of the soak")
	flags.StringVar(&o.only, "only", "", "some of "+strings.Join(names, ","))
	flags.StringVar(&o.dir, "dir", "", "keep the seeded databases here, for the next run to use (default a temporary folder)")
	flags.StringVar(&o.binary, "binary", "", "the keyledger to measure (default built from this module)")
	flags.StringVar(&o.unkey.url, "unkey-url", "", "instead, run the verify load against an Unkey API on loopback, with the root key in UNKEY_ROOT_KEY")
	check(flags.Parse(args))
	for name := range strings.FieldsFuncSeq(o.only, func(r rune) bool { return r == ',' }) {
		if !slices.Contains(names, name) {
			check(fmt.Errorf("--only takes some of %s, got %q", strings.Join(names, ","), name))
		}
	}
	if o.keys < 1 || o.rounds < 1 || min(o.turn, o.uniform, o.soak) <= 0 {
		check(errors.New("--keys, --rounds, --turn, --uniform and --soak must be more than 0"))
	}
	o.unkey.rootKey = os.Getenv("UNKEY_ROOT_KEY")
	return o
}

// failure is any error or wrong answer. It ends the run, once its processes have been stopped.
type failure struct{ error }

func recoverFailure(err *error) {
	switch cause := recover().(type) {
	case nil:
	case failure:
		*err = cause.error
	default:
		panic(cause)
	}
}

func check(err error) {
	if err != nil {
		panic(failure{err})
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}
