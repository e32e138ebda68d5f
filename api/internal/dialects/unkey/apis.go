package unkey

import (
	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// API is a keyspace in a response.
type API struct {
	ID   domain.ID `json:"id"`
	Name string    `json:"name"`
}

// APIRef identifies an API in a request body. It is also the result of createApi.
type APIRef struct {
	APIID domain.ID `json:"apiId" required:"true"`
}

func (h handlers) registerAPIRoutes() {
	handle(h.api, newRoute("apis.createApi", "Create a keyspace", domain.WriteKeyspaces), h.createAPI)
	handle(h.api, newRoute("apis.getApi", "Read a keyspace", domain.ReadKeyspaces), h.getAPI)
	handle(h.api, newRoute("apis.deleteApi", "Delete a keyspace and revoke its keys", domain.WriteKeyspaces), h.deleteAPI)
	handleWithResponse(h.api,
		newRoute("apis.listKeys", "List a keyspace's keys, newest first", domain.ReadKeys, domain.ReadKeyspaces),
		h.listKeys)
}

type createAPIBody struct {
	Name string `json:"name" required:"true"`
}

func (h handlers) createAPI(call *rest.Call, body createAPIBody) (APIRef, error) {
	keyspace, err := h.service.CreateKeyspace(call.Ctx, call.Caller, domain.KeyspaceChange{Name: domain.Some(body.Name)})
	if err != nil {
		return APIRef{}, err
	}
	return APIRef{APIID: keyspace.ID}, nil
}

func (h handlers) getAPI(call *rest.Call, body APIRef) (API, error) {
	keyspace, err := h.service.GetKeyspace(call.Ctx, call.Caller, body.APIID)
	if err != nil {
		return API{}, err
	}
	return API{ID: keyspace.ID, Name: keyspace.Name}, nil
}

func (h handlers) deleteAPI(call *rest.Call, body APIRef) (emptyData, error) {
	_, err := h.service.DeleteKeyspace(call.Ctx, call.Caller, body.APIID)
	if refusal := domain.AsError(err); refusal != nil && refusal.Code == domain.Conflict && refusal.Param == "id" {
		// The keyspace itself cannot be deleted. Unkey calls such an API a protected resource, and answers 412.
		return emptyData{}, domain.Errorf(domain.PreconditionFailed, refusal.Param, "%s", refusal.Message)
	}
	return emptyData{}, err
}

type listKeysBody struct {
	APIRef
	pageFields
	ExternalID          *string `json:"externalId"`
	Decrypt             bool    `json:"decrypt" doc:"Adds the plaintext of recoverable keys, and needs keys:reveal"`
	RevalidateKeysCache bool    `json:"revalidateKeysCache" doc:"Always satisfied: a list is never stale"`
}

func (h handlers) listKeys(call *rest.Call, body listKeysBody) (listResponse[Key], error) {
	pageRequest, err := body.pageRequest()
	if err != nil {
		return listResponse[Key]{}, err
	}

	query := service.KeyspaceKeysQuery{Keyspace: body.APIID, Reveal: body.Decrypt}
	if body.ExternalID != nil {
		query.Owners = []string{*body.ExternalID}
	}

	call.Caller.Detail = keyDetail
	page, err := h.service.ListKeyspaceKeys(call.Ctx, call.Caller, query, pageRequest)
	if err != nil {
		return listResponse[Key]{}, err
	}
	return listResponseOf(call, page, keyOf), nil
}
