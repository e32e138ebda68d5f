package orq

import (
	"errors"
	"slices"
	"strconv"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// A key's permission mode says whether the key may do everything, may only read, or is restricted to some domains.
const (
	modeUnspecified = "PERMISSION_MODE_UNSPECIFIED"
	modeAll         = "PERMISSION_MODE_ALL"
	modeReadOnly    = "PERMISSION_MODE_READ_ONLY"
	modeRestricted  = "PERMISSION_MODE_RESTRICTED"
)

var permissionModeNames = map[domain.AccessLevel]string{
	domain.AccessAll:        modeAll,
	domain.AccessReadOnly:   modeReadOnly,
	domain.AccessRestricted: modeRestricted,
}

var permissionModes = rest.Enum[domain.AccessLevel]{
	"":              "",
	modeUnspecified: "",
	modeAll:         domain.AccessAll,
	modeReadOnly:    domain.AccessReadOnly,
	modeRestricted:  domain.AccessRestricted,
}

// presetPermissions holds the permissions of the two modes that do not use the "access" field.
var presetPermissions = map[domain.AccessLevel][]string{
	domain.AccessAll:      {domain.AllPermissions},
	domain.AccessReadOnly: {domain.AllReads},
}

// domainAccess is what a restricted key may do in one domain. The values are the numbers in orq's protocol buffers.
type domainAccess int

const (
	accessNone domainAccess = iota + 1
	accessRead
	accessWrite
)

var domainAccessNames = map[domainAccess]string{
	accessNone:  "ACCESS_LEVEL_NONE",
	accessRead:  "ACCESS_LEVEL_READ",
	accessWrite: "ACCESS_LEVEL_WRITE",
}

func (a domainAccess) name() string { return domainAccessNames[a] }
func (a domainAccess) number() int  { return int(a) }

// UnmarshalJSONFrom accepts either the name or the number.
func (a *domainAccess) UnmarshalJSONFrom(decoder *jsontext.Decoder) error {
	value, err := decoder.ReadValue()
	if err != nil {
		return err
	}

	text := string(value)
	for access, name := range domainAccessNames {
		if text == strconv.Quote(name) || text == strconv.Itoa(access.number()) {
			*a = access
			return nil
		}
	}
	return errors.New("must be ACCESS_LEVEL_NONE, ACCESS_LEVEL_READ or ACCESS_LEVEL_WRITE, or 1, 2 or 3")
}

// accessByDomainOf returns the "access" field of a key in a response, which is nil unless the key is restricted.
// The format function chooses between names and numbers.
func accessByDomainOf[T any](key service.KeyView, format func(domainAccess) T) map[string]T {
	if key.AccessLevel() != domain.AccessRestricted {
		return nil
	}

	byDomain := map[string]T{}
	for _, capability := range capabilitiesOf(key.Slugs()) {
		access := accessRead
		if capability.write {
			access = accessWrite
		}
		byDomain[capability.domain] = format(access)
	}
	return byDomain
}

// accessSettings are the fields of a request that say what a key may do.
type accessSettings struct {
	PermissionMode string                  `json:"permission_mode" enum:"PERMISSION_MODE_UNSPECIFIED,PERMISSION_MODE_ALL,PERMISSION_MODE_RESTRICTED,PERMISSION_MODE_READ_ONLY"`
	Access         map[string]domainAccess `json:"access" manyItems:"true" doc:"By domain: 1, 2 or 3, or ACCESS_LEVEL_NONE, ACCESS_LEVEL_READ or ACCESS_LEVEL_WRITE"`
	MCPAccess      mcpAccess               `json:"mcp_access" doc:"Refused unless it restricts nothing"`
}

// mcpAccess limits which of orq's MCP gateways a key may use. Keyledger has no such gateways.
type mcpAccess struct {
	DenyAll     bool     `json:"deny_all"`
	Gateways    []string `json:"allowed_mcp_gateway_ids"`
	Toolsets    []string `json:"toolset_ids"`
	Filesystems []string `json:"allowed_filesystem_ids"`
}

func (m mcpAccess) restrictsAnything() bool {
	return m.DenyAll || len(m.Gateways) > 0 || len(m.Toolsets) > 0 || len(m.Filesystems) > 0
}

// hasPresetMode reports whether the permission mode alone determines the key's permissions.
func (s accessSettings) hasPresetMode() bool {
	_, ok := presetPermissions[permissionModes[s.PermissionMode]]
	return ok
}

// applyTo adds the settings to a change. Settings with neither a preset mode
// nor an "access" field leave the key's permissions and roles as they are.
func (s accessSettings) applyTo(change *service.KeyChange) error {
	mode, err := permissionModes.Parse("permission_mode", s.PermissionMode)
	if err != nil {
		return err
	}
	if s.MCPAccess.restrictsAnything() {
		return domain.Invalid("mcp_access", "cannot be enforced: Keyledger has no MCP gateways")
	}
	if s.hasPresetMode() && len(s.Access) > 0 {
		return domain.Invalid("access", "would have no effect under %s: use %s", s.PermissionMode, modeRestricted)
	}
	if _, ok := s.Access[""]; ok {
		return domain.Invalid("access", "must not have a domain with no name")
	}

	switch {
	case s.hasPresetMode():
		replacePermissions(change, presetPermissions[mode])
	case s.Access != nil:
		slugs, err := toPermissionSlugs(s.Access)
		if err != nil {
			return err
		}
		replacePermissions(change, slugs)
	case mode == domain.AccessRestricted:
		// The request does not say what to restrict the key to, so the key must be restricted already.
		change.RequireRestricted = true
	}
	return nil
}

// replacePermissions makes slugs the key's only permissions. It also removes
// the key's roles, because a role would allow more than the request does.
func replacePermissions(change *service.KeyChange, slugs []string) {
	change.Permissions = domain.Some(slugs)
	change.Roles = domain.Some[[]string](nil)
}

// toPermissionSlugs converts the "access" field of a request. Write access includes read access.
func toPermissionSlugs(accessByDomain map[string]domainAccess) ([]string, error) {
	readable := make([]string, 0, len(accessByDomain))
	for name, access := range accessByDomain {
		if access >= accessRead {
			readable = append(readable, name)
		}
	}
	if err := domain.CheckCount("access", len(readable), domain.MaxPermissions); err != nil {
		return nil, err
	}
	slices.Sort(readable)

	var slugs []string
	for _, name := range readable {
		slugs = append(slugs, name+readSuffix)
		if accessByDomain[name] == accessWrite {
			slugs = append(slugs, name+writeSuffix)
		}
	}
	return slugs, nil
}
