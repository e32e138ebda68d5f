package service

import (
	"context"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/listing"
)

// CreateKeyspace adds a keyspace.
func (s *Service) CreateKeyspace(ctx context.Context, caller Caller, change domain.KeyspaceChange) (domain.Keyspace, error) {
	decide := func(_ context.Context, tx *writeTx) (domain.Keyspace, error) {
		return tx.recordKeyspaceChange(domain.Keyspace{SubjectInfo: tx.newSubjectInfo()}, change)
	}
	return authorizeAndCommit(ctx, s, caller, domain.WriteKeyspaces, writeOptions{skipCaches: true}, decide)
}

// GetKeyspace returns one keyspace.
func (s *Service) GetKeyspace(ctx context.Context, caller Caller, id domain.ID) (domain.Keyspace, error) {
	return s.readKeyspace(ctx, caller, domain.ReadKeyspaces, id)
}

// readKeyspace returns a keyspace, if the caller holds action in it.
func (s *Service) readKeyspace(ctx context.Context, caller Caller, action domain.Action, id domain.ID) (domain.Keyspace, error) {
	if err := caller.Require(action, id); err != nil {
		return domain.Keyspace{}, err
	}
	return read(ctx, s, caller.Org, func(session *listing.Session) (domain.Keyspace, error) {
		return findKeyspace(ctx, session, caller.Org, "id", id)
	})
}

// ListKeyspaces returns one page of the keyspaces that the caller may read.
func (s *Service) ListKeyspaces(ctx context.Context, caller Caller, paging PageRequest) (Page[domain.Keyspace], error) {
	allowedKeyspaces, err := caller.AllowedKeyspaces(domain.ReadKeyspaces)
	if err != nil {
		return Page[domain.Keyspace]{}, err
	}
	return read(ctx, s, caller.Org, func(session *listing.Session) (Page[domain.Keyspace], error) {
		return listSubjects(ctx, session.Keyspaces, caller.Org, listing.Filter{IDs: allowedKeyspaces}, paging)
	})
}

// UpdateKeyspace changes a keyspace's name, prefix or policy.
func (s *Service) UpdateKeyspace(
	ctx context.Context, caller Caller, id domain.ID, change domain.KeyspaceChange,
) (domain.Keyspace, error) {
	if err := caller.Require(domain.WriteKeyspaces, id); err != nil {
		return domain.Keyspace{}, err
	}

	return commit(ctx, s, caller, writeOptions{}, func(ctx context.Context, tx *writeTx) (domain.Keyspace, error) {
		keyspace, err := findKeyspace(ctx, tx.Session, caller.Org, "id", id)
		if err != nil {
			return domain.Keyspace{}, err
		}
		if err := tx.checkIfMatch(domain.KindKeyspace, keyspace.Version); err != nil {
			return domain.Keyspace{}, err
		}
		changed, err := keyspace.WithChange(change)
		if err != nil {
			return domain.Keyspace{}, err
		}
		if changed.KeyPolicy != keyspace.KeyPolicy {
			if err := caller.requirePolicyAccess(); err != nil {
				return domain.Keyspace{}, err
			}
		}
		return tx.recordKeyspaceChange(keyspace, change)
	})
}

// DeleteKeyspace deletes a keyspace and revokes its keys.
func (s *Service) DeleteKeyspace(ctx context.Context, caller Caller, id domain.ID) (domain.ID, error) {
	if err := caller.Require(domain.WriteKeyspaces, id); err != nil {
		return "", err
	}
	if err := s.countBeforeLock(ctx, &caller, keysRevokedWithKeyspace(ctx, caller.Org, id)); err != nil {
		return "", err
	}

	options := writeOptions{urgent: true, weight: weightOfEvents(backgroundBatchSize)}
	return commit(ctx, s, caller, options, func(ctx context.Context, tx *writeTx) (domain.ID, error) {
		keyspace, err := findKeyspace(ctx, tx.Session, caller.Org, "id", id)
		if err != nil {
			return "", err
		}
		events, keysToRevoke, err := keyspace.Delete()
		if err != nil {
			return "", err
		}
		if err := tx.checkIfMatch(domain.KindKeyspace, keyspace.Version); err != nil {
			return "", err
		}

		if _, err := tx.startCascade(ctx, &domain.CascadeStarted{KeySelector: keysToRevoke}); err != nil {
			return "", err
		}
		if _, err := recordEvents(tx, tx.Keyspaces, keyspace, events...); err != nil {
			return "", err
		}
		return id, nil
	})
}

// CountKeysRevokedWithKeyspace returns how many keys DeleteKeyspace would revoke if it were called now.
func (s *Service) CountKeysRevokedWithKeyspace(ctx context.Context, caller Caller, id domain.ID) (int64, error) {
	if err := caller.Require(domain.WriteKeyspaces, id); err != nil {
		return 0, err
	}
	return s.countSelectedKeys(ctx, caller.Org, keysRevokedWithKeyspace(ctx, caller.Org, id))
}

// keysRevokedWithKeyspace returns a query for the selector of the keys that deleting a keyspace revokes.
func keysRevokedWithKeyspace(ctx context.Context, org, id domain.ID) queryFunc[domain.KeySelector] {
	return func(session *listing.Session) (domain.KeySelector, error) {
		keyspace, err := findKeyspace(ctx, session, org, "id", id)
		if err != nil {
			return domain.KeySelector{}, err
		}
		_, keysToRevoke, err := keyspace.Delete()
		return keysToRevoke, err
	}
}

// recordKeyspaceChange updates a keyspace, or creates it if it does not exist yet.
func (tx *writeTx) recordKeyspaceChange(keyspace domain.Keyspace, change domain.KeyspaceChange) (domain.Keyspace, error) {
	events, err := keyspace.Change(change)
	if err != nil {
		return domain.Keyspace{}, err
	}
	return recordEvents(tx, tx.Keyspaces, keyspace, events...)
}

// findKeyspace returns a keyspace that exists and is not deleted.
// param is the field of the request that an error refers to.
func findKeyspace(
	ctx context.Context, session *listing.Session, org domain.ID, param string, id domain.ID,
) (domain.Keyspace, error) {
	keyspace, err := session.Keyspaces.Get(ctx, org, id)
	if err != nil {
		return domain.Keyspace{}, err
	}
	if !keyspace.Exists() || keyspace.Deleted {
		return domain.Keyspace{}, domain.NoSuch(domain.KindKeyspace, param, string(id))
	}
	return keyspace, nil
}
