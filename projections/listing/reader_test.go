package listing_test

import (
	"testing"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/listing"
)

func TestAReaderShowsAChangeEvenIfItsCallerHasNotHeardOfIt(t *testing.T) {
	t.Parallel()
	o := newTenantIn(t, newStore(t))
	var role domain.Role
	var owner domain.Owner
	var key domain.Key
	o.write(func(w *writeTx) {
		role, owner = w.createRole("reader"), w.createOwner("ann")
		key = w.createKeyWith(domain.KeyTerms{Owner: owner.ID, Roles: []domain.ID{role.ID}})
	})

	reader := listing.NewReader(o.store)
	// The position is always that of the key's creation.
	readKey := func() (view listing.KeyView) {
		must(t, reader.Read(t.Context(), o.now, key.Position, func(s *listing.Session) error {
			page, err := s.ListKeys(t.Context(), o.org, false, listing.KeyFilter{}, listing.PageRequest{Limit: 10}, listing.Detail{})
			if err == nil {
				view = page.Items[0]
			}
			return err
		}))
		return view
	}
	wantEqual(t, "the roles", readKey().RoleNames(), []string{"reader"})
	wantEqual(t, "the roles, read again", readKey().RoleNames(), []string{"reader"})

	o.write(func(w *writeTx) {
		record(w, w.Roles, role.ID, &domain.Deleted{})
		w.startCascade(domain.KeySelector{Owner: owner.ID})
	})
	changed := readKey()
	wantEqual(t, "the number of roles after the change", len(changed.Roles), 0)
	wantEqual(t, "the status after the change", changed.Status, domain.StatusRevoked)
}
