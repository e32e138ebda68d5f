package domain

import (
	"net/url"
	"slices"
	"time"
)

// PortalFormat is the oldest log format whose nodes all know portal sessions and the permission portal:write.
const PortalFormat = 2

// PortalTokenPrefix starts every portal token.
const PortalTokenPrefix = "kl_portal"

// The limits and defaults of a portal session.
const (
	DefaultPortalTTL     = time.Hour
	MaxPortalTTL         = 24 * time.Hour
	DefaultPortalMaxKeys = 10
	MaxPortalMaxKeys     = 1000
	maxReturnURLLength   = 2048
)

// PortalAction is something that a customer may be allowed to do in a portal session.
type PortalAction string

// The actions.
const (
	PortalRead   PortalAction = "read"
	PortalCreate PortalAction = "create"
	PortalRotate PortalAction = "rotate"
	PortalRevoke PortalAction = "revoke"
)

// PortalActions lists every PortalAction.
var PortalActions = []PortalAction{PortalRead, PortalCreate, PortalRotate, PortalRevoke}

// PortalOptions is what the issuer of a portal session chooses, apart from the key template.
type PortalOptions struct {
	Actions    Optional[[]PortalAction] `json:"actions" nullable:"false" enum:"read,create,rotate,revoke" doc:"All by default"`
	Keyspace   ID                       `json:"keyspace_id" doc:"The default keyspace by default. The session sees no other"`
	MaxKeys    *int                     `json:"max_keys" doc:"The active and disabled keys that the owner may have in the keyspace, 10 by default"`
	TTLSeconds *int64                   `json:"ttl_seconds" doc:"Up to a day, and an hour by default"`
	Title      string                   `json:"title" doc:"The heading of the hosted page"`
	ReturnURL  string                   `json:"return_url" doc:"Where the hosted page links back to"`
}

// PortalSession lets one owner manage its own keys in one keyspace, for a short time. It is
// not a subject: it has no events. The writes that are made in it are ordinary events of keys.
type PortalSession struct {
	ID       ID `json:"id"`
	Org      ID `json:"organization_id"`
	Owner    ID `json:"owner"`
	Keyspace ID `json:"keyspace_id"`
	// RootKey issued the session, with the secret that has RootKeyHash. The session ends when that secret stops working.
	RootKey     ID   `json:"root_key_id"`
	RootKeyHash Hash `json:"root_key_hash"`
	// Position is the head of the lifecycle log when the session began.
	Position  int64 `json:"position"`
	CreatedAt Time  `json:"created_at"`
	ExpiresAt Time  `json:"expires_at"`

	Actions   []PortalAction `json:"actions"`
	Template  KeyTemplate    `json:"key_template"`
	MaxKeys   int            `json:"max_keys"`
	Title     string         `json:"title"`
	ReturnURL string         `json:"return_url"`
}

// NewPortalSession validates the options, and returns a session that has them. The caller fills in its ids and its template.
func NewPortalSession(options PortalOptions, now Time) (PortalSession, error) {
	session := PortalSession{CreatedAt: now, ExpiresAt: now.Add(DefaultPortalTTL), MaxKeys: DefaultPortalMaxKeys}

	session.Actions = Distinct(options.Actions.Or(PortalActions))
	if len(session.Actions) == 0 {
		return PortalSession{}, Invalid("actions", "must not be empty. Leave it out to allow every action")
	}
	for _, action := range session.Actions {
		if !slices.Contains(PortalActions, action) {
			return PortalSession{}, Invalid("actions", "must be read, create, rotate or revoke, got %q", action)
		}
	}

	if maxKeys := options.MaxKeys; maxKeys != nil {
		if *maxKeys < 1 || *maxKeys > MaxPortalMaxKeys {
			return PortalSession{}, Invalid("max_keys", "must be between 1 and %d, got %d", MaxPortalMaxKeys, *maxKeys)
		}
		session.MaxKeys = *maxKeys
	}
	if seconds := options.TTLSeconds; seconds != nil {
		maxSeconds := int64(MaxPortalTTL / time.Second)
		if *seconds < 1 || *seconds > maxSeconds {
			return PortalSession{}, Invalid("ttl_seconds", "must be between 1 and %d, got %d", maxSeconds, *seconds)
		}
		session.ExpiresAt = now.Add(time.Duration(*seconds) * time.Second)
	}

	var err error
	session.Title, err = CleanText("title", options.Title, MaxNameLength)
	if err != nil {
		return PortalSession{}, err
	}
	if err := checkReturnURL(options.ReturnURL); err != nil {
		return PortalSession{}, err
	}
	session.ReturnURL = options.ReturnURL
	return session, nil
}

func checkReturnURL(text string) error {
	if text == "" {
		return nil
	}
	parsed, err := url.Parse(text)
	// url.Parse accepts control characters in a fragment.
	isWebPage := err == nil && isHTTPWithHost(parsed) && parsed.User == nil && isPlainText(text)
	if !isWebPage || len(text) > maxReturnURLLength || MaskSecrets(text) != text {
		return Invalid("return_url", "must be an http or https URL of at most %d bytes, with no password or secret in it", maxReturnURLLength)
	}
	return nil
}

// Allows reports whether the customer may take an action.
func (p PortalSession) Allows(action PortalAction) bool { return slices.Contains(p.Actions, action) }

// Require is like Allows, but returns a client error.
func (p PortalSession) Require(action PortalAction) error {
	if !p.Allows(action) {
		return Errorf(PermissionDenied, "", "this portal session may not %s keys", action)
	}
	return nil
}

// CheckIssuer refuses a root key that lacks portal:write, or a permission that the session hands on.
func (p PortalSession) CheckIssuer(permissions RootPermissions) error {
	needed := []Action{WritePortal}
	if p.Allows(PortalRead) {
		needed = append(needed, ReadKeys)
	}
	if p.Allows(PortalCreate) || p.Allows(PortalRotate) || p.Allows(PortalRevoke) {
		needed = append(needed, WriteKeys)
	}

	for _, action := range needed {
		if err := permissions.Require(action, p.Keyspace); err != nil {
			return err
		}
	}
	return nil
}

// IsLive reports whether the session may go on, given the present state of its root key, its owner and its keyspace.
func (p PortalSession) IsLive(rootKey Key, owner Owner, keyspace Keyspace, now Time) bool {
	issuerWorks := rootKey.Status(now) == StatusActive && rootKey.AcceptsSecret(p.RootKeyHash, now) &&
		p.CheckIssuer(ParseRootPermissions(Slugs(rootKey.Permissions))) == nil
	ownerMayHaveKeys := owner.IsLive() && owner.CheckCanHaveKey(p.Keyspace) == nil
	return !p.ExpiresAt.Reached(now) && issuerWorks && ownerMayHaveKeys && !keyspace.Deleted
}

// Sees reports whether a key is one of the session's. Every other key does not exist for the customer.
func (p PortalSession) Sees(key Key) bool {
	return key.Exists() && key.Owner == p.Owner && key.Keyspace == p.Keyspace
}

// CheckRoomForKey refuses a new key if the owner has MaxKeys active and disabled keys already.
func (p PortalSession) CheckRoomForKey(liveKeys int) error {
	if liveKeys >= p.MaxKeys {
		return Errorf(Conflict, "", "you have reached the limit of %d keys: revoke one first", p.MaxKeys)
	}
	return nil
}

// CheckCanRotate refuses to give the customer a secret for a key that is not active, or that allows more than the template.
// sharedLimits has the rate limits of the owner and of its plan.
func (p PortalSession) CheckCanRotate(key Key, sharedLimits []RateLimit, now Time) error {
	if status := key.Status(now); status != StatusActive {
		return Errorf(Conflict, "id", "key %s is %s, and only an active key can be rotated", key.ID, status)
	}
	if !p.Template.Covers(key) || replacedSharedLimit(key.RateLimits, sharedLimits) != "" {
		return Errorf(PermissionDenied, "id", "key %s has other terms than the keys that are created here, so it cannot be rotated here", key.ID)
	}
	return nil
}
