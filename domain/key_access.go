package domain

import "slices"

// fieldsWithoutAccess lists the fields that do not decide who may use a key, when, where or for what.
var fieldsWithoutAccess = []string{nameField, metaField, rateLimitsField, creditsField}

// IsAccessChangedBy reports whether an event that changes the key also changes who may use it, when, where or for what.
// A new event or field counts until it is listed here, so that an access review cannot miss it.
func (k Key) IsAccessChangedBy(event Event) bool {
	switch event := event.(type) {
	case *KeyUpdated:
		return slices.ContainsFunc(event.Changed, func(field string) bool { return !slices.Contains(fieldsWithoutAccess, field) })
	case *KeyReplaced:
		return event.RevokeAt != k.RevokeAt
	default:
		return true
	}
}
