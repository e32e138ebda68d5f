package eventstore

import (
	"context"
	"fmt"
	"slices"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

const (
	// maxVerdictChanges is the most changes that a cache is told of at once. After more changes, it must drop everything.
	maxVerdictChanges = 1000
	// maxCursorLag bounds how many events are searched for one cache. A cache that is further behind must drop everything.
	maxCursorLag = 50_000
)

// cacheView is what one round trip has read for some polls.
type cacheView struct {
	logView
	// now is the database's time.
	now domain.Time
	// lost has the cursors' events that the log does not have.
	lost  map[Head]bool
	byOrg map[domain.ID]*verdictChanges
}

// verdictChanges holds all of one organization's changes after a position, newest first.
type verdictChanges struct {
	after   int64
	changes []domain.VerdictChange
}

// readCacheView reads the log's head, and only then the changes since the polls' cursors. applied is a position near the head.
func (s *Store) readCacheView(ctx context.Context, polls []*pendingPoll, applied int64) (*cacheView, error) {
	view := &cacheView{byOrg: map[domain.ID]*verdictChanges{}}
	var cursors []Head
	for _, poll := range polls {
		if poll.Cursor == (CacheCursor{}) || poll.Cursor.Position < applied-maxCursorLag {
			continue
		}
		cursors = append(cursors, poll.Cursor.Head)
		if known := view.byOrg[poll.Cache.Org]; known == nil || poll.Cursor.Position < known.after {
			view.byOrg[poll.Cache.Org] = &verdictChanges{after: poll.Cursor.Position}
		}
	}

	var batch pgx.Batch
	batch.Queue(selectBoundsSQL, Lifecycle).QueryRow(view.Bounds.scan)
	batch.Queue(selectStatusSQL).QueryRow(view.Status.scan)
	batch.Queue(`SELECT clock_timestamp()`).QueryRow(func(row pgx.Row) error { return row.Scan(postgres.Time(&view.now)) })
	view.lost = queueMissingHeadsQuery(&batch, Lifecycle, domain.Distinct(cursors))
	for org, changes := range view.byOrg {
		batch.Queue(selectVerdictChangesSQL, org, changes.after, domain.VerdictChangeTypes, maxVerdictChanges+1).Query(changes.scan)
	}
	if err := s.controlPool.SendBatch(ctx, &batch).Close(); err != nil {
		return nil, fmt.Errorf("read the changes for the caches: %w", err)
	}
	return view, nil
}

const selectVerdictChangesSQL = `SELECT position, time, type, subject, CASE WHEN type = 'cascade.started' THEN data->>'owner' END
	FROM keyledger.events WHERE organization_id = $1 AND position > $2 AND type = ANY($3) ORDER BY position DESC LIMIT $4`

func (v *verdictChanges) scan(rows pgx.Rows) error {
	var c domain.VerdictChange
	columns := []any{&c.Position, postgres.Time(&c.Time), &c.Type, postgres.Text(&c.Subject), postgres.Text(&c.CascadeOwner)}
	_, err := pgx.ForEachRow(rows, columns, func() error {
		if len(v.changes) == maxVerdictChanges {
			v.after = c.Position
		} else {
			v.changes = append(v.changes, c)
		}
		return nil
	})
	return err
}

// changesSince returns an organization's changes after a cursor and up to the head, newest first. It reports false if they are not known.
func (v *cacheView) changesSince(org domain.ID, cursor CacheCursor) ([]domain.VerdictChange, bool) {
	all := v.byOrg[org]
	isInThisLog := cursor.Instance == newCacheCursor(v.logView).Instance && !v.lost[cursor.Head]
	if all == nil || !isInThisLog || cursor.Position < all.after {
		return nil, false
	}
	return slices.DeleteFunc(slices.Clone(all.changes), func(change domain.VerdictChange) bool {
		return change.Position <= cursor.Position || change.Position > v.Head.Position
	}), true
}

// lastVerdictChange returns the position of an organization's last change after one position and up to another, or 0 if there is none.
func (s *Store) lastVerdictChange(ctx context.Context, org domain.ID, after, through int64) (int64, error) {
	var position int64
	err := s.Pool.QueryRow(ctx, `SELECT coalesce(max(position), 0) FROM keyledger.events
		WHERE organization_id = $1 AND position > $2 AND position <= $3 AND type = ANY($4)`,
		org, after, through, domain.VerdictChangeTypes).Scan(&position)
	if err != nil {
		return 0, fmt.Errorf("%w: find the last change that the caches must acknowledge: %w", ErrUnavailable, err)
	}
	return position, nil
}
