package server

import (
	"context"
	"errors"
	"time"

	"github.com/keyledger/keyledger/api/node/internal/portalstore"
	"github.com/keyledger/keyledger/api/node/internal/signin"
	"github.com/keyledger/keyledger/api/node/internal/webhooks"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/background"
	"github.com/keyledger/keyledger/eventstore/wakeup"
	"github.com/keyledger/keyledger/projections/usage"
)

const pruneInterval = 10 * time.Minute

// relayJobs publish the logs to NATS.
func (n *Node) relayJobs() []job {
	jobs := []job{{"reconnect to NATS", n.reconnectNATS}}
	for _, log := range logs {
		relayLog := func(ctx context.Context, link *natsLink) error { return link.relays[log].Run(ctx) }
		jobs = append(jobs, job{"relay the " + string(log) + " log", n.withNATS(relayLog)})
	}
	return jobs
}

// coreJobs are the jobs that requests and background jobs depend on.
func (n *Node) coreJobs() []job {
	return []job{
		{"commit writes", n.Service.Run},
		{"follow the log", n.follower.Run},
		{"answer the caches' polls", n.cachePolls.Run},
		{"wake other nodes", n.withNATS(n.wakeOtherNodes)},
		{"expire rate limit windows", n.limiter.Run},
		{"sync rate limits", n.withNATS(n.syncRateLimits)},
	}
}

// backgroundJobs are the jobs that no request waits for.
func (n *Node) backgroundJobs() []job {
	return []job{
		{"bootstrap", n.bootstrap},
		{"consume usage", n.pauseDuringRestores(n.withNATS(consumeUsage))},
		{"roll up usage", n.pauseDuringRestores(n.rollUpUsage)},
		{"announce low credits", n.Service.RunCreditNotices},
		{"raise the log's format", n.Service.RunFormatUpgrade},
		{"count the use of quotas", n.pauseDuringRestores(n.Service.RunQuotaCount)},
		{"finish cascades", n.Service.RunCascades},
		{"record expiries", n.recordExpiries},
		{"disable idle keys", n.pauseDuringRestores(n.disableIdleKeys)},
		{"prune", n.pauseDuringRestores(n.prune)},
		{"send webhooks", n.pauseDuringRestores(n.sendWebhooks)},
	}
}

func (n *Node) wakeOtherNodes(ctx context.Context, link *natsLink) error {
	return wakeup.Run(ctx, link.conn, n.id, n.config.Logger, wakeup.Signals{
		Appended:     n.Store.Appended(eventstore.Lifecycle),
		WakeFollower: &n.follower.Wake,
		Reported:     &n.follower.Reported,
		WakeBarrier:  &n.barrier.Wake,
	})
}

func (n *Node) syncRateLimits(ctx context.Context, link *natsLink) error {
	return n.limiter.SyncWithPeers(ctx, link.conn, n.config.Logger)
}

func consumeUsage(ctx context.Context, link *natsLink) error { return link.consumer.Run(ctx) }

func (n *Node) rollUpUsage(ctx context.Context) error {
	return usage.RunRollups(ctx, n.Store, n.config.Logger)
}

func (n *Node) recordExpiries(ctx context.Context) error {
	return n.Service.RunExpiry(ctx, n.config.ExpiryWarning)
}

func (n *Node) disableIdleKeys(ctx context.Context) error {
	return n.Service.RunIdlePolicies(ctx, n.id)
}

func (n *Node) sendWebhooks(ctx context.Context) error {
	return webhooks.NewSender(n.Store, n.Service, &n.follower.Advanced, n.config.Webhooks, n.config.Logger).Run(ctx)
}

// bootstrap creates the first organization if there is none, and calls Config.Ready when the node can verify.
func (n *Node) bootstrap(ctx context.Context) error {
	firstRootKey, err := n.Service.Bootstrap(ctx, n.config.FirstRootKey)
	// Only a client error stops the node. Bootstrap retries every other error, and returns it only when ctx has ended.
	if domain.AsError(err) != nil {
		return err
	}
	n.waitUntilReady(ctx)
	// A new root key must be shown even if the node is stopping, because it can never be shown again.
	if ctx.Err() == nil || firstRootKey != "" {
		n.config.Ready(firstRootKey)
	}
	return nil
}

func (n *Node) waitUntilReady(ctx context.Context) {
	for {
		advanced := n.follower.Advanced.Next()
		if n.Service.Ready() || !background.Wait(ctx, advanced, time.Second) {
			return
		}
	}
}

// prune deletes old usage events, and the spend ids, receipts, sessions and caches that have expired.
func (n *Node) prune(ctx context.Context) error {
	retries := background.RetryLogger{Logger: n.config.Logger, Job: "prune"}
	for {
		// The steps are independent, so each runs even if another fails.
		err := errors.Join(n.pruneUsage(ctx), usage.DeleteExpiredSpends(ctx, n.Store.Pool),
			n.Store.DeleteExpiredReceipts(ctx), signin.DeleteExpired(ctx, n.Store.Pool), portalstore.DeleteExpired(ctx, n.Store.Pool),
			eventstore.DeleteEndedCaches(ctx, n.Store.Pool))
		retries.Record(ctx, err)
		if !background.Sleep(ctx, pruneInterval) {
			return nil
		}
	}
}

func (n *Node) pruneUsage(ctx context.Context) error {
	if n.config.UsageRetention <= 0 {
		return nil
	}
	_, err := usage.Prune(ctx, n.Store, domain.TimeOf(time.Now()).Add(-n.config.UsageRetention))
	return err
}
