package rewinds

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

const eventColumns = `position, hash, id, organization_id, keyspace_id, type, schema_version, subject, time, root_key_id, user_id, data`

func eventFields(e *eventstore.Envelope) []any {
	return []any{
		&e.Position, postgres.Digest(&e.Hash), postgres.Text(&e.ID), postgres.Text(&e.Org), postgres.Text(&e.Keyspace), &e.Type, &e.Version,
		postgres.Text(&e.Subject), postgres.Time(&e.Time), postgres.Text(&e.Actor.RootKey), postgres.Text(&e.Actor.User), postgres.RawJSON(&e.Data),
	}
}

// AddEvent saves the public part of a lost event of the witness's log, unless it is saved already.
func (r *Report) AddEvent(ctx context.Context, event eventstore.Envelope) error {
	r.events = append(r.events, event)
	r.eventBytes += len(event.Data)
	if len(r.events) < batchSize && r.eventBytes < batchBytes {
		return nil
	}
	return r.flushEvents(ctx)
}

func (r *Report) flushEvents(ctx context.Context) error {
	var batch pgx.Batch
	for i := range r.events {
		args := append([]any{r.rewind.ID, r.eventLog}, eventFields(&r.events[i])...)
		batch.Queue(`INSERT INTO keyledger.rewind_events AS e (rewind_id, log, `+eventColumns+`)
			VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14)
			ON CONFLICT (log, position, hash) DO UPDATE SET data = excluded.data WHERE e.data IS NULL`, args...)
	}
	if err := r.tx.SendBatch(ctx, &batch).Close(); err != nil {
		return fmt.Errorf("save the lost events: %w", err)
	}
	r.events = nil
	r.eventBytes = 0
	return nil
}

// IsSaved reports whether a lost event has been saved.
func IsSaved(ctx context.Context, db postgres.Querier, log eventstore.Log, head eventstore.Head) (bool, error) {
	var saved bool
	err := db.QueryRow(ctx, `SELECT EXISTS (SELECT FROM keyledger.rewind_events WHERE log = $1 AND position = $2 AND hash = $3)`,
		log, head.Position, head.Hash[:]).Scan(&saved)
	if err != nil {
		return false, fmt.Errorf("look for a lost event: %w", err)
	}
	return saved, nil
}

// LostFormatRise reports whether a log.format_raised event is among the saved events of a rewind.
func LostFormatRise(ctx context.Context, db postgres.Querier, id domain.ID) (bool, error) {
	var lost bool
	row := db.QueryRow(ctx, `SELECT EXISTS (SELECT FROM keyledger.rewind_events WHERE rewind_id = $1 AND type = 'log.format_raised')`, id)
	if err := row.Scan(&lost); err != nil {
		return false, fmt.Errorf("look for a lost rise of the format: %w", err)
	}
	return lost, nil
}

// ForEachEvent streams the saved events that a rewind lost from one log, in the log's order.
// An event that was too large for NATS has no Data.
func ForEachEvent(ctx context.Context, db postgres.Querier, id domain.ID, log eventstore.Log, visit func(*eventstore.Envelope) error) error {
	return forEachEvent(ctx, db, visit, `rewind_id = $1 AND log = $2 ORDER BY position`, id, log)
}

func forEachEvent(ctx context.Context, db postgres.Querier, visit func(*eventstore.Envelope) error, where string, args ...any) error {
	var event eventstore.Envelope
	rows, _ := db.Query(ctx, `SELECT `+eventColumns+` FROM keyledger.rewind_events WHERE `+where, args...)
	if _, err := pgx.ForEachRow(rows, eventFields(&event), func() error { return visit(&event) }); err != nil {
		return fmt.Errorf("read the lost events: %w", err)
	}
	return nil
}

// AddTasksFromEvents adds a task for each subject that the saved events after a position changed.
func (r *Report) AddTasksFromEvents(ctx context.Context, after int64) error {
	if err := r.flushEvents(ctx); err != nil {
		return err
	}
	// The usage log's other events change no balance.
	const selected = `rewind_id = $1 AND log = $2 AND position > $3 AND (log = 'lifecycle' OR type LIKE 'credits.%')`

	nextSubjects := postgres.LimitBytes(
		`SELECT subject, data FROM keyledger.rewind_events WHERE `+selected+` AND subject > $4 ORDER BY subject LIMIT $5`,
		"subject", "coalesce(octet_length(data::text), 0)", batchBytes)

	var cursor domain.ID
	for {
		rows, _ := r.tx.Query(ctx, `SELECT DISTINCT subject FROM (`+nextSubjects+`) next ORDER BY subject`,
			r.rewind.ID, r.eventLog, after, cursor, batchSize)
		subjects, err := pgx.CollectRows(rows, pgx.RowTo[domain.ID])
		if err != nil {
			return fmt.Errorf("read the subjects of the lost events: %w", err)
		}
		if len(subjects) == 0 {
			return nil
		}
		cursor = subjects[len(subjects)-1]

		states := map[domain.ID]domain.WitnessedState{}
		apply := func(event *eventstore.Envelope) error {
			states[event.Subject] = applyLostEvent(states[event.Subject], event)
			return nil
		}
		err = forEachEvent(ctx, r.tx, apply, selected+` AND subject = ANY($4) ORDER BY subject, position`, r.rewind.ID, r.eventLog, after, subjects)
		if err != nil {
			return err
		}
		for _, subject := range subjects {
			if err := r.AddTask(ctx, states[subject]); err != nil {
				return err
			}
		}
	}
}

// StateAfterSavedEvents returns what the saved lifecycle events of a rewind say about one subject.
func StateAfterSavedEvents(ctx context.Context, db postgres.Querier, id, subject domain.ID) (domain.WitnessedState, error) {
	var state domain.WitnessedState
	apply := func(event *eventstore.Envelope) error {
		state = applyLostEvent(state, event)
		return nil
	}
	err := forEachEvent(ctx, db, apply, `rewind_id = $1 AND log = $2 AND subject = $3 ORDER BY position`, id, eventstore.Lifecycle, subject)
	return state, err
}

func applyLostEvent(state domain.WitnessedState, event *eventstore.Envelope) domain.WitnessedState {
	state.Org = event.Org
	state.Kind = domain.KindOf(event.Type)
	state.Subject = event.Subject
	state.SeenAt = event.Time

	recorded, err := event.Decode()
	if err != nil {
		// The event was too large for NATS, or a newer release wrote it.
		state.Unreadable = true
		return state
	}
	return state.Apply(recorded)
}
