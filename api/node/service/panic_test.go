package service

import (
	"bytes"
	"context"
	"errors"
	"log/slog"
	"net/netip"
	"slices"
	"strings"
	"testing"

	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/background"
	"github.com/keyledger/keyledger/projections/listing"
)

func TestAWriteThatPanicsFailsAlone(t *testing.T) {
	t.Parallel()
	var logs bytes.Buffer
	s := newService(t, slog.New(slog.NewTextHandler(&logs, nil)))
	ctx := t.Context()

	// The faulty write records events and sends its rows to Postgres before it panics.
	var discardedOrgs []domain.ID
	faultyDecide := func(ctx context.Context, tx *writeTx) (IssuedKey, error) {
		root := must(s.recordNewOrganization(ctx, tx, "faulty", NewSecret(domain.RootPrefix, 0)))
		discardedOrgs = append(discardedOrgs, root.Org)
		if err := tx.Flush(ctx); err != nil {
			return IssuedKey{}, err
		}
		panic("a bug in a decide function")
	}

	// The writer is not running yet, so its first batch holds all three writes.
	before := enqueue(t, s, eventstore.Lifecycle, func() error {
		_, err := s.CreateOrganization(ctx, "before")
		return err
	})
	faulty := enqueue(t, s, eventstore.Lifecycle, func() error {
		_, err := commit(ctx, s, OperatorCaller(""), writeOptions{}, faultyDecide)
		return err
	})
	after := enqueue(t, s, eventstore.Lifecycle, func() error {
		_, err := s.CreateOrganization(ctx, "after")
		return err
	})
	runUntilTestEnds(t, s.Run)

	if err := errors.Join(<-before, <-after); err != nil {
		t.Fatalf("another write in the batch failed: %v", err)
	}
	assertPanicError(t, <-faulty)
	if len(discardedOrgs) != 2 {
		t.Fatalf("the faulty write ran %d times, want once in the batch and once alone", len(discardedOrgs))
	}
	assertLogged(t, logs.String(), "level=ERROR", "a bug in a decide function", "stack=", "panic_test.go")

	// The node still writes and authenticates.
	root := must(s.CreateOrganization(ctx, "later"))
	must(s.Authenticate(root.Secret, netip.Addr{}))

	var names []string
	for _, org := range must(s.ListOrganizations(ctx)) {
		names = append(names, org.Name)
	}
	if want := []string{"before", "after", "later"}; !slices.Equal(names, want) {
		t.Errorf("the organizations are %q, want %q", names, want)
	}

	pool := s.config.Store.Pool
	for _, event := range must(eventstore.Read(ctx, pool, eventstore.Range{Log: eventstore.Lifecycle})) {
		if slices.Contains(discardedOrgs, event.Org) {
			t.Errorf("the faulty write left a %s event", event.Type)
		}
	}
	err := listing.Keys.ForEach(ctx, pool, func(key *domain.Key) error {
		if slices.Contains(discardedOrgs, key.Org) {
			t.Errorf("the faulty write left the row of key %s", key.ID)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestASpendThatPanicsFailsAlone(t *testing.T) {
	t.Parallel()
	var logs bytes.Buffer
	s := newService(t, slog.New(slog.NewTextHandler(&logs, nil)))
	ctx := t.Context()

	faultyCommand := &spendCommand{}
	s.spendWriter = s.newSpendWriter(func(ctx context.Context, log *eventstore.Tx, commands []*spendCommand) (int, error) {
		if slices.Contains(commands, faultyCommand) {
			// A nil command makes decideSpends panic.
			commands = append(commands, nil)
		}
		return decideSpends(ctx, log, commands)
	})

	// Only the writer of the usage log stays stopped, so that its first batch holds both spends.
	runUntilTestEnds(t, s.lifecycleWriter.Run)
	runUntilTestEnds(t, s.config.Barrier.Run)
	caller := OperatorCaller(must(s.CreateOrganization(ctx, "spender")).Org)
	tenCredits := KeyChange{Credits: domain.Some(&domain.CreditsChange{Remaining: new(int64(10))})}
	key := must(s.Keys.Create(ctx, caller, CreateKeyRequest{KeyChange: tenCredits}))

	var result VerifyResult
	verify := func() error {
		return s.Verify(ctx, caller, VerifyRequest{Secret: key.Secret, Cost: 1}, &result)
	}
	ordinary := enqueue(t, s, eventstore.Usage, verify)
	faulty := enqueue(t, s, eventstore.Usage, func() error {
		_, err := s.spendWriter.Do(ctx, faultyCommand)
		return err
	})
	runUntilTestEnds(t, s.spendWriter.Run)

	if err := <-ordinary; err != nil {
		t.Fatalf("the other spend in the batch failed: %v", err)
	}
	assertPanicError(t, <-faulty)
	assertLogged(t, logs.String(), "level=ERROR", "stack=", "decideSpends")

	if err := verify(); err != nil {
		t.Fatalf("a later spend failed: %v", err)
	}
	if result.Code != domain.CodeValid || *result.Balances.Key != 8 {
		t.Errorf("the second verify is %s with credits %v, want VALID with 8", result.Code, *result.Balances.Key)
	}
}

// enqueue starts a call that submits one command, and waits until that command is in the log's queue.
// The returned channel receives the call's error.
func enqueue(t *testing.T, s *Service, log eventstore.Log, call func() error) <-chan error {
	t.Helper()
	queued := s.QueuedWrites(log)
	done := make(chan error, 1)
	go func() { done <- call() }()
	testbed.Eventually(t, "the command to be queued", func() bool { return s.QueuedWrites(log) > queued })
	return done
}

func assertPanicError(t *testing.T, err error) {
	t.Helper()
	if !errors.Is(err, background.ErrPanic) || domain.AsError(err) != nil {
		t.Errorf("the command that panicked returned %v, want an internal error that wraps ErrPanic", err)
	}
}

func assertLogged(t *testing.T, logs string, wanted ...string) {
	t.Helper()
	for _, text := range wanted {
		if !strings.Contains(logs, text) {
			t.Errorf("the log does not contain %q:\n%s", text, logs)
		}
	}
}
