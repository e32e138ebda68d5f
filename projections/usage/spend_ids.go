package usage

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

// ReadSpends returns those of the spends that were charged within domain.SpendLifetime before now.
func ReadSpends(ctx context.Context, db postgres.Querier, ids []SpendKey, now domain.Time) (map[SpendKey]domain.Spend, error) {
	spends := map[SpendKey]domain.Spend{}
	if len(ids) == 0 {
		return spends, nil
	}
	keys := make([]string, len(ids))
	spendIDs := make([]string, len(ids))
	for i, id := range ids {
		keys[i] = string(id.Key)
		spendIDs[i] = id.SpendID
	}

	// The table grows too fast for its statistics. LIMIT makes the planner look up each id, and never scan.
	rows, _ := db.Query(ctx, `SELECT found.spend FROM unnest($1::text[], $2::text[]) wanted (key_id, spend_id), LATERAL (
			SELECT spend FROM keyledger.spends WHERE key_id = wanted.key_id AND spend_id = wanted.spend_id LIMIT 1
		) found`, keys, spendIDs)
	var spend domain.Spend
	_, err := pgx.ForEachRow(rows, []any{postgres.JSON(&spend)}, func() error {
		if spend.ChargedAt.Add(domain.SpendLifetime) > now {
			spends[SpendKey{Key: spend.Charge.Key, SpendID: spend.Charge.SpendID}] = spend
		}
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("read the spend ids: %w", err)
	}
	return spends, nil
}

// expiredSpendSQL is a condition on the table spends. It uses the database's clock, as the spends do.
var expiredSpendSQL = fmt.Sprintf(`charged_at <= now() - interval '%d hours'`, int(domain.SpendLifetime.Hours()))

// prunedSpendSQL is a condition on the table spends. It matches only if the usage log is kept for less than a spend's lifetime.
const prunedSpendSQL = `position <= (SELECT pruned_position FROM keyledger.heads WHERE log = 'usage')`

// DeleteExpiredSpends forgets the spend ids that are older than domain.SpendLifetime. Several nodes may call it at once.
func DeleteExpiredSpends(ctx context.Context, db postgres.Querier) error {
	// A spend that reuses an expired id waits for the statement that deletes that id, so each statement is short.
	const batchSize = 5000
	for {
		deleted, err := db.Exec(ctx, `DELETE FROM keyledger.spends WHERE ctid = ANY(ARRAY(
			SELECT ctid FROM keyledger.spends WHERE `+expiredSpendSQL+` ORDER BY charged_at LIMIT $1 FOR UPDATE SKIP LOCKED))`, batchSize)
		if err != nil {
			return fmt.Errorf("delete the expired spend ids: %w", err)
		}
		if deleted.RowsAffected() < batchSize {
			return nil
		}
	}
}
