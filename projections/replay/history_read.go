package replay

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/audit"
	"github.com/keyledger/keyledger/projections/listing"
	"github.com/keyledger/keyledger/projections/replay/internal/spill"
)

const keyRevokedType = "key.revoked"

// historyOptions say which part of the logs a history has.
type historyOptions struct {
	// until is the last point whose lifecycle events are applied. Only one of its fields is set.
	until Point
	// Every version of an owner, a role or a plan that began at keepSince or later is kept.
	keepSince domain.Time
	// applyUsage adds the next events of the usage log to a buffer. pointTime is the time of the history's point.
	applyUsage func(buffer *usageBuffer, envelopes []eventstore.Envelope, pointTime domain.Time) error
}

// readHistory checks the whole ledger and arranges its events. The caller must close the history.
func readHistory(ctx context.Context, ledger *audit.Ledger, options historyOptions) (*history, error) {
	h := &history{
		point:   Point{Time: options.until.Time},
		listing: listing.NewInMemory(),
		grants:  newGrantHistory(options.keepSince),
		owners:  newOwnerTable(options.keepSince),
		keys:    spill.NewSorter(sortBufferBytes),
	}
	r := historyReader{
		history:             h,
		options:             options,
		keysByID:            spill.NewSorter(sortBufferBytes),
		ownersByID:          spill.NewSorter(sortBufferBytes),
		usage:               newUsageBuffer(),
		organizationIndexes: map[domain.ID]int{},
		pendingCascades:     map[domain.ID]domain.Cascade{},
	}
	defer r.keysByID.Close()
	defer r.ownersByID.Close()

	if err := r.read(ctx, ledger); err != nil {
		h.close()
		return nil, err
	}
	return h, nil
}

// historyReader builds a history from batches of events.
type historyReader struct {
	history *history
	options historyOptions

	// keysByID and ownersByID sort records by the ids of their subjects.
	keysByID, ownersByID *spill.Sorter
	usage                *usageBuffer
	// organizationIndexes has each organization's index in history.organizations.
	organizationIndexes map[domain.ID]int
	pendingCascades     map[domain.ID]domain.Cascade
	// record is reused for encoding.
	record []byte
}

func (r *historyReader) read(ctx context.Context, ledger *audit.Ledger) error {
	// Walk visits the whole lifecycle log first, so the point's time is final before the first usage event.
	err := ledger.Walk(ctx, func(log eventstore.Log, envelopes []eventstore.Envelope) error {
		if log == eventstore.Usage {
			return r.addUsageEvents(envelopes)
		}
		return r.addLifecycleEvents(envelopes)
	})
	if err != nil {
		return err
	}
	if err := r.usage.moveTo(r.keysByID); err != nil {
		return err
	}

	h := r.history
	h.pendingCascades = slices.SortedFunc(maps.Values(r.pendingCascades), func(a, b domain.Cascade) int {
		return cmp.Compare(a.Position, b.Position)
	})

	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error { return h.owners.fill(ctx, r.ownersByID) })
	group.Go(func() error { return h.sortKeysNewestFirst(ctx, r.keysByID) })
	return group.Wait()
}

func (r *historyReader) addUsageEvents(envelopes []eventstore.Envelope) error {
	if err := r.options.applyUsage(r.usage, envelopes, r.history.point.Time); err != nil {
		return err
	}
	if !r.usage.isFull() {
		return nil
	}
	return r.usage.moveTo(r.keysByID)
}

func (r *historyReader) addLifecycleEvents(envelopes []eventstore.Envelope) error {
	until, point := r.options.until, &r.history.point
	for i := range envelopes {
		envelope := &envelopes[i]
		afterPosition := until.Position != 0 && envelope.Position > until.Position
		afterTime := until.Time != 0 && envelope.Time > until.Time
		if afterPosition || afterTime {
			return nil
		}

		point.Position = envelope.Position
		point.Time = max(point.Time, envelope.Time)
		if err := r.addLifecycleEvent(envelope); err != nil {
			return err
		}
	}
	return nil
}

func (r *historyReader) addLifecycleEvent(envelope *eventstore.Envelope) error {
	switch domain.KindOf(envelope.Type) {
	case domain.KindKey, domain.KindRootKey:
		return r.addKeyEvent(envelope)
	case domain.KindOwner:
		r.record = appendEnvelope(r.record[:0], envelope)
		return r.ownersByID.Add([]byte(envelope.Subject), r.record)
	default:
		event, err := decodeToKeep(*envelope)
		if err != nil {
			return err
		}
		return r.applyInMemory(event)
	}
}

func (r *historyReader) addKeyEvent(envelope *eventstore.Envelope) error {
	cascadePosition, err := r.cascadePositionOf(envelope)
	if err != nil {
		return err
	}
	r.record = append(r.record[:0], eventRecord)
	r.record = appendEnvelope(r.record, envelope)
	r.record = appendNumber(r.record, cascadePosition)
	return r.keysByID.Add([]byte(envelope.Subject), r.record)
}

// cascadePositionOf returns [keyEvent.cascadePosition]. A cascade is pending until all its keys have their own events.
func (r *historyReader) cascadePositionOf(envelope *eventstore.Envelope) (int64, error) {
	if len(r.pendingCascades) == 0 || envelope.Type != keyRevokedType {
		return 0, nil
	}
	event, err := envelope.Decode()
	if err != nil {
		return 0, err
	}
	return r.pendingCascades[event.Event.(*domain.KeyRevoked).Cascade].Position, nil
}

// applyInMemory applies an event that is about neither a key nor an owner.
func (r *historyReader) applyInMemory(event domain.RecordedEvent) error {
	if event.Kind.IsInUsageLog() {
		return fmt.Errorf("position %d: %s in the lifecycle log: %w", event.Position, event.Type(), domain.ErrUnknownEvent)
	}

	h := r.history
	switch event.Kind {
	case domain.KindOrganization:
		r.applyToOrganization(event)
	case domain.KindCascade:
		r.applyToCascade(event)
	case domain.KindKeyspace:
		return h.listing.Apply(event)
	case domain.KindRole:
		h.grants.applyToRole(event)
		return h.listing.Apply(event)
	case domain.KindPlan:
		h.grants.applyToPlan(event)
	case domain.KindPermission:
		// Each key may have permissions of its own, so only the deleted ones are kept. A grant has the slug.
		if (domain.Permission{}).Apply(event).Deleted {
			h.grants.deletePermission(event)
			return h.listing.Apply(event)
		}
	default:
		// No key depends on the other kinds.
	}
	return nil
}

func (r *historyReader) applyToOrganization(event domain.RecordedEvent) {
	h := r.history
	i, exists := r.organizationIndexes[event.Subject]
	if !exists {
		i = len(h.organizations)
		r.organizationIndexes[event.Subject] = i
		h.organizations = append(h.organizations, domain.Organization{})
	}
	h.organizations[i] = h.organizations[i].Apply(event)
}

func (r *historyReader) applyToCascade(event domain.RecordedEvent) {
	switch event.Event.(type) {
	case *domain.CascadeStarted:
		r.pendingCascades[event.Subject] = domain.Cascade{}.Apply(event)
	case *domain.CascadeFinished:
		delete(r.pendingCascades, event.Subject)
	}
}
