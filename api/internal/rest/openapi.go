package rest

import (
	"fmt"
	"net/http"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/keyledger/keyledger/domain"
)

// registeredRoute is a Route with everything else that the OpenAPI document says about it.
type registeredRoute struct {
	Route
	api          *API
	binding      *binding
	responseType reflect.Type
}

// The types below mirror the objects of the OpenAPI specification.

type openAPIDocument struct {
	OpenAPI string          `json:"openapi"`
	Info    openAPIInfo     `json:"info"`
	Servers []openAPIServer `json:"servers"`
	// Paths holds the operations by path, and then by lowercase method.
	Paths      map[string]map[string]openAPIOperation `json:"paths"`
	Events     map[string]*schema                     `json:"x-events"`
	Components openAPIComponents                      `json:"components"`
}

type openAPIInfo struct {
	Title   string `json:"title"`
	Version string `json:"version"`
}

type openAPIServer struct {
	URL         string `json:"url"`
	Description string `json:"description"`
}

type openAPIComponents struct {
	Schemas         map[string]*schema `json:"schemas"`
	SecuritySchemes jsontext.Value     `json:"securitySchemes"`
}

type openAPIOperation struct {
	ID          string                  `json:"operationId"`
	Summary     string                  `json:"summary"`
	Description string                  `json:"description,omitzero"`
	Tags        []string                `json:"tags"`
	Permissions []domain.Action         `json:"x-permissions,omitzero"`
	Security    []map[string][]string   `json:"security"`
	Parameters  []openAPIParameter      `json:"parameters,omitzero"`
	RequestBody *openAPIBody            `json:"requestBody,omitzero"`
	Responses   map[string]*openAPIBody `json:"responses"`
}

type openAPIParameter struct {
	Name     string  `json:"name"`
	In       string  `json:"in"`
	Required bool    `json:"required,omitzero"`
	Schema   *schema `json:"schema"`
}

// openAPIBody describes a request body or a response.
type openAPIBody struct {
	Description string                      `json:"description,omitzero"`
	Content     map[string]openAPIMediaType `json:"content,omitzero"`
}

type openAPIMediaType struct {
	Schema *schema `json:"schema"`
}

const securitySchemes = `{
	"bearer": {"type": "http", "scheme": "bearer"},
	"portal": {"type": "http", "scheme": "bearer", "description": "The token of a portal session"},
	"header": {"type": "apiKey", "in": "header", "name": "X-Api-Key"}
}`

// pathToOperationID turns a path such as /v1/root-keys/{id} into _v1_root_keys_id.
var pathToOperationID = strings.NewReplacer("/", "_", ".", "_", "-", "_", "{", "", "}", "")

// OpenAPI returns the OpenAPI 3.1 document for all registered routes.
// It fails if a named struct type in a response has no [SchemaName].
func (rt *Router) OpenAPI() ([]byte, error) {
	return rt.describeRoutes(rt.routes)
}

// OpenAPIForOwnRoutes is like [Router.OpenAPI], for the routes of this API alone.
func (api *API) OpenAPIForOwnRoutes() ([]byte, error) {
	ownRoutes := slices.DeleteFunc(slices.Clone(api.routes), func(route registeredRoute) bool { return route.api != api })
	return api.describeRoutes(ownRoutes)
}

func (rt *Router) describeRoutes(routes []registeredRoute) ([]byte, error) {
	builder := newSchemaBuilder(slices.Concat(domainSchemaNames, rt.schemaNames))
	events := builder.eventSchemas()

	paths := map[string]map[string]openAPIOperation{}
	for _, route := range routes {
		method, path := route.methodAndPath()
		if paths[path] == nil {
			paths[path] = map[string]openAPIOperation{}
		}
		paths[path][method] = route.describe(builder)
	}

	if len(builder.unnamedTypes) > 0 {
		return nil, fmt.Errorf("the response type %s has no name in the OpenAPI document: add it to its package's schema_names.go",
			builder.unnamedTypes[0])
	}

	document := openAPIDocument{
		OpenAPI:    "3.1.0",
		Info:       openAPIInfo{Title: "Keyledger", Version: "1"},
		Servers:    []openAPIServer{{URL: "/", Description: "The node that serves this document"}},
		Paths:      paths,
		Events:     events,
		Components: openAPIComponents{Schemas: builder.components, SecuritySchemes: jsontext.Value(securitySchemes)},
	}
	encoded, err := json.Marshal(document, json.Deterministic(true), jsontext.WithIndent(" "))
	if err != nil {
		return nil, fmt.Errorf("encode the OpenAPI document: %w", err)
	}
	return append(encoded, '\n'), nil
}

// methodAndPath splits the route's pattern. The method is in lowercase, as OpenAPI writes it.
func (r registeredRoute) methodAndPath() (method, path string) {
	method, path, hasMethod := strings.Cut(r.Pattern, " ")
	if !hasMethod {
		return "get", r.Pattern // A route that accepts any method is documented as a GET.
	}
	return strings.ToLower(method), path
}

func (r registeredRoute) describe(builder *schemaBuilder) openAPIOperation {
	method, path := r.methodAndPath()
	operation := openAPIOperation{
		ID:          method + pathToOperationID.Replace(path),
		Summary:     r.Summary,
		Description: r.Description,
		Tags:        []string{r.api.name},
		Permissions: r.Permissions,
		Responses:   r.describeResponses(builder),
		Parameters:  r.describeParameters(builder),
	}

	if r.takesPortalToken {
		operation.Security = []map[string][]string{{"portal": nil}}
	} else if !r.Public {
		operation.Security = []map[string][]string{{"bearer": nil}, {"header": nil}}
	}
	if r.binding.body != nil {
		operation.RequestBody = describeBody(builder, "", r.binding.body.Type, inRequest)
	}
	return operation
}

func (r registeredRoute) describeResponses(builder *schemaBuilder) map[string]*openAPIBody {
	status := r.successStatus()
	success := describeBody(builder, http.StatusText(status), r.responseType, inResponse)
	if status == http.StatusNoContent || r.NoResponseBody {
		success.Content = nil
	}
	if r.Streams {
		success.Content[eventStreamType] = openAPIMediaType{Schema: &schema{Type: []string{"string"}}}
	}

	return map[string]*openAPIBody{
		strconv.Itoa(status): success,
		"4XX":                describeBody(builder, "A refusal", r.api.errorType, inResponse),
		"default":            describeBody(builder, "An outage", r.api.errorType, inResponse),
	}
}

func (r registeredRoute) describeParameters(builder *schemaBuilder) []openAPIParameter {
	var parameters []openAPIParameter
	for _, param := range r.binding.parameters {
		paramSchema := builder.fieldSchema(param.field, inRequest)
		paramSchema.forbidNull() // A URL or a header cannot express null.
		if _, isFamily := param.familyPrefix(); isFamily {
			paramSchema = &schema{Type: []string{"string"}, Description: paramSchema.Description}
		}

		parameters = append(parameters, openAPIParameter{
			Name:     param.name,
			In:       param.location,
			Required: param.location == inPath,
			Schema:   paramSchema,
		})
	}
	return append(parameters, r.describeWriteHeaders()...)
}

// describeWriteHeaders describes the headers that [Call.readCallerHeaders] reads for a write.
func (r registeredRoute) describeWriteHeaders() []openAPIParameter {
	method, path := r.methodAndPath()
	if !r.readsCallerHeaders || method == "get" {
		return nil
	}

	headers := []openAPIParameter{
		describeHeader("Idempotency-Key", "Makes a retry of the same write safe for 24 hours. A route that only reads ignores it"),
		describeHeader("Keyledger-Actor", "The user on whose behalf the write is made"),
	}
	// Only a write to one existing object has a version to match, and its path names that object.
	if strings.Contains(path, "{") {
		headers = append(headers, describeHeader("If-Match", `Makes the write only if the object has this version, such as "3"`))
	}
	return headers
}

func describeHeader(name, description string) openAPIParameter {
	return openAPIParameter{Name: name, In: inHeader, Schema: &schema{Type: []string{"string"}, Description: description}}
}

// describeBody describes a body of the given Go type. A string type stands for plain text, and any other type for JSON.
func describeBody(builder *schemaBuilder, description string, t reflect.Type, dir direction) *openAPIBody {
	mediaType := "application/json"
	if t.Kind() == reflect.String {
		mediaType = "text/plain"
	}
	return &openAPIBody{
		Description: description,
		Content:     map[string]openAPIMediaType{mediaType: {Schema: builder.typeSchema(t, dir)}},
	}
}
