-- +goose Up
-- Running nodes cannot write while this migration waits for a lock, and a backup can
-- hold one for hours. So the migration gives up quickly, and Migrate tries it again.
SET LOCAL lock_timeout = '200ms';

-- `pg_restore --clean` of a backup from before this migration leaves this table behind.
DROP TABLE IF EXISTS keyledger.key_addresses;

-- Nothing below is written before the log has format 2, so an older node has nothing to erase or to keep.

-- The last use of each old secret during its overlap.
ALTER TABLE keyledger.last_used ADD COLUMN previous_secrets json;

-- The last addresses that presented each key. They are in neither log, so they cannot be rebuilt.
CREATE TABLE keyledger.key_addresses (
    -- The earliest last_seen_at among the addresses, and the start of its day.
    -- Only the day is indexed, so that most updates touch no index.
    oldest_seen_at timestamptz NOT NULL,
    oldest_day     timestamptz NOT NULL,
    key_id         text COLLATE "C" PRIMARY KEY,
    owner          text COLLATE "C",
    addresses      json NOT NULL
) WITH (fillfactor = 80);

CREATE INDEX key_addresses_by_age ON keyledger.key_addresses (oldest_day);
CREATE INDEX key_addresses_by_owner ON keyledger.key_addresses (owner) WHERE owner IS NOT NULL;
