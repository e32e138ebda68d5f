package usage_test

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/relay"
	"github.com/keyledger/keyledger/projections/usage"
)

// useUntilReceivedFromNATS uses a key, wanting each use counted once, until one has come by way of NATS.
func (db *database) useUntilReceivedFromNATS(c *usage.Consumer, key domain.ID) {
	db.t.Helper()
	heard, total := c.EventsFromNATS(), db.report(key).Total
	testbed.Eventually(db.t, "an event comes from NATS", func() bool {
		total++
		db.use(key)
		db.awaitTotal(key, total)
		return c.EventsFromNATS() > heard
	})
}

func TestUsageCatchesUpWhateverNATSLoses(t *testing.T) {
	t.Parallel()
	type world struct {
		*database
		server *testbed.NATSServer
		stream jetstream.Stream
	}
	for name, lose := range map[string]func(*testing.T, world){
		"its consumer": func(t *testing.T, w world) {
			deleted := 0
			for name := range w.stream.ConsumerNames(t.Context()).Name() {
				if w.stream.DeleteConsumer(t.Context(), name) == nil {
					deleted++
				}
			}
			want(t, "a consumer was deleted", deleted > 0, true)
		},
		"its messages": func(t *testing.T, w world) { ok(t, w.stream.Purge(t.Context())) },
		"its store": func(t *testing.T, w world) {
			w.server.Stop()
			w.server.Wipe()
			meanwhile := newID()
			w.use(meanwhile)
			w.awaitTotal(meanwhile, 1)
			w.server.Start()
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			db, server, key := newDatabase(t), testbed.NATS(t), newID()
			nc := connect(t, server)
			db.relay(nc)
			consumer, stop := db.consume(nc)
			db.useUntilReceivedFromNATS(consumer, key)
			js, err := jetstream.New(nc)
			ok(t, err)
			stream, err := js.Stream(t.Context(), relay.StreamName(eventstore.Usage))
			ok(t, err)

			lose(t, world{db, server, stream})
			db.useUntilReceivedFromNATS(consumer, key)
			db.wantNoDifference()
			testbed.Eventually(t, "no lag", func() bool { return consumer.Lag() == 0 })
			stop()
			ok(t, nc.Flush()) // the node's connection is still open
		})
	}
}

// handRelayed returns a consumer of a stream that holds only what the test publishes.
func handRelayed(t *testing.T, db *database) (_ *usage.Consumer, publish func(eventstore.Envelope)) {
	nc := connect(t, testbed.NATS(t))
	js, err := jetstream.New(nc)
	ok(t, err)
	_, err = js.CreateStream(t.Context(), jetstream.StreamConfig{Name: relay.StreamName(eventstore.Usage), Subjects: []string{relay.SubjectWildcard(eventstore.Usage)}})
	ok(t, err)
	consumer, _ := db.consume(nc)
	return consumer, func(e eventstore.Envelope) {
		_, err := js.Publish(t.Context(), relay.Subject(eventstore.Usage, &e), relay.Encode(&e))
		ok(t, err)
	}
}

func TestGapsAndRepeatsInTheStreamCountEachEventOnce(t *testing.T) {
	t.Parallel()
	db, key := newDatabase(t), newID()
	_, publish := handRelayed(t, db)
	for range 4 {
		db.use(key)
	}
	events := db.events()
	for _, i := range []int{0, 0, 2, 3, 0} {
		publish(events[i])
	}
	db.awaitTotal(key, 4)
	db.wantNoDifference()
}

func TestAnEventFromAnotherHistoryDoesNotCount(t *testing.T) {
	t.Parallel()
	db, elsewhere, key, phantom := newDatabase(t), newDatabase(t), newID(), newID()
	consumer, publish := handRelayed(t, db)
	elsewhere.use(phantom)
	publish(elsewhere.events()[0]) // it continues the empty chain, as after a restored backup
	testbed.Eventually(t, "the consumer has it", func() bool { return consumer.EventsFromNATS() > 0 })
	db.use(key)
	db.awaitTotal(key, 1)
	want(t, "the phantom's total", db.report(phantom).Total, 0)
}

func TestAConsumerThatIsFarBehindTakesNoMessagesFromNATS(t *testing.T) {
	t.Parallel()
	db, elsewhere, lastKey := newDatabase(t), newDatabase(t), newID()
	nc := connect(t, testbed.NATS(t))
	stopRelay := db.relay(nc)
	consumer, _ := db.consume(nc)
	db.useUntilReceivedFromNATS(consumer, lastKey)
	stopRelay()
	total, subscriptions := db.report(lastKey).Total, nc.NumSubscriptions()

	// The log grows by more than one batch, and the last batch waits for a locked row.
	elsewhere.use(newIDs(11_000)...)
	elsewhere.use(lastKey)
	blocker, err := db.Pool.Begin(t.Context())
	ok(t, err)
	defer func() { _ = blocker.Rollback(t.Context()) }()
	_, err = blocker.Exec(t.Context(), `SELECT FROM keyledger.last_used WHERE key_id = $1 FOR UPDATE`, lastKey)
	ok(t, err)
	events := elsewhere.events()
	_, err = db.Append(t.Context(), eventstore.Usage, func(_ context.Context, tx *eventstore.Tx) error {
		for _, e := range events {
			tx.Add(eventstore.Envelope{Org: e.Org, Subject: e.Subject, Version: e.Version, Type: e.Type, Data: e.Data})
		}
		return nil
	})
	ok(t, err)

	// After 30 seconds the round would fail, which ends the subscription too.
	testbed.Within(t, 25*time.Second, "the consumer unsubscribes", func() bool { return nc.NumSubscriptions() < subscriptions })
	ok(t, blocker.Rollback(t.Context()))
	db.awaitTotal(lastKey, total+1)
	db.relay(nc)
	db.useUntilReceivedFromNATS(consumer, lastKey)
	db.wantNoDifference()
}

func TestTwoConsumersCountEachEventOnceAndOneTakesOver(t *testing.T) {
	t.Parallel()
	db, server, key := newDatabase(t), testbed.NATS(t), newID()
	db.relay(connect(t, server))
	a, stopA := db.consume(connect(t, server))
	b, stopB := open(t, db.url).consume(connect(t, server))
	for range 100 {
		db.use(key)
	}
	db.awaitTotal(key, 100)

	beforeA, beforeB := a.Writes(), b.Writes()
	db.use(key)
	db.awaitTotal(key, 101)
	testbed.Eventually(t, "one of them wrote it", func() bool { return a.Writes()+b.Writes() > beforeA+beforeB })
	survivor, stopWorker := b, stopA
	if b.Writes() > beforeB {
		survivor, stopWorker = a, stopB
	}
	stopWorker()
	db.useUntilReceivedFromNATS(survivor, key)
	db.wantNoDifference()
}

func TestTheConsumerStopsAtAnEventItDoesNotKnow(t *testing.T) {
	t.Parallel()
	for name, e := range map[string]eventstore.Envelope{
		"a type":            {Type: "keys.teleported", Version: 1, Data: []byte(`{}`)},
		"a version":         {Type: "keys.used", Version: 2, Data: []byte(`{}`)},
		"an outcome":        {Type: "keys.used", Version: 1, Data: []byte(`{"keys":[{"counts":{"TELEPORTED":1}}]}`)},
		"a lifecycle event": {Type: "key.disabled", Version: 1, Data: []byte(`{}`)},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			db, key := newDatabase(t), newID()
			e.Org, e.Subject = org, org
			_, err := db.Append(t.Context(), eventstore.Usage, func(_ context.Context, tx *eventstore.Tx) error { tx.Add(e); return nil })
			ok(t, err)
			db.use(key)
			if err := usage.NewConsumer(db.Store, nil, quiet).Run(t.Context()); !errors.Is(err, domain.ErrUnknownEvent) {
				t.Fatalf("Run gave %v", err)
			}
			want(t, "verifies counted past it", db.report(key).Total, 0)
		})
	}
}

func TestANodeThatFreezesWhileFoldingLosesTheCursor(t *testing.T) {
	t.Parallel()
	db, key := newDatabase(t), newID()
	frozen, err := db.Pool.Begin(t.Context())
	ok(t, err)
	defer func() { _ = frozen.Rollback(t.Context()) }()
	_, err = frozen.Exec(t.Context(), `SET LOCAL application_name = 'keyledger usage'; SELECT FROM keyledger.usage_cursor FOR UPDATE`)
	ok(t, err)
	db.consume(nil)
	db.use(key)
	db.awaitTotal(key, 1)
}
