package eventstore

import (
	"context"
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/eventstore/postgres"
)

// ErrUnknownCache means that a cache has never had a lease, or that its row has been deleted.
var ErrUnknownCache = errors.New("the cache is unknown")

// ClaimCacheReport returns true if the caller must count a cache's numbered report.
// It returns false if another caller has already claimed this number or a later one.
//
// claim is a random number. After an error, call again with the same claim to learn whether the first call committed.
// That works until the cache has made 64 further reports.
func ClaimCacheReport(ctx context.Context, db postgres.Querier, cache CacheID, number, claim int64) (bool, error) {
	var claimed bool
	err := db.QueryRow(ctx, `UPDATE keyledger.caches SET last_report = greatest(last_report, $4),
			report_claims = CASE WHEN last_report < $4 THEN ($5::bigint || report_claims)[1:64] ELSE report_claims END
		WHERE `+matchesCacheIDSQL+` RETURNING $5 = ANY(report_claims), `+forceDurableCommitSQL,
		cache.Org, cache.RootKey, cache.Name, number, claim).Scan(&claimed, nil)
	if errors.Is(err, pgx.ErrNoRows) {
		return false, ErrUnknownCache
	}
	if err != nil {
		return false, fmt.Errorf("claim a cache's report: %w", err)
	}
	return claimed, nil
}
