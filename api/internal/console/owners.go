package console

import (
	"net/url"
	"strings"

	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// ownersPage is the data of owners.html.
type ownersPage struct {
	listPage[service.OwnerView]
	// UnmatchedSearch is the id that the user searched for, if no owner has that id.
	UnmatchedSearch string
	// PlanFilter is nil if there is no plan to choose.
	PlanFilter *field
}

func listOwners(req *pageRequest) error {
	if req.isPost() {
		return searchOwners(req)
	}
	owners, err := req.Service.SearchOwners(req.ctx, req.caller, service.OwnerFilter{Plan: req.query("plan")}, req.requestedPage())
	if err != nil {
		return err
	}
	planFilter, err := planFilterSelect(req, owners.Items)
	if err != nil {
		return err
	}
	return req.render("owners", "Owners", ownersPage{
		listPage:        newListPage(req, owners, domain.WriteOwners),
		UnmatchedSearch: req.query("unmatched"),
		PlanFilter:      planFilter,
	})
}

// planFilterSelect offers the plans that the caller may read, and those of the listed owners. It returns nil if there are none.
func planFilterSelect(req *pageRequest, owners []service.OwnerView) (*field, error) {
	plans, err := req.planOptions()
	if err != nil {
		return nil, err
	}
	for _, owner := range owners {
		if owner.Plan != "" {
			plans = appendMissing(plans, option{Value: string(owner.Plan), Label: owner.PlanName})
		}
	}
	if len(plans) == 0 && req.query("plan") == "" {
		return nil, nil
	}
	return filterSelect(req, "plan", "Plan", plans), nil
}

// searchOwners redirects to the owner with the submitted id, even a deleted one, or else back to the list.
func searchOwners(req *pageRequest) error {
	if err := req.caller.Require(domain.ReadOwners, domain.WholeOrganization); err != nil {
		return err
	}
	values, err := req.readForm()
	if err != nil {
		return err
	}
	searchedID := strings.TrimSpace(values.Get("owner_id"))
	owner, err := req.Service.GetOwnerIncludingDeleted(req.ctx, req.caller, searchedID)
	if hasErrorCode(err, domain.NotFound) {
		return req.redirectToSearch(ownersURL, url.Values{"unmatched": {searchedID}})
	}
	if err != nil {
		return err
	}
	return req.redirect(ownerURL(owner))
}

// ownerPage is the data of owner.html.
type ownerPage struct {
	Owner         service.OwnerView
	KeyspaceNames []string
	// Usage and KeyTable are nil if the caller may not read keys.
	Usage         *usageSection
	KeyTable      *keyTable
	Pager         pager
	CreateKeyURL  string
	MayWrite      bool
	MayReadPlans  bool
	MayCreateKeys bool
	MayRevokeKeys bool
}

func showOwner(req *pageRequest) error {
	owner, err := req.Service.GetOwnerIncludingDeleted(req.ctx, req.caller, string(req.pathID()))
	if err != nil {
		return req.redirectIfDeleted(err, domain.KindOwner, ownersURL)
	}
	page := ownerPage{
		Owner:         owner,
		KeyspaceNames: req.ownerKeyspaceNames(owner.Owner),
		CreateKeyURL:  urlWithQuery(keysURL+"/new", url.Values{"owner_id": {owner.ExternalID}}),
		MayWrite:      req.allowedAnywhere(domain.WriteOwners),
		MayReadPlans:  req.allowedAnywhere(domain.ReadPlans),
		MayCreateKeys: req.allowedAnywhere(domain.WriteKeys),
		MayRevokeKeys: req.caller.Allows(domain.WriteKeys, domain.WholeOrganization),
	}

	if req.allowedAnywhere(domain.ReadKeys) {
		filter := service.KeyFilter{Owners: []string{owner.ExternalID}}
		keys, err := req.Service.Keys.List(req.ctx, req.tableCaller(false), filter, req.requestedPage())
		if err != nil {
			return err
		}
		page.KeyTable = &keyTable{Keys: keys.Items}
		page.Pager = newPager(req, keys)
	}
	page.Usage, err = req.loadUsageSection(ownerURL(owner), service.ReportRequest{OwnerID: owner.ExternalID})
	if err != nil {
		return err
	}
	return req.render("owner", owner.ExternalID, page)
}

// ownerKeyspaceNames lists the keyspaces in which the owner's keys work, or says "All" or "None".
func (req *pageRequest) ownerKeyspaceNames(owner domain.Owner) []string {
	if owner.Keyspaces == nil {
		return []string{"All"}
	}
	if len(owner.Keyspaces) == 0 {
		return []string{"None"}
	}

	var names []string
	for _, id := range owner.Keyspaces {
		names = append(names, req.subjectName(domain.KindKeyspace, id))
	}
	return names
}
