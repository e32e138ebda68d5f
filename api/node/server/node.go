// Package server assembles one node from the store, the projections, the service
// and the APIs. It decides the order in which they start and stop: see [Node.Serve].
//
// This package is not an interface: it may change in any release.
package server

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/internal/ratelimit"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/fair"
	"github.com/keyledger/keyledger/projections/addresses"
	"github.com/keyledger/keyledger/projections/index"
	"github.com/keyledger/keyledger/projections/usage"
)

// Node is one Keyledger process.
type Node struct {
	Store   *eventstore.Store
	Service *service.Service

	config           Config
	id               string
	nats             atomic.Pointer[natsLink]
	follower         *eventstore.Follower[*index.Index]
	barrier          *eventstore.Barrier
	cachePolls       *eventstore.CachePolls
	limiter          *ratelimit.Limiter
	tallies          *usage.Tallies
	rootKeyTallies   *usage.RootKeyTallies
	addresses        *addresses.Collector
	metrics          *requestMetrics
	bodyBudget       *fair.Budget
	revokeBodyBudget *fair.Budget
	connections      *connectionLimiter
	responses        *rest.ResponseBudget
	// draining is closed when /readyz begins to fail.
	draining chan struct{}
	// stopping is closed when the node stops accepting connections.
	stopping chan struct{}
}

// Open connects to Postgres and NATS, and migrates the database. The node does nothing else until Serve is called.
func Open(ctx context.Context, config Config) (*Node, error) {
	store, err := eventstore.Open(ctx, config.DatabaseURL)
	if err != nil {
		return nil, err
	}
	if err := store.Migrate(ctx); err != nil {
		store.Close()
		return nil, err
	}
	n := newNode(store, config)
	if err := n.connectNATS(); err != nil {
		store.Close()
		return nil, err
	}
	return n, nil
}

func newNode(store *eventstore.Store, config Config) *Node {
	config.Streams.Logger = config.Logger
	n := &Node{
		Store:            store,
		config:           config,
		id:               string(eventstore.NewID(domain.TimeOf(time.Now()))),
		limiter:          ratelimit.New(),
		tallies:          usage.NewTallies(store, config.UsageWindow, config.Logger),
		rootKeyTallies:   usage.NewRootKeyTallies(store, config.UsageWindow, config.Logger),
		addresses:        addresses.NewCollector(store, config.UsageWindow, config.Logger),
		metrics:          newRequestMetrics(),
		bodyBudget:       fair.NewBudget(config.BodyBudget),
		revokeBodyBudget: fair.NewBudget(config.RevokeBodyBudget),
		connections:      newConnectionLimiter(config.MaxConnections, config.ClientTimeout),
		draining:         make(chan struct{}),
		stopping:         make(chan struct{}),
	}
	leaseHolder := eventstore.Node{ID: n.id, Description: config.Description, Lease: config.Lease, UsageRecordedUntil: n.tallies.RecordedUntil}
	n.follower = eventstore.NewFollower(store, leaseHolder, index.Load, config.Logger)
	n.barrier = eventstore.NewBarrier(store, n.id, n.follower.ApplyLocalAppend)
	n.cachePolls = eventstore.NewCachePolls(n.follower)
	n.Service = service.New(service.Config{
		Store:          store,
		Barrier:        n.barrier,
		Keyring:        config.Keyring,
		Logger:         config.Logger,
		Follower:       n.follower,
		Tallies:        n.tallies,
		RootKeyTallies: n.rootKeyTallies,
		Addresses:      n.addresses,
		Limiter:        n.limiter,
		CachePolls:     n.cachePolls,
		ServeStale:     config.ServeStale,
		Metrics:        n.metrics,
		Lease:          config.Lease,
		OlderNodeGrace: config.OlderNodeGrace,
		MaxConnections: config.MaxConnections,
		MaxCaches:      config.MaxCaches,
		UsageWindow:    config.UsageWindow,
		EventSearch:    config.EventSearch,
	})
	n.responses = rest.NewResponseBudget(config.ResponseBudget, config.ClientTimeout, n.Service.CPUSlots)
	n.follower.Repair = n.repairForFollower
	n.config.Streams.BeforeReplace = n.repairForRelay
	return n
}

// Close disconnects from Postgres and NATS. Call it after Serve has returned.
func (n *Node) Close() {
	n.nats.Load().conn.Close()
	n.Store.Close()
}
