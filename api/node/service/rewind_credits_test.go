package service

import (
	"fmt"
	"slices"
	"testing"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/projections/listing"
	"github.com/keyledger/keyledger/projections/replay"
)

// customer is an owner with one key, and a plan of the same name that gives 100 credits a month.
type customer struct {
	*rewindRig
	name string
	key  domain.Key
}

func planGiving(name string, amount int64) PlanChange {
	credits := &domain.PlanCreditsChange{Refill: domain.Some(&domain.Refill{Interval: domain.Monthly, Amount: amount})}
	return PlanChange{PlanChange: domain.PlanChange{Name: domain.Some(name), Credits: domain.Some(credits)}}
}

func (r *rewindRig) newCustomer(name string) customer {
	must(r.service.CreatePlan(r.Context(), r.caller, planGiving(name, 100)))
	r.createOwner(name, name)
	return customer{r, name, r.key(r.createKey(KeyChange{OwnerID: domain.Some(name)}).ID).Key}
}

// A creditsStep is something that happens to a customer.
type creditsStep func(customer)

func spends(cost int64) creditsStep {
	return func(c customer) {
		charge := domain.Charge{Key: c.key.ID, Attribution: domain.Attribution{Owner: c.key.Owner}, Cost: cost}
		if must(c.service.spendCredits(c.Context(), spendRequest{org: c.caller.Org, charge: charge})).outcome != spendRecorded {
			c.Fatalf("%s cannot spend %d", c.name, cost)
		}
	}
}

func getsOwn(remaining int64) creditsStep {
	return func(c customer) {
		c.changeOwner(c.name, domain.OwnerChange{Credits: domain.Some(&domain.CreditsChange{Remaining: &remaining})})
	}
}

func losesOwn(c customer) {
	c.changeOwner(c.name, domain.OwnerChange{Credits: domain.Some[*domain.CreditsChange](nil)})
}

func isSetTo(remaining int64) creditsStep {
	return func(c customer) {
		must(c.service.ChangeOwnerBalance(c.Context(), c.caller, c.name, &domain.CreditsChange{Remaining: &remaining}))
	}
}

func planBecomes(amount int64) creditsStep {
	return func(c customer) {
		must(c.service.UpdatePlan(c.Context(), c.caller, c.name, planGiving(c.name, amount)))
	}
}

func (c customer) goThrough(steps []creditsStep) {
	for _, step := range steps {
		step(c)
	}
}

// ownerAccount returns nil if the owner's credits are unlimited.
func (r *rewindRig) ownerAccount(id domain.ID, at domain.Time) *domain.Account {
	return must(openAccounts(r.Context(), listing.NewSession(r.store.Pool, at), nil, []domain.ID{id})).byID[id]
}

// ownerCreditsStories has what happens before the backup, what is lost, and the credits after the repair.
var ownerCreditsStories = map[string]struct {
	kept, lost []creditsStep
	remaining  int64
	own        bool
}{
	"own credits lowered":               {[]creditsStep{getsOwn(500)}, []creditsStep{getsOwn(20)}, 20, true},
	"own credits raised":                {[]creditsStep{getsOwn(20)}, []creditsStep{getsOwn(500)}, 20, true},
	"own credits in place of the plan":  {nil, []creditsStep{getsOwn(20)}, 20, true},
	"own credits spent":                 {[]creditsStep{getsOwn(500), spends(100)}, []creditsStep{spends(30), spends(20)}, 350, true},
	"own credits lowered, then spent":   {[]creditsStep{getsOwn(500)}, []creditsStep{getsOwn(20), spends(15)}, 5, true},
	"own credits removed":               {[]creditsStep{getsOwn(500), spends(30)}, []creditsStep{losesOwn}, 70, false},
	"own credits spent, then removed":   {[]creditsStep{getsOwn(500)}, []creditsStep{spends(30), losesOwn}, 70, false},
	"smaller own credits removed":       {[]creditsStep{getsOwn(5)}, []creditsStep{losesOwn}, 5, true},
	"plan balance lowered":              {[]creditsStep{spends(10)}, []creditsStep{isSetTo(30)}, 30, false},
	"plan balance raised":               {[]creditsStep{spends(10)}, []creditsStep{isSetTo(300)}, 90, false},
	"top-up removed":                    {[]creditsStep{isSetTo(300)}, []creditsStep{losesOwn}, 100, false},
	"plan balance spent":                {[]creditsStep{spends(10)}, []creditsStep{spends(25)}, 65, false},
	"top-up spent":                      {[]creditsStep{isSetTo(300)}, []creditsStep{spends(25)}, 275, false},
	"spent, then lowered":               {nil, []creditsStep{spends(60), isSetTo(30)}, 30, false},
	"spent, then a smaller plan":        {nil, []creditsStep{spends(40), planBecomes(50)}, 10, false},
	"lowered, then a smaller plan":      {nil, []creditsStep{isSetTo(70), planBecomes(50)}, 20, false},
	"spent and lowered, a smaller plan": {nil, []creditsStep{spends(60), isSetTo(30), planBecomes(80)}, 10, false},
}

func TestAnOwnersCreditsStayLoweredAfterARewind(t *testing.T) {
	t.Parallel()
	for _, witness := range witnessKinds {
		t.Run(witness, func(t *testing.T) {
			t.Parallel()
			r := newRewindRig(t)
			customers := map[string]customer{}
			for name, story := range ownerCreditsStories {
				customers[name] = r.newCustomer(name)
				customers[name].goThrough(story.kept)
			}
			r.backUp()
			for name, story := range ownerCreditsStories {
				customers[name].goThrough(story.lost)
			}
			repairer, memory := r.prepareWitness(witness)
			r.restore()

			r.repair(repairer, memory)
			for name, want := range ownerCreditsStories {
				owner := r.owner(name)
				if got := owner.Credits.Remaining; got != want.remaining || owner.HasOwnCredits() != want.own {
					t.Errorf("%s: %d credits (own: %t), want %d (own: %t)", name, got, owner.HasOwnCredits(), want.remaining, want.own)
				}
			}

			repaired := []eventstore.Head{r.head(eventstore.Lifecycle), r.head(eventstore.Usage)}
			r.repair(repairer, memory)
			if again := []eventstore.Head{r.head(eventstore.Lifecycle), r.head(eventstore.Usage)}; !slices.Equal(again, repaired) {
				t.Error("repeating the repair appended events")
			}
			r.must(replay.Compare(t.Context(), r.store, func(d listing.Difference) error { return fmt.Errorf("%+v", d) }))
		})
	}
}
