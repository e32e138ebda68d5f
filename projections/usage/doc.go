// Package usage records verifies in the usage log, and applies that log to the
// usage tables: each key's last_used_at, its counts and its credit balance, and the
// rollups from which [Sum] answers reports.
//
// # Each verify counts once
//
// [Tallies] count verifies in memory and append them as keys.used events. If the
// outcome of an append is unknown, the retry first looks for the events in the log.
//
// The requests of root keys are counted in the same way, as root_keys.used events. Those
// events have no records, so they never reach the rollups.
//
// A [Consumer] applies the events to the tables. The cursor is a row that holds
// the position and hash of the last applied event. Every writer of the tables
// locks the cursor, and commits the new cursor together with its changes.
//
// The Consumer receives events from NATS, but Postgres is the source of truth.
// Events from NATS are applied only if they continue the hash chain from the
// cursor and the last of them is in the log. Otherwise the Consumer reads the log.
//
// The cursor also names the active Consumer, but only to avoid duplicate work.
// Another node's Consumer takes over when the cursor is behind the log and has
// stopped moving.
//
// Balances and spend ids do not wait for the Consumer. A [SpendWriter] writes them
// in the transaction that appends their events.
//
// # Rollups
//
// Each keys.used, usage.charged and usage.settled event gives some records (record.go).
// The Consumer adds a record to its key's open record if it can (open_records.go), and
// otherwise to the rollups (rollup.go). A report adds up both (query.go).
//
// # Pruning
//
// [Prune] deletes old events. For every key that has lost an event, the log keeps
// a usage.pruned event with a snapshot of the key's usage at the position of that
// usage.pruned event. The snapshot covers all of the key's earlier events, so the
// key needs a new snapshot only when the snapshot itself is pruned. The hourly
// counts always reflect just the keys.used events that remain. Each owner's monthly
// totals and balance are restated in the same way. The other rollups reflect just the
// events that remain.
//
// This package is not an interface: it may change in any release.
package usage
