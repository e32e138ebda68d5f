package native

import (
	"net/http"

	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// Plan is a plan in a response.
type Plan struct {
	ObjectInfo
	Name        string              `json:"name"`
	Meta        domain.Meta         `json:"meta"`
	Permissions []string            `json:"permissions" doc:"Every key of the plan's owners gains them"`
	RateLimits  []domain.RateLimit  `json:"rate_limits" doc:"Counted for each owner separately"`
	Credits     *domain.PlanCredits `json:"credits" doc:"What each owner gets. Null is unlimited"`
}

func planOf(plan service.PlanView) Plan {
	return Plan{
		ObjectInfo:  objectInfoOf(plan.Kind(), plan.SubjectInfo),
		Name:        plan.Name,
		Meta:        plan.Meta,
		Permissions: plan.Slugs(),
		RateLimits:  plan.RateLimits,
		Credits:     plan.Credits,
	}
}

// registerPlanRoutes adds the routes for plans. The {id} in their paths may also be a plan's name.
func registerPlanRoutes(api *rest.API) {
	const read, write = domain.ReadPlans, domain.WritePlans
	h := planHandlers{service: api.Service}

	rest.Handle(api, rest.NewRoute("POST /v1/plans", "Create a plan", write).WithStatus(http.StatusCreated), h.create)
	rest.Handle(api, rest.NewRoute("GET /v1/plans", "List plans", read), h.list)
	rest.Handle(api, rest.NewRoute("GET /v1/plans/{id}", "Read a plan, by id or name", read), h.get)
	rest.Handle(api, rest.NewRoute("PATCH /v1/plans/{id}", "Change a plan, for every owner that has it", write), h.update)
	rest.Handle(api, rest.NewRoute("DELETE /v1/plans/{id}", "Delete a plan that no owner has", write), h.delete)
}

type planHandlers struct {
	service *service.Service
}

func (h planHandlers) create(call *rest.Call, in bodyInput[service.PlanChange]) (Plan, error) {
	plan, err := h.service.CreatePlan(call.Ctx, call.Caller, in.Body)
	if err != nil {
		return Plan{}, err
	}
	return planOf(plan), nil
}

func (h planHandlers) list(call *rest.Call, in pageInput) (List[Plan], error) {
	pageRequest, err := in.pageRequest()
	if err != nil {
		return List[Plan]{}, err
	}

	page, err := h.service.ListPlans(call.Ctx, call.Caller, pageRequest)
	if err != nil {
		return List[Plan]{}, err
	}
	return listOf(call, page, planOf), nil
}

func (h planHandlers) get(call *rest.Call, in idInput) (Plan, error) {
	plan, err := h.service.GetPlan(call.Ctx, call.Caller, string(in.ID))
	if err != nil {
		return Plan{}, err
	}
	return planOf(plan), nil
}

func (h planHandlers) update(call *rest.Call, in idAndBodyInput[service.PlanChange]) (Plan, error) {
	plan, err := h.service.UpdatePlan(call.Ctx, call.Caller, string(in.ID), in.Body)
	if err != nil {
		return Plan{}, err
	}
	return planOf(plan), nil
}

func (h planHandlers) delete(call *rest.Call, in idInput) (DeleteResponse, error) {
	id, err := h.service.DeletePlan(call.Ctx, call.Caller, string(in.ID))
	if err != nil {
		return DeleteResponse{}, err
	}
	return newDeleteResponse(domain.KindPlan, id), nil
}
