// Package caches has only tests. Each runs one scenario of docs/cache-protocol.md against both clients' caches.
//
// Each cache is a real process: deploy/testing/cachedapp for Go, and api/typescript/test/cachedapp.ts with the packed
// package for TypeScript. A process reaches its node through a proxy, which can count, hold, change or drop the answers.
package caches
