package service

import (
	"context"

	"github.com/keyledger/keyledger/domain"
)

// Revoke ends a key permanently. When it returns, every node rejects the key.
func (ks KeyService) Revoke(ctx context.Context, caller Caller, id domain.ID, reason string) (KeyView, error) {
	decide := func(ctx context.Context, tx *writeTx, key domain.Key) (KeyView, error) {
		cleanReason, err := domain.CleanReason(reason)
		if err != nil {
			return KeyView{}, err
		}
		events := key.Revoke(cleanReason, tx.now)
		return tx.recordKeyEvents(ctx, key, events)
	}
	return changeKey(ctx, ks, caller, ks.writeAction, id, writeOptions{urgent: true}, decide)
}

// EraseKey revokes a customer key and removes its name, meta and secret from the log.
func (s *Service) EraseKey(ctx context.Context, caller Caller, id domain.ID) error {
	decide := func(_ context.Context, tx *writeTx, key domain.Key) (struct{}, error) {
		_, err := recordEvents(tx, tx.Keys, key, key.Erase(tx.now)...)
		return struct{}{}, err
	}
	_, err := changeKey(ctx, s.Keys, caller, domain.WriteKeys, id, writeOptions{urgent: true}, decide)
	return err
}
