package orq

import (
	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

var pageSize = service.PageSize{Default: 25, Max: 200}

var statusFilters = rest.Enum[[]domain.Status]{
	"":                nil,
	statusUnspecified: nil,
	statusActive:      {domain.StatusActive, domain.StatusExpired},
	statusDisabled:    {domain.StatusDisabled},
	statusRevoked:     {domain.StatusRevoked},
}

var ownerTypeFilters = rest.Enum[[]service.KeyScope]{
	"":                           nil,
	"OWNER_TYPE_UNSPECIFIED":     nil,
	"OWNER_TYPE_USER":            {service.ScopeOwner},
	"OWNER_TYPE_SERVICE_ACCOUNT": {service.ScopeKeyspace, service.ScopeOrganization},
}

type listKeysInput struct {
	budgetParam
	Limit          *int      `query:"limit" doc:"1 to 200, and 25 by default"`
	StartingAfter  domain.ID `query:"starting_after"`
	EndingBefore   domain.ID `query:"ending_before"`
	ProjectID      domain.ID `query:"project_id"`
	Status         string    `query:"status" enum:"API_KEY_STATUS_UNSPECIFIED,API_KEY_STATUS_ACTIVE,API_KEY_STATUS_DISABLED,API_KEY_STATUS_REVOKED"`
	Search         string    `query:"search" doc:"A literal part of the name, in any case"`
	OwnerType      []string  `query:"owner_type" enum:"OWNER_TYPE_UNSPECIFIED,OWNER_TYPE_USER,OWNER_TYPE_SERVICE_ACCOUNT"`
	PermissionMode []string  `query:"permission_mode" enum:"PERMISSION_MODE_UNSPECIFIED,PERMISSION_MODE_ALL,PERMISSION_MODE_RESTRICTED,PERMISSION_MODE_READ_ONLY"`
}

func (in listKeysInput) toFilter() (service.KeyFilter, error) {
	var accessLevels []domain.AccessLevel
	for _, mode := range in.PermissionMode {
		level, err := permissionModes.Parse("permission_mode", mode)
		if err != nil {
			return service.KeyFilter{}, err
		}
		if level != "" {
			accessLevels = append(accessLevels, level)
		}
	}
	statuses, err := rest.ParseAll(statusFilters, "status", in.Status)
	if err != nil {
		return service.KeyFilter{}, err
	}
	scopes, err := rest.ParseAll(ownerTypeFilters, "owner_type", in.OwnerType...)
	if err != nil {
		return service.KeyFilter{}, err
	}

	filter := service.KeyFilter{NameContains: in.Search, AccessLevels: accessLevels, Statuses: statuses, Scopes: scopes}
	if in.ProjectID != "" {
		filter.Keyspaces = []domain.ID{in.ProjectID}
	}
	return filter, nil
}

func (h handlers[_, _, List, _]) list(call *rest.Call, in listKeysInput) (List, error) {
	var zero List

	filter, err := in.toFilter()
	if err != nil {
		return zero, err
	}
	pageRequest, err := pageSize.Request(in.Limit, in.StartingAfter, in.EndingBefore)
	if err != nil {
		return zero, err
	}

	// The permission mode depends only on whether a key has any role.
	call.Caller.Detail = service.Detail{OmitRateLimits: true, FirstRoleOnly: true}
	readPage := func(request service.PageRequest) (service.Page[service.KeyView], error) {
		return h.service.Keys.List(call.Ctx, call.Caller, filter, request)
	}
	return h.listKeys(readPage, pageRequest)
}

// readPageFunc reads a page of the keys that a request's filter selects.
type readPageFunc func(service.PageRequest) (service.Page[service.KeyView], error)
