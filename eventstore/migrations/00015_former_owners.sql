-- +goose Up
-- The last statement must see the events that running nodes append during this migration.
SET TRANSACTION ISOLATION LEVEL READ COMMITTED;
SET LOCAL statement_timeout = 0;
-- Running nodes cannot write while this migration waits for a lock. So it gives up quickly, and Migrate tries it again.
SET LOCAL lock_timeout = '200ms';

-- `pg_restore --clean` of a backup from before this migration leaves this table behind.
DROP TABLE IF EXISTS keyledger.former_owners;

-- One row for each event that changed a key's owner. With the key's present owner, the
-- rows say whose key it was at any position, so the log needs no index by owner.
CREATE TABLE keyledger.former_owners (
    key_id   text COLLATE "C" NOT NULL,
    position bigint NOT NULL,
    -- The owner before the event, or NULL if the key had none.
    owner    text COLLATE "C",
    PRIMARY KEY (key_id, position)
);

CREATE INDEX former_owners_by_owner ON keyledger.former_owners (owner) WHERE owner IS NOT NULL;

-- A plan that was cached while the log was small would scan the whole log.
-- +goose StatementBegin
CREATE OR REPLACE FUNCTION keyledger.record_former_owners(after_position bigint, last_position bigint) RETURNS void
LANGUAGE plpgsql SET plan_cache_mode = force_custom_plan AS $$
BEGIN
    INSERT INTO keyledger.former_owners (key_id, position, owner)
    SELECT e.subject, e.position, (
        SELECT earlier.data ->> 'owner' FROM keyledger.events earlier
        WHERE earlier.subject = e.subject AND earlier.position < e.position AND earlier.type IN ('key.created', 'key.updated')
        ORDER BY earlier.position DESC LIMIT 1)
    FROM keyledger.events e
    WHERE e.position > after_position AND e.position <= last_position
        AND e.type = 'key.updated' AND strpos(e.data ->> 'changed', '"owner_id"') > 0
    ON CONFLICT (key_id, position) DO UPDATE SET owner = excluded.owner;
END
$$;
-- +goose StatementEnd

-- +goose StatementBegin
CREATE OR REPLACE FUNCTION keyledger.record_former_owner() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    PERFORM keyledger.record_former_owners(NEW.position - 1, NEW.position);
    RETURN NULL;
END
$$;
-- +goose StatementEnd

-- The existing events are read before the trigger is created, because creating it stops appends until the commit.
SELECT keyledger.record_former_owners(0, position), set_config('keyledger.recorded_until', position::text, true)
FROM keyledger.heads WHERE log = 'lifecycle';

-- A trigger also covers the appends of a node of format 1, and the restore of an export.
-- Its condition is only a quick first test, which spares all other events the function.
CREATE TRIGGER record_former_owner AFTER INSERT ON keyledger.events FOR EACH ROW
    WHEN (NEW.type = 'key.updated' AND strpos(NEW.data::text, '"owner_id"') > 0)
    EXECUTE FUNCTION keyledger.record_former_owner();

SELECT keyledger.record_former_owners(current_setting('keyledger.recorded_until')::bigint, position)
FROM keyledger.heads WHERE log = 'lifecycle';
