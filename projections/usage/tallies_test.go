package usage_test

import (
	"bytes"
	"context"
	"io"
	"log/slog"
	"net"
	"net/url"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/usage"
)

func TestABusyKeyIsCountedExactlyWithAHandfulOfWrites(t *testing.T) {
	t.Parallel()
	db, nc, key := newDatabase(t), connect(t, testbed.NATS(t)), newID()
	db.relay(nc)
	consumer, _ := db.consume(nc)
	tallies := usage.NewTallies(db.Store, time.Hour, quiet)
	shutDown := start(t, tallies.Run)

	add(tallies, org, key, domain.CodeValid, noon)
	db.awaitTotal(key, 1) // it was quiet, so it does not wait for its window

	var clock atomic.Int64
	var clients sync.WaitGroup
	for range 64 {
		clients.Go(func() {
			for range 5000 {
				add(tallies, org, key, domain.CodeValid, noon+domain.Time(clock.Add(1)))
			}
		})
	}
	clients.Wait()
	other := newID()
	add(tallies, org, other, domain.CodeValid, noon)
	db.awaitTotal(other, 1)
	want(t, "the busy key's total after a flush within its window", db.report(key).Total, 1)

	shutDown()
	ok(t, consumer.CatchUp(t.Context()))
	want(t, "total", db.report(key).Total, 1+64*5000)
	want(t, "last use", db.lastUsed(key), noon+64*5000)
	want(t, "events", len(db.events()), 3)
	testbed.Eventually(t, "three writes", func() bool { return consumer.Writes() == 3 })
}

func TestABusyKeyIsRecordedWhenItsWindowEndsAndThenForgotten(t *testing.T) {
	t.Parallel()
	db, key := newDatabase(t), newID()
	db.consume(nil)
	tallies := usage.NewTallies(db.Store, time.Second, quiet)
	start(t, tallies.Run)
	add(tallies, org, key, domain.CodeValid, noon)
	testbed.Eventually(t, "the first event", func() bool { return len(db.events()) == 1 })
	add(tallies, org, key, domain.CodeValid, noon+1)
	db.awaitTotal(key, 2)
	testbed.Eventually(t, "the quiet key is dropped", func() bool { keys, counters := tallies.Held(); return keys+counters == 0 })
}

func TestOutcomesAreCountedByHourAndOnlyUsesMoveLastUsed(t *testing.T) {
	t.Parallel()
	db, key, revoked := newDatabase(t), newID(), newID()
	one, nextDay := noon.Add(time.Hour), noon.Add(day)
	db.record(func(tallies *usage.Tallies) {
		add(tallies, org, key, domain.CodeValid, one-1)
		add(tallies, org, key, domain.CodeValid, one)
		add(tallies, org, key, domain.CodeRateLimited, one+5)
		add(tallies, org, key, domain.CodeRevoked, nextDay)
		add(tallies, org, revoked, domain.CodeRevoked, noon)
		add(tallies, "", "", domain.CodeNotFound, noon)
	})
	db.catchUp()
	db.use(key) // a slower node's, from before all of those
	db.catchUp()

	type codes = map[domain.Code]int64
	want(t, "last use", db.lastUsed(key), one+5)
	want(t, "last use of a key that was only refused", db.lastUsed(revoked), 0)
	hours := []usage.Bucket{
		{Start: noon, Total: 2, ByCode: codes{"VALID": 2}},
		{Start: one, Total: 2, ByCode: codes{"VALID": 1, "RATE_LIMITED": 1}},
		{Start: nextDay, Total: 1, ByCode: codes{"REVOKED": 1}},
	}
	want(t, "report", db.report(key), usage.Report{Total: 5, ByCode: codes{"VALID": 3, "RATE_LIMITED": 1, "REVOKED": 1}, Buckets: hours})

	ranged, err := usage.ReadReport(t.Context(), db.Pool, key, one+9, nextDay, time.Hour)
	ok(t, err)
	want(t, "buckets of a range", ranged.Buckets, hours[1:2])
	want(t, "total beside a range", ranged.Total, 5)
	daily, err := usage.ReadReport(t.Context(), db.Pool, key, one, one+1, day)
	ok(t, err)
	want(t, "days", daily.Buckets, []usage.Bucket{{Start: noon.Add(-12 * time.Hour), Total: 4, ByCode: codes{"VALID": 3, "RATE_LIMITED": 1}}})
}

func TestAnEventReadsAsTheManualSays(t *testing.T) {
	t.Parallel()
	db, key := newDatabase(t), newID()
	db.record(func(tallies *usage.Tallies) {
		add(tallies, org, key, domain.CodeValid, noon+1500)
		add(tallies, org, key, domain.CodeExpired, noon+2000)
	})
	e := db.events()[0]
	want(t, "type and subject", e.Type+" "+string(e.Subject), "keys.used "+string(org))
	want(t, "data", string(e.Data), `{"hour":"2026-03-10T12:00:00.000Z","keys":[{"key_id":"`+string(key)+
		`","last_used_at":"2026-03-10T12:00:01.500Z","counts":{"VALID":1,"EXPIRED":1},`+
		`"records":[{"code":"VALID","verifies":1,"cost":1},{"code":"EXPIRED","verifies":1,"cost":0}]}]}`)
}

func TestShutdownRecordsEveryKeyInSmallEventsOfOneOrganization(t *testing.T) {
	t.Parallel()
	db, orgs, keys := newDatabase(t), newIDs(3), newIDs(20_000)
	unrecorded := map[domain.ID]domain.ID{}
	db.record(func(tallies *usage.Tallies) {
		for i, key := range keys {
			unrecorded[key] = orgs[i%3]
			add(tallies, orgs[i%3], key, domain.Codes[i%len(domain.Codes)], noon)
		}
	})
	for _, e := range db.events() {
		if len(e.Data) > 256<<10 {
			t.Fatalf("an event has %d bytes", len(e.Data))
		}
		r, err := e.Decode()
		ok(t, err)
		parts, err := domain.Encode(r.Event)
		ok(t, err)
		want(t, "the data, encoded again", string(parts.Public), string(e.Data))
		for _, k := range r.Event.(*domain.KeysUsed).Keys {
			want(t, "organization", e.Org, unrecorded[k.Key])
			delete(unrecorded, k.Key)
		}
	}
	want(t, "keys not recorded", len(unrecorded), 0)
	db.catchUp()
	db.wantNoDifference()
}

// warnings is a log that counts its lines.
type warnings struct{ atomic.Int64 }

func (w *warnings) Write(line []byte) (int, error) { w.Add(1); return len(line), nil }

func TestTalliesMergeWhilePostgresIsDown(t *testing.T) {
	t.Parallel()
	db, key := newDatabase(t), newID()
	link := testbed.NewProxy(t, db.url)
	var warned warnings
	tallies := usage.NewTallies(open(t, link.URL()).Store, 0, slog.New(slog.NewTextHandler(&warned, nil)))
	shutDown := start(t, tallies.Run)
	link.Cut()
	add(tallies, org, key, domain.CodeValid, noon)
	testbed.Eventually(t, "a flush fails", func() bool { return warned.Load() > 0 })
	for range 10_000 {
		add(tallies, org, key, domain.CodeValid, noon)
	}
	keys, counters := tallies.Held()
	want(t, "keys and counters in memory", [2]int{keys, counters}, [2]int{1, 1})
	link.Restore()
	shutDown()
	db.catchUp()
	want(t, "total", db.report(key).Total, 10_001)
	want(t, "events", len(db.events()), 2)
}

// loseOneCommit returns a way to Postgres that hangs up in place of passing on the first COMMIT's acknowledgement.
func loseOneCommit(t *testing.T, databaseURL string) (_ string, lost *atomic.Bool) {
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	ok(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	u, err := url.Parse(databaseURL)
	ok(t, err)
	target, lost := u.Host, new(atomic.Bool)
	carry := func(client net.Conn) {
		defer client.Close()
		server, err := new(net.Dialer).DialContext(context.Background(), "tcp", target)
		if err != nil {
			return
		}
		go func() { _, _ = io.Copy(server, client); _ = server.Close() }()
		for buffer := make([]byte, 64<<10); ; {
			n, err := server.Read(buffer)
			if err != nil || bytes.Contains(buffer[:n], []byte("COMMIT\x00")) && lost.CompareAndSwap(false, true) {
				return
			}
			_, _ = client.Write(buffer[:n])
		}
	}
	go func() {
		for client, err := listener.Accept(); err == nil; client, err = listener.Accept() {
			go carry(client)
		}
	}()
	u.Host = listener.Addr().String()
	return u.String(), lost
}

func TestAFlushWhoseAcknowledgementIsLostCountsOnce(t *testing.T) {
	t.Parallel()
	db, key := newDatabase(t), newID()
	lossy, lost := loseOneCommit(t, db.url)
	open(t, lossy).use(key, key, key)
	want(t, "an acknowledgement was lost", lost.Load(), true)
	db.catchUp()
	want(t, "total", db.report(key).Total, 3)
}

func TestAddingToATalliedKeyAllocatesNothing(t *testing.T) {
	tallies, key := usage.NewTallies(nil, time.Minute, quiet), newID()
	want(t, "allocations", testing.AllocsPerRun(1000, func() { add(tallies, org, key, domain.CodeValid, noon) }), 0)
}
