package domain

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// Limits on the text that callers send, in characters.
const (
	MaxNameLength        = 255
	MaxDescriptionLength = 2048
)

// CleanText validates a caller's text, which may have at most maxLength
// characters, and returns the text with any Keyledger secret masked.
func CleanText(param, text string, maxLength int) (string, error) {
	if !utf8.ValidString(text) {
		return "", Invalid(param, "must be valid UTF-8")
	}
	if strings.ContainsRune(text, 0) {
		return "", Invalid(param, "must not contain a NUL character")
	}
	if length := utf8.RuneCountInString(text); length > maxLength {
		return "", Invalid(param, "must be at most %d characters, got %d", maxLength, length)
	}
	return MaskSecrets(text), nil
}

// CleanName is like [CleanText], for a name that identifies something, such as an
// owner or a role. A name must not be blank, and must be valid in an HTTP header
// and in a CloudEvents attribute.
func CleanName(param, name string) (string, error) {
	name, err := CleanText(param, name, MaxNameLength)
	if err != nil {
		return "", err
	}
	if strings.TrimSpace(name) == "" {
		return "", Invalid(param, "must not be empty")
	}
	if strings.ContainsFunc(name, unicode.IsControl) {
		return "", Invalid(param, "must not contain control characters")
	}
	if strings.ContainsFunc(name, isNoncharacter) {
		return "", Invalid(param, "must not contain a Unicode noncharacter, such as U+FFFF")
	}
	return name, nil
}

// checkIdentifier is like [CleanName], but refuses a name that contains a secret.
// Masking the secret would make different identifiers equal.
func checkIdentifier(param, identifier string) error {
	masked, err := CleanName(param, identifier)
	if err != nil {
		return err
	}
	if masked != identifier {
		return errContainsSecret(param)
	}
	return nil
}

func errContainsSecret(param string) error { return Invalid(param, "must not contain a secret") }

func isNoncharacter(r rune) bool { return unicode.Is(unicode.Noncharacter_Code_Point, r) }

// CaseFold returns the form in which names are compared in a search. Two names have
// the same form if they differ only in case, in any script, or in whether an accent
// is a separate code point.
func CaseFold(text string) string {
	if isASCII(text) {
		return strings.ToLower(text)
	}
	decomposed := norm.NFD.String(text)
	folded := cases.Fold().String(decomposed)
	return norm.NFC.String(folded)
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf })
}
