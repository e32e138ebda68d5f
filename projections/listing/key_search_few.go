package listing

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/postgres"
	"github.com/keyledger/keyledger/projections/usage"
)

// With manyCandidates or more, a search does not read and sort all the candidates for one page.
const manyCandidates = 1000

// unorderedIndex is an index that has all the keys that can match a filter, but not in list order.
type unorderedIndex struct {
	// selectSQL selects the candidates. Each %s becomes the placeholder of one of the values.
	// An ORDER BY that only this index can serve keeps Postgres from using another.
	selectSQL string
	values    []any
	// selectsUsage means that selectSQL returns the columns key_id and last_used_at instead of the rows of the keys table.
	selectsUsage bool
}

// unorderedIndexes returns the indexes of the filter whose candidates are cheap to count.
func (k *keySearch) unorderedIndexes() []unorderedIndex {
	var indexes []unorderedIndex
	if len(k.ownerIDs) > 1 && k.filter.ScopesBesidesOwners == nil {
		indexes = append(indexes, unorderedIndex{
			selectSQL: "SELECT * FROM keyledger.keys WHERE owner = ANY(%s) ORDER BY owner",
			values:    []any{k.ownerIDs},
		})
	}
	if k.filter.ExpiresBefore != 0 {
		indexes = append(indexes, unorderedIndex{
			selectSQL: "SELECT * FROM keyledger.keys WHERE organization_id = %s AND expires_at < %s ORDER BY expires_at",
			values:    []any{k.org, k.filter.ExpiresBefore.Std()},
		})
	}
	if k.filter.UnusedSince != 0 {
		indexes = append(indexes, unorderedIndex{selectSQL: usage.PossiblyUnusedSQL, values: []any{k.filter.UnusedSince.Std()}, selectsUsage: true})
	}
	return indexes
}

func indexOfNames(trigrams []int32) unorderedIndex {
	return unorderedIndex{selectSQL: "SELECT * FROM keyledger.keys WHERE " + hasTrigramsSQL, values: []any{trigrams}}
}

// collectFromAny calls collectIfFew for each index, until one has few candidates.
func (k *keySearch) collectFromAny(ctx context.Context, indexes []unorderedIndex) error {
	for _, index := range indexes {
		if err := k.collectIfFew(ctx, index); err != nil || k.method == sortFewMatches {
			return err
		}
	}
	return nil
}

// collectIfFew reads all the matches and changes the search's method, unless the index has many candidates.
func (k *keySearch) collectIfFew(ctx context.Context, index unorderedIndex) error {
	var query listQuery
	candidatesSQL := query.bindAll(index.selectSQL, index.values...) + " LIMIT " + strconv.Itoa(manyCandidates)
	count, err := k.session.countRows(ctx, candidatesSQL, query.args)
	if err != nil || count == manyCandidates {
		return err
	}

	from := "(" + candidatesSQL + ") keys"
	untested := k.filter
	if index.selectsUsage {
		from = "(" + candidatesSQL + ") candidates, " + keyByIDSQL
		addUnusedSince(&query, k.filter.UnusedSince, "last_used_at")
		untested.UnusedSince = 0
	}
	k.addOrgAndRootCondition(&query)
	if k.filter.Role != "" {
		query.whereArgs(hasRoleSQL, k.roleID)
	}
	if err := k.addRowFilters(ctx, &query, untested); err != nil {
		return err
	}

	var key domain.SubjectInfo
	matches := make([]domain.SubjectInfo, 0, count)
	sql := "SELECT id, created_at, position FROM " + from + query.whereClause()
	err = k.session.queryWithKeptPlan(ctx, sql, query.args, func(rows pgx.Rows) error {
		_, err := pgx.ForEachRow(rows, []any{postgres.Text(&key.ID), postgres.Time(&key.CreatedAt), &key.Position}, func() error {
			matches = append(matches, key)
			return nil
		})
		return err
	})
	if err != nil {
		return Keys.readError(err)
	}

	slices.SortFunc(matches, newestFirst)
	k.fewMatches = matches
	k.method = sortFewMatches
	return nil
}

// newestFirst compares two subjects in the order of a list.
func newestFirst(a, b domain.SubjectInfo) int {
	return cmp.Or(cmp.Compare(b.CreatedAt, a.CreatedAt), cmp.Compare(b.Position, a.Position))
}

// selectFromFewMatches returns a range of k.fewMatches, nearest to the range's start first.
func (k *keySearch) selectFromFewMatches(ctx context.Context, rowRange scanRange) ([]domain.SubjectInfo, error) {
	inRange := slices.Clone(k.fewMatches)
	if rowRange.direction == towardNewer {
		slices.Reverse(inRange)
	}

	if rowRange.cursor.id != "" {
		start, err := k.findCursor(ctx, rowRange.cursor)
		if err != nil || !start.Exists() {
			return nil, err
		}
		inRange = slices.DeleteFunc(inRange, func(key domain.SubjectInfo) bool { return !rowRange.includes(key, start) })
	}
	return inRange[:min(len(inRange), rowRange.limit)], nil
}

// findCursor returns the key that a cursor names, or zero if the organization has no such key.
func (k *keySearch) findCursor(ctx context.Context, cursor cursorRow) (domain.SubjectInfo, error) {
	if k.cursorKey.ID == cursor.id {
		return k.cursorKey, nil
	}
	var err error
	k.cursorKey, err = k.session.Keys.findInfo(ctx, cursor.org, cursor.id)
	return k.cursorKey, err
}
