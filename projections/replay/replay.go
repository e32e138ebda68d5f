package replay

import (
	"context"
	"fmt"
	"slices"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/audit"
)

// Point is a point in history: a position in the lifecycle log, or a time. The
// zero Point stands for the time at which the ledger was read.
type Point struct {
	Position int64
	Time     domain.Time
}

// Replay checks the whole ledger, and returns the state that its events produce up
// to and including a point. The caller must close the state.
func Replay(ctx context.Context, ledger *audit.Ledger, until Point) (*State, error) {
	lastPosition := ledger.Bounds[eventstore.Lifecycle].Head.Position
	if until.Position > lastPosition {
		return nil, fmt.Errorf("there is no position %d: the log ends at %d", until.Position, lastPosition)
	}
	if until.Time > ledger.Time {
		return nil, futureTimeError(until.Time, ledger)
	}
	if until == (Point{}) {
		until.Time = ledger.Time
	}

	h, err := readHistory(ctx, ledger, historyOptions{until: until, keepSince: endOfHistory.time, applyUsage: applyUsageUntil})
	if err != nil {
		return nil, err
	}
	return &State{Point: h.point, Organizations: h.organizations, UsagePruned: h.hasIncompleteUsage, history: h}, nil
}

func futureTimeError(time domain.Time, ledger *audit.Ledger) error {
	return fmt.Errorf("%s is after the end of the log, which was read at %s", time, ledger.Time)
}

// applyUsageUntil applies the usage that had been recorded by a time.
func applyUsageUntil(buffer *usageBuffer, envelopes []eventstore.Envelope, pointTime domain.Time) error {
	// Skip the events after the point, except for usage.pruned events.
	// Those may hold all that is left of the usage before the point.
	envelopes = slices.DeleteFunc(envelopes, func(envelope eventstore.Envelope) bool {
		return envelope.Time > pointTime && envelope.Type != domain.UsagePrunedType
	})
	events, err := decodeInParallel(envelopes)
	if err != nil {
		return err
	}

	for _, event := range events {
		if pruned, ok := event.Event.(*domain.UsagePruned); ok && event.Time > pointTime {
			applyLaterPrune(buffer, pruned, pointTime)
			continue
		}
		if err := buffer.byKey.Apply(event); err != nil {
			return err
		}
	}
	return nil
}

// applyLaterPrune recovers usage from a prune that ran after the point of the replay.
//
// The prune deleted events, and left a snapshot of each key's last use and balance.
// A value that last changed at or before the point was the same at the point, so the
// replay takes it. If a value changed later, its value at the point may be lost.
func applyLaterPrune(buffer *usageBuffer, pruned *domain.UsagePruned, pointTime domain.Time) {
	for _, snapshot := range pruned.Keys {
		atPrune := snapshot.Usage()

		atPoint := buffer.byKey[snapshot.Key]
		if atPrune.LastUsedAt <= pointTime {
			atPoint.LastUsedAt = atPrune.LastUsedAt
		}
		if atPrune.Balance.At <= pointTime {
			atPoint.Balance = atPrune.Balance
		}
		for _, use := range atPrune.PreviousSecrets {
			if use.LastUsedAt <= pointTime {
				atPoint.PreviousSecrets = atPoint.PreviousSecrets.With(use)
			}
		}
		buffer.byKey[snapshot.Key] = atPoint

		if atPrune.LastUsedAt > pointTime || atPrune.Balance.At > pointTime {
			buffer.incomplete[snapshot.Key] = true
		}
	}
}
