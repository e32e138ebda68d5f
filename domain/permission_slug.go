package domain

import (
	"strings"
	"unicode"
)

// CleanSlugs validates the slugs of permissions and returns them without duplicates.
func CleanSlugs(param string, slugs []string) ([]string, error) {
	if err := CheckCount(param, len(slugs), MaxPermissions); err != nil {
		return nil, err
	}
	for _, slug := range slugs {
		if err := checkSlug(param, slug); err != nil {
			return nil, err
		}
	}
	return Distinct(slugs), nil
}

// checkSlug refuses a slug that contains a secret, or that could not be written
// in a [PermissionQuery].
func checkSlug(param, slug string) error {
	// A masked secret would end in asterisks, which are wildcards in a slug.
	if err := checkIdentifier(param, slug); err != nil {
		return err
	}
	if strings.ContainsFunc(slug, isSlugDelimiter) || isOperator(slug) {
		return Invalid(param, "must have no spaces or parentheses and not be AND or OR, got %q", slug)
	}
	return nil
}

// isSlugDelimiter reports whether r ends a slug in a [PermissionQuery].
func isSlugDelimiter(r rune) bool { return unicode.IsSpace(r) || r == '(' || r == ')' }

// PermissionMatches reports whether a granted permission covers the wanted
// permission. In the granted permission, * matches any sequence of characters.
func PermissionMatches(granted, wanted string) bool {
	// The text before the first wildcard must be at the start.
	prefix, pattern, hasWildcard := strings.Cut(granted, "*")
	if !hasWildcard {
		return granted == wanted
	}
	unmatched, hasPrefix := strings.CutPrefix(wanted, prefix)
	if !hasPrefix {
		return false
	}

	for {
		literal, restOfPattern, hasWildcard := strings.Cut(pattern, "*")
		if !hasWildcard {
			// The text after the last wildcard must be at the end.
			return strings.HasSuffix(unmatched, literal)
		}

		// The text between two wildcards may be anywhere. Taking its first
		// occurrence leaves the most room for the rest of the pattern.
		_, afterLiteral, found := strings.Cut(unmatched, literal)
		if !found {
			return false
		}
		pattern = restOfPattern
		unmatched = afterLiteral
	}
}
