package domain

import "cmp"

// KeyCreated is the first event of a key, whether the key was issued or imported.
type KeyCreated struct {
	KeyTerms
	Credits     *Credits `json:"credits,omitzero"`
	Disabled    bool     `json:"disabled,omitzero"`
	Recoverable bool     `json:"recoverable,omitzero"`
	Imported    bool     `json:"imported,omitzero"`
	// CreatedAt, RevokedAt, LastUsedAt and HashScheme are set only on an imported key.
	CreatedAt  Time       `json:"created_at,omitzero"`
	RevokedAt  Time       `json:"revoked_at,omitzero"`
	LastUsedAt Time       `json:"last_used_at,omitzero"`
	HashScheme HashScheme `json:"hash_scheme,omitzero"`
	Private    struct {
		KeyPrivate
		SecretHint
	} `json:"-"`
	Secret StoredSecret `json:"-"`
}

func (*KeyCreated) Verb() string { return "created" }

func (e *KeyCreated) requiredFormat() int {
	if e.HashScheme != SchemeSHA256 || e.LastUsedAt != 0 {
		return 2
	}
	return max(e.format(), e.Private.format(), e.Credits.requiredFormat())
}

func (e *KeyCreated) privatePart() any { return &e.Private }
func (e *KeyCreated) secretPart() any  { return &e.Secret }

// CreateKey returns the events that create a key whose secret Keyledger generated.
func CreateKey(draft KeyDraft, hint SecretHint, secret StoredSecret, now Time) ([]Event, error) {
	draft, err := draft.clean()
	if err != nil {
		return nil, err
	}
	if err := draft.checkNewExpiry(now); err != nil {
		return nil, err
	}
	return []Event{newKeyCreated(draft, hint, secret)}, nil
}

// newKeyCreated builds the event from a draft that has been cleaned.
func newKeyCreated(draft KeyDraft, hint SecretHint, secret StoredSecret) *KeyCreated {
	event := &KeyCreated{
		KeyTerms:    draft.KeyTerms,
		Credits:     draft.Credits,
		Disabled:    !draft.Enabled,
		Recoverable: secret.Sealed != nil,
		Secret:      secret,
	}
	event.Private.KeyPrivate = draft.KeyPrivate
	event.Private.SecretHint = hint
	return event
}

func (k *Key) applyCreated(recorded RecordedEvent, event *KeyCreated) {
	k.Root = recorded.Kind == KindRootKey
	k.CreatedBy = recorded.Actor
	k.CreatedAt = cmp.Or(event.CreatedAt, recorded.Time)

	k.KeyTerms = event.KeyTerms
	k.KeyPrivate = event.Private.KeyPrivate
	k.Allowance = newAllowance(event.Credits, recorded)
	k.Disabled = event.Disabled
	k.RevokedAt = event.RevokedAt
	k.ImportedLastUsedAt = event.LastUsedAt

	k.SecretHint = event.Private.SecretHint
	k.StoredSecret = event.Secret
	k.HashScheme = event.HashScheme
	k.Recoverable = event.Recoverable

	// A key that expired before it was imported gets no key.expired event.
	if event.Imported && event.ExpiresAt.Reached(recorded.Time) {
		k.ExpiryNotice = NoticeExpired
	}
}
