package domain

import (
	"cmp"
	"slices"
	"strings"
)

// Action is something that a root key may be allowed to do.
type Action string

// The actions.
const (
	AllActions     Action = "*"
	ReadKeys       Action = "keys:read"
	WriteKeys      Action = "keys:write"
	VerifyKeys     Action = "keys:verify"
	CacheKeys      Action = "keys:cache"
	RevealKeys     Action = "keys:reveal"
	ReadEvents     Action = "events:read"
	ReadKeyspaces  Action = "keyspaces:read"
	WriteKeyspaces Action = "keyspaces:write"
	ReadOwners     Action = "owners:read"
	WriteOwners    Action = "owners:write"
	ReadPlans      Action = "plans:read"
	WritePlans     Action = "plans:write"
	ReadRoles      Action = "roles:read"
	WriteRoles     Action = "roles:write"
	ReadWebhooks   Action = "webhooks:read"
	WriteWebhooks  Action = "webhooks:write"
	WritePortal    Action = "portal:write"
	ReadRootKeys   Action = "root_keys:read"
	WriteRootKeys  Action = "root_keys:write"
)

// KeyspaceActions lists the actions that a root key may hold for a single keyspace.
var KeyspaceActions = []Action{
	ReadKeys, WriteKeys, VerifyKeys, RevealKeys, ReadEvents, ReadKeyspaces, WriteKeyspaces, WritePortal,
}

// OrganizationActions lists the actions on subjects that belong to no keyspace, and CacheKeys, which can delay any write.
var OrganizationActions = []Action{
	ReadOwners, WriteOwners, ReadPlans, WritePlans, ReadRoles, WriteRoles,
	ReadWebhooks, WriteWebhooks, ReadRootKeys, WriteRootKeys, CacheKeys,
}

func (a Action) isKnown() bool {
	return a == AllActions || slices.Contains(KeyspaceActions, a) || slices.Contains(OrganizationActions, a)
}

// formatOfGrants returns the oldest log format that can hold a key's permissions. A node of format 1
// skips a root key's permission that it does not know, so it would let a root key without that
// permission rotate a root key that has it.
func formatOfGrants(grants []Grant) int {
	if slices.ContainsFunc(grants, isRootGrantOfFormat2) {
		return 2
	}
	return 1
}

var actionsOfFormat2 = []Action{ReadPlans, WritePlans, WritePortal, CacheKeys}

func isRootGrantOfFormat2(grant Grant) bool {
	if !grant.isOfRootKey() {
		return false
	}
	action, _ := splitRootPermission(grant.Slug)
	return slices.Contains(actionsOfFormat2, action)
}

// GrantsInFormat1 returns a copy of a key's permissions without those that log format 1 cannot hold.
func GrantsInFormat1(grants []Grant) []Grant {
	return slices.DeleteFunc(slices.Clone(grants), isRootGrantOfFormat2)
}

// RootPermission allows a root key to take an action.
type RootPermission struct {
	Action Action
	// Keyspace limits the permission to one keyspace. If Keyspace is absent, the
	// permission holds in the whole organization.
	Keyspace ID
}

// String returns the permission in the form that [ParseRootPermission] reads.
func (p RootPermission) String() string {
	if p.Keyspace == "" {
		return string(p.Action)
	}
	return string(p.Action) + ":" + string(p.Keyspace)
}

// ParseRootPermission parses a root key's permission, which is written as
// <action> or <action>:<keyspace id>.
func ParseRootPermission(slug string) (RootPermission, error) {
	action, keyspace := splitRootPermission(slug)
	if !action.isKnown() {
		return RootPermission{}, Invalid("permissions", "must be * or such as keys:read or keys:read:<keyspace id>, got %q", slug)
	}
	return NewRootPermission(action, keyspace)
}

// splitRootPermission separates the keyspace id from the action. An action contains
// one colon itself, so a keyspace id is the text after a second colon.
func splitRootPermission(slug string) (action Action, keyspace ID) {
	if strings.Count(slug, ":") != 2 || strings.HasSuffix(slug, ":") {
		return Action(slug), ""
	}
	lastColon := strings.LastIndexByte(slug, ':')
	return Action(slug[:lastColon]), ID(slug[lastColon+1:])
}

// NewRootPermission returns the permission for an action, limited to a keyspace if
// one is given. Only the [KeyspaceActions] can be limited to a keyspace.
func NewRootPermission(action Action, keyspace ID) (RootPermission, error) {
	if keyspace != "" && !slices.Contains(KeyspaceActions, action) {
		return RootPermission{}, Invalid("permissions", "cannot tie %s to a keyspace: it is about the whole organization", action)
	}
	return RootPermission{Action: action, Keyspace: keyspace}, nil
}

// RootPermissions is everything that a root key may do. It is sorted by action and then by keyspace, so
// that a check is a binary search. AllActions sorts first, as does an action's permission for all keyspaces.
type RootPermissions []RootPermission

func compareRootPermissions(a, b RootPermission) int {
	if a.Action != b.Action {
		return cmp.Compare(a.Action, b.Action)
	}
	return cmp.Compare(a.Keyspace, b.Keyspace)
}

// ParseRootPermissions parses stored permissions, which were validated when they
// were granted. A slug that cannot be parsed is skipped, and so grants nothing.
func ParseRootPermissions(slugs []string) RootPermissions {
	var permissions RootPermissions
	for _, slug := range slugs {
		permission, err := ParseRootPermission(slug)
		if err != nil {
			continue
		}
		permissions = append(permissions, permission)
	}
	slices.SortFunc(permissions, compareRootPermissions)
	return permissions
}

// Allows reports whether the root key may take an action in a keyspace. If keyspace
// is absent, Allows reports whether it may take the action in the whole organization.
func (p RootPermissions) Allows(action Action, keyspace ID) bool {
	widest, found := p.widest(action)
	if !found {
		return false
	}
	if widest.Keyspace == "" {
		return true
	}
	_, found = slices.BinarySearchFunc(p, RootPermission{Action: action, Keyspace: keyspace}, compareRootPermissions)
	return found
}

// widest returns a permission that allows the action, and reports whether there is one.
// The permission is limited to a keyspace only if all such permissions are.
func (p RootPermissions) widest(action Action) (RootPermission, bool) {
	if len(p) > 0 && (p[0].Action == AllActions || p[0].Action == action) {
		return p[0], true
	}
	i, _ := slices.BinarySearchFunc(p, RootPermission{Action: action}, compareRootPermissions)
	if i == len(p) || p[i].Action != action {
		return RootPermission{}, false
	}
	return p[i], true
}

// AllowsWhereKeyWorks reports whether the root key may take an action in any keyspace in which the key works.
func (p RootPermissions) AllowsWhereKeyWorks(action Action, key *ResolvedKey) bool {
	if key.Key.Keyspace != "" {
		return p.Allows(action, key.Key.Keyspace)
	}
	widest, found := p.widest(action)
	if !found {
		return false
	}
	if widest.Keyspace == "" || key.Owner.Keyspaces == nil {
		return true
	}
	return slices.ContainsFunc(key.Owner.Keyspaces, func(keyspace ID) bool { return p.Allows(action, keyspace) })
}

// WholeOrganization stands in place of a keyspace, to ask for a permission that is not limited to one keyspace.
const WholeOrganization ID = ""

// Require is like [RootPermissions.Allows], but returns a client error that names
// the missing permission.
func (p RootPermissions) Require(action Action, keyspace ID) error {
	if p.Allows(action, keyspace) {
		return nil
	}
	missing := RootPermission{Action: action, Keyspace: keyspace}
	return Errorf(PermissionDenied, "", "this root key lacks the permission %s", missing)
}

// RequireInAnyKeyspace returns a client error unless the root key may take each of
// the actions in at least one keyspace.
func (p RootPermissions) RequireInAnyKeyspace(actions ...Action) error {
	for _, action := range actions {
		if _, found := p.widest(action); !found {
			return p.Require(action, WholeOrganization)
		}
	}
	return nil
}

// Satisfies reports whether the root key meets a query of root key permissions. An action that the query names
// without a keyspace may be held in any keyspace. No root key holds a slug that is not an action.
func (p RootPermissions) Satisfies(query PermissionQuery) bool {
	return query.evaluate(func(slug string) bool {
		wanted, err := ParseRootPermission(slug)
		if err != nil {
			return false
		}
		if wanted.Keyspace != "" {
			return p.Allows(wanted.Action, wanted.Keyspace)
		}
		_, found := p.widest(wanted.Action)
		return found
	})
}

// AllowedKeyspaces returns the keyspaces in which the root key may take an action.
// It returns nil if the action is allowed in all keyspaces, and a client error if
// the action is allowed in none.
func (p RootPermissions) AllowedKeyspaces(action Action) ([]ID, error) {
	if p.Allows(action, WholeOrganization) {
		return nil, nil
	}

	var keyspaces []ID
	for _, held := range p {
		if held.Action == action {
			keyspaces = append(keyspaces, held.Keyspace)
		}
	}
	if keyspaces == nil {
		return nil, p.Require(action, WholeOrganization)
	}
	return keyspaces, nil
}

// ReadAction returns the action that a root key needs in order to see the private
// parts of this kind's events.
func (k Kind) ReadAction() Action {
	switch k {
	case KindKey, KindCascade:
		return ReadKeys
	case KindRootKey:
		return ReadRootKeys
	case KindKeyspace:
		return ReadKeyspaces
	case KindOwner:
		return ReadOwners
	case KindPlan:
		return ReadPlans
	case KindRole, KindPermission:
		return ReadRoles
	case KindWebhook:
		return ReadWebhooks
	default:
		return AllActions
	}
}
