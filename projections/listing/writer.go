package listing

import (
	"context"
	"maps"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
)

// maxKept bounds the rows and names that a Writer keeps between appends.
const maxKept = 2048

// Writer runs the sessions of one node's appends, one at a time. Nearly every
// write reads the same few rows: its root key, organization, keyspace, roles
// and permissions. So it keeps those, for as long as nobody else has appended.
// The zero Writer is ready to use.
type Writer struct {
	kept *Session
	// head and corrections are those of a log for which kept is right. If
	// the last append did not commit, no log has that head.
	head        eventstore.Head
	corrections int64
}

// Write runs a session under an append's lock, and writes its changes.
func (w *Writer) Write(ctx context.Context, tx *eventstore.Tx, change func(*Session) error) error {
	s := w.kept
	if w.kept = nil; s == nil || w.head != tx.Start.Head || w.corrections != tx.Start.Corrections {
		s = NewSession(nil, 0)
	}
	s.db, s.now = tx, tx.Now
	if err := change(s); err != nil {
		return err
	}
	if err := s.Flush(ctx); err != nil {
		return err
	}
	if s.forgetTheMany() <= maxKept {
		*w = Writer{s, tx.Head(), tx.Start.Corrections}
	}
	return nil
}

// forgetTheMany drops the owners and the customer keys, and returns how much is left.
func (s *Session) forgetTheMany() (left int) {
	s.db, s.undo = nil, nil
	s.Owners.byID, s.Owners.byName = map[domain.ID]*row[domain.Owner]{}, map[orgName]domain.ID{}
	maps.DeleteFunc(s.Keys.byID, func(_ domain.ID, k *row[domain.Key]) bool { return !k.now.Root })
	for _, table := range s.tables {
		left += table.size()
	}
	return left
}

func (r *Rows[T]) size() int { return len(r.byID) + len(r.byName) }
