package usage_test

import (
	"context"
	"log/slog"
	"reflect"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/relay"
	"github.com/keyledger/keyledger/projections/usage"
)

func TestMain(m *testing.M) { testbed.Main(m) }

const day = 24 * time.Hour

var (
	quiet = slog.New(slog.DiscardHandler)
	noon  = domain.TimeOf(time.Date(2026, 3, 10, 12, 0, 0, 0, time.UTC))
	org   = newID()
)

func newID() domain.ID { return eventstore.NewID(noon) }

func newIDs(n int) []domain.ID {
	ids := make([]domain.ID, n)
	for i := range ids {
		ids[i] = newID()
	}
	return ids
}

func ok(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func want[T any](t testing.TB, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("%s:\n got %+v\nwant %+v", what, got, want)
	}
}

// database is a migrated database, as one node sees it.
type database struct {
	*eventstore.Store
	t   testing.TB
	url string
}

func newDatabase(t testing.TB) *database { return open(t, testbed.Database(t)) }

func open(t testing.TB, url string) *database {
	t.Helper()
	store, err := eventstore.Open(t.Context(), url)
	ok(t, err)
	t.Cleanup(store.Close)
	ok(t, store.Migrate(t.Context()))
	return &database{store, t, url}
}

// start runs background work until the returned function or the end of the test stops it.
func start(t testing.TB, run func(context.Context) error) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan error, 1)
	go func() { done <- run(ctx) }()
	stop = sync.OnceFunc(func() {
		cancel()
		if err := <-done; err != nil {
			t.Errorf("Run: %v", err)
		}
	})
	t.Cleanup(stop)
	return stop
}

func connect(t testing.TB, server *testbed.NATSServer) *nats.Conn {
	t.Helper()
	nc, err := relay.Connect(server.URL())
	ok(t, err)
	t.Cleanup(nc.Close)
	return nc
}

func (db *database) relay(nc *nats.Conn) (stop func()) {
	return start(db.t, relay.New(db.Store, nc, eventstore.Usage, relay.Options{Logger: quiet}).Run)
}

func (db *database) consume(nc *nats.Conn) (_ *usage.Consumer, stop func()) {
	c := usage.NewConsumer(db.Store, nc, quiet)
	return c, start(db.t, c.Run)
}

// add tallies a verify that has no attribution, and a cost of 1.
func add(tallies *usage.Tallies, org, key domain.ID, code domain.Code, at domain.Time) {
	tallies.Add(usage.Verify{Org: org, Key: key, Code: code, Cost: 1, At: at})
}

// record tallies some verifies and shuts down, which puts them in the log.
func (db *database) record(verify func(*usage.Tallies)) {
	db.t.Helper()
	tallies := usage.NewTallies(db.Store, time.Hour, quiet)
	verify(tallies)
	start(db.t, tallies.Run)()
}

func (db *database) use(keys ...domain.ID) {
	db.t.Helper()
	db.record(func(tallies *usage.Tallies) {
		for _, key := range keys {
			add(tallies, org, key, domain.CodeValid, noon)
		}
	})
}

// spend takes one of a million credits, as the service does.
func (db *database) spend(key domain.ID) (remaining int64, err error) {
	_, err = db.Append(db.t.Context(), eventstore.Usage, func(ctx context.Context, tx *eventstore.Tx) error {
		balances, err := usage.ReadBalances(ctx, tx, []domain.ID{key})
		if err != nil {
			return err
		}
		allowance := &domain.Allowance{Credits: domain.Credits{Remaining: 1_000_000}, Position: 7}
		account := domain.Key{Allowance: allowance}.Account(balances[key], tx.Now)
		domain.Accounts{Key: account}.Spend(1)
		remaining = account.Credits().Remaining
		writer := usage.NewSpendWriter(tx)
		if err := writer.Add(domain.RecordedEvent{Org: org, Kind: domain.KindCredits, Subject: key, Event: account.Event()}, ""); err != nil {
			return err
		}
		return writer.Finish()
	})
	return remaining, err
}

func (db *database) catchUp() {
	db.t.Helper()
	ok(db.t, usage.NewConsumer(db.Store, nil, quiet).CatchUp(db.t.Context()))
}

func (db *database) exec(sql string, args ...any) {
	db.t.Helper()
	_, err := db.Pool.Exec(db.t.Context(), sql, args...)
	ok(db.t, err)
}

func (db *database) events() []eventstore.Envelope {
	db.t.Helper()
	events, err := eventstore.Read(db.t.Context(), db.Pool, eventstore.Range{Log: eventstore.Usage})
	ok(db.t, err)
	return events
}

func (db *database) report(key domain.ID) usage.Report {
	db.t.Helper()
	report, err := usage.ReadReport(db.t.Context(), db.Pool, key, 0, 0, time.Hour)
	ok(db.t, err)
	return report
}

func (db *database) lastUsed(key domain.ID) domain.Time {
	db.t.Helper()
	times, err := usage.ReadLastUsed(db.t.Context(), db.Pool, []domain.ID{key})
	ok(db.t, err)
	return times[key].At
}

// awaitTotal waits until at least so many verifies are counted, and wants no more.
func (db *database) awaitTotal(key domain.ID, total int64) {
	db.t.Helper()
	testbed.Eventually(db.t, "the verifies are counted", func() bool { return db.report(key).Total >= total })
	want(db.t, "total", db.report(key).Total, total)
}

func (db *database) differences() map[domain.ID][]string {
	db.t.Helper()
	found := map[domain.ID][]string{}
	ok(db.t, usage.Compare(db.t.Context(), db.Store, func(key domain.ID, difference string) { found[key] = append(found[key], difference) }))
	return found
}

func (db *database) wantNoDifference() {
	db.t.Helper()
	want(db.t, "differences from the log", db.differences(), map[domain.ID][]string{})
}
