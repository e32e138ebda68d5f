package usage

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/keyledger/keyledger/eventstore/postgres"
)

// write stores the row set in one round trip.
func (s *rowSet) write(ctx context.Context, db postgres.Querier) error {
	var (
		updatedCTIDs      pgtype.FlatArray[pgtype.TID]
		insertedKeys      []string
		updated, inserted rowArrays
	)
	for i := range s.rows {
		row := &s.rows[i]
		if row.ctid.Valid {
			updatedCTIDs = append(updatedCTIDs, row.ctid)
			updated.add(row)
		} else {
			insertedKeys = append(insertedKeys, string(s.keys[i]))
			inserted.add(row)
		}
	}

	var statements pgx.Batch
	if len(updatedCTIDs) > 0 {
		statements.Queue(s.schema.updateRowsSQL(), updated.args(updatedCTIDs)...)
	}
	if len(insertedKeys) > 0 {
		statements.Queue(s.schema.insertRowsSQL(), inserted.args(insertedKeys)...)
	}
	s.queueEarlierHours(&statements)
	queueRecords(&statements, mergeRecords(s.closedRecords))

	if err := db.SendBatch(ctx, &statements).Close(); err != nil {
		return fmt.Errorf("write the keys' usage rows: %w", err)
	}
	return nil
}

// rowArrays holds rows as one array for each column, to be passed to unnestRowsSQL.
type rowArrays struct {
	lastUsedAt        timestamps
	totals            []string
	latestHours       timestamps
	latestHourCounts  []string
	snapshotPositions []int64
	previousSecrets   []string
	open              recordArrays
}

func (a *rowArrays) add(row *keyRow) {
	a.lastUsedAt = appendTimestamp(a.lastUsedAt, row.LastUsedAt)
	a.totals = append(a.totals, countsLiteral(row.Totals))
	a.latestHours = appendTimestamp(a.latestHours, row.latestHour)
	a.latestHourCounts = append(a.latestHourCounts, countsLiteral(row.latestHourCounts))
	a.snapshotPositions = append(a.snapshotPositions, row.snapshotPosition)
	a.previousSecrets = append(a.previousSecrets, previousSecretsText(row.PreviousSecrets))
	a.open.add(&row.open)
}

// args returns the arguments for unnestRowsSQL. ids is an array that identifies the rows.
func (a *rowArrays) args(ids any) []any {
	open := &a.open
	return []any{
		ids, a.lastUsedAt, a.totals, a.latestHours, a.latestHourCounts, a.snapshotPositions,
		open.orgs, open.hours, open.keyspaces, open.owners, open.tags, open.outcomes, open.verifies, open.costs, a.previousSecrets,
	}
}

// unnestRowsSQL returns a table expression named n, whose column id has the SQL type idType.
func unnestRowsSQL(idType string) string {
	return `unnest($1::` + idType + `[], $2::timestamptz[], $3::text[], $4::timestamptz[], $5::text[], $6::bigint[],
		$7::text[], $8::timestamptz[], $9::text[], $10::text[], $11::text[], $12::smallint[], $13::bigint[], $14::bigint[], $15::text[])
		n (id, last_used_at, totals, hour, hour_counts, carried, ` + openColumns + `, previous_secrets)`
}

const openColumns = "open_organization_id, open_hour, open_keyspace_id, open_owner, open_tags, open_outcome, open_verifies, open_cost"

// updateRowsSQL finds the rows by ctid, so that the index is not searched a second time.
//
// The column used_from is indexed, so changing it makes an update more expensive. It
// therefore changes only when last_used_at leaves the 24 hours that start at used_from.
func (s schema) updateRowsSQL() string {
	return `UPDATE ` + s.table("last_used") + ` u SET last_used_at = n.last_used_at, totals = n.totals::bigint[], hour = n.hour,
		hour_counts = n.hour_counts::bigint[], carried = n.carried, (` + openColumns + `) = ` + rowSQL("n", openColumns) + `,
		previous_secrets = nullif(n.previous_secrets, '')::json,
		used_from = CASE WHEN n.last_used_at IS NULL THEN used_from
			WHEN u.last_used_at IS NOT NULL AND n.last_used_at BETWEEN used_from AND used_from + interval '24 hours' THEN used_from
			ELSE n.last_used_at END
		FROM ` + unnestRowsSQL("tid") + ` WHERE u.ctid = n.id`
}

func (s schema) insertRowsSQL() string {
	return `INSERT INTO ` + s.table("last_used") + ` (key_id, last_used_at, totals, hour, hour_counts, carried, used_from, ` + openColumns + `,
			previous_secrets)
		SELECT id, last_used_at, totals::bigint[], hour, hour_counts::bigint[], carried, coalesce(last_used_at, '-infinity'), ` + openColumns + `,
			nullif(previous_secrets, '')::json
		FROM ` + unnestRowsSQL("text")
}

// queueEarlierHours queues the statements that add s.earlierHours to the usage_hours table.
func (s *rowSet) queueEarlierHours(statements *pgx.Batch) {
	var (
		keys               []string
		hours              timestamps
		outcomes, verifies []int64
		anyNegative        bool
	)
	for id, counts := range s.earlierHours {
		for i, count := range counts {
			if count == 0 {
				continue
			}
			keys = append(keys, string(id.key))
			hours = appendTimestamp(hours, id.hour)
			outcomes = append(outcomes, storedOutcome(i))
			verifies = append(verifies, count)
			if count < 0 {
				anyNegative = true
			}
		}
	}
	if len(keys) == 0 {
		return
	}

	const unnestHours = `unnest($1::text[], $2::timestamptz[], $3::smallint[], $4::bigint[]) n (key_id, hour, outcome, verifies)`
	table := s.schema.table("usage_hours")
	statements.Queue(`INSERT INTO `+table+` AS h (key_id, hour, outcome, verifies)
		SELECT * FROM `+unnestHours+` ORDER BY key_id COLLATE "C"
		ON CONFLICT (key_id, hour, outcome) DO UPDATE SET verifies = h.verifies + excluded.verifies`,
		keys, hours, outcomes, verifies)

	if anyNegative {
		// Pruning may have brought some counts down to zero.
		statements.Queue(`DELETE FROM `+table+` h USING `+unnestHours+`
			WHERE (h.key_id, h.hour, h.outcome) = (n.key_id, n.hour, n.outcome) AND h.verifies <= 0`,
			keys, hours, outcomes, verifies)
	}
}
