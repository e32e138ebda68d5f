package service

import (
	"cmp"
	"context"
	"time"

	"github.com/keyledger/keyledger/domain"
)

// ReplaceRequest holds the options of ReplaceKey.
type ReplaceRequest struct {
	// RevokeAt is when the old key stops working. If it is zero, the old key stops working at once.
	RevokeAt domain.Time
	// MaxOverlap, if set, limits the overlap more tightly than domain.MaxOverlap does.
	MaxOverlap time.Duration
	// ExpiresAt is the new key's expiry. If it is absent, the new key keeps the old key's expiry, as far as the policy allows.
	ExpiresAt domain.Optional[domain.Time]
}

// ReplaceKey issues a key with a new id, and with the terms and balance of an old key.
// The old key is revoked when the overlap ends.
func (s *Service) ReplaceKey(ctx context.Context, caller Caller, id domain.ID, request ReplaceRequest) (IssuedKey, error) {
	decide := func(ctx context.Context, tx *writeTx, oldKey domain.Key) (IssuedKey, error) {
		if err := oldKey.CheckNotRevoked(tx.now); err != nil {
			return IssuedKey{}, err
		}

		maxOverlap := cmp.Or(request.MaxOverlap, domain.MaxOverlap)
		if err := domain.CheckOverlap(request.RevokeAt, tx.now, maxOverlap); err != nil {
			return IssuedKey{}, err
		}

		setExpiry := func(draft *domain.KeyDraft) { draft.ExpiresAt = request.ExpiresAt.Or(draft.ExpiresAt) }
		newKey, err := s.issueReplacement(ctx, tx, oldKey, setExpiry)
		if err != nil {
			return IssuedKey{}, err
		}

		events, err := oldKey.Replace(newKey.ID, request.RevokeAt, tx.now)
		if err != nil {
			return IssuedKey{}, err
		}
		if _, err := recordEvents(tx, tx.Keys, oldKey, events...); err != nil {
			return IssuedKey{}, err
		}
		return newKey, nil
	}
	return changeKey(ctx, s.Keys, caller, domain.WriteKeys, id, writeOptions{urgent: true}, decide)
}

// RerollKey is like ReplaceKey, but the old key expires after the overlap and is not revoked. If the overlap
// is absent, the old key keeps its expiry. The old key may have expired already, and then so has the new key.
func (s *Service) RerollKey(ctx context.Context, caller Caller, id domain.ID, overlap domain.Optional[time.Duration]) (IssuedKey, error) {
	decide := func(ctx context.Context, tx *writeTx, oldKey domain.Key) (IssuedKey, error) {
		allowPastExpiry := func(draft *domain.KeyDraft) { draft.AllowPastExpiry = true }
		newKey, err := s.issueReplacement(ctx, tx, oldKey, allowPastExpiry)
		if err != nil {
			return IssuedKey{}, err
		}

		var expiresAt domain.Time
		if overlap.Set {
			expiresAt = tx.now.Add(overlap.Value)
		}
		events, err := oldKey.ExpireBy(expiresAt, tx.now)
		if err != nil {
			return IssuedKey{}, err
		}
		events = append(events, oldKey.NameSuccessor(newKey.ID))
		if _, err := recordEvents(tx, tx.Keys, oldKey, events...); err != nil {
			return IssuedKey{}, err
		}
		return newKey, nil
	}
	return changeKey(ctx, s.Keys, caller, domain.WriteKeys, id, writeOptions{urgent: true}, decide)
}

// issueReplacement issues a copy of oldKey that has a new id and a new secret. It calls adjust with the copy's draft.
func (s *Service) issueReplacement(
	ctx context.Context, tx *writeTx, oldKey domain.Key, adjust func(*domain.KeyDraft),
) (IssuedKey, error) {
	balance, err := tx.lockAndReadBalance(ctx, oldKey)
	if err != nil {
		return IssuedKey{}, err
	}
	draft := oldKey.Draft(oldKey.Allowance.Remaining(balance, tx.now))
	draft.ExpiresAt, err = s.Keys.expiryOfNewSecret(ctx, tx, oldKey)
	if err != nil {
		return IssuedKey{}, err
	}
	adjust(&draft)

	prefix, err := s.Keys.choosePrefix(ctx, tx, oldKey.Prefix, oldKey.Keyspace)
	if err != nil {
		return IssuedKey{}, err
	}
	secret := NewSecret(prefix, defaultRandomBytes)
	return s.Keys.issueKey(ctx, tx, draft, prefix, secret, oldKey.Recoverable)
}
