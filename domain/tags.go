package domain

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/go-json-experiment/json/jsontext"
)

// Limits on the tags of one verify.
const (
	MaxTags          = 10
	MaxTagNameBytes  = 64
	MaxTagValueBytes = 128
)

// OtherTag stands in for a tag's value, or for all of a verify's tags, once an organization has too many different ones.
const OtherTag = "(other)"

// Tag is a label that a verify puts on its usage, such as model=large.
type Tag struct {
	Name, Value string
}

// Tags is a valid set of tags, as the text of a JSON object. The names are sorted, so equal
// sets have equal texts. The empty string means that there are no tags.
type Tags string

// NewTags validates a caller's tags, and masks any secret in them.
func NewTags(list []Tag) (Tags, error) {
	tags, err := encodeTags(slices.Clone(list))
	if err != nil {
		return "", Invalid("tags", "%v", err)
	}
	return tags, nil
}

// FitTags is like [NewTags], but refuses nothing. It leaves out a tag whose name is invalid or
// repeated, and any tag after the first [MaxTags]. An invalid value becomes [OtherTag].
func FitTags(list []Tag) Tags {
	fitting := make([]Tag, 0, MaxTags)
	for _, tag := range list {
		if len(fitting) == MaxTags {
			break
		}
		if checkTagName(tag.Name) != nil || hasTag(fitting, MaskSecrets(tag.Name)) {
			continue
		}
		if checkTagValue(tag) != nil {
			tag.Value = OtherTag
		}
		fitting = append(fitting, Tag{Name: MaskSecrets(tag.Name), Value: tag.Value})
	}
	tags, _ := encodeTags(fitting) // Every tag is valid by now.
	return tags
}

// encodeTags sorts and masks list in place. The message of an error is worded to follow the field's name.
func encodeTags(list []Tag) (Tags, error) {
	if len(list) == 0 {
		return "", nil
	}
	if len(list) > MaxTags {
		return "", errTooManyTags
	}
	for i, tag := range list {
		if err := checkTagName(tag.Name); err != nil {
			return "", err
		}
		if err := checkTagValue(tag); err != nil {
			return "", err
		}
		list[i] = Tag{Name: MaskSecrets(tag.Name), Value: MaskSecrets(tag.Value)}
	}
	slices.SortFunc(list, func(a, b Tag) int { return cmp.Compare(a.Name, b.Name) })

	text := append(make([]byte, 0, 128), '{')
	for i, tag := range list {
		if i > 0 && tag.Name == list[i-1].Name {
			return "", fmt.Errorf("must not have the name %q twice", tag.Name)
		}
		if i > 0 {
			text = append(text, ',')
		}
		// AppendQuote fails only on invalid UTF-8, which was refused above.
		text, _ = jsontext.AppendQuote(text, tag.Name)
		text = append(text, ':')
		text, _ = jsontext.AppendQuote(text, tag.Value)
	}
	return Tags(append(text, '}')), nil
}

var (
	errTooManyTags   = fmt.Errorf("must have at most %d entries", MaxTags)
	errTagsNotObject = errors.New(`must be an object of strings, such as {"model": "large"}`)
)

// CheckTagName refuses a name that no tag can have.
func CheckTagName(param, name string) error {
	if err := checkTagName(name); err != nil {
		return Invalid(param, "%v", err)
	}
	return nil
}

func checkTagName(name string) error {
	if name == "" || len(name) > MaxTagNameBytes {
		return fmt.Errorf("must have a tag name of 1 to %d bytes, got %d bytes", MaxTagNameBytes, len(name))
	}
	if !isTagText(name) {
		return fmt.Errorf("must have no control characters in a tag's name, got %q", name)
	}
	return nil
}

func checkTagValue(tag Tag) error {
	if len(tag.Value) > MaxTagValueBytes {
		return fmt.Errorf("must have values of at most %d bytes, got %d for %q", MaxTagValueBytes, len(tag.Value), tag.Name)
	}
	if !isTagText(tag.Value) {
		return fmt.Errorf("must have no control characters in the value of %q", tag.Name)
	}
	return nil
}

func isTagText(text string) bool {
	return utf8.ValidString(text) && !strings.ContainsFunc(text, unicode.IsControl)
}

func hasTag(list []Tag, name string) bool {
	return slices.ContainsFunc(list, func(tag Tag) bool { return tag.Name == name })
}

// List returns the tags in the order of their names.
func (t Tags) List() []Tag {
	if t == "" {
		return nil
	}
	list, _ := readTags(jsontext.NewDecoder(strings.NewReader(string(t))), nil) // The text was valid when it was encoded.
	return list
}

// With returns the tags together with others. Where both have a name, the value in others wins.
func (t Tags) With(others Tags) (Tags, error) {
	list := others.List()
	for _, tag := range t.List() {
		if !hasTag(list, tag.Name) {
			list = append(list, tag)
		}
	}
	if len(list) > MaxTags {
		return "", Invalid("tags", "must be at most %d together with the verify's tags, got %d", MaxTags, len(list))
	}
	return NewTags(list)
}

// WithoutSecret masks a secret in the tags. It is for an imported secret, which [MaskSecrets] cannot recognize.
func (t Tags) WithoutSecret(secret Secret) Tags {
	// The JSON text escapes quotes and backslashes, so a secret that has them can be found only in the decoded tags.
	mayBeEscaped := strings.Contains(string(t), `\`) && strings.ContainsAny(string(secret), `"\`)
	if !mayBeEscaped && !secret.isIn(string(t)) {
		return t
	}
	list := t.List()
	for i, tag := range list {
		list[i] = Tag{Name: secret.maskIn(tag.Name), Value: secret.maskIn(tag.Value)}
	}
	return FitTags(list)
}

// MarshalJSON returns the tags as an object.
func (t Tags) MarshalJSON() ([]byte, error) { return []byte(cmp.Or(t, "{}")), nil }

// UnmarshalJSONFrom reads an object of strings or null, and validates it as [NewTags] does.
func (t *Tags) UnmarshalJSONFrom(decoder *jsontext.Decoder) error {
	if decoder.PeekKind() == 'n' {
		*t = ""
		return decoder.SkipValue()
	}
	list, err := readTags(decoder, make([]Tag, 0, MaxTags))
	if err != nil {
		return err
	}
	*t, err = encodeTags(list)
	return err
}

// readTags appends the members of a JSON object to list.
func readTags(decoder *jsontext.Decoder, list []Tag) ([]Tag, error) {
	opening, err := decoder.ReadToken()
	if err != nil {
		return nil, err
	}
	if opening.Kind() != '{' {
		return nil, errTagsNotObject
	}

	for {
		name, err := decoder.ReadToken()
		if err != nil {
			return nil, err
		}
		if name.Kind() == '}' {
			return list, nil
		}
		if len(list) == MaxTags {
			return nil, errTooManyTags
		}
		tag := Tag{Name: name.String()}

		value, err := decoder.ReadToken()
		if err != nil {
			return nil, err
		}
		if value.Kind() != '"' {
			return nil, fmt.Errorf("must have a string as the value of %q", tag.Name)
		}
		tag.Value = value.String()
		list = append(list, tag)
	}
}
