package console

import (
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"strings"

	"github.com/keyledger/keyledger/domain"
)

// control is the kind of HTML control that a field uses. The zero value is a
// single-line text input. form.html depends on the values of these constants.
type control string

const (
	controlDateTime   control = "datetime-local"
	controlNumber     control = "number"
	controlTextArea   control = "textarea"
	controlSelect     control = "select"
	controlCheckboxes control = "checkboxes"
	controlRateLimits control = "limits"
)

// field is one input of a form, or one group of inputs that share a name.
type field struct {
	// Name matches the Param of the service's errors, so that an error can be shown next to its field.
	Name        string
	Label       string
	Hint        string
	Placeholder string
	Control     control
	// Options are the choices of a select or of a group of checkboxes.
	Options   []option
	Required  bool
	HalfWidth bool
	// OffersPerKeyspace lets each limit in a rate limits field count each keyspace separately.
	OffersPerKeyspace bool
	// HoldsSecret keeps the submitted value out of a form that is shown again.
	HoldsSecret bool
	// Values has one item for each ticked checkbox or each cell of a table. Other controls have at most one value.
	Values []string

	// OriginalDigest is the digest of the values that the field had when the edit began. serveForm sets it.
	OriginalDigest string
	// Error says why the submitted value was rejected. serveForm sets it.
	Error string
}

// Value returns the value of a field that has only one.
func (f *field) Value() string {
	return strings.Join(f.Values, "\n")
}

// IsSelected reports whether the option with the given value is selected or ticked.
func (f *field) IsSelected(value string) bool {
	return slices.Contains(f.Values, value)
}

var (
	lineBreakNormalizer = strings.NewReplacer("\r\n", "\n", "\r", "\n")
	lineBreakRemover    = strings.NewReplacer("\r", "", "\n", "")
)

// digest hashes a field's values. It gives the same result for the values that
// the form showed and for what a browser sends back when the user leaves them alone.
func (f *field) digest(values []string) string {
	// A browser sends checkboxes in the order of the page, not in the order of Values.
	if f.Control == controlCheckboxes {
		values = slices.Sorted(slices.Values(values))
	}

	// A browser sends line breaks as CRLF from a text area, and strips them from a single-line input.
	text := lineBreakNormalizer.Replace(strings.Join(values, "\x00"))
	if f.Control != controlTextArea {
		text = lineBreakRemover.Replace(text)
	}

	sum := sha256.Sum256([]byte(text))
	return hex.EncodeToString(sum[:12])
}

// checkboxField returns a field with a single checkbox. Read it with formInput.checked.
func checkboxField(name, label, hint string) *field {
	return &field{
		Name:    name,
		Control: controlCheckboxes,
		Options: []option{{Value: "yes", Label: label, Hint: hint}},
	}
}

// metaField edits the meta of a key, an owner or a plan.
func metaField(meta domain.Meta) *field {
	return &field{
		Name:        "meta",
		Label:       "Meta",
		Hint:        "A JSON object of your own.",
		Placeholder: `{"plan": "pro"}`,
		Control:     controlTextArea,
		Values:      []string{formatMeta(meta)},
	}
}

// permissionsField edits the permissions of a customer key, a role or a plan.
func permissionsField(slugs []string) *field {
	return &field{
		Name:        "permissions",
		Label:       "Permissions",
		Hint:        "One on each line. * matches any run of characters.",
		Placeholder: "files:read",
		Control:     controlTextArea,
		Values:      []string{strings.Join(slugs, "\n")},
	}
}

// revokeReasonField asks why keys are being revoked.
func revokeReasonField() *field {
	return &field{Name: "reason", Label: "Reason", Hint: "Optional. It goes into the history."}
}
