package server

import (
	"crypto/tls"
	"log/slog"
	"net/netip"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/keyledger/keyledger/api/internal/clientip"
	"github.com/keyledger/keyledger/api/node/internal/webhooks"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/relay"
)

// Config is a node's settings.
type Config struct {
	DatabaseURL string
	NATSURL     string
	NATSOptions []nats.Option
	Streams     relay.Options
	Webhooks    webhooks.Options
	Keyring     service.Keyring
	Logger      *slog.Logger
	// Description is how `admin nodes` shows this node.
	Description string
	PublicURL   string
	// PortalURL is where customers reach the portal, if that is not PublicURL.
	PortalURL string
	// TrustedProxies may name, in ClientIPHeader, the address that a root key is used from.
	TrustedProxies []netip.Prefix
	ClientIPHeader string
	// TLS, if set, makes the listener serve HTTPS.
	TLS *tls.Config
	// ClientTimeout is how long a client may take to send a request, and again to read the answer.
	ClientTimeout time.Duration
	// RequestTimeout bounds a request's work, not counting the time that a write may wait for a dead node's lease to end.
	RequestTimeout time.Duration
	// BodyBudget bounds the bytes of all large bodies in flight. The organizations share it.
	BodyBudget int64
	// RevokeBodyBudget takes the place of BodyBudget for the routes that revoke keys.
	RevokeBodyBudget int64
	// ResponseBudget bounds the bytes of all large responses in memory.
	ResponseBudget int64
	// MaxConnections bounds the client connections that are served at once.
	MaxConnections int
	// MaxCaches bounds the caches of one organization that hold a lease.
	MaxCaches   int
	EventSearch service.EventSearchLimits

	// Lease is how long the node may answer from its memory after it last reached the database.
	Lease time.Duration
	// ServeStale lets verifies continue for this long after the lease has ended.
	ServeStale time.Duration
	// UsageWindow is the longest that the node keeps usage counts in memory before it writes them.
	UsageWindow time.Duration
	// UsageRetention is how long usage events are kept. Zero keeps them forever.
	UsageRetention time.Duration
	// ExpiryWarning is how long before a key expires its key.expiring event is appended.
	ExpiryWarning time.Duration
	// OlderNodeGrace is how long a lapsed lease of an older node keeps the log's format from rising.
	OlderNodeGrace time.Duration
	// DrainDelay is how long a stopping node goes on serving after /readyz has begun to fail.
	DrainDelay time.Duration

	// FirstRootKey chooses the first root key's secret. It is called only if the database has no organization yet.
	FirstRootKey func() (domain.Secret, error)
	// Ready is called when the node can verify. firstRootKey is empty unless this node created that key.
	Ready func(firstRootKey domain.Secret)
}

// Defaults returns the default settings.
func Defaults() Config {
	return Config{
		ClientIPHeader:   clientip.DefaultHeader,
		ClientTimeout:    30 * time.Second,
		RequestTimeout:   25 * time.Second,
		BodyBudget:       64 << 20,
		RevokeBodyBudget: 16 << 20,
		ResponseBudget:   96 << 20,
		MaxConnections:   10_000,
		MaxCaches:        500,
		Lease:            5 * time.Second,
		UsageWindow:      time.Minute,
		UsageRetention:   90 * 24 * time.Hour,
		ExpiryWarning:    7 * 24 * time.Hour,
		OlderNodeGrace:   5 * time.Minute,
		Webhooks:         webhooks.Defaults(),
	}
}
