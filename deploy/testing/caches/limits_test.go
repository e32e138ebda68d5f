package caches

import (
	"slices"
	"sync"
	"testing"

	"github.com/tidwall/gjson"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

// exhaust verifies a key in all apps at once, until each is refused. It returns how many verifies were valid.
func exhaust(apps []*app, secret string, limit int) int {
	const callers = 10
	admitted := make([]int, len(apps))
	var group sync.WaitGroup
	for i, app := range apps {
		group.Go(func() {
			// The second condition ends the loop for a cache that would never refuse.
			for valid := callers; valid > 0 && admitted[i] <= 2*limit; admitted[i] += valid {
				valid = app.verifyTogether(callers, secret)
			}
		})
	}
	group.Wait()

	total := 0
	for _, count := range admitted {
		total += count
	}
	return total
}

// remaining returns what the node has left of a key's limit, and charges nothing.
func (s *scenario) remaining(key apitest.Key) int64 {
	return s.Verify(key.Secret, J{"rate_limits": []J{{"name": "requests", "cost": 0}}}).OK().Get("rate_limits.0.remaining").Int()
}

func TestAFixedLimitOnOneNodeAdmitsExactlyTheLimit(t *testing.T) {
	const limit = 1000
	run(t, longLease, func(s *scenario) {
		key := s.CreateKey(limitedTo(limit, "fixed"))
		apps := []*app{s.start(), s.start(), s.start()}

		// A block that a cache has replaced comes back a moment later.
		admitted := 0
		testbed.Eventually(s.t, "the limit is used up", func() bool {
			admitted += exhaust(apps, key.Secret, limit)
			return admitted >= limit
		})
		if requests := s.proxy.count(verifyRoute); requests >= limit {
			s.t.Errorf("the caches made %d requests", requests)
		}
		for _, app := range apps {
			app.close()
		}
		if remaining := s.remaining(key); admitted != limit || remaining != 0 {
			s.t.Errorf("%d verifies were admitted and %d remain, want %d and 0", admitted, remaining, limit)
		}
	})
}

func TestUnusedUsesComeBackAfterAnInvalidationAndAfterAClose(t *testing.T) {
	const limit = 1000
	run(t, longLease, func(s *scenario) {
		key := s.CreateKey(limitedTo(limit, "fixed"))
		app := s.start()
		allAreBack := func() bool { return s.remaining(key) == limit-app.verifies }

		for _, end := range []func(){func() { s.Patch(key.Path(), J{"name": "renamed"}).OK() }, app.close} {
			app.warm(key.Secret)
			if allAreBack() {
				s.t.Fatal("the cache has no unused uses")
			}
			end()
			testbed.Eventually(s.t, "the unused uses are back", allAreBack)
		}
	})
}

func TestBusyBlocksAreRenewedTogetherAndIdleOnesComeBack(t *testing.T) {
	const limit = 100_000
	run(t, longLease, func(s *scenario) {
		shorten := func(block any) {
			if fields, ok := block.(J); ok {
				fields["lifetime_ms"] = 1000
			}
		}
		s.proxy.onAnswer(verifyRoute, func(a *answer) { a.editTerms(func(terms J) { shorten(terms["block"]) }) })
		s.proxy.onAnswer(blocksRoute, func(a *answer) {
			a.edit(func(body J) {
				blocks, _ := body["blocks"].([]any)
				for _, block := range blocks {
					shorten(block)
				}
			})
		})
		keys := []apitest.Key{s.CreateKey(limitedTo(limit, "fixed")), s.CreateKey(limitedTo(limit, "fixed")), s.CreateKey(limitedTo(limit, "fixed"))}
		app := s.start()

		renewsSeveral := func(request gjson.Result) bool { return len(request.Get("blocks.#(uses_per_minute>0)#").Array()) > 1 }
		var rounds int64
		testbed.Eventually(s.t, "one request renews several blocks", func() bool {
			wasRenewed := slices.ContainsFunc(s.proxy.received(blocksRoute), renewsSeveral)
			hits := 0
			for _, key := range keys {
				if isHit(app.verify(key.Secret).OK().Has(J{"code": "VALID"})) {
					hits++
				}
			}
			rounds++
			return wasRenewed && hits == len(keys)
		})

		for _, key := range keys {
			testbed.Eventually(s.t, "the unused uses are back", func() bool { return s.remaining(key) == limit-rounds })
		}
	})
}

func TestASlidingLimitOnTwoNodesStaysWithinItsBound(t *testing.T) {
	const (
		limit = 1000
		// Each of the two caches can have a block of a tenth of the limit. The second node can add 2%.
		outstanding = 2 * limit / 10
		bound       = limit + limit*2/100 + outstanding
	)
	t.Parallel()
	cluster := apitest.Start(t)
	first, second := cluster.Node(withLease(longLease)), cluster.Node(withLease(longLease))
	runOn(t, first, func(s *scenario) {
		key := s.CreateKey(limitedTo(limit, "sliding"))
		apps := []*app{s.start(), s.start("KEYLEDGER_URL=" + second.URL)}

		admitted := 0
		testbed.Eventually(s.t, "the limit is nearly used up", func() bool {
			admitted += exhaust(apps, key.Secret, limit)
			return admitted >= limit-outstanding
		})
		if admitted > bound {
			s.t.Errorf("%d verifies were admitted, want at most %d", admitted, bound)
		}
	})
}
