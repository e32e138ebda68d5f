package domain

import (
	"crypto/sha256"
	"crypto/sha512"
	"strings"
)

// HashScheme says how another system turned a secret into the digest that it stored.
//
// Keyledger stores one [Hash] for each secret, whatever its scheme. For any scheme but
// SHA-256, the Hash covers the scheme's name too. A Hash therefore matches only under its
// own scheme, and rotation, erasure and the repair of a rewind need not know about schemes.
type HashScheme string

const (
	// SchemeSHA256 is the SHA-256 of the whole secret. It is the zero value, so that events and rows leave it out.
	SchemeSHA256 HashScheme = ""
	// SchemeSHA512 is the SHA-512 of the whole secret.
	SchemeSHA512 HashScheme = "sha512"
	// SchemeSanctum is the SHA-256 of what follows the secret's first "|". As in
	// Laravel Sanctum, a secret that has no "|" is hashed whole.
	SchemeSanctum HashScheme = "sanctum"
)

// HashSchemes lists every scheme. If keys of several schemes are equally good matches for a secret, the first wins.
var HashSchemes = []HashScheme{SchemeSHA256, SchemeSHA512, SchemeSanctum}

// ParseHashScheme returns the scheme with this name. An empty name means SHA-256.
func ParseHashScheme(name string) (HashScheme, error) {
	for _, scheme := range HashSchemes {
		if name == string(scheme) || name == scheme.Name() {
			return scheme, nil
		}
	}
	return "", Invalid("hash_scheme", "must be sha256, sha512 or sanctum")
}

// Name returns the scheme's name in the API.
func (s HashScheme) Name() string {
	if s == SchemeSHA256 {
		return "sha256"
	}
	return string(s)
}

// AppendDigest appends the digest that the other system stores for a secret.
func (s HashScheme) AppendDigest(buf []byte, secret Secret) []byte {
	if s == SchemeSHA512 {
		// Copying the secret to the stack avoids an allocation in a verify.
		var text [MaxSecretBytes]byte
		digest := sha512.Sum512(append(text[:0], secret...))
		return append(buf, digest[:]...)
	}

	if _, afterID, hasID := strings.Cut(string(secret), "|"); hasID && s == SchemeSanctum {
		secret = Secret(afterID)
	}
	digest := secret.Hash()
	return append(buf, digest[:]...)
}

// ParseDigest parses a digest that is written in hex, or in standard or URL-safe
// base64 with or without padding. It refuses a digest of only zeros.
func (s HashScheme) ParseDigest(text string) ([]byte, error) {
	if s == SchemeSHA512 {
		digest, ok := decodeDigest(text, sha512.Size)
		if !ok {
			return nil, Invalid("hash", "must be a SHA-512 in hex (128 characters) or base64 (86 or 88)")
		}
		return digest, nil
	}

	digest, ok := decodeDigest(text, sha256.Size)
	if !ok {
		return nil, Invalid("hash", "must be a SHA-256 in hex (64 characters) or base64 (43 or 44)")
	}
	return digest, nil
}

// Hash returns what Keyledger stores for a secret that was imported under this scheme.
func (s HashScheme) Hash(secret Secret) Hash {
	var digest [sha512.Size]byte
	return s.hashOfDigest(s.AppendDigest(digest[:0], secret))
}

func (s HashScheme) hashOfDigest(digest []byte) Hash {
	if s == SchemeSHA256 {
		return Hash(digest)
	}

	// No secret contains a NUL, so nobody can present this text as a secret of the scheme SHA-256.
	var buf [2 * sha512.Size]byte
	text := append(buf[:0], s...)
	text = append(text, 0)
	text = append(text, digest...)
	return sha256.Sum256(text)
}

// Hashes returns the secret's Hash under each of [HashSchemes].
func (s Secret) Hashes() []Hash {
	hashes := make([]Hash, len(HashSchemes))
	for i, scheme := range HashSchemes {
		hashes[i] = scheme.Hash(s)
	}
	return hashes
}

// SecretStatus says how well one secret of a key works. A lower value is stricter.
//
// An import cannot tell that a SHA-256 and a SHA-512 come from the same secret, so one secret
// can belong to several keys. The key with the lowest status then answers for the secret.
// Importing a revoked secret again under another scheme therefore does not make it work.
type SecretStatus int

// The statuses of a secret, from the strictest.
const (
	secretRevoked SecretStatus = iota
	secretRetired
	secretSuspended
	secretActive
)

// SecretStatus returns the status of one secret. hash must belong to the key's current secret or to a retired secret.
func (k *Key) SecretStatus(hash Hash, now Time) SecretStatus {
	status := k.Status(now)
	switch {
	case !k.AcceptsSecret(hash, now):
		return secretRetired
	case status == StatusRevoked:
		return secretRevoked
	case status != StatusActive:
		return secretSuspended
	default:
		return secretActive
	}
}
