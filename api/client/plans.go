package client

import (
	"context"
	"encoding/json"
	"iter"
)

// Plan is a named set of permissions, rate limits and credits that many owners share.
type Plan struct {
	Stamp
	Name string `json:"name"`
	// Meta is a JSON object with your own data.
	Meta json.RawMessage `json:"meta"`
	// Permissions are added to those of every key whose owner has the plan.
	Permissions []string `json:"permissions"`
	// RateLimits are counted for each owner separately.
	RateLimits []RateLimit `json:"rate_limits"`
	// Credits is nil if the plan does not limit its owners' uses.
	Credits *PlanCredits `json:"credits"`
}

// PlanCredits is the credits that a plan gives to each of its owners.
type PlanCredits struct {
	Refill Refill `json:"refill"`
	// LowAt is the balance at which an owner's credits count as low. It is nil if there is no such balance.
	LowAt *int64 `json:"low_at"`
}

// NewPlan describes a plan to create. Only Name is required.
type NewPlan struct {
	Name        string          `json:"name"`
	Meta        json.RawMessage `json:"meta,omitzero"`
	Permissions []string        `json:"permissions,omitzero"`
	RateLimits  []RateLimit     `json:"rate_limits,omitzero"`
	Credits     *PlanCredits    `json:"credits,omitzero"`
}

// PlanChange describes an update to a plan. A zero [Field] leaves its value unchanged.
type PlanChange struct {
	Name        Field[string]            `json:"name,omitzero"`
	Meta        Field[json.RawMessage]   `json:"meta,omitzero"`
	Permissions Field[[]string]          `json:"permissions,omitzero"`
	RateLimits  Field[[]RateLimit]       `json:"rate_limits,omitzero"`
	Credits     Field[PlanCreditsChange] `json:"credits,omitzero"`
}

// PlanCreditsChange describes an update to a plan's credits. Refill is required if the plan has no credits yet, and cannot be cleared.
type PlanCreditsChange struct {
	Refill Field[Refill] `json:"refill,omitzero"`
	LowAt  Field[int64]  `json:"low_at,omitzero"`
}

// Plans manages plans. Use it through [Client.Plans].
type Plans struct {
	collection collection[Plan]
}

// Create creates a plan.
func (p Plans) Create(ctx context.Context, plan NewPlan, options ...CallOption) (Plan, error) {
	return p.collection.create(ctx, plan, options)
}

// List yields every plan, newest first. It fetches pages as the loop needs them,
// and stops after an error.
func (p Plans) List(ctx context.Context) iter.Seq2[Plan, error] {
	return p.collection.list(ctx, newListQuery())
}

// Get returns the plan with the given id or name.
func (p Plans) Get(ctx context.Context, idOrName string) (Plan, error) {
	return p.collection.get(ctx, idOrName)
}

// Update applies a change to a plan, and returns the updated plan. The change
// affects every owner that has the plan.
func (p Plans) Update(ctx context.Context, idOrName string, change PlanChange, options ...CallOption) (Plan, error) {
	return p.collection.update(ctx, idOrName, change, options)
}

// Delete deletes a plan. It fails with [ErrConflict] while an owner has the plan. [Owners.Search] finds those owners.
func (p Plans) Delete(ctx context.Context, idOrName string, options ...CallOption) error {
	return p.collection.delete(ctx, idOrName, nil, options)
}
