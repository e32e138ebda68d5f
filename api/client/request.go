package client

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"
)

// requestKind says what a request does to the service's state. The kind decides how a retry is made safe.
type requestKind int

const (
	// kindRead changes nothing.
	kindRead requestKind = iota
	// kindWrite carries an idempotency key, so a retry cannot apply the write twice.
	kindWrite
	// kindSpend is a verify or a settle. It carries a spend id in place of an idempotency key.
	kindSpend
)

// apiRequest describes one call to the API.
type apiRequest struct {
	kind   requestKind
	method string
	path   string
	query  url.Values
	// body is encoded as JSON, unless it is nil.
	body    any
	options []CallOption
}

func getRequest(path string, query url.Values) apiRequest {
	return apiRequest{kind: kindRead, method: http.MethodGet, path: path, query: query}
}

func writeRequest(method, path string, body any, options []CallOption) apiRequest {
	return apiRequest{kind: kindWrite, method: method, path: path, body: body, options: options}
}

// asDryRun turns a write into a read. The request then gets no random
// idempotency key, so the service does not store the response.
func (r apiRequest) asDryRun() apiRequest {
	r.kind = kindRead
	return r
}

// call sends a request, retries it after a temporary failure, and decodes the JSON response.
// If the response is only partly of the expected shape, call returns the decoded part together with the error.
func call[T any](ctx context.Context, c *Client, request apiRequest) (T, error) {
	var result T

	// All attempts share this HTTP request, and so share its idempotency key.
	httpRequest, err := c.newHTTPRequest(ctx, request)
	if err != nil {
		return result, err
	}
	err = c.withRetries(ctx, func() error {
		return c.sendAndDecode(ctx, httpRequest, &result)
	})
	return result, err
}

func (c *Client) newHTTPRequest(ctx context.Context, request apiRequest) (*http.Request, error) {
	// An empty id leaves an empty segment in the path, which could then match a different route.
	if strings.Contains(request.path, "//") || strings.HasSuffix(request.path, "/") {
		return nil, &Error{Code: ErrInvalidRequest, Param: "id", Message: "id must not be empty"}
	}

	var body bytes.Buffer
	if request.body != nil {
		encoder := json.NewEncoder(&body)
		encoder.SetEscapeHTML(false)
		if err := encoder.Encode(request.body); err != nil {
			return nil, err
		}
	}
	httpRequest, err := http.NewRequestWithContext(ctx, request.method, c.baseURL+request.path, &body)
	if err != nil {
		return nil, err
	}
	httpRequest.URL.RawQuery = request.query.Encode()

	header := httpRequest.Header
	header.Set("Authorization", "Bearer "+c.rootKey())
	header.Set("User-Agent", "keyledger-go")
	if request.body != nil {
		header.Set("Content-Type", "application/json")
	}
	if request.kind == kindWrite {
		header.Set("Idempotency-Key", rand.Text())
	}
	for _, option := range request.options {
		if option.ifRemaining != nil {
			return nil, &Error{Code: ErrInvalidRequest, Param: "if_remaining", Message: "IfRemaining applies only to AddCredits and SetCredits"}
		}
		if strings.ContainsFunc(option.value, isASCIIControl) {
			message := option.header + " must not contain control characters"
			return nil, &Error{Code: ErrInvalidRequest, Param: option.header, Message: message}
		}
		if option.value != "" {
			header.Set(option.header, option.value)
		}
	}
	return httpRequest, nil
}

func isASCIIControl(r rune) bool {
	return r < ' ' || r == 0x7f
}

// sendAndDecode makes one attempt within the client's timeout, and decodes the response into result, unless result is nil.
func (c *Client) sendAndDecode(ctx context.Context, request *http.Request, result any) error {
	return c.sendAndDecodeWithin(ctx, c.attemptTimeout, request, result)
}

// sendAndDecodeWithin is like sendAndDecode, but has its own timeout.
func (c *Client) sendAndDecodeWithin(ctx context.Context, timeout time.Duration, request *http.Request, result any) error {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()

	response, err := c.send(ctx, request)
	if err != nil {
		return err
	}
	defer response.Body.Close()

	body, err := io.ReadAll(response.Body)
	if err != nil {
		return c.noAnswerError(err)
	}
	if result == nil {
		return nil
	}
	if err := json.Unmarshal(body, result); err != nil {
		return fmt.Errorf("%s did not answer as Keyledger does: %w", c.baseURL, err)
	}
	return nil
}

// send sends a copy of the request, so that the original can be sent again. It
// returns a response only for a 2xx status, and an *Error for any other status.
func (c *Client) send(ctx context.Context, request *http.Request) (*http.Response, error) {
	body, err := request.GetBody()
	if err != nil {
		return nil, err
	}
	attempt := request.Clone(ctx)
	attempt.Body = body

	response, err := c.httpClient.Do(attempt)
	if err != nil {
		return nil, c.noAnswerError(err)
	}
	if response.StatusCode < 200 || response.StatusCode > 299 {
		defer response.Body.Close()
		return nil, errorFromResponse(response)
	}
	return response, nil
}

// noAnswerError wraps a network error in ErrNoAnswer. It removes the request's
// URL from the error, because the caller may have passed a secret as an id.
func (c *Client) noAnswerError(cause error) error {
	if urlErr, ok := errors.AsType[*url.Error](cause); ok {
		cause = urlErr.Err
	}
	return fmt.Errorf("%w from %s: %w", ErrNoAnswer, c.baseURL, cause)
}
