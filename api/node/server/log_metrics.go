package server

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/rewinds"
)

// logMetricsTimeout is the longest that a scrape waits for the database.
const logMetricsTimeout = time.Second

var (
	logFormatMetric  = prometheus.NewDesc("keyledger_log_format", "The format of the log.", nil, nil)
	cachesMetric     = prometheus.NewDesc("keyledger_caches", "Clients' caches that hold a lease, in all organizations.", nil, nil)
	rewindsMetric    = prometheus.NewDesc("keyledger_rewinds", "Rewinds that are on record in the database.", nil, nil)
	lastRewindMetric = prometheus.NewDesc("keyledger_last_rewind_timestamp_seconds", "When the last rewind was found, or 0.", nil, nil)
)

// logMetrics reads its values from the database at each scrape, so that all nodes report the same ones.
// While the database does not answer, it reports the values that it last read.
type logMetrics struct {
	store *eventstore.Store
	// reading lets one scrape at a time use the database, because anyone may request /metrics.
	reading sync.Mutex
	// last is nil until a read has succeeded.
	last atomic.Pointer[logMetricValues]
}

type logMetricValues struct {
	format  int
	caches  int
	rewinds rewinds.Summary
}

// newLogMetrics reads the values once, so that they are known even if the first scrape comes during an outage.
func newLogMetrics(store *eventstore.Store) *logMetrics {
	m := &logMetrics{store: store}
	m.refresh()
	return m
}

func (m *logMetrics) Describe(descriptions chan<- *prometheus.Desc) {
	descriptions <- logFormatMetric
	descriptions <- cachesMetric
	descriptions <- rewindsMetric
	descriptions <- lastRewindMetric
}

func (m *logMetrics) Collect(metrics chan<- prometheus.Metric) {
	m.refresh()
	values := m.last.Load()
	if values == nil {
		return
	}
	lastRewindSeconds := float64(values.rewinds.LastFoundAt.Std().UnixMilli()) / 1000
	metrics <- prometheus.MustNewConstMetric(logFormatMetric, prometheus.GaugeValue, float64(values.format))
	metrics <- prometheus.MustNewConstMetric(cachesMetric, prometheus.GaugeValue, float64(values.caches))
	metrics <- prometheus.MustNewConstMetric(rewindsMetric, prometheus.GaugeValue, float64(values.rewinds.Count))
	metrics <- prometheus.MustNewConstMetric(lastRewindMetric, prometheus.GaugeValue, lastRewindSeconds)
}

// refresh keeps the last values if the database fails. The follower logs an outage, and other metrics show it.
func (m *logMetrics) refresh() {
	if !m.reading.TryLock() {
		return
	}
	defer m.reading.Unlock()
	ctx, cancel := context.WithTimeout(context.Background(), logMetricsTimeout)
	defer cancel()

	status, err := eventstore.ReadStatus(ctx, m.store.Pool)
	if err != nil {
		return
	}
	summary, err := rewinds.Summarize(ctx, m.store.Pool)
	if err != nil {
		return
	}
	caches, err := eventstore.CountCacheLeases(ctx, m.store.Pool)
	if err != nil {
		return
	}
	m.last.Store(&logMetricValues{format: status.Format, caches: caches, rewinds: summary})
}
