package eventstore_test

import (
	"context"
	"log/slog"
	"testing"
	"time"

	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

func direct(t *testing.T) database {
	t.Parallel()
	url := testbed.Database(t)
	return database{t, url, url}
}

func TestConnectionsToAReadOnlyServerAreNotKept(test *testing.T) {
	t := direct(test)
	t.store()
	admin := t.superuser()
	alter := `ALTER DATABASE ` + admin.Config().Database
	t.exec(admin, alter+` SET default_transaction_read_only = on`)
	store := t.connect()
	_, err := store.Leases(t.Context())
	t.must(err)

	// From here on, a new connection reaches the primary.
	t.exec(admin, alter+` RESET default_transaction_read_only`)
	t.append(store, created("a"))
	t.must(store.DeleteExpiredReceipts(t.Context()))
}

type stateless struct{}

func (stateless) Apply([]eventstore.Envelope) error { return nil }

func TestLoadingTheKeysOutlastsTheServersTimeLimits(test *testing.T) {
	t := direct(test)
	t.store()
	admin := t.superuser()
	alter := `ALTER DATABASE ` + admin.Config().Database
	t.exec(admin, alter+` SET statement_timeout = '1s'`)
	if admin.PgConn().ParameterStatus("server_version") >= "17" {
		t.exec(admin, alter+` SET transaction_timeout = '1s'`)
	}
	slowly := func(ctx context.Context, db postgres.Querier) (stateless, error) {
		_, err := db.Exec(ctx, `SELECT pg_sleep(1.2)`)
		return stateless{}, err
	}
	follower := eventstore.NewFollower(t.connect(), eventstore.Node{ID: "node", Lease: time.Minute}, slowly, slog.New(slog.DiscardHandler))
	t.start(follower.Run)
	testbed.Eventually(t, "the node has a lease", func() bool {
		_, left := follower.State(time.Now())
		return left > 0
	})
}

func TestAnErasureLeavesTheLaterEventsOfItsOwnAppend(test *testing.T) {
	t := direct(test)
	store := t.store()
	t.append(store, created("a"), envelopeOf("a", &domain.Erased{}), created("a"))
	if log := t.wholeLog(store); log[0].Private.Data != nil || log[2].Private.Data == nil {
		t.Fatalf("the private parts are %q before the erasure and %q after it, want only the second", log[0].Private.Data, log[2].Private.Data)
	}
}
