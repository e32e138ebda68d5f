package domain

import "slices"

// Owner is one of the customer's users, to whom keys belong. A key refers to its
// owner by the owner's ID, so the customer's own id for the user appears only in
// private parts and can be erased.
type Owner struct {
	SubjectInfo
	OwnerPrivate
	OwnerTerms
	// Allowance is nil if no event has changed the owner's credits. The owner then has its plan's, if any.
	Allowance *OwnerAllowance `json:"Allowance,omitzero"`
	Disabled  bool            `json:"Disabled"`
	// A deleted owner keeps its ExternalID, so that the owner can still be found and
	// erased. A deleted owner is created again when a key names it.
	Deleted bool `json:"Deleted"`
}

// OwnerPrivate is the private part of an owner.
type OwnerPrivate struct {
	// ExternalID is the customer's own id for the owner.
	ExternalID string `json:"owner_id,omitzero"`
	Meta       Meta   `json:"meta,omitzero"`
}

// OwnerTerms is the public part of an owner.
type OwnerTerms struct {
	// RateLimits are shared by all the owner's keys.
	RateLimits []RateLimit `json:"rate_limits,omitempty"`
	// Keyspaces lists the keyspaces in which the owner's keys work. A nil list
	// allows all keyspaces, and an empty list allows none.
	Keyspaces []ID `json:"keyspace_ids,omitzero"`
	// Plan is absent if the owner has no plan.
	Plan ID `json:"plan_id,omitzero"`
}

// OwnerChange is what a caller may set on an owner.
type OwnerChange struct {
	Meta       Optional[Meta]        `json:"meta"`
	RateLimits Optional[[]RateLimit] `json:"rate_limits"`
	Enabled    Optional[bool]        `json:"enabled"`
	Keyspaces  Optional[[]ID]        `json:"keyspace_ids"`
	// Plan is a plan's name or id, or nil for no plan. The service resolves it into PlanID, which is what [Owner.Change] reads.
	Plan   Optional[*string] `json:"plan" doc:"A plan's name or id. Null is no plan"`
	PlanID Optional[ID]      `json:"-"`
	// KeepPerKeyspace gives each limit in RateLimits the PerKeyspace of the owner's limit
	// of the same name. It is for an API in which a caller cannot state that field.
	KeepPerKeyspace bool `json:"-"`
	// The service passes Credits and KeepPlanCredits to [Owner.ChangeCredits], because they need the owner's balance.
	Credits         Optional[*CreditsChange] `json:"credits" doc:"Shared by all its keys. Null leaves the owner with its plan's credits, if any"`
	KeepPlanCredits bool                     `json:"-"`
	// PreferSliding asks the service to make the limits in RateLimits sliding, if the log's format allows that.
	PreferSliding bool `json:"-"`
}

// OwnerUpdated carries all the owner's settings after an update.
type OwnerUpdated struct {
	OwnerTerms
	Private OwnerPrivate `json:"-"`
}

// OwnerCreated creates an owner, or creates a deleted owner again.
type OwnerCreated struct{ OwnerUpdated }

func (*OwnerCreated) Verb() string { return "created" }
func (*OwnerUpdated) Verb() string { return "updated" }

func (e *OwnerUpdated) requiredFormat() int {
	if e.Plan != "" {
		return PlanFormat
	}
	return formatOfRateLimits(e.RateLimits)
}

func (e *OwnerUpdated) privatePart() any { return &e.Private }

// CleanOwnerID validates the customer's own id for an owner. An id that contains
// a secret is refused, because masking would give different owners the same id.
func CleanOwnerID(externalID string) (string, error) {
	if err := checkIdentifier("owner_id", externalID); err != nil {
		return "", err
	}
	return externalID, nil
}

// IsLive reports whether the owner exists and is not deleted.
func (o Owner) IsLive() bool { return o.Exists() && !o.Deleted }

// IsErased reports whether the owner's personal data has been erased, which includes its external id.
func (o Owner) IsErased() bool { return o.Exists() && o.ExternalID == "" }

// AllowsKeyspace reports whether the owner's keys work in a keyspace.
func (t OwnerTerms) AllowsKeyspace(keyspace ID) bool {
	return t.Keyspaces == nil || slices.Contains(t.Keyspaces, keyspace)
}

// AllowsNoKeyspace reports whether the owner's keys work nowhere, whatever permissions they hold.
func (t OwnerTerms) AllowsNoKeyspace() bool {
	return t.Keyspaces != nil && len(t.Keyspaces) == 0
}

// CheckCanHaveKey refuses to give a key to an owner who is disabled or may not use
// the key's keyspace, since a cascade revoked the owner's other such keys. The
// keyspace is absent for a key that works in all keyspaces.
func (o Owner) CheckCanHaveKey(keyspace ID) error {
	if o.Disabled {
		return Errorf(Conflict, "owner_id", "owner %q is disabled: enable it first", o.ExternalID)
	}
	if keyspace != "" && !o.AllowsKeyspace(keyspace) {
		return Errorf(Conflict, "owner_id", "owner %q may not use keyspace %s: add it to the owner's keyspace_ids first",
			o.ExternalID, keyspace)
	}
	return nil
}

// Change returns the events that update the owner, or that create it if it is not
// live. It also returns a selector for the keys that the caller must revoke with a
// cascade. The selector is empty if the change revokes no keys.
func (o Owner) Change(change OwnerChange) ([]Event, KeySelector, error) {
	updated, err := o.settingsAfter(change)
	if err != nil {
		return nil, KeySelector{}, err
	}
	keyspacesChanged := !sameKeyspaces(updated.Keyspaces, o.Keyspaces)
	rateLimitsChanged := !slices.Equal(updated.RateLimits, o.RateLimits)

	var events []Event
	switch {
	case !o.IsLive():
		events = append(events, &OwnerCreated{OwnerUpdated: updated})
	case keyspacesChanged || rateLimitsChanged || updated.Plan != o.Plan || updated.Private != o.OwnerPrivate:
		events = append(events, &updated)
	}
	events = append(events, enableOrDisable(o.Disabled, change.Enabled)...)

	var keysToRevoke KeySelector
	switch {
	case change.Enabled == Some(false):
		keysToRevoke = KeySelector{Owner: o.ID}
	case keyspacesChanged && updated.Keyspaces != nil:
		keysToRevoke = KeySelector{Owner: o.ID, ExceptKeyspaces: updated.Keyspaces}
	}
	return events, keysToRevoke, nil
}

// settingsAfter validates and returns the settings that the owner has after the change.
func (o Owner) settingsAfter(change OwnerChange) (OwnerUpdated, error) {
	externalID, err := CleanOwnerID(o.ExternalID)
	if err != nil {
		return OwnerUpdated{}, err
	}
	meta, err := change.Meta.Or(o.Meta).Clean()
	if err != nil {
		return OwnerUpdated{}, err
	}
	rateLimits, err := CleanRateLimits(change.RateLimits.Or(o.RateLimits))
	if err != nil {
		return OwnerUpdated{}, err
	}
	if change.KeepPerKeyspace {
		rateLimits = withPerKeyspaceOf(rateLimits, o.RateLimits)
	}

	keyspaces := change.Keyspaces.Or(o.Keyspaces)
	if err := CheckCount("keyspace_ids", len(keyspaces), MaxBatchSize); err != nil {
		return OwnerUpdated{}, err
	}
	// Distinct would turn an empty list, which allows no keyspace, into nil, which allows all.
	if len(keyspaces) > 0 {
		keyspaces = Distinct(keyspaces)
	}

	return OwnerUpdated{
		OwnerTerms: OwnerTerms{RateLimits: rateLimits, Keyspaces: keyspaces, Plan: change.PlanID.Or(o.Plan)},
		Private:    OwnerPrivate{ExternalID: externalID, Meta: meta},
	}, nil
}

// sameKeyspaces is like slices.Equal, but tells a nil list from an empty list.
func sameKeyspaces(a, b []ID) bool {
	return (a == nil) == (b == nil) && slices.Equal(a, b)
}

// Delete returns the events that delete the owner. With erase, the events also
// remove the owner's external id and meta from the log.
func (o Owner) Delete(erase bool) []Event {
	var events []Event
	if !o.Deleted {
		events = append(events, &Deleted{})
	}
	if erase {
		events = append(events, &Erased{})
	}
	return events
}

// Kind implements [Subject].
func (Owner) Kind() Kind { return KindOwner }

// Apply returns the owner's state after one of its events.
func (o Owner) Apply(recorded RecordedEvent) Owner {
	switch recorded.Event.(type) {
	case *CreditsLow, *CreditsExhausted:
		// A notice is no change, so it leaves Version alone.
		return o
	}
	o.advanceVersion(recorded)

	switch event := recorded.Event.(type) {
	case *OwnerCreated:
		o.OwnerTerms = event.OwnerTerms
		o.OwnerPrivate = event.Private
		o.Deleted = false
	case *OwnerUpdated:
		o.OwnerTerms = event.OwnerTerms
		o.OwnerPrivate = event.Private
	case *OwnerCreditsChanged:
		o.Allowance = event.allowanceAfter(o.Allowance, recorded)
	case *Disabled:
		o.Disabled = true
	case *Enabled:
		o.Disabled = false
	case *Deleted:
		// The settings are reset, so that an owner who is created again starts afresh.
		o.OwnerTerms = OwnerTerms{}
		o.Allowance = nil
		o.Meta = ""
		o.Disabled = false
		o.Deleted = true
	case *Erased:
		o.OwnerPrivate = OwnerPrivate{}
	}
	return o
}
