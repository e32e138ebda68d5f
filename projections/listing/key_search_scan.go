package listing

import (
	"context"

	"github.com/keyledger/keyledger/domain"
)

// A scan gives up after it has tested this many keys for each key that it is to find.
// It gives up sooner on a text, because the index of names is likely to do better.
const (
	candidatesPerMatch     = 16
	candidatesPerNameMatch = 3
)

const (
	allKeysSQL = "keyledger.keys"
	// keyByIDSQL joins the key that a column key_id names. OFFSET 0 keeps Postgres from joining in any other way than by a lookup.
	keyByIDSQL     = "LATERAL (SELECT * FROM keyledger.keys WHERE id = key_id OFFSET 0) keys"
	keysOfRolesSQL = "keyledger.key_roles, " + keyByIDSQL
)

// scan reads candidates from one index in list order, and tests each. isComplete is false
// if it gave up before it had found enough keys or reached the end of the list.
func (k *keySearch) scan(ctx context.Context, rowRange scanRange) (found []domain.SubjectInfo, isComplete bool, err error) {
	var candidates listQuery
	from, untested := k.chooseOrderedIndex(&candidates)

	candidateRange := rowRange
	candidateRange.limit *= candidatesPerMatch
	if k.nameTrigrams() != nil {
		candidateRange.limit = rowRange.limit * candidatesPerNameMatch
	}
	candidatesSQL, args := candidates.buildWithSortColumns("keys.*", from, candidateRange)
	// The tests' placeholders follow those of the candidates.
	tests := listQuery{args: args}
	if err := k.addRowFilters(ctx, &tests, untested); err != nil {
		return nil, false, err
	}
	if k.scansByCreator() {
		k.addOrgAndRootCondition(&tests)
	}

	if len(tests.conditions) == 0 {
		sql, args := candidates.buildWithSortColumns("keys.*", from, rowRange)
		found, err = k.joined.query(ctx, sql, rowRange.order(selectedSortColumns), args)
		return found, true, err
	}
	sql := "SELECT * FROM (" + candidatesSQL + ") keys" + tests.whereClause() + tests.orderAndLimit(rowRange, selectedSortColumns)
	found, err = k.joined.query(ctx, sql, rowRange.order(selectedSortColumns), tests.args)
	if err != nil || len(found) == rowRange.limit {
		return found, true, err
	}

	countSQL, args := candidates.buildWithSortColumns("1", from, candidateRange)
	tested, err := k.session.countRows(ctx, countSQL, args)
	return found, tested < candidateRange.limit, err
}

// chooseOrderedIndex adds the conditions that select the candidates from the narrowest index
// in list order. It returns what to select them from, and the filters that are left to test.
func (k *keySearch) chooseOrderedIndex(candidates *listQuery) (from string, untested KeyFilter) {
	untested = k.filter
	switch {
	case k.filter.Role != "":
		k.addRole(candidates)
		k.addOrgAndRootCondition(candidates)
		return keysOfRolesSQL, untested
	case k.rootKeys:
		candidates.whereArgs("root AND organization_id = %s", k.org)
	case k.hasOneOwner():
		candidates.whereIn("owner", k.ownerIDs)
		k.addOrgAndRootCondition(candidates)
		untested.Owners = nil
	case k.scansByCreator():
		candidates.whereArgs("created_by = %s", k.filter.CreatedBy)
		untested.CreatedBy = ""
	case len(k.filter.Keyspaces) == 1:
		candidates.whereIn("keyspace_id", k.filter.Keyspaces)
		k.addOrgAndRootCondition(candidates)
		untested.Keyspaces = nil
	default:
		candidates.whereArgs("NOT root AND organization_id = %s", k.org)
	}
	return allKeysSQL, untested
}

// scansByCreator reports whether the candidates come from the index by creator. Organizations
// can share a creator's name, so the keys of other organizations count towards the scan's bound.
func (k *keySearch) scansByCreator() bool {
	return k.filter.CreatedBy != "" && k.filter.Role == "" && !k.rootKeys && !k.hasOneOwner()
}
