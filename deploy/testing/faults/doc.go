// Package faults tests that Keyledger's guarantees hold while a cluster of real
// processes is being broken.
//
// Three nodes run on one Postgres and one NATS, with a proxy on every network
// link. Clients write and verify on all three nodes, and through two processes that
// cache verdicts, while the test injects a schedule of faults. Afterwards Porcupine,
// a linearizability checker, looks for an order of the recorded operations in which
// every response is correct. The test also compares the event logs with what the
// clients were told.
//
// Some faults rewind the database to a backup. The keys that a rewind touches are
// then checked for a weaker promise: what was taken away stays taken away.
//
//	go test ./deploy/testing/faults                                     # one seed
//	go test ./deploy/testing/faults -run Promises -v -timeout 1h -long  # 20 seeds
//
// A seed determines the faults, their order and their durations. It does not
// determine how the processes interleave. See docs/faults.md.
//
// This package is not an interface: it may change in any release.
package faults
