package service

import (
	"context"
	"slices"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/projections/listing"
)

// idleBatch is the result of checking one batch of keys.
type idleBatch struct {
	// next is where the next batch starts. It is zero after the last batch.
	next domain.SubjectInfo
	// activeKeys counts the keys that were checked and not disabled.
	activeKeys int
}

// disableNextIdleKeys checks one batch of an organization's active keys, and disables those that are idle.
// It takes the log's lock only if it has found any. shortestIdleSeconds is the organization's strictest policy.
func (s *Service) disableNextIdleKeys(
	ctx context.Context, org domain.ID, shortestIdleSeconds int64, after domain.SubjectInfo, knownUntil domain.Time,
) (idleBatch, error) {
	// A key that is younger than this cannot be idle under any of the organization's policies.
	createdNoLaterThan := domain.KeyPolicy{DisableAfterIdleSeconds: shortestIdleSeconds}.IdleCutoff(domain.KnownUsage{Until: knownUntil})

	var keys []domain.Key
	idle, err := readWithoutQueueing(ctx, s, func(session *listing.Session) ([]domain.ID, error) {
		var err error
		keys, err = session.NextActiveKeys(ctx, org, createdNoLaterThan, after, backgroundBatchSize)
		if err != nil {
			return nil, err
		}
		return findIdleKeys(ctx, session, keys, knownUntil)
	})
	if err != nil {
		return idleBatch{}, err
	}

	batch := idleBatch{activeKeys: len(keys)}
	if len(keys) == backgroundBatchSize {
		batch.next = keys[len(keys)-1].SubjectInfo
	}
	if len(idle) == 0 {
		return batch, nil
	}

	options := writeOptions{weight: weightOfEvents(len(idle)), ignoreQueueLimit: true, skipCaches: true}
	disabled, err := commit(ctx, s, Caller{Org: org}, options, func(ctx context.Context, tx *writeTx) (int, error) {
		return tx.disableIfStillIdle(ctx, idle, knownUntil)
	})
	if err != nil {
		return idleBatch{}, err
	}
	batch.activeKeys -= disabled
	return batch, nil
}

func findIdleKeys(ctx context.Context, session *listing.Session, keys []domain.Key, knownUntil domain.Time) ([]domain.ID, error) {
	if len(keys) == 0 {
		return nil, nil
	}
	hasCaches, err := eventstore.HasCaches(ctx, session.DB(), keys[0].Org)
	if err != nil {
		return nil, err
	}
	if hasCaches {
		// A cache may have uses that it has not reported, or never will. Each came within this time of a verify that a node counted.
		knownUntil = knownUntil.Add(-domain.MaxVerdictLifetime)
	}
	known, err := knownUsage(ctx, session, knownUntil)
	if err != nil {
		return nil, err
	}
	return session.IdleAmong(ctx, keys, known)
}

// disableIfStillIdle judges the keys again, because a key may have been used or enabled, or
// its policy may have changed, while the write waited. It returns how many keys it has disabled.
func (tx *writeTx) disableIfStillIdle(ctx context.Context, ids []domain.ID, knownUntil domain.Time) (int, error) {
	if err := tx.Keys.LoadSummaries(ctx, ids...); err != nil {
		return 0, err
	}
	keys := make([]domain.Key, len(ids))
	for i, id := range ids {
		var err error
		keys[i], err = tx.applyPendingBulkRevoke(ctx, id)
		if err != nil {
			return 0, err
		}
	}
	// The events of this batch are not in the database yet, so a key that the batch has changed is left for the next scan.
	keys = slices.DeleteFunc(keys, func(key domain.Key) bool { return !key.Exists() || key.ChangedPosition > tx.log.Start.Head.Position })

	idle, err := findIdleKeys(ctx, tx.Session, keys, knownUntil)
	if err != nil {
		return 0, err
	}
	disabled := 0
	for _, id := range idle {
		key := tx.Keys.Cached(id)
		policy, err := tx.KeyPolicy(ctx, key.Org, key.Keyspace)
		if err != nil {
			return 0, err
		}
		events := key.DisableAsIdle(policy, tx.now)
		if _, err := recordEvents(tx, tx.Keys, key, events...); err != nil {
			return 0, err
		}
		disabled += len(events)
	}
	return disabled, nil
}
