package service

import (
	"context"
	"slices"
	"time"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/projections/listing"
)

// A cascade revokes all the keys of an owner or a keyspace with one event. Each key's
// own key.revoked event is recorded afterwards, in batches, so that no write holds the
// log's lock for long. The cascade is pending until every key has its own event.

// cascadeWaitTimeout is how long a request works on a cascade before it leaves the rest to RunCascades.
const cascadeWaitTimeout = 15 * time.Second

// backgroundBatchSize is how many keys or webhooks a background job handles in one write.
// Tests lower it, so that a few keys are enough to leave a cascade pending.
var backgroundBatchSize = 250

// applyPendingBulkRevoke records the key's revocation if a pending cascade covers the key, and returns
// the updated key. A cascade revokes many keys with one event, and is pending until each of those
// keys has its own key.revoked event: see [domain.Cascade].
//
// Every write must call applyPendingBulkRevoke before making a decision about a key.
// The key must already be loaded in tx.
func (tx *writeTx) applyPendingBulkRevoke(ctx context.Context, keyID domain.ID) (domain.Key, error) {
	key := tx.Keys.Cached(keyID)
	cascades, err := tx.PendingCascades(ctx, key.Org)
	if err != nil {
		return domain.Key{}, err
	}

	for _, cascade := range cascades {
		key, err = recordEvents(tx.withActor(cascade.Actor), tx.Keys, key, cascade.Revoke(key)...)
		if err != nil {
			return domain.Key{}, err
		}
	}
	return key, nil
}

// previewCascade returns the cascade that the event would start if it were recorded next. It records nothing.
func (tx *writeTx) previewCascade(started *domain.CascadeStarted) domain.Cascade {
	recorded := domain.RecordedEvent{Org: tx.caller.Org, Position: tx.nextPosition(), Event: started}
	return domain.Cascade{}.Apply(recorded)
}

// startCascade revokes the keys that the event selects, and records the events of the first batch of
// those keys. If there are no such keys, it records nothing and returns the zero Cascade.
func (tx *writeTx) startCascade(ctx context.Context, started *domain.CascadeStarted) (domain.Cascade, error) {
	if err := tx.checkExpectedRevocations(ctx, started.KeySelector); err != nil {
		return domain.Cascade{}, err
	}
	if started.IsEmpty() {
		return domain.Cascade{}, nil
	}
	affected, err := tx.KeysPendingCascade(ctx, tx.previewCascade(started), domain.SubjectInfo{}, 1)
	if err != nil {
		return domain.Cascade{}, err
	}
	if len(affected) == 0 {
		return domain.Cascade{}, nil
	}

	cascade, err := recordEvents(tx, tx.Cascades, domain.Cascade{SubjectInfo: tx.newSubjectInfo()}, started)
	if err != nil {
		return domain.Cascade{}, err
	}
	if _, err := tx.advanceCascade(ctx, cascade.ID, domain.SubjectInfo{}); err != nil {
		return domain.Cascade{}, err
	}

	// The first batch may have finished the cascade, so return its current row.
	return tx.Cascades.Cached(cascade.ID), nil
}

// advanceCascade records the events of a cascade's next batch of keys, starting after cursor.
// It returns the cursor for the following batch, or the zero SubjectInfo once the cascade is finished.
func (tx *writeTx) advanceCascade(ctx context.Context, id domain.ID, cursor domain.SubjectInfo) (domain.SubjectInfo, error) {
	if err := tx.Cascades.Load(ctx, id); err != nil {
		return domain.SubjectInfo{}, err
	}
	cascade := tx.Cascades.Cached(id)
	if cascade.Finished {
		return domain.SubjectInfo{}, nil
	}

	// The events are attributed to the actor who started the cascade.
	tx = tx.withActor(cascade.Actor)

	batchSize := cascadeBatchSize(cascade)
	batch, err := tx.KeysPendingCascade(ctx, cascade, cursor, batchSize)
	if err != nil {
		return domain.SubjectInfo{}, err
	}
	mayHaveMoreKeys := len(batch) == batchSize
	if cascade.Erase {
		loaded, err := tx.loadDetailsOfFirstKeys(ctx, batch)
		if err != nil {
			return domain.SubjectInfo{}, err
		}
		mayHaveMoreKeys = mayHaveMoreKeys || loaded < len(batch)
		batch = batch[:loaded]
	}

	for _, pending := range batch {
		key, err := tx.applyPendingBulkRevoke(ctx, pending.ID)
		if err != nil {
			return domain.SubjectInfo{}, err
		}
		if cascade.Erase {
			if _, err := recordEvents(tx, tx.Keys, key, key.Erase(tx.now)...); err != nil {
				return domain.SubjectInfo{}, err
			}
		}
	}

	if mayHaveMoreKeys {
		return batch[len(batch)-1].SubjectInfo, nil
	}
	if _, err := recordEvents(tx, tx.Cascades, cascade, &domain.CascadeFinished{}); err != nil {
		return domain.SubjectInfo{}, err
	}
	return domain.SubjectInfo{}, nil
}

// cascadeBatchSize returns how many keys one write handles. Each key's event has its own copy of the reason.
func cascadeBatchSize(cascade domain.Cascade) int {
	if cascade.Reason == "" {
		return backgroundBatchSize
	}
	return min(backgroundBatchSize, eventstore.MaxBatchWeight/len(cascade.Reason))
}

// loadDetailsOfFirstKeys loads whole keys until their details fill a batch, and returns how many it has loaded.
// An erasure rewrites a key's whole row, so a summary is not enough.
func (tx *writeTx) loadDetailsOfFirstKeys(ctx context.Context, summaries []domain.Key) (int, error) {
	loaded, weight := 0, 0
	for ids := range slices.Chunk(listing.IDs(summaries), prefetchGroupSize) {
		if err := tx.Keys.Load(ctx, ids...); err != nil {
			return 0, err
		}
		for _, id := range ids {
			loaded++
			weight += weightOfKeyDetails(tx.Keys.Cached(id))
			if weight >= eventstore.MaxBatchWeight {
				return loaded, nil
			}
		}
	}
	return loaded, nil
}

// commitCascadeBatch runs advanceCascade in a write of its own, which uses the turn of the cascade's organization.
func (s *Service) commitCascadeBatch(ctx context.Context, org, id domain.ID, cursor domain.SubjectInfo) (domain.SubjectInfo, error) {
	// A key can get two events: its revocation and its erasure.
	options := writeOptions{weight: weightOfEvents(2 * backgroundBatchSize), ignoreQueueLimit: true, skipCaches: true}
	return commit(ctx, s, Caller{Org: org}, options, func(ctx context.Context, tx *writeTx) (domain.SubjectInfo, error) {
		return tx.advanceCascade(ctx, id, cursor)
	})
}

// tryToFinishCascade works on a cascade for at most cascadeWaitTimeout.
// It ignores errors, because RunCascades finishes whatever is left.
func (s *Service) tryToFinishCascade(ctx context.Context, org, id domain.ID) {
	ctx, cancel := context.WithTimeout(ctx, cascadeWaitTimeout)
	defer cancel()

	var cursor domain.SubjectInfo
	for {
		next, err := s.commitCascadeBatch(ctx, org, id, cursor)
		if err != nil || !next.Exists() {
			return
		}
		cursor = next
	}
}
