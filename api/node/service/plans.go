package service

import (
	"context"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/listing"
)

// PlanChange holds the fields that a caller may set on a plan.
type PlanChange struct {
	domain.PlanChange
	Permissions domain.Optional[[]string] `json:"permissions" doc:"Every key of the plan's owners gains them"`
}

// CreatePlan adds a plan.
func (s *Service) CreatePlan(ctx context.Context, caller Caller, change PlanChange) (PlanView, error) {
	decide := func(ctx context.Context, tx *writeTx) (PlanView, error) {
		return tx.recordPlanChange(ctx, domain.Plan{SubjectInfo: tx.newSubjectInfo()}, change)
	}
	return authorizeAndCommit(ctx, s, caller, domain.WritePlans, writeOptions{weight: change.weight(), skipCaches: true}, decide)
}

// GetPlan returns a plan by its name or its id.
func (s *Service) GetPlan(ctx context.Context, caller Caller, nameOrID string) (PlanView, error) {
	return authorizeAndRead(ctx, s, caller, domain.ReadPlans, func(session *listing.Session) (PlanView, error) {
		plan, err := findPlan(ctx, session, caller.Org, nameOrID)
		if err != nil {
			return PlanView{}, err
		}
		return session.PlanView(ctx, plan)
	})
}

// ListPlans returns one page of plans.
func (s *Service) ListPlans(ctx context.Context, caller Caller, paging PageRequest) (Page[PlanView], error) {
	return authorizeAndRead(ctx, s, caller, domain.ReadPlans, func(session *listing.Session) (Page[PlanView], error) {
		if err := checkPageRequest(paging); err != nil {
			return Page[PlanView]{}, err
		}
		return session.ListPlans(ctx, caller.Org, listing.Filter{}, paging)
	})
}

// UpdatePlan changes a plan. That single event takes effect for every owner that has the plan.
func (s *Service) UpdatePlan(ctx context.Context, caller Caller, nameOrID string, change PlanChange) (PlanView, error) {
	decide := func(ctx context.Context, tx *writeTx) (PlanView, error) {
		plan, err := findPlan(ctx, tx.Session, caller.Org, nameOrID)
		if err != nil {
			return PlanView{}, err
		}
		if err := tx.checkIfMatch(domain.KindPlan, plan.Version); err != nil {
			return PlanView{}, err
		}
		return tx.recordPlanChange(ctx, plan, change)
	}
	return authorizeAndCommit(ctx, s, caller, domain.WritePlans, writeOptions{weight: change.weight()}, decide)
}

// DeletePlan deletes a plan. It refuses a plan that an owner has, because that owner would lose the plan's limits.
func (s *Service) DeletePlan(ctx context.Context, caller Caller, nameOrID string) (domain.ID, error) {
	decide := func(ctx context.Context, tx *writeTx) (domain.ID, error) {
		plan, err := findPlan(ctx, tx.Session, caller.Org, nameOrID)
		if err != nil {
			return "", err
		}
		hasOwners, err := tx.PlanHasOwners(ctx, plan.ID)
		if err != nil {
			return "", err
		}
		if hasOwners {
			return "", domain.Errorf(domain.Conflict, "id",
				"owners still have the plan %q: list them with GET /v1/owners?plan=%s, and give each another plan or none", plan.Name, plan.ID)
		}
		return deleteSubject(tx, tx.Plans, plan)
	}
	return authorizeAndCommit(ctx, s, caller, domain.WritePlans, writeOptions{}, decide)
}

// recordPlanChange updates a plan, or creates it if it does not exist yet.
func (tx *writeTx) recordPlanChange(ctx context.Context, plan domain.Plan, change PlanChange) (PlanView, error) {
	// Names are stored with any secrets masked, so look for the masked name.
	sameName, err := tx.Plans.GetByName(ctx, plan.Org, domain.MaskSecrets(change.Name.Value))
	if err != nil {
		return PlanView{}, err
	}
	if sameName.Exists() && sameName.ID != plan.ID {
		return PlanView{}, domain.Errorf(domain.Conflict, "name", "a plan is named %q already", sameName.Name)
	}

	grants, err := tx.resolveGrants(ctx, plan.Permissions, grantsChange{replace: change.Permissions})
	if err != nil {
		return PlanView{}, err
	}
	events, err := plan.Change(change.PlanChange, grants)
	if err != nil {
		return PlanView{}, err
	}

	updated, err := recordEvents(tx, tx.Plans, plan, events...)
	if err != nil {
		return PlanView{}, err
	}
	return tx.PlanView(ctx, updated)
}

// resolvePlan turns the plan in a change to an owner, which is a name or an id, into an id. Nil stands for no plan.
func (tx *writeTx) resolvePlan(ctx context.Context, plan domain.Optional[*string]) (domain.Optional[domain.ID], error) {
	if plan.Value == nil {
		return domain.Optional[domain.ID]{Set: plan.Set}, nil
	}
	nameOrID := *plan.Value
	if nameOrID == "" {
		return domain.Optional[domain.ID]{}, domain.Invalid("plan", "must not be empty: send null for no plan")
	}
	plans, err := tx.Plans.SummariesByNameOrID(ctx, tx.caller.Org, []string{nameOrID})
	if err != nil {
		return domain.Optional[domain.ID]{}, err
	}
	if !plans[0].IsLive() {
		return domain.Optional[domain.ID]{}, domain.Invalid("plan", "must be the name or id of an existing plan, got %q", nameOrID)
	}
	return domain.Some(plans[0].ID), nil
}

// findPlan returns a plan that exists and is not deleted.
func findPlan(ctx context.Context, session *listing.Session, org domain.ID, nameOrID string) (domain.Plan, error) {
	plan, err := session.Plans.GetByNameOrID(ctx, org, nameOrID)
	if err != nil {
		return domain.Plan{}, err
	}
	if !plan.IsLive() {
		return domain.Plan{}, domain.NoSuch(domain.KindPlan, "id", nameOrID)
	}
	return plan, nil
}
