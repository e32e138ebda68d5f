package domain

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"time"
	"unicode/utf8"
)

// ErrorCode says why a request was refused.
type ErrorCode string

// The codes of client errors.
const (
	InvalidRequest       ErrorCode = "INVALID_REQUEST"
	AuthenticationFailed ErrorCode = "AUTHENTICATION_FAILED"
	PermissionDenied     ErrorCode = "PERMISSION_DENIED"
	NotFound             ErrorCode = "NOT_FOUND"
	Conflict             ErrorCode = "CONFLICT"
	PreconditionFailed   ErrorCode = "PRECONDITION_FAILED"
	TooLarge             ErrorCode = "TOO_LARGE"
	TooManyRequests      ErrorCode = "RATE_LIMITED"
	Unavailable          ErrorCode = "UNAVAILABLE"
)

// Error is a client error: it says why a request was refused, and is safe to
// show to the caller. An error of any other type is an internal error.
type Error struct {
	Code ErrorCode
	// Param is the field at fault, by its name in the native API.
	Param      string
	Message    string
	RetryAfter time.Duration
	// UnknownReference means that the field is well formed, but refers to
	// something that does not exist.
	UnknownReference bool
	// Quota is the name of the quota that refused the request, if one did.
	Quota string
	// MissingNameLength is the number of characters in the name or id that was not found.
	MissingNameLength int
}

func (e *Error) Error() string { return e.Message }

// maxMessageLength is the number of characters at which a message is truncated.
const maxMessageLength = 600

// Errorf builds a client error. The param and the message may quote the caller's
// input, so Errorf masks any secret in them and truncates them.
func Errorf(code ErrorCode, param, format string, args ...any) *Error {
	message := formatWithExcerpts(format, args...)
	return &Error{
		Code:    code,
		Param:   truncate(MaskSecrets(param), MaxNameLength),
		Message: truncate(MaskSecrets(message), maxMessageLength),
	}
}

// Invalid builds the client error for an invalid field. The message starts with
// the field's name, so format should continue the sentence: "must not be empty".
func Invalid(param, format string, args ...any) *Error {
	return Errorf(InvalidRequest, param, "%s %s", param, formatWithExcerpts(format, args...))
}

// NoSuch builds the client error for a subject that the caller's organization
// does not have.
func NoSuch(kind Kind, param, name string) *Error {
	clientErr := Errorf(NotFound, param, "no such %s: %q", kind.displayName(), name)
	clientErr.MissingNameLength = utf8.RuneCountInString(name)
	return clientErr
}

// NamesNothing builds the client error for a field that refers to something that does not
// exist. The explanation continues the sentence, as in "which is not an existing role".
func NamesNothing(param, name, explanation string) *Error {
	clientErr := Invalid(param, "names %q, %s", name, explanation)
	clientErr.UnknownReference = true
	clientErr.MissingNameLength = utf8.RuneCountInString(name)
	return clientErr
}

// AsError returns the client error in err's chain. It returns nil if err is nil
// or an internal error.
func AsError(err error) *Error {
	clientErr, _ := errors.AsType[*Error](err)
	return clientErr
}

// Excerpt returns as much of a caller's text as an error message can show, with any secret masked.
func Excerpt(text string) string {
	return truncate(MaskSecrets(text), maxMessageLength)
}

// formatWithExcerpts is like fmt.Sprintf, but shortens each long text before it is
// formatted. Quoting megabytes of a caller's text would take several times their memory.
func formatWithExcerpts(format string, args ...any) string {
	if false {
		_ = fmt.Sprintf(format, args...) // This makes go vet check the callers' formats.
	}

	shortened := slices.Clone(args)
	for i, arg := range args {
		value := reflect.ValueOf(arg)
		if value.Kind() == reflect.String && value.Len() > maxMessageLength {
			// The excerpt keeps the text's type, whose own formatting may hide it.
			shortened[i] = reflect.ValueOf(Excerpt(value.String())).Convert(value.Type()).Interface()
		}
	}
	return fmt.Sprintf(format, shortened...)
}

// truncate shortens text to limit characters and adds an ellipsis, if the text
// is longer than that.
func truncate(text string, limit int) string {
	characters := 0
	for offset := range text {
		if characters == limit {
			return text[:offset] + "…"
		}
		characters++
	}
	return text
}
