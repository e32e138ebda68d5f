package eventstore_test

import (
	"context"
	"sync"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

func TestMain(m *testing.M) { testbed.Main(m) }

// database is a test's own. Stores reach it by url, which may be a pooler's.
type database struct {
	*testing.T
	url, direct string
}

// onEachRoute runs a test twice: straight to Postgres, and through PgBouncer in transaction mode.
func onEachRoute(t *testing.T, test func(database)) {
	t.Parallel()
	t.Run("direct", func(t *testing.T) {
		t.Parallel()
		url := testbed.Database(t)
		test(database{t, url, url})
	})
	t.Run("pgbouncer", func(t *testing.T) {
		t.Parallel()
		url := testbed.Database(t)
		test(database{t, testbed.PgBouncer(t, url), url})
	})
}

func (t database) must(err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (t database) connect() *eventstore.Store {
	t.Helper()
	store, err := eventstore.Open(t.Context(), t.url)
	t.must(err)
	t.Cleanup(store.Close)
	return store
}

func (t database) store() *eventstore.Store {
	t.Helper()
	store := t.connect()
	t.must(store.Migrate(t.Context()))
	return store
}

// linked returns the same database behind a link that can be cut.
func (t database) linked() (database, *testbed.Proxy) {
	link := testbed.NewProxy(t, t.url)
	t.url = link.URL()
	return t, link
}

// superuser returns a session that no trigger stops.
func (t database) superuser() *pgx.Conn {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), testbed.Superuser(t, t.direct))
	t.must(err)
	t.Cleanup(func() { _ = conn.Close(context.Background()) })
	t.exec(conn, `SET session_replication_role = replica`)
	return conn
}

func (t database) exec(db postgres.Querier, sql string, args ...any) {
	t.Helper()
	_, err := db.Exec(t.Context(), sql, args...)
	t.must(err)
}

// start runs a job until stop, which returns its error, or until the test ends.
func (t database) start(run func(context.Context) error) (stop func() error) {
	ctx, cancel := context.WithCancel(t.Context())
	done := make(chan error, 1)
	go func() { done <- run(ctx) }()
	stop = sync.OnceValue(func() error { cancel(); return <-done })
	t.Cleanup(func() { _ = stop() })
	return stop
}

func envelopeOf(subject domain.ID, e domain.Event) eventstore.Envelope {
	event, err := eventstore.NewEnvelope(domain.RecordedEvent{Org: "org", Kind: domain.KindKey, Subject: subject, Actor: domain.Actor{RootKey: "root", User: "Zoë"}, Event: e}, "space")
	if err != nil {
		panic(err)
	}
	return event
}

// created has all three parts.
func created(key domain.ID) eventstore.Envelope {
	e := &domain.KeyCreated{Secret: domain.StoredSecret{Hash: domain.Secret(key).Hash()}}
	e.Private.Name = "name of " + string(key)
	return envelopeOf(key, e)
}

func adding(events ...eventstore.Envelope) func(context.Context, *eventstore.Tx) error {
	return func(_ context.Context, tx *eventstore.Tx) error {
		for _, e := range events {
			tx.Add(e)
		}
		return nil
	}
}

func (t database) append(store *eventstore.Store, events ...eventstore.Envelope) eventstore.AppendResult {
	t.Helper()
	committed, err := store.Append(t.Context(), eventstore.Lifecycle, adding(events...))
	t.must(err)
	return committed
}

// wholeLog returns the lifecycle log, having checked its chain from the start to the head.
func (t database) wholeLog(store *eventstore.Store) []eventstore.Envelope {
	t.Helper()
	events, err := eventstore.Read(t.Context(), store.Pool, eventstore.Range{Log: eventstore.Lifecycle, Parts: eventstore.SecretParts})
	t.must(err)
	var head eventstore.Head
	for i := range events {
		t.must(events[i].CheckFollows(eventstore.Lifecycle, head))
		head = events[i].Head()
	}
	bounds, err := eventstore.ReadBounds(t.Context(), store.Pool, eventstore.Lifecycle)
	t.must(err)
	if bounds.Head != head {
		t.Fatalf("the head is at %d, and the chain ends at %d or with another hash", bounds.Head.Position, head.Position)
	}
	return events
}

func subjects(events []eventstore.Envelope) (text string) {
	for i := range events {
		text += string(events[i].Subject)
	}
	return text
}

func (t database) wantLog(store *eventstore.Store, want string) {
	t.Helper()
	if got := subjects(t.wholeLog(store)); got != want {
		t.Fatalf("the log's subjects are %q, want %q", got, want)
	}
}
