package listing

import (
	"context"
	"slices"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/usage"
)

// KeyFilter narrows a list of keys. A key must match every field that is set, and
// matches a slice if it matches any element. A field with its zero value does not
// filter. An empty slice that is not nil matches no key, except in Statuses.
type KeyFilter struct {
	// Statuses selects keys by their status at the session's time, with pending cascades applied.
	Statuses []domain.Status
	// Keyspaces selects the keys of these keyspaces. It leaves out the keys that work in all keyspaces.
	Keyspaces []domain.ID
	// Owners selects keys by their owner's external id, which the API calls owner_id.
	Owners []string
	// ScopesBesidesOwners widens Owners: a key with one of these scopes matches too. It is ignored if Owners is nil.
	ScopesBesidesOwners []KeyScope
	// Scopes selects keys by [KeyView.Scope].
	Scopes []KeyScope
	// AccessLevels selects keys by [KeyView.AccessLevel].
	AccessLevels []domain.AccessLevel
	// CreatedBy selects keys by the user who created them or, if no user was named, by the root key's id.
	CreatedBy string
	// Role selects the keys that have the role with this name or id.
	Role string
	// NameContains selects the keys whose name contains this text. The match is literal, and ignores case.
	NameContains string
	// UnusedSince selects the keys that were created before this time and have not been used since.
	UnusedSince domain.Time
	// ExpiresBefore selects the keys that expire, or have expired, before this time.
	ExpiresBefore domain.Time
}

// ListKeys returns a page of the organization's keys that match the filter. It
// lists root keys if rootKeys is true, and customer keys otherwise.
func (s *Session) ListKeys(
	ctx context.Context, org domain.ID, rootKeys bool, filter KeyFilter, request PageRequest, detail Detail,
) (Page[KeyView], error) {
	query, err := s.buildKeyQuery(ctx, org, rootKeys, filter)
	if err != nil {
		return Page[KeyView]{}, err
	}

	selected, err := s.Keys.selectPageIDs(ctx, org, query, request)
	if err != nil {
		return Page[KeyView]{}, err
	}
	return fillPage(ctx, s.Keys, detail.omittedKeyColumns(), newKeyViewBuilder(s, detail), selected, request)
}

// buildKeyQuery turns a filter into SQL conditions. Some filters read the
// database first, for example to turn a name into an id.
func (s *Session) buildKeyQuery(ctx context.Context, org domain.ID, rootKeys bool, filter KeyFilter) (listQuery, error) {
	var query listQuery
	if rootKeys {
		query.where("root")
	} else {
		query.where("NOT root")
	}

	if err := s.filterByOwner(ctx, &query, org, filter.Owners, filter.ScopesBesidesOwners); err != nil {
		return listQuery{}, err
	}
	if err := s.filterByRole(ctx, &query, org, filter.Role); err != nil {
		return listQuery{}, err
	}
	if err := s.filterByStatus(ctx, &query, org, filter.Statuses); err != nil {
		return listQuery{}, err
	}
	if err := s.filterByAccessLevel(ctx, &query, org, filter.AccessLevels); err != nil {
		return listQuery{}, err
	}
	if err := s.filterByUnusedSince(ctx, &query, filter.UnusedSince); err != nil {
		return listQuery{}, err
	}

	if filter.Keyspaces != nil {
		query.whereIn("keyspace_id", filter.Keyspaces)
	}
	if filter.Scopes != nil {
		query.whereArgs(keyScopeSQL+" = ANY(%s)", filter.Scopes)
	}
	if filter.CreatedBy != "" {
		query.whereArgs("created_by = %s", filter.CreatedBy)
	}
	filterByName(&query, filter.NameContains)
	if filter.ExpiresBefore != 0 {
		query.whereArgs("expires_at < %s", filter.ExpiresBefore.Std())
	}
	return query, nil
}

// filterByOwner selects the keys that have one of the owners or one of the scopes.
func (s *Session) filterByOwner(
	ctx context.Context, query *listQuery, org domain.ID, externalIDs []string, orScopes []KeyScope,
) error {
	if externalIDs == nil {
		return nil
	}
	// Only the ids are read, because the filter can name 1,000 owners and each can be large.
	names := slices.DeleteFunc(slices.Clone(externalIDs), func(name string) bool { return !isValidName(name) })
	ownerIDs, err := queryIDs(ctx, s.db,
		"SELECT id FROM keyledger.owners WHERE organization_id = $1 AND "+Owners.nameCondition, org, names)
	if err != nil {
		return Owners.readError(err)
	}
	if len(ownerIDs) == 0 {
		ownerIDs = []domain.ID{""} // The empty id matches no key.
	}

	if orScopes == nil {
		query.whereIn("owner", ownerIDs)
	} else {
		query.whereArgs("(owner = ANY(%s) OR "+keyScopeSQL+" = ANY(%s))", ownerIDs, orScopes)
	}
	return nil
}

// filterByRole selects the keys that have a role.
func (s *Session) filterByRole(ctx context.Context, query *listQuery, org domain.ID, nameOrID string) error {
	if nameOrID == "" {
		return nil
	}
	role, err := s.Roles.GetByNameOrID(ctx, org, nameOrID)
	if err != nil {
		return err
	}

	// An unknown or deleted role gets the empty id, which matches no key.
	// The rows of a deleted role are still in key_roles.
	roleID := string(role.ID)
	if role.Deleted {
		roleID = ""
	}

	query.join = " JOIN keyledger.key_roles ON key_id = id"
	query.sortBy = sortColumns{createdAt: "key_created_at", position: "key_position"}
	query.whereArgs("role_id = %s", roleID)
	return nil
}

// filterByUnusedSince selects the keys that were created before a time and have not been used since.
func (s *Session) filterByUnusedSince(ctx context.Context, query *listQuery, since domain.Time) error {
	if since == 0 {
		return nil
	}
	unusedSQL, err := usage.UnusedSinceSQL(ctx, s.db, since)
	if err != nil {
		return err
	}

	// unusedSQL also refers to the time as %[1]s.
	query.whereArgs("created_at < %[1]s AND (imported_last_used_at >= %[1]s) IS NOT TRUE AND "+unusedSQL, since.Std())
	return nil
}

// filterByName selects the keys whose name contains a text, ignoring case.
func filterByName(query *listQuery, text string) {
	foldedText := domain.CaseFold(text)
	if foldedText == "" {
		return
	}
	query.whereArgs("strpos(folded_name, %s) > 0", foldedText)

	// This second condition changes no result. It lets Postgres find the candidates in an index.
	if trigrams := trigramHashes(foldedText); trigrams != nil {
		query.whereArgs("name_trigrams @> %s", trigrams)
	}
}
