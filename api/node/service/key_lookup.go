package service

import (
	"cmp"
	"context"
	"fmt"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/listing"
)

var errNoSuchSecret = domain.Errorf(domain.NotFound, "key", "no key has this secret")

// SecretState says which of its key's secrets a secret is. It does not depend on the key's status.
type SecretState string

// The states of a secret.
const (
	SecretCurrent SecretState = "current"
	// SecretPrevious was replaced by a rotation, and its overlap has not ended.
	SecretPrevious SecretState = "previous"
	// SecretRetired was replaced by a rotation, and its overlap has ended.
	SecretRetired SecretState = "retired"
)

// SecretMatch is the key that a secret belongs to.
type SecretMatch struct {
	KeyView
	// Index is the secret's place among those that were looked up.
	Index int
	State SecretState
	// Rotation is the number of the rotation that replaced the secret. It is 0 for the current secret.
	Rotation int
	// Number counts the key's secrets from 1. It names the secret without revealing it, and stays the same after a rotation.
	Number int
}

// LookupSecret finds a key by its current or a former secret. It does not count as a use of the key.
func (ks KeyService) LookupSecret(ctx context.Context, caller Caller, secret domain.Secret) (SecretMatch, error) {
	if err := caller.RequireInAnyKeyspace(ks.readAction); err != nil {
		return SecretMatch{}, err
	}
	if err := secret.Check("key"); err != nil {
		return SecretMatch{}, err
	}

	matches, err := ks.LookupSecrets(ctx, caller, []domain.Secret{secret})
	if err != nil {
		return SecretMatch{}, err
	}
	if len(matches) == 0 {
		return SecretMatch{}, errNoSuchSecret
	}
	return matches[0], nil
}

// LookupSecrets is like LookupSecret for a batch of secrets. It skips a secret that matches no key that the caller may read.
func (ks KeyService) LookupSecrets(ctx context.Context, caller Caller, secrets []domain.Secret) ([]SecretMatch, error) {
	if err := caller.RequireInAnyKeyspace(ks.readAction); err != nil {
		return nil, err
	}
	if err := checkSecrets(secrets); err != nil {
		return nil, err
	}

	return read(ctx, ks.service, caller.Org, func(session *listing.Session) ([]SecretMatch, error) {
		holders, err := session.HoldersOfSecrets(ctx, caller.Org, ks.kind, secrets)
		if err != nil {
			return nil, err
		}

		var matches []SecretMatch
		var keys []domain.Key
		for i, holder := range holders {
			key, hash := holder.Key, holder.Hash
			if ks.isAccessible(caller, ks.readAction, key) {
				state := stateOfSecret(key, hash, session.Now())
				rotation := key.RotationThatReplaced(hash)
				number := cmp.Or(rotation, len(key.RetiredSecrets)+1)
				matches = append(matches, SecretMatch{Index: i, State: state, Rotation: rotation, Number: number})
				keys = append(keys, key)
			}
		}

		if caller.Detail != BareKeys {
			// The holders are only summaries.
			if err := session.Keys.Load(ctx, listing.IDs(keys)...); err != nil {
				return nil, err
			}
			for i := range keys {
				keys[i] = session.Keys.Cached(keys[i].ID)
			}
		}
		views, err := session.KeyViews(ctx, keys, caller.allowedDetail())
		if err != nil {
			return nil, err
		}
		for i := range matches {
			matches[i].KeyView = views[i]
		}
		return matches, nil
	})
}

// checkSecrets validates the field "secrets" of a request.
func checkSecrets(secrets []domain.Secret) error {
	if err := domain.CheckCount("secrets", len(secrets), domain.MaxBatchSize); err != nil {
		return err
	}
	for i, secret := range secrets {
		if err := secret.Check(fmt.Sprintf("secrets[%d]", i)); err != nil {
			return err
		}
	}
	return nil
}

// CanReadAll reports whether the caller may read every key of this kind, so that a lookup skips none.
func (ks KeyService) CanReadAll(caller Caller) bool {
	return caller.Allows(ks.readAction, domain.WholeOrganization)
}

func stateOfSecret(key domain.Key, hash domain.Hash, now domain.Time) SecretState {
	switch {
	case hash == key.Hash:
		return SecretCurrent
	case key.AcceptsSecret(hash, now):
		return SecretPrevious
	default:
		return SecretRetired
	}
}

// StateOfSecretNumber returns the present state of the secret that has a [SecretMatch.Number].
func (ks KeyService) StateOfSecretNumber(ctx context.Context, caller Caller, id domain.ID, number int) (SecretState, error) {
	if err := caller.RequireInAnyKeyspace(ks.readAction); err != nil {
		return "", err
	}

	return read(ctx, ks.service, caller.Org, func(session *listing.Session) (SecretState, error) {
		key, err := ks.findAndAuthorize(ctx, session, caller, ks.readAction, id)
		if err != nil {
			return "", err
		}
		current := len(key.RetiredSecrets) + 1
		switch {
		case key.Erased:
			// An erased key no longer has its secrets to count.
			return SecretRetired, nil
		case number < 1 || number > current:
			return "", domain.Errorf(domain.NotFound, "", "the key has no secret with the number %d", number)
		case number == current:
			return SecretCurrent, nil
		default:
			return stateOfSecret(key, key.RetiredSecrets[number-1].Hash, session.Now()), nil
		}
	})
}
