package console

import (
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// rolesPage is the data of roles.html.
type rolesPage struct {
	listPage[service.RoleView]
	MayReadKeys bool
}

func listRoles(req *pageRequest) error {
	roles, err := req.Service.ListRoles(req.ctx, req.caller, req.requestedPage())
	if err != nil {
		return err
	}
	return req.render("roles", "Roles", rolesPage{
		listPage:    newListPage(req, roles, domain.WriteRoles),
		MayReadKeys: req.allowedAnywhere(domain.ReadKeys),
	})
}
