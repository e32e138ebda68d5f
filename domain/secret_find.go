package domain

import (
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	// MaxSecretCandidates is the largest number of candidates that [FindSecrets] returns. They fit in one batch.
	MaxSecretCandidates = MaxBatchSize
	// maxCandidateAttempts bounds the work on a text that repeats itself, and so never has enough distinct candidates.
	maxCandidateAttempts = 100 * MaxSecretCandidates
	// minPartBytes is the length of the shortest part of a text that counts as a candidate.
	minPartBytes = 4
)

// FoundSecrets is what [FindSecrets] has found in a text.
type FoundSecrets struct {
	// Generated has every secret whose checksum shows that Keyledger generated it, in the order of the lines.
	Generated []GeneratedSecret
	// Candidates has the parts of the text that could be a secret, most likely first and without duplicates.
	// An imported secret has no checksum, so only a lookup can tell whether a candidate is one.
	Candidates []Secret
	// Incomplete means that the text may have more candidates than were returned. Generated is always complete.
	Incomplete bool
}

// FindSecrets finds what may be a secret in pasted text, such as JSON, a command, a URL, a header or a sentence.
// It also looks behind the encodings that [decodings] undoes.
//
// Its work grows in proportion to the text. It finds no secret that is broken across lines,
// so a large file can be searched in pieces that end at line breaks.
func FindSecrets(text string) FoundSecrets {
	var found FoundSecrets
	var decodedLines []string
	lineNumber := 0
	for line := range strings.Lines(text) {
		lineNumber++
		decoded := decodings(strings.TrimSpace(line))
		found.Generated = append(found.Generated, findGeneratedSecrets(decoded, lineNumber)...)
		// Each line takes at least one attempt, so the lines after this many are never reached.
		if len(decodedLines) <= maxCandidateAttempts {
			decodedLines = append(decodedLines, decoded...)
		}
	}

	candidates := candidateList{seen: map[string]bool{}}
	whole := strings.TrimSpace(text)
	if Secret(whole).Check("") == nil && utf8.ValidString(whole) {
		candidates.addAnyLength(whole)
	}
	candidates.addGenerated(found.Generated)
	// Each way of splitting the text is a worse guess than the one before, so the best guesses survive the limit.
	for _, split := range []func(string) iter.Seq[string]{namedValues, wholeValues, tokens, tokenParts} {
		for _, line := range decodedLines {
			candidates.addAll(split(line))
		}
	}

	found.Candidates = candidates.secrets
	found.Incomplete = candidates.overflowed
	return found
}

// FindGeneratedSecrets is the part of [FindSecrets] that needs no lookup, for one line or a piece of one.
func FindGeneratedSecrets(line string) []GeneratedSecret {
	return findGeneratedSecrets(decodings(line), 1)
}

// findGeneratedSecrets searches the decodings of one line. A secret that is in several
// of them is returned once for each prefix, because a decoding can damage the prefix as well as repair it.
func findGeneratedSecrets(decoded []string, lineNumber int) []GeneratedSecret {
	var generated []GeneratedSecret
	seen := map[string]bool{}
	for _, text := range decoded {
		for start, end := range secretBodies(text) {
			underscore := start - 1
			prefixStart := underscore
			for prefixStart > 0 && underscore-prefixStart < maxPrefixBytes && isWordByte(text[prefixStart-1]) {
				prefixStart--
			}
			secret := text[prefixStart:end]
			if !seen[secret] {
				seen[secret] = true
				generated = append(generated, GeneratedSecret{Secret: Secret(secret), Line: lineNumber})
			}
		}
	}
	return generated
}

// candidateList collects distinct candidates, up to the limits.
type candidateList struct {
	secrets    []Secret
	seen       map[string]bool
	attempts   int
	overflowed bool
}

// addGenerated adds the likeliest variant of every secret before the second variant of any, and so on.
func (l *candidateList) addGenerated(generated []GeneratedSecret) {
	var variantsBySecret [][]Secret
	seen := map[Secret]bool{}
	for _, secret := range generated {
		variants := secret.PrefixVariants()
		if seen[secret.Secret] || len(variants) == 0 {
			continue
		}
		seen[secret.Secret] = true
		variantsBySecret = append(variantsBySecret, variants)
		if len(variantsBySecret) > MaxSecretCandidates {
			break
		}
	}

	for rank := range maxPrefixBytes {
		for _, variants := range variantsBySecret {
			if rank < len(variants) {
				l.add(string(variants[rank]))
			}
		}
	}
}

func (l *candidateList) addAll(parts iter.Seq[string]) {
	for part := range parts {
		if l.overflowed {
			return
		}
		l.add(part)
	}
}

func (l *candidateList) add(part string) {
	l.attempts++
	if l.attempts > maxCandidateAttempts {
		l.overflowed = true
		return
	}
	if len(part) >= minPartBytes && len(part) <= MaxSecretBytes && isPlainText(part) {
		l.addAnyLength(part)
	}
}

func (l *candidateList) addAnyLength(part string) {
	if l.seen[part] {
		return
	}
	if len(l.secrets) == MaxSecretCandidates {
		l.overflowed = true
		return
	}
	l.seen[part] = true
	l.secrets = append(l.secrets, Secret(part))
}

// isPlainText reports whether text is valid UTF-8 without control characters.
func isPlainText(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r == unicode.ReplacementChar || unicode.IsControl(r) })
}

// isWordByte reports whether c can be in the prefix of a generated secret.
func isWordByte(c byte) bool {
	return isBase62(c) || c == '_' || c == '-'
}
