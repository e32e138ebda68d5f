package replay_test

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"slices"
	"testing"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/audit"
)

const testOrg domain.ID = "000000000000000000000000org"

// writtenLog is a pair of logs that a test writes itself, so that the test decides the time of each event.
type writtenLog struct {
	t     *testing.T
	now   domain.Time
	actor domain.Actor

	envelopes map[eventstore.Log][]eventstore.Envelope
	idCount   int
}

func newWrittenLog(t *testing.T) *writtenLog {
	return &writtenLog{t: t, now: 1000, envelopes: map[eventstore.Log][]eventstore.Envelope{}}
}

// newID returns ids that do not sort in the order of their creation.
func (w *writtenLog) newID() domain.ID {
	w.idCount++
	return domain.ID(fmt.Sprintf("%03d%024d", w.idCount*389%1000, w.idCount))
}

func (w *writtenLog) add(kind domain.Kind, subject domain.ID, event domain.Event) domain.RecordedEvent {
	log := eventstore.Lifecycle
	if kind.IsInUsageLog() {
		log = eventstore.Usage
	}
	recorded := domain.RecordedEvent{
		Position: int64(len(w.envelopes[log]) + 1), Org: testOrg, Kind: kind, Subject: subject, Time: w.now, Actor: w.actor, Event: event,
	}
	envelope, err := eventstore.NewEnvelope(recorded, "")
	must(w.t, err)
	envelope.Position, envelope.Time = recorded.Position, recorded.Time
	envelope.Hash = envelope.ComputeHash(log, w.head(log).Hash)
	w.envelopes[log] = append(w.envelopes[log], envelope)
	return recorded
}

func (w *writtenLog) head(log eventstore.Log) eventstore.Head {
	if len(w.envelopes[log]) == 0 {
		return eventstore.Head{}
	}
	return w.envelopes[log][len(w.envelopes[log])-1].Head()
}

// export returns a full export, made at w.now.
func (w *writtenLog) export() []byte {
	var export bytes.Buffer
	addLine := func(line J) {
		must(w.t, json.MarshalWrite(&export, line))
		export.WriteByte('\n')
	}
	headOf := func(log eventstore.Log) J { return J{"position": w.head(log).Position, "hash": w.head(log).Hash} }
	addLine(J{
		"format": "keyledger-export", "version": 1, "exported_at": w.now, "full": true,
		"lifecycle": headOf(eventstore.Lifecycle), "usage": headOf(eventstore.Usage),
	})

	erasedAt := map[domain.ID]int64{}
	for _, envelope := range slices.Backward(w.envelopes[eventstore.Lifecycle]) {
		if envelope.Erases() && erasedAt[envelope.Subject] == 0 {
			erasedAt[envelope.Subject] = envelope.Position
			addLine(J{"erasure": J{"subject": envelope.Subject, "position": envelope.Position}})
		}
	}

	count := 0
	for _, log := range []eventstore.Log{eventstore.Lifecycle, eventstore.Usage} {
		for _, e := range w.envelopes[log] {
			line := J{
				"log": log, "position": e.Position, "organization_id": e.Org, "type": e.Type, "schema_version": e.Version, "subject": e.Subject,
				"time": e.Time, "root_key_id": e.Actor.RootKey, "user_id": e.Actor.User, "data": jsontext.Value(e.Data), "hash": e.Hash,
			}
			for name, part := range map[string]eventstore.Part{"private": e.Private, "secret": e.Secret} {
				if part.Data != nil {
					line[name+"_digest"] = part.Digest
				}
				if part.Data != nil && e.Position > erasedAt[e.Subject] {
					line[name+"_salt"], line[name] = hex.EncodeToString(part.Salt), jsontext.Value(part.Data)
				}
			}
			addLine(line)
			count++
		}
	}
	addLine(J{"end": J{"exported_at": w.now, "events": count}})
	return export.Bytes()
}

func ledgerOf(t *testing.T, export []byte) *audit.Ledger {
	t.Helper()
	ledger, err := audit.ReadExport(bytes.NewReader(export))
	must(t, err)
	return ledger
}
