package rewind

import (
	"net/http"
	"slices"
	"testing"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/rewinds"
)

func TestALoweredQuotaSurvivesARewindAndARaisedOneIsListed(t *testing.T) {
	t.Parallel()
	for name, rewindWith := range singleWitnesses {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			d := newDeployment(t)
			node := d.node()
			d.createKey(node.Client)
			revoked := d.createKey(node.Client)
			node.SetQuotas(domain.QuotaChange{domain.QuotaRoles: domain.Some[int64](1)})
			rewind := d.backUp()
			d.createKey(node.Client)
			d.revoke(node.Client, revoked)
			node.SetQuotas(domain.QuotaChange{domain.QuotaKeys: domain.Some[int64](2), domain.QuotaRoles: domain.Some[int64](9)})

			node = rewindWith(d, node, rewind)
			d.awaitRepair()

			// Neither the lost key nor the key that was revoked again takes room.
			d.createKey(node.Client)
			d.retry(func() apitest.Response { return node.Post("/v1/keys", J{}) }).Refused(http.StatusConflict, "from 2 to 3")
			want := domain.QuotaLimits{{Name: "keys", Limit: 2}, {Name: "roles", Limit: 1}}
			if got := node.FirstOrganization().Quotas; !slices.Equal(got, want) {
				t.Errorf("the quotas are %s, want %s", got, want)
			}

			var listed []string
			must(t, rewinds.ForEachOutcome(t.Context(), d.store.Pool, d.rewinds()[0].ID, func(outcome rewinds.Outcome) error {
				if outcome.Kind == domain.KindOrganization {
					listed = append(listed, outcome.Description)
				}
				return nil
			}))
			slices.Sort(listed)
			if !slices.Equal(listed, []string{"not repaired: a lost event raised a quota", domain.QuotasSetType}) {
				t.Errorf("the record of the rewind says %q about the organization", listed)
			}
			d.wantCleanAudit()
		})
	}
}
