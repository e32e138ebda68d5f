package eventstore

import (
	"crypto/rand"
	"fmt"
	"slices"
	"strings"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

// Envelope is an event as it is stored: its encoded parts, and the columns that every event has.
type Envelope struct {
	Position int64
	ID       domain.ID
	Org      domain.ID
	// Keyspace is empty unless the subject belongs to exactly one keyspace.
	Keyspace domain.ID
	Type     string
	Version  int
	Subject  domain.ID
	Time     domain.Time
	Actor    domain.Actor
	// Data is the public part, which is a JSON object.
	Data []byte
	// Private holds names, meta, owner ids, reasons and addresses. Only lifecycle events have it.
	Private Part
	// Secret holds the hashes and ciphertext of secrets. Only lifecycle events have it.
	Secret Part
	Hash   domain.Hash

	// requiredFormat is the oldest log format that can hold the event. It is set by NewEnvelope, and is not stored.
	requiredFormat int
}

// Part is an event's private or secret part. The hash chain covers only its Digest,
// so the part can be erased without breaking the chain. Salt and Data are nil if the
// event never had the part, if the part was erased, or if it was not read.
type Part struct {
	Digest domain.Hash
	Salt   []byte
	Data   []byte
}

// NewID returns a new random ID.
func NewID(now domain.Time) domain.ID {
	var random [16]byte
	rand.Read(random[:])
	return domain.NewID(now, random)
}

// NewEnvelope encodes an event. [Tx.Add] then gives the envelope its position, time and hash.
func NewEnvelope(recorded domain.RecordedEvent, keyspace domain.ID) (Envelope, error) {
	return NewEnvelopeForRequest(recorded, keyspace, domain.RequestInfo{})
}

// NewEnvelopeForRequest is like NewEnvelope, and also records the request that caused the event.
func NewEnvelopeForRequest(recorded domain.RecordedEvent, keyspace domain.ID, request domain.RequestInfo) (Envelope, error) {
	parts, err := domain.Encode(recorded.Event)
	if err != nil {
		return Envelope{}, fmt.Errorf("encode %s: %w", recorded.Type(), err)
	}
	// An erasure removes its subject's private parts up to and including its own, so it cannot have one.
	if _, isErasure := recorded.Event.(*domain.Erased); !isErasure {
		parts.Private = request.AddTo(parts.Private)
	}
	return Envelope{
		Org:      recorded.Org,
		Keyspace: keyspace,
		Type:     recorded.Type(),
		Version:  domain.SchemaVersion,
		Subject:  recorded.Subject,
		Actor:    recorded.Actor,
		Data:     parts.Public,
		Private:  newPart(parts.Private),
		Secret:   newPart(parts.Secret),

		requiredFormat: domain.RequiredFormat(recorded.Event),
	}, nil
}

func newPart(data []byte) Part {
	if data == nil {
		return Part{}
	}
	part := Part{Data: data, Salt: make([]byte, saltBytes)}
	rand.Read(part.Salt)
	part.Digest = part.computeDigest()
	return part
}

// Decode returns the event in the envelope.
func (e *Envelope) Decode() (domain.RecordedEvent, error) {
	parts := domain.Parts{Public: e.Data, Private: e.Private.Data, Secret: e.Secret.Data}
	kind, event, err := domain.Decode(e.Type, e.Version, parts)
	if err != nil {
		return domain.RecordedEvent{}, fmt.Errorf("position %d: %w", e.Position, err)
	}
	return domain.RecordedEvent{
		Position: e.Position, Org: e.Org, Kind: kind, Subject: e.Subject, Time: e.Time, Actor: e.Actor, Event: event,
	}, nil
}

// Erases reports whether this event erases the private and secret parts of its subject's earlier events.
func (e *Envelope) Erases() bool { return strings.HasSuffix(e.Type, ".erased") }

var (
	eventColumns = []string{
		"position", "id", "organization_id", "keyspace_id", "type", "schema_version", "subject", "time",
		"root_key_id", "user_id", "data", "private_digest", "secret_digest", "hash",
	}
	partColumns = []string{"private_salt", "private", "secret_salt", "secret"}
	// jsonColumns hold the three parts. Only they can be large.
	jsonColumns = []string{"data", "private", "secret"}
)

// fields returns the envelope's fields in the order of eventColumns, for reading or writing.
func (e *Envelope) fields() []any {
	return []any{
		&e.Position, postgres.Text(&e.ID), postgres.Text(&e.Org), postgres.Text(&e.Keyspace),
		&e.Type, &e.Version, postgres.Text(&e.Subject), postgres.Time(&e.Time),
		postgres.Text(&e.Actor.RootKey), postgres.Text(&e.Actor.User), postgres.RawJSON(&e.Data),
		postgres.Digest(&e.Private.Digest), postgres.Digest(&e.Secret.Digest), postgres.Digest(&e.Hash),
	}
}

// partFields returns the fields in the order of partColumns.
func (e *Envelope) partFields() []any {
	return []any{&e.Private.Salt, postgres.RawJSON(&e.Private.Data), &e.Secret.Salt, postgres.RawJSON(&e.Secret.Data)}
}

func (e *Envelope) hasParts() bool { return e.Private.Data != nil || e.Secret.Data != nil }

func (e *Envelope) fieldsWith(parts Parts) []any {
	return slices.Concat(e.fields(), e.partFields()[:parts.columnCount()])
}
