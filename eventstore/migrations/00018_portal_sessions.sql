-- +goose Up
-- `pg_restore --clean` of a backup from before this migration leaves this table behind.
DROP TABLE IF EXISTS keyledger.portal_sessions;

-- token_id and link_id are derived from the token and from the link, which are not stored.
-- link_id and encrypted_token become null when the link is used.
CREATE TABLE keyledger.portal_sessions (
    created_at      timestamptz NOT NULL,
    expires_at      timestamptz NOT NULL,
    id              text COLLATE "C" PRIMARY KEY,
    owner           text COLLATE "C" NOT NULL,
    keyspace_id     text COLLATE "C" NOT NULL,
    token_id        bytea NOT NULL UNIQUE,
    encrypted_terms bytea NOT NULL,
    link_id         bytea UNIQUE,
    encrypted_token bytea
);

CREATE INDEX portal_sessions_by_owner ON keyledger.portal_sessions (owner, created_at);
CREATE INDEX portal_sessions_by_expiry ON keyledger.portal_sessions (expires_at);
