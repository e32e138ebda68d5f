package main

import (
	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/cmd/keyledger/internal/keyfile"
	"github.com/keyledger/keyledger/domain"
)

// This file groups the rows of one secret. A row that has the secret itself links the rows that have any of its hashes.

// wholeSecretSchemes are the schemes whose hash belongs to exactly one secret. A Sanctum hash accepts any text before the bar.
var wholeSecretSchemes = []domain.HashScheme{domain.SchemeSHA256, domain.SchemeSHA512}

// link puts all of a row's digests into one repeatedSecret. It merges the
// groups that had those digests, so all rows must be linked before any row is added.
func (r repeatedSecrets) link(row *keyfile.Row) {
	scheme := hashOfRow(row).scheme
	secret := r.byDigest[row.Key.Hash]
	if secret == nil {
		secret = &repeatedSecret{scheme: scheme}
	}
	secret.preferSanctum(scheme)

	for _, digest := range row.Digests() {
		switch other := r.byDigest[digest]; {
		case other == nil:
			r.assign(secret, digest)
		case other != secret:
			secret.preferSanctum(other.scheme)
			r.assign(secret, other.digests...)
		}
	}

	if row.Secret == "" {
		return
	}
	for _, scheme := range wholeSecretSchemes {
		r.plainSecrets[hashOfSecret(scheme, row.Secret)] = row.Secret
	}
}

func (r repeatedSecrets) assign(secret *repeatedSecret, digests ...string) {
	secret.digests = append(secret.digests, digests...)
	for _, digest := range digests {
		r.byDigest[digest] = secret
	}
}

// preferSanctum makes the key accept what a row of this scheme accepts. Only a Sanctum row accepts more than the secret itself.
func (s *repeatedSecret) preferSanctum(scheme domain.HashScheme) {
	if scheme == domain.SchemeSanctum {
		s.scheme = scheme
	}
}

// useCommonHash gives a row the same hash as the rows that are linked to it, so that the service makes one key of them.
// A row that has only a hash also gets the secret, with which it finds the existing keys of other schemes.
func (r repeatedSecrets) useCommonHash(row *keyfile.Row) {
	secret := r.byDigest[row.Key.Hash]
	if secret == nil {
		return
	}
	if row.Secret == "" {
		row.Secret = r.plainSecrets[hashOfRow(row)]
	}
	if row.Secret == "" {
		return
	}

	// The key must not get a Sanctum hash that no row has, because that hash would accept other tokens too.
	if hash := hashOfSecret(secret.scheme, row.Secret); r.byDigest[hash.digest] == secret {
		row.Key.Hash, row.Key.HashScheme = hash.digest, client.HashScheme(hash.scheme)
	}
}

// linksFor returns the links among the rows of a file. For a pipe, it returns the links among the given rows alone.
func (j *importJob) linksFor(rows []*keyfile.Row) repeatedSecrets {
	if j.file.isRereadable() {
		return j.repeatedSecrets
	}
	links := newRepeatedSecrets()
	for _, row := range rows {
		links.link(row)
	}
	return links
}
