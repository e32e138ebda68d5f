// Package index keeps everything that a verify needs in a node's memory. It holds
// every key and is not a cache, so even a verify of an unknown key reads no database.
//
// A million keys as ordinary Go structs would be large, and slow for the garbage
// collector to scan. So the index stores them like this:
//
//   - Each key and each owner is a record: a few fields packed into bytes (record.go).
//   - Records are stored end to end in a few large strings (arena.go). Each has a
//     number, its slot. Slots start at 1, and slot 0 means "none".
//   - Hash tables map an id or a secret's hash to a slot, and hold no pointers (hash_table.go).
//   - Keys with equal terms share one copy of those terms, a profile (profile.go).
//   - Each role's permissions are indexed once, and profiles point to the role (role.go).
//   - Each plan's permissions are indexed once too, and an owner's record has only the plan's slot (plan.go).
//
// A verify only reads the index, and caches nothing in it. It holds the lock just long
// enough to find the key, and then matches permissions against sets that never change.
//
// To apply an event, the index unpacks its subject, calls the subject's own Apply
// method from the domain package, and packs the result.
//
// This package is not an interface: it may change in any release.
package index
