package service

import (
	"context"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/listing"
	"github.com/keyledger/keyledger/projections/usage"
)

// Update changes the fields of a key that are set in change.
func (ks KeyService) Update(ctx context.Context, caller Caller, id domain.ID, change KeyChange) (KeyView, error) {
	decide := func(ctx context.Context, tx *writeTx, key domain.Key) (KeyView, error) {
		events, err := ks.decideUpdate(ctx, tx, key, change)
		if err != nil {
			return KeyView{}, err
		}
		return tx.recordKeyEvents(ctx, key, events)
	}
	options := writeOptions{urgent: change.revokesOrDisables(), weight: change.weight(), prefetchOwners: change.ownersToPrefetch()}
	key, err := changeKey(ctx, ks, caller, ks.writeAction, id, options, decide)
	if err != nil {
		return KeyView{}, err
	}
	if !key.RolesIncomplete {
		return key, nil
	}

	// The roles are too large to read under the log's lock. If this read fails, the error is an outage, which invites a retry.
	return read(ctx, ks.service, caller.Org, func(session *listing.Session) (KeyView, error) {
		return session.CompleteRoles(ctx, key, caller.allowedDetail())
	})
}

// decideUpdate returns the events that make the change to key.
func (ks KeyService) decideUpdate(ctx context.Context, tx *writeTx, key domain.Key, change KeyChange) ([]domain.Event, error) {
	// applyChange checks only the new allowed_ips. Without this, a caller could narrow a root key and then rotate it.
	if key.Root {
		if err := tx.caller.CheckCanObtain(key.AllowedIPs); err != nil {
			return nil, err
		}
	}

	// The balance is read only if the change needs it, because the lock blocks every spend until the commit.
	var balance domain.Balance
	if change.Credits.Set {
		var err error
		balance, err = tx.lockAndReadBalance(ctx, key)
		if err != nil {
			return nil, err
		}
	}
	if change.RequireRestricted {
		if err := tx.checkRestricted(ctx, key); err != nil {
			return nil, err
		}
	}

	before := key.Draft(key.Allowance.Remaining(balance, tx.now))
	after, err := ks.applyChange(ctx, tx, before, change)
	if err != nil {
		return nil, err
	}
	if err := tx.caller.CheckKeyspaceMove(key, after.Keyspace); err != nil {
		return nil, err
	}
	if err := tx.caller.checkNotLockedOut(key.ID, after.AllowedIPs); err != nil {
		return nil, err
	}

	if change.Revoke && key.Status(tx.now) == domain.StatusRevoked {
		// A revoked key cannot be updated, but revoking it again must succeed.
		return key.Revoke(domain.Reason{}, tx.now), nil
	}

	// A node of log format 1 knows neither the record of a change of credits nor the notices.
	recordsCredits := change.Credits.Set && tx.log.Format >= domain.MeteringFormat
	if recordsCredits {
		after = key.WithBalanceChange(after, change.Credits.Value.Describe(before.Credits, after.Credits), balance)
	}
	events, err := key.Update(before, after, tx.now)
	if err != nil {
		return nil, err
	}
	if err := ks.checkPolicyOfChange(ctx, tx, key, after.KeyTerms); err != nil {
		return nil, err
	}

	if change.Revoke {
		return append(events, key.Revoke(domain.Reason{}, tx.now)...), nil
	}
	if recordsCredits && len(events) > 0 {
		events = append(events, key.Account(balance, tx.now).NoticesAfterChange(after.Credits)...)
	}
	return events, nil
}

// checkRestricted enforces KeyChange.RequireRestricted.
func (tx *writeTx) checkRestricted(ctx context.Context, key domain.Key) error {
	view, err := tx.KeyView(ctx, key, Detail{})
	if err != nil {
		return err
	}
	if view.AccessLevel() != domain.AccessRestricted {
		return domain.Invalid("permissions", "is required to restrict a key")
	}
	return nil
}

// lockAndReadBalance returns a key's last recorded balance. It locks the usage log, so that no spend can
// change the balance before this write commits. If the key's credits are unlimited, it takes no lock.
func (tx *writeTx) lockAndReadBalance(ctx context.Context, key domain.Key) (domain.Balance, error) {
	if key.Allowance == nil {
		return domain.Balance{}, nil
	}

	if err := tx.log.LockUsageLog(ctx); err != nil {
		return domain.Balance{}, err
	}
	balances, err := usage.ReadBalances(ctx, tx.log, []domain.ID{key.ID})
	if err != nil {
		return domain.Balance{}, err
	}
	return balances[key.ID], nil
}
