package server

import (
	"context"
	"errors"
	"net"
	"time"

	"github.com/keyledger/keyledger/eventstore/background"
)

const finalFlushTimeout = 2 * time.Second

// Serve runs the node until ctx ends or a job fails. It then shuts down in order: it
// finishes the open requests, gives its lease back, and writes the remaining usage.
func (n *Node) Serve(ctx context.Context, listener net.Listener) error {
	handler, err := n.routes()
	if err != nil {
		return err
	}
	serveHTTP := func(ctx context.Context) error { return n.serveHTTP(ctx, listener, handler) }

	ctx, stopNode := context.WithCancel(ctx)
	defer stopNode()
	relays := n.startJobs(ctx, stopNode, n.relayJobs()...)
	tallies := n.startJobs(ctx, stopNode,
		job{"write usage", n.tallies.Run}, job{"write the uses of root keys", n.rootKeyTallies.Run}, job{"write addresses", n.addresses.Run})
	rootKeyUses := n.startJobs(ctx, stopNode, job{"count the uses of root keys", n.Service.RunRootKeyUses})
	core := n.startJobs(ctx, stopNode, n.coreJobs()...)
	others := n.startJobs(ctx, stopNode, n.backgroundJobs()...)
	requests := n.startJobs(ctx, stopNode, job{"serve HTTP", serveHTTP})

	<-ctx.Done()
	// Fail /readyz first, so that a load balancer has time to stop sending requests.
	close(n.draining)
	time.Sleep(n.config.DrainDelay)

	// Each group stops before the groups that it depends on.
	err = errors.Join(requests.stop(), others.stop(), core.stop(), rootKeyUses.stop(), tallies.stop())
	n.flushLastUsage(ctx)
	return errors.Join(err, relays.stop())
}

// flushLastUsage gives the last usage events a moment to reach last_used_at and NATS.
// They are in the log already, so any that do not make it in time are delayed and not lost.
func (n *Node) flushLastUsage(ctx context.Context) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), finalFlushTimeout)
	defer cancel()

	link := n.nats.Load()
	if err := link.consumer.CatchUp(ctx); err != nil {
		n.config.Logger.Warn("the last uses will show once a node runs", "error", err)
	}
	for link.conn.IsConnected() && link.unrelayedEvents() > 0 {
		if !background.Sleep(ctx, 10*time.Millisecond) {
			return
		}
	}
}
