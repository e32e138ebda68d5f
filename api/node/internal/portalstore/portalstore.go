// Package portalstore stores portal sessions.
//
// Sessions are not derived from the log. A rebuild therefore leaves them alone, and a restore ends them all.
// A session's terms are encrypted with its token, and its token with its link, so the table reveals only ids.
package portalstore

import (
	"context"
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

// MaxSessionsPerOwner bounds the table. A further session ends the owner's oldest.
const MaxSessionsPerOwner = 100

// EncryptedEntry is a value that is derived from a token or from a link, together with the data that the same token or link decrypts.
type EncryptedEntry struct {
	ID        []byte
	Encrypted []byte
}

// Create stores a session. byToken holds its encrypted terms, and byLink its encrypted token.
func Create(ctx context.Context, db postgres.Querier, session domain.PortalSession, byToken, byLink EncryptedEntry) error {
	_, err := db.Exec(ctx, `WITH oldest AS (
			DELETE FROM keyledger.portal_sessions WHERE id = ANY(ARRAY(
				SELECT id FROM keyledger.portal_sessions WHERE owner = $2 ORDER BY created_at DESC OFFSET $10))
		) INSERT INTO keyledger.portal_sessions
			(id, owner, keyspace_id, created_at, expires_at, token_id, encrypted_terms, link_id, encrypted_token)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)`,
		session.ID, session.Owner, session.Keyspace, session.CreatedAt.Std(), session.ExpiresAt.Std(),
		byToken.ID, byToken.Encrypted, byLink.ID, byLink.Encrypted, MaxSessionsPerOwner-1)
	if err != nil {
		return fmt.Errorf("create a portal session: %w", err)
	}
	return nil
}

// ReadTerms returns a session's encrypted terms, or nil if the session does not exist or has expired.
func ReadTerms(ctx context.Context, db postgres.Querier, tokenID []byte) ([]byte, error) {
	const query = `SELECT encrypted_terms FROM keyledger.portal_sessions WHERE token_id = $1 AND expires_at > now()`
	return scanBytes(db.QueryRow(ctx, query, tokenID), "read a portal session")
}

// UseLink returns a session's encrypted token, and deletes it. It returns nil if the link was used before, or has expired.
func UseLink(ctx context.Context, db postgres.Querier, linkID []byte) ([]byte, error) {
	// Of two requests at once, the second waits for the row's lock, and then no longer finds the link.
	const query = `UPDATE keyledger.portal_sessions SET link_id = NULL, encrypted_token = NULL
		FROM (SELECT id, encrypted_token FROM keyledger.portal_sessions WHERE link_id = $1 AND expires_at > now() FOR UPDATE) unused
		WHERE portal_sessions.id = unused.id RETURNING unused.encrypted_token`
	return scanBytes(db.QueryRow(ctx, query, linkID), "use a portal link")
}

func scanBytes(row pgx.Row, operation string) ([]byte, error) {
	var value []byte
	err := row.Scan(&value)
	if errors.Is(err, pgx.ErrNoRows) {
		return nil, nil
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", operation, err)
	}
	return value, nil
}

// Selector selects some of one owner's sessions.
type Selector struct {
	Owner domain.ID
	// Session, if set, selects only that session.
	Session domain.ID
	// Keyspaces is nil for the sessions of all keyspaces.
	Keyspaces []domain.ID
}

// Delete ends sessions, and returns how many there were.
func Delete(ctx context.Context, db postgres.Querier, selector Selector) (int64, error) {
	deleted, err := db.Exec(ctx, `DELETE FROM keyledger.portal_sessions
		WHERE owner = $1 AND ($2 = '' OR id = $2) AND ($3::text[] IS NULL OR keyspace_id = ANY($3)) AND expires_at > now()`,
		selector.Owner, selector.Session, selector.Keyspaces)
	if err != nil {
		return 0, fmt.Errorf("end portal sessions: %w", err)
	}
	return deleted.RowsAffected(), nil
}

// DeleteOfOwner deletes all of an owner's sessions, including those that have expired.
func DeleteOfOwner(ctx context.Context, db postgres.Querier, owner domain.ID) error {
	if _, err := db.Exec(ctx, `DELETE FROM keyledger.portal_sessions WHERE owner = $1`, owner); err != nil {
		return fmt.Errorf("delete an owner's portal sessions: %w", err)
	}
	return nil
}

// DeleteExpired deletes the sessions that have expired.
func DeleteExpired(ctx context.Context, db postgres.Querier) error {
	if _, err := db.Exec(ctx, `DELETE FROM keyledger.portal_sessions WHERE expires_at <= now()`); err != nil {
		return fmt.Errorf("delete expired portal sessions: %w", err)
	}
	return nil
}

// DeleteCreatedBefore ends the sessions that began before a time.
func DeleteCreatedBefore(ctx context.Context, db postgres.Querier, before domain.Time) error {
	if _, err := db.Exec(ctx, `DELETE FROM keyledger.portal_sessions WHERE created_at < $1`, before.Std()); err != nil {
		return fmt.Errorf("end all portal sessions: %w", err)
	}
	return nil
}
