package service

import (
	"context"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
)

// A caller may change a subject between a rewind and its repair. That change is
// newer than anything that a witness saw, so the repair has to know about it.

// laterEvents returns those of the selected events that a root key, and not a repair, caused after the rewind.
// An update has only the names of its changed fields, because its terms can be large.
func (tx *repairTx) laterEvents(ctx context.Context, selected eventstore.Range, witnessed domain.WitnessedState) ([]domain.Event, error) {
	selected.Log = eventstore.Lifecycle
	selected.After = max(selected.After, tx.rewind.Position)

	var events []domain.Event
	err := eventstore.ForEach(ctx, tx.log, selected, func(envelope *eventstore.Envelope) error {
		if !tx.isLaterEvent(envelope, witnessed) {
			return nil
		}
		recorded, err := envelope.Decode()
		if err != nil {
			return err
		}
		if update, isUpdate := recorded.Event.(*domain.KeyUpdated); isUpdate {
			recorded.Event = &domain.KeyUpdated{Changed: update.Changed}
		}
		events = append(events, recorded.Event)
		return nil
	})
	if err != nil {
		return nil, err
	}
	return events, nil
}

// isLaterEvent reports whether a root key, and not a repair, caused an event after the rewind.
func (tx *repairTx) isLaterEvent(envelope *eventstore.Envelope, witnessed domain.WitnessedState) bool {
	// A position after the fork is not enough: a second backup can have older events there.
	return envelope.Position > tx.rewind.Position && envelope.Actor.RootKey != "" && envelope.Time > witnessed.SeenAt
}

// forEachLaterChange calls visit for each change that a root key, and not a repair, made
// to a subject after the rewind. It passes the public state before and after that change.
func forEachLaterChange[T domain.Subject[T]](
	ctx context.Context, tx *repairTx, subject T, witnessed domain.WitnessedState, visit func(before, after T),
) error {
	if subject.Info().UpdatedAt <= witnessed.SeenAt {
		return nil
	}
	var state T
	history := eventstore.Range{Log: eventstore.Lifecycle, Subjects: []domain.ID{witnessed.Subject}}
	return eventstore.ForEach(ctx, tx.log, history, func(envelope *eventstore.Envelope) error {
		recorded, err := envelope.Decode()
		if err != nil {
			return err
		}
		before := state
		state = state.Apply(recorded)
		if tx.isLaterEvent(envelope, witnessed) {
			visit(before, state)
		}
		return nil
	})
}
