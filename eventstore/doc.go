// Package eventstore keeps the two logs in Postgres. It stores envelopes, and
// knows nothing about the keys that the events inside them describe.
//
// # Order
//
// An append locks the log's head row, takes the next positions and commits.
// Position order is therefore commit order, and there are no gaps: a reader that
// has seen position N has seen every position below N, whatever other
// transactions are open. Locks are always taken in this order: the lifecycle
// head, the usage head, other rows. Nothing depends on a database session, so
// everything works through a connection pooler in transaction mode.
//
// # The barrier
//
// A verify that starts after a write has returned sees that write, on every
// node. Only Postgres is needed for this. NATS just wakes nodes sooner.
//
//   - A [Follower] notes its own time t and commits a lease that ends at the
//     database's time plus L. Only then does it read the head and apply the log
//     up to the head. The node may answer until t + L, less a safety margin.
//   - A writer commits at position P. Only then does its [Barrier] read the leases.
//     The write returns when each node has either reported P, or reached the end
//     of the lease that the barrier first saw. A node that renews its lease after
//     that reads a head at or past P, so it cannot answer without the write.
//
// The nodes' clocks need not agree with each other or with the database's.
// The database's clock must not jump forward.
//
// # Caches
//
// A client's cache holds a lease in the same way, for one organization, and any node renews it.
//
//   - The client notes its own time t and polls with its cursor. [CachePolls] commits a lease, and the
//     cursor as the cache's acknowledgement. Only then does it read the head, and answer with the
//     changes up to the head. The client applies them, and may then answer until t + L, less the margin.
//   - [Barrier.WaitWithCaches] returns when each of the organization's caches has either acknowledged
//     the organization's last change, or reached the end of the lease that the barrier first saw.
//
// The changes are read from the log by their types, so a write stores nothing for the caches.
//
// # Rewinds
//
// A restored backup or an asynchronous failover loses the last events, and the last
// lease renewals. So a position counts only together with its hash, and on a new database
// server, writes are suspended for one lease, until every forgotten lease has ended.
// A [Follower] that has applied an event which the database lacks has it repaired
// before it answers again. Package rewinds describes that repair.
//
// This package is not an interface: it may change in any release.
package eventstore
