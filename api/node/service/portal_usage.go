package service

import (
	"context"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/listing"
)

// ReportUsage adds up the owner's usage in the session's keyspace. Tags are the operator's, so a customer cannot see them.
func (ps PortalService) ReportUsage(ctx context.Context, caller Caller, request ReportRequest) (Report, error) {
	session := caller.PortalSession()
	if err := session.Require(domain.PortalRead); err != nil {
		return Report{}, err
	}
	for _, group := range request.GroupBy {
		if group != "key" && group != "code" {
			return Report{}, domain.Invalid("group_by", "must be key or code, got %q", group)
		}
	}

	request.OwnerID = caller.portal.ownerID
	request.Keyspace = session.Keyspace
	request.Tags = nil
	return ps.service.ReportUsage(ctx, caller.withKeyPermission(domain.ReadKeys), request)
}

// PortalAccount is what a customer may know about its own account.
type PortalAccount struct {
	// PlanName is empty if the owner has no plan.
	PlanName string
	// Credits is nil if the owner's uses are unlimited.
	Credits *domain.Credits
}

// Account returns the owner's plan and balance.
func (ps PortalService) Account(ctx context.Context, caller Caller) (PortalAccount, error) {
	session := caller.PortalSession()
	if err := session.Require(domain.PortalRead); err != nil {
		return PortalAccount{}, err
	}

	return read(ctx, ps.service, caller.Org, func(rows *listing.Session) (PortalAccount, error) {
		owner, err := rows.Owners.Get(ctx, session.Org, session.Owner)
		if err != nil {
			return PortalAccount{}, err
		}
		view, err := rows.OwnerView(ctx, owner)
		if err != nil {
			return PortalAccount{}, err
		}
		return PortalAccount{PlanName: view.PlanName, Credits: view.Credits}, nil
	})
}
