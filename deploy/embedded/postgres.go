package embedded

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/url"
	"path/filepath"
	"strconv"
	"sync"
	"syscall"
	"time"
)

const (
	// pollInterval is the pause between two checks of a lock or a PID file.
	pollInterval = 10 * time.Millisecond
	// serverTimeout is how long Postgres may take to stop, and NATS to start.
	serverTimeout = time.Minute

	// The delay before a restart doubles after each failure, up to 6.4 seconds.
	firstRestartDelay   = 100 * time.Millisecond
	maxRestartDoublings = 6
)

var errClosed = errors.New("closed")

// PostgresConfig says where and how a Postgres server runs.
type PostgresConfig struct {
	// Dir is the cluster's directory. The cluster is created if it is missing.
	Dir string
	// Password is given to both roles of a new cluster: keyledger and postgres.
	Password string
	// Port is the port on 127.0.0.1.
	Port int
	// Bin is the directory of the programs initdb and postgres. If Bin is empty,
	// they are found on this machine or downloaded.
	Bin string
	// Settings have the form "name=value", and override postgresql.conf.
	Settings []string
	// Throwaway turns off fsync. The server is faster, but a crash of the machine can destroy its data.
	Throwaway bool
	Log       *slog.Logger
}

// Postgres is a running server that this process started.
type Postgres struct {
	config PostgresConfig
	user   osUser

	mu     sync.Mutex
	server *process
	closed bool
}

// StartPostgres starts a server, and returns once it accepts connections. ctx
// bounds only the start: the server runs until Close.
func StartPostgres(ctx context.Context, config PostgresConfig) (*Postgres, error) {
	config.Log = cmp.Or(config.Log, slog.Default())
	p := &Postgres{config: config}
	if err := p.prepare(ctx); err != nil {
		return nil, fmt.Errorf("embedded Postgres: %w", err)
	}
	if err := p.start(ctx); err != nil {
		return nil, fmt.Errorf("embedded Postgres: %w", err)
	}
	return p, nil
}

// prepare chooses the user and the programs, and creates the cluster if it is missing.
func (p *Postgres) prepare(ctx context.Context) error {
	dir, err := filepath.Abs(p.config.Dir)
	if err != nil {
		return fmt.Errorf("resolve the cluster's path: %w", err)
	}
	p.config.Dir = dir

	p.user, err = chooseUser(dir)
	if err != nil {
		return err
	}
	major, err := clusterMajorVersion(dir)
	if err != nil {
		return err
	}
	if p.config.Bin == "" {
		p.config.Bin, err = newDownloader(p.user, p.config.Log).findOrDownload(ctx, p.user, localBinDirs(), major)
	} else {
		p.config.Bin, err = chooseBinDir(ctx, p.user, []string{p.config.Bin}, major)
	}
	if err != nil {
		return err
	}

	if major == noCluster {
		return p.createCluster(ctx)
	}
	return p.user.takeOwnership(dir)
}

// URL connects to the database keyledger as its owner, which is not a superuser.
func (p *Postgres) URL() string { return p.urlForRole("keyledger") }

// SuperuserURL connects to the database keyledger as the superuser.
func (p *Postgres) SuperuserURL() string { return p.urlForRole("postgres") }

func (p *Postgres) urlForRole(role string) string {
	u := url.URL{
		Scheme:   "postgres",
		User:     url.UserPassword(role, p.config.Password),
		Host:     loopbackAddress(p.config.Port),
		Path:     "/keyledger",
		RawQuery: "sslmode=disable",
	}
	return u.String()
}

// Run restarts the server on the same port whenever the server dies. When ctx
// ends, Run returns nil and leaves the server running, so that the node can drain.
func (p *Postgres) Run(ctx context.Context) error {
	failures := 0
	for {
		server := p.currentProcess()
		select {
		case <-ctx.Done():
			return nil
		case <-server.exited:
		}

		delay := firstRestartDelay << min(failures, maxRestartDoublings)
		if !sleep(ctx, delay) {
			return nil
		}

		err := p.start(ctx)
		if errors.Is(err, errClosed) || ctx.Err() != nil {
			return nil
		}
		if err != nil {
			failures++
			p.config.Log.Error("embedded Postgres died and does not start; trying again", "error", err)
			continue
		}
		failures = 0
		p.config.Log.Warn("embedded Postgres died and was started again", "cause", server.waitErr)
	}
}

// Close ends the server's sessions, lets it checkpoint and waits for it to exit.
func (p *Postgres) Close() error { return p.stop(syscall.SIGINT) }

// Kill ends the server as kill -9 does. The next start recovers from the WAL.
func (p *Postgres) Kill() error { return p.stop(syscall.SIGKILL) }

func (p *Postgres) stop(signal syscall.Signal) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.closed {
		return nil
	}
	p.closed = true
	p.server.stop(signal)
	return stopLeftoverServer(context.Background(), p.config.Dir)
}

func (p *Postgres) currentProcess() *process {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.server
}

// start launches the server and waits until it accepts connections.
func (p *Postgres) start(ctx context.Context) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.closed {
		return errClosed
	}

	cluster, err := lockCluster(ctx, p.config.Dir)
	if err != nil {
		return err
	}
	cmd, dataPath := p.user.commandWithCluster(cluster, filepath.Join(p.config.Bin, "postgres"))
	cmd.Args = append(cmd.Args, "-D", dataPath)
	for _, setting := range p.commandLineSettings() {
		cmd.Args = append(cmd.Args, "-c", setting)
	}
	server, err := startProcess(cmd, syscall.SIGQUIT, p.config.Log)
	_ = cluster.Close() // From here on, only Postgres holds the cluster's lock.
	if err != nil {
		return err
	}

	// This wait has no deadline, because the time for crash recovery grows with the WAL.
	for !isReady(p.config.Dir, server.pid()) {
		select {
		case <-server.exited:
			return server.exitError()
		case <-ctx.Done():
			server.stop(syscall.SIGQUIT)
			return ctx.Err()
		case <-time.After(pollInterval):
		}
	}
	p.server = server
	return nil
}

// commandLineSettings returns the settings that Keyledger's guarantees depend on.
// They go on the command line, where postgresql.conf cannot override them. If a
// setting appears twice, Postgres uses the later value.
func (p *Postgres) commandLineSettings() []string {
	settings := []string{
		embeddedClusterName,
		"listen_addresses=127.0.0.1",
		"port=" + strconv.Itoa(p.config.Port),
		"unix_socket_directories=", // There is no socket, because its path would be limited to about 100 bytes.
		"synchronous_commit=on",
		"fsync=on",
		"full_page_writes=on",
		"log_line_prefix=",
	}
	if p.config.Throwaway {
		settings = append(settings, "fsync=off", "full_page_writes=off")
	}
	return append(settings, p.config.Settings...)
}
