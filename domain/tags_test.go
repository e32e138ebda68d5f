package domain

import (
	"fmt"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"
)

func TestEqualTagsHaveEqualTexts(t *testing.T) {
	var tags Tags
	wantNoError(t, json.Unmarshal([]byte(`{ "z": "\u00e9<", "a": "say \"hi\"", "m": "" }`), &tags))
	wantEqual(t, "the text", tags, `{"a":"say \"hi\"","m":"","z":"é<"}`)
	wantEqual(t, "the list", tags.List(), []Tag{{"a", `say "hi"`}, {"m", ""}, {"z", "é<"}})

	for _, none := range []string{`{}`, `null`} {
		wantNoError(t, json.Unmarshal([]byte(none), &tags))
		wantEqual(t, none, tags, "")
	}
}

func TestTagsThatDoNotFitAreLeftOutAndNeverRefused(t *testing.T) {
	list := []Tag{{"", "nameless"}, {"a", "first"}, {"a", "second"}, {"long", strings.Repeat("x", 129)}, {strings.Repeat("n", 65), "v"}, {"nul", "\x00"}}
	wantEqual(t, "the tags", FitTags(list), `{"a":"first","long":"(other)","nul":"(other)"}`)

	var many []Tag
	for i := range 30 {
		many = append(many, Tag{Name: fmt.Sprint(i)})
	}
	wantEqual(t, "the first ten", FitTags(many).List(), many[:MaxTags])
}

func TestTagsNeverHoldASecret(t *testing.T) {
	const generated, imported = "kl_0000000000000000000000000002mVmgI", "legacy-secret-1"
	tags, err := NewTags([]Tag{{"generated", "Bearer " + generated}, {"imported", "key=" + imported}, {generated, ""}})
	wantNoError(t, err)
	wantEqual(t, "the tags", tags.WithoutSecret(imported), `{"generated":"Bearer kl_****","imported":"key=****","kl_****":""}`)
}

func TestTagsNeverHoldAnImportedSecretThatJSONEscapes(t *testing.T) {
	for secret, want := range map[string]string{
		`legacy"secret`: "key=****",
		`legacy\secret`: "key=****",
		`a"b`:           `key=a"b`,
	} {
		tags, err := NewTags([]Tag{{"header", "key=" + secret}})
		wantNoError(t, err)
		wantEqual(t, secret, tags.WithoutSecret(Secret(secret)).List(), []Tag{{"header", want}})
	}
}
