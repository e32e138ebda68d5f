package console

import (
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

func changeOwnerPlan(req *pageRequest, owner service.OwnerView) error {
	plan, err := ownerPlanField(req, owner)
	if err != nil {
		return err
	}
	f := &form{
		Title:       "Change the plan of " + owner.ExternalID,
		Intro:       "The owner gets the new plan's credits, less what it has spent in this period.",
		Sections:    singleSection(plan),
		SubmitLabel: "Save plan",
		CancelURL:   ownerURL(owner),
		Version:     owner.Version,
	}
	if owner.HasOwnCredits() {
		f.Intro = "The owner keeps its own credits, whatever its plan."
	}

	return req.serveForm(f, func(input *formInput) error {
		change := domain.OwnerChange{Plan: readIfChanged(input, plan.Name, input.optionalText)}
		updated, err := req.Service.UpdateOwner(req.ctx, req.caller, owner.ExternalID, change)
		if err != nil {
			return err
		}
		return req.redirectWithNotice(ownerURL(owner), input.savedNotice(updated.Version))
	})
}

// ownerPlanField offers the plans. A caller who may not list the plans may still give one, and types its name.
func ownerPlanField(req *pageRequest, owner service.OwnerView) (*field, error) {
	if !req.allowedAnywhere(domain.ReadPlans) {
		return &field{Name: "plan", Label: "Plan", Hint: "A plan's name. Leave it empty for no plan.", Values: []string{owner.PlanName}}, nil
	}
	plans, err := req.planOptions()
	if err != nil {
		return nil, err
	}
	options := append([]option{{Label: "No plan"}}, plans...)
	options = appendMissing(options, option{Value: string(owner.Plan), Label: owner.PlanName})
	return &field{Name: "plan", Label: "Plan", Control: controlSelect, Options: options, Values: []string{string(owner.Plan)}}, nil
}
