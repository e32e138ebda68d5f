-- +goose Up
-- Running nodes cannot write while this migration waits for a lock, and a backup can
-- hold one for hours. So the migration gives up quickly, and Migrate tries it again.
SET LOCAL lock_timeout = '200ms';

-- hash_scheme is NULL for SHA-256. Neither column is set before the log has format 2,
-- so an older node loses nothing when it writes a row without them.
ALTER TABLE keyledger.keys ADD COLUMN hash_scheme text, ADD COLUMN imported_last_used_at timestamptz;
