package metering

import (
	"bytes"
	"context"
	"log/slog"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/api/node/server"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/audit"
	"github.com/keyledger/keyledger/projections/listing"
	"github.com/keyledger/keyledger/projections/replay"
	"github.com/keyledger/keyledger/projections/usage"
)

func TestMain(m *testing.M) { testbed.Main(m) }

type J = apitest.J

const day = 24 * time.Hour

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// deployment is one node that records usage at once, and never prunes by itself.
type deployment struct {
	*apitest.Node
	t *testing.T
}

func configure(config *server.Config) {
	config.UsageWindow = time.Millisecond
	config.UsageRetention = 0
	config.Webhooks.AllowPrivate = true
}

func start(t *testing.T) deployment { return deployment{apitest.Start(t).Node(configure), t} }

// appendAt appends a usage event with an earlier time, or with the present time if at is zero. The log must have no later event.
func (d deployment) appendAt(at time.Time, recorded domain.RecordedEvent) {
	d.t.Helper()
	_, err := d.Store.Append(d.t.Context(), eventstore.Usage, func(_ context.Context, tx *eventstore.Tx) error {
		if !at.IsZero() {
			tx.Now = domain.TimeOf(at)
		}
		writer := usage.NewSpendWriter(tx)
		if err := writer.Add(recorded, ""); err != nil {
			return err
		}
		return writer.Finish()
	})
	must(d.t, err)
}

// holdBackRootKeyUses keeps the test's own requests out of the usage log, so that appendAt can still append earlier events.
// The node tries again until they are released.
func (d deployment) holdBackRootKeyUses() (release func()) {
	alter := func(change string) {
		_, err := d.Store.Pool.Exec(d.t.Context(), `ALTER TABLE keyledger.usage_events `+change)
		must(d.t, err)
	}
	alter(`ADD CONSTRAINT held_back CHECK (type <> 'root_keys.used')`)
	return func() { alter(`DROP CONSTRAINT held_back`) }
}

// chargeAt appends the charge of an earlier verify, which spent no credits.
func (d deployment) chargeAt(at time.Time, org domain.ID, charge domain.Charge) {
	d.t.Helper()
	event := &domain.UsageCharged{Charges: []domain.Charge{charge}}
	d.appendAt(at, domain.RecordedEvent{Org: org, Kind: domain.KindUsage, Subject: org, Event: event})
}

// tally records verifies as another node would when it shuts down.
func (d deployment) tally(verifies []usage.Verify) {
	d.t.Helper()
	tallies := usage.NewTallies(d.Store, time.Minute, slog.New(slog.DiscardHandler))
	for _, verify := range verifies {
		tallies.Add(verify)
	}
	ended, cancel := context.WithCancel(d.t.Context())
	cancel()
	must(d.t, tallies.Run(ended))
}

// awaitConsumer waits until the usage tables reflect the whole log.
func (d deployment) awaitConsumer() {
	d.t.Helper()
	testbed.Eventually(d.t, "the usage consumer reaches the end of the log", func() bool {
		return d.count(`keyledger.usage_cursor c, keyledger.heads h
			WHERE h.log = 'usage' AND c.position = h.position AND c.rollup_position = h.position`) == 1
	})
}

// count returns the number of rows that a FROM clause selects.
func (d deployment) count(from string) int {
	d.t.Helper()
	var rows int
	must(d.t, d.Store.Pool.QueryRow(d.t.Context(), `SELECT count(*) FROM `+from).Scan(&rows))
	return rows
}

func (d deployment) prune(before time.Time) {
	d.t.Helper()
	pruned, err := usage.Prune(d.t.Context(), d.Store, domain.TimeOf(before))
	must(d.t, err)
	if pruned == 0 {
		d.t.Fatalf("no event is older than %s", before)
	}
}

func (d deployment) rebuild() {
	d.t.Helper()
	must(d.t, replay.Rebuild(d.t.Context(), d.Store, func(listing.Difference) error { return nil }))
}

// differences returns what `keyledger audit replay --compare` prints.
func (d deployment) differences() []string {
	d.t.Helper()
	var found []string
	must(d.t, replay.Compare(d.t.Context(), d.Store, func(difference listing.Difference) error {
		found = append(found, difference.Description)
		return nil
	}))
	return found
}

func (d deployment) wantNoDifferences(when string) {
	d.t.Helper()
	if found := d.differences(); len(found) > 0 {
		d.t.Fatalf("%s, the tables differ from the log: %q", when, found)
	}
}

// exportAndRestore returns a new deployment that has been restored from a full export.
func (d deployment) exportAndRestore() deployment {
	d.t.Helper()
	ctx := d.t.Context()
	var export bytes.Buffer
	must(d.t, d.Store.Snapshot(ctx, func(tx pgx.Tx) error {
		ledger, err := audit.Snapshot(ctx, tx, eventstore.SecretParts)
		if err != nil {
			return err
		}
		return ledger.Export(ctx, &export)
	}))
	ledger, err := audit.ReadExport(&export)
	must(d.t, err)

	cluster := apitest.Start(d.t)
	cluster.RootKey = d.RootKey
	store, err := eventstore.Open(ctx, cluster.DatabaseURL)
	must(d.t, err)
	defer store.Close()
	must(d.t, store.Migrate(ctx))
	must(d.t, replay.Restore(ctx, store, ledger))
	return deployment{cluster.Node(configure), d.t}
}
