package rest

import (
	"bytes"
	"errors"
	"io"
	"reflect"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/keyledger/keyledger/domain"
)

var rejectUnknownFields = json.RejectUnknownMembers(true)

// decodeBody decodes a JSON object into the struct that target points to. An
// empty body counts as an empty object. An error names the field at fault but
// never quotes the field's value, which could be a secret.
//
// The body is subject to the limits in decode_limits.go, and its lists are added to memory.
func decodeBody(body []byte, target any, memory *BodyMemory) error {
	counting := countItems(reflect.TypeOf(target).Elem(), len(body), memory)
	return decodeObject(body, target, json.JoinOptions(rejectUnknownFields, counting))
}

// decodeObject is like decodeBody, but counts items only if the options say so.
func decodeObject(body []byte, target any, options json.Options) error {
	body = bytes.TrimSpace(body)
	if len(body) == 0 {
		return nil
	}
	if body[0] != '{' {
		return domain.Errorf(domain.InvalidRequest, "", "the body must be a JSON object")
	}

	if err := checkDepth(body); err != nil {
		return err
	}
	if err := json.Unmarshal(body, target, options); err != nil {
		return explainDecodeError(err)
	}
	return nil
}

// explainDecodeError converts an error of the JSON decoder into a client error.
func explainDecodeError(err error) error {
	if clientErr := domain.AsError(err); clientErr != nil {
		return clientErr
	}
	if syntaxErr, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		return explainSyntaxError(syntaxErr)
	}
	if semanticErr, ok := errors.AsType[*json.SemanticError](err); ok {
		return explainSemanticError(semanticErr)
	}
	return domain.Errorf(domain.InvalidRequest, "", "the body is not valid JSON")
}

// explainSyntaxError returns the client error for a body that is not valid JSON.
func explainSyntaxError(err *jsontext.SyntacticError) error {
	cause := err.Err.Error()
	if errors.Is(err.Err, io.ErrUnexpectedEOF) {
		cause = "it ends too soon"
	}
	field := fieldPath(err.JSONPointer)
	if field != "" {
		cause += ", in " + field
	}
	return domain.Errorf(domain.InvalidRequest, field, "the body is not valid JSON at byte %d: %s", err.ByteOffset, cause)
}

// explainSemanticError returns the client error for valid JSON that does not fit the request's Go type.
func explainSemanticError(err *json.SemanticError) error {
	field := fieldPath(err.JSONPointer)

	switch {
	case errors.Is(err.Err, json.ErrUnknownName):
		return &unknownParamError{clientErr: domain.Errorf(domain.InvalidRequest, field, "%q is not a field of this request", field)}
	case err.Err != nil && strings.HasPrefix(err.Err.Error(), "must "):
		// Keyledger's own unmarshal methods return messages that start with "must" and are written for the client.
		return domain.Invalid(field, "%v", err.Err)
	case errors.Is(err.Err, strconv.ErrRange):
		return domain.Invalid(field, "is out of range")
	case err.GoType == nil:
		return domain.Invalid(field, "has the wrong type")
	default:
		return domain.Invalid(field, "must be %s", describeType(err.GoType))
	}
}

var jsonTypeDescriptions = map[string]string{
	"string":  "a string",
	"boolean": "true or false",
	"integer": "a whole number",
	"number":  "a number",
	"array":   "an array",
	"object":  "an object",
}

// describeType says which JSON values the Go type accepts, for use in an error message.
func describeType(t reflect.Type) string {
	if t == reflect.TypeFor[domain.Time]() {
		return "an RFC 3339 time in quotes"
	}
	return jsonTypeDescriptions[jsonType(t)]
}

// fieldPath converts a JSON pointer such as /rate_limits/0/name into the form rate_limits[0].name.
func fieldPath(pointer jsontext.Pointer) string {
	var path strings.Builder
	for token := range pointer.Tokens() {
		token = domain.Excerpt(token) // A member's name can be as long as the body.
		_, err := strconv.Atoi(token)
		isIndex := err == nil && path.Len() > 0
		if isIndex {
			path.WriteString("[" + token + "]")
		} else {
			path.WriteString("." + token)
		}
	}
	return strings.TrimPrefix(path.String(), ".")
}

// topLevelField shortens a JSON pointer such as /meta/a/b to /meta.
func topLevelField(pointer jsontext.Pointer) jsontext.Pointer {
	name, _, _ := strings.Cut(strings.TrimPrefix(string(pointer), "/"), "/")
	return jsontext.Pointer("/" + name)
}
