package usage

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

// maxBatchSize is the size at which a batch is full. See batch.size.
const maxBatchSize = 10_000

// batch holds consecutive events of the usage log, decoded into changes to the tables.
type batch struct {
	// The batch holds the events after start, up to and including end.
	start, end eventstore.Head
	changes    []keyChange
	// records is what the events add to the rollups, and restatedMonths holds the monthly totals that they replace.
	records, restatedMonths []record
	spendRows               spendRows
}

// hourlyUsage is one key's verifies within one hour.
type hourlyUsage struct {
	hour domain.Time
	used domain.KeyUsed
}

// keyChange is the effect of one event on one key's counts.
type keyChange struct {
	hourlyUsage
	// snapshotPosition is 0 for an event that adds to the key's totals. For a
	// usage.pruned event, which replaces the totals, it is the event's position.
	snapshotPosition int64
}

func (c *keyChange) isSnapshot() bool { return c.snapshotPosition != 0 }

// newBatch returns an empty batch that continues the log after the given event.
func newBatch(after eventstore.Head) *batch {
	return &batch{start: after, end: after, spendRows: newSpendRows()}
}

func (b *batch) isEmpty() bool { return b.start == b.end }

func (b *batch) eventCount() int64 { return b.end.Position - b.start.Position }

// size estimates the work of applying the batch. It is the number of events, plus the number of rows that they change.
func (b *batch) size() int {
	return int(b.eventCount()) + max(len(b.changes), len(b.records)) + len(b.restatedMonths) + len(b.spendRows.ownerBalances)
}

// add adds the next event of the log, and returns it decoded. After an error the batch is unchanged.
func (b *batch) add(envelope *eventstore.Envelope) (domain.RecordedEvent, error) {
	if err := envelope.CheckFollows(eventstore.Usage, b.end); err != nil {
		return domain.RecordedEvent{}, err
	}
	recorded, err := envelope.Decode()
	if err != nil {
		return domain.RecordedEvent{}, err
	}
	if err := b.addEffects(recorded); err != nil {
		return domain.RecordedEvent{}, err
	}
	b.end = envelope.Head()
	return recorded, nil
}

func (b *batch) addEffects(recorded domain.RecordedEvent) error {
	if !recorded.Kind.IsInUsageLog() {
		return notAUsageEventError(recorded)
	}
	records, err := appendRecords(b.records, &recorded)
	if err != nil {
		return err
	}
	restatedMonths, err := appendRestatedMonths(b.restatedMonths, &recorded)
	if err != nil {
		return err
	}

	b.records = records
	b.restatedMonths = restatedMonths
	b.spendRows.apply(recorded)
	switch event := recorded.Event.(type) {
	case *domain.KeysUsed:
		b.addKeysUsed(event)
	case *domain.RootKeysUsed:
		b.addKeysUsed(&event.KeysUsed)
	case *domain.UsagePruned:
		b.addSnapshots(event, recorded.Position)
	}
	return nil
}

func (b *batch) addKeysUsed(event *domain.KeysUsed) {
	b.changes = withRoomFor(b.changes, len(event.Keys))
	for _, used := range event.Keys {
		used.Records = nil
		b.changes = append(b.changes, keyChange{hourlyUsage: hourlyUsage{hour: event.Hour, used: used}})
	}
}

// withRoomFor is like slices.Grow, but at least doubles a slice that is too small. That copies far less than append's slower growth of large slices.
func withRoomFor[T any](items []T, more int) []T {
	if needed := len(items) + more; needed > cap(items) {
		// Grow adds to the length, so the capacity becomes at least twice the length.
		return slices.Grow(items, needed)
	}
	return items
}

func (b *batch) addSnapshots(event *domain.UsagePruned, position int64) {
	for _, snapshot := range event.Keys {
		totals := domain.KeyUsed{Key: snapshot.Key, LastUsedAt: snapshot.LastUsedAt, Counts: snapshot.Totals, PreviousSecrets: snapshot.PreviousSecrets}
		b.changes = append(b.changes, keyChange{hourlyUsage: hourlyUsage{used: totals}, snapshotPosition: position})
	}
}

// fill adds events from the log, until the batch is full or has reached lastPosition.
func (b *batch) fill(ctx context.Context, db postgres.Querier, lastPosition int64) error {
	return b.fillToSize(ctx, db, lastPosition, maxBatchSize, func(domain.RecordedEvent) {})
}

// errBatchFull stops the reading of a page.
var errBatchFull = errors.New("the batch is full")

// fillToSize is like fill with another size limit. It calls afterAdd for each event that it has added.
func (b *batch) fillToSize(
	ctx context.Context, db postgres.Querier, lastPosition int64, maxSize int, afterAdd func(domain.RecordedEvent),
) error {
	// An event may hold one key or hundreds of keys, so the first page is small.
	const firstPageSize, maxPageGrowth = 4, 4

	pageSize := firstPageSize
	for b.end.Position < lastPosition && b.size() < maxSize {
		positionBefore := b.end.Position
		sizeBefore := b.size()

		page := eventstore.Range{Log: eventstore.Usage, After: positionBefore, Before: lastPosition + 1, Limit: pageSize}
		err := eventstore.ForEach(ctx, db, page, func(envelope *eventstore.Envelope) error {
			if b.size() >= maxSize {
				return errBatchFull
			}
			recorded, err := b.add(envelope)
			if err != nil {
				return err
			}
			afterAdd(recorded)
			return nil
		})
		if errors.Is(err, errBatchFull) {
			return nil
		}
		if err != nil {
			return err
		}

		eventsRead := int(b.end.Position - positionBefore)
		if eventsRead == 0 {
			return &eventstore.ChainError{Log: eventstore.Usage, Position: positionBefore + 1, Cause: "the event is missing"}
		}

		// The next page asks for about as many events as still fit.
		sizePerEvent := (b.size() - sizeBefore) / eventsRead
		eventsThatFit := (maxSize-b.size())/sizePerEvent + 1
		pageSize = min(eventsThatFit, maxPageGrowth*pageSize)
	}
	return nil
}

// endIsInLog reports whether the batch's last event is in the log. After a database
// backup has been restored, NATS can hold events that continue the hash chain but are not in the log.
func (b *batch) endIsInLog(ctx context.Context, db postgres.Querier) (bool, error) {
	var found bool
	err := db.QueryRow(ctx, `SELECT EXISTS (SELECT FROM keyledger.usage_events WHERE position = $1 AND hash = $2)`,
		b.end.Position, b.end.Hash[:]).Scan(&found)
	if err != nil {
		return false, fmt.Errorf("look for position %d in the usage log: %w", b.end.Position, err)
	}
	return found, nil
}
