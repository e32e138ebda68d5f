package relay

import (
	"errors"
	"fmt"
	"log/slog"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
)

// Connect returns a connection that outlives every outage, also one that is
// going on now. While it is down, publishing fails at once: nothing is buffered.
// It does not hear what it publishes itself.
func Connect(natsURL string, extra ...nats.Option) (*nats.Conn, error) {
	nc, err := nats.Connect(natsURL, slices.Concat([]nats.Option{
		nats.Name("keyledger"), nats.NoEcho(),
		nats.RetryOnFailedConnect(true), nats.MaxReconnects(-1), nats.IgnoreAuthErrorAbort(),
		nats.ReconnectWait(250 * time.Millisecond), nats.ReconnectBufSize(-1),
		nats.PingInterval(timeout), nats.FlusherTimeout(timeout),
		LogTo(slog.Default()),
	}, extra)...)
	if _, unreadable := errors.AsType[*url.Error](err); unreadable {
		// The parser's own message quotes the password.
		return nil, errors.New("the NATS URL cannot be read: it should look like nats://user:password@host:4222")
	}
	if err != nil {
		return nil, fmt.Errorf("connect to NATS: %w", err)
	}
	return nc, nil
}

// LogTo is an option for Connect. It logs each outage once, not on each try.
func LogTo(logger *slog.Logger) nats.Option {
	// nats.go calls the handlers one at a time.
	said := map[string]bool{}
	lost := func(_ *nats.Conn, err error) {
		if err != nil && !said[diagnose(err)] {
			said[diagnose(err)] = true
			logger.Warn(diagnose(err)+": writes and verifies go on, and events wait in the log", "error", err)
		}
	}
	found := func(nc *nats.Conn) {
		if len(said) > 0 {
			clear(said)
			logger.Info("NATS is back", "server", nc.ConnectedAddr())
		}
	}
	return func(o *nats.Options) error {
		o.DisconnectedErrCB, o.ReconnectErrCB, o.ConnectedCB, o.ReconnectedCB = lost, lost, found, found
		o.AsyncErrorCB = func(nc *nats.Conn, _ *nats.Subscription, err error) {
			if !nc.IsConnected() {
				lost(nc, err)
				return
			}
			logger.Warn("NATS reports an error", "error", err)
		}
		o.ClosedCB = func(nc *nats.Conn) {
			if err := nc.LastError(); err != nil {
				logger.Warn("NATS has ended the connection", "error", err)
			}
		}
		o.NoCallbacksAfterClientClose = true
		return nil
	}
}

func diagnose(err error) string {
	is := func(targets ...error) bool {
		return slices.ContainsFunc(targets, func(target error) bool { return errors.Is(err, target) })
	}
	switch {
	case is(nats.ErrAuthorization, nats.ErrAuthExpired, nats.ErrAuthRevoked, nats.ErrAccountAuthExpired):
		return "NATS refuses this node's credentials (see --nats-url and --nats-creds)"
	case is(nats.ErrSecureConnRequired, nats.ErrSecureConnWanted) || strings.Contains(err.Error(), "tls"):
		return "TLS with NATS fails (see --nats-ca and --nats-cert)"
	}
	return "NATS cannot be reached"
}
