package caches

import (
	"fmt"
	"net/http"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

func TestAfterACloseTheUsageIsExactAndNoWriteWaits(t *testing.T) {
	run(t, longLease, func(s *scenario) {
		s.proxy.reportOnlyAtClose()
		key := s.CreateKey(J{"owner_id": "ann"})
		secret := s.Post(key.Path()+"/rotate", J{"overlap_seconds": 3600}).OK().Text("secret")
		app := s.start()

		// warm returns the earliest time that the node can give to a verify which starts afterwards. That time is later than
		// the use which the node has seen itself. A cache counts from the arrival of a verdict, so its times can be early by one round trip.
		warm := func(secret string, fields J, lastUseField string) time.Time {
			const rounding = 2 * time.Millisecond
			start := time.Now()
			app.warm(secret, fields)
			warmedAt := time.Now()

			var earliest time.Time
			testbed.Eventually(s.t, lastUseField+" has the node's own use, and later uses differ from it", func() bool {
				seenByNode := s.Get(key.Path()).OK().Get(lastUseField).Time()
				earliest = start.Add(time.Since(warmedAt) - rounding)
				return seenByNode.After(start.Add(-rounding)) && earliest.After(seenByNode)
			})
			return earliest
		}
		earliestOldUse := warm(key.Secret, J{"cost": 0}, "previous_secret_last_used_at")
		app.wantHit(key.Secret, J{"cost": 3})
		untagged := app.verifies

		tags := J{"model": "large"}
		earliestUse := warm(secret, J{"cost": 0, "tags": tags}, "last_used_at")
		var addresses []string
		for i := range 12 {
			addresses = append(addresses, fmt.Sprint("203.0.113.", i))
			app.wantHit(secret, J{"cost": i, "tags": tags, "ip": addresses[i] + ":8080"})
		}
		latestUse := time.Now()
		app.close()

		s.wantUsage(app.verifies)
		s.Get("/v1/usage?owner_id=ann&group_by=tag.model&order=cost").OK().Has(J{
			"data.#.cost": []int{66, 3}, "data.#.verifies": []int64{app.verifies - untagged, untagged}, "data.0.tags": tags,
		})
		used := s.Get(key.Path()).OK()
		for field, earliest := range map[string]time.Time{"last_used_at": earliestUse, "previous_secret_last_used_at": earliestOldUse} {
			if at := used.Get(field).Time(); at.Before(earliest) || at.After(latestUse) {
				s.t.Errorf("%s is %s, want %s to %s", field, at, earliest, latestUse)
			}
		}
		testbed.Eventually(s.t, "the key has its last ten addresses", func() bool {
			seen := s.Get(key.Path() + "/addresses").OK().Texts("data.#.ip")
			return slices.Equal(slices.Sorted(slices.Values(seen)), slices.Sorted(slices.Values(addresses[2:])))
		})
		s.Revoke(key)
	})
}

func TestTheGuardsUsesAreCountedWithTheirAddress(t *testing.T) {
	run(t, longLease, func(s *scenario) {
		key := s.CreateKey()
		app := s.start()
		app.warm(key.Secret)
		for range 5 {
			app.As(key.Secret).Get("/guarded").OK()
		}
		app.stats().Has(J{"hits": 6})
		app.close()

		s.wantUsage(app.verifies + 5)
		testbed.Eventually(s.t, "the key has the address", func() bool { return s.Get(key.Path()+"/addresses").Text("data.0.ip") == "127.0.0.1" })
	})
}

func TestNoItemOfAReportSpansTwoHours(t *testing.T) {
	run(t, longLease, func(s *scenario) {
		const hourLeft = 500 * time.Millisecond
		s.proxy.reportOnlyAtClose()
		s.proxy.onAnswer(verifyRoute, func(a *answer) { a.editTerms(func(terms J) { terms["hour_left_ms"] = hourLeft.Milliseconds() }) })
		key, address := s.CreateKey(), J{"ip": "203.0.113.7"}
		app := s.start()
		app.warm(key.Secret, address)

		nextHour := time.Now().Add(hourLeft)
		testbed.Eventually(s.t, "a use falls in the next hour", func() bool {
			isNextHour := time.Now().After(nextHour)
			app.wantHit(key.Secret, address)
			return isNextHour
		})
		app.close()

		var items int
		for _, report := range s.proxy.received(reportsRoute) {
			for _, item := range report.Get("uses").Array() {
				items++
				first, last := item.Get("addresses.0.first_seen_ms").Int(), item.Get("last_used_ms").Int()
				if first < hourLeft.Milliseconds() && last >= hourLeft.Milliseconds() {
					s.t.Errorf("an item has uses from %d to %d ms", first, last)
				}
			}
		}
		if items == 0 {
			s.t.Error("the cache reported nothing")
		}
		s.wantUsage(app.verifies)
	})
}

func TestAReportWhoseAnswerIsLostCountsOnce(t *testing.T) {
	run(t, longLease, func(s *scenario) {
		var answers atomic.Int64
		s.proxy.onAnswer(reportsRoute, func(a *answer) { a.isLost = answers.Add(1)%2 == 1 })
		key := s.CreateKey()
		app := s.start()
		app.warm(key.Secret)
		testbed.Eventually(s.t, "two reports have been repeated", func() bool {
			app.wantHit(key.Secret)
			return answers.Load() >= 4
		})
		app.wantHit(key.Secret)
		app.close()

		if reports := s.proxy.received(reportsRoute); reports[0].Raw != reports[1].Raw {
			s.t.Errorf("%s was repeated as %s", reports[0].Raw, reports[1].Raw)
		}
		s.wantUsage(app.verifies)
	})
}

func TestACloseSendsTheReportsAfterOneThatIsRefusedAndThenFails(t *testing.T) {
	run(t, longLease, func(s *scenario) {
		// The first report stays unconfirmed until the close, so the later uses need a second report.
		s.proxy.onAnswer(reportsRoute, func(a *answer) {
			if a.request.Get("number").Int() != 1 {
				return
			}
			a.isLost = s.proxy.count(closeRoute) == 0
			a.status = http.StatusBadRequest
			a.body = []byte(`{"error": {"code": "INVALID_REQUEST", "message": "the first report is invalid"}}`)
		})
		key := s.CreateKey()
		app := s.start()
		app.warm(key.Secret)
		testbed.Eventually(s.t, "the first report is sent", func() bool { return s.proxy.count(reportsRoute) > 0 })
		app.wantHit(key.Secret)

		if err := app.Terminate(); err == nil {
			s.t.Error("the close succeeded, although a report was refused")
		}
		app.waitForLog("the first report is invalid")
		// The refusal came from the proxy, so the node has counted the first report too.
		s.wantUsage(app.verifies)
	})
}

func TestMemoryStaysBoundedWithManyKeysAndFailingReportsAndNoCountIsLost(t *testing.T) {
	const maxBytes, keys = 20_000, 200
	run(t, longLease, func(s *scenario) {
		var rows []J
		for i := range keys {
			rows = append(rows, J{"hash": apitest.Hash(fmt.Sprint("secret", i))})
		}
		s.Import(rows...)
		role := s.Create("/v1/roles", J{"name": "changing"})
		s.proxy.onAnswer(reportsRoute, func(a *answer) { a.isLost = true })
		app := s.start(fmt.Sprint("CACHE_BYTES=", maxBytes))

		for i := range keys {
			if valid := app.verifyTogether(3, fmt.Sprint("secret", i), J{"ip": "203.0.113.7"}); valid != 3 {
				s.t.Fatalf("%d of 3 verifies of key %d were valid", valid, i)
			}
			if i%20 != 19 {
				continue
			}
			// A verdict's counts take a little more room while they wait for a report.
			if stats := app.stats(); stats.Get("bytes").Int() > maxBytes*5/4 || stats.Get("verdicts").Int() > maxBytes/1000 {
				s.t.Fatalf("after %d keys: %s", i+1, stats.Body)
			}
			// This drops every verdict, and leaves their counts in memory.
			s.Patch("/v1/roles/"+role.ID, J{"name": fmt.Sprint("changing", i)}).OK()
		}
		if app.stats().Get("hits").Int() == 0 {
			s.t.Error("the cache never answered")
		}

		s.proxy.onAnswer(reportsRoute, nil)
		testbed.Eventually(s.t, "the memory is free again", func() bool { return app.stats().Get("bytes").Int() == 0 })
		app.close()
		s.wantUsage(3 * keys)
	})
}
