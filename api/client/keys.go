package client

import (
	"context"
	"iter"
	"net/http"
	"time"
)

// Keys manages and verifies the API keys of your customers. Use it through [Client.Keys].
type Keys struct {
	keyMethods
}

// RootKeys manages root keys, which are the keys that call Keyledger itself and
// administer an organization. Use it through [Client.RootKeys].
type RootKeys struct {
	keyMethods
}

// keyMethods has the methods that Keys and RootKeys share.
type keyMethods struct {
	collection collection[Key]
}

// KeyFilter selects keys. A key must match every field that is set. To match a
// list, the key must match any item of the list. The zero KeyFilter selects all keys.
type KeyFilter struct {
	Statuses    []Status
	KeyspaceIDs []string
	OwnerIDs    []string
	// CreatedBy selects the keys that the [Author] with this id created.
	CreatedBy string
	// Role selects the keys that have this role.
	Role string
	// Search selects the keys whose name contains this text, ignoring case.
	Search string
	// UnusedSince selects the keys that were created before this time and have not been used since.
	UnusedSince time.Time
	// ExpiresBefore selects the keys that expire before this time.
	ExpiresBefore time.Time
}

// Create issues a new key. Store the secret in the result: the service does not
// show the secret again, unless the key is recoverable.
func (k keyMethods) Create(ctx context.Context, key NewKey, options ...CallOption) (IssuedKey, error) {
	request := writeRequest(http.MethodPost, k.collection.path, key, options)
	return call[IssuedKey](ctx, k.collection.client, request)
}

// List yields every key that matches the filter, newest first. It fetches pages
// as the loop needs them, and stops after an error.
func (k keyMethods) List(ctx context.Context, filter KeyFilter) iter.Seq2[Key, error] {
	query := newListQuery()
	query["keyspace_id"] = filter.KeyspaceIDs
	query["owner_id"] = filter.OwnerIDs
	for _, status := range filter.Statuses {
		query.Add("status", string(status))
	}
	setIfNotEmpty(query, "created_by", filter.CreatedBy)
	setIfNotEmpty(query, "role", filter.Role)
	setIfNotEmpty(query, "q", filter.Search)
	setTimeIfNotZero(query, "unused_since", filter.UnusedSince)
	setTimeIfNotZero(query, "expires_before", filter.ExpiresBefore)

	return k.collection.list(ctx, query)
}

// Get returns the key with the given id.
func (k keyMethods) Get(ctx context.Context, id string) (Key, error) {
	return k.collection.get(ctx, id)
}

// Update applies a change to a key, and returns the updated key.
func (k keyMethods) Update(ctx context.Context, id string, change KeyChange, options ...CallOption) (Key, error) {
	return k.collection.update(ctx, id, change, options)
}

// Rotate gives a key a new secret. The old secret keeps working for the duration
// of overlap, which is rounded up to whole seconds.
func (k keyMethods) Rotate(ctx context.Context, id string, overlap time.Duration, options ...CallOption) (IssuedKey, error) {
	request := rotateRequest(k.collection.itemPath(id), overlap, options)
	return call[IssuedKey](ctx, k.collection.client, request)
}

// EndOverlap stops the secret that one of a key's rotations replaced, before its overlap ends. Rotations
// count from 1, as in [SecretMatch.Rotation]. With 0, it stops all old secrets. The current secret keeps working.
func (k keyMethods) EndOverlap(ctx context.Context, id string, rotation int, options ...CallOption) (Key, error) {
	body := struct {
		Rotation int `json:"rotation,omitzero"`
	}{Rotation: rotation}
	request := writeRequest(http.MethodPost, k.collection.itemPath(id)+"/end-overlap", body, options)
	return call[Key](ctx, k.collection.client, request)
}

// rotateRequest returns the request that rotates the secret of the key or webhook at itemPath.
func rotateRequest(itemPath string, overlap time.Duration, options []CallOption) apiRequest {
	seconds := int64(overlap / time.Second)
	if overlap%time.Second > 0 {
		seconds++
	}
	return writeRequest(http.MethodPost, itemPath+"/rotate", map[string]int64{"overlap_seconds": seconds}, options)
}

// Lookup finds a key by its current or a former secret. It does not count as a
// use of the key, and spends no credits. To check a customer's key, use [Keys.Verify].
func (k Keys) Lookup(ctx context.Context, secret string) (Key, error) {
	request := apiRequest{
		kind:   kindRead,
		method: http.MethodPost,
		path:   k.collection.path + "/lookup",
		body:   map[string]string{"key": secret},
	}
	return call[Key](ctx, k.collection.client, request)
}

// SecretMatch names the key that a secret belongs to.
type SecretMatch struct {
	// Index is the secret's place among those given to LookupMany.
	Index int    `json:"index"`
	KeyID string `json:"key_id"`
	// Name and OwnerID are those of the key.
	Name    string `json:"name"`
	OwnerID string `json:"owner_id"`
	// Status is the status of the key.
	Status Status `json:"status"`
	// State is "current", "previous" for an old secret in its overlap, or "retired" after that.
	State string `json:"secret_state"`
	// Rotation names the rotation that replaced the secret, counted from 1. It is 0 for the current secret.
	Rotation int `json:"rotation,omitzero"`
}

// LookupResult has one match for each secret that belongs to a key, in the order of the secrets.
type LookupResult struct {
	Matches []SecretMatch `json:"matches"`
	// Partial means that the root key may read only some keyspaces, so a secret without a match may still be a key's.
	Partial bool `json:"partial"`
}

// LookupMany finds the keys that have or had any of up to [MaxBatch] secrets. It does not count as a use of those keys.
func (k keyMethods) LookupMany(ctx context.Context, secrets []string) (LookupResult, error) {
	request := apiRequest{
		kind:   kindRead,
		method: http.MethodPost,
		path:   k.collection.path + "/lookup-many",
		body:   map[string][]string{"secrets": secrets},
	}
	return call[LookupResult](ctx, k.collection.client, request)
}

// Reveal returns the secret of a key that was created with [NewKey.Recoverable].
// The event log records that the secret was revealed.
func (k Keys) Reveal(ctx context.Context, id string, options ...CallOption) (IssuedKey, error) {
	request := writeRequest(http.MethodPost, k.collection.itemPath(id)+"/reveal", nil, options)
	return call[IssuedKey](ctx, k.collection.client, request)
}
