package replay_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/audit"
	"github.com/keyledger/keyledger/projections/replay"
	"github.com/keyledger/keyledger/projections/usage"
)

func reviewLedger(t *testing.T, ledger *audit.Ledger, period replay.Period, query string) []replay.KeyReview {
	t.Helper()
	review, err := replay.Review(t.Context(), ledger, period)
	must(t, err)
	defer review.Close()
	return reviewedKeys(t, review, query)
}

func (w *writtenLog) addKey(terms domain.KeyTerms) domain.ID {
	id := w.newID()
	w.add(domain.KindKey, id, &domain.KeyCreated{KeyTerms: terms, Secret: domain.StoredSecret{Hash: domain.Secret(id).Hash()}})
	return id
}

func TestAReviewKeepsAKeyOnlyIfItHeldThePermissionsTogether(t *testing.T) {
	t.Parallel()
	log := newWrittenLog(t)
	approve, send := domain.Grant{ID: log.newID(), Slug: "approve"}, domain.Grant{ID: log.newID(), Slug: "send"}
	role := log.newID()
	log.add(domain.KindRole, role, &domain.RoleCreated{RoleUpdated: domain.RoleUpdated{Permissions: []domain.Grant{approve}}})
	log.addKey(domain.KeyTerms{Roles: []domain.ID{role}})
	both := log.addKey(domain.KeyTerms{Roles: []domain.ID{role}, Permissions: []domain.Grant{approve}})
	log.now++
	log.add(domain.KindRole, role, &domain.RoleUpdated{Permissions: []domain.Grant{send}})

	all := reviewLedger(t, ledgerOf(t, log.export()), replay.Period{}, "")
	wantSame(t, "the permissions", fmt.Sprint(all[0].Permissions, all[1].Permissions), "[approve send] [approve send]")
	kept := reviewLedger(t, ledgerOf(t, log.export()), replay.Period{}, "approve AND send")
	if len(kept) != 1 || kept[0].ID != both {
		t.Errorf("got %s", linesOf(t, kept))
	}
}

func TestAReviewCountsEachTallyInThePeriodOfItsLastUse(t *testing.T) {
	t.Parallel()
	log := newWrittenLog(t)
	key := log.addKey(domain.KeyTerms{})
	// Enough other usage is recorded to empty the usage buffer between the key's tallies.
	var others []domain.KeyUsed
	for range 6 {
		others = append(others, domain.KeyUsed{Key: log.newID(), LastUsedAt: 2500, Counts: domain.Counts{1}})
	}
	log.now = 5000 // The events are recorded after every period.
	for _, lastUse := range []domain.Time{1999, 2999, 2000, 3000} {
		// The counts are for VALID, RATE_LIMITED, three more uses, and REVOKED, which is no use.
		used := domain.KeyUsed{Key: key, LastUsedAt: lastUse, Counts: domain.Counts{10, 1, 0, 0, 0, 100}}
		log.add(domain.KindKeysUsed, testOrg, &domain.KeysUsed{Hour: 1, Keys: []domain.KeyUsed{used}})
		for range 600 {
			log.add(domain.KindKeysUsed, testOrg, &domain.KeysUsed{Hour: 1, Keys: others})
		}
	}

	export := log.export()
	for period, want := range map[replay.Period]string{
		{Since: 1000, Until: 1999}: "0 0 0", {Since: 1000, Until: 2000}: "11 10 1999", {Since: 2000, Until: 3000}: "22 20 2999", {}: "44 40 3000",
	} {
		got := reviewLedger(t, ledgerOf(t, export), period, "")[0]
		wantSame(t, fmt.Sprintf("the uses in %d", period), fmt.Sprint(got.Counts.Uses(), got.Counts.Of(domain.CodeValid), int64(got.LastUsedAt)), want)
	}
}

func TestAReviewAndAReplayShowTheUsesOfRootKeysAndOfOldSecrets(t *testing.T) {
	t.Parallel()
	node := startNode(t)
	key, rootKey := node.CreateKey(), node.Create("/v1/root-keys", J{"permissions": []string{"keys:verify"}})
	node.Post(key.Path()+"/rotate", J{"overlap_seconds": 3600}).OK()
	node.As(rootKey.Secret).WantCode(key.Secret, "VALID")
	testbed.Eventually(t, "both uses are recorded", func() bool {
		return node.Get(key.Path()).Text("previous_secret_last_used_at") != "" && node.Get("/v1/root-keys/"+rootKey.ID).Text("last_used_at") != ""
	})

	_, keys := replayStore(t, node.Store, replay.Point{})
	wantSame(t, "the replay", apiJSON(keys), strings.Join(node.Pluck("/v1/keys", "@this"), "\n"))
	withLedger(t, node.Store, func(ledger *audit.Ledger) error {
		got := reviewLedger(t, ledger, replay.Period{}, "")[0]
		wantSame(t, "the root key's uses", fmt.Sprintf("%s %d %s", got.ID, got.Counts.Uses(), got.LastUsedAt),
			rootKey.ID+" 1 "+node.Get("/v1/root-keys/"+rootKey.ID).Text("last_used_at"))
		return nil
	})
}

func TestAReviewMarksTheKeysWhoseUsesMayHaveBeenPruned(t *testing.T) {
	t.Parallel()
	node := startNode(t)
	old, recent := node.CreateKey(J{"name": "old"}), node.CreateKey(J{"name": "recent"})
	verifyEachKey(t, node, map[string]string{old.ID: old.Secret})
	afterUse := currentPoint(t, node.Store).Time + 1
	_, err := usage.Prune(t.Context(), node.Store, afterUse)
	must(t, err)
	verifyEachKey(t, node, map[string]string{recent.ID: recent.Secret})

	for since, want := range map[domain.Time]string{0: "recent 1 false, old 0 true, ", afterUse: "recent 1 false, old 0 false, "} {
		withLedger(t, node.Store, func(ledger *audit.Ledger) error {
			var got string
			for _, key := range reviewLedger(t, ledger, replay.Period{Since: since}, "")[:2] {
				got += fmt.Sprintf("%s %d %t, ", key.Name, key.Counts.Uses(), key.UsesIncomplete)
			}
			wantSame(t, fmt.Sprint("the uses since ", since), got, want)
			return nil
		})
	}
}

func TestAReviewStopsAtAKeysEventThatItDoesNotKnow(t *testing.T) {
	t.Parallel()
	log := newWrittenLog(t)
	log.add(domain.KindKey, log.addKey(domain.KeyTerms{}), &domain.KeyUpdated{})
	unknown := &log.envelopes[eventstore.Lifecycle][1]
	unknown.Data = []byte(`{"changed":[],"allowed_planets":["Mars"]}`)
	unknown.Hash = unknown.ComputeHash(eventstore.Lifecycle, log.envelopes[eventstore.Lifecycle][0].Hash)

	review, err := replay.Review(t.Context(), ledgerOf(t, log.export()), replay.Period{})
	must(t, err)
	defer review.Close()
	err = review.Keys(t.Context(), nil, func(key replay.KeyReview) error { return fmt.Errorf("key %s was reviewed", key.ID) })
	if !errors.Is(err, domain.ErrUnknownEvent) {
		t.Errorf("got %v, want ErrUnknownEvent", err)
	}
}

// This test is not parallel, because it sets TMPDIR.
func TestTemporaryFilesArePrivateUnlinkedAndWithoutSecrets(t *testing.T) {
	if _, err := os.Stat("/proc/self/fd"); err != nil {
		t.Skip("only /proc leads to a file that has been unlinked")
	}
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	openFiles := func() []string {
		paths, _ := filepath.Glob("/proc/self/fd/*")
		return where(paths, func(path string) bool {
			target, _ := os.Readlink(path)
			return strings.HasPrefix(target, dir)
		})
	}

	log := newWrittenLog(t)
	var keys []domain.ID
	for range 50 {
		keys = append(keys, log.addKey(domain.KeyTerms{}))
	}
	review, err := replay.Review(t.Context(), ledgerOf(t, log.export()), replay.Period{})
	must(t, err)
	reviewedKeys(t, review, "")

	var contents string
	for _, path := range openFiles() {
		info, err := os.Stat(path)
		must(t, err)
		wantSame(t, "the mode", info.Mode().String(), "-rw-------")
		content, err := os.ReadFile(path)
		must(t, err)
		contents += string(content)
	}
	for i, key := range keys {
		hash := domain.Secret(key).Hash()
		secretPart := string(log.envelopes[eventstore.Lifecycle][i].Secret.Data)
		if !strings.Contains(contents, string(key)) || strings.Contains(contents, secretPart) || strings.Contains(contents, string(hash[:])) {
			t.Fatalf("the files must have key %s, and not its hash", key)
		}
	}
	if names, _ := os.ReadDir(dir); len(names) > 0 {
		t.Errorf("the folder has %v", names)
	}
	review.Close()
	wantSame(t, "the open files", fmt.Sprint(openFiles()), "[]")

	t.Setenv("TMPDIR", filepath.Join(dir, "missing"))
	_, err = replay.Review(t.Context(), ledgerOf(t, log.export()), replay.Period{})
	if err == nil || !strings.Contains(err.Error(), "set TMPDIR") {
		t.Errorf("without a folder for temporary files, got %v", err)
	}
}
