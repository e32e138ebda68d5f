package usage

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/go-json-experiment/json"
	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

// SpendKey identifies a charge that has a spend_id.
type SpendKey struct {
	Key     domain.ID
	SpendID string
}

// spendRows is what some events have set in the tables balances, owner_balances and spends.
// The next spend depends on those tables, so they are written with the events, and not by the Consumer.
type spendRows struct {
	keyBalances   map[domain.ID]domain.Balance
	ownerBalances map[domain.ID]positioned[domain.OwnerBalance]
	spends        map[SpendKey]positioned[domain.Spend]
}

// positioned is a value together with the position of the event that set it.
type positioned[T any] struct {
	value    T
	position int64
}

func newSpendRows() spendRows {
	return spendRows{
		keyBalances:   map[domain.ID]domain.Balance{},
		ownerBalances: map[domain.ID]positioned[domain.OwnerBalance]{},
		spends:        map[SpendKey]positioned[domain.Spend]{},
	}
}

func (s spendRows) size() int { return len(s.keyBalances) + len(s.ownerBalances) + len(s.spends) }

// apply applies the next event of the usage log.
func (s spendRows) apply(recorded domain.RecordedEvent) {
	switch event := recorded.Event.(type) {
	case *domain.CreditsSpent:
		s.keyBalances[recorded.Subject] = event.Balance(recorded.Time)
	case *domain.OwnerCreditsSpent:
		s.ownerBalances[recorded.Subject] = positioned[domain.OwnerBalance]{event.OwnerBalance(recorded.Time), recorded.Position}
	case *domain.UsageCharged:
		for _, charge := range event.Charges {
			s.putSpend(domain.Spend{Charge: charge, ChargedAt: recorded.Time}, recorded.Position)
		}
	case *domain.UsageSettled:
		s.putSpend(event.Spend, recorded.Position)
	case *domain.UsagePruned:
		for _, snapshot := range event.Keys {
			if balance := snapshot.Usage().Balance; balance != (domain.Balance{}) {
				s.keyBalances[snapshot.Key] = balance
			}
		}
		for _, snapshot := range event.OwnerBalances {
			s.ownerBalances[snapshot.Owner] = positioned[domain.OwnerBalance]{snapshot.OwnerBalance, recorded.Position}
		}
	}
}

func (s spendRows) putSpend(spend domain.Spend, position int64) {
	if spend.Charge.SpendID != "" {
		s.spends[SpendKey{Key: spend.Charge.Key, SpendID: spend.Charge.SpendID}] = positioned[domain.Spend]{spend, position}
	}
}

// merge applies what later events have set.
func (s spendRows) merge(later spendRows) {
	maps.Copy(s.keyBalances, later.keyBalances)
	maps.Copy(s.ownerBalances, later.ownerBalances)
	maps.Copy(s.spends, later.spends)
}

// queueFunc queues an SQL statement.
type queueFunc func(sql string, args ...any)

// queueWrites queues the statements that store s in a schema's tables.
func (s spendRows) queueWrites(target schema, queue queueFunc) error {
	s.queueKeyBalances(target, queue)
	if err := s.queueOwnerBalances(target, queue); err != nil {
		return err
	}
	return s.queueSpends(target, queue)
}

// write stores s in a schema's tables.
func (s spendRows) write(ctx context.Context, db postgres.Querier, target schema) error {
	var statements pgx.Batch
	if err := s.queueWrites(target, func(sql string, args ...any) { statements.Queue(sql, args...) }); err != nil {
		return err
	}
	if err := db.SendBatch(ctx, &statements).Close(); err != nil {
		return fmt.Errorf("write the balances and the spends: %w", err)
	}
	return nil
}

func (s spendRows) queueKeyBalances(target schema, queue queueFunc) {
	if len(s.keyBalances) == 0 {
		return
	}
	keys := slices.Sorted(maps.Keys(s.keyBalances))
	var allowancePositions, remaining []int64
	var spentAt timestamps
	for _, key := range keys {
		balance := s.keyBalances[key]
		allowancePositions = append(allowancePositions, balance.AllowancePosition)
		remaining = append(remaining, balance.Remaining)
		spentAt = appendTimestamp(spentAt, balance.At)
	}

	queue(`INSERT INTO `+target.table("balances")+` (key_id, allowance, remaining, spent_at)
		SELECT * FROM unnest($1::text[], $2::bigint[], $3::bigint[], $4::timestamptz[])
		ON CONFLICT (key_id) DO UPDATE
		SET allowance = excluded.allowance, remaining = excluded.remaining, spent_at = excluded.spent_at`,
		keys, allowancePositions, remaining, spentAt)
}

func (s spendRows) queueOwnerBalances(target schema, queue queueFunc) error {
	if len(s.ownerBalances) == 0 {
		return nil
	}
	var owners, balances []string
	var positions []int64
	for owner, balance := range s.ownerBalances {
		encoded, err := json.Marshal(balance.value)
		if err != nil {
			return fmt.Errorf("encode the balance of owner %s: %w", owner, err)
		}
		owners = append(owners, string(owner))
		positions = append(positions, balance.position)
		balances = append(balances, string(encoded))
	}

	queue(`INSERT INTO `+target.table("owner_balances")+` (owner, position, balance)
		SELECT * FROM unnest($1::text[], $2::bigint[], $3::text[]::json[])
		ON CONFLICT (owner) DO UPDATE SET position = excluded.position, balance = excluded.balance`, owners, positions, balances)
	return nil
}

func (s spendRows) queueSpends(target schema, queue queueFunc) error {
	if len(s.spends) == 0 {
		return nil
	}
	var keys, spendIDs, spends []string
	var positions []int64
	var chargedAt timestamps
	for id, spend := range s.spends {
		encoded, err := json.Marshal(spend.value)
		if err != nil {
			return fmt.Errorf("encode a spend of key %s: %w", id.Key, err)
		}
		keys = append(keys, string(id.Key))
		spendIDs = append(spendIDs, id.SpendID)
		positions = append(positions, spend.position)
		chargedAt = appendTimestamp(chargedAt, spend.value.ChargedAt)
		spends = append(spends, string(encoded))
	}

	queue(`INSERT INTO `+target.table("spends")+` (key_id, spend_id, position, charged_at, spend)
		SELECT * FROM unnest($1::text[], $2::text[], $3::bigint[], $4::timestamptz[], $5::text[]::json[])
		ON CONFLICT (key_id, spend_id) DO UPDATE
		SET position = excluded.position, charged_at = excluded.charged_at, spend = excluded.spend`,
		keys, spendIDs, positions, chargedAt, spends)
	return nil
}

// SpendWriter adds the events of spends and settles to an append, and stores the balances and spend ids that they set.
type SpendWriter struct {
	tx        *eventstore.Tx
	spendRows spendRows
}

// NewSpendWriter returns a SpendWriter for an append to the usage log.
func NewSpendWriter(tx *eventstore.Tx) *SpendWriter {
	return &SpendWriter{tx: tx, spendRows: newSpendRows()}
}

// Add adds an event to the log. It fills in the event's position and time.
func (w *SpendWriter) Add(recorded domain.RecordedEvent, keyspace domain.ID) error {
	envelope, err := eventstore.NewEnvelope(recorded, keyspace)
	if err != nil {
		return err
	}
	w.tx.Add(envelope)

	recorded.Position = w.tx.Head().Position
	recorded.Time = w.tx.Now
	w.spendRows.apply(recorded)
	return nil
}

// Finish makes the append's commit write the tables. Call it once, after the last Add.
func (w *SpendWriter) Finish() error {
	return w.spendRows.queueWrites(liveSchema, w.tx.ExecAtCommit)
}
