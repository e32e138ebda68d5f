package unkey

import (
	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// Identity is an owner in a response.
type Identity struct {
	ID         domain.ID   `json:"id"`
	ExternalID string      `json:"externalId"`
	Meta       domain.Meta `json:"meta,omitzero"`
	RateLimits []RateLimit `json:"ratelimits,omitempty"`
}

func identityOf(owner domain.Owner) Identity {
	return Identity{
		ID:         owner.ID,
		ExternalID: owner.ExternalID,
		Meta:       owner.Meta,
		RateLimits: rateLimitsOf(owner.ID, owner.RateLimits),
	}
}

func (h handlers) registerIdentityRoutes() {
	const read, write = domain.ReadOwners, domain.WriteOwners

	handle(h.api, newRoute("identities.createIdentity", "Create an owner", write), h.createIdentity)
	handle(h.api, newRoute("identities.getIdentity", "Read an owner", read), h.getIdentity)
	handleWithResponse(h.api, newRoute("identities.listIdentities", "List owners, newest first", read), h.listIdentities)
	handle(h.api, newRoute("identities.updateIdentity", "Change an owner", write), h.updateIdentity)
	handle(h.api, newRoute("identities.deleteIdentity", "Erase an owner, and keep its keys", write), h.deleteIdentity)
}

// identityRef identifies an identity in a request body.
type identityRef struct {
	Identity string `json:"identity" required:"true" doc:"An externalId or an id"`
}

// identitySettings are the fields that createIdentity and updateIdentity both accept.
type identitySettings struct {
	Meta       domain.Optional[domain.Meta]         `json:"meta"`
	RateLimits domain.Optional[[]rateLimitSettings] `json:"ratelimits"`
}

func (s identitySettings) toOwnerChange() domain.OwnerChange {
	return domain.OwnerChange{Meta: s.Meta, RateLimits: toRateLimits(s.RateLimits), PreferSliding: true, KeepPerKeyspace: true}
}

type createIdentityBody struct {
	ExternalID string `json:"externalId" required:"true"`
	identitySettings
}

type createdIdentity struct {
	IdentityID domain.ID `json:"identityId"`
}

func (h handlers) createIdentity(call *rest.Call, body createIdentityBody) (createdIdentity, error) {
	owner, err := h.service.CreateOwner(call.Ctx, call.Caller, body.ExternalID, body.toOwnerChange())
	if err != nil {
		return createdIdentity{}, err
	}
	return createdIdentity{IdentityID: owner.ID}, nil
}

func (h handlers) getIdentity(call *rest.Call, body identityRef) (Identity, error) {
	owner, err := h.service.GetOwner(call.Ctx, call.Caller, body.Identity)
	if err != nil {
		return Identity{}, err
	}
	return identityOf(owner.Owner), nil
}

func (h handlers) listIdentities(call *rest.Call, body searchBody) (listResponse[Identity], error) {
	pageRequest, err := body.pageRequest()
	if err != nil {
		return listResponse[Identity]{}, err
	}

	page, err := h.service.SearchOwners(call.Ctx, call.Caller, service.OwnerFilter{Text: body.searchText()}, pageRequest)
	if err != nil {
		return listResponse[Identity]{}, err
	}
	return listResponseOf(call, page, func(owner service.OwnerView) Identity { return identityOf(owner.Owner) }), nil
}

type updateIdentityBody struct {
	identityRef
	identitySettings
}

func (h handlers) updateIdentity(call *rest.Call, body updateIdentityBody) (Identity, error) {
	owner, err := h.service.UpdateOwner(call.Ctx, call.Caller, body.Identity, body.toOwnerChange())
	if err != nil {
		return Identity{}, err
	}
	return identityOf(owner.Owner), nil
}

func (h handlers) deleteIdentity(call *rest.Call, body identityRef) (emptyData, error) {
	_, err := h.service.DeleteOwner(call.Ctx, call.Caller, body.Identity, service.EraseOwnerKeepKeys)
	return emptyData{}, err
}
