package server_test

import (
	"context"
	"log/slog"
	"net/netip"
	"testing"
	"time"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/listing"
	"github.com/keyledger/keyledger/projections/replay"
	"github.com/keyledger/keyledger/projections/usage"
)

func TestUnusedSinceIsExactHoweverFarItsIndexTrails(t *testing.T) {
	t.Parallel()
	n := apitest.Start(t).Node()
	by, err := n.Service.Authenticate(domain.Secret(n.RootKey), netip.Addr{})
	if err != nil {
		t.Fatal(err)
	}
	start := domain.TimeOf(time.Now().Add(-10 * 24 * time.Hour))
	hour := func(h int) domain.Time { return start.Add(time.Duration(h) * time.Hour) }
	var rows []J
	for _, name := range []string{"never", "refused", "twice", "again"} {
		rows = append(rows, J{"hash": apitest.Hash(name), "name": name, "created_at": start.String()})
	}
	ids := n.Import(rows...)
	verify := func(key int, code domain.Code, at int) {
		tallies := usage.NewTallies(n.Store, time.Hour, slog.New(slog.DiscardHandler))
		tallies.Add(usage.Verify{Org: by.Org, Key: domain.ID(ids[key]), Code: code, At: hour(at)})
		stopped, stop := context.WithCancel(t.Context())
		stop()
		if err := tallies.Run(stopped); err != nil {
			t.Fatal(err)
		}
		if err := usage.NewConsumer(n.Store, nil, nil).CatchUp(t.Context()); err != nil {
			t.Fatal(err)
		}
	}
	verify(1, domain.CodeDisabled, 50)
	verify(2, domain.CodeValid, 2)
	verify(2, domain.CodeValid, 10)
	verify(3, domain.CodeValid, 2)
	verify(3, domain.CodeValid, 50)
	wantUnused := func() {
		t.Helper()
		n.WantNames("/v1/keys?unused_since="+hour(1).String(), "refused", "never")
		n.WantNames("/v1/keys?unused_since="+hour(10).String(), "refused", "never")
		n.WantNames("/v1/keys?unused_since="+hour(50).String(), "twice", "refused", "never")
		n.WantNames("/v1/keys?unused_since="+hour(51).String(), "again", "twice", "refused", "never")
	}
	wantUnused()

	// With many unused keys elsewhere, the list takes its other way.
	execute(t, n, `INSERT INTO keyledger.last_used (key_id) SELECT 'filler ' || i FROM generate_series(1, 2000) i`)
	wantUnused()
	execute(t, n, `DELETE FROM keyledger.last_used WHERE key_id LIKE 'filler%'`)

	// Either edit hides a key that was never used from the filter.
	execute(t, n, `DELETE FROM keyledger.last_used WHERE key_id = '`+ids[0]+`'`)
	execute(t, n, `UPDATE keyledger.last_used SET used_from = now() WHERE key_id = '`+ids[1]+`'`)
	var found []listing.Difference
	note := func(d listing.Difference) error {
		found = append(found, d)
		return nil
	}
	if err := replay.Compare(t.Context(), n.Store, note); err != nil || len(found) != 2 || found[0].ID != domain.ID(ids[1]) || found[1].ID != domain.ID(ids[0]) {
		t.Fatalf("the comparison found %v, %v", found, err)
	}
	if err := replay.Rebuild(t.Context(), n.Store, note); err != nil {
		t.Fatal(err)
	}
	wantUnused()
}
