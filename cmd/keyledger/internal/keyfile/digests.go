package keyfile

import (
	"bytes"
	"encoding/hex"
	"iter"
	"regexp"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/keyledger/keyledger/domain"
)

// This file gives the digests by which two rows are known to have one secret.

// Digests returns the hash of a row that could be read. If the row has the secret
// itself, it also returns the secret's SHA-256 and SHA-512. All are in hex.
func (r Row) Digests() []string {
	if r.Secret == "" {
		return []string{r.Key.Hash}
	}
	return domain.Distinct([]string{r.Key.Hash, HexDigest(domain.SchemeSHA256, r.Secret), HexDigest(domain.SchemeSHA512, r.Secret)})
}

// PossibleDigests yields each digest that the secret of a row that could not be read may have, in hex.
// The row may be damaged in any way, so each value is tried as a secret and as a hash, under every scheme.
func (r Row) PossibleDigests() iter.Seq[string] {
	return func(yield func(string) bool) {
		for _, value := range r.unreadable.possibleCredentials() {
			for _, scheme := range domain.HashSchemes {
				if !yield(HexDigest(scheme, domain.Secret(value))) {
					return
				}
				if digest, ok := decodeHash(value, scheme); ok && !yield(hex.EncodeToString(digest)) {
					return
				}
			}
		}
	}
}

// possibleCredentials returns the texts that may be the record's secret or hash.
func (r *record) possibleCredentials() []string {
	if r == nil {
		return nil
	}
	texts := r.fragments
	for i, col := range r.columns {
		if col.field == "secret" || col.field == "hash" {
			texts = append(texts, r.cells[i].text)
		}
	}

	var values []string
	for _, text := range texts {
		visible := strings.Join(strings.FieldsFunc(text, isInvisible), "")
		values = append(values, text, strings.TrimSpace(visible))
		values = append(values, wordPattern.FindAllString(visible, -1)...)
		values = append(values, shortWordPattern.FindAllString(text, -1)...)
	}
	slices.Sort(values)
	return slices.Compact(values)
}

var (
	// wordPattern matches the text between delimiters, quotes and brackets.
	wordPattern = regexp.MustCompile(`[^\s,;"'{}\[\]]+`)
	// shortWordPattern also ends a word at a bar and at a colon, which some secrets contain.
	shortWordPattern = regexp.MustCompile(`[^\s,;"'{}\[\]|:]+`)
	jsonString       = regexp.MustCompile(`"(\\.|[^"\\\n])*"`)
)

// tableFragments splits each line of a malformed record in every format.
func tableFragments(text []byte, delimiter rune) []string {
	var fragments []string
	for line := range bytes.Lines(text) {
		fragments = append(fragments, splitLeniently(line, delimiter)...)
		for written := range strings.SplitSeq(trimLineEnd(string(line)), string(delimiter)) {
			unescaped, _ := unescapeCopy(written) // A cell that COPY cannot have written gives no text.
			fragments = append(fragments, written, unescaped)
		}
	}
	return fragments
}

// jsonFragments returns the text of a malformed object, and the strings in it.
func jsonFragments(text []byte) []string {
	fragments := []string{string(text)}
	for _, quoted := range jsonString.FindAll(text, -1) {
		unquoted, _ := jsontext.AppendUnquote(nil, quoted) // A malformed string gives the part that can be read.
		fragments = append(fragments, string(unquoted))
	}
	return fragments
}
