package domain

import "slices"

// PlanFormat is the oldest log format that can hold a plan, an owner's plan, or a root key's permission for plans.
const PlanFormat = 2

// Plan is a named set of permissions, rate limits and credits that many owners share.
// An owner refers to its plan by id, so one event changes the plan for all its owners.
type Plan struct {
	SubjectInfo
	PlanPrivate
	PlanTerms
	Deleted bool `json:"Deleted"`
}

// PlanPrivate is the private part of a plan.
type PlanPrivate struct {
	Name string `json:"name,omitzero"`
	Meta Meta   `json:"meta,omitzero"`
}

// PlanTerms is the public part of a plan.
type PlanTerms struct {
	// Permissions are added to those of every key whose owner has the plan.
	Permissions []Grant `json:"permissions,omitempty"`
	// RateLimits are counted for each owner separately.
	RateLimits []RateLimit `json:"rate_limits,omitempty"`
	// Credits is nil if the plan does not limit its owners' uses.
	Credits *PlanCredits `json:"credits,omitzero"`
}

// PlanChange is what a caller may set on a plan, besides its permissions.
type PlanChange struct {
	Name       Optional[string]             `json:"name"`
	Meta       Optional[Meta]               `json:"meta"`
	RateLimits Optional[[]RateLimit]        `json:"rate_limits" doc:"Counted for each owner separately"`
	Credits    Optional[*PlanCreditsChange] `json:"credits" doc:"A member that is left out keeps its value. Null removes the credits"`
}

// PlanUpdated carries all the plan's settings after an update.
type PlanUpdated struct {
	PlanTerms
	Private PlanPrivate `json:"-"`
}

// PlanCreated is the first event of a plan.
type PlanCreated struct{ PlanUpdated }

func (*PlanCreated) Verb() string { return "created" }
func (*PlanUpdated) Verb() string { return "updated" }

// requiredFormat also covers plan.deleted, which can only follow a plan.created.
func (*PlanUpdated) requiredFormat() int { return PlanFormat }

func (e *PlanUpdated) privatePart() any { return &e.Private }

// IsLive reports whether the plan exists and is not deleted.
func (p Plan) IsLive() bool { return p.Exists() && !p.Deleted }

// Change returns the events that update the plan, or that create it if it does
// not exist. The given permissions replace all the plan's permissions.
func (p Plan) Change(change PlanChange, permissions []Grant) ([]Event, error) {
	name, err := CleanName("name", change.Name.Or(p.Name))
	if err != nil {
		return nil, err
	}
	meta, err := change.Meta.Or(p.Meta).Clean()
	if err != nil {
		return nil, err
	}
	rateLimits, err := CleanRateLimits(change.RateLimits.Or(p.RateLimits))
	if err != nil {
		return nil, err
	}
	credits := p.Credits
	if change.Credits.Set {
		credits, err = change.Credits.Value.applyTo(p.Credits)
		if err != nil {
			return nil, err
		}
	}

	updated := PlanUpdated{
		PlanTerms: PlanTerms{Permissions: permissions, RateLimits: rateLimits, Credits: credits},
		Private:   PlanPrivate{Name: name, Meta: meta},
	}
	if !p.Exists() {
		return []Event{&PlanCreated{PlanUpdated: updated}}, nil
	}
	if updated.Private == p.PlanPrivate && updated.equal(p.PlanTerms) {
		return nil, nil
	}
	return []Event{&updated}, nil
}

func (t PlanTerms) equal(other PlanTerms) bool {
	return slices.Equal(t.Permissions, other.Permissions) &&
		slices.Equal(t.RateLimits, other.RateLimits) &&
		t.Credits.equal(other.Credits)
}

// Kind implements [Subject].
func (Plan) Kind() Kind { return KindPlan }

// Apply returns the plan's state after one of its events.
func (p Plan) Apply(recorded RecordedEvent) Plan {
	p.advanceVersion(recorded)

	switch event := recorded.Event.(type) {
	case *PlanCreated:
		p.PlanTerms = event.PlanTerms
		p.PlanPrivate = event.Private
	case *PlanUpdated:
		p.PlanTerms = event.PlanTerms
		p.PlanPrivate = event.Private
	case *Deleted:
		p.Deleted = true
	}
	return p
}
