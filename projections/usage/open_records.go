package usage

import (
	"context"
	"fmt"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

// Adding a record to the rollups writes several rows. But most of a key's records within an hour are of one group, and
// the consumer writes the key's last_used row anyway. So that row holds one open record, which takes in the later records of its
// group. The open record is added to the rollups once, after its hour. Until then, a report reads it from the key's row.

// openRecordsSQL is the source of all open records.
const openRecordsSQL = `(SELECT ` + selectOpenRecordSQL + ` FROM keyledger.last_used WHERE open_hour IS NOT NULL) records`

const selectOpenRecordSQL = `open_organization_id AS organization_id, key_id, open_hour AS hour, open_keyspace_id AS keyspace_id,
	open_owner AS owner, open_tags AS tags, open_outcome AS outcome, open_verifies AS verifies, open_cost AS cost`

// clearOpenRecordSQL is a SET clause for last_used.
const clearOpenRecordSQL = `open_hour = NULL, open_verifies = NULL, open_cost = NULL, open_outcome = NULL,
	open_organization_id = NULL, open_keyspace_id = NULL, open_owner = NULL, open_tags = NULL`

// addRecord adds a record to its key's open record if it can. Otherwise one of the two goes to the rollups.
func (s *rowSet) addRecord(r *record) {
	open := &s.row(r.key).open
	switch {
	case open.hour == 0:
		*open = *r
	case open.absorb(r):
	case open.hour < r.hour:
		s.closedRecords = append(s.closedRecords, *open)
		*open = *r
	default:
		s.closedRecords = append(s.closedRecords, *r)
	}
}

// closeBatchSize is the most open records that one statement closes.
const closeBatchSize = 2000

// closeOpenRecords moves up to closeBatchSize open records of the hours before a time to the rollups.
// It reports whether there may be more. The caller must hold the cursor's lock.
func closeOpenRecords(ctx context.Context, tx postgres.Querier, before domain.Time) (more bool, err error) {
	query := `WITH records AS MATERIALIZED (
			SELECT ctid, ` + selectOpenRecordSQL + ` FROM keyledger.last_used WHERE open_hour < $1 ORDER BY open_hour LIMIT $2
		), cleared AS (
			UPDATE keyledger.last_used SET ` + clearOpenRecordSQL + ` WHERE ctid = ANY(ARRAY(SELECT ctid FROM records))
		)`
	for _, target := range rollups {
		query += `, added_` + target.name + ` AS (` + target.addSQL(liveSchema, "records") + `)`
	}

	var closed int
	if err := tx.QueryRow(ctx, query+` SELECT count(*) FROM records`, postgres.Time(&before), closeBatchSize).Scan(&closed); err != nil {
		return false, fmt.Errorf("add the open usage records to the rollups: %w", err)
	}
	return closed == closeBatchSize, nil
}
