package rewinds

import (
	"context"
	"fmt"

	"github.com/go-json-experiment/json"
	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

// Phase orders the tasks of a repair. All the tasks of one phase are done before any task of the next.
type Phase int16

const (
	// PhaseGrantHolders is for keys, roles and plans. They are repaired first, because their repair reads the pending tasks that
	// delete permissions, and because a cascade must find each key with the owner that it had before the rewind.
	PhaseGrantHolders Phase = iota
	// PhaseOwners follows, because an owner's repair compares plans that are narrowed already.
	PhaseOwners
	// PhaseOtherSubjects is for every other subject of the lifecycle log. It has
	// each plan's task again, because a plan can be deleted only once its owners have left.
	PhaseOtherSubjects
	// PhaseSpends is last, because a lost spend may be from credits that a lost event granted.
	PhaseSpends
)

// Phases lists every Phase, in order.
var Phases = []Phase{PhaseGrantHolders, PhaseOwners, PhaseOtherSubjects, PhaseSpends}

func phasesOf(kind domain.Kind) []Phase {
	switch kind {
	case domain.KindKey, domain.KindRootKey, domain.KindRole:
		return []Phase{PhaseGrantHolders}
	case domain.KindPlan:
		return []Phase{PhaseGrantHolders, PhaseOtherSubjects}
	case domain.KindOwner:
		return []Phase{PhaseOwners}
	case domain.KindCredits:
		return []Phase{PhaseSpends}
	default:
		return []Phase{PhaseOtherSubjects}
	}
}

// AddTask saves what the witness saw of one subject.
func (r *Report) AddTask(ctx context.Context, state domain.WitnessedState) error {
	encoded, err := json.Marshal(state)
	if err != nil {
		return fmt.Errorf("encode the witnessed state of %s: %w", state.Subject, err)
	}
	for _, phase := range phasesOf(state.Kind) {
		r.tasks = append(r.tasks, []any{string(r.rewind.ID), int16(phase), string(state.Subject), encoded})
		r.taskBytes += len(encoded)
	}
	if len(r.tasks) < batchSize && r.taskBytes < batchBytes {
		return nil
	}
	return r.flushTasks(ctx)
}

func (r *Report) flushTasks(ctx context.Context) error {
	if err := postgres.Copy(ctx, r.tx, "rewind_tasks", []string{"rewind_id", "phase", "subject", "witnessed"}, r.tasks); err != nil {
		return err
	}
	r.tasks = nil
	r.taskBytes = 0
	return nil
}

// TakeTasks deletes and returns the next tasks of a phase. Call it in the append that carries them out.
// It takes fewer than limit if they are large, because that append holds the log's lock.
// It takes none while an earlier phase has tasks, which another witness can add at any time.
func TakeTasks(ctx context.Context, tx postgres.Querier, id domain.ID, phase Phase, limit int) ([]domain.WitnessedState, error) {
	next := postgres.LimitBytes(
		`SELECT number, witnessed FROM keyledger.rewind_tasks WHERE rewind_id = $1 AND phase = $2
			AND NOT EXISTS (SELECT FROM keyledger.rewind_tasks WHERE rewind_id = $1 AND phase < $2) ORDER BY number LIMIT $3`,
		"number", "octet_length(witnessed::text)", batchBytes)
	rows, _ := tx.Query(ctx, `WITH taken AS (
			DELETE FROM keyledger.rewind_tasks WHERE rewind_id = $1 AND phase = $2 AND number = ANY(ARRAY(SELECT number FROM (`+next+`) next))
			RETURNING number, witnessed
		) SELECT witnessed FROM taken ORDER BY number`, id, int16(phase), limit)
	return collectTasks(rows)
}

// PendingTasks returns the remaining tasks for some subjects, without taking them.
func PendingTasks(ctx context.Context, db postgres.Querier, id domain.ID, subjects []domain.ID) ([]domain.WitnessedState, error) {
	rows, _ := db.Query(ctx, `SELECT witnessed FROM keyledger.rewind_tasks WHERE subject = ANY($2) AND rewind_id = $1`, id, subjects)
	return collectTasks(rows)
}

func collectTasks(rows pgx.Rows) ([]domain.WitnessedState, error) {
	tasks, err := pgx.CollectRows(rows, func(row pgx.CollectableRow) (domain.WitnessedState, error) {
		var state domain.WitnessedState
		err := row.Scan(postgres.JSON(&state))
		return state, err
	})
	if err != nil {
		return nil, fmt.Errorf("read the tasks of a repair: %w", err)
	}
	return tasks, nil
}
