package orq

import (
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// commonKeyFields are the fields that a key has in both formats.
type commonKeyFields struct {
	Name           string       `json:"name"`
	Owner          Owner        `json:"owner"`
	ProjectScope   ProjectScope `json:"project_scope"`
	PermissionMode string       `json:"permission_mode" enum:"PERMISSION_MODE_ALL,PERMISSION_MODE_RESTRICTED,PERMISSION_MODE_READ_ONLY"`
	TokenPrefix    string       `json:"token_prefix"`
	Status         string       `json:"status" enum:"API_KEY_STATUS_ACTIVE,API_KEY_STATUS_DISABLED,API_KEY_STATUS_REVOKED"`
	Labels         labels       `json:"labels,omitempty"`
	CreatedByID    string       `json:"created_by_id,omitzero"`
	UpdatedByID    string       `json:"updated_by_id,omitzero"`
	LastUsedAt     domain.Time  `json:"last_used_at,omitzero"`
}

const (
	statusUnspecified = "API_KEY_STATUS_UNSPECIFIED"
	statusActive      = "API_KEY_STATUS_ACTIVE"
	statusDisabled    = "API_KEY_STATUS_DISABLED"
	statusRevoked     = "API_KEY_STATUS_REVOKED"
)

var statusNames = map[domain.Status]string{
	domain.StatusActive:   statusActive,
	domain.StatusExpired:  statusActive, // orq has no status for an expired key. A client checks the expiry time.
	domain.StatusDisabled: statusDisabled,
	domain.StatusRevoked:  statusRevoked,
}

func commonKeyFieldsOf(key service.KeyView) commonKeyFields {
	return commonKeyFields{
		Name:           key.Name,
		Owner:          ownerOf(key),
		ProjectScope:   projectScopeOf(key),
		PermissionMode: permissionModeNames[key.AccessLevel()],
		TokenPrefix:    key.Start,
		Status:         statusNames[key.Status],
		Labels:         labelsOf(key.Meta),
		CreatedByID:    key.CreatedBy.Author(),
		UpdatedByID:    key.UpdatedBy.Author(),
		LastUsedAt:     key.LastUsedAt,
	}
}

// Owner says whom a key belongs to. At most one field is set. ServiceAccount stands for a key without an owner.
type Owner struct {
	User           *User     `json:"user,omitzero"`
	ServiceAccount *struct{} `json:"service_account,omitzero"`
}

// User identifies an owner by the id that the client chose for it.
type User struct {
	UserID string `json:"user_id" required:"true"`
}

func ownerOf(key service.KeyView) Owner {
	if key.Scope() == service.ScopeOwner {
		return Owner{User: &User{UserID: key.Owner.ExternalID}}
	}
	return Owner{ServiceAccount: &struct{}{}}
}

// toOwnerID returns the id of the owner that a request names, or "" for no owner.
func (o Owner) toOwnerID() (string, error) {
	switch {
	case o.User == nil:
		return "", nil
	case o.ServiceAccount != nil:
		return "", domain.Invalid("owner", "must have user or service_account, not both")
	case o.User.UserID == "":
		return "", domain.Invalid("owner.user.user_id", "is required")
	default:
		return o.User.UserID, nil
	}
}

// ProjectScope says whether a key works in all projects or in a single project. At most one field is set.
type ProjectScope struct {
	All    *struct{} `json:"all,omitzero"`
	Single *Project  `json:"single,omitzero"`
}

// Project identifies a keyspace.
type Project struct {
	ProjectID domain.ID `json:"project_id" required:"true"`
}

func projectScopeOf(key service.KeyView) ProjectScope {
	if key.WorksInAllKeyspaces() {
		return ProjectScope{All: &struct{}{}}
	}
	return ProjectScope{Single: &Project{ProjectID: key.Keyspace}}
}

// toKeyspaceChoice converts the scope in a request. The result is unset if the scope has neither field.
func (s ProjectScope) toKeyspaceChoice() (domain.Optional[service.KeyspaceChoice], error) {
	var unset domain.Optional[service.KeyspaceChoice]

	switch {
	case s.All != nil && s.Single != nil:
		return unset, domain.Invalid("project_scope", "must have all or single, not both")
	case s.All != nil:
		return domain.Some(service.KeyspaceChoice{All: true}), nil
	case s.Single == nil:
		return unset, nil
	case s.Single.ProjectID == "":
		return unset, domain.Invalid("project_scope.single.project_id", "is required")
	default:
		return domain.Some(service.KeyspaceChoice{Keyspace: s.Single.ProjectID}), nil
	}
}
