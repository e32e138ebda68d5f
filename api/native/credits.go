package native

import (
	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

func registerCreditsRoutes(api *rest.API) {
	h := creditsHandlers{service: api.Service}

	rest.Handle(api, rest.NewRoute("POST /v1/keys/{id}/credits", "Set or add to a key's credits", domain.WriteKeys), h.changeKey)
	rest.Handle(api, rest.NewRoute("POST /v1/owners/{owner_id}/credits", "Set or add to an owner's credits", domain.WriteOwners), h.changeOwner)
	rest.Handle(api, rest.NewRoute("POST /v1/keys/settle", "Give a verify its final cost", domain.VerifyKeys), h.settle)
}

type creditsHandlers struct {
	service *service.Service
}

type changeCreditsBody struct {
	Set         *int64 `json:"set"`
	Add         *int64 `json:"add" doc:"May be negative"`
	IfRemaining *int64 `json:"if_remaining" doc:"Makes the change only if this is the balance now"`
}

func (body changeCreditsBody) toChange() (*domain.CreditsChange, error) {
	hasSet := body.Set != nil
	hasAdd := body.Add != nil
	if hasSet == hasAdd {
		return nil, domain.Errorf(domain.InvalidRequest, "set", `the body must have exactly one of "set" and "add"`)
	}
	if hasSet {
		if err := domain.CheckAmount("set", *body.Set, 0); err != nil {
			return nil, err
		}
	}
	return &domain.CreditsChange{Remaining: body.Set, Add: body.Add, IfRemaining: body.IfRemaining}, nil
}

func (h creditsHandlers) changeKey(call *rest.Call, in idAndBodyInput[changeCreditsBody]) (Key, error) {
	change, err := in.Body.toChange()
	if err != nil {
		return Key{}, err
	}

	key, err := h.service.Keys.Update(call.Ctx, call.Caller, in.ID, service.KeyChange{Credits: domain.Some(change)})
	if err != nil {
		return Key{}, err
	}
	setETag(call, key.Version)
	return KeyOf(key), nil
}

type changeOwnerCreditsInput struct {
	ownerIDInput
	Body changeCreditsBody
}

func (h creditsHandlers) changeOwner(call *rest.Call, in changeOwnerCreditsInput) (Owner, error) {
	change, err := in.Body.toChange()
	if err != nil {
		return Owner{}, err
	}

	owner, err := h.service.ChangeOwnerBalance(call.Ctx, call.Caller, in.OwnerID, change)
	if err != nil {
		return Owner{}, err
	}
	return ownerOf(owner), nil
}

// SettleResponse is the outcome of a settle. A repeated settle gets the same response, with the balances as they were then.
type SettleResponse struct {
	Cost                  int64  `json:"cost"`
	Shortfall             int64  `json:"shortfall" doc:"The part of the cost that a balance could not cover"`
	CreditsRemaining      *int64 `json:"credits_remaining"`
	OwnerCreditsRemaining *int64 `json:"owner_credits_remaining"`
}

func (h creditsHandlers) settle(call *rest.Call, in bodyInput[service.SettleRequest]) (SettleResponse, error) {
	settlement, err := h.service.Settle(call.Ctx, call.Caller, in.Body)
	if err != nil {
		return SettleResponse{}, err
	}
	return SettleResponse{
		Cost:                  settlement.Cost,
		Shortfall:             settlement.Shortfall,
		CreditsRemaining:      settlement.Balances.Key,
		OwnerCreditsRemaining: settlement.Balances.Owner,
	}, nil
}
