package listing

import (
	"context"
	"slices"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/usage"
)

// OwnerView is an owner as callers see it.
//
// Receipts of log format 1 hold a bare [domain.Owner] where later ones hold this view. Every added field therefore needs omitzero.
type OwnerView struct {
	domain.Owner
	// PlanName is empty if the owner has no plan.
	PlanName string `json:"PlanName,omitzero"`
	// Credits has the balance at the time of the view, and the refill and low_at that apply. It is nil if there is no limit.
	Credits *domain.Credits `json:"Credits,omitzero"`
}

// OwnerView returns the view of an owner that the session has already read or written.
func (s *Session) OwnerView(ctx context.Context, owner domain.Owner) (OwnerView, error) {
	views, err := s.OwnerViews(ctx, []domain.Owner{owner})
	if err != nil {
		return OwnerView{}, err
	}
	return views[0], nil
}

// OwnerViews is like OwnerView for several owners, and keeps their order. Its number of queries does not depend on the number of owners.
func (s *Session) OwnerViews(ctx context.Context, owners []domain.Owner) ([]OwnerView, error) {
	// This also loads the plans.
	accounts, err := s.OwnerAccounts(ctx, owners)
	if err != nil {
		return nil, err
	}

	views := make([]OwnerView, len(owners))
	for i, owner := range owners {
		views[i] = OwnerView{Owner: owner, PlanName: s.Plans.Cached(owner.Plan).Name, Credits: accounts[owner.ID].Credits()}
	}
	return views, nil
}

// OwnerAccounts opens the accounts of those owners who have credits, of their own or from a plan. Summaries of the owners will do.
func (s *Session) OwnerAccounts(ctx context.Context, owners []domain.Owner) (map[domain.ID]*domain.Account, error) {
	planIDs := make([]domain.ID, len(owners))
	for i, owner := range owners {
		planIDs[i] = owner.Plan
	}
	if err := s.Plans.LoadSummaries(ctx, domain.Distinct(planIDs)...); err != nil {
		return nil, err
	}

	limited := slices.DeleteFunc(slices.Clone(owners), func(owner domain.Owner) bool {
		return !owner.HasOwnCredits() && s.Plans.Cached(owner.Plan).Credits == nil
	})
	balances, err := usage.ReadOwnerBalances(ctx, s.db, IDs(limited))
	if err != nil {
		return nil, err
	}

	accounts := map[domain.ID]*domain.Account{}
	for _, owner := range limited {
		accounts[owner.ID] = owner.Account(s.Plans.Cached(owner.Plan).Credits, balances[owner.ID], s.now)
	}
	return accounts, nil
}

// ownerViewer builds the views of owners, one batch at a time. It implements pageViewer.
type ownerViewer struct {
	session *Session
	views   map[domain.ID]OwnerView
}

func (v *ownerViewer) Prepare(ctx context.Context, owners []domain.Owner) error {
	views, err := v.session.OwnerViews(ctx, owners)
	if err != nil {
		return err
	}
	v.views = make(map[domain.ID]OwnerView, len(views))
	for _, view := range views {
		v.views[view.ID] = view
	}
	return nil
}

func (v *ownerViewer) View(_ context.Context, owner domain.Owner) (OwnerView, error) {
	return v.views[owner.ID], nil
}

func (v *ownerViewer) ServedSize(owner OwnerView) int { return ownerSize(owner) }
