package listing

import (
	"context"
	"fmt"
	"time"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

// keyIsIdleSQL is the condition that a row of keys was not used, created or enabled after the time %[1]s.
//
// The time of the last enable is only in the log, which is read only for an unused key that has changed since then.
// The import of a key counts as its creation, unless the import said when the key was last used.
// The scalar subqueries make Postgres look each key up, and never scan the other tables.
const keyIsIdleSQL = `CASE
	WHEN keys.created_at > %[1]s OR keys.imported_last_used_at > %[1]s THEN false
	WHEN (SELECT u.last_used_at FROM keyledger.last_used u WHERE u.key_id = keys.id) > %[1]s THEN false
	WHEN keys.updated_at <= %[1]s THEN true
	ELSE ((SELECT max(e.time) FROM keyledger.events e WHERE e.subject = keys.id
		AND (e.type = 'key.enabled' OR (e.type = 'key.created' AND keys.imported_last_used_at IS NULL))) > %[1]s) IS NOT TRUE
	END`

// NextActiveKeys returns the next batch of an organization's customer keys whose stored status is active, oldest first.
// The batch starts after the key in after, which is zero for the first batch. The keys have only their SubjectInfo and Keyspace.
// Call it only in a snapshot, because it changes the planner's settings for the rest of the transaction.
func (s *Session) NextActiveKeys(
	ctx context.Context, org domain.ID, createdBy domain.Time, after domain.SubjectInfo, limit int,
) ([]domain.Key, error) {
	// With stale statistics, the planner would sort all the organization's keys for every batch.
	if _, err := s.db.Exec(ctx, `SET LOCAL enable_sort = off`); err != nil {
		return nil, fmt.Errorf("disable sorts in the planner: %w", err)
	}

	columns := func(key *domain.Key) []column {
		return subjectColumns(&key.SubjectInfo, column{"keyspace_id", postgres.Text(&key.Keyspace)})
	}
	var query listQuery
	query.whereArgs("status = 'active' AND NOT root AND organization_id = %s AND created_at <= %s", org, createdBy.Std())
	selectFrom := Keys.selectColumnsFrom(columns(new(domain.Key)))
	sql, args := query.build(selectFrom, scanRange{start: after, direction: towardNewer, limit: limit})
	return Keys.queryColumns(ctx, s.db, columns, sql, args...)
}

// IdleAmong returns the ids of those keys that are idle under their policies. It does not check their status.
// It judges the keys as they are committed, without this session's changes.
func (s *Session) IdleAmong(ctx context.Context, keys []domain.Key, known domain.KnownUsage) ([]domain.ID, error) {
	var keyspaces []domain.ID
	for _, key := range keys {
		keyspaces = append(keyspaces, key.Keyspace)
	}
	if err := s.Keyspaces.Load(ctx, domain.Distinct(keyspaces)...); err != nil {
		return nil, err
	}

	var ids []domain.ID
	var cutoffs []time.Time
	for _, key := range keys {
		policy, err := s.KeyPolicy(ctx, key.Org, key.Keyspace)
		if err != nil {
			return nil, err
		}
		if cutoff := policy.IdleCutoff(known); cutoff != 0 {
			ids = append(ids, key.ID)
			cutoffs = append(cutoffs, cutoff.Std())
		}
	}
	if len(ids) == 0 {
		return nil, nil
	}

	idle, err := queryIDs(ctx, s.db, `SELECT candidate.id FROM unnest($1::text[], $2::timestamptz[]) candidate (id, cutoff)
		WHERE (SELECT `+fmt.Sprintf(keyIsIdleSQL, "candidate.cutoff")+` FROM keyledger.keys WHERE keys.id = candidate.id COLLATE "C")`, ids, cutoffs)
	if err != nil {
		return nil, fmt.Errorf("find the idle keys: %w", err)
	}
	return idle, nil
}
