package listing

import (
	"context"
	"slices"

	"github.com/keyledger/keyledger/domain"
)

// PlanView is a plan as callers see it. Its Permissions leave out the permissions that were deleted.
type PlanView struct {
	domain.Plan
}

// Slugs returns the slugs of the plan's permissions.
func (p PlanView) Slugs() []string { return domain.Slugs(p.Permissions) }

// PlanView returns the view of a plan.
func (s *Session) PlanView(ctx context.Context, plan domain.Plan) (PlanView, error) {
	viewer := planViewer{session: s}
	if err := viewer.Prepare(ctx, []domain.Plan{plan}); err != nil {
		return PlanView{}, err
	}
	return viewer.View(ctx, plan)
}

// ListPlans is like [Rows.List], but returns the views of the plans.
func (s *Session) ListPlans(ctx context.Context, org domain.ID, filter Filter, request PageRequest) (Page[PlanView], error) {
	selected, err := s.Plans.selectPageIDs(ctx, org, s.Plans.buildQuery(filter), request)
	if err != nil {
		return Page[PlanView]{}, err
	}
	return fillPage(ctx, s.Plans, nil, &planViewer{session: s}, selected, request)
}

// planViewer builds the views of plans, one batch at a time. It implements pageViewer.
type planViewer struct {
	session            *Session
	deletedPermissions map[domain.ID]bool
}

func (v *planViewer) Prepare(ctx context.Context, plans []domain.Plan) error {
	var permissionIDs []domain.ID
	for _, plan := range plans {
		permissionIDs = append(permissionIDs, domain.GrantIDs(plan.Permissions)...)
	}

	var err error
	v.deletedPermissions, err = v.session.deletedPermissions(ctx, permissionIDs)
	return err
}

func (v *planViewer) View(_ context.Context, plan domain.Plan) (PlanView, error) {
	isDeleted := func(grant domain.Grant) bool { return v.deletedPermissions[grant.ID] }
	plan.Permissions = slices.DeleteFunc(slices.Clone(plan.Permissions), isDeleted)
	return PlanView{Plan: plan}, nil
}

func (v *planViewer) ServedSize(plan PlanView) int { return planSize(plan) }
