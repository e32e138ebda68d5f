package console

import (
	"slices"
	"strings"

	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

func customerKeySections(req *pageRequest, key service.KeyView) ([]*section, error) {
	roles, err := rolesField(req, key)
	if err != nil {
		return nil, err
	}
	var accessFields []*field
	if len(roles.Options) > 0 {
		accessFields = append(accessFields, roles)
	}
	accessFields = append(accessFields, permissionsField(key.Slugs()))

	return []*section{
		{Fields: []*field{keyNameField(key), keyOwnerField(key), keyExpiryField(key)}},
		{Title: "Roles and permissions", Fields: accessFields},
		{Title: "Restrictions", Fields: []*field{allowedIPsField(key, customerAddressHint), allowedOriginsField(key)}},
		{Title: "Credits", Fields: creditFields(key.Credits, "Uses that are left. Leave it empty for no limit.")},
		{Title: "Rate limits", Fields: []*field{rateLimitsField(key.RateLimits, "How many verifies pass in a window.")}},
		{Title: "Meta", Fields: []*field{metaField(key.Meta)}},
	}, nil
}

func rootKeySections(req *pageRequest, key service.KeyView) ([]*section, error) {
	permissions, err := rootPermissionsField(req, key)
	if err != nil {
		return nil, err
	}
	return []*section{
		{Fields: []*field{keyNameField(key), keyExpiryField(key), permissions}},
		{Title: "Restrictions", Fields: []*field{allowedIPsField(key, ownAddressHint(req))}},
		{Title: "Rate limits", Fields: []*field{rateLimitsField(key.RateLimits, "They bound this root key's own calls.")}},
		{Title: "Meta", Fields: []*field{metaField(key.Meta)}},
	}, nil
}

// secretSection asks for the settings of a new customer key's secret.
func secretSection() *section {
	return &section{
		Title: "Secret",
		Fields: []*field{
			{Name: "prefix", Label: "Prefix", Hint: "Starts the secret. Leave it empty for the keyspace's own."},
			checkboxField("recoverable", "Recoverable", "Also keep the secret, encrypted, so that it can be revealed later."),
		},
	}
}

func keyNameField(key service.KeyView) *field {
	return &field{
		Name:   "name",
		Label:  "Name",
		Hint:   "What it is for, so that you can find it again.",
		Values: []string{key.Name},
	}
}

func keyOwnerField(key service.KeyView) *field {
	return &field{
		Name:   "owner_id",
		Label:  "Owner",
		Hint:   "Your own id for the customer. A key with no owner belongs to the organization.",
		Values: []string{key.Owner.ExternalID},
	}
}

func keyExpiryField(key service.KeyView) *field {
	return &field{
		Name:      "expires_at",
		Label:     "Expiry",
		Hint:      "In UTC. Leave it empty for never.",
		Control:   controlDateTime,
		HalfWidth: true,
		Values:    []string{formatTimeInput(key.ExpiresAt)},
	}
}

const customerAddressHint = "A restricted key is refused unless your API passes the customer's address in each verify."

// ownAddressHint names the caller's address as the node sees it, which shows whether a proxy hides it.
func ownAddressHint(req *pageRequest) string {
	if !req.caller.Address.IsValid() {
		return "The proxy in front of Keyledger sent no valid address for you."
	}
	return "Your own requests come from " + req.caller.Address.String() + "."
}

func allowedIPsField(key service.KeyView, extraHint string) *field {
	return &field{
		Name:        "allowed_ips",
		Label:       "Allowed addresses",
		Hint:        "One address or CIDR range on each line. Leave it empty for any address. " + extraHint,
		Placeholder: "203.0.113.0/24",
		Control:     controlTextArea,
		Values:      []string{strings.Join(key.AllowedIPs.List(), "\n")},
	}
}

func allowedOriginsField(key service.KeyView) *field {
	return &field{
		Name:        "allowed_origins",
		Label:       "Allowed origins",
		Hint:        "One on each line. Leave it empty for any origin. This stops other web sites, but not a script.",
		Placeholder: "https://*.example.com",
		Control:     controlTextArea,
		Values:      []string{strings.Join(key.AllowedOrigins.List(), "\n")},
	}
}

// keyspaceField offers the keyspaces in which the caller may create a customer key.
func keyspaceField(req *pageRequest) (*field, error) {
	options, err := req.keyspaceOptions(domain.WriteKeys)
	if err != nil {
		return nil, err
	}
	if len(options) == 0 {
		options = []option{{Label: "The default keyspace"}}
	}
	if req.caller.Allows(domain.WriteKeys, domain.WholeOrganization) {
		options = append(options, allKeyspacesOption)
	}
	return &field{Name: "keyspace_id", Label: "Keyspace", Control: controlSelect, Options: options, HalfWidth: true}, nil
}

// rolesField offers the roles that the caller may read and the roles that the key already has.
func rolesField(req *pageRequest, key service.KeyView) (*field, error) {
	options, err := req.roleOptions()
	if err != nil {
		return nil, err
	}
	var selected []string
	for _, role := range key.Roles {
		options = appendMissing(options, roleOption(role))
		selected = append(selected, string(role.ID))
	}
	return &field{Name: "roles", Label: "Roles", Control: controlCheckboxes, Options: options, Values: selected}, nil
}

// rootPermissionsField offers the permissions that the caller can grant and those that the root key already has.
func rootPermissionsField(req *pageRequest, key service.KeyView) (*field, error) {
	perKeyspace, err := perKeyspacePermissionOptions(req)
	if err != nil {
		return nil, err
	}
	options := appendMissing(organizationWidePermissionOptions(req), perKeyspace...)

	selected := key.Slugs()
	for _, slug := range selected {
		options = appendMissing(options, plainOption(slug))
	}
	return &field{Name: "permissions", Label: "Permissions", Control: controlCheckboxes, Options: options, Values: selected}, nil
}

// organizationWidePermissionOptions returns the permissions that the caller holds without a keyspace limit.
func organizationWidePermissionOptions(req *pageRequest) []option {
	var options []option
	if req.caller.Allows(domain.AllActions, domain.WholeOrganization) {
		options = append(options, option{Value: string(domain.AllActions), Label: "* (everything)"})
	}
	for _, action := range slices.Concat(domain.KeyspaceActions, domain.OrganizationActions) {
		if req.caller.Allows(action, domain.WholeOrganization) {
			options = appendMissing(options, plainOption(string(action)))
		}
	}
	return options
}

// perKeyspacePermissionOptions returns the permissions for single keyspaces that the caller can grant.
func perKeyspacePermissionOptions(req *pageRequest) ([]option, error) {
	var options []option
	for _, action := range domain.KeyspaceActions {
		keyspaces, err := req.keyspaceOptions(action)
		if err != nil {
			return nil, err
		}
		// With only one keyspace to choose from, the organization-wide option is enough.
		if len(keyspaces) <= 1 && req.caller.Allows(action, domain.WholeOrganization) {
			continue
		}
		for _, keyspace := range keyspaces {
			permission := domain.RootPermission{Action: action, Keyspace: domain.ID(keyspace.Value)}
			options = append(options, option{Value: permission.String(), Label: string(action), Hint: "only in " + keyspace.Label})
		}
	}
	return options, nil
}
