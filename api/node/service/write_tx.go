package service

import (
	"net/netip"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/projections/listing"
)

// writeTx gives one write access to the transaction that its batch shares.
// Reads through it see the changes of the earlier writes in the batch.
type writeTx struct {
	*listing.Session
	log    *eventstore.Tx
	caller Caller
	// now is the database's time when the batch took the log's lock.
	now domain.Time
	// ifMatchChecked records that the write has called checkIfMatch.
	ifMatchChecked bool
}

// savepoint returns a function that discards the events and row changes recorded after this call.
func (tx *writeTx) savepoint() (rollBack func()) {
	rollBackRows := tx.Session.Savepoint()
	position := tx.log.Head().Position
	return func() {
		rollBackRows()
		tx.log.TruncateTo(position)
	}
}

// rollBackOnError runs step. If step fails, its events and row changes are discarded.
func (tx *writeTx) rollBackOnError(step func() error) error {
	rollBack := tx.savepoint()
	if err := step(); err != nil {
		rollBack()
		return err
	}
	return nil
}

// withActor returns a copy of tx that attributes its events to another actor, and not to the caller's request.
func (tx *writeTx) withActor(actor domain.Actor) *writeTx {
	copied := *tx
	copied.caller.Actor = actor
	copied.caller.Address = netip.Addr{}
	copied.caller.RequestID = ""
	return &copied
}

// requestInfo returns what the events record about the caller's request. That is nothing while an older node may read them.
func (tx *writeTx) requestInfo() domain.RequestInfo {
	if tx.log.Format < domain.RestrictionsFormat {
		return domain.RequestInfo{}
	}
	return domain.RequestInfo{Address: tx.caller.Address, ID: tx.caller.RequestID}
}

// newSubjectInfo returns a new id in the caller's organization, for a subject that is about to be created.
func (tx *writeTx) newSubjectInfo() domain.SubjectInfo {
	return domain.SubjectInfo{ID: eventstore.NewID(tx.now), Org: tx.caller.Org}
}

// nextPosition returns the position that the next recorded event will have.
func (tx *writeTx) nextPosition() int64 {
	return tx.log.Head().Position + 1
}

// recordEvents adds events to the log and applies them to the subject's row. It returns the updated subject.
// A subject is the thing that an event changes, such as a key, an owner or a role.
func recordEvents[T domain.Subject[T]](tx *writeTx, rows *listing.Rows[T], subject T, events ...domain.Event) (T, error) {
	info := subject.Info()
	for _, event := range events {
		recorded := domain.RecordedEvent{
			Position: tx.nextPosition(),
			Time:     tx.now,
			Actor:    tx.caller.Actor,
			Org:      info.Org,
			Kind:     subject.Kind(),
			Subject:  info.ID,
			Event:    event,
		}
		subject = subject.Apply(recorded)

		envelope, err := eventstore.NewEnvelopeForRequest(recorded, domain.KeyspaceOf(subject), tx.requestInfo())
		if err != nil {
			var zero T
			return zero, err
		}
		tx.log.Add(envelope)
		rows.Put(subject)
	}
	return subject, nil
}

// deleteSubject checks the caller's If-Match, records the subject's deletion, and returns the subject's id.
func deleteSubject[T domain.Subject[T]](tx *writeTx, rows *listing.Rows[T], subject T) (domain.ID, error) {
	info := subject.Info()
	if err := tx.checkIfMatch(subject.Kind(), info.Version); err != nil {
		return "", err
	}
	if _, err := recordEvents(tx, rows, subject, &domain.Deleted{}); err != nil {
		return "", err
	}
	return info.ID, nil
}
