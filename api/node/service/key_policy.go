package service

import (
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
