package replay

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/audit"
	"github.com/keyledger/keyledger/projections/listing"
	"github.com/keyledger/keyledger/projections/usage"
)

// Point is a point in history: a position in the lifecycle log, or a time. The
// zero Point stands for the time at which the ledger was read.
type Point struct {
	Position int64
	Time     domain.Time
}

// Replay checks the whole ledger, and returns the state that its events produce up to and including a point.
func Replay(ctx context.Context, ledger *audit.Ledger, until Point) (*State, error) {
	lastPosition := ledger.Bounds[eventstore.Lifecycle].Head.Position
	if until.Position > lastPosition {
		return nil, fmt.Errorf("there is no position %d: the log ends at %d", until.Position, lastPosition)
	}
	if until.Time > ledger.Time {
		return nil, fmt.Errorf("the log cannot tell of %s: it was read at %s", until.Time, ledger.Time)
	}
	if until == (Point{}) {
		until.Time = ledger.Time
	}

	state := &State{
		Point:         Point{Time: until.Time},
		otherSubjects: listing.NewInMemory(),
		usageByKey:    usage.InMemory{},
	}
	r := replayer{state: state, until: until, keysByID: map[domain.ID]*domain.Key{}, organizationIndexes: map[domain.ID]int{}}

	// Walk visits the whole lifecycle log first, so state.Time is final before the first usage event.
	err := ledger.Walk(ctx, func(log eventstore.Log, envelopes []eventstore.Envelope) error {
		if log == eventstore.Usage {
			return r.applyUsageEvents(envelopes)
		}
		return r.applyLifecycleEvents(envelopes)
	})
	if err != nil {
		return nil, err
	}

	sortNewestFirst(state.keys)
	return state, nil
}

// sortNewestFirst sorts keys that are in log order into the order of a list.
func sortNewestFirst(keys []*domain.Key) {
	// Reversing leaves little to sort, because only imported keys bring their own creation times.
	slices.Reverse(keys)
	slices.SortFunc(keys, func(a, b *domain.Key) int {
		return cmp.Or(cmp.Compare(b.CreatedAt, a.CreatedAt), cmp.Compare(b.Position, a.Position))
	})
}

// replayer builds a State from batches of events.
type replayer struct {
	state    *State
	until    Point
	keysByID map[domain.ID]*domain.Key
	// organizationIndexes has each organization's index in state.Organizations.
	organizationIndexes map[domain.ID]int
	// decodeBuffer is reused for each batch.
	decodeBuffer []domain.RecordedEvent
}

func (r *replayer) applyLifecycleEvents(envelopes []eventstore.Envelope) error {
	envelopes = slices.DeleteFunc(envelopes, func(envelope eventstore.Envelope) bool {
		afterPosition := r.until.Position != 0 && envelope.Position > r.until.Position
		afterTime := r.until.Time != 0 && envelope.Time > r.until.Time
		return afterPosition || afterTime
	})
	events, err := r.decode(envelopes)
	if err != nil {
		return err
	}

	state := r.state
	for _, event := range events {
		state.Position = event.Position
		state.Time = max(state.Time, event.Time)

		switch event.Kind {
		case domain.KindKey, domain.KindRootKey:
			key := r.ensureKey(event.Subject)
			*key = key.Apply(event)
		case domain.KindOrganization:
			r.applyToOrganization(event)
		default:
			if err := state.otherSubjects.Apply(event); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *replayer) applyToOrganization(event domain.RecordedEvent) {
	i, exists := r.organizationIndexes[event.Subject]
	if !exists {
		i = len(r.state.Organizations)
		r.organizationIndexes[event.Subject] = i
		r.state.Organizations = append(r.state.Organizations, domain.Organization{})
	}
	r.state.Organizations[i] = r.state.Organizations[i].Apply(event)
}

// ensureKey returns the key with this id. If there is none, it adds an empty key to the state.
func (r *replayer) ensureKey(id domain.ID) *domain.Key {
	key := r.keysByID[id]
	if key == nil {
		key = &domain.Key{}
		r.keysByID[id] = key
		r.state.keys = append(r.state.keys, key)
	}
	return key
}

func (r *replayer) applyUsageEvents(envelopes []eventstore.Envelope) error {
	// Skip the events after the point, except for usage.pruned events.
	// Those may hold all that is left of the usage before the point.
	envelopes = slices.DeleteFunc(envelopes, func(envelope eventstore.Envelope) bool {
		return envelope.Time > r.state.Time && envelope.Type != domain.UsagePrunedType
	})
	events, err := r.decode(envelopes)
	if err != nil {
		return err
	}

	for _, event := range events {
		if pruned, ok := event.Event.(*domain.UsagePruned); ok && event.Time > r.state.Time {
			r.applyLaterPrune(pruned)
			continue
		}
		if err := r.state.usageByKey.Apply(event); err != nil {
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
func (r *replayer) applyLaterPrune(pruned *domain.UsagePruned) {
	state := r.state
	for _, snapshot := range pruned.Keys {
		atPrune := snapshot.Usage()

		atPoint := state.usageByKey[snapshot.Key]
		if atPrune.LastUsedAt <= state.Time {
			atPoint.LastUsedAt = atPrune.LastUsedAt
		}
		if atPrune.Balance.At <= state.Time {
			atPoint.Balance = atPrune.Balance
		}
		state.usageByKey[snapshot.Key] = atPoint

		existedAtPoint := r.keysByID[snapshot.Key] != nil
		changedLater := atPrune.LastUsedAt > state.Time || atPrune.Balance.At > state.Time
		if existedAtPoint && changedLater {
			state.UsagePruned = true
		}
	}
}

// decode decodes a batch on all cores, because parsing JSON is most of a replay's
// work. The next call overwrites the returned slice.
func (r *replayer) decode(envelopes []eventstore.Envelope) ([]domain.RecordedEvent, error) {
	events := slices.Grow(r.decodeBuffer[:0], len(envelopes))[:len(envelopes)]
	r.decodeBuffer = events

	var workers errgroup.Group
	perWorker := len(envelopes)/runtime.GOMAXPROCS(0) + 1
	for start := 0; start < len(envelopes); start += perWorker {
		end := min(start+perWorker, len(envelopes))
		workers.Go(func() error {
			for i := start; i < end; i++ {
				event, err := envelopes[i].Decode()
				if err != nil {
					return err
				}
				events[i] = event
			}
			return nil
		})
	}
	if err := workers.Wait(); err != nil {
		return nil, err
	}
	return events, nil
}
