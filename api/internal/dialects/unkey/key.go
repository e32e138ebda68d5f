package unkey

import (
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// Key is a key in a response. Times are Unix milliseconds, and empty fields are omitted.
type Key struct {
	KeyID       domain.ID     `json:"keyId"`
	Start       string        `json:"start"`
	Enabled     bool          `json:"enabled"`
	Name        string        `json:"name,omitzero"`
	Meta        domain.Meta   `json:"meta,omitzero"`
	CreatedAt   int64         `json:"createdAt"`
	UpdatedAt   int64         `json:"updatedAt,omitzero"`
	LastUsedAt  int64         `json:"lastUsedAt,omitzero"`
	Expires     int64         `json:"expires,omitzero"`
	Permissions []string      `json:"permissions,omitempty" doc:"The key's own and its roles', sorted"`
	Roles       []string      `json:"roles,omitempty"`
	Credits     *Credits      `json:"credits,omitzero"`
	Identity    *Identity     `json:"identity,omitzero"`
	Plaintext   domain.Secret `json:"plaintext,omitzero"`
	RateLimits  []RateLimit   `json:"ratelimits,omitempty"`
}

// keyDetail is what keyOf needs.
var keyDetail = service.Detail{OwnerSettings: true, EffectivePermissions: true}

// keyOf converts a key into the response type. The key's Secret is empty unless the caller asked to decrypt it.
func keyOf(key service.IssuedKey) Key {
	converted := Key{
		KeyID:       key.ID,
		Start:       key.Start,
		Enabled:     !key.Disabled,
		Name:        key.Name,
		Meta:        key.Meta,
		CreatedAt:   int64(key.CreatedAt),
		LastUsedAt:  int64(key.LastUsedAt),
		Expires:     expiresOf(&key.Key),
		Permissions: key.EffectiveSlugs,
		Roles:       key.RoleNames(),
		Plaintext:   key.Secret,
		RateLimits:  rateLimitsOf(key.ID, key.RateLimits),
	}
	if key.Version > 1 {
		converted.UpdatedAt = int64(key.UpdatedAt)
	}
	if key.Credits != nil {
		converted.Credits = new(creditsOf(key.Credits))
	}
	if key.Owner.ExternalID != "" {
		converted.Identity = new(identityOf(key.Owner))
	}
	return converted
}

// expiresOf returns when a key stops working, or 0 for never. Unkey has a single
// field for both the key's expiry and the scheduled revoke of a replaced key.
func expiresOf(key *domain.Key) int64 {
	switch {
	case key.RevokeAt == 0:
		return int64(key.ExpiresAt)
	case key.ExpiresAt == 0:
		return int64(key.RevokeAt)
	default:
		return int64(min(key.ExpiresAt, key.RevokeAt))
	}
}

// IssuedKey is the id and the secret of a new key.
type IssuedKey struct {
	KeyID domain.ID     `json:"keyId"`
	Key   domain.Secret `json:"key"`
}

func issuedKeyOf(issued service.IssuedKey) IssuedKey {
	return IssuedKey{KeyID: issued.ID, Key: issued.Secret}
}
