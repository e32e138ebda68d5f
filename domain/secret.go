package domain

import (
	"hash/crc32"
	"math/big"
	"regexp"
	"strings"
)

// Secret is the text that a key's holder presents. A secret that Keyledger
// generates has the form
//
//	<prefix>_<random part><checksum>
//
// The random part is in base62, and the checksum is the CRC-32 of the random part
// in six base62 digits. An imported secret may have any form.
type Secret string

// The prefixes of secrets.
const (
	DefaultPrefix = "kl"
	RootPrefix    = "kl_root"
)

// Limits on secrets.
const (
	MaxSecretBytes = 512
	// MinRandomBytes gives every generated secret at least 160 random bits.
	MinRandomBytes = 20
	// MaxRandomBytes keeps a generated secret shorter than MaxSecretBytes.
	MaxRandomBytes = 255
	// MinRootSecretLength applies to a root secret that an operator chooses.
	MinRootSecretLength = 24
)

const (
	base62Digits = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
	// minRandomDigits is the length of MinRandomBytes in base62.
	minRandomDigits = 27
	checksumDigits  = 6
	maxPrefixBytes  = 32
	// hintLength is the number of characters that a hint shows from each end of a secret.
	hintLength = 4
)

var prefixPattern = regexp.MustCompile(`^[A-Za-z0-9_-]*$`)

// CheckPrefix refuses a prefix that is too long, or that is not safe in a header
// or a URL. An absent prefix is accepted.
func CheckPrefix(prefix string) error {
	if len(prefix) > maxPrefixBytes || !prefixPattern.MatchString(prefix) {
		return Invalid("prefix", "must be at most %d letters, digits, underscores or hyphens", maxPrefixBytes)
	}
	return nil
}

// NewSecret builds a secret from a prefix and at least MinRandomBytes random bytes.
func NewSecret(prefix string, random []byte) Secret {
	digits := new(big.Int).SetBytes(random).Text(62)
	padding := strings.Repeat("0", base62Length(len(random))-len(digits))
	randomPart := padding + digits

	checksum := encodeChecksum(crc32.ChecksumIEEE([]byte(randomPart)))
	return Secret(prefix + "_" + randomPart + string(checksum[:]))
}

// base62Length returns how many base62 digits can hold any number of byteCount bytes.
func base62Length(byteCount int) int {
	// A base62 digit carries 5.954 bits. The division rounds up.
	const millibitsPerDigit = 5954
	millibits := byteCount * 8 * 1000
	return (millibits + millibitsPerDigit - 1) / millibitsPerDigit
}

// encodeChecksum writes a CRC in base62, with leading zeros.
func encodeChecksum(crc uint32) [checksumDigits]byte {
	var digits [checksumDigits]byte
	for i := checksumDigits - 1; i >= 0; i-- {
		digits[i] = base62Digits[crc%62]
		crc /= 62
	}
	return digits
}

// countLeadingBase62 returns the number of base62 digits that text starts with.
func countLeadingBase62(text string) int {
	for i := range len(text) {
		if !isBase62(text[i]) {
			return i
		}
	}
	return len(text)
}

func isBase62(c byte) bool {
	return ('0' <= c && c <= '9') || ('a' <= c && c <= 'z') || ('A' <= c && c <= 'Z')
}

// Check refuses text that cannot be any key's secret. It does not test the
// checksum, because an imported secret has none.
func (s Secret) Check(param string) error {
	if s == "" {
		return Invalid(param, "is required")
	}
	if len(s) > MaxSecretBytes {
		return Invalid(param, "must be at most %d bytes, got %d", MaxSecretBytes, len(s))
	}
	if strings.IndexByte(string(s), 0) >= 0 {
		return Invalid(param, "must not contain a NUL character")
	}
	return nil
}

// CheckRoot validates a root secret that an operator chose.
func (s Secret) CheckRoot(param string) error {
	if len(s) < MinRootSecretLength {
		return Invalid(param, "must be at least %d characters, got %d", MinRootSecretLength, len(s))
	}
	if strings.ContainsFunc(string(s), func(r rune) bool { return r <= ' ' || r > '~' }) {
		return Invalid(param, "must be printable ASCII with no spaces")
	}
	return s.Check(param)
}

// SecretHint holds the few characters of a secret that may be shown again, so that
// people can recognize the key.
type SecretHint struct {
	Prefix string `json:"prefix,omitzero"`
	// Start is the beginning of the secret, including the prefix.
	Start    string `json:"start,omitzero"`
	LastFour string `json:"last_four,omitzero"`
}

// Hint returns the hint for a secret that was generated with prefix.
func (s Secret) Hint(prefix string) SecretHint {
	startLength := hintLength
	if strings.HasPrefix(string(s), prefix+"_") {
		startLength += len(prefix) + len("_")
	}
	return SecretHint{
		Prefix:   prefix,
		Start:    string(s[:startLength]),
		LastFour: string(s[len(s)-hintLength:]),
	}
}

// Redacted returns the text to show in place of the secret, such as kl_****a1b2.
func (h SecretHint) Redacted() string {
	if h.Prefix == "" {
		return secretMask + h.LastFour
	}
	return h.Prefix + "_" + secretMask + h.LastFour
}
