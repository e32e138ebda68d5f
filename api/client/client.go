// Package client is the Go client for Keyledger, an API key service. It depends
// only on the standard library.
//
// Create a [Client] with [New], and call the API through the client's fields,
// such as [Client.Keys]. To check your customers' API keys, call [Keys.Verify]
// or wrap an HTTP handler with [Client.Guard]. With [WithCache], both answer
// from memory.
//
// # Errors
//
// When the service rejects a call, the error is an [*Error]. Test for a kind of
// error with [errors.Is] and an [ErrorCode] such as [ErrNotFound]. When no
// response arrives, the error matches [ErrNoAnswer].
//
// # Retries
//
// The client retries a call after a temporary failure: no response, a 429 or a
// 5xx status. Every attempt of a write carries the same idempotency key, so the
// write takes effect only once. Every attempt of a verify carries the same spend
// id, so credits are spent only once. See [Keys.Verify].
//
// # Absent values
//
// In the values that the service returns, an absent string is "" and an absent
// time is the zero [time.Time].
package client

import (
	"errors"
	"log/slog"
	"net/http"
	"net/url"
	"strings"
	"time"
)

// MaxBatch is the largest number of ids, secrets or rows that one call accepts.
const MaxBatch = 1000

const (
	defaultMaxRetries     = 4
	defaultAttemptTimeout = 40 * time.Second
)

// Client calls one Keyledger service with one root key. Create a Client with
// [New]. A Client is safe for concurrent use.
type Client struct {
	Keys        Keys
	RootKeys    RootKeys
	Keyspaces   Keyspaces
	Owners      Owners
	Plans       Plans
	Roles       Roles
	Permissions Permissions
	Webhooks    Webhooks
	Events      Events

	baseURL string
	// rootKey is a function so that printing a Client does not reveal the secret.
	rootKey        func() string
	httpClient     http.Client
	maxRetries     int
	attemptTimeout time.Duration
	logger         *slog.Logger
	// customerAddress is nil unless [WithCustomerAddress] was given.
	customerAddress AddressSource
	// cache is nil unless [WithCache] was given.
	cache *cache
}

// Option configures a [Client]. Pass options to [New].
type Option func(*Client)

// WithHTTPClient makes the client send its requests through a copy of
// httpClient. The copy never follows redirects, whatever httpClient does.
func WithHTTPClient(httpClient *http.Client) Option {
	return func(c *Client) { c.httpClient = *httpClient }
}

// WithRetries sets how many times a call is retried after its first attempt. The default is 4.
func WithRetries(retries int) Option {
	return func(c *Client) { c.maxRetries = retries }
}

// WithTimeout limits the duration of each attempt of a call. It also limits how
// long [Events.Follow] waits on a silent connection. The default is 40 seconds.
// To limit all attempts of a call together, give the call's context a deadline.
func WithTimeout(timeout time.Duration) Option {
	return func(c *Client) { c.attemptTimeout = timeout }
}

// WithLogger sets the logger for the failures that [Client.Guard], [Events.Follow]
// and the cache handle without returning an error. The default is [slog.Default].
func WithLogger(logger *slog.Logger) Option {
	return func(c *Client) { c.logger = logger }
}

// New returns a client for the service at baseURL, such as
// "https://keys.example.com". The client authenticates every call with rootKey.
// New checks the form of its arguments, but does not wait for the service.
func New(baseURL, rootKey string, options ...Option) (*Client, error) {
	normalizedURL, ok := normalizeBaseURL(baseURL)
	if !ok {
		return nil, errors.New("the URL must look like https://keys.example.com")
	}
	if rootKey == "" || strings.ContainsFunc(rootKey, isNotVisibleASCII) {
		return nil, errors.New("the root key must be printable ASCII with no spaces, and not empty")
	}

	c := &Client{
		baseURL:        normalizedURL,
		rootKey:        func() string { return rootKey },
		httpClient:     http.Client{Transport: newTransport()},
		maxRetries:     defaultMaxRetries,
		attemptTimeout: defaultAttemptTimeout,
		logger:         slog.Default(),
	}
	for _, option := range options {
		option(c)
	}
	if c.attemptTimeout <= 0 {
		return nil, errors.New("the timeout must be more than 0")
	}
	if c.cache != nil && c.cache.maxBytes <= 0 {
		return nil, errors.New("the cache's size must be more than 0")
	}
	// Following a redirect could send the root key, or a customer's secret, to another host.
	c.httpClient.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }

	c.Keys = Keys{keyMethods{newCollection[Key](c, "/v1/keys")}}
	c.RootKeys = RootKeys{keyMethods{newCollection[Key](c, "/v1/root-keys")}}
	c.Keyspaces = Keyspaces{newCollection[Keyspace](c, "/v1/keyspaces")}
	c.Owners = Owners{newCollection[Owner](c, "/v1/owners")}
	c.Plans = Plans{collection: newCollection[Plan](c, "/v1/plans")}
	c.Roles = Roles{newCollection[Role](c, "/v1/roles")}
	c.Permissions = Permissions{newCollection[Permission](c, "/v1/permissions")}
	c.Webhooks = Webhooks{newCollection[Webhook](c, "/v1/webhooks")}
	c.Events = Events{newCollection[Event](c, "/v1/events")}
	if c.cache != nil {
		c.cache.start()
	}
	return c, nil
}

// CloseIdleConnections closes the client's connections that no call is using.
func (c *Client) CloseIdleConnections() {
	c.httpClient.CloseIdleConnections()
}

// normalizeBaseURL returns the URL without a trailing slash. It reports false
// unless the URL is an HTTP or HTTPS URL with no credentials, query or fragment.
func normalizeBaseURL(rawURL string) (string, bool) {
	parsed, err := url.Parse(rawURL)
	if err != nil {
		return "", false
	}
	isHTTP := parsed.Scheme == "http" || parsed.Scheme == "https"
	if !isHTTP || parsed.Host == "" || parsed.User != nil || strings.ContainsAny(rawURL, "?#") {
		return "", false
	}
	return strings.TrimRight(parsed.String(), "/"), true
}

func isNotVisibleASCII(r rune) bool {
	return r <= ' ' || r > '~'
}

// newTransport returns a copy of the default transport that keeps more than the
// usual two idle connections to a host. Guard makes one verify for each request
// that it is serving, so it needs many connections at once.
func newTransport() http.RoundTripper {
	defaultTransport, ok := http.DefaultTransport.(*http.Transport)
	if !ok {
		return http.DefaultTransport
	}
	transport := defaultTransport.Clone()
	transport.MaxIdleConnsPerHost = transport.MaxIdleConns
	return transport
}
