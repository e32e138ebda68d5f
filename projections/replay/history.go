package replay

import (
	"context"

	"golang.org/x/sync/errgroup"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/listing"
	"github.com/keyledger/keyledger/projections/replay/internal/spill"
)

// sortBufferBytes is the memory of each sort. Tests lower it, so that a few keys need temporary files.
var sortBufferBytes = 16 << 20

// A batch of keys or events is full when it reaches either limit.
const (
	maxBatchItems = 500
	maxBatchBytes = 1 << 20
)

// history is both logs up to a point, arranged so that one key after another can be built.
type history struct {
	// point has the position of the last lifecycle event that was applied, and the time of the point.
	point Point
	// organizations and pendingCascades are as at the point, oldest first.
	organizations   []domain.Organization
	pendingCascades []domain.Cascade
	// listing has what the view of a key needs, except for the owners.
	listing listing.InMemory
	grants  *grantHistory
	owners  *ownerTable
	// keys has the records of each key, newest key first. A key's events are followed by one record with its usage.
	keys *spill.Sorter
	// hasIncompleteUsage says that the usage of some key is incomplete.
	hasIncompleteUsage bool
}

func (h *history) close() {
	h.owners.close()
	h.keys.Close()
}

// The first byte of a key's record says what the record holds.
const (
	eventRecord byte = iota
	usageRecord
)

// keyEvent is an event of a key or a root key.
type keyEvent struct {
	domain.RecordedEvent
	// cascadePosition is set if the event records a revocation by a cascade. It is the position at which the cascade started.
	cascadePosition int64
	// size is about the memory that the event takes.
	size int
}

// keyVisitor is given one key after another.
type keyVisitor interface {
	// apply gets each of the key's events, oldest first.
	apply(keyEvent) error
	// finish ends the key.
	finish(keyUsage) error
}

// keyRecord is a decoded record of a key. It has either an event or the usage.
type keyRecord struct {
	event keyEvent
	usage keyUsage
}

// visitKeys passes all customer keys and root keys to the visitor, newest first.
// Decoding is half of the work, so another goroutine does it.
func (h *history) visitKeys(ctx context.Context, visitor keyVisitor) error {
	const batchesAhead = 4
	batches := make(chan []keyRecord, batchesAhead)

	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error {
		defer close(batches)
		return h.decodeKeyRecords(ctx, batches)
	})
	group.Go(func() error {
		for batch := range batches {
			for i := range batch {
				if err := batch[i].passTo(visitor); err != nil {
					return err
				}
			}
		}
		return nil
	})
	return group.Wait()
}

func (r *keyRecord) passTo(visitor keyVisitor) error {
	if r.event.Event == nil {
		return visitor.finish(r.usage)
	}
	return visitor.apply(r.event)
}

func (h *history) decodeKeyRecords(ctx context.Context, batches chan<- []keyRecord) error {
	batch := make([]keyRecord, 0, maxBatchItems)
	batchBytes := 0
	send := func() error {
		select {
		case batches <- batch:
		case <-ctx.Done():
			return ctx.Err()
		}
		batch = make([]keyRecord, 0, maxBatchItems)
		batchBytes = 0
		return nil
	}

	err := h.keys.Each(ctx, func(_, record []byte) error {
		decoded, err := decodeKeyRecord(record)
		if err != nil {
			return err
		}
		batch = append(batch, decoded)
		batchBytes += len(record)
		if len(batch) < maxBatchItems && batchBytes < maxBatchBytes {
			return nil
		}
		return send()
	})
	if err != nil {
		return err
	}
	return send()
}

func decodeKeyRecord(record []byte) (keyRecord, error) {
	reader := recordReader(record[1:])
	if record[0] == usageRecord {
		return keyRecord{usage: reader.readUsage()}, nil
	}

	envelope := reader.readEnvelope()
	event, err := envelope.Decode()
	if err != nil {
		return keyRecord{}, err
	}
	return keyRecord{event: keyEvent{RecordedEvent: event, cascadePosition: reader.readNumber(), size: len(record)}}, nil
}
