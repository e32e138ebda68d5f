package native

import (
	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// Key is a customer key or a root key in a response.
type Key struct {
	ObjectInfo
	Name           *string               `json:"name"`
	Status         domain.Status         `json:"status" enum:"active,disabled,expired,revoked"`
	Start          *string               `json:"start"`
	LastFour       *string               `json:"last_four"`
	KeyspaceID     *domain.ID            `json:"keyspace_id" doc:"Null on a root key, and with all_keyspaces"`
	AllKeyspaces   bool                  `json:"all_keyspaces"`
	OwnerID        *string               `json:"owner_id"`
	Meta           domain.Meta           `json:"meta"`
	Roles          []string              `json:"roles"`
	Permissions    []string              `json:"permissions" doc:"The key's own, without its roles'"`
	Credits        *domain.Credits       `json:"credits"`
	RateLimits     []domain.RateLimit    `json:"rate_limits"`
	AllowedIPs     domain.AllowedIPs     `json:"allowed_ips" doc:"Empty allows every address"`
	AllowedOrigins domain.AllowedOrigins `json:"allowed_origins" doc:"Empty allows every origin"`
	Recoverable    bool                  `json:"recoverable"`
	CreatedBy      *Author               `json:"created_by"`
	UpdatedBy      *Author               `json:"updated_by"`
	ExpiresAt      domain.Time           `json:"expires_at"`
	RevokeAt       domain.Time           `json:"revoke_at,omitzero" doc:"When a key that has been replaced ends"`
	RevokedAt      domain.Time           `json:"revoked_at"`
	LastUsedAt     domain.Time           `json:"last_used_at"`

	PreviousSecretExpiresAt  domain.Time `json:"previous_secret_expires_at" doc:"During an overlap, when the previous secret stops working"`
	PreviousSecretLastUsedAt domain.Time `json:"previous_secret_last_used_at" doc:"During an overlap, its last use since the rotation"`
}

// Author says who made a change. It is the user that the request named in
// Keyledger-Actor, or the root key if the request named no user.
type Author struct {
	Type string `json:"type" enum:"user,root_key"`
	ID   string `json:"id"`
}

// IssuedKey is a key together with its secret.
type IssuedKey struct {
	Key
	Secret domain.Secret `json:"secret"`
}

// KeyOf converts the service's view of a key into the response type.
func KeyOf(key service.KeyView) Key {
	previousExpiresAt, previousLastUsedAt := key.PreviousSecret()
	return Key{
		ObjectInfo:     objectInfoOf(key.Kind(), key.SubjectInfo),
		Name:           rest.Nullable(key.Name),
		Status:         key.Status,
		Start:          rest.Nullable(key.Start),
		LastFour:       rest.Nullable(key.LastFour),
		KeyspaceID:     rest.Nullable(key.Keyspace),
		AllKeyspaces:   key.WorksInAllKeyspaces(),
		OwnerID:        rest.Nullable(key.Owner.ExternalID),
		Meta:           key.Meta,
		Roles:          key.RoleNames(),
		Permissions:    key.Slugs(),
		Credits:        key.Credits,
		RateLimits:     key.RateLimits,
		AllowedIPs:     key.AllowedIPs,
		AllowedOrigins: key.AllowedOrigins,
		Recoverable:    key.Recoverable,
		CreatedBy:      authorOf(key.CreatedBy),
		UpdatedBy:      authorOf(key.UpdatedBy),
		ExpiresAt:      key.ExpiresAt,
		RevokeAt:       key.RevokeAt,
		RevokedAt:      key.RevokedAt,
		LastUsedAt:     key.LastUsedAt,

		PreviousSecretExpiresAt:  previousExpiresAt,
		PreviousSecretLastUsedAt: previousLastUsedAt,
	}
}

func issuedKeyOf(issued service.IssuedKey) IssuedKey {
	return IssuedKey{Key: KeyOf(issued.KeyView), Secret: issued.Secret}
}

func authorOf(actor domain.Actor) *Author {
	switch {
	case actor.User != "":
		return &Author{Type: "user", ID: actor.User}
	case actor.RootKey != "":
		return &Author{Type: "root_key", ID: string(actor.RootKey)}
	default:
		return nil
	}
}
