package rest

import (
	"errors"
	"net/http"
	"strconv"
	"time"

	"github.com/keyledger/keyledger/domain"
)

// Problem holds what a client may be told about an error. Each API formats a Problem as its own error response.
type Problem struct {
	Code domain.ErrorCode
	// Param is the field at fault, if there is one.
	Param   string
	Message string
	// Quota is the name of the quota that refused the request, if one did.
	Quota string
	// UnknownReference means that the field is well formed, but refers to something that does not exist.
	UnknownReference bool
	// UnknownParam means that the route has no field or query parameter named Param. A dialect must not translate that name.
	UnknownParam bool
	// InQuery means that the unknown Param is in the query, and not in the body.
	InQuery bool
	// Status is the HTTP status that the native API uses for the error.
	Status    int
	RequestID string
	// Pattern is the pattern of the route that failed.
	Pattern string
}

var statusByErrorCode = map[domain.ErrorCode]int{
	domain.InvalidRequest:       http.StatusBadRequest,
	domain.AuthenticationFailed: http.StatusUnauthorized,
	domain.PermissionDenied:     http.StatusForbidden,
	domain.NotFound:             http.StatusNotFound,
	domain.Conflict:             http.StatusConflict,
	domain.PreconditionFailed:   http.StatusPreconditionFailed,
	domain.TooLarge:             http.StatusRequestEntityTooLarge,
	domain.TooManyRequests:      http.StatusTooManyRequests,
	domain.Unavailable:          http.StatusServiceUnavailable,
}

// errOutage is what the client sees instead of an internal error.
var errOutage = domain.Errorf(domain.Unavailable, "",
	"the request could not be finished, and a write may or may not have been made: "+
		"try again, with the same Idempotency-Key if it had one")

// unknownParamError is the client error for a field or a query parameter that the route does not have.
type unknownParamError struct {
	clientErr *domain.Error
	inQuery   bool
}

func (e *unknownParamError) Error() string { return e.clientErr.Error() }
func (e *unknownParamError) Unwrap() error { return e.clientErr }

// ProblemFor converts an error into a Problem, and sets the response headers that go with it.
// A client error keeps its message. An internal error is logged and reported as an outage.
func (rt *Router) ProblemFor(w http.ResponseWriter, r *http.Request, err error) Problem {
	clientErr := domain.AsError(err)
	if clientErr == nil {
		clientErr = errOutage
		// A request that the client has canceled is expected to fail, and is not logged.
		if r.Context().Err() == nil {
			rt.LogInternalError(r, RequestID(w), err)
		}
	}

	problem := rt.problemWithStatus(w, r, clientErr, statusByErrorCode[clientErr.Code])
	if unknown, ok := errors.AsType[*unknownParamError](err); ok {
		problem.UnknownParam = true
		problem.InQuery = unknown.inQuery
	}
	return problem
}

// problemWithStatus is like ProblemFor, for a client error whose status the caller has chosen.
func (rt *Router) problemWithStatus(w http.ResponseWriter, r *http.Request, clientErr *domain.Error, status int) Problem {
	if rt.OnError != nil {
		rt.OnError(status)
	}

	header := w.Header()
	switch clientErr.Code {
	case domain.TooManyRequests, domain.Unavailable:
		header.Set("Retry-After", formatRetryAfter(clientErr.RetryAfter))
	case domain.AuthenticationFailed:
		header.Set("WWW-Authenticate", "Bearer")
	}
	if clientErr.Quota != "" {
		// Without this header, Anthropic's SDK retries a 409.
		header.Set("X-Should-Retry", "false")
	}

	return Problem{
		Code:             clientErr.Code,
		Param:            clientErr.Param,
		Message:          clientErr.Message,
		Quota:            clientErr.Quota,
		UnknownReference: clientErr.UnknownReference,
		Status:           status,
		RequestID:        RequestID(w),
		Pattern:          r.Pattern,
	}
}

// LogInternalError logs an error that the client is not shown. [Router.ProblemFor] calls
// it, so a handler needs it only when the handler replaces an internal error with a client error.
func (rt *Router) LogInternalError(r *http.Request, requestID string, err error) {
	// Log the route's pattern instead of the path, because the path can contain the client's data.
	rt.Logger.Error("a request failed", "route", r.Pattern, "request_id", requestID, "error", domain.MaskSecrets(err.Error()))
}

// formatRetryAfter formats a wait as whole seconds, rounded up, and at least 1.
func formatRetryAfter(wait time.Duration) string {
	seconds := int((wait + time.Second - 1) / time.Second)
	return strconv.Itoa(max(1, seconds))
}
