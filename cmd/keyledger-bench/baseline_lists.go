package main

import (
	"context"
	"fmt"
	"net/http"
	"strconv"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/jackc/pgx/v5"
)

// listedKeysSQL gives the table baseline one table with all that a page of keys shows, in the order of its primary key.
const listedKeysSQL = `CREATE TABLE listed_keys AS
	SELECT k.id, k.version, k.created_at, k.updated_at, k.name, k.status, k.start, k.last_four, k.keyspace_id, k.owner AS identity_id, o.owner_id,
		k.meta::jsonb, ARRAY['reader'] AS roles, ARRAY[]::text[] AS permissions, ARRAY['files:read'] AS effective_permissions,
		NULL::jsonb AS credits, '[]'::jsonb AS rate_limits, ARRAY[]::text[] AS allowed_ips, ARRAY[]::text[] AS allowed_origins,
		k.recoverable, k.created_by, k.created_by AS updated_by, k.expires_at, k.revoked_at, k.created_at AS last_used_at,
		NULL::timestamptz AS previous_secret_expires_at, NULL::timestamptz AS previous_secret_last_used_at
	FROM keyledger.keys k JOIN keyledger.owners o ON o.id = k.owner ORDER BY k.id;
	ALTER TABLE listed_keys ADD PRIMARY KEY (id)`

// listedKey has the fields of a key in the native API.
type listedKey struct {
	ID                       string         `json:"id"`
	Object                   string         `json:"object"`
	Version                  int64          `json:"version"`
	CreatedAt                time.Time      `json:"created_at"`
	UpdatedAt                time.Time      `json:"updated_at"`
	Name                     *string        `json:"name"`
	Status                   string         `json:"status"`
	Start                    *string        `json:"start"`
	LastFour                 *string        `json:"last_four"`
	KeyspaceID               string         `json:"keyspace_id"`
	AllKeyspaces             bool           `json:"all_keyspaces"`
	OwnerID                  *string        `json:"owner_id"`
	Meta                     jsontext.Value `json:"meta"`
	Roles                    []string       `json:"roles"`
	Permissions              []string       `json:"permissions"`
	Credits                  jsontext.Value `json:"credits"`
	RateLimits               jsontext.Value `json:"rate_limits"`
	AllowedIPs               []string       `json:"allowed_ips"`
	AllowedOrigins           []string       `json:"allowed_origins"`
	Recoverable              bool           `json:"recoverable"`
	CreatedBy                listedAuthor   `json:"created_by"`
	UpdatedBy                listedAuthor   `json:"updated_by"`
	ExpiresAt                *time.Time     `json:"expires_at"`
	RevokedAt                *time.Time     `json:"revoked_at"`
	LastUsedAt               *time.Time     `json:"last_used_at"`
	PreviousSecretExpiresAt  *time.Time     `json:"previous_secret_expires_at"`
	PreviousSecretLastUsedAt *time.Time     `json:"previous_secret_last_used_at"`
}

type listedAuthor struct {
	Type string `json:"type"`
	ID   string `json:"id"`
}

// listedUnkeyKey has the fields that Unkey's API shows of a seeded key.
type listedUnkeyKey struct {
	KeyID       string         `json:"keyId"`
	Start       string         `json:"start"`
	Enabled     bool           `json:"enabled"`
	Name        string         `json:"name"`
	Meta        jsontext.Value `json:"meta"`
	CreatedAt   int64          `json:"createdAt"`
	LastUsedAt  int64          `json:"lastUsedAt"`
	Expires     int64          `json:"expires,omitzero"`
	Permissions []string       `json:"permissions"`
	Roles       []string       `json:"roles"`
	Identity    struct {
		ID         string `json:"id"`
		ExternalID string `json:"externalId"`
	} `json:"identity"`
}

type listedPage[T any] struct {
	Data    []T  `json:"data"`
	HasMore bool `json:"has_more"`
}

// afterEveryID is the cursor of the first page.
const afterEveryID = "~"

func (s tableService) listKeys(w http.ResponseWriter, r *http.Request) error {
	query := r.URL.Query()
	limit, err := strconv.Atoi(query.Get("limit"))
	if err != nil {
		return err
	}
	const sql = `SELECT id, version, created_at, updated_at, name, status, start, last_four, keyspace_id, owner_id, meta, roles, permissions,
		credits, rate_limits, allowed_ips, allowed_origins, recoverable, created_by, updated_by, expires_at, revoked_at, last_used_at,
		previous_secret_expires_at, previous_secret_last_used_at FROM listed_keys WHERE id < $1 ORDER BY id DESC LIMIT $2`

	k := listedKey{Object: "key", CreatedBy: listedAuthor{Type: "user"}, UpdatedBy: listedAuthor{Type: "user"}}
	fields := []any{
		&k.ID, &k.Version, &k.CreatedAt, &k.UpdatedAt, &k.Name, &k.Status, &k.Start, &k.LastFour, &k.KeyspaceID, &k.OwnerID, (*[]byte)(&k.Meta),
		&k.Roles, &k.Permissions, (*[]byte)(&k.Credits), (*[]byte)(&k.RateLimits), &k.AllowedIPs, &k.AllowedOrigins, &k.Recoverable,
		&k.CreatedBy.ID, &k.UpdatedBy.ID, &k.ExpiresAt, &k.RevokedAt, &k.LastUsedAt, &k.PreviousSecretExpiresAt, &k.PreviousSecretLastUsedAt,
	}
	return servePage(r.Context(), s, w, pageQuery{sql: sql, cursor: query.Get("starting_after"), limit: limit, fields: fields}, &k)
}

func (s tableService) listUnkeyKeys(w http.ResponseWriter, r *http.Request) error {
	var body struct {
		Limit  int    `json:"limit"`
		Cursor string `json:"cursor"`
	}
	if err := json.UnmarshalRead(r.Body, &body); err != nil {
		return err
	}
	const sql = `SELECT id, coalesce(start, ''), status <> 'disabled', name, meta, (date_part('epoch', created_at) * 1000)::bigint,
		(date_part('epoch', last_used_at) * 1000)::bigint, coalesce(date_part('epoch', expires_at) * 1000, 0)::bigint,
		effective_permissions, roles, identity_id, owner_id FROM listed_keys WHERE id < $1 AND revoked_at IS NULL ORDER BY id DESC LIMIT $2`

	var k listedUnkeyKey
	fields := []any{
		&k.KeyID, &k.Start, &k.Enabled, &k.Name, (*[]byte)(&k.Meta), &k.CreatedAt, &k.LastUsedAt, &k.Expires,
		&k.Permissions, &k.Roles, &k.Identity.ID, &k.Identity.ExternalID,
	}
	return servePage(r.Context(), s, w, pageQuery{sql: sql, cursor: body.Cursor, limit: body.Limit, fields: fields}, &k)
}

// pageQuery is a query that takes a cursor and a limit, and the fields that it scans each row into.
type pageQuery struct {
	sql, cursor string
	limit       int
	fields      []any
}

// servePage answers with one prepared query. The query's fields point into row.
func servePage[T any](ctx context.Context, s tableService, w http.ResponseWriter, query pageQuery, row *T) error {
	if query.cursor == "" {
		query.cursor = afterEveryID
	}
	keys := make([]T, 0, query.limit+1)
	rows, _ := s.db.Query(ctx, query.sql, query.cursor, query.limit+1)
	_, err := pgx.ForEachRow(rows, query.fields, func() error {
		keys = append(keys, *row)
		return nil
	})
	if err != nil {
		return fmt.Errorf("list the keys: %w", err)
	}

	body, err := json.Marshal(listedPage[T]{Data: keys[:min(len(keys), query.limit)], HasMore: len(keys) > query.limit})
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("Content-Length", strconv.Itoa(len(body)))
	_, err = w.Write(body)
	return err
}
