package listing_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/projections/listing"
)

// collectDifferences runs Compare or Repair on a snapshot, and returns what it reports.
func collectDifferences(
	t *testing.T, store *eventstore.Store, run func(pgx.Tx, func(listing.Difference) error) error,
) []listing.Difference {
	t.Helper()
	var differences []listing.Difference
	must(t, store.Snapshot(t.Context(), func(snapshot pgx.Tx) error {
		return run(snapshot, func(difference listing.Difference) error {
			differences = append(differences, difference)
			return nil
		})
	}))
	return differences
}

func compare(t *testing.T, store *eventstore.Store) []listing.Difference {
	t.Helper()
	return collectDifferences(t, store, func(snapshot pgx.Tx, report func(listing.Difference) error) error {
		return listing.Compare(t.Context(), snapshot, report)
	})
}

func repair(t *testing.T, store *eventstore.Store) []listing.Difference {
	t.Helper()
	return collectDifferences(t, store, func(snapshot pgx.Tx, report func(listing.Difference) error) error {
		return listing.Repair(t.Context(), store, snapshot, report)
	})
}

func TestCompareReportsEachKindOfDamageAndRepairCorrectsIt(t *testing.T) {
	t.Parallel()
	o := newTenantIn(t, newStore(t))
	var keyspace, permission, role, plan, owner, cascade, webhook, key, rootKey domain.ID
	o.write(func(w *writeTx) {
		keyspace = w.createKeyspace().ID
		record(w, w.Organizations, o.org, &domain.OrganizationCreated{DefaultKeyspace: keyspace})
		permission = w.createPermission("files:read").ID
		role = w.createRole("reader").ID
		plan = record(w, w.Plans, newID(), &domain.PlanCreated{}).ID
		owner = w.createOwner("ann").ID
		cascade = w.startCascade(domain.KeySelector{Owner: owner}).ID
		webhook = record(w, w.Webhooks, newID(), &domain.WebhookCreated{}).ID
		rootKey = w.createRootKey(domain.KeyCreated{}).ID
		key = w.createKey(domain.KeyCreated{
			KeyTerms: domain.KeyTerms{Owner: owner, Roles: []domain.ID{role}},
			Secret:   domain.StoredSecret{Hash: hashOf("old")},
		}).ID
		record(w, w.Keys, key, &domain.KeyRotated{Secret: domain.StoredSecret{Hash: hashOf("new")}})

		erased := w.createNamedKey("erased")
		record(w, w.Keys, erased.ID, erased.Erase(w.Now())...)
	})
	wantEqual(t, "the differences of an intact listing", compare(t, o.store), nil)

	const insertKeyspace = `INSERT INTO keyledger.keyspaces VALUES ($1, $1, 1, 1, now(), now(), NULL, NULL, false, false)`
	const differsIn = "differs from the log in "
	errStop := errors.New("stop")
	for _, test := range []struct {
		damage, table string
		id            domain.ID
		want          string
	}{
		{`UPDATE keyledger.organizations SET name = 'x' WHERE id = $1`, "organizations", o.org, differsIn + "name"},
		{`UPDATE keyledger.permissions SET deleted = true WHERE id = $1`, "permissions", permission, differsIn + "deleted"},
		{`UPDATE keyledger.owners SET version = 9, owner_id = 'bob' WHERE id = $1`, "owners", owner, differsIn + "version, owner_id"},
		{`UPDATE keyledger.owners SET plan_id = 'other' WHERE id = $1`, "owners", owner, differsIn + "plan_id"},
		{`UPDATE keyledger.plans SET credits = '{}' WHERE id = $1`, "plans", plan, differsIn + "credits"},
		{`UPDATE keyledger.cascades SET finished = true WHERE id = $1`, "cascades", cascade, differsIn + "finished"},
		{`UPDATE keyledger.keys SET disabled = true WHERE id = $1`, "keys", rootKey, differsIn + "disabled"},
		// The next cases damage a derived column, put an empty text in place of NULL, and store a value that cannot be decoded.
		{`UPDATE keyledger.keys SET status = 'revoked' WHERE id = $1`, "keys", key, differsIn + "status"},
		{`UPDATE keyledger.keyspaces SET name = '' WHERE id = $1`, "keyspaces", keyspace, differsIn + "name"},
		{`UPDATE keyledger.roles SET permissions = '42' WHERE id = $1`, "roles", role, differsIn + "permissions"},

		{`DELETE FROM keyledger.webhooks WHERE id = $1`, "webhooks", webhook, "the row is missing"},
		{insertKeyspace, "keyspaces", newID(), "the log has no such row"},
		{insertKeyspace, "keyspaces", role, "the log has no such row"},
		{`DELETE FROM keyledger.key_roles WHERE key_id = $1`, "key_roles", key, "differs from the key's role_ids"},
		{`INSERT INTO keyledger.key_roles VALUES ('other', now(), 1, $1)`, "key_roles", key, "differs from the key's role_ids"},
	} {
		o.exec(test.damage, test.id)
		want := []listing.Difference{{Table: test.table, ID: test.id, Description: test.want}}
		wantEqual(t, "Compare after "+test.damage, compare(t, o.store), want)

		err := listing.Compare(t.Context(), o.store.Pool, func(listing.Difference) error { return errStop })
		wantEqual(t, "the error of report after "+test.damage, err, errStop)

		wantEqual(t, "Repair after "+test.damage, repair(t, o.store), want)
		wantEqual(t, "Compare after repairing "+test.damage, compare(t, o.store), nil)
	}
}

func TestRepairKeepsAWriteMadeAfterItsSnapshotAndMakesNodesReload(t *testing.T) {
	t.Parallel()
	o := newTenantIn(t, newStore(t))
	key := o.createKeys(1)[0]
	o.exec(`UPDATE keyledger.keys SET name = 'wrong'`)

	must(t, o.store.Snapshot(t.Context(), func(snapshot pgx.Tx) error {
		return listing.Repair(t.Context(), o.store, snapshot, func(listing.Difference) error {
			o.write(func(w *writeTx) { w.revoke(key) })
			return nil
		})
	}))
	wantEqual(t, "the name", o.view(key.ID).Name, "")
	wantEqual(t, "the status", o.view(key.ID).Status, domain.StatusRevoked)

	// The second repair finds nothing wrong, and still starts a new generation.
	wantEqual(t, "the second repair", repair(t, o.store), nil)
	bounds, err := eventstore.ReadBounds(t.Context(), o.store.Pool, eventstore.Lifecycle)
	must(t, err)
	wantEqual(t, "the generation", bounds.Generation, 2)
}

func TestRepairAndPopulateHandleMoreSubjectsThanOneBatch(t *testing.T) {
	t.Parallel()
	o := newTenantIn(t, newStore(t))
	const count = 1100
	var roleIDs []domain.ID
	o.write(func(w *writeTx) {
		for i := range count {
			created := &domain.RoleCreated{RoleUpdated: *roleUpdate(fmt.Sprint(i))}
			roleIDs = append(roleIDs, recordAs(w, w.Roles, domain.KindRole, newID(), created).ID)
		}
		w.createKeyWith(domain.KeyTerms{Roles: roleIDs[:2]})
	})

	// Every row is wrong, and the last row holds the name of the first. The first
	// batch therefore cannot be corrected before the last batch.
	first, last := slices.Min(roleIDs), slices.Max(roleIDs)
	nameOfFirst := fmt.Sprint(slices.Index(roleIDs, first))
	o.exec(`UPDATE keyledger.roles SET name = 'wrong ' || name`)
	o.exec(`UPDATE keyledger.roles SET name = $1 WHERE id = $2`, nameOfFirst, last)

	wantEqual(t, "the number of repaired rows", len(repair(t, o.store)), count)
	wantEqual(t, "the number of differences after Repair", len(compare(t, o.store)), 0)
	wantEqual(t, "the role with the contested name", o.storedRoleNamed(nameOfFirst).ID, first)

	o.exec(`TRUNCATE keyledger.roles, keyledger.keys, keyledger.key_roles`)
	must(t, pgx.BeginFunc(t.Context(), o.store.Pool, func(tx pgx.Tx) error { return listing.Populate(t.Context(), tx) }))
	wantEqual(t, "the number of differences after Populate", len(compare(t, o.store)), 0)
	wantEqual(t, "the number of keys with a role", len(o.listKeys(listing.KeyFilter{Role: "0"}, 10)), 1)
}

func TestRepairHoldsTheLogForOnlyAFewMegabytesOfRows(t *testing.T) {
	t.Parallel()
	o := newTenantIn(t, newStore(t))
	const count = 20
	o.write(func(w *writeTx) {
		halfMegabyte := []domain.Grant{{Slug: strings.Repeat("x", 500_000)}}
		for range count {
			w.createKeyWith(domain.KeyTerms{Permissions: halfMegabyte})
		}
	})
	o.exec(`UPDATE keyledger.keys SET name = 'wrong'`)

	wantEqual(t, "the number of repaired rows", len(repair(t, o.store)), count)
	wantEqual(t, "the differences after Repair", compare(t, o.store), nil)
	var largestTransaction int
	const sql = `SELECT max(count) FROM (SELECT count(*) FROM keyledger.keys GROUP BY xmin::text) transactions`
	must(t, o.store.Pool.QueryRow(t.Context(), sql).Scan(&largestTransaction))
	wantEqual(t, "the most rows in one transaction", largestTransaction, 9)

	// Populate inserts each batch with a command of its own.
	o.exec(`TRUNCATE keyledger.keys`)
	must(t, pgx.BeginFunc(t.Context(), o.store.Pool, func(tx pgx.Tx) error { return listing.Populate(t.Context(), tx) }))
	var largestBatch int
	must(t, o.store.Pool.QueryRow(t.Context(), strings.Replace(sql, "xmin", "cmin", 1)).Scan(&largestBatch))
	wantEqual(t, "the most rows in one batch", largestBatch, 9)
}
