package native

import (
	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// registerCustomerKeyRoutes adds the routes that customer keys have and root keys do not.
func registerCustomerKeyRoutes(api *rest.API) {
	h := customerKeyHandlers{service: api.Service}

	rest.Handle(api,
		rest.NewRoute("POST /v1/keys/revoke", "Revoke many keys, all or none", domain.WriteKeys).WithReservedBodyMemory(),
		h.bulkRevoke)
	rest.Handle(api,
		rest.NewRoute("POST /v1/keys/lookup", "Find the key that has or had a secret, without using it", domain.ReadKeys),
		h.lookup)
	rest.Handle(api,
		rest.NewRoute("POST /v1/keys/{id}/reveal", "Read a recoverable key's secret, on the record", domain.RevealKeys),
		h.reveal)
	rest.Handle(api,
		rest.NewRoute("POST /v1/keys/{id}/erase", "Revoke a key, and erase its name, meta and secret", domain.WriteKeys),
		h.erase)
}

type customerKeyHandlers struct {
	service *service.Service
}

// BulkRevokeResponse says how many keys a bulk revoke revoked. In a dry run, it says how many would be revoked.
type BulkRevokeResponse struct {
	Revoked int64 `json:"revoked"`
}

func (h customerKeyHandlers) bulkRevoke(call *rest.Call, in bodyInput[service.RevokeKeysRequest]) (BulkRevokeResponse, error) {
	count, err := h.service.RevokeKeys(call.Ctx, call.Caller, in.Body)
	if err != nil {
		return BulkRevokeResponse{}, err
	}
	return BulkRevokeResponse{Revoked: count}, nil
}

type lookupKeyBody struct {
	Key domain.Secret `json:"key" required:"true"`
}

func (h customerKeyHandlers) lookup(call *rest.Call, in bodyInput[lookupKeyBody]) (Key, error) {
	match, err := h.service.Keys.LookupSecret(call.Ctx, call.Caller, in.Body.Key)
	if err != nil {
		return Key{}, err
	}
	setETag(call, match.Key.Version)
	return KeyOf(match.KeyView), nil
}

func (h customerKeyHandlers) reveal(call *rest.Call, in idInput) (IssuedKey, error) {
	revealed, err := h.service.RevealKey(call.Ctx, call.Caller, in.ID)
	if err != nil {
		return IssuedKey{}, err
	}
	setETag(call, revealed.Version)
	return issuedKeyOf(revealed), nil
}

// EraseResponse confirms that a key is erased.
type EraseResponse struct {
	ID     domain.ID   `json:"id"`
	Object domain.Kind `json:"object"`
	Erased bool        `json:"erased"`
}

func (h customerKeyHandlers) erase(call *rest.Call, in idInput) (EraseResponse, error) {
	if err := h.service.EraseKey(call.Ctx, call.Caller, in.ID); err != nil {
		return EraseResponse{}, err
	}
	return EraseResponse{ID: in.ID, Object: domain.KindKey, Erased: true}, nil
}
