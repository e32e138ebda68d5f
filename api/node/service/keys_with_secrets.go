package service

import (
	"context"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/listing"
)

// The reads in this file serve APIs that can return a recoverable key's secret together with the key.

// KeyspaceKeysQuery selects the keys of one keyspace that are not revoked.
type KeyspaceKeysQuery struct {
	Keyspace domain.ID
	// Owners, unless nil, selects only the keys of the owners with these external ids.
	Owners []string
	// Reveal adds the secrets of recoverable keys.
	Reveal bool
}

// ListKeyspaceKeys returns one page of a keyspace's keys. With query.Reveal, the caller
// needs the permission to reveal keys even if the page has no recoverable key.
func (s *Service) ListKeyspaceKeys(
	ctx context.Context, caller Caller, query KeyspaceKeysQuery, paging PageRequest,
) (Page[IssuedKey], error) {
	if err := caller.Require(domain.ReadKeys, query.Keyspace); err != nil {
		return Page[IssuedKey]{}, err
	}
	if query.Reveal {
		if err := caller.Require(domain.RevealKeys, query.Keyspace); err != nil {
			return Page[IssuedKey]{}, err
		}
	}
	if err := caller.Require(domain.ReadKeyspaces, query.Keyspace); err != nil {
		return Page[IssuedKey]{}, err
	}

	filter := KeyFilter{
		Keyspaces: []domain.ID{query.Keyspace},
		Owners:    query.Owners,
		Statuses:  []domain.Status{domain.StatusActive, domain.StatusDisabled, domain.StatusExpired},
	}
	page, err := s.Keys.listAfterCheck(ctx, caller, filter, paging, func(session *listing.Session) error {
		_, err := findKeyspace(ctx, session, caller.Org, "id", query.Keyspace)
		return err
	})
	if err != nil {
		return Page[IssuedKey]{}, err
	}

	var secrets map[domain.ID]domain.Secret
	if query.Reveal {
		secrets, err = s.revealRecoverableKeys(ctx, caller, page.Items)
		if err != nil {
			return Page[IssuedKey]{}, err
		}
	}

	keys := make([]IssuedKey, len(page.Items))
	for i, key := range page.Items {
		keys[i] = IssuedKey{KeyView: key, Secret: secrets[key.ID]}
	}
	return listing.WithItems(page, keys), nil
}

// GetKeyWithSecret returns one customer key. If reveal is set and the key is recoverable, the result includes its secret.
func (s *Service) GetKeyWithSecret(ctx context.Context, caller Caller, id domain.ID, reveal bool) (IssuedKey, error) {
	key, err := s.Keys.Get(ctx, caller, id)
	if err != nil {
		return IssuedKey{}, err
	}
	if !reveal {
		return IssuedKey{KeyView: key}, nil
	}

	if err := caller.Require(domain.RevealKeys, key.Keyspace); err != nil {
		return IssuedKey{}, err
	}
	secrets, err := s.revealRecoverableKeys(ctx, caller, []KeyView{key})
	if err != nil {
		return IssuedKey{}, err
	}
	return IssuedKey{KeyView: key, Secret: secrets[key.ID]}, nil
}

// GetKeyBySecret returns the customer key that accepts a secret, unless the key is revoked.
// The result does not repeat the secret.
func (s *Service) GetKeyBySecret(ctx context.Context, caller Caller, secret domain.Secret) (IssuedKey, error) {
	match, err := s.Keys.LookupSecret(ctx, caller, secret)
	if err != nil {
		return IssuedKey{}, err
	}
	if match.State == SecretRetired || match.Status == domain.StatusRevoked {
		return IssuedKey{}, errNoSuchSecret
	}
	return IssuedKey{KeyView: match.KeyView}, nil
}
