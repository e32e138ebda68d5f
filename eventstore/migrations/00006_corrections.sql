-- +goose Up
-- Goes up when rows were corrected with no event, so that writers forget those that they keep.
ALTER TABLE keyledger.heads ADD COLUMN corrections bigint NOT NULL DEFAULT 0;
