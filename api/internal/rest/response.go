package rest

import (
	"net/http"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/keyledger/keyledger/domain"
)

// All responses share these header values, so that setting a header does not allocate.
var (
	contentTypeJSON        = []string{"application/json"}
	contentTypeProblemJSON = []string{"application/problem+json"}
	noStore                = []string{"no-store"}
	noSniff                = []string{"nosniff"}
)

// WriteBody sends a response whose body is already encoded as JSON.
func WriteBody(w http.ResponseWriter, status int, body []byte) {
	w.Header()["Content-Type"] = contentTypeJSON
	w.WriteHeader(status)
	_, _ = w.Write(body) // A write fails only if the client is gone, and then nobody is left to tell.
}

// encodeOptions allow invalid UTF-8. Stored text is valid, but a page URL contains the request's Host header, which may not be.
// They skip the search for duplicate names, which takes much memory, and which meta has passed before it was stored.
var encodeOptions = json.JoinOptions(json.Deterministic(true), jsontext.AllowInvalidUTF8(true), allowDuplicateNames)

// writeJSON encodes a small body, such as an error, and sends it as a response that must not be cached.
func writeJSON[T any](w http.ResponseWriter, contentType []string, status int, body T) {
	encoded, err := json.Marshal(body, encodeOptions)
	if err != nil {
		panic(err) // Encoding fails only if a response type is declared wrongly.
	}

	setJSONHeaders(w, contentType)
	w.WriteHeader(status)
	_, _ = w.Write(append(encoded, '\n')) // A write fails only if the client is gone.
}

// sendJSON is like writeJSON for a body of any size, and releases the buffer when it is done.
// If the budget for responses has no room, it sends nothing and returns a client error.
func sendJSON[T any](buffer *ResponseBuffer, w http.ResponseWriter, status int, body T) error {
	defer buffer.Release()

	err := json.MarshalWrite(buffer, body, encodeOptions)
	if clientErr := domain.AsError(err); clientErr != nil {
		return clientErr
	}
	if err != nil && buffer.ctx.Err() != nil {
		// The client went away while the response waited for a turn on the CPUs.
		return buffer.ctx.Err()
	}
	if err != nil {
		panic(err) // Encoding fails only if a response type is declared wrongly.
	}
	if _, err := buffer.Write([]byte{'\n'}); err != nil {
		return err
	}

	setJSONHeaders(w, contentTypeJSON)
	buffer.Send(w, status)
	return nil
}

func setJSONHeaders(w http.ResponseWriter, contentType []string) {
	w.Header()["Content-Type"] = contentType
	w.Header()["Cache-Control"] = noStore
	w.Header()["X-Content-Type-Options"] = noSniff
}

// EncodedSize returns how many bytes a value takes in a response.
func EncodedSize[T any](value T) int {
	var size byteCounter
	if err := json.MarshalWrite(&size, value, encodeOptions); err != nil {
		panic(err) // Encoding fails only if a response type is declared wrongly.
	}
	return int(size)
}

// byteCounter is an io.Writer that only counts.
type byteCounter int

func (c *byteCounter) Write(p []byte) (int, error) {
	*c += byteCounter(len(p))
	return len(p), nil
}
