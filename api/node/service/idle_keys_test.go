package service

import (
	"context"
	"crypto/rand"
	"encoding/hex"
	"slices"
	"testing"
	"time"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
)

const idleDay = 24 * 60 * 60

func daysAgo(days int) domain.Time {
	return domain.TimeOf(time.Now().UTC().AddDate(0, 0, -days))
}

// importOldKey imports a key that is a year old.
func (r *rewindRig) importOldKey(choice KeyspaceChoice, lastUsedAt domain.Time) domain.ID {
	hash := domain.Secret(rand.Text()).Hash()
	row := ImportRow{Hash: hex.EncodeToString(hash[:]), KeyspaceChoice: choice, CreatedAt: daysAgo(365), LastUsedAt: lastUsedAt}
	return must(r.service.ImportKeys(r.Context(), r.caller, []ImportRow{row}, false))[0].ID
}

// scanForIdleKeys does one whole scan, and returns the keys that it has disabled.
func (r *rewindRig) scanForIdleKeys(knownUntil domain.Time) []domain.ID {
	before := r.head(eventstore.Lifecycle).Position
	var batch idleBatch
	for isFirst := true; isFirst || batch.next.Exists(); isFirst = false {
		batch = must(r.service.disableNextIdleKeys(r.Context(), r.caller.Org, 1, batch.next, knownUntil))
	}

	var disabled []domain.ID
	for _, event := range r.eventsAfter(eventstore.Lifecycle, before, "key.disabled") {
		disabled = append(disabled, event.Subject)
	}
	return disabled
}

func (r *rewindRig) wantKeys(what string, got []domain.ID, want ...domain.ID) {
	r.Helper()
	if !slices.Equal(got, want) {
		r.Errorf("%s: got the keys %v, want %v", what, got, want)
	}
}

func TestOnlyAKeyThatWasNotUsedCreatedOrEnabledIsIdle(t *testing.T) {
	t.Parallel()
	r := newRewindRig(t)
	month, quarter := KeyspaceChoice{Keyspace: r.createKeyspace(0, 30*idleDay)}, KeyspaceChoice{Keyspace: r.createKeyspace(0, 90*idleDay)}
	deleted := r.createKeyspace(0, idleDay)
	must(r.service.DeleteKeyspace(t.Context(), r.caller, deleted))

	unused := r.importOldKey(month, daysAgo(31))
	everywhere := r.importOldKey(KeyspaceChoice{All: true}, daysAgo(31))
	r.importOldKey(KeyspaceChoice{All: true}, daysAgo(29))
	r.importOldKey(quarter, daysAgo(31))
	r.importOldKey(KeyspaceChoice{}, daysAgo(300))
	r.importOldKey(month, daysAgo(29))
	r.importOldKey(month, 0)

	enabled, used := r.importOldKey(month, daysAgo(31)), r.importOldKey(month, daysAgo(31))
	for _, isEnabled := range []bool{false, true} {
		must(r.service.Keys.Update(t.Context(), r.caller, enabled, KeyChange{Enabled: domain.Some(isEnabled)}))
	}
	must(r.admin.Exec(t.Context(), `UPDATE keyledger.last_used SET last_used_at = now() - interval '29 days' WHERE key_id = $1`, used))

	renamed := r.importOldKey(month, daysAgo(31))
	must(r.service.Keys.Update(t.Context(), r.caller, renamed, KeyChange{Name: domain.Some("renamed"), Meta: domain.Some(domain.Meta(`{"a":1}`))}))
	must(r.service.Keys.Revoke(t.Context(), r.caller, r.importOldKey(month, daysAgo(31)), ""))

	if got := must(r.service.PreviewKeyspaceChange(t.Context(), r.caller, month.Keyspace, domain.KeyspaceChange{})).IdleKeys; got != 3 {
		t.Errorf("the dry run counts %d idle keys, want 3", got)
	}
	r.wantKeys("while two days of usage are missing", r.scanForIdleKeys(daysAgo(2)))
	r.wantKeys("the first scan", r.scanForIdleKeys(daysAgo(0)), unused, everywhere, renamed)
	r.wantKeys("the second scan", r.scanForIdleKeys(daysAgo(0)))
	if key := r.key(renamed); key.Status != domain.StatusDisabled || key.Meta != `{"a":1}` || key.UpdatedBy != (domain.Actor{}) {
		t.Errorf("the disabled key is %+v", key)
	}
}

func TestAKeyThatIsRescuedWhileItsWriteWaitsStaysActive(t *testing.T) {
	t.Parallel()
	r := newRewindRig(t)
	strict, loosened := r.createKeyspace(0, idleDay), r.createKeyspace(0, idleDay)
	idle, enabled := r.importOldKey(KeyspaceChoice{Keyspace: strict}, daysAgo(9)), r.importOldKey(KeyspaceChoice{Keyspace: strict}, daysAgo(9))
	exempt := r.importOldKey(KeyspaceChoice{Keyspace: loosened}, daysAgo(9))
	before := r.head(eventstore.Lifecycle).Position

	// The rescues are in the same batch as the job's write, so the database does not have their events.
	must(commit(t.Context(), r.service, r.caller, writeOptions{}, func(ctx context.Context, tx *writeTx) (int, error) {
		must(recordEvents(tx, tx.Keys, must(tx.Keys.Get(ctx, r.caller.Org, enabled)), &domain.Disabled{}, &domain.Enabled{}))
		must(tx.recordKeyspaceChange(must(tx.Keyspaces.Get(ctx, r.caller.Org, loosened)), policyChange(0, 0)))
		return tx.disableIfStillIdle(ctx, []domain.ID{idle, enabled, exempt}, tx.now)
	}))

	var disabled []domain.ID
	for _, event := range r.eventsAfter(eventstore.Lifecycle, before+3) {
		disabled = append(disabled, event.Subject)
	}
	r.wantKeys("the job's write", disabled, idle)
	r.wantListingToMatchLog()
}

func TestARestoreOfAnOldBackupDisablesNoKeyByItself(t *testing.T) {
	t.Parallel()
	r := newRewindRig(t)
	keyspace := KeyspaceChoice{Keyspace: r.createKeyspace(0, 3*idleDay)}
	idleBefore := r.importOldKey(keyspace, daysAgo(11))
	r.importOldKey(keyspace, daysAgo(8))
	r.backUp()
	r.createKeyspace(0, 0)
	memory := r.followedMemory()
	r.restore()
	r.repair(r.service, memory)

	// This makes the backup a week old.
	must(r.admin.Exec(t.Context(), `SET LOCAL session_replication_role = replica;
		UPDATE keyledger.events SET time = time - interval '7 days' WHERE position = (SELECT position FROM keyledger.rewinds)`))
	r.wantKeys("after the repair", r.scanForIdleKeys(daysAgo(0)), idleBefore)
}
