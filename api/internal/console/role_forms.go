package console

import (
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// withWritableRole checks that the caller may change roles, and calls the handler with the role that the path names.
func withWritableRole(handler func(*pageRequest, service.RoleView) error) pageHandler {
	return func(req *pageRequest) error {
		if err := req.caller.Require(domain.WriteRoles, domain.WholeOrganization); err != nil {
			return err
		}
		role, err := req.Service.GetRole(req.ctx, req.caller, string(req.pathID()))
		if err != nil {
			return req.redirectIfDeleted(err, domain.KindRole, rolesURL)
		}
		return handler(req, role)
	}
}

func createRole(req *pageRequest) error {
	if err := req.caller.Require(domain.WriteRoles, domain.WholeOrganization); err != nil {
		return err
	}
	f := &form{
		Title:       "Create a role",
		Intro:       "A role is a set of permissions that many keys can hold.",
		Sections:    singleSection(roleFields(service.RoleView{})...),
		SubmitLabel: "Create role",
		CancelURL:   rolesURL,
	}

	return req.serveForm(f, func(input *formInput) error {
		if _, err := req.Service.CreateRole(req.ctx, req.caller, input.roleChange()); err != nil {
			return err
		}
		return req.redirectWithNotice(rolesURL, noticeCreated)
	})
}

func editRole(req *pageRequest, role service.RoleView) error {
	f := &form{
		Title:       "Edit " + role.Name,
		Intro:       "A change applies at once to every key that holds the role.",
		Sections:    singleSection(roleFields(role)...),
		SubmitLabel: "Save changes",
		CancelURL:   rolesURL,
		Version:     role.Version,
	}

	return req.serveForm(f, func(input *formInput) error {
		updated, err := req.Service.UpdateRole(req.ctx, req.caller, string(role.ID), input.roleChange())
		if err != nil {
			return err
		}
		return req.redirectWithNotice(rolesURL, input.savedNotice(updated.Version))
	})
}

func deleteRole(req *pageRequest, role service.RoleView) error {
	f := &form{
		Title:       "Delete " + role.Name + "?",
		Intro:       "Every key that holds the role loses its permissions at once. No key is revoked. This cannot be undone.",
		SubmitLabel: "Delete role",
		CancelURL:   rolesURL,
		Destructive: true,
	}

	return req.serveForm(f, func(*formInput) error {
		if _, err := req.Service.DeleteRole(req.ctx, req.caller, string(role.ID)); err != nil {
			return err
		}
		return req.redirectWithNotice(rolesURL, noticeDeleted)
	})
}

// roleFields returns the fields of the create and edit forms, filled in from the role.
func roleFields(role service.RoleView) []*field {
	return []*field{
		{Name: "name", Label: "Name", Required: true, Values: []string{role.Name}},
		{Name: "description", Label: "Description", Values: []string{role.Description}},
		permissionsField(role.Slugs()),
	}
}

// roleChange reads the fields of roleFields.
func (in *formInput) roleChange() service.RoleChange {
	var change service.RoleChange
	change.Name = readIfChanged(in, "name", in.text)
	change.Description = readIfChanged(in, "description", in.text)
	change.Permissions = readIfChanged(in, "permissions", in.list)
	return change
}
