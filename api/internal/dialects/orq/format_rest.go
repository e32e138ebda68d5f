package orq

import (
	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// RESTKey is a key in the REST format, which orq's SDK expects from version 4.13.
type RESTKey struct {
	ID domain.ID `json:"id"`
	commonKeyFields
	WorkspaceID domain.ID         `json:"workspace_id" doc:"The organization"`
	Token       string            `json:"token" doc:"The secret when the key is created, and masked ever after"`
	Active      bool              `json:"active" doc:"False also once the key has expired"`
	Projects    []domain.ID       `json:"projects" doc:"Empty for a key that works in all"`
	Access      map[string]string `json:"access,omitzero" doc:"By domain: ACCESS_LEVEL_READ or ACCESS_LEVEL_WRITE"`
	Created     domain.Time       `json:"created" nullable:"false"`
	Updated     domain.Time       `json:"updated" nullable:"false"`
	Expiration  domain.Time       `json:"expiration,omitzero"`
}

func restKeyOf(key service.KeyView) RESTKey {
	converted := RESTKey{
		ID:              key.ID,
		commonKeyFields: commonKeyFieldsOf(key),
		WorkspaceID:     key.Org,
		Token:           key.Redacted(),
		Active:          key.Status == domain.StatusActive,
		Access:          accessByDomainOf(key, domainAccess.name),
		Created:         key.CreatedAt,
		Updated:         key.UpdatedAt,
		Expiration:      key.ExpiresAt,
	}
	if !key.WorksInAllKeyspaces() {
		converted.Projects = []domain.ID{key.Keyspace}
	}
	return converted
}

func restIssuedKeyOf(issued service.IssuedKey) RESTKey {
	key := restKeyOf(issued.KeyView)
	key.Token = string(issued.Secret)
	return key
}

// RESTCatalog lists the domains that a key can be given access to.
type RESTCatalog struct {
	Domains []RESTDomain `json:"domains"`
}

// RESTDomain is one entry of a RESTCatalog.
type RESTDomain struct {
	commonDomainFields
	Group         string   `json:"group" enum:"DOMAIN_GROUP_PLATFORM"`
	AllowedScopes []string `json:"allowed_scopes" enum:"SCOPE_MODE_ALL,SCOPE_MODE_SINGLE"`
}

func restCatalogOf(capabilities []capability) RESTCatalog {
	return RESTCatalog{Domains: rest.Map(capabilities, restDomainOf)}
}

func restDomainOf(c capability) RESTDomain {
	return RESTDomain{
		commonDomainFields: commonDomainFieldsOf(c),
		Group:              "DOMAIN_GROUP_PLATFORM",
		AllowedScopes:      []string{"SCOPE_MODE_ALL", "SCOPE_MODE_SINGLE"},
	}
}
