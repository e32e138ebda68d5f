// Package addresses keeps the last addresses that presented each key.
//
// Addresses are personal data, so they are in neither log. The table key_addresses is their only
// copy, and has one row for each key. A [Collector] gathers them in memory, and merges them into the table in batches.
//
// # Erasure
//
// Every transaction that writes the table first takes one advisory lock. An append that erases a key or an
// owner, or that changes a key's owner, takes the lock and deletes the rows just before it commits: see [DeleteAtCommit].
// A Collector takes the lock, and only then reads whether each key is erased and who owns it. So either
// the Collector's rows are committed before the deletion, or the Collector sees the erasure and drops its addresses.
//
// This package is not an interface: it may change in any release.
package addresses
