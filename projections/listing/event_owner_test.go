package listing_test

import (
	"context"
	"testing"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/listing"
)

func TestAKeyAwaitsErasureFromTheStartOfAnErasingCascade(t *testing.T) {
	t.Parallel()
	o := newTenant(t)
	var key domain.Key
	o.write(func(w *writeTx) {
		key = w.createKeyWith(domain.KeyTerms{Owner: w.createOwner("ann").ID})
		w.startCascade(domain.KeySelector{Owner: key.Owner})
	})
	ownerOfEvent := func(ctx context.Context, s *listing.Session) (listing.KeyEventOwner, error) {
		return s.OwnerOfKeyEvent(ctx, key.Position)
	}
	wantEqual(t, "while the keys are only revoked", read(o, ownerOfEvent), listing.KeyEventOwner{ExternalID: "ann"})

	o.write(func(w *writeTx) {
		record(w, w.Cascades, newID(), &domain.CascadeStarted{KeySelector: domain.KeySelector{Owner: key.Owner}, Erase: true})
		record(w, w.Owners, key.Owner, &domain.Deleted{}, &domain.Erased{})
	})
	wantEqual(t, "while the keys are erased", read(o, ownerOfEvent), listing.KeyEventOwner{KeyAwaitsErasure: true})
}
