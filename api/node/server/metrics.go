package server

import (
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

// metricsHandler serves the request metrics, and the values that are read from the node at each scrape.
func (n *Node) metricsHandler() http.Handler {
	registry := n.metrics.registry
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	registry.MustRegister(n.followerMetrics()...)
	registry.MustRegister(n.natsMetrics()...)
	registry.MustRegister(n.loadMetrics()...)
	registry.MustRegister(newLogMetrics(n.Store))
	return promhttp.HandlerFor(registry, promhttp.HandlerOpts{})
}

func (n *Node) followerMetrics() []prometheus.Collector {
	return []prometheus.Collector{
		gauge("lease_left_seconds", "How long the node may go on answering without a renewal.", nil, func() float64 {
			_, left := n.follower.State(time.Now())
			return max(left, 0).Seconds()
		}),
		gauge("keys", "Keys in the node's index, revoked ones too.", nil, func() float64 {
			keys, _ := n.follower.State(time.Now())
			if keys == nil {
				return 0
			}
			return float64(keys.Len())
		}),
		gauge("applied_position", "The position in the lifecycle log that the node answers from.", nil, func() float64 {
			return float64(n.follower.Applied())
		}),
	}
}

func (n *Node) natsMetrics() []prometheus.Collector {
	metrics := []prometheus.Collector{
		gauge("nats_connected", "1 while the node is connected to NATS.", nil, func() float64 {
			if n.nats.Load().conn.IsConnected() {
				return 1
			}
			return 0
		}),
		gauge("usage_consumer_lag_events", "Usage events that last_used_at does not show yet.", nil, func() float64 {
			return float64(n.nats.Load().consumer.Lag())
		}),
		counter("usage_consumer_writes_total", "Transactions that wrote last_used_at.", func() float64 {
			return float64(n.nats.Load().consumer.Writes())
		}),
	}
	for _, log := range logs {
		labels := prometheus.Labels{"log": string(log)}
		metrics = append(metrics, gauge("relay_lag_events", "Events that are in the log and not yet on NATS.", labels, func() float64 {
			return float64(n.nats.Load().relays[log].Lag())
		}))
		metrics = append(metrics, gauge("relay_lag_seconds", "The age of the oldest event that is not yet on NATS.", labels, func() float64 {
			return n.nats.Load().relays[log].LagDuration().Seconds()
		}))
	}
	return metrics
}

// loadMetrics show how close the node is to its bounds.
func (n *Node) loadMetrics() []prometheus.Collector {
	metrics := []prometheus.Collector{
		gauge("queued_reads", "Reads that wait for a connection.", nil, func() float64 {
			return float64(n.Service.QueuedReads())
		}),
		gauge("body_bytes", "Bytes of large request bodies in flight.", nil, func() float64 {
			return float64(n.bodyBudget.InUse() + n.revokeBodyBudget.InUse())
		}),
		gauge("cache_polls", "Polls of clients' caches that are open on this node.", nil, func() float64 {
			return float64(n.Service.Caches.OpenPolls())
		}),
		gauge("connections", "Open client connections.", nil, func() float64 {
			return float64(n.connections.count())
		}),
		gauge("max_connections", "The value of --max-connections.", nil, func() float64 {
			return float64(n.config.MaxConnections)
		}),
		counter("evicted_connections_total", "Idle client connections that were closed to make room.", func() float64 {
			return float64(n.connections.evicted.Load())
		}),
		counter("excess_connections_total", "Client connections that arrived when there was no room.", func() float64 {
			return float64(n.connections.excess.Load())
		}),
		gauge("response_bytes", "Bytes of large responses that clients have yet to read.", nil, func() float64 {
			return float64(n.responses.BytesInUse())
		}),
		gauge("rate_limit_windows", "Rate limit windows in memory.", nil, func() float64 {
			windows, _ := n.limiter.Size()
			return float64(windows)
		}),
		counter("rate_limit_evictions_total", "Rate limit windows that were forgotten for lack of room.", func() float64 {
			_, evicted := n.limiter.Size()
			return float64(evicted)
		}),
		counter("dropped_addresses_total", "Addresses of keys that were not recorded for lack of room.", func() float64 {
			return float64(n.addresses.Dropped())
		}),
	}
	for _, log := range logs {
		labels := prometheus.Labels{"log": string(log)}
		metrics = append(metrics, gauge("queued_commands", "Commands that wait for the log's writer.", labels, func() float64 {
			return float64(n.Service.QueuedWrites(log))
		}))
	}
	return metrics
}

func gauge(name, help string, labels prometheus.Labels, value func() float64) prometheus.Collector {
	return prometheus.NewGaugeFunc(prometheus.GaugeOpts{Namespace: "keyledger", Name: name, Help: help, ConstLabels: labels}, value)
}

func counter(name, help string, value func() float64) prometheus.Collector {
	return prometheus.NewCounterFunc(prometheus.CounterOpts{Namespace: "keyledger", Name: name, Help: help}, value)
}
