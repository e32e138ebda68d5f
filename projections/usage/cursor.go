package usage

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

// cursor is the row of usage_cursor, together with the end of the usage log.
type cursor struct {
	// applied is the last event that has been applied to the tables.
	applied eventstore.Head
	// consumer is the id of the Consumer that last moved the cursor in Run.
	consumer domain.ID
	// logEnd is the position of the log's head.
	logEnd int64
	// rolledUp is the position of the last event that the rollups hold.
	rolledUp int64
	// logFormat is the log's format. The rollups stay empty in format 1, in which an older node may apply and prune events.
	logFormat int
}

// rollupsAreBehind reports whether the rollups lack events that have been applied to the other tables. RunRollups adds those.
func (c *cursor) rollupsAreBehind() bool {
	return c.logFormat >= domain.MeteringFormat && c.rolledUp < c.applied.Position
}

// rollupsAreCurrent reports whether the next events go to the rollups too.
func (c *cursor) rollupsAreCurrent() bool {
	return c.logFormat >= domain.MeteringFormat && c.rolledUp == c.applied.Position
}

// advance notes that the events up to applied have been applied, to the rollups too if those were current.
func (c *cursor) advance(applied eventstore.Head) {
	if c.rollupsAreCurrent() {
		c.rolledUp = applied.Position
	}
	c.applied = applied
}

// lag returns how many events have not been applied yet.
func (c *cursor) lag() int64 {
	return max(c.logEnd-c.applied.Position, 0)
}

const selectCursorSQL = `SELECT position, hash, consumer, (SELECT position FROM keyledger.heads WHERE log = 'usage'),
	rollup_position, (SELECT format FROM keyledger.log_state) FROM keyledger.usage_cursor`

func (c *cursor) scan(row pgx.Row) error {
	return row.Scan(&c.applied.Position, postgres.Digest(&c.applied.Hash), postgres.Text(&c.consumer), &c.logEnd, &c.rolledUp, &c.logFormat)
}

func readCursor(ctx context.Context, db postgres.Querier) (cursor, error) {
	var c cursor
	if err := c.scan(db.QueryRow(ctx, selectCursorSQL)); err != nil {
		return cursor{}, fmt.Errorf("read the usage cursor: %w", err)
	}
	return c, nil
}

const lockCursorSQL = `SELECT FROM keyledger.usage_cursor FOR UPDATE`

// lockCursor locks and reads the cursor. The lock gives the transaction the
// exclusive right to write the counts. lockCursor also applies forceIndexScansSQL.
func lockCursor(ctx context.Context, tx postgres.Querier) (cursor, error) {
	var c cursor
	var statements pgx.Batch
	statements.Queue(lockCursorSQL)
	// The cursor is read by a separate statement, which also sees a head that moved during the wait for the lock.
	statements.Queue(selectCursorSQL).QueryRow(c.scan)
	statements.Queue(forceIndexScansSQL)
	if err := tx.SendBatch(ctx, &statements).Close(); err != nil {
		return cursor{}, fmt.Errorf("lock the usage cursor: %w", err)
	}
	return c, nil
}

// sameConsumer tells saveCursor to leave the cursor's consumer unchanged.
const sameConsumer domain.ID = ""

// saveCursor stores the cursor's positions, and the Consumer that moved them.
func saveCursor(ctx context.Context, tx postgres.Querier, c cursor, consumer domain.ID) error {
	_, err := tx.Exec(ctx, `UPDATE keyledger.usage_cursor SET position = $1, hash = $2, rollup_position = $3, consumer = coalesce($4, consumer)`,
		c.applied.Position, c.applied.Hash[:], c.rolledUp, postgres.Text(&consumer))
	if err != nil {
		return fmt.Errorf("move the usage cursor: %w", err)
	}
	return nil
}
