package unkey

import (
	"cmp"
	"net/http"
	"strings"

	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/domain"
)

// ErrorResponse is the body of every error response.
type ErrorResponse struct {
	Meta  ResponseMeta `json:"meta"`
	Error struct {
		Title  string       `json:"title"`
		Detail string       `json:"detail"`
		Status int          `json:"status"`
		Type   string       `json:"type"`
		Errors []FieldError `json:"errors,omitempty" doc:"With the status 400"`
	} `json:"error"`
}

// FieldError says which part of a request is wrong, and why.
type FieldError struct {
	Location string `json:"location"`
	Message  string `json:"message"`
}

const idempotencyKeyHeader = "Idempotency-Key"

// formatError returns the status and the body of the response for a problem.
func formatError(problem rest.Problem) (int, ErrorResponse) {
	status := errorStatus(problem)
	field, message := problem.Param, problem.Message
	if !problem.UnknownParam {
		field, message = translateError(field, message)
	}

	body := ErrorResponse{Meta: ResponseMeta{RequestID: problem.RequestID}}
	body.Error.Title = http.StatusText(status)
	body.Error.Detail = message
	body.Error.Status = status
	body.Error.Type = errorTypeBaseURL + errorTypePath(status, field, problem.Pattern)
	if status == http.StatusBadRequest {
		body.Error.Errors = []FieldError{{Location: errorLocation(problem, field), Message: message}}
	}
	return status, body
}

// errorStatus returns the native API's status, except for an outage, and for a verify that names an unknown rate limit.
func errorStatus(problem rest.Problem) int {
	switch {
	case problem.UnknownReference && problem.Param == "rate_limits":
		return http.StatusPreconditionFailed
	case problem.Code != domain.Unavailable:
		return problem.Status
	case problem.Param == idempotencyKeyHeader:
		return http.StatusFailedDependency // See errUnsafeToRetry.
	default:
		return http.StatusInternalServerError // Unkey's SDK has an error type for 500, and for no other 5xx.
	}
}

// errorTypeBaseURL starts the "type" of every error. Unkey's clients tell errors apart by that URL.
const errorTypeBaseURL = "https://unkey.com/docs/errors/"

var errorTypePathByStatus = map[int]string{
	http.StatusUnauthorized:          "unkey/authentication/key_not_found",
	http.StatusForbidden:             "unkey/authorization/insufficient_permissions",
	http.StatusPreconditionFailed:    "unkey/application/precondition_failed",
	http.StatusRequestEntityTooLarge: "user/bad_request/request_body_too_large",
	http.StatusFailedDependency:      "unkey/application/service_unavailable",
	http.StatusTooManyRequests:       "user/too_many_requests/workspace_rate_limited",
	http.StatusInternalServerError:   "unkey/application/service_unavailable",
}

// resourceByField gives the kind of resource that a request's field refers to.
var resourceByField = map[string]string{
	"apiId":       "api",
	"keyId":       "key",
	"key":         "key",
	"identity":    "identity",
	"externalId":  "identity",
	"role":        "role",
	"roleId":      "role",
	"roles":       "role",
	"name":        "role",
	"permission":  "permission",
	"permissions": "permission",
	"slug":        "permission",
}

// errorTypePath returns the part of an error's type that follows errorTypeBaseURL.
func errorTypePath(status int, field, routePattern string) string {
	resource := resourceByField[field]

	switch {
	case status == http.StatusBadRequest && field == "permissions" && strings.HasSuffix(routePattern, "/keys.verifyKey"):
		return "user/bad_request/permissions_query_syntax_error"
	case status == http.StatusNotFound && resource != "":
		return "unkey/data/" + resource + "_not_found"
	case status == http.StatusPreconditionFailed && resource == "api":
		return "unkey/application/protected_resource"
	case status == http.StatusConflict && resource != "":
		return "unkey/data/" + resource + "_already_exists"
	default:
		return cmp.Or(errorTypePathByStatus[status], "unkey/application/invalid_input")
	}
}

// errorLocation says whether the field at fault is in the body, the query or a header, in Unkey's notation.
func errorLocation(problem rest.Problem, field string) string {
	isHeaderName := field == idempotencyKeyHeader || field == "Keyledger-Actor" || field == "If-Match"

	switch {
	case field == "":
		return "body"
	case problem.InQuery:
		return "query." + field
	case isHeaderName && !problem.UnknownParam:
		return "header." + field
	default:
		return "body." + field
	}
}

// useProblemJSON selects the errors that Unkey's SDK expects as application/problem+json.
// The SDK returns a typed error only if the response has the media type that it expects.
func useProblemJSON(problem rest.Problem) bool {
	return problem.Code == domain.TooManyRequests || strings.HasSuffix(problem.Pattern, "/identities.deleteIdentity")
}
