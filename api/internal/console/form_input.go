package console

import (
	"net/url"
	"strconv"
	"strings"

	"github.com/keyledger/keyledger/domain"
)

// formInput reads the values of a submitted form. It checks only their syntax,
// and leaves all other validation to the service.
type formInput struct {
	form   *form
	values url.Values
}

// idempotencyKey returns the submitted value of form.IdempotencyKey.
func (in *formInput) idempotencyKey() string {
	return in.values.Get("once")
}

// version returns the submitted value of form.Version, and false if that value is missing or malformed.
func (in *formInput) version() (int64, bool) {
	version, err := strconv.ParseInt(in.values.Get("version"), 10, 64)
	if err != nil {
		return 0, false
	}
	return version, true
}

// shownBalance returns the submitted value of form.ShownBalance, or nil if that value is missing or malformed.
func (in *formInput) shownBalance() *int64 {
	balance, err := strconv.ParseInt(in.values.Get("balance"), 10, 64)
	if err != nil {
		return nil
	}
	return &balance
}

// originalDigest returns the submitted value of a field's OriginalDigest.
func (in *formInput) originalDigest(name string) string {
	return in.values.Get("was." + name)
}

// changed reports whether a field belongs in the change that is sent to the
// service. In an edit form, only the fields that the user altered belong there.
// In any other form, every field does.
//
// An edit must not write back the other fields, because their values may be out
// of date. For example, a key can spend credits while its form is open.
func (in *formInput) changed(name string) bool {
	field := in.form.fieldNamed(name)
	if field == nil {
		return false
	}
	if !in.form.isEdit() {
		return true
	}
	original := in.originalDigest(name)
	return original != "" && original != field.digest(in.values[name])
}

// readIfChanged reads a field with the given method of formInput. The result is unset if the field did not change.
func readIfChanged[T any](in *formInput, name string, read func(name string) T) domain.Optional[T] {
	if !in.changed(name) {
		return domain.Optional[T]{}
	}
	return domain.Some(read(name))
}

// parseIfChanged is like readIfChanged, for a method that can reject the value.
func parseIfChanged[T any](in *formInput, name string, parse func(name string) (T, error)) (domain.Optional[T], error) {
	if !in.changed(name) {
		return domain.Optional[T]{}, nil
	}
	value, err := parse(name)
	if err != nil {
		return domain.Optional[T]{}, err
	}
	return domain.Some(value), nil
}

// text returns a field's value, trimmed and with "\n" for every line break.
func (in *formInput) text(name string) string {
	return strings.TrimSpace(lineBreakNormalizer.Replace(in.values.Get(name)))
}

// optionalText is like text, but returns nil for an empty field.
func (in *formInput) optionalText(name string) *string {
	text := in.text(name)
	if text == "" {
		return nil
	}
	return &text
}

// checked reports whether a checkbox is ticked.
func (in *formInput) checked(name string) bool {
	return in.values.Has(name)
}

func (in *formInput) meta(name string) domain.Meta {
	return domain.Meta(in.text(name))
}

// list returns the non-blank lines of a text area, or the values of the ticked boxes in a group of checkboxes.
func (in *formInput) list(name string) []string {
	text := strings.TrimSpace(strings.Join(in.values[name], "\n"))
	if text == "" {
		return nil
	}
	items := make([]string, 0, strings.Count(text, "\n")+1)
	for line := range strings.Lines(text) {
		if item := strings.TrimSpace(line); item != "" {
			items = append(items, item)
		}
	}
	return items
}

// integer parses a field as a whole number. An empty field gives 0.
func (in *formInput) integer(name string) (int64, error) {
	text := in.text(name)
	if text == "" {
		return 0, nil
	}
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil {
		return 0, domain.Invalid(name, "must be a whole number, got %q", text)
	}
	return n, nil
}

// requiredInteger is like integer, but rejects an empty field.
func (in *formInput) requiredInteger(name string) (int64, error) {
	if in.text(name) == "" {
		return 0, domain.Invalid(name, "is required")
	}
	return in.integer(name)
}

// optionalInteger is like integer, but an empty field gives nil.
func (in *formInput) optionalInteger(name string) (*int64, error) {
	if in.text(name) == "" {
		return nil, nil
	}
	n, err := in.integer(name)
	if err != nil {
		return nil, err
	}
	return &n, nil
}

// time parses a field as a time. An empty field gives the zero time.
func (in *formInput) time(name string) (domain.Time, error) {
	return parseTimeInput(name, in.text(name))
}
