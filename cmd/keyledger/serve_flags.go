package main

import (
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/keyledger/keyledger/api/node/server"
	"github.com/keyledger/keyledger/domain"
)

const (
	minLease          = 100 * time.Millisecond
	maxStreamReplicas = 5
	minStreamBytes    = 2 << 20
)

var headerName = regexp.MustCompile(`^[\w-]+$`)

func (o *serveOptions) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	config := &o.config

	addDataDirFlag(cmd, &o.dataDir)
	flags.StringVar(&o.listenAddress, "listen", "127.0.0.1:8080", "the address of every API and the console")
	flags.StringVar(&config.PublicURL, "public-url", "",
		"where clients reach this service, if a proxy in front does not say so in X-Forwarded headers")
	flags.StringVar(&config.PortalURL, "portal-url", "", "where customers reach this service for the portal, without /portal (default as --public-url)")
	flags.Var((*ipRangesValue)(&config.TrustedProxies), "trusted-proxies",
		"the proxies in front of this node that may name the address that a root key is used from (default none)")
	flags.StringVar(&config.ClientIPHeader, "client-ip-header", config.ClientIPHeader, "the one `header` in which --trusted-proxies name their client")
	flags.IntVar(&config.MaxConnections, "max-connections", config.MaxConnections,
		"how many client connections to serve at once; past it, idle ones are closed, or else new ones get 503")
	flags.IntVar(&config.MaxCaches, "max-caches", config.MaxCaches, "how many clients' caches of one organization may hold a lease; 0 allows none")
	flags.BoolVar(&o.jsonLogs, "log-json", false, "log JSON lines")

	flags.StringVar(&config.DatabaseURL, "database-url", "", "Postgres 15 or newer (default embedded)")
	flags.StringVar(&config.NATSURL, "nats-url", "", "NATS with JetStream (default embedded)")
	flags.StringVar(&o.natsListenAddress, "nats-listen", "127.0.0.1:4222", `where subscribers reach the embedded NATS, or "off"`)
	flags.IntVar(&config.Streams.Replicas, "stream-replicas", 0,
		"how many NATS servers keep each stream (default as it is, or 1 for a new one)")
	flags.Var((*byteSizeValue)(&config.Streams.MaxBytes), "stream-max-bytes",
		"the size, such as 10GiB, past which a stream drops its oldest messages; "+
			"-1 is no limit (default as it is, or up to 1GiB for a new one)")

	flags.StringVar(&o.rootKey, "root-key", "",
		"the first root key, used only if the database has no organization yet (default generated)")
	flags.StringVar(&o.encryptionKeys, "encryption-keys", "",
		"base64 keys for recoverable keys and webhook secrets, newest first (default generated if Postgres is embedded)")
	o.credentialFiles.addFlags(flags)

	addDurationFlag(cmd, &config.Lease, "lease",
		"how long a node may verify without hearing from Postgres, and so the longest that a write waits for a dead node")
	addDurationFlag(cmd, &config.ServeStale, "serve-stale",
		`how long to go on verifying without a lease; such answers have "stale": true`)
	addDurationFlag(cmd, &config.UsageWindow, "usage-window", "a busy key's uses are written once in this time")
	addDurationFlag(cmd, &config.UsageRetention, "usage-retention", "how long usage events are kept; 0 is forever")
	addDurationFlag(cmd, &config.ExpiryWarning, "expiry-warning", "how long before its expiry a key gets key.expiring; 0 is never")
	addDurationFlag(cmd, &config.DrainDelay, "drain-delay", "how long to go on serving after SIGTERM while /readyz fails")

	flags.BoolVar(&config.Webhooks.AllowPrivate, "webhooks-allow-private", false,
		"let webhooks reach private, loopback and link-local addresses")
	addDurationFlag(cmd, &config.Webhooks.Timeout, "webhooks-timeout", "how long a webhook's endpoint has to answer")
}

func (o *serveOptions) validateFlags() error {
	config := &o.config
	streams := config.Streams

	switch {
	case config.Lease < minLease:
		return fmt.Errorf("--lease must be at least %s, got %s", minLease, config.Lease)
	case config.MaxConnections < 1:
		return fmt.Errorf("--max-connections must be at least 1, got %d", config.MaxConnections)
	case config.MaxCaches < 0:
		return fmt.Errorf("--max-caches must be at least 0, got %d", config.MaxCaches)
	case config.Webhooks.Timeout == 0:
		return errors.New("--webhooks-timeout must be more than 0")
	case config.UsageWindow == 0:
		return errors.New("--usage-window must be more than 0")
	case config.PublicURL != "" && !isHTTPURL(config.PublicURL):
		return errors.New("--public-url must look like https://keys.example.com")
	case config.PortalURL != "" && (!isHTTPURL(config.PortalURL) || hasPath(config.PortalURL)):
		return errors.New("--portal-url must look like https://account.example.com, with no path")
	case !headerName.MatchString(config.ClientIPHeader):
		return errors.New("--client-ip-header must be the name of one header, such as X-Forwarded-For")
	case config.ClientIPHeader != server.Defaults().ClientIPHeader && len(config.TrustedProxies) == 0:
		return errors.New("--client-ip-header needs --trusted-proxies: the header is believed only when one of them sends it")
	case streams.Replicas < 0 || streams.Replicas > maxStreamReplicas:
		return fmt.Errorf("--stream-replicas must be between 1 and %d, got %d", maxStreamReplicas, streams.Replicas)
	case streams.Replicas > 1 && config.NATSURL == "":
		return errors.New("--stream-replicas needs a cluster in --nats-url: the embedded NATS is one server")
	case streams.MaxBytes > 0 && streams.MaxBytes < minStreamBytes:
		return fmt.Errorf("--stream-max-bytes must be at least 2MiB, got %d bytes", streams.MaxBytes)
	}

	if o.rootKey != "" {
		return domain.Secret(o.rootKey).CheckRoot("--root-key")
	}
	return nil
}

func isHTTPURL(text string) bool {
	parsed, err := url.Parse(text)
	if err != nil {
		return false
	}
	return parsed.Host != "" && (parsed.Scheme == "http" || parsed.Scheme == "https")
}

func hasPath(rawURL string) bool {
	parsed, err := url.Parse(rawURL)
	return err == nil && strings.Trim(parsed.Path, "/") != ""
}
