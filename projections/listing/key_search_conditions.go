package listing

import (
	"context"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/usage"
)

// The functions in this file turn a KeyFilter into SQL conditions.

const (
	hasTrigramsSQL = "name_trigrams @> %s"
	// hasRoleSQL looks up one row for each key. Postgres could plan EXISTS as a scan of all the role's keys.
	hasRoleSQL = `(SELECT true FROM keyledger.key_roles WHERE role_id = %s AND key_created_at = created_at AND key_position = position)`
)

func (k *keySearch) hasOneOwner() bool {
	return len(k.ownerIDs) == 1 && k.filter.ScopesBesidesOwners == nil
}

// nameTrigrams returns nil if the filter's text is too short for the index of names.
func (k *keySearch) nameTrigrams() []int32 {
	return trigramHashes(domain.CaseFold(k.filter.NameContains))
}

// addOrgAndRootCondition selects the organization's customer keys or its root keys. "IS TRUE" keeps Postgres from using an index for that.
func (k *keySearch) addOrgAndRootCondition(query *listQuery) {
	query.whereArgs("(root = %s AND organization_id = %s) IS TRUE", k.rootKeys, k.org)
}

// addIndexableConditions selects the organization's customer keys or root keys that have a wanted status, in a way that indexes can serve.
func (k *keySearch) addIndexableConditions(ctx context.Context, query *listQuery) error {
	if k.rootKeys {
		query.whereArgs("root AND organization_id = %s", k.org)
		return k.session.addStatusTest(ctx, query, k.org, k.filter.Statuses)
	}
	if selectsEveryStatus(k.filter.Statuses) {
		query.whereArgs("NOT root AND organization_id = %s", k.org)
		return nil
	}
	return k.session.addStatusSearch(ctx, query, k.org, k.filter.Statuses)
}

// addRole needs a query that reads key_roles.
func (k *keySearch) addRole(query *listQuery) {
	query.sortBy = sortColumns{createdAt: "key_created_at", position: "key_position"}
	query.whereArgs("role_id = %s", k.roleID)
}

// addRowFilters adds every condition of a filter except its role, for keys that another query has found.
func (k *keySearch) addRowFilters(ctx context.Context, query *listQuery, filter KeyFilter) error {
	if err := k.session.addStatusTest(ctx, query, k.org, filter.Statuses); err != nil {
		return err
	}
	return k.addOtherFilters(ctx, query, filter)
}

// addOtherFilters adds the conditions of a filter, except its role and its statuses.
func (k *keySearch) addOtherFilters(ctx context.Context, query *listQuery, filter KeyFilter) error {
	if filter.Owners != nil && filter.ScopesBesidesOwners == nil {
		query.whereIn("owner", k.ownerIDs)
	}
	if filter.Owners != nil && filter.ScopesBesidesOwners != nil {
		query.whereArgs("(owner = ANY(%s) OR "+keyScopeSQL+" = ANY(%s))", k.ownerIDs, filter.ScopesBesidesOwners)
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
	if filter.NameContains != "" {
		query.whereArgs("strpos(folded_name, %s) > 0", domain.CaseFold(filter.NameContains))
	}
	if filter.ExpiresBefore != 0 {
		query.whereArgs("expires_at < %s", filter.ExpiresBefore.Std())
	}
	if filter.UnusedSince != 0 {
		addUnusedSince(query, filter.UnusedSince, usage.LastUsedAtSQL)
	}
	return k.session.filterByAccessLevel(ctx, query, k.org, filter.AccessLevels)
}

// addUnusedSince selects the keys that were created before a time and have not been used since. lastUsedAtSQL gives a key's last use.
func addUnusedSince(query *listQuery, since domain.Time, lastUsedAtSQL string) {
	query.whereArgs("created_at < %[1]s AND (greatest(imported_last_used_at, "+lastUsedAtSQL+") >= %[1]s) IS NOT TRUE", since.Std())
}
