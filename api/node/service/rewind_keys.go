package service

import (
	"context"
	"slices"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/rewinds"
)

// repairKey takes from a key what the lost events had taken. Unlike a caller's
// write, it may leave an organization without a working root key.
func (tx *repairTx) repairKey(ctx context.Context, key domain.Key, witnessed domain.WitnessedState) error {
	key, err := tx.applyPendingBulkRevoke(ctx, key.ID)
	if err != nil {
		return err
	}

	repair := domain.KeyRepair{Witnessed: witnessed, LogIsOlder: tx.log.Format < domain.LogFormat}
	isRevokedOrErased := witnessed.Revoked || witnessed.Erased || key.Status(tx.now) == domain.StatusRevoked
	if !isRevokedOrErased {
		if err := tx.loadKeyRepair(ctx, key, &repair); err != nil {
			return err
		}
	}

	events, problems := key.Repair(repair, tx.now)
	for _, problem := range problems {
		tx.notRecovered(witnessed, problem)
	}
	return recordRepair(tx, tx.Keys, key, events...)
}

// loadKeyRepair fills in the fields of repair that come from the database.
func (tx *repairTx) loadKeyRepair(ctx context.Context, key domain.Key, repair *domain.KeyRepair) error {
	var err error
	repair.HashIsTaken, err = tx.isHashTaken(ctx, key, repair.Witnessed.Secrets)
	if err != nil {
		return err
	}
	if key.ChangedPosition > tx.rewind.Position {
		repair.LaterEvents, err = tx.laterEvents(ctx, eventstore.Range{Subjects: []domain.ID{key.ID}}, repair.Witnessed)
		if err != nil {
			return err
		}
	}
	if repair.Witnessed.Allowance != nil {
		balance, err := tx.lockAndReadBalance(ctx, key)
		if err != nil {
			return err
		}
		repair.Balance = key.Allowance.Remaining(balance, tx.now)
	}
	terms := repair.Witnessed.KeyTerms
	if terms == nil {
		return nil
	}

	repair.Grants, err = tx.narrowGrants(ctx, key.Permissions, terms.Permissions)
	if err != nil {
		return err
	}
	keyspace, err := tx.Keyspaces.Get(ctx, key.Org, terms.Keyspace)
	if err != nil {
		return err
	}
	repair.KeyspaceIsLive = keyspace.Exists() && !keyspace.Deleted

	repair.Owner, err = tx.Owners.Get(ctx, key.Org, terms.Owner)
	if err != nil {
		return err
	}
	if len(key.RateLimits) == 0 {
		return nil
	}
	repair.OwnerLimits, err = tx.inheritedRateLimits(ctx, terms.Owner, repair.Owner.OwnerTerms)
	return err
}

// inheritedRateLimits returns the rate limits of an owner and of its plan, both as they are now and as the witnesses saw them.
func (tx *repairTx) inheritedRateLimits(ctx context.Context, ownerID domain.ID, current domain.OwnerTerms) ([]domain.RateLimit, error) {
	pending, err := rewinds.PendingTasks(ctx, tx.log, tx.rewind.ID, []domain.ID{ownerID})
	if err != nil {
		return nil, err
	}
	allTerms := []domain.OwnerTerms{current}
	for _, task := range pending {
		if task.OwnerTerms != nil {
			allTerms = append(allTerms, *task.OwnerTerms)
		}
	}

	var limits []domain.RateLimit
	for _, terms := range allTerms {
		ofPlan, err := tx.rateLimitsOfPlan(ctx, terms.Plan)
		if err != nil {
			return nil, err
		}
		limits = slices.Concat(limits, terms.RateLimits, ofPlan)
	}
	return limits, nil
}

// isHashTaken reports whether another key has the secret that the witness saw on this key.
func (tx *repairTx) isHashTaken(ctx context.Context, key domain.Key, secrets *domain.WitnessedSecrets) (bool, error) {
	if secrets == nil || secrets.Hash == key.Hash {
		return false, nil
	}
	holders, err := tx.KeysWithHashes(ctx, key.Org, []domain.Hash{secrets.Hash})
	if err != nil {
		return false, err
	}
	return holders[secrets.Hash].Exists(), nil
}
