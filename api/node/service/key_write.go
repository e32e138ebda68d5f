package service

import (
	"context"
	"slices"

	"github.com/keyledger/keyledger/domain"
)

// changeKey runs the steps that every write to one existing key shares. It authorizes the
// caller, loads the key under the log's lock, checks If-Match, and then calls decide.
func changeKey[T writeResult](
	ctx context.Context, ks KeyService, caller Caller, action domain.Action, id domain.ID, options writeOptions,
	decide func(ctx context.Context, tx *writeTx, key domain.Key) (T, error),
) (T, error) {
	var zero T

	// Refuse a caller who has the permission in no keyspace before the write is queued.
	// findAndAuthorize checks the permission again once the key's keyspace is known.
	if err := caller.RequireInAnyKeyspace(action); err != nil {
		return zero, err
	}

	options.prefetchKeys = []domain.ID{id}
	return commit(ctx, ks.service, caller, options, func(ctx context.Context, tx *writeTx) (T, error) {
		key, err := ks.findAndAuthorize(ctx, tx.Session, caller, action, id)
		if err != nil {
			return zero, err
		}
		// If an earlier bulk revoke covers this key, record that revocation first.
		key, err = tx.applyPendingBulkRevoke(ctx, key.ID)
		if err != nil {
			return zero, err
		}

		if err := caller.checkNotHiddenAsRevoked(key, key.Status(tx.now)); err != nil {
			return zero, err
		}
		if key.Root {
			if err := caller.CheckCanManage(key.KeyTerms); err != nil {
				return zero, err
			}
		}
		if err := tx.checkIfMatch(domain.KindKey, key.Version); err != nil {
			return zero, err
		}

		return decide(ctx, tx, key)
	})
}

// recordKeyEvents records a key's events and returns the view of the updated key.
// It refuses events that would leave the organization without a permanent admin, which is
// an enabled root key that has the permission * and no expiry.
func (tx *writeTx) recordKeyEvents(ctx context.Context, key domain.Key, events []domain.Event) (KeyView, error) {
	updated, err := recordEvents(tx, tx.Keys, key, events...)
	if err != nil {
		return KeyView{}, err
	}

	if key.IsPermanentAdmin() && !updated.IsPermanentAdmin() {
		rootKeys, err := tx.UnrevokedRootKeys(ctx, key.Org)
		if err != nil {
			return KeyView{}, err
		}
		if !slices.ContainsFunc(rootKeys, domain.Key.IsPermanentAdmin) {
			return KeyView{}, domain.ErrLockout
		}
	}

	return tx.KeyView(ctx, updated, tx.caller.allowedDetail())
}

// changeKeysInBackground calls decide for each key under the log's lock, and records the events
// that decide returns. The events have no actor. It returns how many keys decide returned events for.
// decide gets only a summary of the key: see [listing.Rows.LoadSummaries].
func (s *Service) changeKeysInBackground(
	ctx context.Context, ids []domain.ID, decide func(key domain.Key, now domain.Time) ([]domain.Event, error),
) (int, error) {
	options := writeOptions{weight: weightOfEvents(len(ids)), ignoreQueueLimit: true}
	return commit(ctx, s, backgroundCaller(), options, func(ctx context.Context, tx *writeTx) (int, error) {
		if err := tx.Keys.LoadSummaries(ctx, ids...); err != nil {
			return 0, err
		}

		changed := 0
		for _, id := range ids {
			key, err := tx.applyPendingBulkRevoke(ctx, id)
			if err != nil {
				return 0, err
			}
			events, err := decide(key, tx.now)
			if err != nil {
				return 0, err
			}
			if _, err := recordEvents(tx, tx.Keys, key, events...); err != nil {
				return 0, err
			}
			if len(events) > 0 {
				changed++
			}
		}
		return changed, nil
	})
}
