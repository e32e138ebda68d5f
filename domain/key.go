package domain

// Key is a customer key or a root key. The fields that a caller can set are
// defined in key_terms.go, and each command has its own file, such as key_rotate.go.
type Key struct {
	SubjectInfo
	Root bool `json:"Root"`
	KeyTerms
	KeyPrivate
	SecretHint
	StoredSecret
	// HashScheme is the scheme of the secret that the key was imported with. A rotation always gives a SHA-256.
	HashScheme HashScheme `json:"HashScheme,omitzero"`
	// ImportedLastUsedAt is the key's last use in the system that it was imported from.
	ImportedLastUsedAt Time `json:"ImportedLastUsedAt,omitzero"`
	// Recoverable means that the secret is also stored encrypted, so that it can be revealed.
	Recoverable bool `json:"Recoverable"`
	// RetiredSecrets are the secrets that rotations have replaced, oldest first.
	RetiredSecrets []RetiredSecret `json:"Retired"`
	// Allowance is nil if the key's uses are unlimited.
	Allowance *Allowance `json:"Allowance"`
	Disabled  bool       `json:"Disabled"`
	// ExpiryNotice is the last notice that the log has about the current ExpiresAt.
	ExpiryNotice ExpiryNotice `json:"Announced"`
	// RevokeAt is when a replaced key is scheduled to stop working.
	RevokeAt Time `json:"RevokeAt"`
	// RevokedAt is set once the log records the revocation. The key is then
	// revoked on every node, even on a node whose clock is behind RevokedAt.
	RevokedAt Time  `json:"RevokedAt"`
	Erased    bool  `json:"Erased"`
	CreatedBy Actor `json:"CreatedBy"`
	UpdatedBy Actor `json:"UpdatedBy"`
	// ChangedPosition is the position of the last event that increased Version.
	ChangedPosition int64 `json:"Changed"`
}

// Kind implements [Subject].
func (k Key) Kind() Kind {
	if k.Root {
		return KindRootKey
	}
	return KindKey
}

// WorksInAllKeyspaces reports whether the key works in every keyspace that its owner may use.
func (k Key) WorksInAllKeyspaces() bool { return !k.Root && k.Keyspace == "" }

// Apply returns the key's state after one of its events.
func (k Key) Apply(recorded RecordedEvent) Key {
	// These events do not count as changes, so they leave Version alone.
	switch event := recorded.Event.(type) {
	case *KeyExpiring:
		k.ExpiryNotice = NoticeExpiring
		return k
	case *KeyExpired:
		k.ExpiryNotice = NoticeExpired
		return k
	case *KeyResealed:
		k.Sealed = event.Secret.Sealed
		return k
	case *KeyRevealed, *CreditsLow, *CreditsExhausted:
		return k
	}

	// A revoked key changed when it stopped working, which may be before the event was recorded.
	if revoked, ok := recorded.Event.(*KeyRevoked); ok {
		recorded.Time = revoked.At
	}
	k.advanceVersion(recorded)
	k.UpdatedBy = recorded.Actor
	k.ChangedPosition = recorded.Position

	switch event := recorded.Event.(type) {
	case *KeyCreated:
		k.applyCreated(recorded, event)
	case *KeyUpdated:
		k.applyUpdated(recorded, event)
	case *KeyRotated:
		k.applyRotated(event)
	case *KeyOverlapEnded:
		k.applyOverlapEnded(event)
	case *Disabled:
		k.Disabled = true
	case *Enabled:
		k.Disabled = false
	case *KeyReplaced:
		k.RevokeAt = event.RevokeAt
	case *KeyRevoked:
		k.RevokedAt = event.At
		k.RevokeAt = 0
	case *Erased:
		k.applyErased()
	}
	return k
}
