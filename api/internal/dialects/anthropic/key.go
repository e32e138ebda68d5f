package anthropic

import (
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// Key is a key in a response.
type Key struct {
	ID             domain.ID   `json:"id"`
	Type           string      `json:"type" enum:"api_key"`
	Name           string      `json:"name"`
	Status         string      `json:"status" enum:"active,inactive,expired,archived"`
	PartialKeyHint string      `json:"partial_key_hint"`
	KeyType        string      `json:"key_type" enum:"user,service_account,legacy_workspace"`
	Principal      *Principal  `json:"principal"`
	Scope          Scope       `json:"scope"`
	WorkspaceID    *domain.ID  `json:"workspace_id" doc:"Null in the default keyspace, and for a key that works in all"`
	CreatedBy      *Creator    `json:"created_by"`
	CreatedAt      domain.Time `json:"created_at" nullable:"false"`
	ExpiresAt      domain.Time `json:"expires_at"`
}

// Principal is the user or the service account on whose behalf a key acts.
type Principal struct {
	Type             string    `json:"type" enum:"user_actor,service_account_actor"`
	UserID           string    `json:"user_id,omitzero"`
	ServiceAccountID domain.ID `json:"service_account_id,omitzero"`
}

// Scope says whether a key works in one workspace or in the whole organization.
type Scope struct {
	Type        string    `json:"type" enum:"workspace,organization"`
	WorkspaceID domain.ID `json:"workspace_id,omitzero"`
}

// Creator says who created a key. It is the user that the request named in
// Keyledger-Actor, or the root key if the request named no user.
type Creator struct {
	ID   string `json:"id"`
	Type string `json:"type" enum:"user,service_account"`
}

var statusNames = map[domain.Status]string{
	domain.StatusActive:   "active",
	domain.StatusDisabled: "inactive",
	domain.StatusExpired:  "expired",
	domain.StatusRevoked:  "archived",
}

func keyOf(key service.KeyView) Key {
	converted := Key{
		ID:             key.ID,
		Type:           "api_key",
		Name:           key.Name,
		Status:         statusNames[key.Status],
		PartialKeyHint: key.Start + "..." + key.LastFour,
		Scope:          Scope{Type: "workspace", WorkspaceID: key.Keyspace},
		CreatedBy:      creatorOf(key.CreatedBy),
		CreatedAt:      key.CreatedAt,
		ExpiresAt:      key.ExpiresAt,
	}

	if key.WorksInAllKeyspaces() {
		converted.Scope.Type = "organization"
	} else if !key.InDefaultKeyspace {
		converted.WorkspaceID = &key.Keyspace
	}

	switch key.Scope() {
	case service.ScopeOwner:
		converted.KeyType = "user"
		converted.Principal = &Principal{Type: "user_actor", UserID: key.Owner.ExternalID}
	case service.ScopeKeyspace:
		converted.KeyType = "legacy_workspace"
	case service.ScopeOrganization:
		// A client would mistake a key with neither a workspace nor a principal for an
		// Admin API key, so the organization stands in as the key's service account.
		converted.KeyType = "service_account"
		converted.Principal = &Principal{Type: "service_account_actor", ServiceAccountID: key.Org}
	}
	return converted
}

func creatorOf(actor domain.Actor) *Creator {
	switch {
	case actor.User != "":
		return &Creator{ID: actor.User, Type: "user"}
	case actor.RootKey != "":
		return &Creator{ID: string(actor.RootKey), Type: "service_account"}
	default:
		return nil
	}
}
