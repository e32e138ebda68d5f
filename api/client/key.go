package client

import (
	"encoding/json"
	"time"
)

// Status is the state of a key.
type Status string

// These are the statuses of a key. If several apply, the key has the first status in this list.
const (
	StatusRevoked  Status = "revoked"
	StatusDisabled Status = "disabled"
	StatusExpired  Status = "expired"
	StatusActive   Status = "active"
)

// Key is a customer key or a root key. It does not include the secret.
type Key struct {
	Stamp
	Name   string `json:"name"`
	Status Status `json:"status"`
	// Start and LastFour are the first and last characters of the secret. They help a person recognize the key.
	Start      string `json:"start"`
	LastFour   string `json:"last_four"`
	KeyspaceID string `json:"keyspace_id"`
	// AllKeyspaces is true for a key that works in every keyspace.
	AllKeyspaces bool `json:"all_keyspaces"`
	// OwnerID is your own id for the key's [Owner]. It is empty if the key has no owner.
	OwnerID string `json:"owner_id"`
	// Meta is a JSON object with your own data.
	Meta  json.RawMessage `json:"meta"`
	Roles []string        `json:"roles"`
	// Permissions lists the permissions that the key has directly. It omits those that come from roles.
	Permissions []string `json:"permissions"`
	// Credits is nil for a key with unlimited uses.
	Credits    *Credits    `json:"credits"`
	RateLimits []RateLimit `json:"rate_limits"`
	// AllowedIPs and AllowedOrigins say where the key may be used from. An empty list is no restriction.
	AllowedIPs     []string `json:"allowed_ips"`
	AllowedOrigins []string `json:"allowed_origins"`
	// Recoverable is true if [Keys.Reveal] can return the secret.
	Recoverable bool    `json:"recoverable"`
	CreatedBy   *Author `json:"created_by"`
	UpdatedBy   *Author `json:"updated_by"`
	// ExpiresAt is the zero time for a key that never expires.
	ExpiresAt time.Time `json:"expires_at"`
	// RevokeAt is when the key will be revoked. It is set for a key that another key has replaced.
	RevokeAt time.Time `json:"revoke_at,omitzero"`
	// RevokedAt is when the key was revoked.
	RevokedAt  time.Time `json:"revoked_at"`
	LastUsedAt time.Time `json:"last_used_at"`
	// PreviousSecretExpiresAt is when the secret that a rotation replaced stops working. It is set only during an overlap.
	PreviousSecretExpiresAt time.Time `json:"previous_secret_expires_at"`
	// PreviousSecretLastUsedAt is that secret's last use since the rotation, or the zero time if there was none.
	PreviousSecretLastUsedAt time.Time `json:"previous_secret_last_used_at"`
}

// IssuedKey is a key together with its secret.
type IssuedKey struct {
	Key
	Secret string `json:"secret"`
}

// Author identifies who created or changed a key. It is the user that the write
// named with [Actor], or the root key if the write named no user.
type Author struct {
	// Type is "user" or "root_key".
	Type string `json:"type"`
	ID   string `json:"id"`
}

// Credits limits how often a key, or all keys of an owner, can be used. Each valid
// verify spends one credit, unless [Needs.Cost] says otherwise.
type Credits struct {
	Remaining int64 `json:"remaining"`
	// Refill is nil if the balance is never refilled.
	Refill *Refill `json:"refill"`
	// LowAt is the balance at which a key.credits_low or owner.credits_low event is appended. It is nil if there is no such balance.
	LowAt *int64 `json:"low_at,omitzero"`
}

// Refill tops up credits at midnight UTC. It raises the balance to
// Amount, and leaves a higher balance unchanged.
type Refill struct {
	// Interval is "daily" or "monthly".
	Interval string `json:"interval"`
	Amount   int64  `json:"amount"`
	// Day is the day of the month for a monthly refill. The default is the first day.
	Day int `json:"day,omitzero"`
}

// RateLimit limits how quickly a key can be used. The costs of the verifies in
// one window can add up to at most Limit.
type RateLimit struct {
	Name  string `json:"name"`
	Limit int64  `json:"limit"`
	// WindowMS is the length of the window in milliseconds.
	WindowMS int64 `json:"window_ms"`
	// AutoApply applies the limit to every verify. Otherwise the limit applies only
	// to verifies that name it in [Needs.RateLimits].
	AutoApply bool `json:"auto_apply"`
	// Algorithm says how the window moves. The empty Algorithm means [AlgorithmFixed],
	// and is what the service returns for a fixed limit.
	Algorithm Algorithm `json:"algorithm,omitzero"`
	// PerKeyspace counts each keyspace separately. Only the limit of an owner or a plan can have it.
	PerKeyspace bool `json:"per_keyspace,omitzero"`
}

// Algorithm says how the window of a [RateLimit] moves.
type Algorithm string

const (
	// AlgorithmFixed opens a window with its first charge, and counts from zero again when
	// the window has ended. It can admit twice the limit across the end of a window.
	AlgorithmFixed Algorithm = "fixed"
	// AlgorithmSliding counts each charge for the length of one window.
	AlgorithmSliding Algorithm = "sliding"
)

// NewKey describes a key to create. All fields are optional.
type NewKey struct {
	Name string `json:"name,omitzero"`
	// KeyspaceID is the keyspace of the key. If it is empty, the key goes into the default keyspace.
	KeyspaceID string `json:"keyspace_id,omitzero"`
	// AllKeyspaces makes the key work in every keyspace.
	AllKeyspaces bool `json:"all_keyspaces,omitzero"`
	// OwnerID is your own id for the user who owns the key. See [Owner].
	OwnerID string `json:"owner_id,omitzero"`
	// Meta is a JSON object with your own data.
	Meta        json.RawMessage `json:"meta,omitzero"`
	Roles       []string        `json:"roles,omitzero"`
	Permissions []string        `json:"permissions,omitzero"`
	// Credits limits how often the key can be used. If it is nil, uses are unlimited.
	Credits    *Credits    `json:"credits,omitzero"`
	RateLimits []RateLimit `json:"rate_limits,omitzero"`
	// AllowedIPs has up to 100 addresses or CIDR ranges. If it has any, a verify must give one of them in [Needs.IP].
	AllowedIPs []string `json:"allowed_ips,omitzero"`
	// AllowedOrigins has up to 100 origins, such as "https://*.example.com". If it has any,
	// a verify must give one of them in [Needs.Origin]. A root key cannot have origins.
	AllowedOrigins []string `json:"allowed_origins,omitzero"`
	// ExpiresAt is when the key stops working. If it is the zero time, the key never expires.
	ExpiresAt time.Time `json:"expires_at,omitzero"`
	// Enabled defaults to true if it is nil.
	Enabled *bool `json:"enabled,omitzero"`
	// Prefix is the start of the secret. If it is empty, the keyspace's prefix is used.
	Prefix string `json:"prefix,omitzero"`
	// Recoverable makes the service store the secret in encrypted form, so that [Keys.Reveal] can return it.
	Recoverable bool `json:"recoverable,omitzero"`
}

// KeyChange describes an update to a key. A zero [Field] leaves its value
// unchanged. Setting a list replaces the key's whole list.
type KeyChange struct {
	Name        Field[string]          `json:"name,omitzero"`
	Meta        Field[json.RawMessage] `json:"meta,omitzero"`
	Enabled     Field[bool]            `json:"enabled,omitzero"`
	ExpiresAt   Field[time.Time]       `json:"expires_at,omitzero"`
	OwnerID     Field[string]          `json:"owner_id,omitzero"`
	Roles       Field[[]string]        `json:"roles,omitzero"`
	Permissions Field[[]string]        `json:"permissions,omitzero"`
	// Credits changes the balance or the refill. Clear it to give the key unlimited uses.
	Credits        Field[CreditsChange] `json:"credits,omitzero"`
	RateLimits     Field[[]RateLimit]   `json:"rate_limits,omitzero"`
	AllowedIPs     Field[[]string]      `json:"allowed_ips,omitzero"`
	AllowedOrigins Field[[]string]      `json:"allowed_origins,omitzero"`
}

// CreditsChange describes an update to the [Credits] of a key or an owner.
type CreditsChange struct {
	Remaining Field[int64]  `json:"remaining,omitzero"`
	Refill    Field[Refill] `json:"refill,omitzero"`
	LowAt     Field[int64]  `json:"low_at,omitzero"`
	// IfRemaining, if set, makes the whole update fail with [ErrPreconditionFailed] unless this is the balance now.
	IfRemaining *int64 `json:"if_remaining,omitzero"`
}
