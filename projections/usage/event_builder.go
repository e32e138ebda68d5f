package usage

import (
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
)

const (
	// keysPerEvent keeps a typical event near 120 kB.
	keysPerEvent = 500
	// An event also ends at recordBytesPerEvent. Together, the two bounds keep every event under 600 kB.
	recordBytesPerEvent = 256 << 10
	// bytesPerKey and bytesPerRecord are enough space for the JSON of most keys, and of a record without its tags.
	bytesPerKey    = 120
	bytesPerRecord = 140
	// maxSpareDrafts is the number of full events in the largest append.
	maxSpareDrafts = shardCount * countersPerDrain / keysPerEvent
)

// eventBuilder groups tallies into keys.used events. Each event covers one
// organization and one hour. The zero eventBuilder is ready to use.
type eventBuilder struct {
	// drafts holds all events so far, in order.
	drafts []*eventDraft
	// latest holds the newest draft of each organization and hour.
	latest map[orgHour]*eventDraft
	// spare holds the drafts of earlier events, whose memory is reused.
	spare []*eventDraft
}

type orgHour struct {
	org  domain.ID
	hour domain.Time
}

// eventDraft is a keys.used event that has not been encoded yet.
type eventDraft struct {
	org domain.ID
	domain.KeysUsed
	recordBytes int
}

// add adds one counter of a key. A key's counters of one hour must be added one after the other.
// It runs while a shard is locked, so it leaves the encoding to encode.
func (b *eventBuilder) add(org, key, keyspace domain.ID, c *counter) {
	draft := b.draftFor(orgHour{org: org, hour: c.group.hourStart()}, key)
	used := &draft.Keys[len(draft.Keys)-1]

	code := domain.CountedCodes[c.group.outcome]
	used.Counts[c.group.outcome] += c.count
	if code.CountsAsUse() {
		used.LastUsedAt = max(used.LastUsedAt, c.latestTime())
	}
	if c.group.charged {
		return
	}

	attribution := domain.Attribution{Keyspace: keyspace, Owner: c.group.owner.id(), Tags: c.group.tagsOrNone()}
	used.Records = append(used.Records, domain.UsageRecord{Attribution: attribution, Code: code, Verifies: c.count, Cost: c.cost})
	draft.recordBytes += bytesPerRecord + len(attribution.Tags)
}

// draftFor returns a draft whose last entry is the key's, and which has room for a record.
func (b *eventBuilder) draftFor(group orgHour, key domain.ID) *eventDraft {
	draft := b.latest[group]
	hasRoom := draft != nil && draft.recordBytes < recordBytesPerEvent
	if hasRoom && draft.Keys[len(draft.Keys)-1].Key == key {
		return draft
	}
	if !hasRoom || len(draft.Keys) == keysPerEvent {
		draft = b.startDraft(group)
	}
	draft.Keys = append(draft.Keys, domain.KeyUsed{Key: key, Records: []domain.UsageRecord{}})
	return draft
}

func (b *eventBuilder) startDraft(group orgHour) *eventDraft {
	var draft *eventDraft
	if len(b.spare) > 0 {
		draft = b.spare[0]
		b.spare = b.spare[1:]
	} else {
		draft = new(eventDraft)
	}
	*draft = eventDraft{org: group.org, KeysUsed: domain.KeysUsed{Hour: group.hour, Keys: draft.Keys[:0]}}

	if b.latest == nil {
		b.latest = map[orgHour]*eventDraft{}
	}
	b.latest[group] = draft
	b.drafts = append(b.drafts, draft)
	return draft
}

// encode returns the events for a log of this format. For format 1, it drops the records for good.
func (b *eventBuilder) encode(format int) []eventstore.Envelope {
	events := make([]eventstore.Envelope, len(b.drafts))
	for i, draft := range b.drafts {
		if format < domain.MeteringFormat {
			for k := range draft.Keys {
				draft.Keys[k].Records = nil
			}
		}
		buffer := make([]byte, 0, bytesPerKey*(len(draft.Keys)+1)+draft.recordBytes)
		events[i] = eventstore.Envelope{
			Org:     draft.org,
			Subject: draft.org,
			Version: domain.SchemaVersion,
			Type:    domain.RecordedEvent{Kind: domain.KindKeysUsed, Event: &draft.KeysUsed}.Type(),
			Data:    draft.AppendJSON(buffer),
		}
	}
	return events
}

// reset empties the builder.
func (b *eventBuilder) reset() {
	spare := b.drafts[:min(len(b.drafts), maxSpareDrafts)]
	for _, draft := range spare {
		clear(draft.Keys)
	}
	*b = eventBuilder{spare: spare}
}
