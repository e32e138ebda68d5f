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
	// These are the estimated sizes of the JSON of a key, of a record without its tags, and of a previous secret's use.
	bytesPerKey            = 120
	bytesPerRecord         = 140
	bytesPerPreviousSecret = 90
	// maxSpareDrafts is the number of full events in the largest append.
	maxSpareDrafts = shardCount * countersPerDrain / keysPerEvent
)

// eventBuilder groups tallies into keys.used and root_keys.used events. Each event covers one
// organization and one hour. The zero eventBuilder is ready to use.
type eventBuilder struct {
	// drafts holds all events so far, in order.
	drafts []*eventDraft
	// latest holds the newest draft of each group.
	latest map[eventGroup]*eventDraft
	// spare holds the drafts of earlier events, whose memory is reused.
	spare []*eventDraft
}

// eventGroup is what all the counts in one event have in common.
type eventGroup struct {
	org  domain.ID
	hour domain.Time
	root bool
}

// eventDraft is an event that has not been encoded yet.
type eventDraft struct {
	org  domain.ID
	root bool
	domain.KeysUsed
	recordBytes int
}

// add adds one counter of a key. A key's counters of one hour must be added one after the other.
// It runs while a shard is locked, so it leaves the encoding to encode.
func (b *eventBuilder) add(key domain.ID, c *drainedCounter) {
	draft := b.draftFor(eventGroup{org: c.group.org, hour: c.group.hourStart(), root: c.group.root}, key)
	used := &draft.Keys[len(draft.Keys)-1]

	code := domain.CountedCodes[c.group.outcome]
	used.Counts[c.group.outcome] += c.counter.count
	if code.CountsAsUse() {
		used.LastUsedAt = max(used.LastUsedAt, c.latestTime())
	}
	if code.CountsAsUse() && c.group.rotation != 0 {
		used.PreviousSecrets = used.PreviousSecrets.With(domain.PreviousSecretUse{Rotation: int(c.group.rotation), LastUsedAt: c.latestTime()})
		draft.recordBytes += bytesPerPreviousSecret
	}
	if c.group.charged || c.group.root {
		return
	}

	attribution := domain.Attribution{Keyspace: c.group.keyspace, Owner: c.counter.owner.id(), Tags: c.group.tagsOrNone()}
	used.Records = append(used.Records, domain.UsageRecord{Attribution: attribution, Code: code, Verifies: c.counter.count, Cost: c.counter.cost})
	draft.recordBytes += bytesPerRecord + len(attribution.Tags)
}

// draftFor returns a draft whose last entry is the key's, and which has room for a record.
func (b *eventBuilder) draftFor(group eventGroup, key domain.ID) *eventDraft {
	draft := b.latest[group]
	hasRoom := draft != nil && draft.recordBytes < recordBytesPerEvent
	if hasRoom && draft.Keys[len(draft.Keys)-1].Key == key {
		return draft
	}
	if !hasRoom || len(draft.Keys) == keysPerEvent {
		draft = b.startDraft(group)
	}
	used := domain.KeyUsed{Key: key}
	if !group.root {
		used.Records = []domain.UsageRecord{}
	}
	draft.Keys = append(draft.Keys, used)
	return draft
}

func (b *eventBuilder) startDraft(group eventGroup) *eventDraft {
	var draft *eventDraft
	if len(b.spare) > 0 {
		draft = b.spare[0]
		b.spare = b.spare[1:]
	} else {
		draft = new(eventDraft)
	}
	*draft = eventDraft{org: group.org, root: group.root, KeysUsed: domain.KeysUsed{Hour: group.hour, Keys: draft.Keys[:0]}}

	if b.latest == nil {
		b.latest = map[eventGroup]*eventDraft{}
	}
	b.latest[group] = draft
	b.drafts = append(b.drafts, draft)
	return draft
}

// encode returns the events for a log of this format. The drafts lose the fields that the format cannot hold.
func (b *eventBuilder) encode(format int) []eventstore.Envelope {
	events := make([]eventstore.Envelope, 0, len(b.drafts))
	for _, draft := range b.drafts {
		if draft.root && format < domain.KeyActivityFormat {
			continue
		}
		draft.fitToFormat(format)
		events = append(events, draft.encode())
	}
	return events
}

func (d *eventDraft) fitToFormat(format int) {
	for i := range d.Keys {
		if format < domain.MeteringFormat {
			d.Keys[i].Records = nil
		}
		if format < domain.KeyActivityFormat {
			d.Keys[i].PreviousSecrets = nil
		}
	}
}

func (d *eventDraft) encode() eventstore.Envelope {
	kind := domain.KindKeysUsed
	if d.root {
		kind = domain.KindRootKeysUsed
	}
	buffer := make([]byte, 0, bytesPerKey*(len(d.Keys)+1)+d.recordBytes)
	return eventstore.Envelope{
		Org:     d.org,
		Subject: d.org,
		Version: domain.SchemaVersion,
		Type:    domain.RecordedEvent{Kind: kind, Event: &d.KeysUsed}.Type(),
		Data:    d.AppendJSON(buffer),
	}
}

// reset empties the builder.
func (b *eventBuilder) reset() {
	spare := b.drafts[:min(len(b.drafts), maxSpareDrafts)]
	for _, draft := range spare {
		clear(draft.Keys)
	}
	*b = eventBuilder{spare: spare}
}
