package listing_test

import (
	"context"
	"testing"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/listing"
)

func TestAViewShowsWhatAKeyRefersToWithoutDeletedRolesAndPermissions(t *testing.T) {
	t.Parallel()
	o := newTenant(t)
	var owner domain.Owner
	var own, ofRole, deletedLater domain.Permission
	var role, roleDeletedLater domain.Role
	var key domain.Key
	o.write(func(w *writeTx) {
		owner = w.createOwner("ann")
		own = w.createPermission("own")
		ofRole = w.createPermission("of.role")
		deletedLater = w.createPermission("deleted")
		role = w.createRole("kept", ofRole, deletedLater)
		roleDeletedLater = w.createRole("deleted")
		key = w.createKeyWith(domain.KeyTerms{
			Owner: owner.ID, Roles: []domain.ID{role.ID, roleDeletedLater.ID}, Permissions: grantsOf(deletedLater, own),
		})
	})
	view := o.view(key.ID)
	wantEqual(t, "the owner", view.Owner.ID, owner.ID)
	wantEqual(t, "the owner's external id", view.Owner.ExternalID, "ann")
	wantEqual(t, "the roles", view.RoleNames(), []string{"kept", "deleted"})
	wantEqual(t, "the permissions", view.Slugs(), []string{"deleted", "own"})

	o.write(func(w *writeTx) {
		record(w, w.Roles, roleDeletedLater.ID, &domain.Deleted{})
		record(w, w.Permissions, deletedLater.ID, &domain.Deleted{})
		w.createPermission("deleted") // A new permission with the same slug is not granted.
	})
	wantEqual(t, "the permissions after the deletions", o.view(key.ID).Slugs(), []string{"own"})
	effective := o.viewWith(key.ID, listing.Detail{EffectivePermissions: true}).EffectiveSlugs
	wantEqual(t, "the effective permissions after the deletions", effective, []string{"of.role", "own"})

	wantRole := listing.RoleView{Role: role, Permissions: []listing.PermissionView{{Slug: "of.role", Permission: &ofRole}}}
	wantRole.Role.Permissions = nil
	detail := listing.Detail{RolePermissions: true, PermissionEntries: true}
	view = o.viewWith(key.ID, detail)
	wantEqual(t, "the roles after the deletions", view.Roles, []listing.RoleView{wantRole})
	wantEqual(t, "the entries after the deletions", view.Permissions, []listing.PermissionView{{Slug: "own", Permission: &own}})

	roleView := read(o, func(ctx context.Context, s *listing.Session) (listing.RoleView, error) {
		return s.RoleView(ctx, role, detail)
	})
	wantEqual(t, "the role's own view", roleView, wantRole)
	wantEqual(t, "the role's slugs", roleView.Slugs(), []string{"of.role"})
}

func TestAViewShowsARootKeysPermissionsThoughTheyAreNotInTheCatalog(t *testing.T) {
	t.Parallel()
	o := newTenant(t)
	var key domain.Key
	o.write(func(w *writeTx) {
		key = w.createRootKey(domain.KeyCreated{KeyTerms: domain.KeyTerms{Permissions: []domain.Grant{{Slug: "keys:read"}}}})
	})
	wantEqual(t, "the slugs", o.view(key.ID).Slugs(), []string{"keys:read"})
}

func TestAViewSaysWhetherTheKeyIsInTheDefaultKeyspace(t *testing.T) {
	t.Parallel()
	o := newTenant(t)
	want := map[domain.ID]bool{}
	o.write(func(w *writeTx) {
		defaultKeyspace := record(w, w.Keyspaces, newID(), &domain.KeyspaceCreated{Default: true})
		for _, keyspace := range []domain.ID{defaultKeyspace.ID, w.createKeyspace().ID, ""} {
			want[w.createKeyWith(domain.KeyTerms{Keyspace: keyspace}).ID] = keyspace == defaultKeyspace.ID
		}
	})
	for id, inDefault := range want {
		wantEqual(t, "InDefaultKeyspace", o.view(id).InDefaultKeyspace, inDefault)
	}
}

func TestAViewHasNoStoredSecret(t *testing.T) {
	t.Parallel()
	o := newTenant(t)
	hint := domain.SecretHint{Prefix: "kl", LastFour: "wxyz"}
	o.write(func(w *writeTx) {
		key := w.createKey(domain.KeyCreated{Secret: domain.StoredSecret{Hash: hashOf("old")}})
		newSecret := domain.StoredSecret{Hash: hashOf("new"), Sealed: []byte{1}}
		key = record(w, w.Keys, key.ID, &domain.KeyRotated{Private: hint, Secret: newSecret})

		view, err := w.KeyView(t.Context(), key, listing.Detail{})
		must(t, err)
		wantEqual(t, "the stored secret in the view of a new key", view.StoredSecret, domain.StoredSecret{})
		wantEqual(t, "the key in the session", w.Keys.Cached(key.ID), key)
	})

	view := o.listKeys(listing.KeyFilter{}, 1)[0]
	wantEqual(t, "the stored secret", view.StoredSecret, domain.StoredSecret{})
	wantEqual(t, "the retired secrets", view.RetiredSecrets, nil)
	wantEqual(t, "the hint", view.SecretHint, hint)
}

func TestAViewShowsTheCurrentBalanceAndTheLastUse(t *testing.T) {
	t.Parallel()
	o := newTenant(t)
	daily := &domain.Refill{Interval: domain.Daily, Amount: 7}
	var key, unlimited domain.Key
	o.write(func(w *writeTx) {
		key = w.createKey(domain.KeyCreated{Credits: &domain.Credits{Remaining: 10, Refill: daily}})
		unlimited = w.createKey(domain.KeyCreated{})
	})
	wantEqual(t, "the credits of an unlimited key", o.view(unlimited.ID).Credits, nil)
	wantEqual(t, "the credits before any use", o.view(key.ID).Credits, &domain.Credits{Remaining: 10, Refill: daily})
	wantEqual(t, "the last use before any use", o.view(key.ID).LastUsedAt, 0)

	o.now = hour(1)
	o.setLastUsed(key, o.now)
	_, err := o.store.Pool.Exec(t.Context(), `INSERT INTO keyledger.balances VALUES ($1, $2, 2, $3)`, key.ID, key.Allowance.Position, o.now.Std())
	must(t, err)
	wantEqual(t, "the balance after a spend", o.view(key.ID).Credits.Remaining, 2)
	wantEqual(t, "the last use", o.view(key.ID).LastUsedAt, hour(1))

	o.now = hour(24)
	wantEqual(t, "the balance after the refill", o.view(key.ID).Credits.Remaining, 7)

	o.write(func(w *writeTx) {
		record(w, w.Keys, key.ID, &domain.KeyUpdated{Changed: []string{"credits"}, Credits: &domain.Credits{Remaining: 50}})
	})
	wantEqual(t, "the balance of a new allowance", o.view(key.ID).Credits.Remaining, 50)
	wantEqual(t, "the last use after the key changed", o.view(key.ID).LastUsedAt, hour(1))
}

func TestAViewShowsARevocationWhoseEventIsNotWrittenYet(t *testing.T) {
	t.Parallel()
	o := newTenant(t)
	var replaced, covered domain.Key
	o.write(func(w *writeTx) {
		replaced = record(w, w.Keys, w.createKey(domain.KeyCreated{}).ID, &domain.KeyReplaced{Successor: newID(), RevokeAt: hour(2)})
		covered = w.createKeyWith(domain.KeyTerms{Owner: w.createOwner("ann").ID})
	})
	o.now = hour(1)
	o.write(func(w *writeTx) {
		w.actor.User = "admin"
		w.startCascade(domain.KeySelector{Owner: covered.Owner})
	})
	wantEqual(t, "RevokedAt before the scheduled time", o.view(replaced.ID).RevokedAt, 0)

	o.now = hour(3)
	wantEqual(t, "RevokedAt after the scheduled time", o.view(replaced.ID).RevokedAt, hour(2))
	wantEqual(t, "RevokedAt under a cascade", o.view(covered.ID).RevokedAt, hour(1))
	wantEqual(t, "UpdatedBy under a cascade", o.view(covered.ID).UpdatedBy.User, "admin")
}
