package replay

import (
	"encoding/binary"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
)

// This file has the encoding of the records in the temporary files. Only the process that wrote a record reads it.

func appendNumber[T ~int | ~int64](record []byte, number T) []byte {
	return binary.AppendVarint(record, int64(number))
}

func appendText[T ~string | ~[]byte](record []byte, text T) []byte {
	return append(appendNumber(record, len(text)), text...)
}

func appendBool(record []byte, value bool) []byte {
	if value {
		return appendNumber(record, 1)
	}
	return appendNumber(record, 0)
}

func appendActor(record []byte, actor domain.Actor) []byte {
	return appendText(appendText(record, actor.RootKey), actor.User)
}

// recordReader is the part of a record that has not been read yet.
type recordReader []byte

func (r *recordReader) readNumber() int64 {
	number, length := binary.Varint(*r)
	*r = (*r)[length:]
	return number
}

// readBytes returns a part of the record, and not a copy. It returns nil for an empty text.
func (r *recordReader) readBytes() []byte {
	length := r.readNumber()
	if length == 0 {
		return nil
	}
	text := (*r)[:length]
	*r = (*r)[length:]
	return text
}

func (r *recordReader) readText() string      { return string(r.readBytes()) }
func (r *recordReader) readID() domain.ID     { return domain.ID(r.readBytes()) }
func (r *recordReader) readTime() domain.Time { return domain.Time(r.readNumber()) }
func (r *recordReader) readBool() bool        { return r.readNumber() != 0 }

func (r *recordReader) readActor() domain.Actor {
	return domain.Actor{RootKey: r.readID(), User: r.readText()}
}

// appendEnvelope appends what [eventstore.Envelope.Decode] reads, except for the secret part.
func appendEnvelope(record []byte, envelope *eventstore.Envelope) []byte {
	record = appendNumber(record, envelope.Position)
	record = appendNumber(record, envelope.Time)
	record = appendText(record, envelope.Org)
	record = appendText(record, envelope.Subject)
	record = appendText(record, envelope.Type)
	record = appendNumber(record, envelope.Version)
	record = appendActor(record, envelope.Actor)
	record = appendText(record, envelope.Data)
	return appendText(record, envelope.Private.Data)
}

// readEnvelope returns an envelope whose byte slices are parts of the record.
func (r *recordReader) readEnvelope() eventstore.Envelope {
	return eventstore.Envelope{
		Position: r.readNumber(),
		Time:     r.readTime(),
		Org:      r.readID(),
		Subject:  r.readID(),
		Type:     r.readText(),
		Version:  int(r.readNumber()),
		Actor:    r.readActor(),
		Data:     r.readBytes(),
		Private:  eventstore.Part{Data: r.readBytes()},
	}
}
