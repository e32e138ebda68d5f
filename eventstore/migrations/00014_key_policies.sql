-- +goose Up
-- Running nodes cannot write or renew their leases while this migration waits for a lock, and a
-- backup can hold one for hours. So the migration gives up quickly, and Migrate tries it again.
SET LOCAL lock_timeout = '200ms';
SET LOCAL statement_timeout = 0;

-- 0 means no limit. No keyspace has a policy before the log has format 2,
-- so an older node loses nothing when it writes a row without these columns.
ALTER TABLE keyledger.keyspaces
    ADD COLUMN max_lifetime_seconds bigint NOT NULL DEFAULT 0,
    ADD COLUMN disable_after_idle_seconds bigint NOT NULL DEFAULT 0;

-- These find an organization's strictest policy, for the keys that work in all keyspaces.
CREATE INDEX keyspaces_by_max_lifetime ON keyledger.keyspaces (organization_id, max_lifetime_seconds)
    WHERE max_lifetime_seconds > 0 AND NOT deleted;
CREATE INDEX keyspaces_by_idle_time ON keyledger.keyspaces (organization_id, disable_after_idle_seconds)
    WHERE disable_after_idle_seconds > 0 AND NOT deleted;

-- The usage log has every verify that the node answered before this time. A node of format 1 does not set it.
ALTER TABLE keyledger.leases ADD COLUMN usage_recorded_until timestamptz;
