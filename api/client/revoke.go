package client

import (
	"context"
	"net/http"
)

// Revoke ends a key for good. When it returns, no node accepts the key. The reason may be empty.
func (k keyCalls) Revoke(ctx context.Context, id, reason string, options ...CallOption) (Key, error) {
	return do[Key](ctx, k.in.client, write(http.MethodPost, k.in.of(id)+"/revoke", map[string]string{"reason": reason}, options))
}

// Revocation selects keys in one of three ways: by ids, by secrets, or by an owner, a keyspace or both.
type Revocation struct {
	IDs []string `json:"ids,omitzero"`
	// Secrets that open no key are passed over.
	Secrets []string `json:"secrets,omitzero"`
	// One of these that is [Set] to "" is refused, so an unset variable cannot widen the selection.
	OwnerID    Field[string] `json:"owner_id,omitzero"`
	KeyspaceID Field[string] `json:"keyspace_id,omitzero"`
	Reason     string        `json:"reason,omitzero"`
	// DryRun only counts.
	DryRun bool `json:"dry_run,omitzero"`
}

// RevokeMany ends all the selected keys or none, and returns how many were not revoked already.
func (k Keys) RevokeMany(ctx context.Context, r Revocation, options ...CallOption) (int64, error) {
	answer, err := do[struct{ Revoked int64 }](ctx, k.in.client, write(http.MethodPost, k.in.path+"/revoke", r, options).rehearsed(r.DryRun))
	return answer.Revoked, err
}
