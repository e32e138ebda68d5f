package listing

import (
	"context"
	"fmt"
	"math"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/postgres"
	"github.com/keyledger/keyledger/projections/usage"
)

// InMemory is a listing that is built by applying events. It never reads the listing's tables.
type InMemory struct{ session *Session }

// NewInMemory returns an empty listing, which knows only the events that are passed to Apply.
func NewInMemory() InMemory {
	session := NewSession(nil, 0)
	// There is no database, so the session must never try to load anything.
	session.pendingCascadesLoaded[""] = true
	session.loadFromLog = func(context.Context, []domain.ID) error { return nil }
	return InMemory{session: session}
}

// newInMemoryAt returns the listing as it was at a position of the log. The listing
// starts empty, and replays a subject's events when the subject is first loaded.
func newInMemoryAt(db postgres.Querier, position int64) InMemory {
	m := NewInMemory()
	m.session.loadFromLog = func(ctx context.Context, ids []domain.ID) error {
		events := eventstore.Range{
			Log:      eventstore.Lifecycle,
			Subjects: ids,
			Before:   position + 1,
			Parts:    eventstore.SecretParts,
			// With any limit, the query looks up each event's private and secret parts instead of joining their table.
			Limit: math.MaxInt,
		}
		return eventstore.ForEach(ctx, db, events, func(envelope *eventstore.Envelope) error {
			event, err := envelope.Decode()
			if err != nil {
				return err
			}
			return m.Apply(event)
		})
	}
	return m
}

// Apply applies an event to its subject. The events of each subject must be applied in order.
func (m InMemory) Apply(event domain.RecordedEvent) error {
	if event.Kind == domain.KindLog {
		// Events about the log itself have no row.
		return nil
	}
	for _, table := range m.session.tables {
		if table.applyEvent(event) {
			return nil
		}
	}
	return fmt.Errorf("position %d: %s in the lifecycle log: %w", event.Position, event.Type(), domain.ErrUnknownEvent)
}

// SetOwners replaces all the listing's owners. A caller that keeps the owners elsewhere passes in those of each batch of keys.
func (m InMemory) SetOwners(owners []domain.Owner) {
	clear(m.session.Owners.byID)
	for _, owner := range owners {
		m.session.Owners.ensureRow(owner.ID).current = owner
	}
}

// applyEvent applies an event to its cached subject. It returns false if the event is for another table.
func (r *Rows[T]) applyEvent(event domain.RecordedEvent) bool {
	kind := event.Kind
	if kind == domain.KindRootKey {
		kind = domain.KindKey // Root keys are stored in the same table as customer keys.
	}
	var zero T
	if kind != zero.Kind() {
		return false
	}

	row := r.ensureRow(event.Subject)
	row.current = row.current.Apply(event)
	return true
}

// newViewBuilder returns a builder that shows keys as they are at the time now, and as never used.
func (m InMemory) newViewBuilder(ctx context.Context, now domain.Time) (*keyViewBuilder, error) {
	m.session.now = now
	cascades, err := m.session.PendingCascades(ctx, "")
	if err != nil {
		return nil, err
	}
	return &keyViewBuilder{session: m.session, replayed: true, pendingCascades: cascades}, nil
}

// KeyViewer builds the views of keys from an InMemory listing, one batch at a time.
type KeyViewer struct {
	builder    *keyViewBuilder
	usageByKey usage.InMemory
	buffer     []KeyView
}

// NewKeyViewer returns a viewer that shows keys as they are at the time now. Call it
// after the last Apply. The caller may change what usageByKey holds between batches.
// If usageByKey is nil, the views show every key as never used.
func (m InMemory) NewKeyViewer(ctx context.Context, now domain.Time, usageByKey usage.InMemory) (*KeyViewer, error) {
	builder, err := m.newViewBuilder(ctx, now)
	if err != nil {
		return nil, err
	}
	return &KeyViewer{builder: builder, usageByKey: usageByKey}, nil
}

// Views returns the views of the keys, in the same order. The next call overwrites the returned slice.
func (v *KeyViewer) Views(ctx context.Context, keys []domain.Key) ([]KeyView, error) {
	builder := v.builder
	builder.lastUses = map[domain.ID]usage.LastUse{}
	builder.balances = map[domain.ID]domain.Balance{}
	for i := range keys {
		id := keys[i].ID
		if keyUsage, ok := v.usageByKey[id]; ok {
			builder.lastUses[id] = usage.LastUse{At: keyUsage.LastUsedAt, PreviousSecrets: keyUsage.PreviousSecrets}
			builder.balances[id] = keyUsage.Balance
		}
	}

	views, err := builder.appendViews(ctx, v.buffer[:0], keys)
	if err != nil {
		return nil, err
	}
	if v.usageByKey == nil {
		// Without the later uses, the last use before an import would pass for the key's last use.
		for i := range views {
			views[i].LastUsedAt = 0
		}
	}
	v.buffer = views
	return views, nil
}
