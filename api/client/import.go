package client

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"net/http"
	"time"
)

// Import is up to [MaxBatch] keys, in at most 8 MiB of JSON.
type Import struct {
	Keys []ImportRow `json:"keys"`
	// DryRun reports what would happen.
	DryRun bool `json:"dry_run,omitzero"`
}

// ImportRow is a key whose secret was made elsewhere. Fields that [NewKey] has mean the same here.
type ImportRow struct {
	// Hash is the secret's SHA-256, in hex or base64: see [HashSecret].
	Hash         string          `json:"hash"`
	Name         string          `json:"name,omitzero"`
	KeyspaceID   string          `json:"keyspace_id,omitzero"`
	AllKeyspaces bool            `json:"all_keyspaces,omitzero"`
	OwnerID      string          `json:"owner_id,omitzero"`
	Meta         json.RawMessage `json:"meta,omitzero"`
	Roles        []string        `json:"roles,omitzero"`
	Permissions  []string        `json:"permissions,omitzero"`
	Credits      *Credits        `json:"credits,omitzero"`
	RateLimits   []RateLimit     `json:"rate_limits,omitzero"`
	Enabled      *bool           `json:"enabled,omitzero"`
	Prefix       string          `json:"prefix,omitzero"`
	Start        string          `json:"start,omitzero"`
	LastFour     string          `json:"last_four,omitzero"`
	// ExpiresAt may be in the past.
	ExpiresAt time.Time `json:"expires_at,omitzero"`
	CreatedAt time.Time `json:"created_at,omitzero"`
	RevokedAt time.Time `json:"revoked_at,omitzero"`
}

// HashSecret returns the hash that an [ImportRow] takes.
func HashSecret(secret string) string {
	sum := sha256.Sum256([]byte(secret))
	return hex.EncodeToString(sum[:])
}

// ImportReport says what became of each row, in their order.
type ImportReport struct {
	Created  int            `json:"created"`
	Existing int            `json:"existing"`
	Failed   int            `json:"failed"`
	Results  []ImportResult `json:"results"`
}

// ImportResult is what became of one row.
type ImportResult struct {
	Index int `json:"index"`
	// Status is "created", "existing" or "failed".
	Status string `json:"status"`
	ID     string `json:"id"`
	// Error is nil unless the row failed.
	Error *Error `json:"error"`
}

// Import adds the keys that are not there yet, and leaves the others as they
// are. A row that fails does not stop the rest, and is no error of the call.
func (k Keys) Import(ctx context.Context, batch Import, options ...CallOption) (ImportReport, error) {
	if batch.Keys == nil {
		batch.Keys = []ImportRow{}
	}
	return do[ImportReport](ctx, k.in.client, write(http.MethodPost, k.in.path+"/import", batch, options).rehearsed(batch.DryRun))
}
