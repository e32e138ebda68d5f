-- +goose Up
-- Running nodes cannot write while this migration waits for a lock, and a backup can
-- hold one for hours. So the migration gives up quickly, and Migrate tries it again.
SET LOCAL lock_timeout = '200ms';
SET LOCAL statement_timeout = 0;

-- `pg_restore --clean` of a backup from before this migration leaves these tables behind.
DROP TABLE IF EXISTS keyledger.owner_balances, keyledger.spends, keyledger.credit_notices,
    keyledger.usage_by_key, keyledger.usage_by_keyspace, keyledger.usage_by_owner;

-- Nothing below is written before the log has format 2, so an older node loses nothing.

-- The last event that the rollups hold. They start from the oldest event once the log has format 2.
ALTER TABLE keyledger.usage_cursor ADD COLUMN rollup_position bigint NOT NULL DEFAULT 0;

-- A key's open record: usage of one hour that has not been added to the rollups yet.
ALTER TABLE keyledger.last_used
    ADD COLUMN open_hour timestamptz, ADD COLUMN open_verifies bigint, ADD COLUMN open_cost bigint,
    ADD COLUMN open_outcome smallint, ADD COLUMN open_organization_id text COLLATE "C",
    ADD COLUMN open_keyspace_id text COLLATE "C", ADD COLUMN open_owner text COLLATE "C", ADD COLUMN open_tags text;

CREATE INDEX last_used_by_open_hour ON keyledger.last_used (open_hour, open_organization_id) WHERE open_hour IS NOT NULL;

ALTER TABLE keyledger.owners ADD COLUMN allowance json;

-- A node of format 1 would prune events without taking them out of the rollups.
CREATE TRIGGER refuse_format_1_prune BEFORE UPDATE ON keyledger.heads FOR EACH ROW
    WHEN (NEW.pruned_position <> OLD.pruned_position AND current_setting('application_name') = 'keyledger append'
        AND coalesce(current_setting('keyledger.format', true), '') = '')
    EXECUTE FUNCTION keyledger.refuse_format_1();

-- The next two tables are written in the spend's own transaction. position is that of the event that wrote the row.
CREATE TABLE keyledger.owner_balances (
    position bigint NOT NULL,
    owner    text COLLATE "C" PRIMARY KEY,
    balance  json NOT NULL
) WITH (fillfactor = 70);

CREATE TABLE keyledger.spends (
    position   bigint NOT NULL,
    charged_at timestamptz NOT NULL,
    key_id     text COLLATE "C" NOT NULL,
    spend_id   text COLLATE "C" NOT NULL,
    spend      json NOT NULL,
    PRIMARY KEY (key_id, spend_id)
);

CREATE INDEX spends_by_age ON keyledger.spends (charged_at);

-- Lifecycle events that a spend has caused, and that no node has appended yet.
CREATE TABLE keyledger.credit_notices (
    number          bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    organization_id text COLLATE "C" NOT NULL,
    subject         text COLLATE "C" NOT NULL,
    type            text COLLATE "C" NOT NULL,
    data            json NOT NULL
);

-- The rollups. A row is the sum of one hour, day or month, as span says. An absent id is the empty text.
-- cost is numeric, because a thousand verifies of the largest cost would overflow a bigint.
-- The tags are identified by a hash, because they can be too long for an index.
CREATE TABLE keyledger.usage_by_key (
    start           timestamptz NOT NULL,
    verifies        bigint NOT NULL,
    cost            numeric NOT NULL,
    outcome         smallint NOT NULL,
    span            text COLLATE "C" NOT NULL,
    organization_id text COLLATE "C" NOT NULL,
    keyspace_id     text COLLATE "C" NOT NULL,
    owner           text COLLATE "C" NOT NULL,
    key_id          text COLLATE "C" NOT NULL,
    tags_hash       bytea NOT NULL,
    tags            jsonb,
    PRIMARY KEY (key_id, span, start, outcome, tags_hash, owner, keyspace_id, organization_id)
) WITH (fillfactor = 90);

-- Every outcome is above 0. The condition keeps this index for the reports that repeat it. Without statistics,
-- the planner would otherwise prefer it to the primary key, and scan a whole organization to find one row.
CREATE INDEX usage_by_key_in_organization ON keyledger.usage_by_key (organization_id, span, start) WHERE outcome > 0;
CREATE INDEX usage_by_key_of_owner ON keyledger.usage_by_key (owner, span, start) WHERE owner <> '';

CREATE TABLE keyledger.usage_by_keyspace (
    start           timestamptz NOT NULL,
    verifies        bigint NOT NULL,
    cost            numeric NOT NULL,
    outcome         smallint NOT NULL,
    span            text COLLATE "C" NOT NULL,
    organization_id text COLLATE "C" NOT NULL,
    keyspace_id     text COLLATE "C" NOT NULL,
    tags_hash       bytea NOT NULL,
    tags            jsonb,
    PRIMARY KEY (organization_id, span, start, keyspace_id, outcome, tags_hash)
) WITH (fillfactor = 70);

-- Months only. Pruning leaves this table alone.
CREATE TABLE keyledger.usage_by_owner (
    start           timestamptz NOT NULL,
    verifies        bigint NOT NULL,
    cost            numeric NOT NULL,
    -- The position of the latest usage.pruned event that restates this row.
    carried         bigint NOT NULL DEFAULT 0,
    outcome         smallint NOT NULL,
    span            text COLLATE "C" NOT NULL,
    organization_id text COLLATE "C" NOT NULL,
    keyspace_id     text COLLATE "C" NOT NULL,
    owner           text COLLATE "C" NOT NULL,
    PRIMARY KEY (owner, span, start, outcome, keyspace_id, organization_id)
) WITH (fillfactor = 90);

CREATE INDEX usage_by_owner_in_organization ON keyledger.usage_by_owner (organization_id, span, start) WHERE outcome > 0;
