package rest

import (
	"reflect"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/keyledger/keyledger/domain"
)

// schema is a JSON Schema.
type schema struct {
	Ref                  string             `json:"$ref,omitzero"`
	Type                 []string           `json:"type,omitzero"`
	Format               string             `json:"format,omitzero"`
	Description          string             `json:"description,omitzero"`
	Enum                 []string           `json:"enum,omitzero"`
	AnyOf                []*schema          `json:"anyOf,omitzero"`
	Items                *schema            `json:"items,omitzero"`
	Properties           map[string]*schema `json:"properties,omitzero"`
	AdditionalProperties *schema            `json:"additionalProperties,omitzero"`
	Required             []string           `json:"required,omitzero"`
}

// direction says whether a schema describes part of a request or part of a response.
type direction int

const (
	inRequest direction = iota
	inResponse
)

// schemaBuilder derives JSON Schemas from Go types. These tags on a struct field add to what the field's type says:
//
//	doc:"text"        sets the description
//	enum:"a,b"        lists the allowed values
//	required:"true"   marks the field as required
//	nullable:"false"  forbids null
//
// A named struct type in a response becomes a component of the OpenAPI document,
// and other schemas refer to the component. Request types are written inline,
// because the same Go type has different required fields in a request.
type schemaBuilder struct {
	names      map[reflect.Type]string
	components map[string]*schema
	// unnamedTypes are the response types that need a SchemaName and have none.
	unnamedTypes []reflect.Type
}

func newSchemaBuilder(names []SchemaName) *schemaBuilder {
	b := &schemaBuilder{names: map[reflect.Type]string{}, components: map[string]*schema{}}
	for _, schemaName := range names {
		b.names[schemaName.goType] = schemaName.name
	}
	return b
}

// typeSchema returns a new schema for the Go type, which the caller may change.
func (b *schemaBuilder) typeSchema(t reflect.Type, dir direction) *schema {
	// These types have their own JSON encodings.
	switch {
	case t == reflect.TypeFor[domain.Time]():
		return &schema{Type: []string{"string", "null"}, Format: "date-time"}
	case t == reflect.TypeFor[domain.Meta]():
		return &schema{Type: []string{"object", "null"}, AdditionalProperties: &schema{}}
	case t == reflect.TypeFor[domain.Tags]():
		return &schema{Type: []string{"object"}, AdditionalProperties: &schema{Type: []string{"string"}}}
	case t == reflect.TypeFor[domain.AllowedIPs](), t == reflect.TypeFor[domain.AllowedOrigins]():
		return b.typeSchema(reflect.TypeFor[[]string](), dir)
	case t == reflect.TypeFor[domain.Interval]():
		return &schema{Type: []string{"string"}, Enum: []string{string(domain.Daily), string(domain.Monthly)}}
	case t == reflect.TypeFor[jsontext.Value]():
		return &schema{}
	case isOptional(t):
		return b.optionalSchema(t, dir)
	}

	switch t.Kind() {
	case reflect.Pointer:
		return b.typeSchema(t.Elem(), dir).orNull()
	case reflect.Slice:
		return &schema{Type: []string{"array"}, Items: b.typeSchema(t.Elem(), dir)}
	case reflect.Map:
		return &schema{Type: []string{"object"}, AdditionalProperties: b.typeSchema(t.Elem(), dir)}
	case reflect.Struct:
		return b.structSchema(t, dir)
	default:
		return &schema{Type: []string{jsonType(t)}}
	}
}

// optionalSchema returns the schema of a domain.Optional. Every Optional may be null, except an Optional[bool].
func (b *schemaBuilder) optionalSchema(t reflect.Type, dir direction) *schema {
	valueType := t.Field(0).Type
	valueSchema := b.typeSchema(valueType, dir)
	if valueType.Kind() == reflect.Bool {
		return valueSchema
	}
	return valueSchema.orNull()
}

// structSchema returns a reference to a component for a named, non-generic type
// in a response. It returns an inline schema for any other struct.
func (b *schemaBuilder) structSchema(t reflect.Type, dir direction) *schema {
	object := &schema{Type: []string{"object"}, Properties: map[string]*schema{}}
	b.addProperties(object, t, dir)

	isAnonymous := t.Name() == ""
	isGeneric := strings.Contains(t.Name(), "[")
	if dir == inRequest || isAnonymous || isGeneric {
		return object
	}
	return b.addComponent(t, object)
}

// addComponent stores the schema of a response type under the type's SchemaName, and returns a reference to it.
func (b *schemaBuilder) addComponent(t reflect.Type, component *schema) *schema {
	name, ok := b.names[t]
	if !ok {
		b.unnamedTypes = append(b.unnamedTypes, t)
	}
	b.components[name] = component
	return &schema{Ref: "#/components/schemas/" + name}
}

// addProperties adds the JSON fields of a struct type to object, including those of embedded structs.
func (b *schemaBuilder) addProperties(object *schema, t reflect.Type, dir direction) {
	for field := range t.Fields() {
		name, options, _ := strings.Cut(field.Tag.Get("json"), ",")
		if field.Anonymous && name == "" {
			b.addProperties(object, field.Type, dir)
			continue
		}
		if name == "" || name == "-" {
			continue
		}

		object.Properties[name] = b.fieldSchema(field, dir)
		if dir == inResponse && field.Type == reflect.TypeFor[domain.Time]() && strings.Contains(options, "omitzero") {
			// The zero time is left out, so it is never sent as null.
			object.Properties[name].forbidNull()
		}

		// A response always contains a field that has neither omitzero nor omitempty.
		alwaysSent := dir == inResponse && !strings.Contains(options, "omit")
		if alwaysSent || field.Tag.Get("required") == "true" {
			object.Required = append(object.Required, name)
		}
	}
}

// fieldSchema returns the schema of a field's type, with the field's doc, nullable and enum tags applied.
func (b *schemaBuilder) fieldSchema(field reflect.StructField, dir direction) *schema {
	s := b.typeSchema(field.Type, dir)
	s.Description = field.Tag.Get("doc")

	if field.Tag.Get("nullable") == "false" {
		s.forbidNull()
	}

	if enum := field.Tag.Get("enum"); enum != "" {
		values := strings.Split(enum, ",")
		if s.Items != nil {
			s.Items.Enum = values
		} else {
			s.Enum = values
		}
	}
	return s
}

// orNull returns a schema that also allows null. It may change s.
func (s *schema) orNull() *schema {
	if s.Ref != "" {
		return &schema{AnyOf: []*schema{s, {Type: []string{"null"}}}}
	}
	if s.Type != nil && !slices.Contains(s.Type, "null") {
		s.Type = append(s.Type, "null")
	}
	return s
}

// forbidNull removes "null" from the schema's types, where it always comes second.
func (s *schema) forbidNull() {
	s.Type = s.Type[:1]
}

// isOptional reports whether t is an instance of the generic type domain.Optional.
func isOptional(t reflect.Type) bool {
	domainPackage := reflect.TypeFor[domain.ID]().PkgPath()
	return t.PkgPath() == domainPackage && strings.HasPrefix(t.Name(), "Optional[")
}

// jsonType returns JSON Schema's name for the type in which a Go type is encoded.
func jsonType(t reflect.Type) string {
	switch t.Kind() {
	case reflect.Pointer:
		return jsonType(t.Elem())
	case reflect.String:
		return "string"
	case reflect.Bool:
		return "boolean"
	case reflect.Slice:
		return "array"
	case reflect.Float64:
		return "number"
	case reflect.Struct, reflect.Map:
		return "object"
	default:
		return "integer"
	}
}
