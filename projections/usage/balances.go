package usage

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

// ReadBalances returns each key's balance after its last spend. A key that has never spent a credit is left out.
func ReadBalances(ctx context.Context, db postgres.Querier, keys []domain.ID) (map[domain.ID]domain.Balance, error) {
	balances := make(map[domain.ID]domain.Balance, len(keys))
	if len(keys) == 0 {
		return balances, nil
	}

	var key domain.ID
	var balance domain.Balance
	columns := []any{postgres.Text(&key), &balance.AllowancePosition, &balance.Remaining, postgres.Time(&balance.At)}
	rows, _ := db.Query(ctx, `SELECT key_id, allowance, remaining, spent_at FROM keyledger.balances WHERE key_id = ANY($1)`, keys)
	_, err := pgx.ForEachRow(rows, columns, func() error {
		balances[key] = balance
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("read the balances: %w", err)
	}
	return balances, nil
}

// ReadOwnerBalances is like [ReadBalances], for owners.
func ReadOwnerBalances(ctx context.Context, db postgres.Querier, owners []domain.ID) (map[domain.ID]domain.OwnerBalance, error) {
	balances := make(map[domain.ID]domain.OwnerBalance, len(owners))
	if len(owners) == 0 {
		return balances, nil
	}

	var owner domain.ID
	var balance domain.OwnerBalance
	rows, _ := db.Query(ctx, `SELECT owner, balance FROM keyledger.owner_balances WHERE owner = ANY($1)`, owners)
	_, err := pgx.ForEachRow(rows, []any{postgres.Text(&owner), postgres.JSON(&balance)}, func() error {
		balances[owner] = balance
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("read the owners' balances: %w", err)
	}
	return balances, nil
}
