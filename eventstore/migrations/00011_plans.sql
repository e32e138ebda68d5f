-- +goose Up
-- Running nodes cannot write while this migration waits for a lock, and a backup can
-- hold one for hours. So the migration gives up quickly, and Migrate tries it again.
SET LOCAL lock_timeout = '200ms';
SET LOCAL statement_timeout = 0;

-- No owner has a plan before the log has format 2, so an older node loses nothing when it writes a row without one.
-- A deleted owner has no plan.
ALTER TABLE keyledger.owners ADD COLUMN plan_id text COLLATE "C";

CREATE INDEX owners_by_plan ON keyledger.owners (plan_id, created_at, position) WHERE plan_id IS NOT NULL;

-- `pg_restore --clean` of a backup from before this migration leaves this table behind.
DROP TABLE IF EXISTS keyledger.plans;

CREATE TABLE keyledger.plans (
    id              text COLLATE "C" PRIMARY KEY,
    organization_id text COLLATE "C" NOT NULL,
    position        bigint NOT NULL,
    version         bigint NOT NULL,
    created_at      timestamptz NOT NULL,
    updated_at      timestamptz NOT NULL,
    name            text COLLATE "C",
    meta            json,
    permissions     json,
    rate_limits     json,
    credits         json,
    deleted         boolean NOT NULL
);

CREATE INDEX plans_in_order ON keyledger.plans (organization_id, created_at, position) WHERE NOT deleted;
CREATE UNIQUE INDEX plans_by_name ON keyledger.plans (name, organization_id) WHERE NOT deleted;
