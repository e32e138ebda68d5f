package client

import (
	"context"
	"iter"
	"net/http"
	"time"
)

// Keys is the calls on customer keys.
type Keys struct{ keyCalls }

// RootKeys is the calls on the keys that manage an organization.
type RootKeys struct{ keyCalls }

type keyCalls struct{ in collection[Key] }

// KeyFilter selects the keys that match all its fields, and any item of each list.
type KeyFilter struct {
	Statuses    []Status
	KeyspaceIDs []string
	OwnerIDs    []string
	// CreatedBy is the id of an [Author].
	CreatedBy string
	Role      string
	// Search is a part of the name, in any case.
	Search string
	// UnusedSince selects keys created before this time, and not used since.
	UnusedSince   time.Time
	ExpiresBefore time.Time
}

// Create issues a key. Its secret is shown this once.
func (k keyCalls) Create(ctx context.Context, key NewKey, options ...CallOption) (IssuedKey, error) {
	return do[IssuedKey](ctx, k.in.client, write(http.MethodPost, k.in.path, key, options))
}

// List yields every key that matches, newest first, and fetches pages as they are needed.
func (k keyCalls) List(ctx context.Context, f KeyFilter) iter.Seq2[Key, error] {
	query := fullPages()
	query["keyspace_id"], query["owner_id"] = f.KeyspaceIDs, f.OwnerIDs
	for _, status := range f.Statuses {
		query.Add("status", string(status))
	}
	setText(query, "created_by", f.CreatedBy)
	setText(query, "role", f.Role)
	setText(query, "q", f.Search)
	setTime(query, "unused_since", f.UnusedSince)
	setTime(query, "expires_before", f.ExpiresBefore)
	return k.in.list(ctx, query)
}

// Get reads a key.
func (k keyCalls) Get(ctx context.Context, id string) (Key, error) { return k.in.get(ctx, id) }

// Update changes a key.
func (k keyCalls) Update(ctx context.Context, id string, change KeyChange, options ...CallOption) (Key, error) {
	return k.in.update(ctx, id, change, options)
}

// Rotate gives a key a new secret. The old one works for the overlap, rounded up to seconds.
func (k keyCalls) Rotate(ctx context.Context, id string, overlap time.Duration, options ...CallOption) (IssuedKey, error) {
	return do[IssuedKey](ctx, k.in.client, rotation(k.in.of(id), overlap, options))
}

func rotation(path string, overlap time.Duration, options []CallOption) call {
	seconds := int64(overlap / time.Second)
	if overlap%time.Second > 0 {
		seconds++
	}
	return write(http.MethodPost, path+"/rotate", map[string]int64{"overlap_seconds": seconds}, options)
}

// Lookup finds the key that has or had a secret. It is no use of the key, and spends nothing.
func (k Keys) Lookup(ctx context.Context, secret string) (Key, error) {
	return do[Key](ctx, k.in.client, call{effect: reads, method: http.MethodPost, path: k.in.path + "/lookup", body: map[string]string{"key": secret}})
}

// Reveal reads a recoverable key's secret. The log records that.
func (k Keys) Reveal(ctx context.Context, id string, options ...CallOption) (IssuedKey, error) {
	return do[IssuedKey](ctx, k.in.client, write(http.MethodPost, k.in.of(id)+"/reveal", nil, options))
}

// AddCredits adds to a key's balance, or with a negative n takes from it.
func (k Keys) AddCredits(ctx context.Context, id string, n int64, options ...CallOption) (Key, error) {
	return do[Key](ctx, k.in.client, write(http.MethodPost, k.in.of(id)+"/credits", map[string]int64{"add": n}, options))
}

// SetCredits sets a key's balance.
func (k Keys) SetCredits(ctx context.Context, id string, n int64, options ...CallOption) (Key, error) {
	return do[Key](ctx, k.in.client, write(http.MethodPost, k.in.of(id)+"/credits", map[string]int64{"set": n}, options))
}
