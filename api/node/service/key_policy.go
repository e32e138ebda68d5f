package service

import (
	"cmp"
	"context"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/rewinds"
	"github.com/keyledger/keyledger/projections/listing"
)

// policyIn returns the policy of the keys in a keyspace, or in all keyspaces if the id is empty. Root keys have no policy.
func (ks KeyService) policyIn(ctx context.Context, tx *writeTx, keyspace domain.ID) (domain.KeyPolicy, error) {
	if ks.handlesRootKeys() {
		return domain.KeyPolicy{}, nil
	}
	return tx.KeyPolicy(ctx, tx.caller.Org, keyspace)
}

// expiryOfNewKey returns the expiry that the policy gives a new key, or refuses the draft's own.
func (ks KeyService) expiryOfNewKey(ctx context.Context, tx *writeTx, draft domain.KeyDraft) (domain.Time, error) {
	policy, err := ks.policyIn(ctx, tx, draft.Keyspace)
	if err != nil {
		return 0, err
	}
	return policy.ExpiryOfNewKey(draft.ExpiresAt, tx.now)
}

// expiryOfNewSecret returns the expiry that the successor of a key's secret inherits.
func (ks KeyService) expiryOfNewSecret(ctx context.Context, tx *writeTx, key domain.Key) (domain.Time, error) {
	policy, err := ks.policyIn(ctx, tx, key.Keyspace)
	if err != nil {
		return 0, err
	}
	return policy.ExpiryOfNewSecret(key.ExpiresAt, tx.now), nil
}

// checkPolicyOfChange refuses new terms that the policy does not allow.
func (ks KeyService) checkPolicyOfChange(ctx context.Context, tx *writeTx, key domain.Key, to domain.KeyTerms) error {
	if to.ExpiresAt == key.ExpiresAt && to.Keyspace == key.Keyspace {
		// Most changes need no query for the policy.
		return nil
	}
	policy, err := ks.policyIn(ctx, tx, to.Keyspace)
	if err != nil {
		return err
	}
	return policy.CheckKeyChange(key, to, tx.now)
}

// KeyPolicies returns the policy of the customer keys in each of the keyspaces. The caller must be allowed
// to write those keys, and need not be allowed to read the keyspaces: a refused expiry would name the policy too.
func (s *Service) KeyPolicies(ctx context.Context, caller Caller, choices ...KeyspaceChoice) ([]domain.KeyPolicy, error) {
	return read(ctx, s, caller.Org, func(session *listing.Session) ([]domain.KeyPolicy, error) {
		org, err := session.Organizations.Get(ctx, caller.Org, caller.Org)
		if err != nil {
			return nil, err
		}
		// The empty id stands for all keyspaces.
		ids := make([]domain.ID, len(choices))
		for i, choice := range choices {
			if !choice.All {
				ids[i] = cmp.Or(choice.Keyspace, org.DefaultKeyspace)
			}
			if err := caller.Require(domain.WriteKeys, ids[i]); err != nil {
				return nil, err
			}
		}
		if err := session.Keyspaces.Load(ctx, ids...); err != nil {
			return nil, err
		}

		policies := make([]domain.KeyPolicy, len(ids))
		for i, id := range ids {
			policies[i], err = session.KeyPolicy(ctx, caller.Org, id)
			if err != nil {
				return nil, err
			}
		}
		return policies, nil
	})
}

// requirePolicyAccess refuses a caller whose permission is limited to one keyspace.
// A policy also binds the keys that work in all keyspaces, and such a caller may not manage those.
func (c Caller) requirePolicyAccess() error {
	if c.Allows(domain.WriteKeyspaces, domain.WholeOrganization) {
		return nil
	}
	return domain.Errorf(domain.PermissionDenied, "",
		"a policy also binds keys that work in all keyspaces, so it needs the permission %s without a limit to one keyspace", domain.WriteKeyspaces)
}

// KeyspacePreview is the result of a dry run: the keyspace as a change would leave it, and the keys that do not meet its policy.
type KeyspacePreview struct {
	Keyspace domain.Keyspace
	listing.PolicyEffect
}

// PreviewKeyspaceChange is the dry run of UpdateKeyspace. It is a read, so that counting many keys does not hold the log's lock.
// The keyspace in the result keeps its version, for use in If-Match.
func (s *Service) PreviewKeyspaceChange(
	ctx context.Context, caller Caller, id domain.ID, change domain.KeyspaceChange,
) (KeyspacePreview, error) {
	if err := caller.Require(domain.WriteKeyspaces, id); err != nil {
		return KeyspacePreview{}, err
	}
	if err := caller.requirePolicyAccess(); err != nil {
		return KeyspacePreview{}, err
	}
	if err := s.requireFormat(ctx, caller.Org, domain.PolicyFormat); err != nil {
		return KeyspacePreview{}, err
	}

	return read(ctx, s, caller.Org, func(session *listing.Session) (KeyspacePreview, error) {
		keyspace, err := findKeyspace(ctx, session, caller.Org, "id", id)
		if err != nil {
			return KeyspacePreview{}, err
		}
		if err := caller.checkIfMatch(domain.KindKeyspace, keyspace.Version); err != nil {
			return KeyspacePreview{}, err
		}
		keyspace, err = keyspace.WithChange(change)
		if err != nil {
			return KeyspacePreview{}, err
		}

		known, err := knownUsage(ctx, session, session.Now())
		if err != nil {
			return KeyspacePreview{}, err
		}
		effect, err := session.CountPolicyEffect(ctx, keyspace, known)
		if err != nil {
			return KeyspacePreview{}, err
		}
		return KeyspacePreview{Keyspace: keyspace, PolicyEffect: effect}, nil
	})
}

// knownUsage returns the time up to until, without the times that rewinds have lost.
func knownUsage(ctx context.Context, session *listing.Session, until domain.Time) (domain.KnownUsage, error) {
	gaps, err := rewinds.UsageGaps(ctx, session.DB())
	if err != nil {
		return domain.KnownUsage{}, err
	}
	return domain.KnownUsage{Until: min(until, session.Now()), Gaps: gaps}, nil
}
