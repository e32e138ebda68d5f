package augno

import (
	"cmp"

	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// Key is a key in a response.
type Key struct {
	ID            domain.ID   `json:"id"`
	Object        string      `json:"object" enum:"api_key"`
	Name          string      `json:"name"`
	RedactedValue string      `json:"redacted_value"`
	Role          *Role       `json:"role" doc:"The key's first role, if included"`
	CreatedAt     domain.Time `json:"created_at" nullable:"false"`
	UpdatedAt     domain.Time `json:"updated_at" nullable:"false"`
	LastUsedAt    domain.Time `json:"last_used_at"`
	ExpiresAt     domain.Time `json:"expires_at"`
	RevokedAt     domain.Time `json:"revoked_at" doc:"In the future while a rotated key still works"`
}

// Role is a key's role in a response.
type Role struct {
	ID          domain.ID       `json:"id"`
	Object      string          `json:"object" enum:"role"`
	Name        string          `json:"name"`
	Type        domain.RoleType `json:"type" enum:"admin,user,scanner"`
	Owner       *struct{}       `json:"owner" doc:"Always null"`
	Permissions *[]string       `json:"permissions"`
	CreatedAt   domain.Time     `json:"created_at"`
	UpdatedAt   domain.Time     `json:"updated_at"`
}

// IssuedKey is a new key together with its secret.
type IssuedKey struct {
	Object string        `json:"object" enum:"created_api_key"`
	Secret domain.Secret `json:"api_key_secret"`
	Info   Key           `json:"api_key_info"`
}

func keyOf(key service.KeyView, detail roleDetail) Key {
	converted := Key{
		ID:            key.ID,
		Object:        "api_key",
		Name:          key.Name,
		RedactedValue: key.Redacted(),
		CreatedAt:     key.CreatedAt,
		UpdatedAt:     key.UpdatedAt,
		LastUsedAt:    key.LastUsedAt,
		ExpiresAt:     key.ExpiresAt,
		RevokedAt:     cmp.Or(key.RevokedAt, key.RevokeAt),
	}
	if len(key.Roles) > 0 && detail != omitRole {
		converted.Role = roleOf(key.Roles[0], detail)
	}
	return converted
}

func roleOf(role service.RoleView, detail roleDetail) *Role {
	converted := &Role{
		ID:        role.ID,
		Object:    "role",
		Name:      role.Name,
		Type:      role.Type,
		CreatedAt: role.CreatedAt,
		UpdatedAt: role.UpdatedAt,
	}
	if detail == includeRoleAndPermissions {
		converted.Permissions = new(role.Slugs())
	}
	return converted
}

func issuedKeyOf(issued service.IssuedKey, detail roleDetail) IssuedKey {
	return IssuedKey{Object: "created_api_key", Secret: issued.Secret, Info: keyOf(issued.KeyView, detail)}
}
