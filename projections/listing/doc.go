// Package listing keeps the current state in Postgres. It stores one row for each
// subject, which is anything that lifecycle events are about: a key, a role, an
// owner and so on. A row is written in the same transaction as its events, so a
// list is never stale.
//
// # Rows and views
//
// A row is the result of applying its subject's own events, and depends on
// nothing else. A key's owner, roles, usage and pending cascades are joined in
// when the key is read. The result is a view, such as [KeyView]. A [Detail]
// says how much of those other objects a view has.
//
// # Reading and writing
//
// A [Session] is the listing as one transaction sees it, with a [Rows] for each
// [Table]. [Read] runs a session on a snapshot. [Writer.Write] runs a session
// inside an append, while the lifecycle log is locked.
//
// A session buffers its changes until [Session.Flush]. Lookups by id or name see
// the buffered changes. Queries that a command may run, such as
// [Session.KeysWithHashes], flush first. Paged lists do not flush, because they
// are meant for snapshots.
//
// # Quotas
//
// The listing also keeps the sum of what each organization's rows count for in its
// quotas. See quota_use.go.
//
// # Lists
//
// Every list is ordered by (created_at, position), newest first. A page starts
// next to the row that its [Cursor] names, and never at an OFFSET. To follow a
// list of keys, read reader.go (the snapshot), key_search.go (filters become SQL conditions),
// page.go (the page and its neighbors), list_query.go (the SQL text), page_fill.go (the bound
// on a page's bytes) and key_view.go.
//
// # Replaying the log
//
// Every row can be computed again from the log. [Compare] finds the rows that are
// wrong, [Repair] corrects them, and [Populate] fills empty tables. [InMemory] and
// [Session.KeysAt] show the past.
//
// This package is not an interface: it may change in any release.
package listing
