package usage

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

// snapshotter appends usage.pruned events with the totals and balances to which a pruned batch contributed. It skips
// a row that has a snapshot after the batch, because that snapshot stays in the log. The tables must be up to date.
type snapshotter struct {
	tx     *eventstore.Tx
	pruned *batch
}

// append adds a usage.pruned event to the log, and returns its position.
func (s snapshotter) append(org domain.ID, event *domain.UsagePruned) (int64, error) {
	envelope, err := eventstore.NewEnvelope(domain.RecordedEvent{Org: org, Kind: domain.KindUsage, Subject: org, Event: event}, "")
	if err != nil {
		return 0, err
	}
	s.tx.Add(envelope)
	return s.tx.Head().Position, nil
}

// restateKeys appends snapshots of the keys in the set, and notes their positions in the rows.
func (s snapshotter) restateKeys(ctx context.Context, set *rowSet, orgByKey map[domain.ID]domain.ID) error {
	balances, err := ReadBalances(ctx, s.tx, set.keys)
	if err != nil {
		return err
	}

	snapshotsByOrg := map[domain.ID][]domain.UsageSnapshot{}
	for i, key := range set.keys {
		row := &set.rows[i]
		if row.snapshotPosition > s.pruned.end.Position {
			continue
		}
		org := orgByKey[key]
		snapshotsByOrg[org] = append(snapshotsByOrg[org], domain.UsageSnapshot{
			Key:             key,
			LastUsedAt:      row.LastUsedAt,
			Totals:          row.Totals,
			Balance:         domain.BalanceSnapshot(balances[key]),
			PreviousSecrets: row.PreviousSecrets,
		})
	}

	for org, snapshots := range snapshotsByOrg {
		for chunk := range slices.Chunk(snapshots, keysPerEvent) {
			position, err := s.append(org, &domain.UsagePruned{Keys: chunk})
			if err != nil {
				return err
			}
			for _, snapshot := range chunk {
				set.row(snapshot.Key).snapshotPosition = position
			}
		}
	}
	return nil
}

// restateOwnerBalances appends a snapshot of each balance whose latest event is being pruned.
func (s snapshotter) restateOwnerBalances(ctx context.Context, orgByOwner map[domain.ID]domain.ID) error {
	if len(orgByOwner) == 0 {
		return nil
	}
	snapshotsByOrg := map[domain.ID][]domain.OwnerBalanceSnapshot{}
	var snapshot domain.OwnerBalanceSnapshot
	rows, _ := s.tx.Query(ctx, `SELECT owner, balance FROM keyledger.owner_balances WHERE owner = ANY($1) AND position <= $2 ORDER BY owner`,
		slices.Collect(maps.Keys(orgByOwner)), s.pruned.end.Position)
	_, err := pgx.ForEachRow(rows, []any{postgres.Text(&snapshot.Owner), postgres.JSON(&snapshot.OwnerBalance)}, func() error {
		org := orgByOwner[snapshot.Owner]
		snapshotsByOrg[org] = append(snapshotsByOrg[org], snapshot)
		return nil
	})
	if err != nil {
		return fmt.Errorf("read the owners' balances: %w", err)
	}

	writer := NewSpendWriter(s.tx)
	for org, snapshots := range snapshotsByOrg {
		for chunk := range slices.Chunk(snapshots, keysPerEvent) {
			event := &domain.UsagePruned{OwnerBalances: chunk}
			if err := writer.Add(domain.RecordedEvent{Org: org, Kind: domain.KindUsage, Subject: org, Event: event}, ""); err != nil {
				return err
			}
		}
	}
	return writer.Finish()
}

// restateMonths appends a snapshot of each monthly total to which the pruned events contributed.
func (s snapshotter) restateMonths(ctx context.Context) error {
	totalsByOrg, err := s.readMonthsToRestate(ctx)
	if err != nil {
		return err
	}

	for org, totals := range totalsByOrg {
		for chunk := range slices.Chunk(totals, keysPerEvent) {
			event := &domain.UsagePruned{MonthlyTotals: chunk}
			position, err := s.append(org, event)
			if err != nil {
				return err
			}
			restated, err := appendRestatedMonths(nil, &domain.RecordedEvent{Org: org, Position: position, Event: event})
			if err != nil {
				return err
			}
			s.tx.ExecAtCommit(restateMonthsSQL(liveSchema, `(SELECT *, $10::bigint AS position FROM `+unnestRecordsSQL+`) records`),
				append(recordArguments(restated), position)...)
		}
	}
	return nil
}

func (s snapshotter) readMonthsToRestate(ctx context.Context) (map[domain.ID][]domain.MonthlyTotal, error) {
	records := slices.Concat(s.pruned.records, s.pruned.restatedMonths)
	if len(records) == 0 {
		return nil, nil
	}
	rows, _ := s.tx.Query(ctx, `SELECT organization_id, start, keyspace_id, owner, outcome, verifies, `+clampSQL("cost")+`
		FROM (`+byOwner.storedRowsSQL(unnestRecordsSQL)+`) totals WHERE carried <= $10`, append(recordArguments(records), s.pruned.end.Position)...)

	totalsByOrg := map[domain.ID][]domain.MonthlyTotal{}
	var org domain.ID
	var total domain.MonthlyTotal
	var outcome int
	columns := []any{
		postgres.Text(&org), postgres.Time(&total.Month), postgres.Text(&total.Keyspace), postgres.Text(&total.Owner),
		&outcome, &total.Verifies, &total.Cost,
	}
	_, err := pgx.ForEachRow(rows, columns, func() error {
		code, err := codeOfOutcome(outcome)
		if err != nil {
			return err
		}
		total.Code = code
		totalsByOrg[org] = append(totalsByOrg[org], total)
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("read the monthly totals: %w", err)
	}
	return totalsByOrg, nil
}

// appendRestatedMonths appends the monthly totals that an event restates. Each is a record whose hour is the start of the month.
func appendRestatedMonths(restated []record, recorded *domain.RecordedEvent) ([]record, error) {
	event, isPrune := recorded.Event.(*domain.UsagePruned)
	if !isPrune {
		return restated, nil
	}
	for _, total := range event.MonthlyTotals {
		attribution := domain.Attribution{Keyspace: total.Keyspace, Owner: total.Owner}
		used := domain.UsageRecord{Attribution: attribution, Code: total.Code, Verifies: total.Verifies, Cost: total.Cost}
		month, err := newRecord(recorded, "", total.Month, used)
		if err != nil {
			return nil, err
		}
		restated = append(restated, month)
	}
	return restated, nil
}

// restateMonthsSQL returns a statement that replaces monthly totals. records is a source
// of restatements, which also has their positions. The latest one of each total counts.
func restateMonthsSQL(s schema, records string) string {
	return `INSERT INTO ` + s.table(byOwner.name) + ` (` + byOwner.columns() + `, carried)
		SELECT DISTINCT ON (` + byOwner.sharedColumns() + `, hour) ` + byOwner.sharedColumns() + `, 'month', hour, verifies, cost, position
		FROM ` + records + ` ORDER BY ` + byOwner.sharedColumns() + `, hour, position DESC
		ON CONFLICT (` + byOwner.keyColumns() + `) DO UPDATE
		SET verifies = excluded.verifies, cost = excluded.cost, carried = excluded.carried`
}
