package service

import (
	"context"
	"errors"

	"github.com/keyledger/keyledger/api/node/internal/portalstore"
	"github.com/keyledger/keyledger/api/node/internal/signin"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/rewinds"
	"github.com/keyledger/keyledger/projections/listing"
)

// finishAll carries out the tasks of every unfinished rewind, whichever node saved them.
func (r *rewindRepair) finishAll(ctx context.Context) error {
	for {
		unfinished, err := rewinds.Unfinished(ctx, r.store.Pool)
		if err != nil {
			return err
		}
		if len(unfinished) == 0 {
			return nil
		}
		if err := r.suspendWrites(ctx); err != nil {
			return err
		}
		// A rewind stays unfinished if another witness adds tasks meanwhile, and the loop then returns to it.
		if err := r.finish(ctx, unfinished[0]); err != nil {
			return err
		}
	}
}

func (r *rewindRepair) finish(ctx context.Context, rewind rewinds.Rewind) error {
	// A repair may need events of the newer format.
	if err := r.raiseFormat(ctx, rewind); err != nil {
		return err
	}
	for _, phase := range rewinds.Phases {
		for {
			taken, err := r.runTaskBatch(ctx, rewind, phase)
			if err != nil {
				return err
			}
			if taken == 0 {
				break
			}
		}
	}
	// The leases of older nodes may have held the format back a moment ago.
	if err := r.raiseFormat(ctx, rewind); err != nil {
		return err
	}
	_, err := r.store.AppendRepair(ctx, eventstore.Lifecycle, func(ctx context.Context, log *eventstore.Tx) error {
		return announceRewind(ctx, log, rewind.ID)
	})
	return err
}

// runTaskBatch carries out the next tasks of a phase in one append, and returns how many there were.
func (r *rewindRepair) runTaskBatch(ctx context.Context, rewind rewinds.Rewind, phase rewinds.Phase) (int, error) {
	logName := eventstore.Lifecycle
	if phase == rewinds.PhaseSpends {
		logName = eventstore.Usage
	}

	taken := 0
	_, err := r.store.AppendRepair(ctx, logName, func(ctx context.Context, log *eventstore.Tx) error {
		tasks, err := rewinds.TakeTasks(ctx, log, rewind.ID, phase, backgroundBatchSize)
		if err != nil {
			return err
		}
		taken = len(tasks)
		if taken == 0 {
			return nil
		}

		return new(listing.Writer).Write(ctx, log, func(session *listing.Session) error {
			tx := newRepairTx(&writeTx{Session: session, log: log, now: log.Now}, rewind, phase)
			if err := tx.repairAll(ctx, tasks); err != nil {
				return err
			}
			return rewinds.SaveOutcomes(ctx, log, rewind.ID, tx.outcomes)
		})
	})
	return taken, err
}

// raiseFormat raises the format again after a backup from before an upgrade has been restored, so that the log can hold log.rewound.
func (r *rewindRepair) raiseFormat(ctx context.Context, rewind rewinds.Rewind) error {
	_, err := r.store.AppendRepair(ctx, eventstore.Lifecycle, func(ctx context.Context, log *eventstore.Tx) error {
		if log.Format >= domain.LogFormat {
			return nil
		}
		// If the format had risen before the rewind, the older nodes in the restored table of leases are gone.
		hadRisen, err := rewinds.LostFormatRise(ctx, log, rewind.ID)
		if err != nil {
			return err
		}
		if !hadRisen {
			return nil
		}
		return log.RaiseFormat(ctx, 0)
	})
	if errors.Is(err, eventstore.ErrOlderNodes) {
		return nil
	}
	return err
}

// announceRewind gives each affected organization its log.rewound event, and marks the rewind as finished.
func announceRewind(ctx context.Context, log *eventstore.Tx, id domain.ID) error {
	rewind, ready, err := rewinds.LockForFinishing(ctx, log, id)
	if err != nil {
		return err
	}
	if !ready {
		return nil
	}
	organizations, err := rewinds.OrganizationsToTell(ctx, log, id)
	if err != nil {
		return err
	}

	for _, org := range organizations {
		event := &domain.LogRewound{
			Position:        rewind.Position,
			UsagePosition:   rewind.UsagePosition,
			LostEvents:      rewind.LostEvents(),
			RepairedChanges: org.RepairedChanges,
			Accepted:        rewind.Accepted,
		}
		if domain.RequiredFormat(event) > log.Format {
			// An older node may be running, and would stop at this event. The rewind is still on record.
			break
		}
		envelope, err := eventstore.NewEnvelope(domain.RecordedEvent{Org: org.ID, Kind: domain.KindLog, Subject: id, Event: event}, "")
		if err != nil {
			return err
		}
		log.Add(envelope)
	}

	// A sign-out is not an event, so no witness knows which sessions had ended.
	if err := signin.DeleteCreatedBefore(ctx, log, rewind.FoundAt.Std(), SessionLifetime); err != nil {
		return err
	}
	if err := portalstore.DeleteCreatedBefore(ctx, log, rewind.FoundAt); err != nil {
		return err
	}
	return rewinds.MarkFinished(ctx, log, id)
}
