package rest

import (
	"context"
	"net/http"
	"net/netip"
	"sync"

	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// DefaultCost is the cost of a verify that does not state one.
const DefaultCost = 1

// CostOrDefault returns the cost that a verify request states, or DefaultCost if cost is nil.
func CostOrDefault(cost *int64) int64 {
	if cost == nil {
		return DefaultCost
	}
	return *cost
}

// manyPermissions is the number of permissions above which listing them is a long computation.
const manyPermissions = 1000

// largeResponsePool recycles the buffers in which large responses to verifies are encoded.
var largeResponsePool = sync.Pool{New: func() any { return new([]byte) }}

// HandleVerify registers a verify route. A verify runs for every request to our
// users' own APIs, so the route allocates almost nothing, starts no timer, and
// uses reflection only to decode the body.
//
// Body is the type of the JSON request body, and must take the secret in a field
// named "key", and the address in "ip". toRequest converts a Body into the service's request.
// A body that has nothing but those two gets the request that toRequest returns for an empty Body.
//
// appendResponse appends the JSON response to a buffer. Response only describes
// that JSON in the OpenAPI document.
func HandleVerify[Body, Response any](
	api *API, route Route,
	toRequest func(*Body) (service.VerifyRequest, error),
	appendResponse func([]byte, *service.VerifyResult) []byte,
) {
	keyOnlyRequest, err := toRequest(new(Body))
	if err != nil {
		panic("the verify route refuses a body that has only the secret: " + err.Error())
	}
	handler := &verifyHandler[Body]{
		keyOnlyRequest: keyOnlyRequest,
		api:            api,
		permissions:    route.Permissions,
		toRequest:      toRequest,
		appendResponse: appendResponse,
		scratchPool:    sync.Pool{New: func() any { return new(verifyScratch[Body]) }},
	}
	HandleRaw[verifyInput[Body], Response](api, route, handler.serve)
}

// verifyInput describes a verify's request in the OpenAPI document.
type verifyInput[Body any] struct {
	SpendID string `header:"Keyledger-Spend-Id" doc:"A unique id that a retry repeats. Credits are spent only once for it"`
	Body    Body
}

type verifyHandler[Body any] struct {
	api            *API
	permissions    []domain.Action
	toRequest      func(*Body) (service.VerifyRequest, error)
	appendResponse func([]byte, *service.VerifyResult) []byte
	scratchPool    sync.Pool
	// keyOnlyRequest is the request for a body that has nothing but the secret, without that secret.
	keyOnlyRequest service.VerifyRequest
}

// verifyScratch is the memory that one verify needs. It is pooled, so that the next verify can reuse it.
type verifyScratch[Body any] struct {
	// buf holds a small request body first, and then the response body.
	buf    [SmallBodyBytes]byte
	memory BodyMemory
	body   Body
	result service.VerifyResult
	// org is the organization of the caller.
	org domain.ID
}

func (h *verifyHandler[Body]) serve(w http.ResponseWriter, r *http.Request) {
	scratch := h.scratchPool.Get().(*verifyScratch[Body])
	defer h.recycle(scratch)

	if err := h.verify(w, r, scratch); err != nil {
		h.api.WriteError(w, r, err)
		return
	}

	if err := h.respond(r.Context(), w, scratch); err != nil {
		h.api.WriteError(w, r, err)
	}
}

// respond encodes and sends scratch.result. A large response counts against the budget for responses.
func (h *verifyHandler[Body]) respond(ctx context.Context, w http.ResponseWriter, scratch *verifyScratch[Body]) error {
	var response []byte
	if scratch.result.Permissions.Count() <= manyPermissions {
		response = h.appendResponse(scratch.buf[:0], &scratch.result)
		if len(response) <= responseChunkBytes {
			WriteBody(w, http.StatusOK, response)
			return nil
		}
	}

	buffer := h.api.Responses.NewBuffer(ctx, scratch.org)
	defer buffer.Release()
	if err := h.fillBuffer(buffer, response, &scratch.result); err != nil {
		return err
	}
	w.Header()["Content-Type"] = contentTypeJSON
	buffer.Send(w, http.StatusOK)
	return nil
}

// fillBuffer writes the response to buffer. If response is nil, it first encodes result, during a turn on the CPUs.
func (h *verifyHandler[Body]) fillBuffer(buffer *ResponseBuffer, response []byte, result *service.VerifyResult) error {
	if response == nil {
		if err := buffer.acquireTurn(); err != nil {
			return err
		}
		encoded := largeResponsePool.Get().(*[]byte)
		defer largeResponsePool.Put(encoded)
		*encoded = h.appendResponse((*encoded)[:0], result)
		response = *encoded
	}

	_, err := buffer.Write(response)
	return err
}

// verify authenticates the caller, verifies the key in the request, and stores the outcome in scratch.result.
func (h *verifyHandler[Body]) verify(w http.ResponseWriter, r *http.Request, scratch *verifyScratch[Body]) error {
	address := h.api.CallerAddress(r)
	rootSecret := h.api.rootSecret(r.Header, address)

	// Check the root key and its permission before reading a large body, so that a request that cannot succeed costs little.
	if MayHaveLargeBody(r) {
		org, err := h.precheck(rootSecret, address)
		if err != nil {
			// The request ends here, and only authenticating it counts it among the root key's requests.
			_, _ = h.api.Service.AuthenticateForVerify(rootSecret, address)
			return err
		}
		scratch.memory = h.api.NewBodyMemory(org)
	}

	// Authenticate only after reading the body, because a client can delay the body until after
	// its root key has been revoked. readErr is checked last, so that a bad root key or an
	// unexpected query string is reported in preference to a bad body.
	body, readErr := readBodyInto(scratch.buf[:], r, DefaultMaxBodyBytes, &scratch.memory)
	caller, err := h.api.Service.AuthenticateForVerify(rootSecret, address)
	if err != nil {
		return err
	}
	if err := caller.RequireInAnyKeyspace(h.permissions...); err != nil {
		return err
	}
	if err := rejectQuery(r); err != nil {
		return err
	}
	if readErr != nil {
		return readErr
	}

	scratch.org = caller.Org
	request, err := h.parseRequest(r.Context(), body, scratch)
	if err != nil {
		return err
	}
	request.RetrySpendID = firstValue(r.Header[service.SpendIDHeader])
	return h.api.Service.Verify(r.Context(), caller, request, &scratch.result)
}

// precheck returns the root key's organization, if the root key may verify.
func (h *verifyHandler[Body]) precheck(rootSecret domain.Secret, address netip.Addr) (domain.ID, error) {
	caller, err := h.api.Service.PrecheckForVerify(rootSecret, address)
	if err != nil {
		return "", err
	}
	return caller.Org, caller.RequireInAnyKeyspace(h.permissions...)
}

// parseRequest converts the request body into the service's request.
func (h *verifyHandler[Body]) parseRequest(ctx context.Context, body []byte, scratch *verifyScratch[Body]) (service.VerifyRequest, error) {
	if secret, ip, ok := parseSimpleBody(body); ok {
		address, err := ParseCustomerIP(ip)
		if err != nil {
			return service.VerifyRequest{}, err
		}
		request := h.keyOnlyRequest
		request.Secret = secret
		request.IP = address
		return request, nil
	}

	if len(body) > SmallBodyBytes {
		release, err := h.api.Service.CPUSlots.Acquire(ctx, scratch.org)
		if err != nil {
			return service.VerifyRequest{}, err
		}
		defer release()
	}
	if err := scratch.decode(body); err != nil {
		return service.VerifyRequest{}, err
	}
	return h.toRequest(&scratch.body)
}

// decode fills s.body. The items of a small body are not counted, because counting allocates.
func (s *verifyScratch[Body]) decode(body []byte) error {
	if len(body) <= SmallBodyBytes {
		return decodeObject(body, &s.body, rejectUnknownFields)
	}
	return decodeBody(body, &s.body, &s.memory)
}

// recycle releases and resets the body in scratch, and returns scratch to the pool.
func (h *verifyHandler[Body]) recycle(scratch *verifyScratch[Body]) {
	scratch.memory.Release()

	var emptyBody Body
	scratch.body = emptyBody
	h.scratchPool.Put(scratch)
}
