package service

import (
	"context"
	"time"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/background"
	"github.com/keyledger/keyledger/projections/listing"
)

// SetQuotas changes an organization's quotas. It checks no permission, so it is for operators only.
func (s *Service) SetQuotas(ctx context.Context, orgID domain.ID, change domain.QuotaChange) error {
	// Just after an upgrade, the new limits would otherwise not apply until a node has counted the use.
	if err := listing.CountQuotaUse(ctx, s.config.Store); err != nil {
		return err
	}

	_, err := commit(ctx, s, OperatorCaller(orgID), writeOptions{skipCaches: true}, func(ctx context.Context, tx *writeTx) (struct{}, error) {
		org, err := tx.Organizations.Get(ctx, orgID, orgID)
		if err != nil {
			return struct{}{}, err
		}
		if !org.Exists() {
			return struct{}{}, domain.NoSuch(domain.KindOrganization, "org", string(orgID))
		}
		events, err := org.SetQuotas(change)
		if err != nil {
			return struct{}{}, err
		}
		_, err = recordEvents(tx, tx.Organizations, org, events...)
		return struct{}{}, err
	})
	return err
}

// ListQuotas returns every organization with its quotas and its use, oldest first. It is for operators only.
func (s *Service) ListQuotas(ctx context.Context) ([]OrganizationUse, error) {
	return readWithoutQueueing(ctx, s, func(session *listing.Session) ([]OrganizationUse, error) {
		return session.AllOrganizationsWithUse(ctx)
	})
}

// RunQuotaCount counts every organization's use once the log's format has risen after an upgrade.
// It runs until ctx ends, because restoring an older backup makes that necessary again.
func (s *Service) RunQuotaCount(ctx context.Context) error {
	retryLog := background.RetryLogger{Logger: s.config.Logger, Job: "count the use of quotas"}
	for {
		retryLog.Record(ctx, listing.CountQuotaUse(ctx, s.config.Store))
		if !background.Sleep(ctx, time.Second) {
			return nil
		}
	}
}

// withQuotaCheck refuses a write that takes the caller's organization past a quota. Every write passes through it.
// The check must come before the write's receipt is saved, because a refusal does not undo a receipt.
func withQuotaCheck[T any](decide decideFunc[T]) decideFunc[T] {
	return func(ctx context.Context, tx *writeTx) (T, error) {
		if tx.caller.Actor.RootKey == "" {
			// Background jobs must finish, and an operator must be able to give a full organization a root key.
			return decide(ctx, tx)
		}

		var zero T
		before := tx.QuotaUseChange(tx.caller.Org)
		result, err := decide(ctx, tx)
		if err != nil {
			return zero, err
		}
		if err := tx.checkQuotas(ctx, tx.QuotaUseChange(tx.caller.Org).Minus(before)); err != nil {
			return zero, err
		}
		return result, nil
	}
}

// checkQuotas checks the caller's organization after a write has recorded its growth.
func (tx *writeTx) checkQuotas(ctx context.Context, growth domain.QuotaUse) error {
	if !growth.AddsAnything() {
		return nil
	}
	org, err := tx.OrganizationWithUse(ctx, tx.caller.Org)
	if err != nil {
		return err
	}
	if org.Counted {
		return org.Quotas.Check(growth, org.Use)
	}

	// During an upgrade, only the limit on webhooks applies, as it does on the older nodes.
	added := growth[domain.QuotaWebhooks]
	if added <= 0 {
		return nil
	}
	webhooks, err := tx.WebhooksOf(ctx, org.ID)
	if err != nil {
		return err
	}
	return org.Quotas.Check(domain.QuotaUse{domain.QuotaWebhooks: added}, domain.QuotaUse{domain.QuotaWebhooks: int64(len(webhooks))})
}

// observeQuotaRefusal counts a refused write or import row. quota is empty if the refusal had another cause.
func (s *Service) observeQuotaRefusal(quota string) {
	if quota != "" && s.config.Metrics != nil {
		s.config.Metrics.ObserveQuotaRefusal(quota)
	}
}
