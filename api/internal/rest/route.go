package rest

import (
	"cmp"
	"net/http"

	"github.com/keyledger/keyledger/domain"
)

// Route describes one operation of an API.
type Route struct {
	// Pattern is a method and a path, in the syntax of http.ServeMux.
	Pattern string
	// Summary and the optional Description appear in the OpenAPI document.
	Summary     string
	Description string
	// Streams documents that the route can also answer with server-sent events.
	Streams bool
	// NoResponseBody documents that a successful response has only headers. It is for use with HandleRaw.
	NoResponseBody bool
	// Permissions are what every caller needs. A root key must have each of them in at least one
	// keyspace, or it is refused before its body is read. The service still makes the real check.
	Permissions []domain.Action
	// Status is the status of a successful response. The default is 200.
	Status int
	// MaxBody is the size limit of the request body, in bytes. The default is DefaultMaxBodyBytes.
	MaxBody int64
	// AnySubpath makes a route that takes any method also serve every path below its own.
	AnySubpath bool
	// Public means that the route needs no root key.
	Public bool

	// readsCallerHeaders is set by Handle, which reads Keyledger-Actor, Idempotency-Key and If-Match.
	readsCallerHeaders bool
	// takesPortalToken is set by NewPortalRoute.
	takesPortalToken bool
	// usesReservedBodyMemory is set by WithReservedBodyMemory.
	usesReservedBodyMemory bool
}

// NewRoute returns a Route with the fields that most operations need.
func NewRoute(pattern, summary string, permissions ...domain.Action) Route {
	return Route{Pattern: pattern, Summary: summary, Permissions: permissions}
}

// WithStatus returns a copy of the route whose successful response has the given status.
func (r Route) WithStatus(status int) Route {
	r.Status = status
	return r
}

// WithReservedBodyMemory returns a copy of the route whose bodies count against the router's RevokeBodyBudget.
// An organization can then revoke its keys while its other requests, such as imports, hold all the memory that they may.
func (r Route) WithReservedBodyMemory() Route {
	r.usesReservedBodyMemory = true
	return r
}

func (r Route) successStatus() int {
	return cmp.Or(r.Status, http.StatusOK)
}

func (r Route) bodyLimit() int64 {
	if r.Public {
		return SmallBodyBytes
	}
	if r.takesPortalToken {
		return maxPortalBodyBytes
	}
	return cmp.Or(r.MaxBody, DefaultMaxBodyBytes)
}
