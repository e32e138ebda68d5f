package domain

// MaxPermissions is the largest number of permissions on one key, role or plan.
const MaxPermissions = 1000

// Grant is a permission that a key, a role or a plan holds. A grant stops counting when
// its [Permission] is deleted from the catalog.
type Grant struct {
	// ID is the id of the catalog entry. It is absent on a root key, whose
	// permissions are not in the catalog.
	ID   ID     `json:"id,omitzero"`
	Slug string `json:"slug"`
}

func (g Grant) isOfRootKey() bool { return g.ID == "" }

// Slugs returns the slug of each grant.
func Slugs(grants []Grant) []string {
	slugs := make([]string, len(grants))
	for i, grant := range grants {
		slugs[i] = grant.Slug
	}
	return slugs
}

// GrantIDs returns the id of each grant's catalog entry.
func GrantIDs(grants []Grant) []ID {
	ids := make([]ID, len(grants))
	for i, grant := range grants {
		ids[i] = grant.ID
	}
	return ids
}
