package domain

import (
	"fmt"
	"strings"

	"github.com/go-json-experiment/json"
)

// A spaced list is one string whose entries are separated by spaces. In JSON it is an array.
// The index can hand such a list to a verify without an allocation, which it could not do with a slice.

// MaxAllowedEntries is the largest number of entries in [AllowedIPs] and in [AllowedOrigins].
const MaxAllowedEntries = 100

// newSpacedList joins the entries as clean spells them. expected says what an entry must be.
func newSpacedList(param string, entries []string, expected string, clean func(string) (string, bool)) (string, error) {
	if err := CheckCount(param, len(entries), MaxAllowedEntries); err != nil {
		return "", err
	}

	var cleaned []string
	for i, entry := range entries {
		spelling, ok := clean(strings.TrimSpace(entry))
		if !ok || MaskSecrets(entry) != entry {
			return "", Invalid(fmt.Sprintf("%s[%d]", param, i), "must be %s, got %q", expected, entry)
		}
		cleaned = append(cleaned, spelling)
	}
	return strings.Join(Distinct(cleaned), " "), nil
}

// coversEachEntry reports whether list allows all that other allows. An empty list allows everything.
func coversEachEntry[List ~string](list, other List, covers func(entry string) bool) bool {
	if list == "" || other == "" {
		return list == ""
	}
	for entry := range strings.SplitSeq(string(other), " ") {
		if !covers(entry) {
			return false
		}
	}
	return true
}

func marshalSpacedList[List ~string](list List) ([]byte, error) {
	if list == "" {
		return []byte("[]"), nil
	}
	return json.Marshal(strings.Fields(string(list)))
}

func unmarshalSpacedList[List ~string](data []byte, list *List) error {
	var entries []string
	if err := json.Unmarshal(data, &entries); err != nil {
		return err
	}
	*list = List(strings.Join(entries, " "))
	return nil
}
