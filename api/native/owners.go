package native

import (
	"net/http"

	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// Owner is an owner in a response. It has two ids. OwnerID is the id that the client
// chose. ID is the id that Keyledger generated, which events and page cursors use.
type Owner struct {
	ObjectInfo
	OwnerID     string             `json:"owner_id"`
	Plan        *string            `json:"plan" doc:"The name of its plan"`
	Meta        domain.Meta        `json:"meta"`
	Credits     *domain.Credits    `json:"credits" doc:"Shared by all its keys"`
	OwnCredits  bool               `json:"own_credits" doc:"False if its credits come from its plan, or if it has none"`
	RateLimits  []domain.RateLimit `json:"rate_limits" doc:"Shared by all its keys"`
	Enabled     bool               `json:"enabled"`
	KeyspaceIDs *[]domain.ID       `json:"keyspace_ids" doc:"Null is all"`
}

func ownerOf(owner service.OwnerView) Owner {
	response := Owner{
		ObjectInfo: objectInfoOf(owner.Kind(), owner.SubjectInfo),
		OwnerID:    owner.ExternalID,
		Plan:       rest.Nullable(owner.PlanName),
		Meta:       owner.Meta,
		Credits:    owner.Credits,
		OwnCredits: owner.HasOwnCredits(),
		RateLimits: owner.RateLimits,
		Enabled:    !owner.Disabled,
	}
	if owner.Keyspaces != nil {
		response.KeyspaceIDs = &owner.Keyspaces
	}
	return response
}

func registerOwnerRoutes(api *rest.API) {
	const read, write = domain.ReadOwners, domain.WriteOwners
	h := ownerHandlers{service: api.Service}

	rest.Handle(api, rest.NewRoute("POST /v1/owners", "Create an owner", write).WithStatus(http.StatusCreated), h.create)
	rest.Handle(api, rest.NewRoute("GET /v1/owners", "List owners", read), h.list)
	rest.Handle(api, rest.NewRoute("GET /v1/owners/{owner_id}", "Read an owner", read), h.get)
	rest.Handle(api, rest.NewRoute("PATCH /v1/owners/{owner_id}", "Change an owner, which may revoke its keys", write), h.update)
	rest.Handle(api, rest.NewRoute("DELETE /v1/owners/{owner_id}", "Delete an owner and revoke its keys", write), h.delete)
}

type ownerHandlers struct {
	service *service.Service
}

type createOwnerBody struct {
	OwnerID string `json:"owner_id" required:"true"`
	domain.OwnerChange
}

func (h ownerHandlers) create(call *rest.Call, in bodyInput[createOwnerBody]) (Owner, error) {
	owner, err := h.service.CreateOwner(call.Ctx, call.Caller, in.Body.OwnerID, in.Body.OwnerChange)
	if err != nil {
		return Owner{}, err
	}
	return ownerOf(owner), nil
}

type listOwnersInput struct {
	pageInput
	Plan string `query:"plan" notEmpty:"true" doc:"Only the owners that have the plan with this name or id"`
}

func (h ownerHandlers) list(call *rest.Call, in listOwnersInput) (List[Owner], error) {
	pageRequest, err := in.pageRequest()
	if err != nil {
		return List[Owner]{}, err
	}

	page, err := h.service.SearchOwners(call.Ctx, call.Caller, service.OwnerFilter{Plan: in.Plan}, pageRequest)
	if err != nil {
		return List[Owner]{}, err
	}
	return listOf(call, page, ownerOf), nil
}

type ownerIDInput struct {
	OwnerID string `path:"owner_id"`
}

func (h ownerHandlers) get(call *rest.Call, in ownerIDInput) (Owner, error) {
	owner, err := h.service.GetOwner(call.Ctx, call.Caller, in.OwnerID)
	if err != nil {
		return Owner{}, err
	}
	return ownerOf(owner), nil
}

type updateOwnerInput struct {
	ownerIDInput
	Body domain.OwnerChange
}

func (h ownerHandlers) update(call *rest.Call, in updateOwnerInput) (Owner, error) {
	owner, err := h.service.UpdateOwner(call.Ctx, call.Caller, in.OwnerID, in.Body)
	if err != nil {
		return Owner{}, err
	}
	return ownerOf(owner), nil
}

type deleteOwnerInput struct {
	ownerIDInput
	Erase bool `query:"erase" doc:"Also erase the private data of the owner and of its keys"`
}

func (h ownerHandlers) delete(call *rest.Call, in deleteOwnerInput) (DeleteResponse, error) {
	mode := service.RevokeOwnerKeys
	if in.Erase {
		mode = service.EraseOwnerAndKeys
	}

	id, err := h.service.DeleteOwner(call.Ctx, call.Caller, in.OwnerID, mode)
	if err != nil {
		return DeleteResponse{}, err
	}
	return newDeleteResponse(domain.KindOwner, id), nil
}
