package caches

import (
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

func TestALeaseCountsFromTheStartOfItsPoll(t *testing.T) {
	run(t, longLease, func(s *scenario) {
		key := s.CreateKey()
		app := s.start()
		app.warm(key.Secret)

		// A node holds a poll for 2 seconds if nothing changes. Such an answer is edited to grant a
		// lease that has ended when it arrives. The cache has applied that answer once it polls again.
		const lease = time.Second
		laterPolls := newGate(s.t)
		var pollsBefore atomic.Int64
		s.proxy.onAnswer(pollRoute, func(a *answer) {
			if time.Since(a.requestStart) < lease {
				return
			}
			a.edit(func(update J) { update["lease_ms"] = lease.Milliseconds() })
			s.proxy.onAnswer(pollRoute, laterPolls.hold)
			pollsBefore.Store(int64(s.proxy.count(pollRoute)))
		})
		testbed.Eventually(s.t, "the cache polls again", func() bool {
			before := int(pollsBefore.Load())
			return before > 0 && s.proxy.count(pollRoute) > before
		})
		app.wantFromNode("VALID", key.Secret)
		app.stats().Has(J{"has_lease": false})

		laterPolls.open()
		app.waitForLease()
		app.wantHit(key.Secret)
	})
}

func TestACacheThatIsCutOffStopsAnsweringAndLaterLearnsWhatItMissed(t *testing.T) {
	run(t, shortLease, func(s *scenario) {
		revoked, kept := s.CreateKey(), s.CreateKey()
		app := s.start("RETRIES=0")
		app.warm(revoked.Secret)
		app.warm(kept.Secret)

		s.proxy.setCut(true)
		s.Revoke(revoked)
		app.verify(revoked.Secret).Want(http.StatusBadGateway)
		app.As(kept.Secret).Get("/guarded").Want(http.StatusServiceUnavailable)
		app.waitForLog("the cache has no lease")

		s.proxy.setCut(false)
		app.waitForLease()
		app.stats().Has(J{"verdicts": 1})
		app.wantFromNode("REVOKED", revoked.Secret)
		app.close()
		s.wantUsage(app.verifies)
	})
}

func TestACacheMovesToAnotherNodeWithItsVerdictsAndItsCounts(t *testing.T) {
	t.Parallel()
	cluster := apitest.Start(t)
	runOn(t, cluster.Node(withLease(longLease)), func(s *scenario) {
		first := cluster.Node(withLease(longLease))
		s.proxy.moveTo(first.URL)
		s.proxy.reportOnlyAtClose()
		revoked, kept := s.CreateKey(), s.CreateKey(limitedTo(1000, "fixed"))
		app := s.start()
		app.warm(revoked.Secret)
		app.warm(kept.Secret)

		s.proxy.moveTo(s.URL)
		first.Stop()
		app.wantHit(revoked.Secret)
		s.Revoke(revoked)
		app.wantFromNode("REVOKED", revoked.Secret)
		app.wantHit(kept.Secret)
		app.close()
		s.wantUsage(app.verifies)
	})
}

// wantNoCaching checks that an app logs why it has no lease, and sends ordinary verifies.
func (s *scenario) wantNoCaching(app *app, reason string) {
	s.t.Helper()
	app.waitForLog("the cache has no lease")
	if !strings.Contains(app.log.String(), reason) {
		s.t.Errorf("the log does not say %q", reason)
	}

	key := s.CreateKey()
	app.wantFromNode("VALID", key.Secret)
	app.wantFromNode("VALID", key.Secret)
	app.As(key.Secret).Get("/guarded").OK()
	s.Revoke(key)
	app.wantFromNode("REVOKED", key.Secret)
	app.close()
}

func TestWithoutThePermissionACacheSaysWhyAndAsksEachTime(t *testing.T) {
	run(t, longLease, func(s *scenario) {
		s.wantNoCaching(s.launch("KEYLEDGER_ROOT_KEY="+s.Limited("keys:verify").RootKey), "keys:cache")
	})
}

func TestACacheAsksEachTimeDuringAnUpgrade(t *testing.T) {
	t.Parallel()
	cluster := apitest.Start(t)
	old := cluster.ProcessOf(apitest.ReleasedBinary(t, apitest.Format1Commit))
	upgraded := cluster.Node()

	t.Run("a released node", func(t *testing.T) {
		runWith(t, func(t *testing.T) *apitest.Client { return old.In(t) }, func(s *scenario) { s.wantNoCaching(s.launch(), "/poll") })
	})
	t.Run("a log of format 1", func(t *testing.T) {
		runWith(t, func(t *testing.T) *apitest.Client { return upgraded.In(t) }, func(s *scenario) { s.wantNoCaching(s.launch(), "upgrade") })
	})
}
