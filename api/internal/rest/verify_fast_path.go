package rest

import (
	"bytes"
	"slices"

	"github.com/keyledger/keyledger/domain"
)

// parseSimpleBody is the fast path for the most common bodies, {"key": "<secret>"} and {"key": "<secret>", "ip": "<address>"}.
// It returns false for any other body, which then needs the JSON decoder.
func parseSimpleBody(body []byte) (secret domain.Secret, ip string, ok bool) {
	key, after, ok := cutPlainMember(body, `{"key":`)
	if !ok {
		return "", "", false
	}
	if string(after) == "}" {
		return domain.Secret(key), "", true
	}

	after, ok = bytes.CutPrefix(after, []byte(","))
	if !ok {
		return "", "", false
	}
	address, after, ok := cutPlainMember(bytes.TrimPrefix(after, []byte(" ")), `"ip":`)
	if !ok || string(after) != "}" {
		return "", "", false
	}
	// One allocation serves both texts. The constant between them lets the compiler skip the two conversions.
	both := string(key) + " " + string(address)
	return domain.Secret(both[:len(key)]), both[len(key)+1:], true
}

// cutPlainMember cuts a prefix, an optional space and a JSON string off the start of text. The string must need no decoding.
func cutPlainMember(text []byte, prefix string) (value, after []byte, ok bool) {
	text, ok = bytes.CutPrefix(text, []byte(prefix))
	if !ok {
		return nil, nil, false
	}
	text, ok = bytes.CutPrefix(bytes.TrimPrefix(text, []byte(" ")), []byte(`"`))
	if !ok {
		return nil, nil, false
	}
	value, after, ok = bytes.Cut(text, []byte(`"`))
	return value, after, ok && !slices.ContainsFunc(value, needsDecoder)
}

// needsDecoder reports whether a byte in a JSON string is a backslash, or is not printable ASCII.
func needsDecoder(c byte) bool {
	return c < ' ' || c > '~' || c == '\\'
}
