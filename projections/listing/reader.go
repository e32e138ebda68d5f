package listing

import (
	"context"
	"time"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

const (
	maxIdleSessions = 16
	// maxReaderCacheSize is the most rows, names and grants that each of a Reader's sessions keeps.
	maxReaderCacheSize = 2048
	// Sessions expire, because a row that was read while a backup was half restored may be wrong.
	maxSessionAge = 5 * time.Second
)

// Reader is like [Read], with fewer round trips. Nearly every page of keys needs the same keyspaces, roles
// and pending cascades. Like a [Writer], a Reader keeps those rows for as long as the log's head does not move.
type Reader struct {
	store *eventstore.Store
	idle  chan *idleSession
}

// idleSession is a session whose cache is right while the log has these bounds.
type idleSession struct {
	*Session
	bounds    eventstore.Bounds
	createdAt time.Time
}

// NewReader returns a Reader that has cached nothing yet.
func NewReader(store *eventstore.Store) *Reader {
	return &Reader{store: store, idle: make(chan *idleSession, maxIdleSessions)}
}

// Read runs a session on one consistent snapshot. likelyPosition is where the log's head probably is.
// If that guess is wrong, read may be called a second time, and only its last result counts.
func (r *Reader) Read(ctx context.Context, now domain.Time, likelyPosition int64, read func(*Session) error) error {
	if cached := r.takeSession(likelyPosition); cached != nil {
		bounds, err := r.run(ctx, cached.Session, now, read)
		if couldNotBegin := bounds == (eventstore.Bounds{}); couldNotBegin && err != nil {
			return err
		}
		if bounds == cached.bounds {
			r.keepSession(cached)
			return err
		}
	}

	fresh := &idleSession{Session: NewSession(nil, now), createdAt: time.Now()}
	var err error
	fresh.bounds, err = r.run(ctx, fresh.Session, now, read)
	if err != nil {
		return err
	}
	r.keepSession(fresh)
	return nil
}

func (r *Reader) run(ctx context.Context, session *Session, now domain.Time, read func(*Session) error) (eventstore.Bounds, error) {
	return r.store.SnapshotWithBounds(ctx, func(snapshot postgres.Querier) error {
		session.db = snapshot
		session.now = now
		return read(session)
	})
}

// takeSession returns nil unless an idle session was last used at this position. It drops the others that it meets.
func (r *Reader) takeSession(position int64) *idleSession {
	for {
		select {
		case session := <-r.idle:
			if session.bounds.Head.Position == position && time.Since(session.createdAt) < maxSessionAge {
				return session
			}
		default:
			return nil
		}
	}
}

func (r *Reader) keepSession(session *idleSession) {
	session.db = nil
	session.evictKeysAndOwners()
	if session.cacheSize() > maxReaderCacheSize {
		return
	}
	select {
	case r.idle <- session:
	default:
	}
}
