package orq

import (
	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// V2Key is a key in the v2 format, which orq's SDK expects up to version 4.12.
type V2Key struct {
	ID domain.ID `json:"api_key_id"`
	commonKeyFields
	Access    map[string]int `json:"access,omitzero" doc:"By domain: 2 is read, and 3 is write"`
	CreatedAt domain.Time    `json:"created_at" nullable:"false"`
	UpdatedAt domain.Time    `json:"updated_at" nullable:"false"`
	ExpiresAt domain.Time    `json:"expires_at,omitzero"`
}

func v2KeyOf(key service.KeyView) V2Key {
	return V2Key{
		ID:              key.ID,
		commonKeyFields: commonKeyFieldsOf(key),
		Access:          accessByDomainOf(key, domainAccess.number),
		CreatedAt:       key.CreatedAt,
		UpdatedAt:       key.UpdatedAt,
		ExpiresAt:       key.ExpiresAt,
	}
}

// V2KeyResponse is the response to reading or updating a key.
type V2KeyResponse struct {
	Key V2Key `json:"api_key"`
}

func v2KeyResponseOf(key service.KeyView) V2KeyResponse {
	return V2KeyResponse{Key: v2KeyOf(key)}
}

// V2IssuedKey is a new key together with its secret.
type V2IssuedKey struct {
	V2KeyResponse
	Token domain.Secret `json:"token"`
}

func v2IssuedKeyOf(issued service.IssuedKey) V2IssuedKey {
	return V2IssuedKey{V2KeyResponse: v2KeyResponseOf(issued.KeyView), Token: issued.Secret}
}

// V2List is one page of keys.
type V2List struct {
	Object  string  `json:"object" enum:"list"`
	Data    []V2Key `json:"data"`
	HasMore bool    `json:"has_more" doc:"Whether there is more in the direction of travel"`
}

func listV2Keys(readPage readPageFunc, request service.PageRequest) (V2List, error) {
	page, err := readPage(request)
	if err != nil {
		return V2List{}, err
	}
	return V2List{Object: "list", Data: rest.Map(page.Items, v2KeyOf), HasMore: page.HasMore}, nil
}

// V2Catalog lists the domains that a key can be given access to.
type V2Catalog struct {
	Domains []V2Domain `json:"domains"`
}

// V2Domain is one entry of a V2Catalog.
type V2Domain struct {
	commonDomainFields
	Group int `json:"group" doc:"Always 2, the platform"`
}

// platformGroup is the number of DOMAIN_GROUP_PLATFORM, the group of every domain.
const platformGroup = 2

func v2CatalogOf(capabilities []capability) V2Catalog {
	return V2Catalog{Domains: rest.Map(capabilities, v2DomainOf)}
}

func v2DomainOf(c capability) V2Domain {
	return V2Domain{commonDomainFields: commonDomainFieldsOf(c), Group: platformGroup}
}
