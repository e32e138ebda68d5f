// Package testing has no code. Its directories hold the support that tests share,
// and the checks that belong to no single package:
//
//   - testbed starts real Postgres, NATS and PgBouncer servers for a test, and
//     proxies that can break the network path to them.
//   - apitest starts whole nodes on those servers, and has the HTTP client with
//     which tests call the nodes.
//   - npmtest packs the TypeScript client, and installs it in a project.
//   - caches runs the same scenarios against the Go and the TypeScript client's
//     cache. cachedapp is the Go process that it and faults use.
//   - faults tests that Keyledger's guarantees hold while a cluster of real
//     processes is being broken.
//   - upgrade tests that a cluster of the last release can be upgraded one node
//     at a time, while it serves.
//   - rewind tests what the nodes repair after a real backup is restored or a real
//     standby is promoted.
//   - metering tests that usage reports agree with the usage log, through prunes,
//     rebuilds and restores.
//   - bodies tests every route with its worst request bodies, on a node whose
//     memory is capped.
//   - gateway tests the example configurations in deploy/gateway with the real
//     nginx, Caddy and Traefik.
//   - lint has this project's own rules for golangci-lint.
//
// Only tests may import these packages. The linter enforces that.
//
// This package is not an interface: it may change in any release.
package testing
