package usage

import (
	"context"
	"fmt"
	"slices"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

// keysPerWrite is how many keys' rows are read and written at a time. While it is written, a row takes several kilobytes of memory.
const keysPerWrite = 1000

// keyRow is a key's row of the last_used table.
//
// The row holds the counts of the key's latest hour, and the usage_hours table
// holds the earlier hours. Most flushes therefore write only one row for each key.
type keyRow struct {
	// ctid is the row's physical location. It is not valid if the table has no row for the key yet.
	ctid pgtype.TID
	domain.Usage
	latestHour       domain.Time
	latestHourCounts domain.Counts
	// snapshotPosition is the position of the latest usage.pruned event for the key. Its column is named carried.
	snapshotPosition int64
	// open is the key's open record: see open_records.go. Its hour is zero if there is none.
	open record
}

// rowSet holds the rows of some keys, which are read, changed in memory and written back.
// For the live tables the caller must hold the cursor's lock, so that the ctids stay valid.
type rowSet struct {
	schema schema
	// keys is sorted, so that consecutive keys share index pages. rows[i] belongs to keys[i].
	keys       []domain.ID
	rows       []keyRow
	indexByKey map[domain.ID]int
	// earlierHours holds the counts to add to usage_hours. Pruning adds negative counts.
	earlierHours map[keyHour]domain.Counts
	// closedRecords holds the records to add to the live rollups.
	closedRecords []record
}

type keyHour struct {
	key  domain.ID
	hour domain.Time
}

// forceIndexScansSQL prepares a transaction for reading and writing row sets. Given
// thousands of keys, the planner would otherwise scan a million rows instead of looking up each key.
const forceIndexScansSQL = `SELECT set_config('enable_seqscan', 'off', true), set_config('enable_hashjoin', 'off', true),
	set_config('enable_mergejoin', 'off', true), set_config('jit', 'off', true)`

// allowAllPlansSQL undoes forceIndexScansSQL, except that JIT stays off.
const allowAllPlansSQL = `SET LOCAL enable_seqscan TO DEFAULT; SET LOCAL enable_hashjoin TO DEFAULT;
	SET LOCAL enable_mergejoin TO DEFAULT`

// applyChanges applies changes to the last_used and usage_hours tables, in order.
// It also adds records to the rollups, which works only for the live schema.
func (s schema) applyChanges(ctx context.Context, db postgres.Querier, changes []keyChange, records []record) error {
	if len(changes) == 0 && len(records) == 0 {
		return nil
	}

	keys := make([]domain.ID, 0, len(changes)+len(records))
	for i := range changes {
		keys = append(keys, changes[i].used.Key)
	}
	for i := range records {
		// A key's change and its records are usually at the same index, and a shorter list is sorted sooner.
		if i >= len(changes) || records[i].key != changes[i].used.Key {
			keys = append(keys, records[i].key)
		}
	}
	slices.Sort(keys)
	for someKeys := range slices.Chunk(slices.Compact(keys), keysPerWrite) {
		if err := s.applyChangesOfKeys(ctx, db, someKeys, changes, records); err != nil {
			return err
		}
	}
	return nil
}

// applyChangesOfKeys is like applyChanges, but skips the changes and records of other keys. keys must be sorted, without duplicates.
func (s schema) applyChangesOfKeys(ctx context.Context, db postgres.Querier, keys []domain.ID, changes []keyChange, records []record) error {
	set, err := s.readRowSet(ctx, db, keys)
	if err != nil {
		return err
	}

	for i := range changes {
		if set.has(changes[i].used.Key) {
			set.apply(&changes[i])
		}
	}
	for i := range records {
		if set.has(records[i].key) {
			set.addRecord(&records[i])
		}
	}
	return set.write(ctx, db)
}

// readRowSet reads the rows of keys, which must be sorted, without duplicates. A key without a stored row gets an empty row.
func (s schema) readRowSet(ctx context.Context, db postgres.Querier, keys []domain.ID) (*rowSet, error) {
	set := &rowSet{
		schema:       s,
		keys:         keys,
		rows:         make([]keyRow, len(keys)),
		indexByKey:   make(map[domain.ID]int, len(keys)),
		earlierHours: map[keyHour]domain.Counts{},
	}
	keyStrings := make([]string, len(keys))
	for i, key := range keys {
		set.indexByKey[key] = i
		keyStrings[i] = string(key)
	}

	query := `SELECT key_id, ctid, last_used_at, totals, hour, hour_counts, carried, previous_secrets,
		open_organization_id, open_hour, open_keyspace_id, open_owner, open_tags,
		coalesce(open_outcome, 0), coalesce(open_verifies, 0), coalesce(open_cost, 0)
		FROM ` + s.table("last_used") + ` WHERE key_id = ANY($1)`
	var key domain.ID
	var row keyRow
	columns := []any{
		postgres.Text(&key), &row.ctid, postgres.Time(&row.LastUsedAt), countsScanner{&row.Totals},
		postgres.Time(&row.latestHour), countsScanner{&row.latestHourCounts}, &row.snapshotPosition, postgres.JSON(&row.PreviousSecrets),
		postgres.Text(&row.open.org), postgres.Time(&row.open.hour), postgres.Text(&row.open.Keyspace), postgres.Text(&row.open.Owner),
		postgres.Text(&row.open.Tags), &row.open.outcome, &row.open.verifies, &row.open.cost,
	}
	rows, _ := db.Query(ctx, query, keyStrings)
	_, err := pgx.ForEachRow(rows, columns, func() error {
		row.open.key = key
		*set.row(key) = row
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("read the keys' usage rows: %w", err)
	}
	return set, nil
}

func (s *rowSet) has(key domain.ID) bool {
	_, found := s.indexByKey[key]
	return found
}

// row returns the row of a key, which must be in the set.
func (s *rowSet) row(key domain.ID) *keyRow {
	return &s.rows[s.indexByKey[key]]
}

func (s *rowSet) apply(change *keyChange) {
	row := s.row(change.used.Key)
	if change.isSnapshot() {
		row.Usage = domain.Usage{}.Add(change.used)
		row.snapshotPosition = change.snapshotPosition
		return
	}
	row.Usage = row.Add(change.used)
	s.addToHour(change.used.Key, row, change.hour, change.used.Counts)
}

// addToHour adds counts to one hour of a key, in the key's row or in s.earlierHours.
func (s *rowSet) addToHour(key domain.ID, row *keyRow, hour domain.Time, counts domain.Counts) {
	switch {
	case hour == row.latestHour:
		row.latestHourCounts = row.latestHourCounts.Plus(counts)
	case hour > row.latestHour:
		s.addToEarlierHour(key, row.latestHour, row.latestHourCounts)
		row.latestHour = hour
		row.latestHourCounts = counts
	default:
		s.addToEarlierHour(key, hour, counts)
	}
}

func (s *rowSet) addToEarlierHour(key domain.ID, hour domain.Time, counts domain.Counts) {
	if counts == (domain.Counts{}) {
		return
	}
	id := keyHour{key: key, hour: hour}
	s.earlierHours[id] = s.earlierHours[id].Plus(counts)
}
