package client

import (
	"context"
	"encoding/json"
	"iter"
	"net/url"
)

// Owner is one of your users or customers, to whom keys belong. The service creates
// an owner automatically when a key first names the owner's id.
type Owner struct {
	Stamp
	// OwnerID is your own id for the user. The methods of [Owners] take this id.
	OwnerID string `json:"owner_id"`
	// Plan is the name of the owner's plan. It is empty if the owner has no plan.
	Plan string `json:"plan"`
	// Meta is a JSON object with your own data.
	Meta json.RawMessage `json:"meta"`
	// RateLimits are shared by all of the owner's keys.
	RateLimits []RateLimit `json:"rate_limits"`
	// Credits are shared by all of the owner's keys. Credits is nil if neither the owner nor the plan limits the uses.
	Credits *Credits `json:"credits"`
	// OwnCredits is false if the credits come from the owner's plan, or if there are none.
	OwnCredits bool `json:"own_credits"`
	Enabled    bool `json:"enabled"`
	// KeyspaceIDs lists the keyspaces in which the owner's keys work. It is nil if they work in all keyspaces.
	KeyspaceIDs []string `json:"keyspace_ids"`
}

// NewOwner describes an owner to create. Only OwnerID is required.
type NewOwner struct {
	OwnerID    string          `json:"owner_id"`
	Meta       json.RawMessage `json:"meta,omitzero"`
	RateLimits []RateLimit     `json:"rate_limits,omitzero"`
	// Enabled defaults to true if it is nil.
	Enabled     *bool    `json:"enabled,omitzero"`
	KeyspaceIDs []string `json:"keyspace_ids,omitzero"`
	// Plan is the name or the id of a plan.
	Plan string `json:"plan,omitzero"`
	// Credits gives the owner its own credits. If it is nil, the owner has those of its plan.
	Credits *Credits `json:"credits,omitzero"`
}

// OwnerChange describes an update to an owner. A zero [Field] leaves its value unchanged.
type OwnerChange struct {
	Meta       Field[json.RawMessage] `json:"meta,omitzero"`
	RateLimits Field[[]RateLimit]     `json:"rate_limits,omitzero"`
	Enabled    Field[bool]            `json:"enabled,omitzero"`
	// KeyspaceIDs replaces the owner's keyspaces. Clearing the field or setting a nil
	// slice allows all keyspaces. Setting an empty slice allows no keyspace.
	KeyspaceIDs Field[[]string] `json:"keyspace_ids,omitzero"`
	// Plan is the name or the id of a plan. Clearing the field leaves the owner without a plan.
	Plan Field[string] `json:"plan,omitzero"`
	// Credits gives the owner its own credits if it sets Remaining or Refill. With only LowAt, the owner
	// keeps following its plan. Clearing the field returns the owner to the credits of its plan.
	Credits Field[CreditsChange] `json:"credits,omitzero"`
}

// OwnerFilter selects owners for [Owners.Search]. The zero OwnerFilter selects every owner.
type OwnerFilter struct {
	// Plan selects the owners that have the plan with this name or id.
	Plan string
}

// Owners manages the owners of keys. Use it through [Client.Owners].
type Owners struct {
	collection collection[Owner]
}

// Create creates an owner.
func (o Owners) Create(ctx context.Context, owner NewOwner, options ...CallOption) (Owner, error) {
	return o.collection.create(ctx, owner, options)
}

// List yields every owner, newest first. It fetches pages as the loop needs them,
// and stops after an error.
func (o Owners) List(ctx context.Context) iter.Seq2[Owner, error] {
	return o.Search(ctx, OwnerFilter{})
}

// Search is like [Owners.List], but yields only the owners that match the filter.
func (o Owners) Search(ctx context.Context, filter OwnerFilter) iter.Seq2[Owner, error] {
	query := newListQuery()
	setIfNotEmpty(query, "plan", filter.Plan)
	return o.collection.list(ctx, query)
}

// Get returns the owner with the given id.
func (o Owners) Get(ctx context.Context, ownerID string) (Owner, error) {
	return o.collection.get(ctx, ownerID)
}

// Update applies a change to an owner, and returns the updated owner.
//
// Disabling an owner revokes all of the owner's keys. Removing a keyspace from an
// owner revokes the owner's keys in that keyspace.
func (o Owners) Update(ctx context.Context, ownerID string, change OwnerChange, options ...CallOption) (Owner, error) {
	return o.collection.update(ctx, ownerID, change, options)
}

// Delete deletes an owner and revokes all of the owner's keys.
func (o Owners) Delete(ctx context.Context, ownerID string, options ...CallOption) error {
	return o.collection.delete(ctx, ownerID, nil, options)
}

// Erase is like [Owners.Delete], but also removes the private data of the owner
// and of the owner's keys from the event log.
func (o Owners) Erase(ctx context.Context, ownerID string, options ...CallOption) error {
	return o.collection.delete(ctx, ownerID, url.Values{"erase": {"true"}}, options)
}
