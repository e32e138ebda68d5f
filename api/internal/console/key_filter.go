package console

import (
	"net/url"
	"strings"

	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// The labels of the tabs and the texts in keys.html repeat these periods.
const (
	idleAfter      = 90 * day
	expiringWithin = 30 * day
)

// keyFilterParams copies the parameters that select which keys are listed.
// It leaves out the cursor, so a URL with these parameters opens the first page.
func keyFilterParams(params url.Values) url.Values {
	filters := url.Values{}
	for _, name := range []string{"view", "q", "status", "keyspace_id", "role", "owner_id"} {
		filters.Set(name, strings.TrimSpace(params.Get(name)))
	}
	return filters
}

// hasKeyFilter reports whether any parameter other than the tab narrows the list.
func hasKeyFilter(params url.Values) bool {
	filters := keyFilterParams(params)
	for name := range filters {
		if name != "view" && filters.Get(name) != "" {
			return true
		}
	}
	return false
}

// parseKeyFilter converts the query string of the key list to a filter for the service.
func parseKeyFilter(req *pageRequest) (service.KeyFilter, error) {
	filter := service.KeyFilter{
		NameContains: req.query("q"),
		Role:         req.query("role"),
		Keyspaces:    queryAsList[domain.ID](req, "keyspace_id"),
		Owners:       queryAsList[string](req, "owner_id"),
	}

	switch tab := req.query("view"); tab {
	case tabAll:
		filter.Statuses = queryAsList[domain.Status](req, "status")
	case tabIdle:
		filter.Statuses = []domain.Status{domain.StatusActive}
		filter.UnusedSince = now().Add(-idleAfter)
	case tabExpiring:
		filter.Statuses = []domain.Status{domain.StatusActive}
		filter.ExpiresBefore = now().Add(expiringWithin)
	default:
		return service.KeyFilter{}, domain.Invalid("view", "must be idle or expiring, got %q", tab)
	}
	return filter, nil
}

// filterSelects returns the drop-down filters beside the search box. It leaves
// out a filter that offers no real choice, unless that filter is in use.
func (p keyPages) filterSelects(req *pageRequest) ([]*field, error) {
	var selects []*field
	// The other tabs always list active keys.
	if req.query("view") == tabAll {
		selects = append(selects, filterSelect(req, "status", "Status", statusOptions()))
	}
	if p.isRoot {
		return selects, nil
	}

	keyspaces, err := req.keyspaceOptions(p.readAction)
	if err != nil {
		return nil, err
	}
	if len(keyspaces) > 1 || req.query("keyspace_id") != "" {
		selects = append(selects, filterSelect(req, "keyspace_id", "Keyspace", keyspaces))
	}

	roles, err := req.roleOptions()
	if err != nil {
		return nil, err
	}
	if len(roles) > 0 || req.query("role") != "" {
		selects = append(selects, filterSelect(req, "role", "Role", roles))
	}
	return selects, nil
}

// filterSelect returns the drop-down for one query parameter, with the parameter's current value selected.
func filterSelect(req *pageRequest, name, label string, choices []option) *field {
	current := req.query(name)

	options := []option{{Label: "Any " + strings.ToLower(label)}}
	options = append(options, choices...)
	options = appendMissing(options, plainOption(current))
	return &field{Name: name, Label: label, Options: options, Values: []string{current}}
}

func statusOptions() []option {
	var options []option
	for _, status := range domain.Statuses {
		options = append(options, option{Value: string(status), Label: capitalize(string(status))})
	}
	return options
}
