package listing

import (
	"context"
	"fmt"

	"github.com/keyledger/keyledger/domain"
)

// cachedPolicy is an organization's strictest policy. It is valid while Keyspaces.changes has the same value.
type cachedPolicy struct {
	policy          domain.KeyPolicy
	keyspaceChanges int
}

// KeyPolicy returns the policy of the customer keys in a keyspace. The empty
// keyspace stands for keys that work in all keyspaces, which get the strictest policy.
func (s *Session) KeyPolicy(ctx context.Context, org, keyspaceID domain.ID) (domain.KeyPolicy, error) {
	if keyspaceID == "" {
		return s.strictestPolicy(ctx, org)
	}
	keyspace, err := s.Keyspaces.Get(ctx, org, keyspaceID)
	if err != nil {
		return domain.KeyPolicy{}, err
	}
	return keyspace.KeyPolicy, nil
}

func (s *Session) strictestPolicy(ctx context.Context, org domain.ID) (domain.KeyPolicy, error) {
	cached, found := s.strictestPolicies[org]
	if found && cached.keyspaceChanges == s.Keyspaces.changes {
		return cached.policy, nil
	}
	if err := s.Keyspaces.flush(ctx); err != nil {
		return domain.KeyPolicy{}, err
	}

	var policy domain.KeyPolicy
	err := s.db.QueryRow(ctx, `SELECT
		(SELECT coalesce(min(max_lifetime_seconds), 0) FROM keyledger.keyspaces
			WHERE organization_id = $1 AND max_lifetime_seconds > 0 AND NOT deleted),
		(SELECT coalesce(min(disable_after_idle_seconds), 0) FROM keyledger.keyspaces
			WHERE organization_id = $1 AND disable_after_idle_seconds > 0 AND NOT deleted)`,
		org).Scan(&policy.MaxLifetimeSeconds, &policy.DisableAfterIdleSeconds)
	if err != nil {
		return domain.KeyPolicy{}, fmt.Errorf("read the organization's strictest policy: %w", err)
	}
	s.strictestPolicies[org] = cachedPolicy{policy: policy, keyspaceChanges: s.Keyspaces.changes}
	return policy, nil
}

// PolicyEffect counts the existing keys that do not meet a policy.
type PolicyEffect struct {
	// LongLivedKeys are active or disabled, and could keep working for longer than a new key.
	LongLivedKeys int64
	// IdleKeys are active, and would be disabled now.
	IdleKeys int64
}

// CountPolicyEffect applies a keyspace's policy to its keys, and to the keys that work in all keyspaces.
func (s *Session) CountPolicyEffect(ctx context.Context, keyspace domain.Keyspace, known domain.KnownUsage) (PolicyEffect, error) {
	if keyspace.KeyPolicy == (domain.KeyPolicy{}) {
		return PolicyEffect{}, nil
	}
	cascades, err := s.PendingCascades(ctx, keyspace.Org)
	if err != nil {
		return PolicyEffect{}, err
	}

	var query listQuery
	now := query.bind(s.now.Std())
	status := fmt.Sprintf(keyStatusSQL, now, coveredByAnyCascadeSQL(&query, cascades))

	isLongLived, isIdle := "false", "false"
	if latest := keyspace.LatestExpiry(s.now); latest != 0 {
		isLongLived = "expires_at IS NULL OR expires_at > " + query.bind(latest.Std())
	}
	if cutoff := keyspace.IdleCutoff(known); cutoff != 0 {
		isIdle = status + " = 'active' AND " + fmt.Sprintf(keyIsIdleSQL, query.bind(cutoff.Std()))
	}

	sql := "SELECT count(*) FILTER (WHERE " + isLongLived + "), count(*) FILTER (WHERE " + isIdle + ") FROM keyledger.keys" +
		" WHERE NOT root AND organization_id = " + query.bind(keyspace.Org) +
		" AND (keyspace_id IS NULL OR keyspace_id = " + query.bind(keyspace.ID) + ") AND " + status + " <> 'revoked'"
	var effect PolicyEffect
	if err := s.db.QueryRow(ctx, sql, query.args...).Scan(&effect.LongLivedKeys, &effect.IdleKeys); err != nil {
		return PolicyEffect{}, fmt.Errorf("count the keys that a policy affects: %w", err)
	}
	return effect, nil
}
