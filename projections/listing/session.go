package listing

import (
	"context"
	"slices"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

// Session is the listing as one transaction sees it. A session caches the rows
// that it reads and buffers its changes, so that a batch of commands costs a few
// statements however large the batch is. It is not safe for concurrent use.
type Session struct {
	Organizations *Rows[domain.Organization]
	Keyspaces     *Rows[domain.Keyspace]
	Permissions   *Rows[domain.Permission]
	Roles         *Rows[domain.Role]
	Plans         *Rows[domain.Plan]
	Owners        *Rows[domain.Owner]
	Cascades      *Rows[domain.Cascade]
	Webhooks      *Rows[domain.Webhook]
	Keys          *Rows[domain.Key]

	db  postgres.Querier
	now domain.Time

	// tables holds the Rows above, in the order in which they are flushed.
	tables []untypedRows

	// undoLog holds a function that undoes each change, oldest first.
	undoLog []func()

	// pendingCascadesLoaded has each organization whose pending cascades are all in the cache. "" stands for every organization.
	pendingCascadesLoaded map[domain.ID]bool

	// strictestPolicies caches the policy of each organization's keys that work in all keyspaces.
	strictestPolicies map[domain.ID]cachedPolicy

	// livePermissions has ids of permissions that the table does not have as deleted. A cached row takes precedence.
	livePermissions map[domain.ID]bool
	// bytesRead counts the bytes of the rows that were read in batches.
	bytesRead int

	// storedUse caches the table quota_use, and useChanges holds what the current append adds to it.
	storedUse  map[domain.ID]storedUse
	useChanges useByOrg

	// forgottenAddresses has the keys and owners whose recent addresses the current append deletes.
	forgottenAddresses []domain.ID

	// loadFromLog is set only in an InMemory listing. Rows.Load then calls it instead of reading rows.
	loadFromLog func(context.Context, []domain.ID) error
}

// untypedRows has the methods of Rows that do not depend on the type of the subject.
type untypedRows interface {
	tableName() string
	cacheSize() int
	flush(context.Context) error
	applyEvent(domain.RecordedEvent) bool
	compareWithStored(context.Context, postgres.Querier, []domain.ID, func(Difference) error) error
	insertCached(context.Context, postgres.Querier) error
	addUseOfStored(context.Context, useByOrg) error
	addUseOfCached(useByOrg)
}

// NewSession starts a session on a transaction. The session judges expiries at the time now.
func NewSession(db postgres.Querier, now domain.Time) *Session {
	s := &Session{
		db:                    db,
		now:                   now,
		pendingCascadesLoaded: map[domain.ID]bool{},
		strictestPolicies:     map[domain.ID]cachedPolicy{},
		livePermissions:       map[domain.ID]bool{},
		storedUse:             map[domain.ID]storedUse{},
		useChanges:            useByOrg{},
	}
	s.Organizations = addTable(s, Organizations)
	s.Keyspaces = addTable(s, Keyspaces)
	s.Permissions = addTable(s, Permissions)
	s.Roles = addTable(s, Roles)
	s.Plans = addTable(s, Plans)
	s.Owners = addTable(s, Owners)
	s.Cascades = addTable(s, Cascades)
	s.Webhooks = addTable(s, Webhooks)
	s.Keys = addTable(s, Keys)
	return s
}

// addTable adds a table to the session, and returns the table's empty Rows.
func addTable[T domain.Subject[T]](s *Session, table *Table[T]) *Rows[T] {
	rows := &Rows[T]{session: s, table: table}
	rows.resetCache()
	s.tables = append(s.tables, rows)
	return rows
}

// tableNames returns the name of every table that holds subjects.
func tableNames() []string {
	var names []string
	for _, table := range NewSession(nil, 0).tables {
		names = append(names, table.tableName())
	}
	return names
}

// Read runs a session on one consistent snapshot, so that the session sees each append whole or not at all.
func Read(ctx context.Context, store *eventstore.Store, now domain.Time, read func(*Session) error) error {
	return store.Snapshot(ctx, func(tx pgx.Tx) error {
		return read(NewSession(tx, now))
	})
}

// DB returns the session's transaction, for reading tables that are not part of the listing.
func (s *Session) DB() postgres.Querier { return s.db }

// Now returns the time at which the session judges expiries.
func (s *Session) Now() domain.Time { return s.now }

// Savepoint returns a function that undoes every change made after the call to Savepoint.
//
// It is not a Postgres savepoint. Undoing puts the earlier states back into the
// session, and the next Flush writes them over any change that was already flushed.
func (s *Session) Savepoint() (rollback func()) {
	start := len(s.undoLog)
	return func() {
		for _, undo := range slices.Backward(s.undoLog[start:]) {
			undo()
		}
		s.undoLog = s.undoLog[:start]
	}
}

// onRollback registers a function that undoes the change being made.
func (s *Session) onRollback(undo func()) {
	s.undoLog = append(s.undoLog, undo)
}

// Flush writes the buffered rows to the session's transaction. Only [Writer.Write] also saves the use of quotas.
func (s *Session) Flush(ctx context.Context) error {
	for _, table := range s.tables {
		if err := table.flush(ctx); err != nil {
			return err
		}
	}
	return nil
}
