package service

import (
	"context"
	"net/netip"
	"strings"
	"testing"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
)

func TestAWriteThatNeedsANewerFormatIsRefusedAndLeavesNothingBehind(t *testing.T) {
	t.Parallel()
	s := startService(t)
	ctx := t.Context()
	pool := s.config.Store.Pool
	caller := must(s.Authenticate(must(s.CreateOrganization(ctx, "first")).Secret, netip.Addr{}))
	if err := caller.SetIdempotencyKey("once", nil); err != nil {
		t.Fatal(err)
	}
	must(pool.Exec(ctx, `UPDATE keyledger.log_state SET format = 1`))
	// The running node has applied every event, so that no write waits for it.
	must(pool.Exec(ctx, `INSERT INTO keyledger.leases (node_id, description, lease_until, applied) VALUES
		('running', 'v1 on alpha', now() + interval '1 hour', 1000000),
		('lapsed', 'v1 on beta', now() - interval '1 day', 0)`))

	// The write changes rows and adds events of format 1, before it adds an event of format 2.
	write := func() error {
		_, err := commit(ctx, s, caller, writeOptions{}, func(ctx context.Context, tx *writeTx) (IssuedKey, error) {
			root, err := s.recordNewOrganization(ctx, tx, "second", NewSecret(domain.RootPrefix, 0))
			event := domain.RecordedEvent{Org: caller.Org, Kind: domain.KindLog, Subject: "rewind", Event: &domain.LogRewound{}}
			tx.log.Add(must(eventstore.NewEnvelope(event, "")))
			return root, err
		})
		return err
	}
	head := func() eventstore.Head { return must(eventstore.ReadBounds(ctx, pool, eventstore.Lifecycle)).Head }
	before := head()

	// A retry with the same Idempotency-Key must not find a receipt for the refused write.
	for range 2 {
		wantConflict(t, write(), "needs log format 2", "running (v1 on alpha)", "lapsed (v1 on beta; out of touch")
	}
	if organizations := must(s.ListOrganizations(ctx)); len(organizations) != 1 || head() != before {
		t.Fatalf("the refused write left %d organizations and moved the head from %d to %d", len(organizations), before.Position, head().Position)
	}

	// A write of format 1 goes on working.
	must(s.CreateOrganization(ctx, "third"))

	must(pool.Exec(ctx, `DELETE FROM keyledger.leases WHERE format = 1`))
	wantConflict(t, write(), "try again shortly")

	if err := s.raiseFormatIfPossible(ctx, unlimitedGrace); err != nil {
		t.Fatal(err)
	}
	if err := write(); err != nil {
		t.Fatalf("after the rise, the write failed: %v", err)
	}
	if organizations := must(s.ListOrganizations(ctx)); len(organizations) != 3 {
		t.Fatalf("after the rise there are %d organizations, want 3", len(organizations))
	}
}

func wantConflict(t *testing.T, err error, messageParts ...string) {
	t.Helper()
	refusal := domain.AsError(err)
	if refusal == nil || refusal.Code != domain.Conflict {
		t.Fatalf("got %v, want a conflict", err)
	}
	for _, part := range messageParts {
		if !strings.Contains(refusal.Message, part) {
			t.Errorf("the conflict does not say %q: %s", part, refusal.Message)
		}
	}
}
