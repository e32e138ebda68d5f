package service

import (
	"context"

	"github.com/keyledger/keyledger/domain"
)

// Rotate gives a key a new secret. The old secret keeps working for overlapSeconds,
// and shares the key's credits and rate limits with the new secret. The key's policy may shorten its expiry.
func (ks KeyService) Rotate(ctx context.Context, caller Caller, id domain.ID, overlapSeconds int64) (IssuedKey, error) {
	decide := func(ctx context.Context, tx *writeTx, key domain.Key) (IssuedKey, error) {
		if key.Root {
			if err := caller.CheckCanObtain(key.AllowedIPs); err != nil {
				return IssuedKey{}, err
			}
		}

		prefix, err := ks.choosePrefix(ctx, tx, key.Prefix, key.Keyspace)
		if err != nil {
			return IssuedKey{}, err
		}
		secret := NewSecret(prefix, defaultRandomBytes)
		stored, err := ks.service.newStoredSecret(key.ID, secret, key.Recoverable)
		if err != nil {
			return IssuedKey{}, err
		}

		events, err := key.Rotate(secret.Hint(prefix), stored, overlapSeconds, tx.now)
		if err != nil {
			return IssuedKey{}, err
		}
		expiresAt, err := ks.expiryOfNewSecret(ctx, tx, key)
		if err != nil {
			return IssuedKey{}, err
		}
		if expiresAt != key.ExpiresAt {
			// The expiry comes first, so that no reader sees the new secret without it.
			shortened, err := key.ExpireBy(expiresAt, tx.now)
			if err != nil {
				return IssuedKey{}, err
			}
			events = append(shortened, events...)
		}

		view, err := tx.recordKeyEvents(ctx, key, events)
		if err != nil {
			return IssuedKey{}, err
		}
		return IssuedKey{KeyView: view, Secret: secret}, nil
	}
	return changeKey(ctx, ks, caller, ks.writeAction, id, writeOptions{urgent: true}, decide)
}

// EndOverlap stops the secret that one rotation replaced, or all of the key's old secrets if rotation is absent.
// The current secret keeps working. When EndOverlap returns, every node rejects the secrets that it stopped.
func (ks KeyService) EndOverlap(ctx context.Context, caller Caller, id domain.ID, rotation domain.Optional[int]) (KeyView, error) {
	decide := func(ctx context.Context, tx *writeTx, key domain.Key) (KeyView, error) {
		events, err := key.EndOverlap(rotation, tx.now)
		if err != nil {
			return KeyView{}, err
		}
		return tx.recordKeyEvents(ctx, key, events)
	}
	return changeKey(ctx, ks, caller, ks.writeAction, id, writeOptions{urgent: true}, decide)
}
