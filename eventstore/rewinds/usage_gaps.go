package rewinds

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

// UsageGaps returns the time from each rewind's last surviving event to its discovery, oldest first.
func UsageGaps(ctx context.Context, db postgres.Querier) ([]domain.UsageGap, error) {
	// A rewind that no event survived has no gap, because no key is older than that rewind.
	rows, _ := db.Query(ctx, `SELECT coalesce(greatest(
			(SELECT time FROM keyledger.events e WHERE e.position = r.position),
			(SELECT time FROM keyledger.usage_events u WHERE u.position = r.usage_position)), found_at), found_at
		FROM keyledger.rewinds r ORDER BY found_at`)
	gaps, err := pgx.CollectRows(rows, func(row pgx.CollectableRow) (domain.UsageGap, error) {
		var gap domain.UsageGap
		err := row.Scan(postgres.Time(&gap.From), postgres.Time(&gap.To))
		// A second restore can have put newer events at those positions.
		gap.From = min(gap.From, gap.To)
		return gap, err
	})
	if err != nil {
		return nil, fmt.Errorf("read the times that rewinds have lost: %w", err)
	}
	return gaps, nil
}
