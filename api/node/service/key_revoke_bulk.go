package service

import (
	"context"
	"math"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/listing"
)

// RevokeKeysRequest selects customer keys in one of three ways: by ids, by secrets, or by an owner, a keyspace or both.
type RevokeKeysRequest struct {
	IDs      []domain.ID                `json:"ids"`
	Secrets  []domain.Secret            `json:"secrets"`
	OwnerID  domain.Optional[string]    `json:"owner_id" nullable:"false"`
	Keyspace domain.Optional[domain.ID] `json:"keyspace_id" nullable:"false"`
	Reason   string                     `json:"reason"`
	DryRun   bool                       `json:"dry_run"`

	ExpectedCount domain.Optional[int64] `json:"expected_count" nullable:"false" doc:"Revoke nothing unless this many keys would be revoked"`
}

func (r RevokeKeysRequest) validate() error {
	selectors := 0
	if r.IDs != nil {
		selectors++
	}
	if r.Secrets != nil {
		selectors++
	}
	if r.OwnerID.Value != "" || r.Keyspace.Value != "" {
		selectors++
	}
	if selectors != 1 {
		return domain.Errorf(domain.InvalidRequest, "ids", "name the keys in one way: ids, secrets, or owner_id and/or keyspace_id")
	}

	// An empty value may come from an unset variable in the caller's script. Ignoring it would
	// widen the request to all the keys of the keyspace, or to all the keys of the owner.
	const mustNotBeEmpty = "must not be empty: leave it out to revoke by %s alone"
	if r.OwnerID == domain.Some("") && r.Keyspace.Value != "" {
		return domain.Invalid("owner_id", mustNotBeEmpty, "keyspace_id")
	}
	if r.Keyspace == domain.Some[domain.ID]("") && r.OwnerID.Value != "" {
		return domain.Invalid("keyspace_id", mustNotBeEmpty, "owner_id")
	}

	if r.ExpectedCount.Set && (r.IDs != nil || r.Secrets != nil || r.DryRun) {
		return domain.Invalid(ExpectedCountParam, "goes only with owner_id or keyspace_id, and not with dry_run")
	}
	if err := domain.CheckAmount(ExpectedCountParam, r.ExpectedCount.Value, 0); err != nil {
		return err
	}

	if err := domain.CheckCount("ids", len(r.IDs), domain.MaxBatchSize); err != nil {
		return err
	}
	return checkSecrets(r.Secrets)
}

// RevokeKeys revokes all the selected keys, or none of them if it fails. It returns how
// many of the keys were not already revoked. A dry run returns that count and changes nothing.
func (s *Service) RevokeKeys(ctx context.Context, caller Caller, request RevokeKeysRequest) (int64, error) {
	if err := caller.RequireInAnyKeyspace(domain.WriteKeys); err != nil {
		return 0, err
	}
	if err := request.validate(); err != nil {
		return 0, err
	}
	reason, err := domain.CleanReason(request.Reason)
	if err != nil {
		return 0, err
	}

	if request.ExpectedCount.Set {
		caller.ExpectedRevocations = request.ExpectedCount
	}

	if request.IDs == nil && request.Secrets == nil {
		return s.revokeByOwnerOrKeyspace(ctx, caller, request, reason)
	}

	// The keys share one write, so that all or none are revoked. Each key's event has its own copy of the reason.
	keyCount := len(request.IDs) + len(request.Secrets)
	options := writeOptions{urgent: !request.DryRun, weight: weightOfEvents(keyCount) + keyCount*len(reason.Reason)}
	return commit(ctx, s, caller, options, func(ctx context.Context, tx *writeTx) (int64, error) {
		if request.DryRun {
			rollBack := tx.savepoint()
			defer rollBack()
		}
		return s.revokeByIDsOrSecrets(ctx, tx, request, reason)
	})
}

// revokeByIDsOrSecrets records one event for each key that the request lists.
func (s *Service) revokeByIDsOrSecrets(
	ctx context.Context, tx *writeTx, request RevokeKeysRequest, reason domain.Reason,
) (int64, error) {
	keyIDs, err := s.findKeyIDsBySecrets(ctx, tx, request.Secrets)
	if err != nil {
		return 0, err
	}
	if err := tx.Keys.LoadSummaries(ctx, request.IDs...); err != nil {
		return 0, err
	}
	for _, id := range request.IDs {
		if _, err := s.Keys.authorizeLoadedKey(tx.Session, tx.caller, domain.WriteKeys, id); err != nil {
			return 0, err
		}
		keyIDs = append(keyIDs, id)
	}

	var revoked int64
	for _, id := range keyIDs {
		key, err := tx.applyPendingBulkRevoke(ctx, id)
		if err != nil {
			return 0, err
		}
		if key.Status(tx.now) != domain.StatusRevoked {
			revoked++
		}
		if _, err := recordEvents(tx, tx.Keys, key, key.Revoke(reason, tx.now)...); err != nil {
			return 0, err
		}
	}
	return revoked, nil
}

// findKeyIDsBySecrets returns the ids of the keys that accept these secrets and that the caller may
// revoke. It skips any other secret without an error, because a list of leaked secrets has many of them.
func (s *Service) findKeyIDsBySecrets(ctx context.Context, tx *writeTx, secrets []domain.Secret) ([]domain.ID, error) {
	if len(secrets) == 0 {
		return nil, nil
	}

	var hashes []domain.Hash
	for _, secret := range secrets {
		hashes = append(hashes, secret.Hashes()...)
	}
	keysByHash, err := tx.KeySummariesWithHashes(ctx, tx.caller.Org, hashes)
	if err != nil {
		return nil, err
	}

	var keyIDs []domain.ID
	for _, hash := range hashes {
		key := keysByHash[hash]
		if s.Keys.isAccessible(tx.caller, domain.WriteKeys, key) && key.AcceptsSecret(hash, tx.now) {
			keyIDs = append(keyIDs, key.ID)
		}
	}
	return keyIDs, nil
}

// revokeByOwnerOrKeyspace starts a cascade, because an owner or a keyspace can have any number of keys.
func (s *Service) revokeByOwnerOrKeyspace(
	ctx context.Context, caller Caller, request RevokeKeysRequest, reason domain.Reason,
) (int64, error) {
	findSelector := func(session *listing.Session) (domain.KeySelector, error) {
		return authorizeSelector(ctx, session, caller, request)
	}
	if request.DryRun {
		return s.countSelectedKeys(ctx, caller.Org, findSelector)
	}
	if err := s.countBeforeLock(ctx, &caller, findSelector); err != nil {
		return 0, err
	}

	options := writeOptions{urgent: true, weight: weightOfEvents(backgroundBatchSize)}
	return commit(ctx, s, caller, options, func(ctx context.Context, tx *writeTx) (int64, error) {
		selector, err := authorizeSelector(ctx, tx.Session, caller, request)
		if err != nil {
			return 0, err
		}

		// startCascade checks an expected number, so the keys need no second count.
		revoked := caller.ExpectedRevocations.Value
		if !caller.ExpectedRevocations.Set {
			revoked, err = countKeysToRevoke(ctx, tx.Session, caller.Org, selector)
			if err != nil {
				return 0, err
			}
		}

		if _, err := tx.startCascade(ctx, &domain.CascadeStarted{KeySelector: selector, Private: reason}); err != nil {
			return 0, err
		}
		return revoked, nil
	})
}

// authorizeSelector finds the owner and the keyspace that a request names, and checks that the caller may revoke their keys.
func authorizeSelector(
	ctx context.Context, session *listing.Session, caller Caller, request RevokeKeysRequest,
) (domain.KeySelector, error) {
	selector := domain.KeySelector{Keyspace: request.Keyspace.Value}
	if selector.Keyspace != "" {
		if _, err := findKeyspace(ctx, session, caller.Org, "keyspace_id", selector.Keyspace); err != nil {
			return domain.KeySelector{}, err
		}
	}
	if err := caller.Require(domain.WriteKeys, selector.Keyspace); err != nil {
		return domain.KeySelector{}, err
	}

	if request.OwnerID.Value != "" {
		owner, err := findOwnerIncludingDeleted(ctx, session, caller.Org, request.OwnerID.Value)
		if err != nil {
			return domain.KeySelector{}, err
		}
		selector.Owner = owner.ID
	}
	return selector, nil
}

// countKeysToRevoke returns how many of the selected keys are not revoked yet.
func countKeysToRevoke(ctx context.Context, session *listing.Session, org domain.ID, selector domain.KeySelector) (int64, error) {
	if selector.IsEmpty() {
		return 0, nil
	}

	// A cascade covers only the keys that last changed before its position, so use a position after every event.
	cascade := domain.Cascade{
		SubjectInfo: domain.SubjectInfo{Org: org, Position: math.MaxInt64},
		KeySelector: selector,
	}
	return session.CountKeysToRevoke(ctx, cascade)
}
