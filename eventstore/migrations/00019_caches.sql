-- +goose Up
-- `pg_restore --clean` of a backup from before this migration leaves this table behind.
DROP TABLE IF EXISTS keyledger.caches;

-- One row for each client's cache. A row outlives its lease, so that a late report still counts once.
-- No index has a column that a renewal changes, and the free space lets a renewal stay on its page.
CREATE TABLE keyledger.caches (
    started_at      timestamptz NOT NULL,
    lease_until     timestamptz NOT NULL,
    -- acknowledged is the position in the lifecycle log up to which the cache has applied its invalidations.
    acknowledged    bigint NOT NULL,
    last_report     bigint NOT NULL DEFAULT 0,
    closed          boolean NOT NULL DEFAULT false,
    organization_id text COLLATE "C" NOT NULL,
    root_key_id     text COLLATE "C" NOT NULL,
    id              text COLLATE "C" NOT NULL,
    description     text NOT NULL,
    -- report_claims has the random numbers with which nodes claimed the last reports, newest first.
    report_claims   bigint[] NOT NULL DEFAULT '{}',
    PRIMARY KEY (organization_id, root_key_id, id)
) WITH (fillfactor = 50);
