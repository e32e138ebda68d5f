package eventstore

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

// CacheID identifies a client's cache. The client chooses Name, and only its own root key can act on that cache.
type CacheID struct {
	Org, RootKey domain.ID
	Name         string
}

// CacheLease is a cache's permission to answer from its memory, as stored in the database.
type CacheLease struct {
	CacheID
	Description string
	StartedAt   time.Time
	Until       time.Time
	// Acknowledged is the position up to which the cache has applied its invalidations.
	Acknowledged int64
	// Now is the database's time when the lease was read.
	Now time.Time
}

const (
	// CacheRetention is how long a cache's row is kept after its lease has ended.
	CacheRetention = 24 * time.Hour
	// endedCachesPerLiveCache bounds the rows of an organization whose processes keep restarting.
	endedCachesPerLiveCache = 4

	matchesCacheIDSQL = `organization_id = $1 AND root_key_id = $2 AND id = $3`
)

// The reasons why a cache gets no lease.
var (
	ErrTooManyCaches = errors.New("the organization has too many caches")
	ErrCacheClosed   = errors.New("the cache has been closed")
)

// CacheLeases returns the leases that have not ended, oldest cache first.
func CacheLeases(ctx context.Context, db postgres.Querier) ([]CacheLease, error) {
	rows, _ := db.Query(ctx, `SELECT organization_id, root_key_id, id, description, started_at, lease_until, acknowledged, statement_timestamp()
		FROM keyledger.caches WHERE lease_until > statement_timestamp() ORDER BY started_at`)
	leases, err := pgx.CollectRows(rows, pgx.RowToStructByPos[CacheLease])
	if err != nil {
		return nil, fmt.Errorf("read the caches' leases: %w", err)
	}
	return leases, nil
}

// CountCacheLeases returns the number of leases that have not ended.
func CountCacheLeases(ctx context.Context, db postgres.Querier) (int, error) {
	var count int
	if err := db.QueryRow(ctx, `SELECT count(*) FROM keyledger.caches WHERE lease_until > statement_timestamp()`).Scan(&count); err != nil {
		return 0, fmt.Errorf("count the caches' leases: %w", err)
	}
	return count, nil
}

// HasCaches reports whether any cache of an organization has had a lease within about the last CacheRetention.
func HasCaches(ctx context.Context, db postgres.Querier, org domain.ID) (bool, error) {
	var found bool
	if err := db.QueryRow(ctx, `SELECT EXISTS (SELECT FROM keyledger.caches WHERE organization_id = $1)`, org).Scan(&found); err != nil {
		return false, fmt.Errorf("look for the organization's caches: %w", err)
	}
	return found, nil
}

// CacheLeaseRequest is a request for a lease from a cache that has none.
type CacheLeaseRequest struct {
	CacheID
	Description string
	Length      time.Duration
	// MaxCaches is how many of the organization's caches may have a lease at once.
	MaxCaches int
}

// StartCacheLease counts a cache among its organization's caches. The client may trust the lease only after [CachePolls] has renewed it.
func StartCacheLease(ctx context.Context, db postgres.Querier, lease CacheLeaseRequest) error {
	var closed, started bool
	var batch pgx.Batch
	queueBeginAndLockCaches(&batch, lease.Org)
	batch.Queue(`INSERT INTO keyledger.caches AS c (organization_id, root_key_id, id, description, started_at, lease_until, acknowledged)
		SELECT $1, $2, $3, $4, clock_timestamp(), clock_timestamp() + $5::interval, 0
		WHERE (SELECT count(*) FROM keyledger.caches WHERE organization_id = $1 AND lease_until > clock_timestamp()) < $6
		ON CONFLICT (organization_id, root_key_id, id) DO UPDATE SET lease_until = greatest(c.lease_until, excluded.lease_until) WHERE NOT c.closed`,
		lease.Org, lease.RootKey, lease.Name, lease.Description, lease.Length, lease.MaxCaches)
	queuePruneEndedCaches(&batch, lease.Org, lease.MaxCaches)
	batch.Queue(`SELECT coalesce(bool_or(closed), false), coalesce(bool_or(lease_until > now()), false) FROM keyledger.caches WHERE `+matchesCacheIDSQL,
		lease.Org, lease.RootKey, lease.Name).QueryRow(func(row pgx.Row) error { return row.Scan(&closed, &started) })
	batch.Queue(`COMMIT`)
	if err := db.SendBatch(ctx, &batch).Close(); err != nil {
		return fmt.Errorf("start a cache's lease: %w", err)
	}

	switch {
	case closed:
		return ErrCacheClosed
	case !started:
		return ErrTooManyCaches
	}
	return nil
}

// queueBeginAndLockCaches begins a transaction that may add a row to an organization's caches.
func queueBeginAndLockCaches(batch *pgx.Batch, org domain.ID) {
	batch.Queue(`BEGIN ISOLATION LEVEL READ COMMITTED`)
	batch.Queue(`SELECT pg_advisory_xact_lock(hashtext('keyledger.caches'), hashtext($1)), `+localCommitSQL, org)
}

// queuePruneEndedCaches deletes the oldest rows of an organization that has too many caches whose leases have ended.
func queuePruneEndedCaches(batch *pgx.Batch, org domain.ID, maxCaches int) {
	batch.Queue(`DELETE FROM keyledger.caches WHERE organization_id = $1 AND lease_until <= clock_timestamp() AND (root_key_id, id) IN (
		SELECT root_key_id, id FROM keyledger.caches WHERE organization_id = $1 ORDER BY lease_until DESC OFFSET $2)`,
		org, (1+endedCachesPerLiveCache)*maxCaches)
}

// renewCacheLeases extends the leases that have not ended, records each poll's cursor as acknowledged, and returns the caches that it renewed.
// It ignores a cursor that names no event of the log. Like a node's renewal, it does not wait for a standby.
func (s *Store) renewCacheLeases(ctx context.Context, polls []*pendingPoll, length time.Duration) (map[CacheID]bool, error) {
	var (
		orgs, rootKeys []domain.ID
		names          []string
		positions      []int64
		hashes         [][]byte
	)
	for _, poll := range polls {
		orgs = append(orgs, poll.Cache.Org)
		rootKeys = append(rootKeys, poll.Cache.RootKey)
		names = append(names, poll.Cache.Name)
		positions = append(positions, poll.Cursor.Position)
		hashes = append(hashes, poll.Cursor.Hash[:])
	}

	// The rows are locked in one order, so that two nodes with the same caches cannot deadlock.
	rows, _ := s.controlPool.Query(ctx, `WITH live AS (
			SELECT organization_id, root_key_id, id, poll.position
			FROM unnest($1::text[], $2::text[], $3::text[], $4::bigint[], $5::bytea[]) poll (organization_id, root_key_id, id, position, hash)
			JOIN keyledger.caches c USING (organization_id, root_key_id, id)
			WHERE c.lease_until > clock_timestamp() AND NOT c.closed
			AND poll.hash = (SELECT hash FROM keyledger.events WHERE position = poll.position)
			ORDER BY 1, 2, 3 FOR UPDATE OF c)
		UPDATE keyledger.caches c SET acknowledged = live.position, lease_until = greatest(c.lease_until, clock_timestamp() + $6::interval)
		FROM live WHERE (c.organization_id, c.root_key_id, c.id) = (live.organization_id, live.root_key_id, live.id)
		RETURNING c.organization_id, c.root_key_id, c.id, `+localCommitSQL,
		orgs, rootKeys, names, positions, hashes, length)

	renewed := map[CacheID]bool{}
	var cache CacheID
	_, err := pgx.ForEachRow(rows, []any{&cache.Org, &cache.RootKey, &cache.Name, nil}, func() error {
		renewed[cache] = true
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("renew the caches' leases: %w", err)
	}
	return renewed, nil
}

// CloseCache ends a cache's lease for good, so that a poll which is still under way can neither renew the lease nor start it.
// maxCaches is as in [CacheLeaseRequest].
func CloseCache(ctx context.Context, db postgres.Querier, cache CacheID, maxCaches int) error {
	var batch pgx.Batch
	queueBeginAndLockCaches(&batch, cache.Org)
	batch.Queue(`INSERT INTO keyledger.caches AS c (organization_id, root_key_id, id, description, started_at, lease_until, acknowledged, closed)
		VALUES ($1, $2, $3, '', clock_timestamp(), clock_timestamp(), 0, true)
		ON CONFLICT (organization_id, root_key_id, id) DO UPDATE SET closed = true, lease_until = least(c.lease_until, clock_timestamp())`,
		cache.Org, cache.RootKey, cache.Name)
	queuePruneEndedCaches(&batch, cache.Org, maxCaches)
	batch.Queue(`COMMIT`)
	if err := db.SendBatch(ctx, &batch).Close(); err != nil {
		return fmt.Errorf("close a cache: %w", err)
	}
	return nil
}

// DeleteEndedCaches deletes the rows of the caches whose leases ended more than CacheRetention ago.
func DeleteEndedCaches(ctx context.Context, db postgres.Querier) error {
	if _, err := db.Exec(ctx, `DELETE FROM keyledger.caches WHERE lease_until < now() - $1::interval`, CacheRetention); err != nil {
		return fmt.Errorf("delete the caches that have ended: %w", err)
	}
	return nil
}
