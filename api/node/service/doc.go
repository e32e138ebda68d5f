// Package service holds Keyledger's use cases. Every API, console page and
// operator's command reads and changes state through this package.
//
// # Writes
//
// Every write takes the same steps. key_revoke.go is a short example.
//
//  1. The use case checks the caller's permissions, and passes a decide function
//     to commit (write.go).
//  2. The node's writer locks the lifecycle log, and runs the decide functions of
//     all the waiting writes in one transaction.
//  3. Each decide function reads the current state through a writeTx (write_tx.go),
//     asks package domain which events to record, and records them.
//  4. The writer commits. The write then waits at the barrier until every node has
//     applied the events or has lost its lease.
//
// If a batch fails, the writer rolls it back and runs each write again on its own.
// A decide function may therefore run twice, and must change nothing except through
// its writeTx. A panic in a decide function is logged, and fails only that write.
//
// # Reads
//
// A read, such as a list of keys (keys.go), checks the caller's permissions and
// then queries one snapshot of the listing in Postgres (read.go).
//
// # Verifies
//
// A verify authenticates the root key (caller.go) and checks the customer's key
// (verify.go). Both steps use the node's in-memory index, which may answer only
// while the node holds a lease (lease.go), unless --serve-stale is set. A verify
// goes to the database only if the key or its owner has credits, or if the request
// has a spend id (verify_credits.go). Spends and settles are committed in batches,
// under the usage log's lock (spend_batch.go).
//
// # Errors
//
// A *domain.Error is safe to show to the caller, and the comments call it a client
// error. Any other error is internal, and its text is only logged.
//
// This package is not an interface: it may change in any release.
package service
