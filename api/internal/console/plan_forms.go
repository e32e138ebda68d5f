package console

import (
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// withWritablePlan checks that the caller may change plans, and calls the handler with the plan that the path names.
func withWritablePlan(handler func(*pageRequest, service.PlanView) error) pageHandler {
	return func(req *pageRequest) error {
		if err := req.caller.Require(domain.WritePlans, domain.WholeOrganization); err != nil {
			return err
		}
		plan, err := req.Service.GetPlan(req.ctx, req.caller, string(req.pathID()))
		if err != nil {
			return req.redirectIfDeleted(err, domain.KindPlan, plansURL)
		}
		return handler(req, plan)
	}
}

func createPlan(req *pageRequest) error {
	if err := req.caller.Require(domain.WritePlans, domain.WholeOrganization); err != nil {
		return err
	}
	f := &form{
		Title:       "Create a plan",
		Intro:       "A plan gives many owners the same credits, rate limits and permissions.",
		Sections:    planSections(service.PlanView{}),
		SubmitLabel: "Create plan",
		CancelURL:   plansURL,
	}

	return req.serveForm(f, func(input *formInput) error {
		change, err := input.planChange()
		if err != nil {
			return err
		}
		plan, err := req.Service.CreatePlan(req.ctx, req.caller, change)
		if err != nil {
			return err
		}
		return req.redirectWithNotice(planURL(plan.ID), noticeCreated)
	})
}

func editPlan(req *pageRequest, plan service.PlanView) error {
	f := &form{
		Title:       "Edit " + plan.Name,
		Intro:       "A change applies at once to every owner that has the plan.",
		Sections:    planSections(plan),
		SubmitLabel: "Save changes",
		CancelURL:   planURL(plan.ID),
		Version:     plan.Version,
	}

	return req.serveForm(f, func(input *formInput) error {
		change, err := input.planChange()
		if err != nil {
			return err
		}
		updated, err := req.Service.UpdatePlan(req.ctx, req.caller, string(plan.ID), change)
		if err != nil {
			return err
		}
		return req.redirectWithNotice(planURL(plan.ID), input.savedNotice(updated.Version))
	})
}

func deletePlan(req *pageRequest, plan service.PlanView) error {
	f := &form{
		Title:       "Delete " + plan.Name + "?",
		Intro:       "A plan can be deleted once no owner has it. This cannot be undone.",
		SubmitLabel: "Delete plan",
		CancelURL:   planURL(plan.ID),
		Destructive: true,
	}

	return req.serveForm(f, func(*formInput) error {
		_, err := req.Service.DeletePlan(req.ctx, req.caller, string(plan.ID))
		// The service's message explains the way out in terms of the API.
		if hasErrorCode(err, domain.Conflict) && domain.AsError(err).Param == "id" {
			f.ErrorLink = link{Label: "Show its owners", URL: req.ownersOfPlanURL(plan.ID)}
			return domain.Errorf(domain.Conflict, "",
				"owners still have this plan and would lose its limits, so it was not deleted. Give each of them another plan or none first")
		}
		if err != nil {
			return err
		}
		return req.redirectWithNotice(plansURL, noticeDeleted)
	})
}

// planSections returns the sections of the create and edit forms, filled in from the plan.
func planSections(plan service.PlanView) []*section {
	permissions := permissionsField(plan.Slugs())
	permissions.Hint = "Every key of the plan's owners gains them, so use them for features. " + permissions.Hint
	permissions.Placeholder = "export"
	meta := metaField(plan.Meta)
	meta.Placeholder = `{"price": 20}`

	return []*section{
		{Fields: []*field{{Name: "name", Label: "Name", Required: true, Values: []string{plan.Name}}}},
		{Title: "Credits", Fields: planCreditFields(plan.Credits)},
		{Title: "Rate limits", Fields: []*field{sharedRateLimitsField(plan.RateLimits, "Each owner has its own count, which all its keys share.")}},
		{Title: "Permissions", Fields: []*field{permissions}},
		{Title: "Meta", Fields: []*field{meta}},
	}
}

// planChange reads the fields of planSections.
func (in *formInput) planChange() (service.PlanChange, error) {
	credits, err := in.planCreditsChange()
	if err != nil {
		return service.PlanChange{}, err
	}
	rateLimits, err := parseIfChanged(in, "rate_limits", in.rateLimits)
	if err != nil {
		return service.PlanChange{}, err
	}
	return service.PlanChange{
		PlanChange: domain.PlanChange{
			Name:       readIfChanged(in, "name", in.text),
			Meta:       readIfChanged(in, "meta", in.meta),
			RateLimits: rateLimits,
			Credits:    credits,
		},
		Permissions: readIfChanged(in, "permissions", in.list),
	}, nil
}
