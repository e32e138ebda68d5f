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
		rest.NewRoute("POST /v1/keys/lookup-many", "Find the keys that have or had any of many secrets", domain.ReadKeys).WithReservedBodyMemory(),
		h.lookupMany)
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

type lookupManyBody struct {
	Secrets []domain.Secret `json:"secrets" required:"true"`
}

// LookupManyResponse has one match for each secret that belongs to a key, in the order of the request.
type LookupManyResponse struct {
	Matches []SecretMatch `json:"matches"`
}

// SecretMatch names the key that a secret belongs to.
type SecretMatch struct {
	Index    int                 `json:"index" doc:"The secret's place in the request, counted from 0"`
	KeyID    domain.ID           `json:"key_id"`
	Status   domain.Status       `json:"status" enum:"active,disabled,expired,revoked" doc:"The key's"`
	State    service.SecretState `json:"secret_state" enum:"current,previous,retired" doc:"A previous secret is in its overlap"`
	Rotation int                 `json:"rotation,omitzero" doc:"The rotation that replaced the secret, counted from 1"`
}

func (h customerKeyHandlers) lookupMany(call *rest.Call, in bodyInput[lookupManyBody]) (LookupManyResponse, error) {
	call.Caller.Detail = service.BareKeys
	matches, err := h.service.Keys.LookupSecrets(call.Ctx, call.Caller, in.Body.Secrets)
	if err != nil {
		return LookupManyResponse{}, err
	}
	return LookupManyResponse{Matches: rest.Map(matches, secretMatchOf)}, nil
}

func secretMatchOf(match service.SecretMatch) SecretMatch {
	return SecretMatch{Index: match.Index, KeyID: match.ID, Status: match.Status, State: match.State, Rotation: match.Rotation}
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
