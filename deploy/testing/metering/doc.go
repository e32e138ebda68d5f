// Package metering tests that usage reports, balances and spend ids agree with the
// usage log, also after a prune, a rebuild and a restore.
//
// The tests work out each report themselves, from the JSON of the events. They use none
// of the code that makes the rollups.
//
// This package is not an interface: it may change in any release.
package metering
