// Package client is the Go client of Keyledger. It uses only the standard library.
//
// A call that fails in a way that may pass is tried again. Every attempt of a
// write carries the same idempotency key, so the write happens once. A verify
// can spend credits, so it is tried again only when it surely did not.
//
// In what the service returns, an absent text is "" and an absent time is the zero time.
package client

import (
	"errors"
	"log/slog"
	"net/http"
	"net/url"
	"strings"
	"time"
)

// MaxBatch is the most ids, secrets or rows that one call takes.
const MaxBatch = 1000

// Client calls one service with one root key. It is safe for concurrent use.
type Client struct {
	Keys        Keys
	RootKeys    RootKeys
	Keyspaces   Keyspaces
	Owners      Owners
	Roles       Roles
	Permissions Permissions
	Webhooks    Webhooks
	Events      Events

	base string
	// rootKey is a function so that printing a Client shows no secret.
	rootKey func() string
	http    http.Client
	retries int
	timeout time.Duration
	logger  *slog.Logger
}

// Option adjusts a [Client].
type Option func(*Client)

// WithHTTPClient sends requests through h. Redirects are still never followed.
func WithHTTPClient(h *http.Client) Option { return func(c *Client) { c.http = *h } }

// WithRetries sets how often a call is tried again after its first attempt. The default is 4.
func WithRetries(n int) Option { return func(c *Client) { c.retries = n } }

// WithTimeout bounds each attempt, and the silence on an event stream. The
// default is 40 seconds. A call's context bounds all its attempts together.
func WithTimeout(d time.Duration) Option { return func(c *Client) { c.timeout = d } }

// WithLogger sets where [Client.Guard] and [Events.Follow] tell of the failures
// that they do not return. The default is [slog.Default].
func WithLogger(l *slog.Logger) Option { return func(c *Client) { c.logger = l } }

// New returns a client of the service at baseURL, such as https://keys.example.com.
func New(baseURL, rootKey string, options ...Option) (*Client, error) {
	u, err := url.Parse(baseURL)
	switch {
	case err != nil || u.Host == "" || u.Scheme != "http" && u.Scheme != "https" || u.User != nil || strings.ContainsAny(baseURL, "?#"):
		return nil, errors.New("the URL must look like https://keys.example.com")
	case rootKey == "" || strings.ContainsFunc(rootKey, func(r rune) bool { return r <= ' ' || r > '~' }):
		return nil, errors.New("the root key must be printable ASCII with no spaces, and not empty")
	}
	c := &Client{
		base: strings.TrimRight(u.String(), "/"), rootKey: func() string { return rootKey },
		http: http.Client{Transport: transport()}, retries: 4, timeout: 40 * time.Second, logger: slog.Default(),
	}
	for _, option := range options {
		option(c)
	}
	if c.timeout <= 0 {
		return nil, errors.New("the timeout must be more than 0")
	}
	// A redirect would take the root key, or a customer's secret, somewhere else.
	c.http.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	c.Keys = Keys{keyCalls{collection[Key]{c, "/v1/keys"}}}
	c.RootKeys = RootKeys{keyCalls{collection[Key]{c, "/v1/root-keys"}}}
	c.Keyspaces = Keyspaces{collection[Keyspace]{c, "/v1/keyspaces"}}
	c.Owners = Owners{collection[Owner]{c, "/v1/owners"}}
	c.Roles = Roles{collection[Role]{c, "/v1/roles"}}
	c.Permissions = Permissions{collection[Permission]{c, "/v1/permissions"}}
	c.Webhooks = Webhooks{collection[Webhook]{c, "/v1/webhooks"}}
	c.Events = Events{collection[Event]{c, "/v1/events"}}
	return c, nil
}

// transport keeps more than the default two idle connections: a guard verifies as many at once as it serves.
func transport() http.RoundTripper {
	t, ok := http.DefaultTransport.(*http.Transport)
	if !ok {
		return http.DefaultTransport
	}
	t = t.Clone()
	t.MaxIdleConnsPerHost = t.MaxIdleConns
	return t
}

// CloseIdleConnections closes the connections that no call is using.
func (c *Client) CloseIdleConnections() { c.http.CloseIdleConnections() }
