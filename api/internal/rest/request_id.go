package rest

import (
	"math/rand/v2"
	"net/http"
	"strconv"
)

const requestIDHeader = "Request-Id"

// RequestID returns the response's Request-Id, and first sets it if the response has none.
// The id links a response to the lines about it in the node's log, and to the events of its write.
func RequestID(w http.ResponseWriter) string {
	id := w.Header().Get(requestIDHeader)
	if id == "" {
		id = string(AppendRequestID(make([]byte, 0, 20)))
		w.Header().Set(requestIDHeader, id)
	}
	return id
}

// AppendRequestID appends a new request id to b.
func AppendRequestID(b []byte) []byte {
	b = append(b, "req_"...)
	return strconv.AppendUint(b, rand.Uint64(), 32)
}
