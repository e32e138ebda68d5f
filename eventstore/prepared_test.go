package eventstore_test

import (
	"bytes"
	"context"
	"testing"

	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/eventstore"
)

// preparedAfterAQuery runs a query, and counts the prepared statements of the session that ran it.
func (t database) preparedAfterAQuery(store *eventstore.Store) (int, error) {
	var count int
	err := store.Pool.QueryRow(t.Context(), `SELECT count(*) FROM pg_prepared_statements WHERE $1`, true).Scan(&count)
	return count, err
}

func TestStatementsArePreparedUnlessThereIsAPooler(t *testing.T) {
	onEachRoute(t, func(t database) {
		isDirect := t.url == t.direct
		count, err := t.preparedAfterAQuery(t.store())
		t.must(err)
		if (count > 0) != isDirect {
			t.Errorf("the session has %d prepared statements", count)
		}
	})
}

func TestAPoolerThatTakesTheDatabasesPlaceGetsNoPreparedStatement(test *testing.T) {
	test.Parallel()
	url := testbed.Database(test)
	t, link := database{test, url, url}.linked()
	store := t.store()

	link.Redirect(testbed.NewProxy(t, testbed.PgBouncer(t, url)))
	store.Pool.Reset()
	testbed.Eventually(t, "a query goes through the pooler", func() bool {
		_, err := t.preparedAfterAQuery(store)
		return err == nil
	})
	for range 10 {
		count, err := t.preparedAfterAQuery(store)
		t.must(err)
		if count > 0 {
			t.Fatalf("one of the pooler's sessions has %d prepared statements", count)
		}
	}
}

func TestAConnectionThatStallsAfterItsLoginGivesUpItsPlaceInThePool(test *testing.T) {
	test.Parallel()
	url := testbed.Database(test)
	t, link := database{test, url, url}.linked()
	store := t.store()

	link.SetTap(func(ctx context.Context, request, _ []byte) bool {
		if bytes.Contains(request, []byte("pg_backend_pid")) {
			<-ctx.Done()
		}
		return true
	})
	store.Pool.Reset()
	if _, err := t.preparedAfterAQuery(store); err == nil {
		t.Fatal("a query got a connection whose first statement was never answered")
	}
	testbed.Eventually(t, "the pool has no unfinished connection", func() bool { return store.Pool.Stat().ConstructingConns() == 0 })
}
