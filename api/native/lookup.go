package native

import (
	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

type lookupManyBody struct {
	Secrets []domain.Secret `json:"secrets" required:"true"`
}

// LookupManyResponse has one match for each secret that belongs to a key, in the order of the request.
type LookupManyResponse struct {
	Matches []SecretMatch `json:"matches"`
	Partial bool          `json:"partial" doc:"The caller may read only some keyspaces, so a secret without a match may still be a key's"`
}

// SecretMatch names the key that a secret belongs to.
type SecretMatch struct {
	Index    int                 `json:"index" doc:"The secret's place in the request, counted from 0"`
	KeyID    domain.ID           `json:"key_id"`
	Name     *string             `json:"name"`
	OwnerID  *string             `json:"owner_id"`
	Status   domain.Status       `json:"status" enum:"active,disabled,expired,revoked" doc:"The key's"`
	State    service.SecretState `json:"secret_state" enum:"current,previous,retired" doc:"A previous secret is in its overlap"`
	Rotation int                 `json:"rotation,omitzero" doc:"The rotation that replaced the secret, counted from 1"`
}

func (h keyHandlers) lookupMany(call *rest.Call, in bodyInput[lookupManyBody]) (LookupManyResponse, error) {
	call.Caller.Detail = service.BareKeys
	matches, err := h.keys.LookupSecrets(call.Ctx, call.Caller, in.Body.Secrets)
	if err != nil {
		return LookupManyResponse{}, err
	}
	return LookupManyResponse{Matches: rest.Map(matches, secretMatchOf), Partial: !h.keys.CanReadAll(call.Caller)}, nil
}

func secretMatchOf(match service.SecretMatch) SecretMatch {
	return SecretMatch{
		Index:    match.Index,
		KeyID:    match.ID,
		Name:     rest.Nullable(match.Name),
		OwnerID:  rest.Nullable(match.Owner.ExternalID),
		Status:   match.Status,
		State:    match.State,
		Rotation: match.Rotation,
	}
}
