package server

import (
	"net/http"
	"slices"
	"strconv"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/keyledger/keyledger/domain"
)

// requestMetrics are the metrics that requests update. No label's values grow with the number of keys.
type requestMetrics struct {
	registry *prometheus.Registry
	// verifies has a counter for each of domain.CountedCodes, in that order. VALID is first, so it is found soonest.
	verifies        [len(domain.CountedCodes)]prometheus.Counter
	staleVerifies   prometheus.Counter
	cachedVerifies  prometheus.Counter
	verifyDuration  prometheus.Histogram
	barrierWait     prometheus.Histogram
	refusedRequests *prometheus.CounterVec
	quotaRefusals   *prometheus.CounterVec
}

func newRequestMetrics() *requestMetrics {
	m := &requestMetrics{registry: prometheus.NewRegistry()}
	factory := promauto.With(m.registry)

	verifies := factory.NewCounterVec(prometheus.CounterOpts{
		Name: "keyledger_verifies_total",
		Help: "Verifies that were answered, by outcome.",
	}, []string{"code"})
	for i, code := range domain.CountedCodes {
		m.verifies[i] = verifies.WithLabelValues(string(code))
	}
	m.staleVerifies = factory.NewCounter(prometheus.CounterOpts{
		Name: "keyledger_stale_verifies_total",
		Help: "Verifies that were answered without a lease.",
	})
	m.cachedVerifies = factory.NewCounter(prometheus.CounterOpts{
		Name: "keyledger_cached_verifies_total",
		Help: "Verifies that clients' caches answered, and reported to this node.",
	})
	m.verifyDuration = factory.NewHistogram(prometheus.HistogramOpts{
		Name:    "keyledger_verify_duration_seconds",
		Help:    "How long it took to judge a key, with its limits and credits but without HTTP.",
		Buckets: []float64{5e-6, 25e-6, 1e-4, 5e-4, .001, .0025, .005, .01, .025, .1, .5, 2.5},
	})
	m.barrierWait = factory.NewHistogram(prometheus.HistogramOpts{
		Name:    "keyledger_barrier_wait_seconds",
		Help:    "How long a committed write waited for every node and cache to have it.",
		Buckets: []float64{.001, .0025, .005, .01, .025, .05, .1, .25, 1, 2.5, 5, 10},
	})
	m.refusedRequests = factory.NewCounterVec(prometheus.CounterOpts{
		Name: "keyledger_refused_requests_total",
		Help: "Requests that were refused, by the native API's status.",
	}, []string{"status"})
	// Create this series at 0. Otherwise an alert on its increase would miss the first 503.
	m.refusedRequests.WithLabelValues(strconv.Itoa(http.StatusServiceUnavailable))
	m.quotaRefusals = factory.NewCounterVec(prometheus.CounterOpts{
		Name: "keyledger_quota_refusals_total",
		Help: "Writes and import rows that were refused because of a quota, by quota.",
	}, []string{"quota"})
	for _, quota := range domain.Quotas() {
		m.quotaRefusals.WithLabelValues(quota.String())
	}
	return m
}

// ObserveVerify implements service.Metrics.
func (m *requestMetrics) ObserveVerify(code domain.Code, stale bool, took time.Duration) {
	m.verifies[slices.Index(domain.CountedCodes[:], code)].Inc()
	m.verifyDuration.Observe(took.Seconds())
	if stale {
		m.staleVerifies.Inc()
	}
}

// ObserveCachedVerifies implements service.Metrics.
func (m *requestMetrics) ObserveCachedVerifies(count int64) {
	m.cachedVerifies.Add(float64(count))
}

// ObserveBarrierWait implements service.Metrics.
func (m *requestMetrics) ObserveBarrierWait(took time.Duration) {
	m.barrierWait.Observe(took.Seconds())
}

// ObserveQuotaRefusal implements service.Metrics.
func (m *requestMetrics) ObserveQuotaRefusal(quota string) {
	m.quotaRefusals.WithLabelValues(quota).Inc()
}

func (m *requestMetrics) observeRefusedRequest(status int) {
	m.refusedRequests.WithLabelValues(strconv.Itoa(status)).Inc()
}
