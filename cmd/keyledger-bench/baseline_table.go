package main

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"fmt"
	"net/http"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
)

const tableSchema = `CREATE TABLE api_keys (
	id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, hash bytea NOT NULL UNIQUE, name text, owner_id text, roles text[], meta jsonb,
	credits bigint, created_at timestamptz NOT NULL DEFAULT now(), revoked_at timestamptz);
	CREATE INDEX ON api_keys (owner_id)`

// tableService is the table baseline: the key service that a team might write for
// itself, written well. It uses prepared statements. A verify is one indexed lookup,
// a create is one insert, and spending a credit is one conditional update.
type tableService struct {
	db *pgxpool.Pool
}

// tableMessage is both the request and the response of the table baseline's routes.
type tableMessage struct {
	Key     string         `json:"key,omitzero"`
	Code    string         `json:"code,omitzero"`
	ID      int64          `json:"key_id,omitzero"`
	Secret  string         `json:"secret,omitzero"`
	Name    string         `json:"name"`
	OwnerID string         `json:"owner_id"`
	Roles   []string       `json:"roles"`
	Meta    jsontext.Value `json:"meta"`
	Credits *struct {
		Remaining int64 `json:"remaining"`
	} `json:"credits,omitzero"`
	CreditsRemaining *int64 `json:"credits_remaining"`
}

func addTableRoutes(ctx context.Context, mux *http.ServeMux, databaseURL string) {
	config := must(pgxpool.ParseConfig(databaseURL))
	config.MaxConns = 32
	service := tableService{db: must(pgxpool.NewWithConfig(ctx, config))}
	mux.HandleFunc("GET /v1/keys", withRootKey(service.listKeys))
	mux.HandleFunc(unkeyListPath, withRootKey(service.listUnkeyKeys))
	mux.HandleFunc("POST /v1/keys", tableHandler(ctx, http.StatusCreated, service.create))
	mux.HandleFunc(verifyPath, tableHandler(ctx, http.StatusOK, service.verify))
}

// withRootKey authenticates a request, and answers any failure with 500.
func withRootKey(handle func(http.ResponseWriter, *http.Request) error) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if subtle.ConstantTimeCompare([]byte(r.Header.Get("Authorization")), []byte("Bearer "+rootKey)) == 0 {
			http.Error(w, "unauthorized", http.StatusInternalServerError)
			return
		}
		if err := handle(w, r); err != nil {
			http.Error(w, err.Error(), http.StatusInternalServerError)
		}
	}
}

// tableHandler decodes a request. It then calls handle, which turns the message into the response in place.
func tableHandler(ctx context.Context, status int, handle func(context.Context, *tableMessage) error) http.HandlerFunc {
	return withRootKey(func(w http.ResponseWriter, r *http.Request) error {
		var message tableMessage
		if err := json.UnmarshalRead(r.Body, &message); err != nil {
			return err
		}
		if err := handle(ctx, &message); err != nil {
			return err
		}

		w.Header().Set("Content-Type", "application/json")
		w.WriteHeader(status)
		return json.MarshalWrite(w, &message)
	})
}

func (s tableService) create(ctx context.Context, message *tableMessage) error {
	message.Secret = rand.Text()
	if message.Credits != nil {
		message.CreditsRemaining = &message.Credits.Remaining
	}
	hash := sha256.Sum256([]byte(message.Secret))

	const sql = `INSERT INTO api_keys (hash, name, owner_id, roles, meta, credits) VALUES ($1, $2, $3, $4, $5, $6) RETURNING id`
	row := s.db.QueryRow(ctx, sql,
		hash[:], message.Name, message.OwnerID, message.Roles, []byte(message.Meta), message.CreditsRemaining)
	if err := row.Scan(&message.ID); err != nil {
		return fmt.Errorf("insert the key: %w", err)
	}
	return nil
}

func (s tableService) verify(ctx context.Context, message *tableMessage) error {
	hash := sha256.Sum256([]byte(message.Key))
	message.Key = "" // The response must not repeat the secret.
	message.Code = "VALID"

	const findSQL = `SELECT id, name, owner_id, roles, meta, credits FROM api_keys WHERE hash = $1 AND revoked_at IS NULL`
	err := s.db.QueryRow(ctx, findSQL, hash[:]).Scan(
		&message.ID, &message.Name, &message.OwnerID, &message.Roles, (*[]byte)(&message.Meta), &message.CreditsRemaining)
	if errors.Is(err, pgx.ErrNoRows) {
		message.Code = "NOT_FOUND"
		return nil
	}
	if err != nil {
		return fmt.Errorf("find the key: %w", err)
	}
	if message.CreditsRemaining == nil {
		return nil
	}

	const spendSQL = `UPDATE api_keys SET credits = credits - 1 WHERE id = $1 AND credits > 0 RETURNING credits`
	err = s.db.QueryRow(ctx, spendSQL, message.ID).Scan(&message.CreditsRemaining)
	if errors.Is(err, pgx.ErrNoRows) {
		message.Code = "NOT_FOUND"
		return nil
	}
	if err != nil {
		return fmt.Errorf("spend a credit: %w", err)
	}
	return nil
}
