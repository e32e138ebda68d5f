// Package replay applies the events of both logs again, from the beginning.
//
// [Replay] computes what the keys were at a past point, and [Review] what they could do
// during a period. [Compare] checks the read model in Postgres against the logs, [Rebuild]
// repairs the read model, and [Restore] fills an empty database. Each of them checks the
// logs' hash chains, and fails if a chain is broken.
//
// # Memory
//
// Replay and Review read the logs once, and never hold all the keys or all the owners in memory:
//
//  1. While the logs are read, the events of keys and of owners, and the usage of keys, are sorted
//     by subject in temporary files. Roles, plans and pending cascades stay in memory (history_read.go).
//  2. Each owner's events become one record of a table on disk (owners.go).
//  3. The keys' events are sorted again, into the order of the output (key_order.go).
//  4. One key after another is built from its events, and is joined with its owner and its roles.
//
// The temporary files never get an event's secret part.
//
// This package is not an interface: it may change in any release.
package replay
