package eventstore

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

// Missing returns those of the heads that the log does not have: it has no event at the
// position, or one with another hash. A head that has been pruned does not count as missing.
func Missing(ctx context.Context, db postgres.Querier, log Log, heads ...Head) (map[Head]bool, error) {
	var batch pgx.Batch
	missing := queueMissingHeadsQuery(&batch, log, heads)
	if err := db.SendBatch(ctx, &batch).Close(); err != nil {
		return nil, fmt.Errorf("compare events with the %s log: %w", log, err)
	}
	return missing, nil
}

// queueMissingHeadsQuery adds the query of Missing to a batch. The map is filled when the batch runs.
func queueMissingHeadsQuery(batch *pgx.Batch, log Log, heads []Head) map[Head]bool {
	positions := make([]int64, len(heads))
	hashes := make([][]byte, len(heads))
	for i := range heads {
		positions[i] = heads[i].Position
		hashes[i] = heads[i].Hash[:]
	}

	missing := map[Head]bool{}
	// The subquery makes Postgres look each position up, whatever it guesses about the size of the arrays.
	sql := `SELECT wanted.position, wanted.hash FROM unnest($1::bigint[], $2::bytea[]) wanted (position, hash)
		WHERE wanted.position > coalesce((SELECT pruned_position FROM keyledger.heads WHERE log = $3), 0)
		AND wanted.hash IS DISTINCT FROM (SELECT hash FROM keyledger.` + log.Table() + ` WHERE position = wanted.position)`
	batch.Queue(sql, positions, hashes, log).Query(func(rows pgx.Rows) error {
		var head Head
		_, err := pgx.ForEachRow(rows, []any{&head.Position, postgres.Digest(&head.Hash)}, func() error {
			missing[head] = true
			return nil
		})
		return err
	})
	return missing
}

// PositionAt returns the position of a log's last event at or before a time.
// If there is none, it returns the last pruned position, which is 0 for a log that was never pruned.
// Times never decrease along a log, so a binary search by position needs no index on time.
func PositionAt(ctx context.Context, db postgres.Querier, log Log, at domain.Time) (int64, error) {
	var position int64
	err := db.QueryRow(ctx, `WITH RECURSIVE halves (low, high) AS (
		SELECT pruned_position, position FROM keyledger.heads WHERE log = $2
		UNION ALL
		SELECT CASE WHEN e.time <= $1 THEN e.position ELSE low END, CASE WHEN e.time <= $1 THEN high ELSE e.position - 1 END
		FROM halves, LATERAL (SELECT position, time FROM keyledger.`+log.Table()+` WHERE position = (low + high + 1) / 2 LIMIT 1) e
		WHERE low < high
	) SELECT max(low) FROM halves`, at.Std(), log).Scan(&position)
	if err != nil {
		return 0, fmt.Errorf("find the %s log's position at %s: %w", log, at, err)
	}
	return position, nil
}
