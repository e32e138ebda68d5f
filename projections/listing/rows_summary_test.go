package listing_test

import (
	"context"
	"strings"
	"testing"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/projections/listing"
)

func (w *writeTx) createKeyWithDetails() domain.Key {
	permission := w.createPermission(string(newID()))
	var created domain.KeyCreated
	created.Permissions = grantsOf(permission)
	created.Roles = []domain.ID{w.createRole(string(newID()), permission).ID}
	created.RateLimits = []domain.RateLimit{{Name: "requests", Limit: 1, WindowMS: 1000}}
	created.ExpiresAt = hour(5)
	created.Private.Meta = domain.Meta(`{"a":1}`)
	return w.createKey(created)
}

func TestAKeyThatIsChangedAsASummaryKeepsItsDetails(t *testing.T) {
	t.Parallel()
	o := newTenantIn(t, newStore(t))
	events := []domain.Event{&domain.KeyRevoked{At: hour(1)}, &domain.KeyExpiring{}, &domain.KeyReplaced{RevokeAt: hour(2)}}
	// Each story does something else between the change and the end of the write.
	stories := []func(w *writeTx, id domain.ID, rollback func()){
		func(*writeTx, domain.ID, func()) {},
		func(w *writeTx, id domain.ID, _ func()) { must(t, w.Keys.Load(t.Context(), id)) },
		func(w *writeTx, id domain.ID, _ func()) { w.flush(); record(w, w.Keys, id, &domain.Erased{}) },
		func(w *writeTx, _ domain.ID, rollback func()) { w.flush(); rollback() },
		func(w *writeTx, id domain.ID, rollback func()) {
			record(w, w.Keys, id, &domain.Erased{})
			w.flush()
			rollback()
		},
	}

	for _, event := range events {
		for _, story := range stories {
			var key domain.Key
			o.write(func(w *writeTx) { key = w.createKeyWithDetails() })
			o.write(func(w *writeTx) {
				must(t, w.Keys.LoadSummaries(t.Context(), key.ID))
				if summary := w.Keys.Cached(key.ID); summary.Permissions != nil || len(summary.Meta) > 0 {
					t.Fatalf("the summary has details: %+v", summary)
				}
				w.actor = domain.Actor{RootKey: newID(), User: "someone"}
				rollback := w.savepoint()
				recordAs(w, w.Keys, domain.KindKey, key.ID, event)
				story(w, key.ID, rollback)
			})
		}
	}
	if differences := compare(t, o.store); len(differences) > 0 {
		t.Errorf("the listing differs from the log: %+v", differences)
	}
}

func TestAChangeThatASummaryCannotHoldFailsTheWrite(t *testing.T) {
	t.Parallel()
	o := newTenant(t)
	var key domain.Key
	o.write(func(w *writeTx) { key = w.createKeyWithDetails() })

	_, err := o.store.Append(t.Context(), eventstore.Lifecycle, func(ctx context.Context, tx *eventstore.Tx) error {
		return o.writer.Write(ctx, tx, func(session *listing.Session) error {
			must(t, session.Keys.LoadSummaries(ctx, key.ID))
			recordAs(&writeTx{Session: session, t: t, log: tx, org: o.org}, session.Keys, domain.KindKey, key.ID, &domain.Erased{})
			return nil
		})
	})
	if err == nil || !strings.Contains(err.Error(), "without its details") {
		t.Errorf("got %v, want the write to fail", err)
	}
}

func TestARoleThatWasReadAsASummaryIsWholeWhenItIsFoundByName(t *testing.T) {
	t.Parallel()
	o := newTenant(t)
	var role domain.Role
	o.write(func(w *writeTx) { role = w.createRole("reader", w.createPermission("read")) })

	read(o, func(ctx context.Context, session *listing.Session) (struct{}, error) {
		summaries, err := session.Roles.SummariesByNameOrID(ctx, o.org, []string{"reader", string(role.ID), "unknown"})
		must(t, err)
		wantEqual(t, "the ids", listing.IDs(summaries), []domain.ID{role.ID, role.ID, ""})
		wantEqual(t, "the summary's permissions", len(summaries[0].Permissions), 0)
		wantEqual(t, "the whole role", o.roleNamed(session, "reader"), role)
		return struct{}{}, nil
	})
}

func TestSummariesOfOwnersAndPlansKeepWhatASpendNeeds(t *testing.T) {
	t.Parallel()
	o := newTenant(t)
	limits := []domain.RateLimit{{Name: "requests", Limit: 1, WindowMS: 1000}}
	credits := &domain.PlanCredits{Refill: domain.Refill{Interval: domain.Daily, Amount: 9}}
	var plan domain.Plan
	var owner domain.Owner
	o.write(func(w *writeTx) {
		plan = record(w, w.Plans, newID(), &domain.PlanCreated{PlanUpdated: domain.PlanUpdated{
			PlanTerms: domain.PlanTerms{Permissions: grantsOf(w.createPermission("read")), RateLimits: limits, Credits: credits},
			Private:   domain.PlanPrivate{Name: "pro", Meta: `{"a":1}`},
		}})
		owner = record(w, w.Owners, newID(), &domain.OwnerCreated{OwnerUpdated: domain.OwnerUpdated{
			OwnerTerms: domain.OwnerTerms{RateLimits: limits, Keyspaces: []domain.ID{newID()}, Plan: plan.ID},
			Private:    domain.OwnerPrivate{ExternalID: "ann", Meta: `{"a":1}`},
		}})
	})

	read(o, func(ctx context.Context, session *listing.Session) (struct{}, error) {
		must(t, session.Owners.LoadSummaries(ctx, owner.ID))
		must(t, session.Plans.LoadSummaries(ctx, plan.ID))
		wantEqual(t, "the owner's summary", session.Owners.Cached(owner.ID), domain.Owner{
			SubjectInfo: owner.SubjectInfo, OwnerPrivate: domain.OwnerPrivate{ExternalID: "ann"}, OwnerTerms: domain.OwnerTerms{Plan: plan.ID},
		})
		wantEqual(t, "the plan's summary", session.Plans.Cached(plan.ID), domain.Plan{
			SubjectInfo: plan.SubjectInfo, PlanPrivate: domain.PlanPrivate{Name: "pro"}, PlanTerms: domain.PlanTerms{Credits: credits},
		})

		// One query by name gives the whole owner, which is what a write needs.
		must(t, session.Owners.LoadByName(ctx, o.org, "ann"))
		must(t, session.Plans.Load(ctx, plan.ID))
		wantEqual(t, "the whole owner", session.Owners.Cached(owner.ID), owner)
		wantEqual(t, "the whole plan", session.Plans.Cached(plan.ID), plan)
		return struct{}{}, nil
	})
}
