package rest

import (
	"context"
	"fmt"
	"net/http"
	"reflect"
	"strconv"
	"strings"

	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// Call is what a handler knows about the request that it serves, besides its parsed input.
type Call struct {
	// Ctx is canceled when the request ends or the router's Timeout passes.
	Ctx context.Context
	// Caller is the authenticated root key, with the options that the request's headers set.
	Caller    service.Caller
	RequestID string
	Request   *http.Request
	Response  http.ResponseWriter

	api               *API
	bodyMemory        BodyMemory
	responseTakenOver bool
}

// TakeOverResponse tells Handle that the handler writes the response itself.
// Handle then ignores what the handler returns.
func (c *Call) TakeOverResponse() {
	c.responseTakenOver = true
}

// readRequest authenticates the caller and fills in the handler's input struct.
func (c *Call) readRequest(route Route, binding *binding, input reflect.Value) error {
	r := c.Request

	// Check the root key and its permissions before reading the body, so that a request that cannot succeed costs little.
	if !route.Public {
		caller, err := c.authenticate(route)
		if err != nil {
			return err
		}
		c.Caller = caller
		c.Caller.RequestID = c.RequestID
	}

	if err := binding.bindParameters(r, input); err != nil {
		return err
	}

	c.bodyMemory = c.api.newBodyMemoryForRoute(route, c.Caller.Org)
	body, err := ReadBody(r, route.bodyLimit(), &c.bodyMemory)
	if err != nil {
		return err
	}
	if err := c.decodeBody(binding, body, input); err != nil {
		return err
	}

	// A client can delay the body until after its root key has been revoked, so check the root key again.
	if r.ContentLength != 0 && !route.Public {
		caller, err := c.reauthenticate(route)
		if err != nil {
			return err
		}
		c.Caller = caller
	}

	return c.readCallerHeaders(body)
}

func (c *Call) reauthenticate(route Route) (service.Caller, error) {
	if route.takesPortalToken {
		return c.Caller, c.api.Service.Portal.CheckSession(c.Ctx, c.Caller)
	}
	return c.api.Service.Reauthenticate(c.Caller)
}

func (c *Call) authenticate(route Route) (service.Caller, error) {
	if route.takesPortalToken {
		token, _ := SecretsFromHeader(c.Request.Header)
		return c.api.Service.Portal.Authenticate(c.Ctx, token)
	}

	address := c.api.CallerAddress(c.Request)
	caller, err := c.api.Service.Authenticate(c.api.rootSecret(c.Request.Header, address), address)
	if err != nil {
		return service.Caller{}, err
	}
	if err := caller.RequireInAnyKeyspace(route.Permissions...); err != nil {
		return service.Caller{}, err
	}
	return caller, nil
}

// decodeBody decodes the body into the handler's input. A large body waits for a turn on the CPUs.
func (c *Call) decodeBody(binding *binding, body []byte, input reflect.Value) error {
	if len(body) > SmallBodyBytes {
		release, err := c.api.Service.CPUSlots.Acquire(c.Request.Context(), c.Caller.Org)
		if err != nil {
			return err
		}
		defer release()
	}
	return binding.bindBody(body, input, &c.bodyMemory)
}

// readCallerHeaders copies Keyledger-Actor, Idempotency-Key and If-Match into c.Caller.
func (c *Call) readCallerHeaders(body []byte) error {
	r := c.Request

	if user := r.Header.Get("Keyledger-Actor"); user != "" {
		if err := c.Caller.SetActingUser(user); err != nil {
			return err
		}
	}

	// The other two headers apply only to writes.
	if r.Method == http.MethodGet || r.Method == http.MethodHead {
		return nil
	}

	if idempotencyKey := r.Header.Get("Idempotency-Key"); idempotencyKey != "" {
		// A retry must have the same method, URL and body as the first attempt.
		request := fmt.Appendf(nil, "%s %s\n", r.Method, r.URL.RequestURI())
		request = append(request, body...)
		if err := c.Caller.SetIdempotencyKey(idempotencyKey, request); err != nil {
			return err
		}
	}

	ifMatch := strings.Join(r.Header.Values("If-Match"), ",")
	if ifMatch != "" && ifMatch != "*" {
		versions, err := parseIfMatch(ifMatch)
		if err != nil {
			return err
		}
		c.Caller.IfMatch = versions
	}
	return nil
}

// parseIfMatch returns the versions in a comma-separated list of ETags.
func parseIfMatch(header string) ([]int64, error) {
	var versions []int64
	for etag := range strings.SplitSeq(header, ",") {
		// Weak ETags are accepted, because a proxy that compresses a response adds the W/ prefix.
		quoted := strings.TrimPrefix(strings.TrimSpace(etag), "W/")

		version, err := strconv.ParseInt(strings.Trim(quoted, `"`), 10, 64)
		if err != nil {
			return nil, domain.Invalid("If-Match", `must be a version in quotes, such as "3"`)
		}
		versions = append(versions, version)
	}
	return versions, nil
}
