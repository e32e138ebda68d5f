package console

import (
	"slices"
	"strings"

	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// form is the data of form.html. A form without fields only asks for confirmation.
type form struct {
	Title   string
	Intro   string
	Warning string
	// Key, if set, is summarized above the fields, so that the user sees which key the form acts on.
	Key      *service.KeyView
	Sections []*section

	SubmitLabel string
	CancelURL   string
	// Alternative, if it has a URL, leads to another action that the user may want instead.
	Alternative link
	// Destructive makes the submit button red.
	Destructive bool

	// Version is the version of the subject that the form edits. It is 0 for all other forms.
	Version int64
	// ExpectedRevocations is the number of keys that the form says it will revoke, if it says so.
	ExpectedRevocations domain.Optional[int64]
	// ShownBalance is the balance that the form would replace, if there is one.
	ShownBalance *int64
	// Confirms, if set, identifies the values that Warning is about. Sending the form again with those values confirms them.
	Confirms string
	// balanceChangedError becomes the form's Error if the balance is no longer the one that the form was opened with.
	balanceChangedError string

	// IdempotencyKey makes a form that is sent twice take effect once. serveForm sets it.
	IdempotencyKey string
	// Error says why a submission failed, when no single field is at fault. serveForm sets it.
	Error string
	// ErrorLink, if it has a URL, follows Error and leads to the cause.
	ErrorLink link
}

// section is a group of fields. A section with a title is collapsible.
type section struct {
	Title  string
	Fields []*field
}

// singleSection returns the sections of a form whose fields are always visible.
func singleSection(fields ...*field) []*section {
	return []*section{{Fields: fields}}
}

// isEdit reports whether the form edits an existing subject.
func (f *form) isEdit() bool {
	return f.Version != 0
}

// allFields returns the fields of all sections, in order.
func (f *form) allFields() []*field {
	var fields []*field
	for _, section := range f.Sections {
		fields = append(fields, section.Fields...)
	}
	return fields
}

// fieldNamed returns the field with the given name, or nil if the form has no such field.
func (f *form) fieldNamed(name string) *field {
	for _, field := range f.allFields() {
		if field.Name == name {
			return field
		}
	}
	return nil
}

// addField appends a field to the first section, which is always visible.
func (f *form) addField(extra *field) {
	first := f.Sections[0]
	first.Fields = append(first.Fields, extra)
}

// FocusedField returns the field that has the keyboard focus when the page loads, or nil for none.
// The first field with an error has the focus. In a form without any error, the
// first field has the focus, unless that field is a choice between options.
func (f *form) FocusedField() *field {
	fields := f.allFields()
	for _, field := range fields {
		if field.Error != "" {
			return field
		}
	}
	if f.Error != "" || len(fields) == 0 || fields[0].Options != nil {
		return nil
	}
	return fields[0]
}

// StartsOpen reports whether a collapsible section is expanded when the page
// loads. The section is expanded if any of its fields has a value or an error.
func (s *section) StartsOpen() bool {
	return slices.ContainsFunc(s.Fields, func(f *field) bool {
		return f.Error != "" || strings.TrimSpace(f.Value()) != ""
	})
}
