package domain

import (
	"hash/crc32"
	"iter"
	"strings"
)

// secretMask is shown in place of the hidden part of a secret.
const secretMask = "****"

// MaskSecrets replaces the random part and the checksum of every Keyledger secret
// in text with asterisks. It recognizes a secret by its checksum, so it leaves
// imported secrets alone. It does not copy text that contains no secret.
func MaskSecrets(text string) string {
	var masked strings.Builder
	copied := 0 // The text before this offset has been written to masked.
	for start, end := range secretBodies(text) {
		masked.WriteString(text[copied:start])
		masked.WriteString(secretMask)
		copied = end
	}

	if copied == 0 {
		return text
	}
	masked.WriteString(text[copied:])
	return masked.String()
}

// secretBodies yields the start and the end of the random part and the checksum of each Keyledger secret in text.
func secretBodies(text string) iter.Seq2[int, int] {
	return func(yield func(start, end int) bool) {
		offset := 0 // The text before this offset has been searched.
		for {
			underscore := strings.IndexByte(text[offset:], '_')
			if underscore < 0 {
				return
			}
			start := offset + underscore + 1
			offset = start + secretBodyLength(text[start:])
			if offset > start && !yield(start, offset) {
				return
			}
		}
	}
}

// secretBodyLength returns the length of the random part and the checksum that text
// starts with, or 0 if text does not start with them. It tries every length of the
// random part, because other letters may follow the secret without a separator.
func secretBodyLength(text string) int {
	digitCount := countLeadingBase62(text[:min(len(text), MaxSecretBytes)])
	if digitCount < minRandomDigits+checksumDigits {
		return 0
	}

	digits := []byte(text[:digitCount])
	crc := crc32.ChecksumIEEE(digits[:minRandomDigits])
	for randomLength := minRandomDigits; randomLength+checksumDigits <= digitCount; randomLength++ {
		following := digits[randomLength:]
		if encodeChecksum(crc) == [checksumDigits]byte(following) {
			return randomLength + checksumDigits
		}
		crc = crc32.Update(crc, crc32.IEEETable, following[:1])
	}
	return 0
}

// isIn reports whether text contains the secret. It ignores a secret so short that ordinary text may contain it.
func (s Secret) isIn(text string) bool {
	const minLength = 8
	return len(s) >= minLength && strings.Contains(text, string(s))
}

// maskIn replaces the secret in text with asterisks. Like isIn, it ignores a short secret.
func (s Secret) maskIn(text string) string {
	if !s.isIn(text) {
		return text
	}
	return strings.ReplaceAll(text, string(s), secretMask)
}
