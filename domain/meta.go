package domain

import (
	"errors"
	"io"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
)

// Meta is a JSON object that a caller attaches to a key or an owner. It is held
// as text, so its numbers and the order of its members stay as the caller sent them.
type Meta string

// Limits on Meta.
const (
	MaxMetaBytes = 64 << 10
	MaxMetaDepth = 32
)

// AppendJSON appends the object to buf, or null if the meta is absent.
func (m Meta) AppendJSON(buf []byte) []byte {
	if m == "" {
		return append(buf, "null"...)
	}
	return append(buf, m...)
}

// MarshalJSON returns the object, or null if the meta is absent.
func (m Meta) MarshalJSON() ([]byte, error) { return m.AppendJSON(nil), nil }

// UnmarshalJSON keeps the text of any JSON value. [Meta.Clean] validates the text.
func (m *Meta) UnmarshalJSON(data []byte) error {
	if string(data) == "null" {
		*m = ""
		return nil
	}
	*m = Meta(data)
	return nil
}

// Clean validates the meta and returns it compacted, with any Keyledger secret masked.
func (m Meta) Clean() (Meta, error) {
	if m == "" {
		return "", nil
	}

	// Format also removes needless escapes, which could hide a secret from MaskSecrets.
	value := jsontext.Value(m)
	isLong := len(value) > LongMetaBytes
	if err := value.Format(jsontext.AllowDuplicateNames(isLong)); err != nil || value.Kind() != '{' {
		return "", Invalid("meta", "must be a JSON object")
	}
	if len(value) > MaxMetaBytes {
		return "", Invalid("meta", "must be at most %d bytes, got %d", MaxMetaBytes, len(value))
	}
	if isLong && hasDuplicateName(value) {
		return "", Invalid("meta", "must not have a duplicate member name")
	}
	compacted := string(value)
	masked := MaskSecrets(compacted)

	// These cheap tests spare most objects from being parsed a second time.
	mayBeTooDeep := strings.Count(masked, "{")+strings.Count(masked, "[") > MaxMetaDepth
	mayContainNUL := strings.Contains(masked, `\u0000`)
	hadSecret := masked != compacted
	if mayBeTooDeep || mayContainNUL || hadSecret {
		if err := checkMetaTokens(masked); err != nil {
			return "", err
		}
	}
	if hadSecret && hasDuplicateName(jsontext.Value(masked)) {
		// The masking has given two members the same name.
		return "", Invalid("meta", "must not use secrets as member names")
	}
	return Meta(masked), nil
}

// checkMetaTokens refuses masked meta that is not valid JSON, is nested too deeply, or contains a NUL character.
func checkMetaTokens(masked string) error {
	decoder := jsontext.NewDecoder(strings.NewReader(masked), jsontext.AllowDuplicateNames(true))
	for {
		token, err := decoder.ReadToken()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return Invalid("meta", "must be a JSON object")
		}

		if decoder.StackDepth() > MaxMetaDepth {
			return Invalid("meta", "must be nested at most %d levels deep", MaxMetaDepth)
		}
		if token.Kind() == '"' && strings.ContainsRune(token.String(), 0) {
			return Invalid("meta", "must not contain a NUL character")
		}
	}
}
