package rewinds_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/rewinds"
)

func TestMain(m *testing.M) { testbed.Main(m) }

func TestTasksAreTakenPhaseByPhaseAndAFewMegabytesAtATime(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	ctx := t.Context()
	store, err := eventstore.Open(ctx, testbed.Database(t))
	must(err)
	defer store.Close()
	must(store.Migrate(ctx))

	report, err := rewinds.BeginReport(ctx, store, rewinds.FirstLoss{Log: eventstore.Lifecycle, Position: 1, Time: 1})
	must(err)
	defer report.Discard(ctx)
	update := &domain.KeyUpdated{KeyTerms: domain.KeyTerms{Permissions: []domain.Grant{{Slug: strings.Repeat("x", 500_000)}}}}
	for i := range 20 {
		recorded := domain.RecordedEvent{Org: "org", Kind: domain.KindKey, Subject: domain.ID(fmt.Sprint("key", i)), Event: update}
		event, err := eventstore.NewEnvelope(recorded, "")
		must(err)
		event.ID, event.Position, event.Time, event.Hash = recorded.Subject, int64(i+1), 1, domain.Hash{1}
		must(report.AddEvent(ctx, event))
	}
	must(report.AddTasksFromEvents(ctx, 0))
	must(report.AddTask(ctx, domain.WitnessedState{Kind: domain.KindOwner, Subject: "owner"}))
	must(report.Commit(ctx))
	unfinished, err := rewinds.Unfinished(ctx, store.Pool)
	must(err)

	var batchSizes []int
	const keys, owners = rewinds.PhaseGrantHolders, rewinds.PhaseOwners
	for _, phase := range []rewinds.Phase{owners, keys, keys, keys, keys, owners} {
		tasks, err := rewinds.TakeTasks(ctx, store.Pool, unfinished[0].ID, phase, 250)
		must(err)
		batchSizes = append(batchSizes, len(tasks))
	}
	if want := []int{0, 9, 9, 2, 0, 1}; !slices.Equal(batchSizes, want) {
		t.Errorf("the batches have %v tasks, want %v", batchSizes, want)
	}
}
