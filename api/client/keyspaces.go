package client

import (
	"context"
	"iter"
	"net/http"
)

// Keyspace is a group of keys, such as the keys of one API or one environment.
type Keyspace struct {
	Stamp
	Name string `json:"name"`
	// Prefix is the start of the secret of each new key that has no prefix of its own.
	Prefix string `json:"prefix"`
	// Default is true for the keyspace that receives the keys that are created without a keyspace.
	Default bool `json:"default"`
	// MaxLifetimeSeconds is the longest that a new key may live, and its lifetime by default. Zero means no limit.
	MaxLifetimeSeconds int64 `json:"max_lifetime_seconds"`
	// DisableAfterIdleSeconds disables a key that was not used, created or enabled for this long. Zero means never.
	DisableAfterIdleSeconds int64 `json:"disable_after_idle_seconds"`
}

// AffectedKeys counts the existing keys that do not meet a keyspace's policy. It includes the keys that work in all keyspaces.
type AffectedKeys struct {
	// LongLived counts the keys that are not revoked, and that expire later than a new key may, or never. They keep their expiry.
	LongLived int64 `json:"long_lived"`
	// Idle counts the active keys that would be disabled now.
	Idle int64 `json:"idle"`
}

// NewKeyspace describes a keyspace to create.
type NewKeyspace struct {
	Name   string `json:"name"`
	Prefix string `json:"prefix,omitzero"`
	// MaxLifetimeSeconds and DisableAfterIdleSeconds are as in [Keyspace].
	MaxLifetimeSeconds      int64 `json:"max_lifetime_seconds,omitzero"`
	DisableAfterIdleSeconds int64 `json:"disable_after_idle_seconds,omitzero"`
}

// KeyspaceChange describes an update to a keyspace. A zero [Field] leaves its value unchanged.
type KeyspaceChange struct {
	Name   Field[string] `json:"name,omitzero"`
	Prefix Field[string] `json:"prefix,omitzero"`
	// MaxLifetimeSeconds and DisableAfterIdleSeconds are as in [Keyspace]. Use [Clear] to remove a limit.
	MaxLifetimeSeconds      Field[int64] `json:"max_lifetime_seconds,omitzero"`
	DisableAfterIdleSeconds Field[int64] `json:"disable_after_idle_seconds,omitzero"`
}

// Keyspaces manages keyspaces. Use it through [Client.Keyspaces].
type Keyspaces struct {
	collection collection[Keyspace]
}

// Create creates a keyspace.
func (k Keyspaces) Create(ctx context.Context, keyspace NewKeyspace, options ...CallOption) (Keyspace, error) {
	return k.collection.create(ctx, keyspace, options)
}

// List yields every keyspace, newest first. It fetches pages as the loop needs them,
// and stops after an error.
func (k Keyspaces) List(ctx context.Context) iter.Seq2[Keyspace, error] {
	return k.collection.list(ctx, newListQuery())
}

// Get returns the keyspace with the given id.
func (k Keyspaces) Get(ctx context.Context, id string) (Keyspace, error) {
	return k.collection.get(ctx, id)
}

// Update applies a change to a keyspace, and returns the updated keyspace.
func (k Keyspaces) Update(ctx context.Context, id string, change KeyspaceChange, options ...CallOption) (Keyspace, error) {
	return k.collection.update(ctx, id, change, options)
}

// PreviewUpdate is the dry run of Update. It changes nothing, and counts the keys that would not meet the resulting policy.
func (k Keyspaces) PreviewUpdate(ctx context.Context, id string, change KeyspaceChange, options ...CallOption) (AffectedKeys, error) {
	body := struct {
		KeyspaceChange
		DryRun bool `json:"dry_run"`
	}{KeyspaceChange: change, DryRun: true}
	type preview struct {
		AffectedKeys AffectedKeys `json:"affected_keys"`
	}
	request := writeRequest(http.MethodPatch, k.collection.itemPath(id), body, options).asDryRun()
	response, err := call[preview](ctx, k.collection.client, request)
	return response.AffectedKeys, err
}

// Delete deletes a keyspace and revokes all of its keys.
func (k Keyspaces) Delete(ctx context.Context, id string, options ...CallOption) error {
	return k.collection.delete(ctx, id, nil, options)
}
