package service

import (
	"context"

	"github.com/keyledger/keyledger/domain"
)

// RevealKey returns a recoverable key with its secret. It is a write, because every reveal is recorded in the log.
func (s *Service) RevealKey(ctx context.Context, caller Caller, id domain.ID) (IssuedKey, error) {
	decide := func(ctx context.Context, tx *writeTx, key domain.Key) (IssuedKey, error) {
		secret, err := s.revealSecret(tx, key)
		if err != nil {
			return IssuedKey{}, err
		}
		view, err := tx.KeyView(ctx, key, caller.allowedDetail())
		if err != nil {
			return IssuedKey{}, err
		}
		return IssuedKey{KeyView: view, Secret: secret}, nil
	}
	return changeKey(ctx, s.Keys, caller, domain.RevealKeys, id, writeOptions{skipCaches: true}, decide)
}

// revealRecoverableKeys reveals several keys in one write, and returns their secrets by key id.
// It skips the keys that are revoked or not recoverable. If no key is recoverable, it makes no write.
func (s *Service) revealRecoverableKeys(ctx context.Context, caller Caller, keys []KeyView) (map[domain.ID]domain.Secret, error) {
	var ids []domain.ID
	for _, key := range keys {
		if key.Recoverable {
			ids = append(ids, key.ID)
		}
	}
	if len(ids) == 0 {
		return nil, nil
	}

	// This write stores no receipt. A retry may list different keys, and
	// erasing a key would not find a receipt that holds several keys' secrets.
	caller.idempotencyKey = nil

	options := writeOptions{weight: weightOfEvents(len(ids))}
	return commit(ctx, s, caller, options, func(ctx context.Context, tx *writeTx) (map[domain.ID]domain.Secret, error) {
		if err := tx.Keys.LoadSummaries(ctx, ids...); err != nil {
			return nil, err
		}

		secrets := map[domain.ID]domain.Secret{}
		for _, id := range ids {
			key, err := s.Keys.authorizeLoadedKey(tx.Session, caller, domain.RevealKeys, id)
			if err != nil {
				return nil, err
			}
			key, err = tx.applyPendingBulkRevoke(ctx, key.ID)
			if err != nil {
				return nil, err
			}
			if !key.Recoverable || key.Status(tx.now) == domain.StatusRevoked {
				continue
			}

			secret, err := s.revealSecret(tx, key)
			if err != nil {
				return nil, err
			}
			secrets[id] = secret
		}
		return secrets, nil
	})
}

// revealSecret records that a key was revealed, and returns its decrypted secret.
func (s *Service) revealSecret(tx *writeTx, key domain.Key) (domain.Secret, error) {
	events, err := key.Reveal(tx.now)
	if err != nil {
		return "", err
	}
	if _, err := recordEvents(tx, tx.Keys, key, events...); err != nil {
		return "", err
	}

	secret, _, err := s.config.Keyring.open(key.ID, key.Sealed)
	if err != nil {
		return "", err
	}
	return secret, nil
}
