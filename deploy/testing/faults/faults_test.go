package faults

import (
	"bytes"
	"context"
	"os"
	"sync/atomic"
	"time"

	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/background"
)

// A kind of fault. inflict returns once the fault has struck and been mended.
type kind struct {
	name string
	// part is what it takes hold of, on one node or one cached client unless it is a server.
	part   string
	server bool
	// endsProcess means that the node loses its memory.
	endsProcess bool
	inflict     func(*run, fault)
}

// The parts that are not links.
const (
	process        = "process"
	postgresServer = "Postgres server"
	natsServer     = "NATS server"
)

// deck is dealt whole, so each kind strikes equally often.
var deck = []kind{
	{name: "kill a node", part: process, endsProcess: true, inflict: killNode},
	{name: "restart a node", part: process, endsProcess: true, inflict: restartNode},
	{name: "freeze a node", part: process, inflict: freezeNode},
	{name: "crash Postgres", part: postgresServer, server: true, inflict: crashPostgres},
	{name: "crash NATS", part: natsServer, server: true, inflict: crashNATS(false)},
	{name: "crash NATS and lose its store", part: natsServer, server: true, inflict: crashNATS(true)},
	cut(toPostgres), stall(toPostgres), delay(toPostgres),
	cut(toNATS), stall(toNATS), delay(toNATS),
	cut(toClients),
	lose("a write's commit acknowledgement", toPostgres, commitAcknowledged(eventstore.Lifecycle)),
	lose("a usage commit's acknowledgement", toPostgres, commitAcknowledged(eventstore.Usage)),
	lose("a lease renewal's acknowledgement", toPostgres, func(request, answer []byte) bool {
		return has(request, "INSERT INTO keyledger.leases") && has(answer, "INSERT 0 1\x00")
	}),
	lose("a write's answer to its client", toClients, func(_, answer []byte) bool {
		return has(answer, "HTTP/1.1 20") && has(answer, `"version":`)
	}),
	freezeCache, killCache, cutCache, moveCache,
}

// These two end when the rest of the cluster has got on without the node, however long that takes.
var (
	partition  = kind{name: "write past a node that has no Postgres", inflict: partitionNode}
	heldCommit = kind{name: "hold a commit up with the log locked", inflict: holdCommit}
)

func killNode(r *run, f fault) {
	n := r.nodes[f.node]
	n.Kill()
	time.Sleep(f.length)
	bringBack(r, n)
}

func restartNode(r *run, f fault) {
	n := r.nodes[f.node]
	// It may exit 2, to say that another fault kept its last uses from the log.
	if err := n.Terminate(); err != nil && err.Error() != "exit status 2" {
		r.t.Errorf("node %d, after SIGTERM: %v", f.node, err)
	}
	bringBack(r, n)
}

// bringBack is the supervisor of a node that exits when it starts without Postgres.
func bringBack(r *run, n *node) { await(r.t, "the node starts", n.TryStart) }

func freezeNode(r *run, f fault) {
	n := r.nodes[f.node]
	n.Freeze()
	time.Sleep(f.length)
	n.Thaw()
}

func crashPostgres(r *run, _ fault) {
	r.postgres.Crash()
	r.postgres.Start()
}

func crashNATS(wipe bool) func(*run, fault) {
	return func(r *run, f fault) {
		r.nats.Kill()
		if wipe {
			if err := os.RemoveAll(r.nats.store); err != nil {
				r.t.Error(err)
			}
		}
		time.Sleep(f.length)
		r.nats.start(r.t)
	}
}

func onLink(name string, l link, inflict func(*run, *testbed.Proxy, fault)) kind {
	return kind{name: name, part: string(l), inflict: func(r *run, f fault) {
		proxy := r.nodes[f.node].links[l]
		defer proxy.SetTap(nil)
		inflict(r, proxy, f)
	}}
}

func cut(l link) kind {
	return onLink("cut the link to "+string(l), l, func(_ *run, p *testbed.Proxy, f fault) {
		p.Cut()
		time.Sleep(f.length)
		p.Restore()
	})
}

// stall delivers everything in the end, also what its sender has long given up on.
func stall(l link) kind {
	return onLink("stall the link to "+string(l), l, func(_ *run, p *testbed.Proxy, f fault) {
		end := time.Now().Add(2 * f.length)
		p.SetTap(func(ctx context.Context, _, _ []byte) bool { return background.Sleep(ctx, time.Until(end)) })
		time.Sleep(time.Until(end))
	})
}

func delay(l link) kind {
	return onLink("delay the link to "+string(l), l, func(_ *run, p *testbed.Proxy, f fault) {
		p.SetTap(func(ctx context.Context, _, _ []byte) bool { return background.Sleep(ctx, f.length/20) })
		time.Sleep(f.length)
	})
}

// lose lets requests through and drops the answers to f.losses of them.
func lose(what string, l link, matches func(request, answer []byte) bool) kind {
	return onLink("lose "+what, l, func(r *run, p *testbed.Proxy, f fault) {
		var seen atomic.Int64
		p.SetTap(func(_ context.Context, request, answer []byte) bool {
			return !matches(request, answer) || seen.Add(1) > f.losses
		})
		await(r.t, "the chance to lose "+what, func() bool { return seen.Load() >= f.losses })
		r.tally.add("lost: "+what, int(f.losses))
	})
}

// isCommit knows the request that moves a log's head and commits.
func isCommit(request []byte, log eventstore.Log) bool {
	return has(request, "UPDATE keyledger.heads SET position") && has(request, "COMMIT") && has(request, string(log))
}

// commitAcknowledged matches Postgres's own word that an append is committed.
func commitAcknowledged(log eventstore.Log) func(request, answer []byte) bool {
	return func(request, answer []byte) bool {
		return isCommit(request, log) && has(answer, "C\x00\x00\x00\x0bCOMMIT\x00")
	}
}

func has(data []byte, text string) bool { return bytes.Contains(data, []byte(text)) }

func partitionNode(r *run, f fault) {
	proxy := r.nodes[f.node].links[toPostgres]
	proxy.Cut()
	defer proxy.Restore()
	r.clients.awaitWrites(3 * writerCount)
}

func holdCommit(r *run, f fault) {
	proxy := r.nodes[f.node].links[toPostgres]
	defer proxy.SetTap(nil)
	var held atomic.Bool
	release := make(chan struct{})
	defer close(release)
	proxy.SetTap(func(_ context.Context, request, answer []byte) bool {
		if answer == nil && isCommit(request, eventstore.Lifecycle) && !held.Swap(true) {
			<-release
		}
		return true
	})
	await(r.t, "a commit to hold up", held.Load)
	r.clients.awaitWrites(3 * writerCount)
}
