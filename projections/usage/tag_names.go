package usage

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/eventstore/postgres"
)

// TagNames returns up to query.Limit names of the tags in one key's usage, starting with the name that has the most verifies.
// query.Filter.Key must be set, because the rollups that answer other queries may have no tags.
func TagNames(ctx context.Context, db postgres.Querier, query Query) ([]string, error) {
	var args arguments
	sql := `SELECT name FROM (` + query.sourcesSQL([]string{"tags"}, &args) + `) usage, jsonb_object_keys(tags) name
		GROUP BY name HAVING sum(verifies) > 0 ORDER BY sum(verifies) DESC, name COLLATE "C" LIMIT ` + args.add(query.Limit)

	rows, err := db.Query(ctx, sql, args...)
	if err != nil {
		return nil, fmt.Errorf("find the names of a key's tags: %w", err)
	}
	names, err := pgx.CollectRows(rows, pgx.RowTo[string])
	if err != nil {
		return nil, fmt.Errorf("read the names of a key's tags: %w", err)
	}
	return names, nil
}
