package listing

import (
	"context"

	"github.com/keyledger/keyledger/domain"
)

// OwnerFilter narrows a list of owners. A field with its zero value does not filter.
type OwnerFilter struct {
	// Text selects the owners that contain this text in either of their ids. The match is literal, and ignores case.
	Text string
	// Plan selects the owners that have the plan with this name or id.
	Plan string
}

// ListOwners returns a page of the organization's owners that match the filter and are not deleted.
func (s *Session) ListOwners(ctx context.Context, org domain.ID, filter OwnerFilter, request PageRequest) (Page[OwnerView], error) {
	query := s.Owners.buildQuery(Filter{Text: filter.Text})
	if filter.Plan != "" {
		plans, err := s.Plans.SummariesByNameOrID(ctx, org, []string{filter.Plan})
		if err != nil {
			return Page[OwnerView]{}, err
		}
		// An unknown plan has the empty id, which matches no owner.
		query.whereIn("plan_id", IDs(plans))
	}

	selected, err := s.Owners.selectPageIDs(ctx, org, query, request)
	if err != nil {
		return Page[OwnerView]{}, err
	}
	return fillPage(ctx, s.Owners, nil, &ownerViewer{session: s}, selected, request)
}

// PlanHasOwners reports whether any owner has the plan.
func (s *Session) PlanHasOwners(ctx context.Context, plan domain.ID) (bool, error) {
	if err := s.Flush(ctx); err != nil {
		return false, err
	}
	// The ORDER BY makes the planner use the index, even if the table's statistics say that most owners have the plan.
	ids, err := queryIDs(ctx, s.db, `SELECT id FROM keyledger.owners WHERE plan_id = $1 ORDER BY created_at, position LIMIT 1`, plan)
	if err != nil {
		return false, Owners.readError(err)
	}
	return len(ids) > 0, nil
}
