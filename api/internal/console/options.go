package console

import (
	"context"
	"slices"

	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// option is one choice in a select or in a group of checkboxes.
type option struct {
	Value string
	Label string
	Hint  string
}

// plainOption returns an option that is labeled with its own value.
func plainOption(value string) option {
	return option{Value: value, Label: value}
}

// appendMissing appends each candidate whose value is not among the options yet.
//
// An edit form must have an option for every value that the subject already has,
// or saving the form would drop that value. Such forms add their values this way.
func appendMissing(options []option, candidates ...option) []option {
	for _, candidate := range candidates {
		present := slices.ContainsFunc(options, func(existing option) bool { return existing.Value == candidate.Value })
		if !present {
			options = append(options, candidate)
		}
	}
	return options
}

// allKeyspacesOption stands for every keyspace, in the forms of keys and owners.
var allKeyspacesOption = option{Value: "*", Label: "All keyspaces"}

// maxOptions is the most keyspaces, roles or plans that a form offers.
const maxOptions = 1000

// listOptions returns the newest maxOptions items of a list. It goes on past the pages that are short because of their size.
func listOptions[T any](
	ctx context.Context, caller service.Caller, list func(context.Context, service.Caller, service.PageRequest) (service.Page[T], error),
) ([]T, error) {
	var items []T
	request := service.PageRequest{Limit: maxOptions}
	for {
		page, err := list(ctx, caller, request)
		if err != nil {
			return nil, err
		}
		items = append(items, page.Items...)
		if !page.HasMore || len(items) == maxOptions {
			return items, nil
		}
		request = service.PageRequest{Cursor: *page.Next, Limit: maxOptions - len(items)}
	}
}

// keyspaceOptions returns the keyspaces in which the caller may take the action.
// The keyspaces that the caller may also read come first, oldest first.
func (req *pageRequest) keyspaceOptions(action domain.Action) ([]option, error) {
	var options []option
	if req.allowedAnywhere(domain.ReadKeyspaces) {
		readable, err := listOptions(req.ctx, req.caller, req.Service.ListKeyspaces)
		if err != nil {
			return nil, err
		}
		for _, keyspace := range slices.Backward(readable) {
			if req.caller.Allows(action, keyspace.ID) {
				options = append(options, option{Value: string(keyspace.ID), Label: keyspace.Name})
			}
		}
	}

	allowedIDs, _ := req.caller.AllowedKeyspaces(action) // An error only means that there are no keyspaces to add.
	for _, id := range allowedIDs {
		options = appendMissing(options, req.keyspaceOption(id))
	}
	return options, nil
}

func (req *pageRequest) keyspaceOption(id domain.ID) option {
	return option{Value: string(id), Label: req.subjectName(domain.KindKeyspace, id)}
}

// roleOptions returns the roles, oldest first. It returns none if the caller may not read roles.
func (req *pageRequest) roleOptions() ([]option, error) {
	if !req.allowedAnywhere(domain.ReadRoles) {
		return nil, nil
	}
	caller := req.caller
	caller.Detail.OmitPermissions = true
	roles, err := listOptions(req.ctx, caller, req.Service.ListRoles)
	if err != nil {
		return nil, err
	}

	var options []option
	for _, role := range slices.Backward(roles) {
		options = append(options, roleOption(role))
	}
	return options, nil
}

func roleOption(role service.RoleView) option {
	return option{Value: string(role.ID), Label: role.Name, Hint: role.Description}
}

// planOptions returns the plans, oldest first. It returns none if the caller may not read plans.
func (req *pageRequest) planOptions() ([]option, error) {
	if !req.allowedAnywhere(domain.ReadPlans) {
		return nil, nil
	}
	plans, err := listOptions(req.ctx, req.caller, req.Service.ListPlans)
	if err != nil {
		return nil, err
	}

	var options []option
	for _, plan := range slices.Backward(plans) {
		options = append(options, option{Value: string(plan.ID), Label: plan.Name})
	}
	return options, nil
}
