package domain

// Keyspace is a group of keys, usually the keys of one API.
type Keyspace struct {
	SubjectInfo
	KeyspacePrivate
	KeyPolicy
	// Default marks the keyspace that was created with the organization.
	Default bool `json:"Default"`
	Deleted bool `json:"Deleted"`
}

// KeyspacePrivate is the private part of a keyspace.
type KeyspacePrivate struct {
	Name string `json:"name,omitzero"`
	// Prefix is the prefix of a new key's secret, unless the caller asks for another.
	Prefix string `json:"prefix,omitzero"`
}

// KeyspaceChange is what a caller may set on a keyspace.
type KeyspaceChange struct {
	Name   Optional[string] `json:"name"`
	Prefix Optional[string] `json:"prefix"`
	KeyPolicyChange
}

// KeyspaceUpdated carries the keyspace's name, prefix and policy after an update.
type KeyspaceUpdated struct {
	KeyPolicy
	Private KeyspacePrivate `json:"-"`
}

// KeyspaceCreated is the first event of a keyspace.
type KeyspaceCreated struct {
	KeyspaceUpdated
	Default bool `json:"default"`
}

func (*KeyspaceCreated) Verb() string { return "created" }
func (*KeyspaceUpdated) Verb() string { return "updated" }

func (e *KeyspaceUpdated) privatePart() any { return &e.Private }

func (e *KeyspaceUpdated) requiredFormat() int {
	if e.KeyPolicy != (KeyPolicy{}) {
		return PolicyFormat
	}
	return 1
}

// WithChange validates a change, and returns the keyspace with the new settings and its old version.
func (k Keyspace) WithChange(change KeyspaceChange) (Keyspace, error) {
	name, err := CleanName("name", change.Name.Or(k.Name))
	if err != nil {
		return Keyspace{}, err
	}
	prefix := change.Prefix.Or(k.Prefix)
	if err := CheckPrefix(prefix); err != nil {
		return Keyspace{}, err
	}
	policy, err := k.KeyPolicy.withChange(change.KeyPolicyChange)
	if err != nil {
		return Keyspace{}, err
	}

	k.KeyspacePrivate = KeyspacePrivate{Name: name, Prefix: prefix}
	k.KeyPolicy = policy
	return k, nil
}

// Change returns the events that update the keyspace, or that create it if it
// does not exist.
func (k Keyspace) Change(change KeyspaceChange) ([]Event, error) {
	changed, err := k.WithChange(change)
	if err != nil {
		return nil, err
	}

	updated := KeyspaceUpdated{KeyPolicy: changed.KeyPolicy, Private: changed.KeyspacePrivate}
	if !k.Exists() {
		return []Event{&KeyspaceCreated{KeyspaceUpdated: updated, Default: k.Default}}, nil
	}
	if changed == k {
		return nil, nil
	}
	return []Event{&updated}, nil
}

// Delete returns the events that delete the keyspace, and a selector for the keys
// that the caller must revoke with a cascade.
func (k Keyspace) Delete() ([]Event, KeySelector, error) {
	if k.Default {
		return nil, KeySelector{}, Errorf(Conflict, "id", "the default keyspace cannot be deleted")
	}
	return []Event{&Deleted{}}, KeySelector{Keyspace: k.ID}, nil
}

// Kind implements [Subject].
func (Keyspace) Kind() Kind { return KindKeyspace }

// Apply returns the keyspace's state after one of its events.
func (k Keyspace) Apply(recorded RecordedEvent) Keyspace {
	k.advanceVersion(recorded)

	switch event := recorded.Event.(type) {
	case *KeyspaceCreated:
		k.KeyspacePrivate = event.Private
		k.KeyPolicy = event.KeyPolicy
		k.Default = event.Default
	case *KeyspaceUpdated:
		k.KeyspacePrivate = event.Private
		k.KeyPolicy = event.KeyPolicy
	case *Deleted:
		k.Deleted = true
	}
	return k
}
