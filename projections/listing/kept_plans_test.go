package listing_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/listing"
)

// rowsReadSQL counts the table rows and the index entries that this connection has read and not yet reported.
const rowsReadSQL = `SELECT sum(pg_stat_get_xact_tuples_returned(oid))::bigint FROM pg_class WHERE relnamespace = 'keyledger'::regnamespace`

// rowsReadByPage returns how many rows Postgres reads for a page of ten keys. The page must be full if wantFull is set.
func (o *tenant) rowsReadByPage(conn *pgx.Conn, filter listing.KeyFilter, cursor domain.ID, wantFull bool) int {
	o.t.Helper()
	ctx := o.t.Context()
	var before, after int
	must(o.t, pgx.BeginFunc(ctx, conn, func(tx pgx.Tx) error {
		must(o.t, tx.QueryRow(ctx, rowsReadSQL).Scan(&before))
		request := listing.PageRequest{Cursor: listing.Cursor{After: cursor}, Limit: 10}
		page, err := listing.NewSession(tx, o.now).ListKeys(ctx, o.org, false, filter, request, listing.Detail{})
		must(o.t, err)
		if wantFull && len(page.Items) != request.Limit {
			o.t.Errorf("the page for %+v has %d keys", filter, len(page.Items))
		}
		return tx.QueryRow(ctx, rowsReadSQL).Scan(&after)
	}))
	return after - before
}

func TestAnImportsSecretsAreLookedUpWithoutReadingEveryKey(t *testing.T) {
	t.Parallel()
	o := newTenantIn(t, newStore(t))
	o.exec(`ALTER TABLE keyledger.keys SET (autovacuum_enabled = false)`)
	const keyCount = 6000
	hashes := make([]domain.Hash, 1000)
	o.write(func(w *writeTx) {
		for i := range keyCount {
			w.createNamedKey(fmt.Sprint("key ", i))
			hashes[i%len(hashes)] = hashOf(fmt.Sprint("secret ", i))
		}
	})

	var before, after int
	read(o, func(ctx context.Context, s *listing.Session) (int, error) {
		must(t, s.DB().QueryRow(ctx, rowsReadSQL).Scan(&before))
		found, err := s.KeySummariesWithHashes(ctx, o.org, hashes)
		must(t, err)
		return len(found), s.DB().QueryRow(ctx, rowsReadSQL).Scan(&after)
	})
	if after-before > keyCount/5 {
		t.Errorf("looking up %d new secrets reads %d rows", len(hashes), after-before)
	}
}

// One connection plans every list while there are two keys, and lists again after an import that Postgres has not analyzed.
func TestAPageReadsFewRowsRightAfterAnImport(t *testing.T) {
	t.Parallel()
	for _, wasAnalyzed := range []bool{false, true} {
		t.Run(fmt.Sprint("analyzed before the import=", wasAnalyzed), func(t *testing.T) {
			t.Parallel()
			o := newTenantIn(t, newStore(t))
			for _, table := range []string{"keys", "key_roles", "owners", "last_used"} {
				o.exec(`ALTER TABLE keyledger.` + table + ` SET (autovacuum_enabled = false)`)
			}
			conn, err := o.store.Pool.Acquire(t.Context())
			must(t, err)
			defer conn.Release()

			var common, rare keyGroup
			var cursor domain.ID
			o.write(func(w *writeTx) {
				common, rare = w.createKeyGroup("common", hour(9)), w.createKeyGroup("rare", hour(8))
				w.createKeyIn(rare)
				cursor = w.createKeyIn(common).ID
			})
			if wasAnalyzed {
				o.exec(`ANALYZE`)
			}
			filters := append(common.filters(), rare.filters()...)
			// Each of these has one filter that matches many keys, and one that matches few.
			filters = append(filters,
				listing.KeyFilter{Owners: []string{common.name}, UnusedSince: hour(1)},
				listing.KeyFilter{Role: common.name, UnusedSince: hour(1)})
			for _, filter := range filters {
				o.rowsReadByPage(conn.Conn(), filter, "", false)
				o.rowsReadByPage(conn.Conn(), filter, cursor, false)
			}

			// The rare keys are the oldest, so a scan would reach them last.
			o.write(func(w *writeTx) {
				for range 30 {
					w.createKeyIn(rare)
					w.createKeyIn(common)
				}
			})
			const keyCount = 6000
			o.now = hour(6)
			o.write(func(w *writeTx) {
				for i := range keyCount {
					w.createOwner(fmt.Sprint("owner ", i))
					key := w.createKeyIn(common)
					if i == keyCount/2 {
						cursor = key.ID
					}
				}
			})

			for _, filter := range filters {
				rowsRead := max(o.rowsReadByPage(conn.Conn(), filter, "", true), o.rowsReadByPage(conn.Conn(), filter, cursor, true))
				if rowsRead > keyCount/5 {
					t.Errorf("a page for %+v reads %d rows", filter, rowsRead)
				}
			}
		})
	}
}

// keyGroup is keys that differ from those of another group in every field that a list can filter on. The rare group is disabled.
type keyGroup struct {
	name                  string
	keyspace, owner, role domain.ID
	expiresAt             domain.Time
}

func (w *writeTx) createKeyGroup(name string, expiresAt domain.Time) keyGroup {
	return keyGroup{name: name, keyspace: w.createKeyspace().ID, owner: w.createOwner(name).ID, role: w.createRole(name).ID, expiresAt: expiresAt}
}

func (w *writeTx) createKeyIn(group keyGroup) domain.Key {
	created := domain.KeyCreated{KeyTerms: domain.KeyTerms{Keyspace: group.keyspace, Owner: group.owner, Roles: []domain.ID{group.role}}}
	created.ExpiresAt = group.expiresAt
	created.Private.Name = group.name
	w.actor.User = group.name
	key := w.createKey(created)
	if group.name == "rare" {
		return record(w, w.Keys, key.ID, &domain.Disabled{})
	}
	return key
}

func (g keyGroup) filters() []listing.KeyFilter {
	status, createdBefore := domain.StatusActive, hour(7)
	if g.name == "rare" {
		status, createdBefore = domain.StatusDisabled, hour(1)
	}
	return []listing.KeyFilter{
		{},
		{Statuses: []domain.Status{status}},
		{Keyspaces: []domain.ID{g.keyspace}},
		{Owners: []string{g.name}},
		{CreatedBy: g.name},
		{Role: g.name},
		{NameContains: g.name},
		{ExpiresBefore: g.expiresAt + 1},
		{UnusedSince: createdBefore},
	}
}
