package service

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/relay"
	"github.com/keyledger/keyledger/eventstore/rewinds"
	"github.com/keyledger/keyledger/projections/index"
)

// reportMemory saves the lost events that the node still has, and the state of every subject that changed after the fork.
func (r *rewindRepair) reportMemory(ctx context.Context, memory *eventstore.Memory[*index.Index]) error {
	// The report's fork is estimated from times, and is too late if the database has events that this node never saw.
	// That happens when a newer backup is restored after an older one. The last survivor is never too late.
	survivor, err := memory.LastSurvivor(ctx, r.store.Pool)
	if err != nil {
		return err
	}
	lost, lostHeads, err := r.lostAmong(ctx, eventstore.Lifecycle, memory.Recent)
	if err != nil {
		return err
	}
	loss := rewinds.FirstLoss{Log: eventstore.Lifecycle, Position: memory.Head.Position, Time: memory.HeadTime}
	if len(lost) > 0 {
		loss.Position = lost[0].Position
		loss.Time = lost[0].Time
	}
	report, err := r.beginReport(ctx, loss)
	if err != nil {
		return err
	}
	defer report.Discard(ctx)

	// A witness that saw less than another must not undo what the other has shown to be the net effect.
	covered, err := report.IsCovered(ctx, memory.Head)
	if err != nil {
		return err
	}
	if !covered {
		after := survivor.Position
		if lostHeads[report.Covered()] {
			after = report.Covered().Position
		}
		addTask := func(state domain.WitnessedState) error {
			state.SeenAt = memory.HeadTime
			return report.AddTask(ctx, state)
		}
		if err := memory.State.ForEachSubjectChangedAfter(after, survivor.Time, addTask); err != nil {
			return err
		}
	}

	for _, event := range lost {
		if err := report.AddEvent(ctx, event); err != nil {
			return err
		}
	}
	if err := report.RecordLastSeen(ctx, memory.Head, true); err != nil {
		return err
	}
	return report.Commit(ctx)
}

// reportSpends saves this node's own spends that the usage log has lost.
func (r *rewindRepair) reportSpends(ctx context.Context) error {
	spends := &r.service.recentSpends
	last, positionReused := spends.lastSpend()
	missing, err := eventstore.Missing(ctx, r.store.Pool, eventstore.Usage, last)
	if err != nil {
		return err
	}
	if !missing[last] && !positionReused {
		return nil
	}
	lost, lostHeads, err := r.lostAmong(ctx, eventstore.Usage, spends.all())
	if err != nil {
		return err
	}
	if len(lost) == 0 {
		return nil
	}

	report, err := r.beginReport(ctx, rewinds.FirstLoss{Log: eventstore.Usage, Position: lost[0].Position, Time: lost[0].Time})
	if err != nil {
		return err
	}
	defer report.Discard(ctx)
	for _, event := range lost {
		if err := report.AddEvent(ctx, event); err != nil {
			return err
		}
	}
	if err := report.AddTasksFromEvents(ctx, report.Fork); err != nil {
		return err
	}
	if err := report.Commit(ctx); err != nil {
		return err
	}
	spends.forget(lostHeads)
	return nil
}

// lostAmong returns those of the events that the log does not have, oldest first, and also as a set.
func (r *rewindRepair) lostAmong(
	ctx context.Context, log eventstore.Log, events []eventstore.Envelope,
) ([]eventstore.Envelope, map[eventstore.Head]bool, error) {
	heads := make([]eventstore.Head, len(events))
	for i := range events {
		heads[i] = events[i].Head()
	}
	missing, err := eventstore.Missing(ctx, r.store.Pool, log, heads...)
	if err != nil {
		return nil, nil, err
	}
	lost := slices.DeleteFunc(events, func(event eventstore.Envelope) bool { return !missing[event.Head()] })
	slices.SortFunc(lost, func(a, b eventstore.Envelope) int { return cmp.Compare(a.Position, b.Position) })
	return lost, missing, nil
}

func (r *rewindRepair) reportStreams(ctx context.Context, witnesses Witnesses) error {
	for _, log := range []eventstore.Log{eventstore.Lifecycle, eventstore.Usage} {
		stream := &streamWitness{repair: r, log: log}
		if err := stream.run(ctx, witnesses); err != nil {
			return err
		}
	}
	return nil
}

// streamWitness saves the messages of one stream that the log does not have.
type streamWitness struct {
	repair *rewindRepair
	log    eventstore.Log

	// report is nil until the first lost event that is not saved yet.
	report *rewinds.Report
	// first and last are the first and the last lost event so far.
	first rewinds.FirstLoss
	last  eventstore.Head
	// hasGap records that a message between them is missing, unverified or without its data.
	hasGap bool
	// sawCovered records that the stream has the event up to which another witness has reported everything.
	sawCovered bool

	unverified      []rewinds.UnverifiedMessage
	unverifiedCount int
}

func (w *streamWitness) run(ctx context.Context, witnesses Witnesses) error {
	defer func() {
		if w.report != nil {
			w.report.Discard(ctx)
		}
	}()

	// If NATS fails partway, the events that did arrive are still repaired.
	readErr := witnesses.ForEachUnmatched(ctx, w.log, func(unmatched relay.UnmatchedMessage) error { return w.add(ctx, unmatched) })
	if readErr != nil && !errors.Is(readErr, relay.ErrStreamUnreadable) {
		return readErr
	}
	if w.report != nil {
		if err := w.commit(ctx); err != nil {
			return err
		}
	}
	if err := w.saveUnverified(ctx); err != nil {
		return err
	}
	return readErr
}

func (w *streamWitness) add(ctx context.Context, unmatched relay.UnmatchedMessage) error {
	event := unmatched.LostEvent
	if event == nil {
		w.unverifiedCount++
		if len(w.unverified) < rewinds.MaxUnverifiedMessages {
			w.unverified = append(w.unverified, rewinds.NewUnverifiedMessage(w.log, unmatched.Sequence, unmatched.Subject, unmatched.Body))
		}
		return nil
	}

	if w.first.Position == 0 {
		w.first = rewinds.FirstLoss{Log: w.log, Position: event.Position, Time: event.Time}
	} else if event.Position != w.last.Position+1 {
		w.hasGap = true
	}
	w.hasGap = w.hasGap || event.Data == nil
	previous := w.last
	w.last = event.Head()

	if w.report == nil {
		// Skip the events that are saved already, so that they do not suspend writes again.
		saved, err := rewinds.IsSaved(ctx, w.repair.store.Pool, w.log, event.Head())
		if err != nil {
			return err
		}
		if saved {
			return nil
		}
		w.report, err = w.repair.beginReport(ctx, w.first)
		if err != nil {
			return err
		}
		w.sawCovered = previous.Position >= w.report.Covered().Position
	}
	w.sawCovered = w.sawCovered || event.Head() == w.report.Covered()
	return w.report.AddEvent(ctx, *event)
}

func (w *streamWitness) commit(ctx context.Context) error {
	if w.log == eventstore.Usage {
		if err := w.report.AddTasksFromEvents(ctx, w.report.Fork); err != nil {
			return err
		}
		return w.report.Commit(ctx)
	}

	after := w.report.Fork
	if w.sawCovered {
		after = max(after, w.report.Covered().Position)
	}
	if err := w.report.AddTasksFromEvents(ctx, after); err != nil {
		return err
	}
	complete := !w.hasGap && w.first.Position <= after+1
	if err := w.report.RecordLastSeen(ctx, w.last, complete); err != nil {
		return err
	}
	return w.report.Commit(ctx)
}

func (w *streamWitness) saveUnverified(ctx context.Context) error {
	if w.unverifiedCount == 0 {
		return nil
	}
	w.repair.service.config.Logger.Warn("the stream has messages that are not in the log and have no valid signature: "+
		"they are not applied, and `keyledger audit rewinds` lists them", "stream", relay.StreamName(w.log), "messages", w.unverifiedCount)
	return rewinds.SaveUnverified(ctx, w.repair.store.Pool, w.unverified)
}
