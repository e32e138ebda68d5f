package usage

import (
	"context"
	"fmt"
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

// newRecord returns the record of some usage in an event. at is any time in the record's hour.
func newRecord(recorded *domain.RecordedEvent, key domain.ID, at domain.Time, used domain.UsageRecord) (record, error) {
	outcome := outcomeOfCode(used.Code)
	if outcome == unknownOutcome {
		return record{}, fmt.Errorf("position %d: no verify has the outcome %q: %w", recorded.Position, used.Code, domain.ErrUnknownEvent)
	}
	group := recordGroup{org: recorded.Org, key: key, hour: at.Floor(time.Hour), Attribution: used.Attribution, outcome: int16(outcome)}
	return record{recordGroup: group, verifies: used.Verifies, cost: used.Cost, position: recorded.Position}, nil
}

// appendRecords appends the records of a usage event.
func appendRecords(records []record, recorded *domain.RecordedEvent) ([]record, error) {
	switch event := recorded.Event.(type) {
	case *domain.KeysUsed:
		return appendKeysUsed(records, recorded, event)
	case *domain.UsageCharged:
		return appendCharges(records, recorded, event)
	case *domain.UsageSettled:
		return appendCorrections(records, recorded, event)
	default:
		return records, nil
	}
}

func appendKeysUsed(records []record, recorded *domain.RecordedEvent, event *domain.KeysUsed) ([]record, error) {
	records = withRoomFor(records, len(event.Keys))
	for i := range event.Keys {
		used := &event.Keys[i]
		if used.Records == nil {
			records = appendOldRecords(records, recorded, event.Hour, used)
			continue
		}
		for _, usageRecord := range used.Records {
			next, err := newRecord(recorded, used.Key, event.Hour, usageRecord)
			if err != nil {
				return nil, err
			}
			records = append(records, next)
		}
	}
	return records, nil
}

// appendOldRecords appends a record for each of a key's counts. An event of log format 1 has only those counts.
func appendOldRecords(records []record, recorded *domain.RecordedEvent, hour domain.Time, used *domain.KeyUsed) []record {
	attributeAt := recorded.Time
	if used.LastUsedAt != 0 {
		attributeAt = min(attributeAt, used.LastUsedAt)
	}
	for i, count := range used.Counts {
		if count == 0 {
			continue
		}
		group := recordGroup{org: recorded.Org, key: used.Key, hour: hour.Floor(time.Hour), outcome: int16(storedOutcome(i))}
		records = append(records, record{recordGroup: group, verifies: count, position: recorded.Position, attributeAt: attributeAt})
	}
	return records
}

func appendCharges(records []record, recorded *domain.RecordedEvent, event *domain.UsageCharged) ([]record, error) {
	for _, charge := range event.Charges {
		next, err := newRecord(recorded, charge.Key, recorded.Time, charge.Record())
		if err != nil {
			return nil, err
		}
		records = append(records, next)
	}
	return records, nil
}

func appendCorrections(records []record, recorded *domain.RecordedEvent, event *domain.UsageSettled) ([]record, error) {
	if event.Settlement == nil {
		return nil, fmt.Errorf("position %d: a settle has no settlement: %w", recorded.Position, domain.ErrUnknownEvent)
	}
	for _, correction := range event.Corrections() {
		next, err := newRecord(recorded, recorded.Subject, event.ChargedAt, correction)
		if err != nil {
			return nil, err
		}
		records = append(records, next)
	}
	return records, nil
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
