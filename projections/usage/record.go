package usage

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

// record is a domain.UsageRecord together with what its event says about it. The rollups are sums of records.
type record struct {
	recordGroup
	verifies, cost int64
	// position is that of the record's event.
	position int64
	// attributeAt is set if the event is of log format 1, which has no keyspace or owner: see attributeOldRecords.
	attributeAt domain.Time
}

// recordGroup is all that a record says, apart from its amounts.
type recordGroup struct {
	org, key domain.ID
	hour     domain.Time
	domain.Attribution
	// outcome is a stored outcome: see storedOutcome.
	outcome int16
}

// absorb adds another record of the same group. It reports false, and changes nothing, if it cannot.
func (r *record) absorb(other *record) bool {
	cost := r.cost + other.cost
	if r.recordGroup != other.recordGroup || cost > domain.MaxSafeInteger || cost < -domain.MaxSafeInteger {
		return false
	}
	r.verifies += other.verifies
	r.cost = cost
	return true
}

// recordsOf appends the records of a usage event.
func recordsOf(records []record, recorded domain.RecordedEvent) ([]record, error) {
	list := recordList{records: records, recorded: recorded}
	switch event := recorded.Event.(type) {
	case *domain.KeysUsed:
		for i := range event.Keys {
			list.addKeyUsed(&event.Keys[i], event.Hour)
		}
	case *domain.UsageCharged:
		for _, charge := range event.Charges {
			list.add(charge.Key, recorded.Time, charge.Record())
		}
	case *domain.UsageSettled:
		if event.Settlement == nil {
			return nil, fmt.Errorf("position %d: a settle has no settlement: %w", recorded.Position, domain.ErrUnknownEvent)
		}
		for _, correction := range event.Corrections() {
			list.add(recorded.Subject, event.ChargedAt, correction)
		}
	}
	return list.records, list.err
}

// recordList collects the records of one event.
type recordList struct {
	records  []record
	recorded domain.RecordedEvent
	err      error
}

func (l *recordList) add(key domain.ID, at domain.Time, used domain.UsageRecord) {
	index := slices.Index(domain.CountedCodes[:], used.Code)
	if index < 0 {
		l.err = fmt.Errorf("position %d: no verify has the outcome %q: %w", l.recorded.Position, used.Code, domain.ErrUnknownEvent)
	}
	group := recordGroup{
		org: l.recorded.Org, key: key, hour: at.Floor(time.Hour), Attribution: used.Attribution, outcome: int16(storedOutcome(index)),
	}
	l.records = append(l.records, record{recordGroup: group, verifies: used.Verifies, cost: used.Cost, position: l.recorded.Position})
}

func (l *recordList) addKeyUsed(used *domain.KeyUsed, hour domain.Time) {
	if used.Records != nil {
		for _, usageRecord := range used.Records {
			l.add(used.Key, hour, usageRecord)
		}
		return
	}

	at := l.recorded.Time
	if used.LastUsedAt != 0 {
		at = min(at, used.LastUsedAt)
	}
	for i, count := range used.Counts {
		if count != 0 {
			l.add(used.Key, hour, domain.UsageRecord{Code: domain.CountedCodes[i], Verifies: count})
			l.records[len(l.records)-1].attributeAt = at
		}
	}
}

// attributeOldRecords fills in the keyspace and the owner of the records from log format 1. It takes
// them from the lifecycle log as of the key's last use in the event, so the result never changes.
func attributeOldRecords(ctx context.Context, db postgres.Querier, records []record) error {
	var indexes []int32
	var keys []string
	var times timestamps
	for i := range records {
		if r := &records[i]; r.attributeAt != 0 {
			indexes = append(indexes, int32(i))
			keys = append(keys, string(r.key))
			times = appendTimestamp(times, r.attributeAt)
		}
	}
	if len(indexes) == 0 {
		return nil
	}

	// The key's creation counts whatever its time, because the node's clock may have been behind the database's.
	rows, _ := db.Query(ctx, `SELECT old.index, terms.keyspace_id, terms.data->>'owner'
		FROM unnest($1::integer[], $2::text[], $3::timestamptz[]) old (index, key_id, at), LATERAL (
			SELECT keyspace_id, data FROM keyledger.events
			WHERE subject = old.key_id AND (type = 'key.created' OR (type = 'key.updated' AND time <= old.at))
			ORDER BY position DESC LIMIT 1
		) terms`, indexes, keys, times)
	var i int
	var attribution domain.Attribution
	_, err := pgx.ForEachRow(rows, []any{&i, postgres.Text(&attribution.Keyspace), postgres.Text(&attribution.Owner)}, func() error {
		records[i].Attribution = attribution
		return nil
	})
	if err != nil {
		return fmt.Errorf("look up the owners of usage from before the upgrade: %w", err)
	}
	return nil
}

// mergeRecords adds up the records of each group, in place. The result has no meaningful positions.
func mergeRecords(records []record) []record {
	merged := records[:0]
	indexByGroup := make(map[recordGroup]int, len(records))
	for _, r := range records {
		if i, found := indexByGroup[r.recordGroup]; found && merged[i].absorb(&r) {
			continue
		}
		indexByGroup[r.recordGroup] = len(merged)
		merged = append(merged, r)
	}
	return merged
}

// recordColumns are the columns of every source of records in SQL. An absent id or tags is the empty text.
const recordColumns = "organization_id, key_id, hour, keyspace_id, owner, tags, outcome, verifies, cost"

// unnestRecordsSQL is a source of records, whose arguments come from recordArguments.
const unnestRecordsSQL = `unnest($1::text[], $2::text[], $3::timestamptz[], $4::text[], $5::text[], $6::text[],
	$7::smallint[], $8::bigint[], $9::bigint[]) records (` + recordColumns + `)`

// recordArrays holds records as one array for each of the recordColumns.
type recordArrays struct {
	orgs, keys, keyspaces, owners, tags []string
	hours                               timestamps
	outcomes                            []int16
	verifies, costs                     []int64
}

func (a *recordArrays) add(r *record) {
	a.orgs = append(a.orgs, string(r.org))
	a.keys = append(a.keys, string(r.key))
	a.hours = appendTimestamp(a.hours, r.hour)
	a.keyspaces = append(a.keyspaces, string(r.Keyspace))
	a.owners = append(a.owners, string(r.Owner))
	a.tags = append(a.tags, string(r.Tags))
	a.outcomes = append(a.outcomes, r.outcome)
	a.verifies = append(a.verifies, r.verifies)
	a.costs = append(a.costs, r.cost)
}

func recordArguments(records []record) []any {
	var a recordArrays
	for i := range records {
		a.add(&records[i])
	}
	return []any{a.orgs, a.keys, a.hours, a.keyspaces, a.owners, a.tags, a.outcomes, a.verifies, a.costs}
}
