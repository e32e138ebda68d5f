package console

import (
	"net/url"

	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

func listPlans(req *pageRequest) error {
	plans, err := req.Service.ListPlans(req.ctx, req.caller, req.requestedPage())
	if err != nil {
		return err
	}
	return req.render("plans", "Plans", newListPage(req, plans, domain.WritePlans))
}

// planPage is the data of plan.html.
type planPage struct {
	Plan      service.PlanView
	OwnersURL string
	MayWrite  bool
}

func showPlan(req *pageRequest) error {
	plan, err := req.Service.GetPlan(req.ctx, req.caller, string(req.pathID()))
	if err != nil {
		return req.redirectIfDeleted(err, domain.KindPlan, plansURL)
	}
	return req.render("plan", plan.Name, planPage{
		Plan:      plan,
		OwnersURL: req.ownersOfPlanURL(plan.ID),
		MayWrite:  req.allowedAnywhere(domain.WritePlans),
	})
}

// ownersOfPlanURL returns the URL of the list of a plan's owners, or "" if the caller may not read owners.
func (req *pageRequest) ownersOfPlanURL(plan domain.ID) string {
	if !req.allowedAnywhere(domain.ReadOwners) {
		return ""
	}
	return urlWithQuery(ownersURL, url.Values{"plan": {string(plan)}})
}
