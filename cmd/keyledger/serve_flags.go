package main

import (
	"errors"
	"fmt"
	"net/url"
	"time"

	"github.com/spf13/cobra"

	"github.com/keyledger/keyledger/domain"
)

const (
	minLease          = 100 * time.Millisecond
	maxStreamReplicas = 5
	minStreamBytes    = 2 << 20
)

func (o *serveOptions) flags(cmd *cobra.Command) {
	flags := cmd.Flags()
	dataDirFlag(cmd, &o.dataDir)
	flags.StringVar(&o.listen, "listen", "127.0.0.1:8080", "the address of every API and the console")
	flags.StringVar(&o.PublicURL, "public-url", "", "where clients reach this service, if a proxy in front does not say so in X-Forwarded headers")
	flags.StringVar(&o.DatabaseURL, "database-url", "", "Postgres 15 or newer (default embedded)")
	flags.StringVar(&o.NATSURL, "nats-url", "", "NATS with JetStream (default embedded)")
	flags.StringVar(&o.natsListen, "nats-listen", "127.0.0.1:4222", `where subscribers reach the embedded NATS, or "off"`)
	flags.StringVar(&o.rootKey, "root-key", "", "the first root key, used only if the database has no organization yet (default generated)")
	flags.StringVar(&o.encryptionKeys, "encryption-keys", "", "base64 keys for recoverable keys and webhook secrets, newest first (default generated if Postgres is embedded)")
	flags.BoolVar(&o.jsonLogs, "log-json", false, "log JSON lines")
	spanFlag(cmd, &o.Lease, "lease", "how long a node may verify without hearing from Postgres, and so the longest that a write waits for a dead node")
	spanFlag(cmd, &o.ServeStale, "serve-stale", `how long to go on verifying without a lease; such answers have "stale": true`)
	spanFlag(cmd, &o.UsageWindow, "usage-window", "a busy key's uses are written once in this time")
	spanFlag(cmd, &o.UsageRetention, "usage-retention", "how long usage events are kept; 0 is forever")
	spanFlag(cmd, &o.ExpiryWarning, "expiry-warning", "how long before its expiry a key gets key.expiring; 0 is never")
	flags.BoolVar(&o.Webhooks.AllowPrivate, "webhooks-allow-private", false, "let webhooks reach private, loopback and link-local addresses")
	spanFlag(cmd, &o.Webhooks.Timeout, "webhooks-timeout", "how long a webhook's endpoint has to answer")
	spanFlag(cmd, &o.DrainDelay, "drain-delay", "how long to go on serving after SIGTERM while /readyz fails")
	flags.IntVar(&o.Streams.Replicas, "stream-replicas", 0, "how many NATS servers keep each stream (default as it is, or 1 for a new one)")
	flags.Var((*size)(&o.Streams.MaxBytes), "stream-max-bytes", "the size, such as 10GiB, past which a stream drops its oldest messages; -1 is no limit (default as it is, or up to 1GiB for a new one)")
	o.files.flags(flags)
}

func (o *serveOptions) check() error {
	public, err := url.Parse(o.PublicURL)
	switch {
	case o.Lease < minLease:
		return fmt.Errorf("--lease must be at least %s, got %s", minLease, o.Lease)
	case o.Webhooks.Timeout == 0:
		return errors.New("--webhooks-timeout must be more than 0")
	case o.UsageWindow == 0:
		return errors.New("--usage-window must be more than 0")
	case o.PublicURL != "" && (err != nil || public.Host == "" || public.Scheme != "http" && public.Scheme != "https"):
		return errors.New("--public-url must look like https://keys.example.com")
	case o.Streams.Replicas < 0 || o.Streams.Replicas > maxStreamReplicas:
		return fmt.Errorf("--stream-replicas must be between 1 and %d, got %d", maxStreamReplicas, o.Streams.Replicas)
	case o.Streams.Replicas > 1 && o.NATSURL == "":
		return errors.New("--stream-replicas needs a cluster in --nats-url: the embedded NATS is one server")
	case o.Streams.MaxBytes > 0 && o.Streams.MaxBytes < minStreamBytes:
		return fmt.Errorf("--stream-max-bytes must be at least 2MiB, got %d bytes", o.Streams.MaxBytes)
	case o.rootKey != "":
		return domain.Secret(o.rootKey).CheckRoot("--root-key")
	}
	return nil
}
