package keyfile

import (
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/domain"
)

var (
	// bytesPrefix matches what databases and spreadsheets write in front of a hash, such as \x or 0x.
	bytesPrefix = regexp.MustCompile(`^'?(?i:\\{1,2}x|0x)?`)
	// algorithmPrefix matches a prefix such as sha256: or Django's sha512$$. It captures the number of bits.
	algorithmPrefix = regexp.MustCompile(`^(?i:sha-?(256|512)(?:\$\$|[:=$-]))`)
	// passwordHash matches the start of a hash from bcrypt, Argon2, scrypt or PBKDF2.
	passwordHash = regexp.MustCompile(`^(\$2[abxy]\$|\$?argon2|\$?scrypt\$|\$?pbkdf2[_-]|bcrypt(_sha256)?\$)`)
	// bareDigest matches 32 or 64 bytes in hex or base64. In base64, the last digit has unused bits, which are zero.
	bareDigest = regexp.MustCompile(`^(([0-9a-fA-F]{64}){1,2}|[\w+/-]{42}[AEIMQUYcgkosw048]=?|[\w+/-]{85}[AQgw](==)?)$`)
	// tableFooter matches the word in front of a total under a table.
	tableFooter = regexp.MustCompile(`^(?i:(sub)?totals?|sum|count):?$`)
)

func withoutHashPrefix(text string) string {
	return algorithmPrefix.ReplaceAllString(bytesPrefix.ReplaceAllString(text, ""), "")
}

func looksLikeHash(text string) bool {
	return bareDigest.MatchString(withoutHashPrefix(text)) || passwordHash.MatchString(text)
}

func looksMasked(secret string) bool {
	return strings.Contains(secret, "***") || strings.Contains(secret, "...") || strings.ContainsAny(secret, "…•\ufffd")
}

// credential collects the cells that identify a row's secret. They are combined last, because the scheme can be in any column.
type credential struct {
	secret     domain.Secret
	hash       string
	hashTitle  string
	schemeName string
}

// setSecret checks a secret. The secret itself is never sent to the service.
func (c *credential) setSecret(col column, secret string) error {
	if len(secret) > domain.MaxSecretBytes || strings.ContainsAny(secret, "\x00\n") {
		return fmt.Errorf("must be one line of at most %d bytes", domain.MaxSecretBytes)
	}
	if col.isLiteral {
		c.secret = domain.Secret(secret)
		return nil
	}

	switch {
	case meansNoValue(secret):
		return nil
	case looksMasked(secret):
		return fmt.Errorf("is masked or cut short: the whole secret, or its hash, is needed. If it is whole, pass --literal %s",
			shellWord(col.title))
	case strings.Contains(strings.TrimSpace(secret), " ") || tableFooter.MatchString(secret):
		return fmt.Errorf("looks like a remark or a total, and not like a secret: remove the row, or pass --literal %s", shellWord(col.title))
	case strings.ContainsFunc(strings.TrimSpace(secret), isInvisible):
		return fmt.Errorf("has an invisible character, which copying may have added: remove it, or pass --literal %s", shellWord(col.title))
	}
	c.secret = domain.Secret(secret)
	return nil
}

func isInvisible(r rune) bool {
	return !unicode.IsPrint(r)
}

// applyTo sets the key's Hash and HashScheme.
func (c *credential) applyTo(key *client.ImportRow, options *Options) error {
	if c.hash == "" && c.secret == "" {
		return errors.New("it has no hash and no secret")
	}
	scheme, err := domain.ParseHashScheme(cmp.Or(c.schemeName, options.HashScheme))
	if err != nil {
		return err
	}
	key.HashScheme = client.HashScheme(scheme)

	if c.hash == "" {
		if !options.PlainSecrets && looksLikeHash(string(c.secret)) {
			options.Note("A few secrets look like hashes. They are read as secrets, like the rest of their column.")
		}
		key.Hash = HexDigest(scheme, c.secret)
		return nil
	}

	key.Hash, err = parseHash(c.hash, scheme)
	if err != nil {
		return fmt.Errorf("%s %w", c.hashTitle, err)
	}
	if c.secret != "" && key.Hash != HexDigest(scheme, c.secret) {
		return fmt.Errorf("%s does not agree: the row's hash is not the %s of its secret", c.hashTitle, describeScheme(scheme))
	}
	return nil
}

// HexDigest returns the hash of a secret under a scheme, in hex.
func HexDigest(scheme domain.HashScheme, secret domain.Secret) string {
	return hex.EncodeToString(scheme.AppendDigest(nil, secret))
}

func describeScheme(scheme domain.HashScheme) string {
	if scheme == domain.SchemeSHA512 {
		return "SHA-512"
	}
	return "SHA-256"
}

// parseHash reads a hash in hex or base64, and returns it in hex.
func parseHash(text string, scheme domain.HashScheme) (string, error) {
	if digest, ok := decodeHash(text, scheme); ok {
		return hex.EncodeToString(digest), nil
	}

	for _, other := range []domain.HashScheme{domain.SchemeSHA256, domain.SchemeSHA512} {
		if _, ok := decodeHash(text, other); ok {
			return "", fmt.Errorf("is a %s, and the scheme is %s: pass --hash-scheme %s", describeScheme(other), scheme.Name(), other.Name())
		}
	}
	return "", fmt.Errorf("must be a SHA-256 or a SHA-512 in hex or base64, and has %d characters. "+
		"Other hashes, such as bcrypt and PBKDF2, cannot be imported", len(text))
}

func decodeHash(text string, scheme domain.HashScheme) ([]byte, bool) {
	// Base64 can start with what looks like a prefix, so the whole text is tried first.
	if digest, err := scheme.ParseDigest(text); err == nil {
		return digest, true
	}

	text = bytesPrefix.ReplaceAllString(text, "")
	if match := algorithmPrefix.FindStringSubmatch(text); match != nil && "SHA-"+match[1] != describeScheme(scheme) {
		return nil, false
	}
	digest, err := scheme.ParseDigest(algorithmPrefix.ReplaceAllString(text, ""))
	return digest, err == nil
}

// MatchingScheme returns the name of a scheme under which the row's hash is the hash of a secret, or "" if there is none.
// isOwn reports whether that is the scheme under which the row would be imported.
func (r Row) MatchingScheme(secret string) (name string, isOwn bool) {
	own := domain.HashScheme(r.Key.HashScheme)
	if HexDigest(own, domain.Secret(secret)) == r.Key.Hash {
		return own.Name(), true
	}
	for _, scheme := range domain.HashSchemes {
		if HexDigest(scheme, domain.Secret(secret)) == r.Key.Hash {
			return scheme.Name(), false
		}
	}
	return "", false
}
