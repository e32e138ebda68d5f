package service

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/keyledger/keyledger/domain"
)

// randomHistory makes random writes and spends. It ignores the writes that the service refuses.
type randomHistory struct {
	t      *testing.T
	rng    *rand.Rand
	s      *Service
	caller Caller

	keys, rootKeys []domain.ID
	secrets        []domain.Secret
	keyspaces      []domain.ID
}

var (
	historyOwners = []string{"ann", "bob", "cy", "di", "ed"}
	historyRoles  = []string{"reader", "writer", "billing"}
	historyPlans  = []string{"free", "pro", "team"}
	historySlugs  = []string{"files:read", "files:write", "files:*", "mail:send", "*"}
	historyRights = []string{"keys:read", "keys:write", "keys:verify", "*"}
	historyLimits = []string{"requests", "tokens"}
)

func oneOf[T any](rng *rand.Rand, items []T) T {
	if len(items) == 0 {
		var none T
		return none
	}
	return items[rng.IntN(len(items))]
}

func someOf[T any](rng *rand.Rand, items []T) []T {
	chosen := []T{}
	for _, item := range items {
		if rng.IntN(5) < 2 {
			chosen = append(chosen, item)
		}
	}
	return chosen
}

func sometimes[T any](rng *rand.Rand, value T) domain.Optional[T] {
	if rng.IntN(3) > 0 {
		return domain.Optional[T]{}
	}
	return domain.Some(value)
}

func (h *randomHistory) check(err error) bool {
	h.t.Helper()
	if err != nil && domain.AsError(err) == nil {
		h.t.Fatal(err)
	}
	return err == nil
}

func (h *randomHistory) rateLimits() []domain.RateLimit {
	var limits []domain.RateLimit
	for _, name := range someOf(h.rng, historyLimits) {
		limits = append(limits, domain.RateLimit{
			Name: name, Limit: oneOf(h.rng, []int64{1, 10, 100}), WindowMS: oneOf(h.rng, []int64{1000, 60_000}), AutoApply: h.rng.IntN(2) == 0,
			Algorithm: oneOf(h.rng, []domain.Algorithm{domain.Fixed, domain.Sliding}),
		})
	}
	return limits
}

// sharedRateLimits returns limits for an owner or a plan.
func (h *randomHistory) sharedRateLimits() []domain.RateLimit {
	limits := h.rateLimits()
	for i := range limits {
		limits[i].PerKeyspace = h.rng.IntN(3) == 0
	}
	return limits
}

func (h *randomHistory) planChange(name string) PlanChange {
	refill := &domain.Refill{Interval: oneOf(h.rng, []domain.Interval{domain.Daily, domain.Monthly}), Amount: 1 + h.rng.Int64N(50)}
	credits := oneOf(h.rng, []*domain.PlanCreditsChange{nil, {Refill: domain.Some(refill)}})
	return PlanChange{
		PlanChange:  domain.PlanChange{Name: domain.Some(name), RateLimits: domain.Some(h.sharedRateLimits()), Credits: domain.Some(credits)},
		Permissions: domain.Some(someOf(h.rng, historySlugs)),
	}
}

func (h *randomHistory) setPlan(owner, plan string) {
	_, err := h.s.UpdateOwner(h.t.Context(), h.caller, owner, changeOfPlan(plan))
	h.check(err)
}

// stepWithPlans changes a plan, moves an owner, or replaces a plan with a new plan of the same name.
func (h *randomHistory) stepWithPlans() {
	ctx, plan := h.t.Context(), oneOf(h.rng, historyPlans)
	var err error
	switch h.rng.IntN(3) {
	case 0:
		_, err = h.s.UpdatePlan(ctx, h.caller, plan, h.planChange(plan))
	case 1:
		h.setPlan(oneOf(h.rng, historyOwners), oneOf(h.rng, append([]string{""}, historyPlans...)))
	default:
		owners := must(h.s.SearchOwners(ctx, h.caller, OwnerFilter{Plan: plan}, PageRequest{Limit: 100})).Items
		for _, owner := range owners {
			h.setPlan(owner.ExternalID, "")
		}
		must(h.s.DeletePlan(ctx, h.caller, plan))
		_, err = h.s.CreatePlan(ctx, h.caller, h.planChange(plan))
		for _, owner := range owners {
			h.setPlan(owner.ExternalID, plan)
		}
	}
	h.check(err)
}

// stepWithOwnerCredits changes the credits of an owner, and spends from those of some keys' owners.
func (h *randomHistory) stepWithOwnerCredits() {
	ctx := h.t.Context()
	change := domain.OwnerChange{Credits: domain.Some(h.creditsChange()), KeepPlanCredits: h.rng.IntN(2) == 0}
	if change.KeepPlanCredits {
		change.Credits.Value = &domain.CreditsChange{Remaining: new(h.rng.Int64N(50))}
	}
	_, err := h.s.UpdateOwner(ctx, h.caller, oneOf(h.rng, historyOwners), change)
	h.check(err)

	for range 4 {
		key := must(h.s.Keys.Get(ctx, h.caller, oneOf(h.rng, h.keys))).Key
		charge := domain.Charge{Key: key.ID, Attribution: domain.Attribution{Owner: key.Owner}, Cost: h.rng.Int64N(10)}
		_, err := h.s.spendCredits(ctx, spendRequest{org: h.caller.Org, charge: charge})
		h.check(err)
	}
}

func (h *randomHistory) future() domain.Time {
	return oneOf(h.rng, []domain.Time{0, domain.TimeOf(time.Now()).Add(time.Duration(1+h.rng.IntN(100)) * time.Hour)})
}

func (h *randomHistory) keyspaceChoice() KeyspaceChoice {
	return oneOf(h.rng, []KeyspaceChoice{{}, {All: true}, {Keyspace: oneOf(h.rng, h.keyspaces)}})
}

func (h *randomHistory) creditsChange() *domain.CreditsChange {
	refill := oneOf(h.rng, []*domain.Refill{nil, {Interval: domain.Daily, Amount: 1 + h.rng.Int64N(50)}, {Interval: domain.Monthly, Amount: 20}})
	return oneOf(h.rng, []*domain.CreditsChange{nil, {Remaining: new(h.rng.Int64N(50)), Refill: domain.Some(refill)}, {Remaining: new(int64(30))}})
}

func (h *randomHistory) keyChange() KeyChange {
	change := KeyChange{
		Enabled:     sometimes(h.rng, h.rng.IntN(3) > 0),
		ExpiresAt:   sometimes(h.rng, h.future()),
		Credits:     sometimes(h.rng, h.creditsChange()),
		RateLimits:  sometimes(h.rng, h.rateLimits()),
		Permissions: sometimes(h.rng, someOf(h.rng, historySlugs)),
	}
	if h.rng.IntN(3) == 0 {
		change.Roles = domain.Some(someOf(h.rng, historyRoles))
	}
	if h.rng.IntN(3) == 0 {
		change.OwnerID = domain.Some(oneOf(h.rng, append([]string{""}, historyOwners...)))
	}
	return change
}

func (h *randomHistory) issued(ids *[]domain.ID, key IssuedKey, err error) {
	if h.check(err) {
		*ids = domain.Distinct(append(*ids, key.ID))
		h.secrets = append(h.secrets, key.Secret)
	}
}

func (h *randomHistory) createKey() {
	key, err := h.s.Keys.Create(h.t.Context(), h.caller, CreateKeyRequest{KeyChange: h.keyChange(), KeyspaceChoice: h.keyspaceChoice()})
	h.issued(&h.keys, key, err)
}

func (h *randomHistory) createRole(name string) error {
	change := RoleChange{RoleChange: domain.RoleChange{Name: domain.Some(name)}, Permissions: domain.Some(someOf(h.rng, historySlugs))}
	_, err := h.s.CreateRole(h.t.Context(), h.caller, change)
	return err
}

func (h *randomHistory) createKeyspace() {
	keyspace, err := h.s.CreateKeyspace(h.t.Context(), h.caller, domain.KeyspaceChange{Name: domain.Some(fmt.Sprint("space ", len(h.keyspaces)))})
	if h.check(err) {
		h.keyspaces = append(h.keyspaces, keyspace.ID)
	}
}

func (h *randomHistory) start() {
	h.createKeyspace()
	h.createKeyspace()
	for _, name := range historyRoles {
		h.check(h.createRole(name))
	}
	for range 30 {
		h.createKey()
	}
	for _, name := range historyPlans {
		must(h.s.CreatePlan(h.t.Context(), h.caller, h.planChange(name)))
		h.setPlan(oneOf(h.rng, historyOwners), name)
	}
	for range 3 {
		key, err := h.s.RootKeys.Create(h.t.Context(), h.caller, CreateKeyRequest{KeyChange: KeyChange{Permissions: domain.Some(someOf(h.rng, historyRights))}})
		h.issued(&h.rootKeys, key, err)
	}
}

func (h *randomHistory) step() {
	if h.rng.IntN(6) == 0 {
		h.stepWithPlans()
	}
	if h.rng.IntN(5) == 0 {
		h.stepWithOwnerCredits()
	}
	ctx, s, caller, rng := h.t.Context(), h.s, h.caller, h.rng
	key, owner, role := oneOf(rng, h.keys), oneOf(rng, historyOwners), oneOf(rng, historyRoles)

	var err error
	switch n := rng.IntN(100); {
	case n < 8:
		h.createKey()
	case n < 40:
		change := h.keyChange()
		if rng.IntN(5) == 0 {
			change.KeyspaceChoice = domain.Some(h.keyspaceChoice())
		}
		_, err = s.Keys.Update(ctx, caller, key, change)
	case n < 56:
		for range 4 {
			_, err = s.spendCredits(ctx, spendRequest{org: caller.Org, charge: domain.Charge{Key: oneOf(rng, h.keys), Cost: rng.Int64N(10)}})
		}
	case n < 59:
		_, err = s.Keys.Revoke(ctx, caller, key, "")
	case n < 60:
		err = s.EraseKey(ctx, caller, key)
	case n < 62:
		_, err = s.Keys.EndOverlap(ctx, caller, key, domain.Optional[int]{})
	case n < 66:
		rotated, err := s.Keys.Rotate(ctx, caller, key, oneOf(rng, []int64{0, 3600, 7200}))
		h.issued(&h.keys, rotated, err)
	case n < 68:
		revokeAt := oneOf(rng, []domain.Time{0, domain.TimeOf(time.Now().Add(time.Hour))})
		replacement, err := s.ReplaceKey(ctx, caller, key, ReplaceRequest{RevokeAt: revokeAt})
		h.issued(&h.keys, replacement, err)
	case n < 76:
		change := domain.OwnerChange{RateLimits: sometimes(rng, h.sharedRateLimits()), Enabled: sometimes(rng, rng.IntN(3) > 0)}
		if rng.IntN(3) == 0 {
			change.Keyspaces = domain.Some(oneOf(rng, [][]domain.ID{nil, someOf(rng, h.keyspaces)}))
		}
		_, err = s.UpdateOwner(ctx, caller, owner, change)
	case n < 78:
		_, err = s.DeleteOwner(ctx, caller, owner, DeleteOwnerMode(rng.IntN(3)))
	case n < 80:
		_, err = s.RevokeKeys(ctx, caller, RevokeKeysRequest{OwnerID: domain.Some(owner)})
	case n < 86:
		_, err = s.UpdateRole(ctx, caller, role, RoleChange{Permissions: domain.Some(someOf(rng, historySlugs))})
	case n < 88:
		if _, err = s.DeleteRole(ctx, caller, role); h.check(err) {
			err = h.createRole(role)
		}
	case n < 91:
		_, err = s.DeletePermission(ctx, caller, oneOf(rng, historySlugs))
	case n < 92:
		_, err = s.DeleteKeyspace(ctx, caller, oneOf(rng, h.keyspaces))
	case n < 94:
		h.createKeyspace()
	case n < 99:
		change := KeyChange{Permissions: domain.Some(someOf(rng, historyRights)), RateLimits: sometimes(rng, h.rateLimits())}
		_, err = s.RootKeys.Update(ctx, caller, oneOf(rng, h.rootKeys), change)
	default:
		_, err = s.RootKeys.Revoke(ctx, caller, oneOf(rng, h.rootKeys), "")
	}
	h.check(err)
}
