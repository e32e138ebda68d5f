package domain

import (
	"bytes"
	"hash/maphash"
	"slices"

	"github.com/go-json-experiment/json/jsontext"
)

// LongMetaBytes is the length above which a decoder should not look for duplicate names in a meta, and leave that to
// [Meta.Clean]. The JSON library's own check can take twenty times the memory of the text.
const LongMetaBytes = 4 << 10

// hasDuplicateName reports whether an object in value has two members with the same name.
// value must be valid apart from that, and formatted, so that equal names have equal text.
func hasDuplicateName(value jsontext.Value) bool {
	hashes := memberHashes(value)
	slices.Sort(hashes)
	if len(slices.Compact(hashes)) == len(hashes) {
		return false
	}
	// Different names can have the same hash, so the library decides.
	return !value.IsValid()
}

// memberHashes returns a hash for each member in value. Members of one object that have the same name get the same hash.
func memberHashes(value jsontext.Value) []uint64 {
	seed := maphash.MakeSeed()
	hashes := make([]uint64, 0, bytes.Count(value, []byte(`":`)))
	// objectStarts holds the offset of each object that is open, innermost last.
	var objectStarts []int64

	decoder := jsontext.NewDecoder(bytes.NewBuffer(value), jsontext.AllowDuplicateNames(true))
	for {
		container, tokensRead := decoder.StackIndex(decoder.StackDepth())
		if container == '{' && tokensRead%2 == 0 && decoder.PeekKind() == '"' {
			name, _ := decoder.ReadValue() // The value is valid.
			hashes = append(hashes, maphash.Bytes(seed, name)+uint64(objectStarts[len(objectStarts)-1]))
			continue
		}

		token, err := decoder.ReadToken()
		switch {
		case err != nil:
			return hashes
		case token.Kind() == '{':
			objectStarts = append(objectStarts, decoder.InputOffset())
		case token.Kind() == '}':
			objectStarts = objectStarts[:len(objectStarts)-1]
		}
	}
}
