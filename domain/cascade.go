package domain

import "slices"

// Cascade revokes any number of keys with one event, cascade.started. From that
// event on, every reader sees all the selected keys as revoked. Each key's own
// key.revoked event follows in small transactions, so that other writers are not
// kept waiting, and cascade.finished comes last. Until then the cascade is pending.
type Cascade struct {
	SubjectInfo
	KeySelector
	// Erase makes the cascade also erase every selected key, including the keys
	// that were revoked earlier.
	Erase    bool
	Actor    Actor
	Reason   string
	Finished bool
}

// KeySelector selects customer keys by owner, by keyspace or by both.
type KeySelector struct {
	Owner    ID `json:"owner,omitzero"`
	Keyspace ID `json:"keyspace_id,omitzero"`
	// ExceptKeyspaces, unless it is nil, leaves out the keys in these keyspaces
	// and the keys that work in all keyspaces.
	ExceptKeyspaces []ID `json:"except_keyspace_ids,omitzero"`
}

// IsEmpty reports whether the selector names neither an owner nor a keyspace.
// A command returns an empty selector if it revokes no keys. Such a selector must not
// start a cascade, because it sets no condition and would cover all of an organization's keys.
func (s KeySelector) IsEmpty() bool { return s.Owner == "" && s.Keyspace == "" }

// matches reports whether a key with this owner and keyspace meets every
// condition that the selector sets.
func (s *KeySelector) matches(owner, keyspace ID) bool {
	if s.Owner != "" && s.Owner != owner {
		return false
	}
	if s.Keyspace != "" && s.Keyspace != keyspace {
		return false
	}
	if s.ExceptKeyspaces == nil {
		return true
	}
	worksInAllKeyspaces := keyspace == ""
	return !worksInAllKeyspaces && !slices.Contains(s.ExceptKeyspaces, keyspace)
}

// CascadeStarted revokes the selected keys.
type CascadeStarted struct {
	KeySelector
	Erase   bool   `json:"erase,omitzero"`
	Private Reason `json:"-"`
}

// CascadeFinished records that every selected key has its own event.
type CascadeFinished struct{}

func (*CascadeStarted) Verb() string  { return "started" }
func (*CascadeFinished) Verb() string { return "finished" }

func (e *CascadeStarted) privatePart() any { return &e.Private }

// Covers reports whether the key was selected when the cascade started.
func (c Cascade) Covers(key Key) bool {
	if key.Org != c.Org || key.Root {
		return false
	}
	// A write applies the pending cascades to a key before it changes the key. So
	// if the key changed after the cascade started, the cascade had not selected
	// it, even if the key's present owner and keyspace match.
	if key.ChangedPosition >= c.Position {
		return false
	}
	return c.matches(key.Owner, key.Keyspace)
}

// Revoke returns the key.revoked event that the cascade has yet to record for
// the key. It returns nil if the key is not covered or already has such an event.
func (c Cascade) Revoke(key Key) []Event {
	if key.RevokedAt != 0 || !c.Covers(key) {
		return nil
	}

	// A replaced key may have reached its end before the cascade started.
	revokedAt := c.CreatedAt
	if key.RevokeAt.Reached(c.CreatedAt) {
		revokedAt = key.RevokeAt
	}
	return []Event{&KeyRevoked{At: revokedAt, Cascade: c.ID, Private: Reason{Reason: c.Reason}}}
}

// WithPendingCascades returns the key as readers must see it while these
// cascades are pending. The cascades must be ordered oldest first.
func (k Key) WithPendingCascades(cascades []Cascade) Key {
	for _, cascade := range cascades {
		for _, event := range cascade.Revoke(k) {
			k = k.Apply(RecordedEvent{Position: cascade.Position, Actor: cascade.Actor, Event: event})
		}
	}
	return k
}

// Kind implements [Subject].
func (Cascade) Kind() Kind { return KindCascade }

// Apply returns the cascade's state after one of its events.
func (c Cascade) Apply(recorded RecordedEvent) Cascade {
	c.advanceVersion(recorded)

	switch event := recorded.Event.(type) {
	case *CascadeStarted:
		c.KeySelector = event.KeySelector
		c.Erase = event.Erase
		c.Actor = recorded.Actor
		c.Reason = event.Private.Reason
	case *CascadeFinished:
		c.Finished = true
		c.Reason = "" // Each key's own event has a copy of the reason.
	case *Erased:
		c.Reason = ""
	}
	return c
}
