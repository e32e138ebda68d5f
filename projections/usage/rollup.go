package usage

import (
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"
)

// Span is the length of time that a row of a rollup or of a report covers. Days and months are in UTC.
type Span string

// The spans. Their names are those of Postgres's date_trunc.
const (
	Hour  Span = "hour"
	Day   Span = "day"
	Month Span = "month"
)

// rollup is a table of sums of records. Every rollup tells organizations, keyspaces and outcomes apart.
type rollup struct {
	name  string
	spans []Span
	// ids lists which of owner and key_id the rollup tells apart too.
	ids     []string
	hasTags bool
}

var (
	// byKey can answer every query, and is the largest.
	byKey = &rollup{name: "usage_by_key", spans: []Span{Hour, Day, Month}, ids: []string{"owner", "key_id"}, hasTags: true}
	// byKeyspace is for the queries that name no owner and no key.
	byKeyspace = &rollup{name: "usage_by_keyspace", spans: []Span{Hour, Day, Month}, hasTags: true}
	// byOwner holds the monthly totals, which pruning does not change.
	byOwner = &rollup{name: "usage_by_owner", spans: []Span{Month}, ids: []string{"owner"}}

	rollups = []*rollup{byKey, byKeyspace, byOwner}
)

// sharedColumns returns the columns that identify a row, and that a record has too.
func (r *rollup) sharedColumns() string {
	return strings.Join(slices.Concat(r.ids, []string{"organization_id", "keyspace_id", "outcome"}), ", ")
}

// keyColumns returns the columns of the primary key.
func (r *rollup) keyColumns() string {
	if r.hasTags {
		return r.sharedColumns() + ", span, start, tags_hash"
	}
	return r.sharedColumns() + ", span, start"
}

// columns returns the columns of sumSQL.
func (r *rollup) columns() string {
	if r.hasTags {
		return r.keyColumns() + ", tags, verifies, cost"
	}
	return r.keyColumns() + ", verifies, cost"
}

// sumSQL returns a query that turns a source of records into rows of the rollup.
func (r *rollup) sumSQL(records string) string {
	spans := make([]string, len(r.spans))
	for i, span := range r.spans {
		spans[i] = string(span)
	}
	selected := r.sharedColumns() + `, span, date_trunc(span, hour, 'UTC') AS start`
	grouped := r.sharedColumns() + `, span, start`
	if r.hasTags {
		selected += `, CASE tags WHEN '' THEN '' ELSE substring(sha256(convert_to(tags, 'UTF8')) FOR 16) END AS tags_hash,
			nullif(tags, '')::jsonb AS tags`
		grouped += `, records.tags`
	}
	return `SELECT ` + selected + `, sum(verifies) AS verifies, sum(cost) AS cost
		FROM ` + records + `, unnest('{` + strings.Join(spans, ",") + `}'::text[]) span GROUP BY ` + grouped
}

// addSQL returns a statement that adds a source of records to the rollup. The source must be named records.
func (r *rollup) addSQL(s schema, records string) string {
	return `INSERT INTO ` + s.table(r.name) + ` AS stored (` + r.columns() + `) ` + r.sumSQL(records) + `
		ON CONFLICT (` + r.keyColumns() + `) DO UPDATE
		SET verifies = stored.verifies + excluded.verifies, cost = stored.cost + excluded.cost`
}

// storedRowsSQL returns a query for the live rows to which a source of records belongs, with their ctids.
// LIMIT makes the planner look up each row, even if the table has grown since it was last analyzed.
func (r *rollup) storedRowsSQL(records string) string {
	return `SELECT found.* FROM (` + r.sumSQL(records) + `) wanted, LATERAL (
		SELECT ctid, * FROM ` + liveSchema.table(r.name) + ` stored
		WHERE ` + rowSQL("stored", r.keyColumns()) + ` = ` + rowSQL("wanted", r.keyColumns()) + ` LIMIT 1) found`
}

// deleteEmptySQL returns a statement that deletes the live rows to which a source of records belongs, if they have come to zero.
func (r *rollup) deleteEmptySQL(records string) string {
	return `DELETE FROM ` + liveSchema.table(r.name) + ` WHERE ctid = ANY(ARRAY(
		SELECT ctid FROM (` + r.storedRowsSQL(records) + `) changed WHERE verifies = 0 AND cost = 0))`
}

// queueRecords queues the statements that add records to the live rollups.
func queueRecords(statements *pgx.Batch, records []record) {
	if len(records) == 0 {
		return
	}
	arguments := recordArguments(records)
	for _, target := range rollups {
		statements.Queue(target.addSQL(liveSchema, unnestRecordsSQL), arguments...)
	}
}

// queueRemoval queues the statements that take pruned records out of the rollups, except for the monthly totals.
func queueRemoval(statements *pgx.Batch, pruned []record) {
	if len(pruned) == 0 {
		return
	}
	negated := slices.Clone(pruned)
	for i := range negated {
		negated[i].verifies = -negated[i].verifies
		negated[i].cost = -negated[i].cost
	}

	arguments := recordArguments(mergeRecords(negated))
	for _, target := range []*rollup{byKey, byKeyspace} {
		statements.Queue(target.addSQL(liveSchema, unnestRecordsSQL), arguments...)
		statements.Queue(target.deleteEmptySQL(unnestRecordsSQL), arguments...)
	}
}
