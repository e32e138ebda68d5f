package fair_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/fair"
)

func TestABudgetLeavesRoomForTheOthers(t *testing.T) {
	budget := fair.NewBudget(1000)
	takeAll := func(org domain.ID) (taken int) {
		for budget.TryReserve(org, 1) {
			taken++
		}
		return taken
	}
	if got := []int{takeAll("a"), takeAll("b"), takeAll("c")}; !slices.Equal(got, []int{500, 250, 125}) {
		t.Errorf("the organizations got %v, want half of what was left each", got)
	}
	if budget.TryReserve("d", 126) || !budget.TryReserve("d", 125) {
		t.Error("an organization that holds nothing must get all that is free, and no more")
	}

	budget.Release("a", 500)
	if budget.InUse() != 500 || !budget.TryReserve("a", 1) {
		t.Errorf("after a release, %d is in use", budget.InUse())
	}
}

type task struct {
	org    domain.ID
	weight int
	urgent bool
}

func (t *task) Organization() domain.ID { return t.org }
func (t *task) Urgent() bool            { return t.urgent }
func (t *task) Weight() int             { return t.weight }

func addTasks(queue *fair.Queue[*task], count int, like task) {
	for range count {
		queue.AddIgnoringQueueLimit(new(like))
	}
}

// serve handles batches, each taking the time that cost gives for its first task. It returns their organizations.
func serve(t *testing.T, queue *fair.Queue[*task], batches int, cost map[domain.ID]time.Duration) string {
	t.Helper()
	var served []string
	for range batches {
		batch := queue.WaitForBatch(t.Context())
		var orgs strings.Builder
		for _, task := range batch {
			orgs.WriteString(string(task.org))
		}
		served = append(served, orgs.String())
		queue.Remove(batch, cost[batch[0].org])
	}
	return strings.Join(served, " ")
}

func TestOrganizationsGetEqualTimeWhateverTheirTasksClaimToWeigh(t *testing.T) {
	queue := fair.NewQueue[*task](100, 1)
	addTasks(queue, 10, task{org: "S", weight: 1})
	addTasks(queue, 10, task{org: "f", weight: 1})

	got := serve(t, queue, 9, map[domain.ID]time.Duration{"S": 35 * time.Millisecond, "f": 10 * time.Millisecond})
	if want := "S f f f f S f f f"; got != want {
		t.Errorf("served %q, want %q", got, want)
	}
}

func TestABatchTakesLightTasksInTurnAndAHeavyTaskAlone(t *testing.T) {
	queue := fair.NewQueue[*task](100, 8)
	addTasks(queue, 9, task{org: "a", weight: 1})
	addTasks(queue, 1, task{org: "H", weight: 3})
	addTasks(queue, 2, task{org: "b", weight: 1})

	got := serve(t, queue, 3, map[domain.ID]time.Duration{"a": time.Millisecond, "H": time.Millisecond})
	if want := "ababaaaa H aaa"; got != want {
		t.Errorf("served %q, want %q", got, want)
	}
}

func TestAnIdleOrganizationSavesUpNoTime(t *testing.T) {
	cost := map[domain.ID]time.Duration{"a": 10 * time.Millisecond, "b": 11 * time.Millisecond}
	queue := fair.NewQueue[*task](100, 1)
	addTasks(queue, 30, task{org: "a", weight: 1})
	serve(t, queue, 20, cost)

	addTasks(queue, 10, task{org: "b", weight: 1})
	if got, want := serve(t, queue, 4, cost), "b a b a"; got != want {
		t.Errorf("served %q, want %q", got, want)
	}
}

func TestAnOutageIsNotHeldAgainstTheOrganizationWhoseTurnItWas(t *testing.T) {
	cost := map[domain.ID]time.Duration{"a": time.Hour, "b": 400 * time.Millisecond}
	queue := fair.NewQueue[*task](100, 1)
	addTasks(queue, 2, task{org: "a", weight: 1})
	addTasks(queue, 10, task{org: "b", weight: 1})

	if got, want := serve(t, queue, 5, cost), "a b b b a"; got != want {
		t.Errorf("served %q, want %q", got, want)
	}
}

func TestAFullQueueRefusesOnlyTheOrganizationThatFilledIt(t *testing.T) {
	queue := fair.NewQueue[*task](10, 1)
	for queue.Add(&task{org: "noisy", weight: 1}) == nil {
		if queue.Len() > 5 {
			t.Fatal("one organization took more than half of the queue")
		}
	}
	if err := errors.Join(queue.Add(&task{org: "quiet", weight: 1}), queue.Add(&task{org: "noisy", weight: 1, urgent: true})); err != nil {
		t.Errorf("another organization's task or an urgent task was refused: %v", err)
	}
}

func TestASemaphoreKeepsItsLastSlotForAnotherOrganization(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		semaphore := fair.NewSemaphore(3, 4)
		ctx, giveUp := context.WithCancel(t.Context())
		outcomes := make(chan error, 10)
		for range 5 {
			go func() {
				_, err := semaphore.Acquire(ctx, "noisy")
				outcomes <- err
			}()
			synctest.Wait()
		}

		// Two tasks run, two wait, and the fifth is refused.
		if got := []error{<-outcomes, <-outcomes, <-outcomes}; !slices.Equal(got, []error{nil, nil, fair.ErrFull}) || semaphore.Waiting() != 2 {
			t.Fatalf("got %v with %d waiting", got, semaphore.Waiting())
		}
		if _, err := semaphore.Acquire(t.Context(), "quiet"); err != nil {
			t.Fatal(err)
		}

		giveUp()
		synctest.Wait()
		if err := <-outcomes; !errors.Is(err, context.Canceled) || semaphore.Waiting() != 0 {
			t.Errorf("after giving up, got %v with %d waiting", err, semaphore.Waiting())
		}
	})
}

func TestAFreedSlotGoesToTheOrganizationThatHasHadLessTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		semaphore := fair.NewSemaphore(1, 100)
		order := make(chan domain.ID, 4)
		for _, org := range []domain.ID{"noisy", "noisy", "noisy", "quiet"} {
			go func() {
				release, err := semaphore.Acquire(t.Context(), org)
				if err != nil {
					t.Error(err)
					return
				}
				// The clock in a synctest bubble is not real, so this takes no time.
				<-time.After(10 * time.Millisecond)
				order <- org
				release()
			}()
			synctest.Wait()
		}

		got := []domain.ID{<-order, <-order, <-order, <-order}
		if want := []domain.ID{"noisy", "quiet", "noisy", "noisy"}; !slices.Equal(got, want) {
			t.Errorf("the tasks ran in the order %v, want %v", got, want)
		}
	})
}

func TestALongTurnIsFollowedByAPauseForTheOtherOrganizations(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const minDurationForPause = 300 * time.Millisecond
		cost := map[domain.ID]time.Duration{"H": minDurationForPause, "a": time.Millisecond}
		queue := fair.NewQueue[*task](100, 8)
		// The fake clock moves only while the queue makes its worker wait.
		wantNext := func(want string, wantWait time.Duration) {
			t.Helper()
			start := time.Now()
			if got := serve(t, queue, 1, cost); got != want || time.Since(start) != wantWait {
				t.Fatalf("served %q after %s, want %q after %s", got, time.Since(start), want, wantWait)
			}
		}

		// An organization that has the queue to itself never waits.
		addTasks(queue, 5, task{org: "H", weight: 8})
		wantNext("H", 0)
		wantNext("H", 0)

		// The other organization sends one task at a time, so it has none waiting when a turn ends.
		addTasks(queue, 1, task{org: "a", weight: 1})
		wantNext("a", 0)
		wantNext("H", 0)
		addTasks(queue, 1, task{org: "a", weight: 8})
		wantNext("a", 0)
		addTasks(queue, 1, task{org: "H", weight: 1, urgent: true})
		wantNext("H", 0)
		wantNext("H", minDurationForPause)

		// The pauses end once the other organization has been quiet for a while.
		time.Sleep(time.Minute)
		addTasks(queue, 1, task{org: "H", weight: 8})
		wantNext("H", 0)
		wantNext("H", 0)
	})
}
