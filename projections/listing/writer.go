package listing

import (
	"context"
	"maps"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
)

// maxWriterCacheSize is the most rows, names and grants that a Writer caches between appends.
const maxWriterCacheSize = 16_384

// metaBytesPerCacheItem is how much of a plan's meta counts as one grant towards maxWriterCacheSize.
const metaBytesPerCacheItem = 128

// Writer updates the listing's rows inside each append's transaction. It runs one session at a
// time, and the zero Writer is ready to use.
//
// Nearly every write reads the same few rows: its root key, organization, keyspace,
// roles and permissions. The Writer caches those rows between appends. It drops the
// cache when another node appends to the log, or when Repair has run.
type Writer struct {
	// cached is the session of the last append, or nil.
	cached *Session

	// The cache is valid only while the log has this head, and corrections still counts the repairs to the listing.
	// If the last append did not commit, the log never reaches this head.
	head        eventstore.Head
	corrections int64
}

// Write calls change with a session in an append, and then flushes the session.
func (w *Writer) Write(ctx context.Context, tx *eventstore.Tx, change func(*Session) error) error {
	session := w.takeSession(tx)
	if err := change(session); err != nil {
		return err
	}
	if err := session.Flush(ctx); err != nil {
		return err
	}
	session.saveUseChanges(tx)
	session.deleteForgottenAddresses(tx)
	w.keepSession(session, tx)
	return nil
}

// takeSession returns the cached session if it is still valid, and otherwise a new
// session. The Writer is left with no cache, so that a failed write leaves nothing behind.
func (w *Writer) takeSession(tx *eventstore.Tx) *Session {
	session := w.cached
	w.cached = nil

	if session == nil || w.head != tx.Start.Head || w.corrections != tx.Start.Corrections {
		return NewSession(tx, tx.Now)
	}
	session.db = tx
	session.now = tx.Now
	return session
}

// keepSession caches a flushed session for the next append, unless the session is too large.
func (w *Writer) keepSession(session *Session, tx *eventstore.Tx) {
	session.db = nil
	session.undoLog = nil
	session.evictKeysAndOwners()
	session.evictFinishedCascades()
	if session.cacheSize() > maxWriterCacheSize {
		return
	}

	w.cached = session
	w.head = tx.Head()
	w.corrections = tx.Start.Corrections
}

// evictKeysAndOwners drops the customer keys and the owners from the cache, because
// there can be millions of them. Root keys stay.
func (s *Session) evictKeysAndOwners() {
	s.Owners.resetCache()
	maps.DeleteFunc(s.Keys.byID, func(_ domain.ID, row *cachedRow[domain.Key]) bool { return !row.current.Root })
}

// evictFinishedCascades keeps PendingCascades quick, since that method looks at every cached cascade.
func (s *Session) evictFinishedCascades() {
	maps.DeleteFunc(s.Cascades.byID, func(_ domain.ID, row *cachedRow[domain.Cascade]) bool { return row.current.Finished })
}

// cacheSize returns the number of cached rows and names in all tables, and of the grants in those rows.
func (s *Session) cacheSize() int {
	size := 0
	for _, table := range s.tables {
		size += table.cacheSize()
	}
	for _, role := range s.Roles.byID {
		size += len(role.current.Permissions)
	}
	for _, plan := range s.Plans.byID {
		size += len(plan.current.Permissions) + len(plan.current.RateLimits) + len(plan.current.Meta)/metaBytesPerCacheItem
	}
	for _, rootKey := range s.Keys.byID {
		size += len(rootKey.current.Permissions)
	}
	return size
}
