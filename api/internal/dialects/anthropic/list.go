package anthropic

import (
	"slices"

	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

var pageSize = service.PageSize{Default: 20, Max: 1000}

var statusFilters = rest.Enum[[]domain.Status]{
	"":         nil, // Anthropic's SDK sends a null parameter as an empty string.
	"active":   {domain.StatusActive},
	"inactive": {domain.StatusDisabled},
	"expired":  {domain.StatusExpired},
	"archived": {domain.StatusRevoked},
}

var keyTypeFilters = rest.Enum[[]service.KeyScope]{
	"user":             {service.ScopeOwner},
	"legacy_workspace": {service.ScopeKeyspace},
	"service_account":  {service.ScopeOrganization},
}

type listKeysInput struct {
	betaParam
	Limit        *int      `query:"limit" doc:"1 to 1,000, and 20 by default"`
	AfterID      domain.ID `query:"after_id"`
	BeforeID     domain.ID `query:"before_id"`
	Status       string    `query:"status" enum:"active,inactive,expired,archived"`
	WorkspaceID  domain.ID `query:"workspace_id"`
	CreatedBy    string    `query:"created_by_user_id"`
	KeyTypes     []string  `query:"key_types[]" enum:"user,service_account,legacy_workspace"`
	PrincipalIDs []string  `query:"principal_ids[]" doc:"An empty value matches the keys with no principal"`
}

func (in listKeysInput) toFilter(orgID domain.ID) (service.KeyFilter, error) {
	if slices.Contains(in.KeyTypes, "legacy_admin") {
		return service.KeyFilter{}, domain.Invalid("key_types[]", "cannot be legacy_admin: root keys are listed at /v1/root-keys")
	}
	statuses, err := rest.ParseAll(statusFilters, "status", in.Status)
	if err != nil {
		return service.KeyFilter{}, err
	}
	scopes, err := rest.ParseAll(keyTypeFilters, "key_types[]", in.KeyTypes...)
	if err != nil {
		return service.KeyFilter{}, err
	}

	filter := service.KeyFilter{Statuses: statuses, Scopes: scopes, CreatedBy: in.CreatedBy, Owners: in.PrincipalIDs}
	if in.WorkspaceID != "" {
		filter.Keyspaces = []domain.ID{in.WorkspaceID}
	}

	// Two principal ids select keys without an owner. The empty id selects the keys that have
	// no principal, and the organization's id selects those that keyOf gives a service account.
	if slices.Contains(in.PrincipalIDs, "") {
		filter.ScopesBesidesOwners = append(filter.ScopesBesidesOwners, service.ScopeKeyspace)
	}
	if slices.Contains(in.PrincipalIDs, string(orgID)) {
		filter.ScopesBesidesOwners = append(filter.ScopesBesidesOwners, service.ScopeOrganization)
	}
	return filter, nil
}

// List is one page of keys.
type List struct {
	Data    []Key      `json:"data"`
	FirstID *domain.ID `json:"first_id"`
	LastID  *domain.ID `json:"last_id"`
	HasMore bool       `json:"has_more" doc:"Whether there is more in the direction of travel"`
}

func listOf(page service.Page[service.KeyView]) List {
	list := List{Data: rest.Map(page.Items, keyOf), HasMore: page.HasMore}
	if len(list.Data) > 0 {
		list.FirstID = &list.Data[0].ID
		list.LastID = &list.Data[len(list.Data)-1].ID
	}
	return list
}

func (h handlers) list(call *rest.Call, in listKeysInput) (List, error) {
	filter, err := in.toFilter(call.Caller.Org)
	if err != nil {
		return List{}, err
	}
	pageRequest, err := pageSize.Request(in.Limit, in.AfterID, in.BeforeID)
	if err != nil {
		return List{}, err
	}

	call.Caller.Detail = service.BareKeys
	page, err := h.service.Keys.List(call.Ctx, call.Caller, filter, pageRequest)
	if err != nil {
		return List{}, err
	}
	return listOf(page), nil
}
