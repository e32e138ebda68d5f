package listing

import (
	"context"
	"slices"

	"github.com/keyledger/keyledger/domain"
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
	search := &keySearch{session: s, org: org, rootKeys: rootKeys, filter: filter, joined: newJoinedKeys(s, detail, request.Limit)}
	if err := search.resolveNames(ctx); err != nil {
		return Page[KeyView]{}, err
	}
	if err := search.chooseFirstMethod(ctx); err != nil {
		return Page[KeyView]{}, err
	}
	selected, err := s.Keys.selectPage(ctx, org, request, search.selectRange)
	if err != nil {
		return Page[KeyView]{}, err
	}

	if err := search.joined.readMissing(ctx, selected.Items); err != nil {
		return Page[KeyView]{}, err
	}
	builder := newKeyViewBuilder(s, detail)
	if search.joined.foundLarge {
		return fillPage(ctx, s.Keys, detail.omittedKeyColumns(), builder, selected, request)
	}
	builder.joined = search.joined
	return fillPageFrom(ctx, s, search.joined.readBatch, builder, selected, request)
}

// searchMethod is a way to find the keys that match a filter. Only askPlanner depends on Postgres's
// statistics, which are out of date after a large import. The other two are written so that only one index fits.
type searchMethod int

const (
	// scanInOrder reads keys from an index that has them in list order, and tests each. See key_search_scan.go.
	scanInOrder searchMethod = iota
	// sortFewMatches reads all the matches from an index that has them in another order. See key_search_few.go.
	sortFewMatches
	// askPlanner lets Postgres choose among the indexes of all the filters.
	askPlanner
)

// keySearch finds the keys of one page.
type keySearch struct {
	session  *Session
	org      domain.ID
	rootKeys bool
	filter   KeyFilter
	// ownerIDs and roleID are what the filter's names stand for. The empty id matches no key.
	ownerIDs []domain.ID
	roleID   domain.ID

	method searchMethod
	// fewMatches has every match, newest first, if the method is sortFewMatches.
	fewMatches []domain.SubjectInfo
	// cursorKey is the key that the request's cursor names, once findCursor has read it.
	cursorKey domain.SubjectInfo
	// joined has the rows that the search has read.
	joined *joinedKeys
}

func (k *keySearch) resolveNames(ctx context.Context) error {
	if k.filter.Owners != nil {
		// Only the ids are read, because the filter can name 1,000 owners and each can be large.
		names := slices.DeleteFunc(slices.Clone(k.filter.Owners), func(name string) bool { return !isValidName(name) })
		var err error
		k.ownerIDs, err = queryIDs(ctx, k.session.db,
			"SELECT id FROM keyledger.owners WHERE organization_id = $1 AND "+Owners.nameCondition, k.org, names)
		if err != nil {
			return Owners.readError(err)
		}
		if len(k.ownerIDs) == 0 {
			k.ownerIDs = []domain.ID{""}
		}
	}
	if k.filter.Role == "" {
		return nil
	}

	roles, err := k.session.Roles.SummariesByNameOrID(ctx, k.org, []string{k.filter.Role})
	if err != nil {
		return err
	}
	// The rows of a deleted role are still in key_roles.
	if !roles[0].Deleted {
		k.roleID = roles[0].ID
	}
	return nil
}

func (k *keySearch) chooseFirstMethod(ctx context.Context) error {
	if k.hasNarrowOrderedIndex() {
		return nil
	}
	if err := k.collectFromAny(ctx, k.unorderedIndexes()); err != nil || k.method == sortFewMatches {
		return err
	}

	// Most keys are active, so a scan would find few that are not.
	if len(k.filter.Statuses) > 0 && !slices.Contains(k.filter.Statuses, domain.StatusActive) {
		k.method = askPlanner
	}
	return nil
}

// selectRange implements rangeSelector.
func (k *keySearch) selectRange(ctx context.Context, rowRange scanRange) ([]domain.SubjectInfo, error) {
	if k.method == scanInOrder {
		found, isComplete, err := k.scan(ctx, rowRange)
		if err != nil || isComplete {
			return found, err
		}
		if err := k.chooseMethodAfterScan(ctx, len(found)); err != nil {
			return nil, err
		}
	}
	if k.method == sortFewMatches {
		return k.selectFromFewMatches(ctx, rowRange)
	}
	return k.selectByPlanner(ctx, rowRange)
}

func (k *keySearch) chooseMethodAfterScan(ctx context.Context, foundByScan int) error {
	k.method = askPlanner

	var untried []unorderedIndex
	if k.hasNarrowOrderedIndex() {
		untried = k.unorderedIndexes()
	}
	// The index of names reads every match before it returns any. It is therefore
	// tried only once a scan has found nothing, apart from the cursor's key.
	if trigrams := k.nameTrigrams(); trigrams != nil && foundByScan <= 1 {
		untried = append(untried, indexOfNames(trigrams))
	}
	return k.collectFromAny(ctx, untried)
}

// hasNarrowOrderedIndex reports whether a scan would read only root keys, one owner's keys or one role's keys.
func (k *keySearch) hasNarrowOrderedIndex() bool {
	return k.rootKeys || k.hasOneOwner() || k.filter.Role != ""
}

func (k *keySearch) selectByPlanner(ctx context.Context, rowRange scanRange) ([]domain.SubjectInfo, error) {
	var query listQuery
	if err := k.addIndexableConditions(ctx, &query); err != nil {
		return nil, err
	}
	if err := k.addOtherFilters(ctx, &query, k.filter); err != nil {
		return nil, err
	}
	if k.filter.Role != "" {
		query.join = " JOIN keyledger.key_roles ON key_id = id"
		k.addRole(&query)
	}
	if trigrams := k.nameTrigrams(); trigrams != nil {
		// This condition changes no result. It lets Postgres find the candidates in an index.
		query.whereArgs(hasTrigramsSQL, trigrams)
	}

	sql, args := query.build(Keys.selectInfoFrom(), rowRange)
	return k.session.Keys.queryInfo(ctx, sql, args...)
}
