package replay

import (
	"bytes"
	"context"
	"encoding/binary"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/projections/replay/internal/spill"
)

// sortKeysNewestFirst fills h.keys from records that are sorted by the ids of their keys.
func (h *history) sortKeysNewestFirst(ctx context.Context, keysByID *spill.Sorter) error {
	resorter := keyResorter{history: h}
	if err := keysByID.Each(ctx, resorter.add); err != nil {
		return err
	}
	return resorter.finishKey()
}

// keyResorter adds each key's records to history.keys, with a sort key that puts the newest key first.
// It merges the key's usage into one record.
type keyResorter struct {
	history *history
	// id, sortKey and usage belong to the current key. sortKey is empty if the key did not exist at the point.
	id, sortKey []byte
	usage       keyUsage
	// record is reused for encoding.
	record []byte
}

func (r *keyResorter) add(id, record []byte) error {
	if !bytes.Equal(id, r.id) {
		if err := r.finishKey(); err != nil {
			return err
		}
		r.id = append(r.id[:0], id...)
	}

	reader := recordReader(record[1:])
	if record[0] == usageRecord {
		r.usage = r.usage.plus(reader.readUsage())
		return nil
	}

	if len(r.sortKey) == 0 {
		first := reader.readEnvelope()
		createdAt, err := creationTime(&first)
		if err != nil {
			return err
		}
		// Inverting the bits puts the largest number first.
		r.sortKey = binary.BigEndian.AppendUint64(r.sortKey, ^uint64(createdAt))
		r.sortKey = binary.BigEndian.AppendUint64(r.sortKey, ^uint64(first.Position))
	}
	return r.history.keys.Add(r.sortKey, record)
}

func (r *keyResorter) finishKey() error {
	sortKey, usage := r.sortKey, r.usage
	r.sortKey = r.sortKey[:0]
	r.usage = keyUsage{}
	if len(sortKey) == 0 {
		return nil
	}

	if usage.incomplete {
		r.history.hasIncompleteUsage = true
	}
	r.record = appendUsageRecord(r.record[:0], usage)
	return r.history.keys.Add(sortKey, r.record)
}

// creationTime returns the CreatedAt of a key, given its first event.
func creationTime(first *eventstore.Envelope) (domain.Time, error) {
	// Only an imported key can bring a time of its own. Decoding is slow, so the other keys are not decoded here.
	if !bytes.Contains(first.Data, []byte(`"created_at"`)) {
		return first.Time, nil
	}
	event, err := first.Decode()
	if err != nil {
		return 0, err
	}
	return domain.Key{}.Apply(event).CreatedAt, nil
}
