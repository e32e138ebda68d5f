package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"os/signal"
	"syscall"
)

// measures run in this order. The order matters, because pages relies on the
// key usage that the measures before it have recorded.
var measures = []struct {
	name string
	run  func(*bench)
}{
	{"start", (*bench).measureStart},
	{"audit", (*bench).measureAudit},
	{"verify", (*bench).measureVerifies},
	{"tags", (*bench).measureTags},
	{"tag-values", (*bench).measureTagValues},
	{"addresses", (*bench).measureAddresses},
	{"latency", (*bench).measureLatency},
	{"uniform", (*bench).measureUniformVerifies},
	{"pages", (*bench).measurePages},
	{"imported", (*bench).measurePagesAfterImport},
	{"lists", (*bench).measureLists},
	{"credits", (*bench).measureCredits},
	{"spends", (*bench).measureOwnerSpends},
	{"owners", (*bench).measureManyOwners},
	{"revoke", (*bench).measureRevokes},
	{"caches", (*bench).measureCaches},
	{"guards", (*bench).measureGuards},
	{"node-guard", (*bench).measureNodeGuard},
	{"heavy", (*bench).measureHeavyRequests},
	{"soak", (*bench).measureSoak},
	{"creates", (*bench).measureCreates},
	{"noisy", (*bench).measureNoisyTenants},
}

func main() {
	log.SetFlags(log.Ltime)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, os.Args[1:])
	stop()
	if err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, args []string) (err error) {
	defer recoverFailure(&err)

	// The benchmark starts copies of itself to run the other servers. See startChild.
	if len(args) == 4 && args[0] == "child" {
		serveChild(ctx, args[1], args[2], args[3])
		return nil
	}
	opts := parseFlags(args)
	if opts.unkeyURL != "" {
		measureUnkey(ctx, opts)
		return nil
	}

	b := &bench{options: opts, ctx: ctx}
	defer b.close()
	b.setUp()

	fmt.Printf("%d keys; the median of %d turns of %s, with the lowest and highest\n\n", opts.keyCount, opts.rounds, opts.turnDuration)
	printHeader()
	for _, measure := range measures {
		if opts.selects(measure.name) {
			log.Print(measure.name)
			measure.run(b)
		}
	}
	return nil
}
