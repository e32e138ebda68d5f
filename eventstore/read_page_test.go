package eventstore_test

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

// withName returns an event whose private part has a name of this length.
func withName(length int) eventstore.Envelope {
	event := &domain.KeyCreated{}
	event.Private.Name = strings.Repeat("x", length)
	return envelopeOf("a", event)
}

func TestPagesHoldEveryEventOnceWithinTheirLimits(t *testing.T) {
	onEachRoute(t, func(t database) {
		const limit, maxBytes = 7, 20_000
		store, random := t.store(), rand.New(rand.NewPCG(1, 2))
		events := make([]eventstore.Envelope, 150)
		for i := range events {
			events[i] = withName(random.IntN(2 << random.IntN(16)))
		}
		t.append(store, events...)
		want := t.wholeLog(store)

		for _, backward := range []bool{false, true} {
			var got []eventstore.Envelope
			next := eventstore.Range{Log: eventstore.Lifecycle, Limit: limit, Backward: backward, Parts: eventstore.SecretParts}
			for {
				page, err := eventstore.ReadPage(t.Context(), store.Pool, next, maxBytes)
				t.must(err)
				pageBytes := 0
				for _, event := range page.Events {
					pageBytes += len(event.Data) + len(event.Private.Data) + len(event.Secret.Data)
				}
				if count := len(page.Events); count > limit || (count > 1 && pageBytes > maxBytes) {
					t.Fatalf("a page has %d events of %d bytes", count, pageBytes)
				}
				got = append(got, page.Events...)
				if !page.HasMore() {
					break
				}
				if last := got[len(got)-1].Position; backward {
					next.Before = last
				} else {
					next.After = last
				}
			}

			if backward {
				slices.Reverse(got)
			}
			if !reflect.DeepEqual(got, want) {
				t.Errorf("backward %v: the pages have %d events, which are not the log's %d", backward, len(got), len(want))
			}
		}
	})
}

func TestPostgresSendsNothingOfAnEventThatDoesNotFit(t *testing.T) {
	onEachRoute(t, func(t database) {
		const large = 500_000
		t.append(t.store(), withName(10), withName(large), withName(large))
		far, link := t.linked()
		store, received := far.connect(), link.CountAnswerBytes()

		for after, wantEvents := range []int{1, 0} {
			next := eventstore.Range{Log: eventstore.Lifecycle, After: int64(after), Limit: 10, Parts: eventstore.PrivateParts}
			page, err := eventstore.ReadWithin(t.Context(), store.Pool, next, large)
			t.must(err)
			if len(page.Events) != wantEvents || page.NextBytes <= large {
				t.Errorf("after %d: got %d events, and then one of %d bytes", after, len(page.Events), page.NextBytes)
			}
		}
		if received.Load() > large/10 {
			t.Errorf("Postgres sent %d bytes", received.Load())
		}
	})
}

func TestPostgresDoesNotMeasureTheEventsBeyondALimitInBytes(t *testing.T) {
	onEachRoute(t, func(t database) {
		store := t.store()
		t.append(store, slices.Repeat([]eventstore.Envelope{withName(1)}, 20)...)

		// Every event has the size 100, except that measuring the tenth divides by zero.
		sql := postgres.LimitBytes(`SELECT position FROM keyledger.events ORDER BY position LIMIT 20`,
			"position", "100 * (position - 10) / (position - 10)", 250)
		var count int
		t.must(store.Pool.QueryRow(t.Context(), `SELECT count(*) FROM (`+sql+`) page`).Scan(&count))
		if count != 3 {
			t.Errorf("got %d rows, want the 2 that fit and the next", count)
		}
	})
}
