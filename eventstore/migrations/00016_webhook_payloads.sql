-- +goose Up
-- Running nodes cannot use the table while this migration waits for a lock, and a backup
-- can hold one for hours. So the migration gives up quickly, and Migrate tries it again.
SET LOCAL lock_timeout = '200ms';

-- Neither is set before the log has format 2, so an older node loses nothing when it writes a row without them.
-- content_type is NULL for application/json.
ALTER TABLE keyledger.webhooks ADD COLUMN include_private boolean NOT NULL DEFAULT false, ADD COLUMN content_type text;
