package listing

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/keyledger/keyledger/domain"
)

// KeysWithHashes finds an organization's keys, including its root keys, by the hash
// of a current or a retired secret. The result has each key under all of its
// hashes, not only under those that were asked for.
func (s *Session) KeysWithHashes(ctx context.Context, org domain.ID, hashes []domain.Hash) (map[domain.Hash]domain.Key, error) {
	return findKeysByHash(ctx, s.Keys.selectWhere, org, hashes)
}

// KeySummariesWithHashes is like KeysWithHashes, but returns summaries: see [Rows.LoadSummaries].
func (s *Session) KeySummariesWithHashes(ctx context.Context, org domain.ID, hashes []domain.Hash) (map[domain.Hash]domain.Key, error) {
	return findKeysByHash(ctx, s.Keys.selectSummariesWhere, org, hashes)
}

// selectKeysFunc returns the keys that meet an SQL condition.
type selectKeysFunc func(ctx context.Context, condition string, args ...any) ([]domain.Key, error)

func findKeysByHash(
	ctx context.Context, selectKeys selectKeysFunc, org domain.ID, hashes []domain.Hash,
) (map[domain.Hash]domain.Key, error) {
	hashBytes := make([][]byte, len(hashes))
	for i := range hashes {
		hashBytes[i] = hashes[i][:]
	}

	// Each hash is looked up by itself. Without statistics, Postgres would expect a thousand hashes to match most keys, and read them all.
	keys, err := selectKeys(ctx, `id = ANY(ARRAY(SELECT id FROM unnest($1::bytea[]) wanted, LATERAL (
		SELECT id FROM keyledger.keys WHERE secret_hash = wanted UNION ALL
		SELECT id FROM keyledger.keys WHERE retired_hashes IS NOT NULL AND retired_hashes @> ARRAY[wanted] OFFSET 0) found))`, hashBytes)
	if err != nil {
		return nil, err
	}

	keysByHash := make(map[domain.Hash]domain.Key, len(keys))
	for _, key := range keys {
		if key.Org != org {
			continue
		}
		keysByHash[key.Hash] = key
		for _, retired := range key.RetiredSecrets {
			keysByHash[retired.Hash] = key
		}
	}
	return keysByHash, nil
}

// SecretHolder is the key that answers for a secret, and the hash under which the key has or had that secret.
type SecretHolder struct {
	Key  domain.Key
	Hash domain.Hash
}

// HoldersOfSecrets returns a holder for each secret, among an organization's keys of one kind. If keys of several hash
// schemes have a secret, [domain.SecretStatus] decides. If no key has or had a secret, its holder's key does not exist.
// The keys are summaries: see [Rows.LoadSummaries].
func (s *Session) HoldersOfSecrets(ctx context.Context, org domain.ID, kind domain.Kind, secrets []domain.Secret) ([]SecretHolder, error) {
	hashesOfSecrets := make([][]domain.Hash, len(secrets))
	for i, secret := range secrets {
		hashesOfSecrets[i] = secret.Hashes()
	}
	keysByHash, err := s.KeySummariesWithHashes(ctx, org, slices.Concat(hashesOfSecrets...))
	if err != nil {
		return nil, err
	}
	cascades, err := s.PendingCascades(ctx, org)
	if err != nil {
		return nil, err
	}
	status := func(holder SecretHolder) domain.SecretStatus {
		key := holder.Key.WithPendingCascades(cascades)
		return key.SecretStatus(holder.Hash, s.now)
	}

	holders := make([]SecretHolder, len(secrets))
	for i, hashes := range hashesOfSecrets {
		for _, hash := range hashes {
			candidate := SecretHolder{Key: keysByHash[hash], Hash: hash}
			if !candidate.Key.Exists() || candidate.Key.Kind() != kind {
				continue
			}
			if !holders[i].Key.Exists() || status(candidate) < status(holders[i]) {
				holders[i] = candidate
			}
		}
	}
	return holders, nil
}

// UnrevokedRootKeys returns an organization's root keys whose revocation is not in the log.
func (s *Session) UnrevokedRootKeys(ctx context.Context, org domain.ID) ([]domain.Key, error) {
	return s.Keys.selectWhere(ctx, "root AND organization_id = $1 AND revoked_at IS NULL", org)
}

// KeysWithDueEvents returns summaries of keys, from all organizations, for which [domain.Key.DueEvents] has
// an event. It returns up to limit keys whose expiry or scheduled revocation has been
// reached, and up to limit keys that expire within the warning period and have had no warning.
func (s *Session) KeysWithDueEvents(ctx context.Context, warning time.Duration, limit int) ([]domain.Key, error) {
	return s.Keys.selectSummariesWhere(ctx, `id = ANY(ARRAY(
		(SELECT id FROM keyledger.keys WHERE status_until <= $1 ORDER BY status_until LIMIT $3) UNION ALL
		(SELECT id FROM keyledger.keys WHERE expires_at <= $2 AND announced = 0 AND revoked_at IS NULL ORDER BY expires_at LIMIT $3)))`,
		s.now.Std(), s.now.Add(warning).Std(), limit)
}

// RecoverableKeys returns summaries of the next batch of recoverable keys that are not revoked,
// from all organizations and in order of id. Pass "" for the first batch.
func (s *Session) RecoverableKeys(ctx context.Context, after domain.ID, limit int) ([]domain.Key, error) {
	return s.Keys.selectSummariesWhere(ctx, "recoverable AND revoked_at IS NULL AND id > $1 ORDER BY id LIMIT $2", after, limit)
}

// CountLiveKeysOfOwner counts an owner's active and disabled keys in one keyspace, up to limit.
// A key that a pending cascade has revoked counts until its own event is recorded.
func (s *Session) CountLiveKeysOfOwner(ctx context.Context, owner, keyspace domain.ID, limit int) (int, error) {
	if err := s.Flush(ctx); err != nil {
		return 0, err
	}

	status := fmt.Sprintf(keyStatusSQL, "$3", "false")
	var count int
	err := s.db.QueryRow(ctx, `SELECT count(*) FROM (
			SELECT FROM keyledger.keys WHERE owner = $1 AND keyspace_id = $2 AND `+status+` IN ('active', 'disabled') LIMIT $4
		) live`, owner, keyspace, s.now.Std(), limit).Scan(&count)
	if err != nil {
		return 0, fmt.Errorf("count the keys of owner %s: %w", owner, err)
	}
	return count, nil
}
