package rest

import (
	"errors"
	"maps"
	"net/http"
	"net/url"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/keyledger/keyledger/domain"
)

// binding records which part of a request fills each field of a handler's input struct.
type binding struct {
	parameters []parameter
	// body is the field named Body, or nil if the route takes no body.
	body *reflect.StructField
}

// parameter is a field of an input struct that is filled from the path, the query or a header.
type parameter struct {
	name     string
	location string
	field    reflect.StructField
}

// These are the locations of a parameter. Each is both a struct tag and OpenAPI's name for the location.
const (
	inPath   = "path"
	inQuery  = "query"
	inHeader = "header"
)

func newBinding(inputType reflect.Type) *binding {
	b := &binding{}
	for _, field := range reflect.VisibleFields(inputType) {
		for _, location := range []string{inPath, inQuery, inHeader} {
			if name := field.Tag.Get(location); name != "" {
				b.parameters = append(b.parameters, parameter{name: name, location: location, field: field})
			}
		}
		if field.Name == "Body" {
			b.body = &field
		}
	}
	return b
}

// bindParameters fills the path, query and header fields of input. It rejects a query parameter that has no field.
func (b *binding) bindParameters(r *http.Request, input reflect.Value) error {
	query, err := parseQuery(r)
	if err != nil {
		return err
	}

	for _, param := range b.parameters {
		if prefix, isFamily := param.familyPrefix(); isFamily {
			if err := bindFamily(prefix, query, input.FieldByIndex(param.field.Index)); err != nil {
				return err
			}
			continue
		}
		values := param.values(r, query)
		if values == nil {
			continue
		}
		if err := param.setField(input.FieldByIndex(param.field.Index), values); err != nil {
			return err
		}
		if param.location == inQuery {
			delete(query, param.name)
		}
	}

	// The parameters that are still in the query matched no field.
	return rejectUnknownParameters(query)
}

// familyPrefix reports whether the parameter stands for all the query parameters with a prefix.
// Such a parameter has a name like tag.NAME, and a field of type map[string]string.
func (p parameter) familyPrefix() (prefix string, isFamily bool) {
	return strings.CutSuffix(p.name, "NAME")
}

// bindFamily moves the query parameters that have a prefix into a map, without that prefix.
func bindFamily(prefix string, query url.Values, field reflect.Value) error {
	family := map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(query)) {
		member, found := strings.CutPrefix(name, prefix)
		if !found {
			continue
		}
		var value string
		param := parameter{name: strings.ToValidUTF8(name, "?")}
		if err := param.setField(reflect.ValueOf(&value).Elem(), query[name]); err != nil {
			return err
		}
		family[member] = value
		delete(query, name)
	}
	field.Set(reflect.ValueOf(family))
	return nil
}

// bindBody decodes the JSON body into the Body field of input. A route without
// that field accepts only an empty body or an empty object.
func (b *binding) bindBody(body []byte, input reflect.Value, memory *BodyMemory) error {
	if b.body == nil {
		// Nothing of the body is kept, and the route may be a stream that never ends.
		defer memory.Release()
		return decodeBody(body, &struct{}{}, memory)
	}
	return decodeBody(body, input.FieldByIndex(b.body.Index).Addr().Interface(), memory)
}

// rejectQuery returns a client error if the request has any query parameter.
func rejectQuery(r *http.Request) error {
	if r.URL.RawQuery == "" {
		return nil
	}

	query, err := parseQuery(r)
	if err != nil {
		return err
	}
	return rejectUnknownParameters(query)
}

func parseQuery(r *http.Request) (url.Values, error) {
	query, err := url.ParseQuery(r.URL.RawQuery)
	if err != nil {
		return nil, domain.Errorf(domain.InvalidRequest, "", "the query string cannot be read: %v", err)
	}
	return query, nil
}

// rejectUnknownParameters returns a client error unless unknown is empty. The
// error names the first parameter in sorted order, so that it is deterministic.
func rejectUnknownParameters(unknown url.Values) error {
	if len(unknown) == 0 {
		return nil
	}

	name := slices.Min(slices.Collect(maps.Keys(unknown)))
	clientErr := domain.Errorf(domain.InvalidRequest, strings.ToValidUTF8(name, "?"), "%q is not a query parameter of this route", name)
	return &unknownParamError{clientErr: clientErr, inQuery: true}
}

// values returns what the request gives for the parameter, or nil if the parameter is absent.
func (p parameter) values(r *http.Request, query url.Values) []string {
	switch p.location {
	case inQuery:
		return query[p.name]
	case inHeader:
		values := r.Header.Values(p.name)
		if firstValue(values) == "" {
			return nil // An empty header counts as absent.
		}
		return values
	default:
		return []string{r.PathValue(p.name)}
	}
}

// setField stores the parameter's values in its field. Only a slice field takes more than one value.
func (p parameter) setField(field reflect.Value, values []string) error {
	if field.Kind() != reflect.Slice {
		if len(values) > 1 {
			return domain.Invalid(p.name, "must be given only once")
		}
		return p.setValue(field, values[0])
	}

	field.Set(reflect.MakeSlice(field.Type(), len(values), len(values)))
	for i, value := range values {
		if err := p.setValue(field.Index(i), value); err != nil {
			return err
		}
	}
	return nil
}

func (p parameter) setValue(target reflect.Value, value string) error {
	// A filter has this tag if taking an empty value for "no filter" would select far more than the caller meant.
	if value == "" && p.field.Tag.Get("notEmpty") == "true" {
		return domain.Invalid(p.name, "must not be empty: give it a value, or leave it out")
	}
	if _, err := domain.CleanText(p.name, value, domain.MaxDescriptionLength); err != nil {
		return err
	}
	if err := parseValue(target, value); err != nil {
		return domain.Invalid(p.name, "%v, got %q", err, value)
	}
	return nil
}

// parseValue converts text to the type of target and stores it there.
// The message of an error is worded to follow the parameter's name.
func parseValue(target reflect.Value, text string) error {
	if timestamp, ok := target.Addr().Interface().(*domain.Time); ok {
		// If the client did not escape the plus sign of a time zone offset, the sign arrives as a space.
		return timestamp.UnmarshalText([]byte(strings.ReplaceAll(text, " ", "+")))
	}

	switch target.Kind() {
	case reflect.Pointer:
		target.Set(reflect.New(target.Type().Elem()))
		return parseValue(target.Elem(), text)
	case reflect.Bool:
		value, err := strconv.ParseBool(text)
		if err != nil {
			return errors.New("must be true or false")
		}
		target.SetBool(value)
	case reflect.Int, reflect.Int64:
		value, err := strconv.ParseInt(text, 10, 64)
		if err != nil {
			return errors.New("must be a whole number")
		}
		target.SetInt(value)
	default:
		target.SetString(text)
	}
	return nil
}
