package client

import "encoding/json"

// Field is one field of a change. Its zero value leaves the field as it is;
// [Set] and [Clear] make the other two.
type Field[T any] struct {
	value   *T
	changed bool
}

// Set gives the field a value.
func Set[T any](value T) Field[T] { return Field[T]{&value, true} }

// Clear takes the field's value away.
func Clear[T any]() Field[T] { return Field[T]{nil, true} }

// IsZero reports whether the field is left as it is.
func (f Field[T]) IsZero() bool { return !f.changed }

// MarshalJSON writes the value, or null.
func (f Field[T]) MarshalJSON() ([]byte, error) { return json.Marshal(f.value) }
