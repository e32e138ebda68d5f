-- +goose Up
-- Running nodes cannot write while this migration waits for a lock, and a backup can
-- hold one for hours. So the migration gives up quickly, and Migrate tries it again.
SET LOCAL lock_timeout = '200ms';

-- The entries of each list are separated by spaces. Both stay null until the log has format 2.
ALTER TABLE keyledger.keys ADD COLUMN allowed_ips text, ADD COLUMN allowed_origins text;
