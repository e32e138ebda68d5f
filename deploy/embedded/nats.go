package embedded

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/url"
	"path/filepath"
	"strconv"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
)

// NATSConfig says who can reach the embedded NATS.
type NATSConfig struct {
	// Listen is the value of --nats-listen: host:port, or "off".
	Listen string
	Log    *slog.Logger
}

// NATS is a NATS server with JetStream, running in this process.
type NATS struct {
	server *server.Server
	state  State
	gate   *nats.Conn
}

// StartNATS starts the directory's NATS and records its URLs.
func (d *Dir) StartNATS(config NATSConfig) (*NATS, error) {
	n := &NATS{state: d.State()}
	options, err := accessOptions(n.state)
	if err != nil {
		return nil, fmt.Errorf("embedded NATS: %w", err)
	}
	options.JetStream, options.StoreDir, options.NoSigs = true, filepath.Join(d.path, "nats"), true
	if err := listenOn(options, config.Listen); err != nil {
		return nil, err
	}
	if n.server, err = server.NewServer(options); err != nil {
		return nil, fmt.Errorf("embedded NATS: %w", err)
	}
	log := &natsLog{log: cmp.Or(config.Log, slog.Default()), fatal: make(chan error, 1)}
	n.server.SetLogger(log, false, false)
	n.server.Start()
	err = n.awaitReady(log.fatal)
	if err == nil {
		n.gate, err = n.openGate()
	}
	if err == nil {
		err = d.Update(func(s *State) { s.NATSURL, s.NATSNodeURL = n.SubscriberURL(), n.url(nodeUser, s.NATSNodePassword) })
	}
	if err != nil {
		n.Close()
		return nil, fmt.Errorf("embedded NATS (--nats-listen %s): %w", config.Listen, err)
	}
	return n, nil
}

func listenOn(options *server.Options, address string) error {
	if address == "off" {
		options.DontListen = true
		return nil
	}
	host, portText, splitErr := net.SplitHostPort(address)
	port, portErr := strconv.ParseUint(portText, 10, 16)
	if splitErr != nil || portErr != nil {
		return fmt.Errorf(`--nats-listen must be host:port or "off", got %q`, address)
	}
	if err := canListen(address); err != nil {
		return fmt.Errorf(`--nats-listen %s cannot be used; choose another address, or "off": %w`, address, err)
	}
	options.Host, options.Port = host, cmp.Or(int(port), server.RANDOM_PORT)
	return nil
}

func (n *NATS) awaitReady(fatal <-chan error) error {
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); {
		ready := n.server.ReadyForConnections(100 * time.Millisecond)
		select {
		case err := <-fatal:
			return err
		default:
		}
		if ready {
			return nil
		}
	}
	return errors.New("it did not become ready")
}

// Options connect the node, in process and with every right:
// nats.Connect("", n.Options()...).
func (n *NATS) Options() []nats.Option {
	return []nats.Option{
		nats.InProcessServer(n.server),
		nats.UserInfo(nodeUser, n.state.NATSNodePassword),
		nats.CustomInboxPrefix(NodeInbox),
	}
}

// SubscriberURL carries the read-only credential. It is empty if NATS does not listen.
func (n *NATS) SubscriberURL() string { return n.url(subscriberUser, n.state.NATSSubscriberPassword) }

func (n *NATS) url(user, password string) string {
	address, listens := n.server.Addr().(*net.TCPAddr)
	if !listens {
		return ""
	}
	host := address.String()
	if address.IP.IsUnspecified() {
		host = loopback(address.Port)
	}
	u := url.URL{Scheme: "nats", User: url.UserPassword(user, password), Host: host}
	return u.String()
}

// Close stops the server and waits until its store is on disk.
func (n *NATS) Close() {
	n.gate.Close()
	n.server.Shutdown()
	n.server.WaitForShutdown()
}
