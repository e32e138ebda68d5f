-- +goose Up
SET LOCAL statement_timeout = 0;

-- Lets a list find the few unused keys among many. used_from trails
-- last_used_at by up to a day, so most usage writes still touch no index.
-- Until the first use, it is no later than the key's creation.
ALTER TABLE keyledger.last_used ADD COLUMN used_from timestamptz NOT NULL DEFAULT '-infinity',
    ADD CONSTRAINT used_from_trails CHECK (used_from <= last_used_at);

UPDATE keyledger.last_used SET used_from = last_used_at WHERE last_used_at IS NOT NULL;

-- Every key has a row from its creation on.
INSERT INTO keyledger.last_used (key_id, used_from) SELECT id, created_at FROM keyledger.keys ON CONFLICT DO NOTHING;

CREATE INDEX last_used_by_age ON keyledger.last_used (used_from);
