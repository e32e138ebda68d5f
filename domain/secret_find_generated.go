package domain

import (
	"slices"
	"strings"
)

// GeneratedSecret is a secret with a valid checksum.
type GeneratedSecret struct {
	// Secret has the longest prefix that the text allows. The checksum does not cover the
	// prefix, so the real secret may be shorter. [GeneratedSecret.PrefixVariants] lists the possibilities.
	Secret Secret
	// Line counts from 1.
	Line int
}

// PrefixVariants returns the secret with each prefix that it may have, most likely first. The longest
// prefix is first, then those that start after a hyphen or an underscore, and then those that start inside a word.
func (g GeneratedSecret) PrefixVariants() []Secret {
	prefixLength := len(g.Secret) - len(bodyOf(g.Secret))
	if prefixLength == 0 {
		return nil
	}
	var afterSeparator, insideWord []Secret
	for start := prefixLength - 1; start > 0; start-- {
		if isBase62(g.Secret[start-1]) {
			insideWord = append(insideWord, g.Secret[start:])
		} else {
			afterSeparator = append(afterSeparator, g.Secret[start:])
		}
	}
	return slices.Concat([]Secret{g.Secret}, afterSeparator, insideWord)
}

// Redacted returns the text to show in place of the secret. It has no prefix, because the prefix is a guess.
func (g GeneratedSecret) Redacted() string {
	return SecretHint{LastFour: string(g.Secret[len(g.Secret)-hintLength:])}.Redacted()
}

// RedactedWithPrefix is like Redacted, for a secret whose prefix may be shown.
func (g GeneratedSecret) RedactedWithPrefix() string {
	return g.Secret.Hint(strings.TrimSuffix(string(g.Secret), g.Body())).Redacted()
}

// Body returns the secret from the underscore after its prefix on. That part is the same whatever the prefix is.
func (g GeneratedSecret) Body() string { return bodyOf(g.Secret) }

// bodyOf returns the last underscore and the text after it, or all of a secret that has no underscore.
func bodyOf(secret Secret) string {
	return string(secret[max(0, strings.LastIndexByte(string(secret), '_')):])
}

// WithAllPrefixVariants adds the variants that did not fit into Candidates, for a caller that can look up several batches.
func (f FoundSecrets) WithAllPrefixVariants() FoundSecrets {
	if !f.Incomplete {
		return f
	}
	candidates := slices.Clone(f.Candidates)
	for _, generated := range f.Generated {
		candidates = append(candidates, generated.PrefixVariants()...)
	}
	f.Candidates = Distinct(candidates)
	return f
}

// Unmatched returns the generated secrets that are not among the candidates that matched a key, each only once.
// A secret is unknown only if all of its prefix variants were candidates. Otherwise it is unchecked, and may belong to a key.
func (f FoundSecrets) Unmatched(matched []Secret) (unknown, unchecked []GeneratedSecret) {
	isCandidate := map[Secret]bool{}
	for _, candidate := range f.Candidates {
		isCandidate[candidate] = true
	}
	uncheckedBodies := map[string]bool{}
	for _, generated := range f.Generated {
		if slices.ContainsFunc(generated.PrefixVariants(), func(variant Secret) bool { return !isCandidate[variant] }) {
			uncheckedBodies[bodyOf(generated.Secret)] = true
		}
	}

	seenBodies := map[string]bool{}
	for _, secret := range matched {
		seenBodies[bodyOf(secret)] = true
	}
	for _, generated := range f.Generated {
		body := bodyOf(generated.Secret)
		if seenBodies[body] {
			continue
		}
		seenBodies[body] = true
		if uncheckedBodies[body] {
			unchecked = append(unchecked, generated)
		} else {
			unknown = append(unknown, generated)
		}
	}
	return unknown, unchecked
}
