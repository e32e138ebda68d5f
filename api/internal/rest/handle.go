package rest

import (
	"context"
	"net/http"
	"reflect"
)

// Handle registers the handler of an ordinary route.
//
// In is a struct. A field with a path, query or header tag receives that part of
// the request, and a field named Body receives the JSON body. Out is sent as
// JSON, unless the route's status is 204.
//
// A list or a map in Body may have 1,000 items, unless its field has the tag manyItems:"true".
func Handle[In, Out any](api *API, route Route, handler func(*Call, In) (Out, error)) {
	typed := &typedHandler[In, Out]{
		api:     api,
		route:   route,
		binding: newBinding(reflect.TypeFor[In]()),
		handler: handler,
	}
	route.readsCallerHeaders = true
	HandleRaw[In, Out](api, route, typed.serve)
}

// HandleRaw registers a handler that authenticates, reads the request and writes
// the response by itself. In and Out only describe the route in the OpenAPI document.
func HandleRaw[In, Out any](api *API, route Route, handler http.HandlerFunc) {
	api.mux.Handle(route.Pattern, handler)
	if route.AnySubpath {
		api.subpathPrefixes = append(api.subpathPrefixes, route.Pattern+"/")
	}
	api.routes = append(api.routes, registeredRoute{
		Route:        route,
		api:          api,
		binding:      newBinding(reflect.TypeFor[In]()),
		responseType: reflect.TypeFor[Out](),
	})
}

// typedHandler adapts a handler that was passed to Handle to net/http.
type typedHandler[In, Out any] struct {
	api     *API
	route   Route
	binding *binding
	handler func(*Call, In) (Out, error)
}

func (h *typedHandler[In, Out]) serve(w http.ResponseWriter, r *http.Request) {
	ctx, cancel := context.WithTimeout(r.Context(), h.api.Timeout)
	defer cancel()

	call := &Call{Ctx: ctx, RequestID: RequestID(w), Request: r, Response: w, api: h.api}
	defer call.bodyMemory.Release()

	var in In
	if err := call.readRequest(h.route, h.binding, reflect.ValueOf(&in).Elem()); err != nil {
		h.api.WriteError(w, r, err)
		return
	}

	out, err := h.handler(call, in)
	if call.responseTakenOver {
		return
	}
	if err != nil {
		h.api.WriteError(w, r, err)
		return
	}

	status := h.route.successStatus()
	if status == http.StatusNoContent {
		w.WriteHeader(status)
		return
	}
	if err := sendJSON(h.api.Responses.NewBuffer(r.Context(), call.Caller.Org), w, status, out); err != nil {
		h.api.WriteError(w, r, err)
	}
}
