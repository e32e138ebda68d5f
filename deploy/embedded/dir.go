package embedded

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"sync"
	"syscall"
)

// ErrInUse means that another process serves the data directory.
var ErrInUse = errors.New("in use by another `keyledger serve`")

// Dir is a data directory that this process alone serves.
type Dir struct {
	path string
	lock *os.File

	mu    sync.Mutex
	state State
}

// Open locks a data directory. On first use it creates it, with its credentials.
func Open(path string) (*Dir, error) {
	d, err := lockDir(path)
	if err != nil {
		return nil, fmt.Errorf("--data-dir %s: %w", path, err)
	}
	if err := d.load(); err != nil {
		return nil, errors.Join(err, d.Close())
	}
	return d, nil
}

func lockDir(path string) (*Dir, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	mode := os.FileMode(0o700)
	if os.Geteuid() == 0 && inheritedFolder == "" {
		mode = 0o711 // Postgres's user has to pass through
	}
	if err := os.MkdirAll(path, mode); err != nil {
		return nil, err
	}
	// Go opens files close-on-exec, so Postgres does not inherit this lock.
	lock, err := os.OpenFile(filepath.Join(path, "lock"), os.O_RDWR|os.O_CREATE, 0o600)
	if err != nil {
		return nil, err
	}
	locked, err := tryLock(lock)
	if err == nil && !locked {
		err = fmt.Errorf("%w: stop that one, or choose another directory", ErrInUse)
	}
	if err != nil {
		return nil, errors.Join(err, lock.Close())
	}
	return &Dir{path: path, lock: lock}, nil
}

func (d *Dir) load() (err error) {
	if d.state, err = ReadState(d.path); !errors.Is(err, os.ErrNotExist) {
		return err
	}
	// New credentials would not open the old database, nor decrypt what it holds.
	if entries, _ := os.ReadDir(d.cluster()); len(entries) > 0 {
		return fmt.Errorf("%s has a database but no %s, which holds its credentials: restore that file from a backup", d.path, stateFile)
	}
	d.state = newState()
	if err := d.state.write(d.path); err != nil {
		return err
	}
	_ = syncPath(filepath.Dir(d.path)) // we need not be allowed to read the parent
	return nil
}

func (d *Dir) cluster() string { return filepath.Join(d.path, "postgres") }

// State returns what the directory remembers.
func (d *Dir) State() State {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.state
}

// Update changes the state, and returns once the change is on disk.
func (d *Dir) Update(change func(*State)) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	next := d.state
	change(&next)
	if err := next.write(d.path); err != nil {
		return fmt.Errorf("save the data directory's state: %w", err)
	}
	d.state = next
	return nil
}

// StartPostgres starts the directory's Postgres, on the last run's port if that
// is free, and records its URL.
func (d *Dir) StartPostgres(ctx context.Context, log *slog.Logger) (*Postgres, error) {
	// A leftover server would make the port look taken.
	if err := clearCluster(ctx, d.cluster()); err != nil {
		return nil, fmt.Errorf("embedded Postgres: %w", err)
	}
	state := d.State()
	port, err := freePort(state.PostgresPort)
	if err != nil {
		return nil, fmt.Errorf("embedded Postgres: %w", err)
	}
	p, err := StartPostgres(ctx, PostgresConfig{Dir: d.cluster(), Password: state.PostgresPassword, Port: port, Log: log})
	if err != nil {
		return nil, err
	}
	if err := d.Update(func(s *State) { s.PostgresPort, s.DatabaseURL = port, p.URL() }); err != nil {
		return nil, errors.Join(err, p.Close())
	}
	return p, nil
}

// Close lets another process serve the directory. Close its servers first.
func (d *Dir) Close() error {
	// Closing alone would leave the lock with any child between fork and exec.
	return errors.Join(syscall.Flock(int(d.lock.Fd()), syscall.LOCK_UN), d.lock.Close())
}
