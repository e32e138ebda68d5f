-- +goose Up
-- Running nodes cannot renew their leases while this migration waits for a lock, and a backup
-- can hold one for hours. So the migration gives up quickly, and Migrate tries it again.
SET LOCAL lock_timeout = '200ms';
LOCK TABLE keyledger.leases IN ACCESS EXCLUSIVE MODE;
LOCK TABLE keyledger.heads IN SHARE ROW EXCLUSIVE MODE;

-- `pg_restore --clean` of a backup from before this migration leaves these objects behind.
DROP TABLE IF EXISTS keyledger.log_state, keyledger.rewinds, keyledger.rewind_events, keyledger.rewind_tasks,
    keyledger.rewind_outcomes, keyledger.unverified_messages;

-- One row, about the database as a whole.
CREATE TABLE keyledger.log_state (
    single             boolean PRIMARY KEY DEFAULT true CHECK (single),
    -- No event of a newer format may be written, and no node of an older format may hold a lease.
    format             integer NOT NULL,
    -- Where Keyledger last found this database. Both are NULL until it first looks.
    -- instance_id changes with each restart of Postgres, and server_id with each restore or failover.
    instance_id        text,
    server_id          text,
    server_changed_at  timestamptz,
    -- Until this time nothing is appended except repairs, and no node starts to answer.
    suspended_until         timestamptz NOT NULL DEFAULT '-infinity',
    -- Events that were written before this time and then lost are not repaired.
    rewind_accepted_at timestamptz
);

-- A new database starts at the newest format.
INSERT INTO keyledger.log_state (format)
SELECT CASE WHEN EXISTS (SELECT FROM keyledger.events) OR EXISTS (SELECT FROM keyledger.leases) THEN 1 ELSE 2 END;

-- A node of format 1 sets neither column.
ALTER TABLE keyledger.leases ADD COLUMN format integer NOT NULL DEFAULT 1, ADD COLUMN length interval;

-- FOR SHARE makes a rise of the format wait for this transaction, or this transaction wait for the rise.
-- +goose StatementBegin
CREATE OR REPLACE FUNCTION keyledger.refuse_format_1() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    log_format integer;
BEGIN
    SELECT format INTO log_format FROM keyledger.log_state FOR SHARE;
    IF log_format > 1 THEN
        RAISE EXCEPTION 'the log has format %, and this node knows only format 1: upgrade Keyledger', log_format;
    END IF;
    RETURN NEW;
END
$$;
-- +goose StatementEnd

CREATE TRIGGER refuse_format_1 BEFORE INSERT OR UPDATE OF lease_until ON keyledger.leases
    FOR EACH ROW WHEN (NEW.format = 1) EXECUTE FUNCTION keyledger.refuse_format_1();

-- A node's background jobs append without a lease. One of format 1 would rewrite
-- rows without the columns that it does not know. Its usage events stay acceptable.
CREATE TRIGGER refuse_format_1 BEFORE UPDATE ON keyledger.heads FOR EACH ROW
    WHEN (NEW.log = 'lifecycle' AND current_setting('application_name') = 'keyledger append'
        AND coalesce(current_setting('keyledger.format', true), '') = '')
    EXECUTE FUNCTION keyledger.refuse_format_1();

-- The remaining tables are the record of rewinds. They are not built from the log, so a rebuild leaves them alone.
CREATE TABLE keyledger.rewinds (
    id               text COLLATE "C" PRIMARY KEY,
    found_at         timestamptz(3) NOT NULL,
    -- The last event of each log that survived.
    position         bigint NOT NULL,
    usage_position   bigint NOT NULL,
    -- The last lost lifecycle event that any witness saw.
    last_lost        bigint NOT NULL,
    -- A witness has given the whole effect of the lost lifecycle events up to this one.
    covered_position bigint NOT NULL DEFAULT 0,
    covered_hash     bytea,
    accepted         boolean NOT NULL,
    finished         boolean NOT NULL
);

-- The public parts of the lost events. data is NULL for an event that was too large for NATS.
CREATE TABLE keyledger.rewind_events (
    rewind_id       text COLLATE "C" NOT NULL,
    log             text NOT NULL,
    position        bigint NOT NULL,
    hash            bytea NOT NULL,
    id              text COLLATE "C" NOT NULL,
    organization_id text COLLATE "C" NOT NULL,
    keyspace_id     text COLLATE "C",
    type            text COLLATE "C" NOT NULL,
    schema_version  integer NOT NULL,
    subject         text COLLATE "C" NOT NULL,
    time            timestamptz(3) NOT NULL,
    root_key_id     text COLLATE "C",
    user_id         text,
    data            json,
    PRIMARY KEY (log, position, hash)
);

CREATE INDEX rewind_events_by_subject ON keyledger.rewind_events (rewind_id, log, subject, position);

-- What a witness saw of each subject, until that has been repaired. Any node can finish the work from here.
CREATE TABLE keyledger.rewind_tasks (
    rewind_id text COLLATE "C" NOT NULL,
    phase     smallint NOT NULL,
    number    bigint GENERATED ALWAYS AS IDENTITY,
    subject   text COLLATE "C" NOT NULL,
    witnessed json NOT NULL,
    PRIMARY KEY (rewind_id, phase, number)
);

CREATE INDEX rewind_tasks_by_subject ON keyledger.rewind_tasks (subject);

CREATE TABLE keyledger.rewind_outcomes (
    rewind_id       text COLLATE "C" NOT NULL,
    organization_id text COLLATE "C" NOT NULL,
    kind            text COLLATE "C" NOT NULL,
    subject         text COLLATE "C" NOT NULL,
    -- True for a change that was made again, and false for something that could not be recovered.
    repaired        boolean NOT NULL,
    description     text COLLATE "C" NOT NULL,
    PRIMARY KEY (rewind_id, organization_id, subject, description)
);

-- Messages that were found in a stream, are not in the log, and have no valid signature. They are never applied.
CREATE TABLE keyledger.unverified_messages (
    log      text NOT NULL,
    sequence bigint NOT NULL,
    digest   bytea NOT NULL,
    found_at timestamptz(3) NOT NULL,
    subject  text NOT NULL,
    body     text NOT NULL,
    PRIMARY KEY (log, sequence, digest)
);
