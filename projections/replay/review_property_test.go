package replay_test

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/projections/index"
	"github.com/keyledger/keyledger/projections/listing"
	"github.com/keyledger/keyledger/projections/replay"
)

// testQueries says what meets each query: one permission from each of the lists. Without lists, nothing does.
var testQueries = map[string]struct{ key, rootKey [][]string }{
	"pay:send":                 {key: [][]string{{"pay:send", "pay:*"}}},
	"pay:read AND mail":        {key: [][]string{{"pay:read", "pay:*"}, {"mail"}}},
	"files AND (mail OR none)": {key: [][]string{{"files"}, {"mail"}}},
	"keys:read AND keys:write": {rootKey: [][]string{{"*", "keys:read"}, {"*", "keys:write", "keys:write:space0"}}},
}

func satisfies(key listing.KeyView, query string) bool {
	needed := testQueries[query].key
	if key.Root {
		needed = testQueries[query].rootKey
	}
	for _, alternatives := range needed {
		if !slices.ContainsFunc(alternatives, func(slug string) bool { return slices.Contains(key.EffectiveSlugs, slug) }) {
			return false
		}
	}
	return needed != nil
}

// replayed is the result of a replay at one moment.
type replayed struct {
	replay.Point
	keys []listing.KeyView
}

func TestAReviewEqualsAReplayAtEveryPositionOfARandomHistory(t *testing.T) {
	t.Parallel()
	for seed := range uint64(8) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			h := newRandomHistory(t, seed, 130)
			export := h.export()
			replays := replayEveryMoment(h, export)
			wantPermissionsOfAVerify(h, replays)

			first := h.events[1].Time
			periods := []replay.Period{{Since: first - 1, Until: h.now + 1}}
			for range 25 {
				since := first + domain.Time(h.random.IntN(int(h.now-first)))
				length := pick(h, []domain.Time{1, 2, 5, 15, 50})
				periods = append(periods, replay.Period{Since: since, Until: min(since+length, h.now+1)})
			}

			for _, period := range periods {
				review, err := replay.Review(t.Context(), ledgerOf(t, export), period)
				must(t, err)
				for _, query := range append(slices.Sorted(maps.Keys(testQueries)), "") {
					got, want := reviewedKeys(t, review, query), expectedReview(h, replays, period, query)
					wantSame(t, fmt.Sprintf("the review of %d for %q", period, query), linesOf(t, got), linesOf(t, want))
				}
				review.Close()
			}
			if count := len(expectedReview(h, replays, periods[0], "")); count < 5 {
				t.Errorf("too dull a history: %d keys were active", count)
			}
		})
	}
}

func linesOf(t *testing.T, keys []replay.KeyReview) string {
	var lines strings.Builder
	for _, key := range keys {
		must(t, json.MarshalWrite(&lines, key))
		lines.WriteByte('\n')
	}
	return lines.String()
}

func reviewedKeys(t *testing.T, review *replay.AccessReview, queryText string) []replay.KeyReview {
	var query *domain.PermissionQuery
	if queryText != "" {
		parsed, err := domain.ParsePermissionQuery(queryText)
		must(t, err)
		query = &parsed
	}
	var keys []replay.KeyReview
	must(t, review.Keys(t.Context(), query, func(key replay.KeyReview) error {
		keys = append(keys, key)
		return nil
	}))
	return keys
}

// replayEveryMoment replays at every position, and at every millisecond that has no event.
func replayEveryMoment(h *randomHistory, export []byte) []replayed {
	var replays []replayed
	add := func(point replay.Point) {
		state, err := replay.Replay(h.t.Context(), ledgerOf(h.t, export), point)
		must(h.t, err)
		defer state.Close()
		result := replayed{Point: state.Point}
		must(h.t, state.Keys(h.t.Context(), func(keys []listing.KeyView) error {
			result.keys = append(result.keys, keys...)
			return nil
		}))
		replays = append(replays, result)
	}

	for i, event := range h.events[1:] {
		add(replay.Point{Position: event.Position})
		nextTime := h.now + 1
		if i+2 < len(h.events) {
			nextTime = h.events[i+2].Time
		}
		for time := event.Time + 1; time < nextTime; time++ {
			add(replay.Point{Time: time})
		}
	}
	return replays
}

// wantPermissionsOfAVerify compares each replay with a node's index at the same moment.
func wantPermissionsOfAVerify(h *randomHistory, replays []replayed) {
	keyIndex := index.New()
	var applied int64
	for _, result := range replays {
		must(h.t, keyIndex.Apply(h.envelopes[eventstore.Lifecycle][applied:result.Position]))
		applied = result.Position

		want := slices.SortedFunc(slices.Values(h.states[applied].keys), newestFirst)
		wantSame(h.t, fmt.Sprint("the keys at ", result.Point), fmt.Sprint(listing.IDs(result.keys)), fmt.Sprint(listing.IDs(want)))
		for i, view := range result.keys {
			var found domain.ResolvedKey
			if view.Root || !keyIndex.Find(testOrg, want[i].Hash, result.Time, &found) {
				continue
			}
			var listed []string
			must(h.t, json.Unmarshal(found.Permissions.List().AppendJSON(nil), &listed))
			slices.Sort(listed)
			if found.Owner.AllowsNoKeyspace() {
				listed = nil
			}
			wantSame(h.t, fmt.Sprint(view.ID, " at ", result.Point),
				fmt.Sprint(view.Status, view.EffectiveSlugs), fmt.Sprint(found.Key.Status(result.Time), listed))
		}
	}
}

func newestFirst(a, b domain.Key) int {
	return cmp.Or(cmp.Compare(b.CreatedAt, a.CreatedAt), cmp.Compare(b.Position, a.Position))
}

// expectedReview builds a review from the replays in a period. The period starts with the last replay of its first millisecond.
func expectedReview(h *randomHistory, replays []replayed, period replay.Period, query string) []replay.KeyReview {
	replays = where(replays, func(r replayed) bool { return r.Time >= period.Since && r.Time < period.Until })
	for len(replays) > 1 && replays[1].Time == period.Since {
		replays = replays[1:]
	}

	var keys []replay.KeyReview
	for _, last := range replays[len(replays)-1].keys {
		key := replay.KeyReview{ID: last.ID, Org: testOrg, Kind: last.Kind(), Status: last.Status}
		wasActive, isWanted := false, query == ""
		for _, result := range replays {
			var view listing.KeyView
			if i := slices.IndexFunc(result.keys, func(v listing.KeyView) bool { return v.ID == key.ID }); i >= 0 {
				view = result.keys[i]
			}
			isActive := view.Status == domain.StatusActive
			key.Active = withStatus(key.Active, wasActive, isActive, result.Time)
			wasActive = isActive
			if isActive {
				isWanted = isWanted || satisfies(view, query)
				key.Name, key.Keyspace = view.Name, view.Keyspace
				key.Permissions = slices.Compact(slices.Sorted(slices.Values(append(key.Permissions, view.EffectiveSlugs...))))
				key.Owner = replay.Owner{ID: view.Key.Owner, ExternalID: view.Owner.ExternalID}
				key.FormerOwners = append(key.FormerOwners, key.Owner)
			}
		}

		if isWanted && len(key.Active) > 0 {
			key.FormerOwners = domain.Distinct(where(key.FormerOwners, func(o replay.Owner) bool { return o.ID != "" && o != key.Owner }))
			key.ChangedBy = expectedChangers(h, key.ID, period)
			keys = append(keys, key)
		}
	}
	return keys
}

func withStatus(intervals []replay.Interval, wasActive, isActive bool, time domain.Time) []replay.Interval {
	last := len(intervals) - 1
	switch {
	case wasActive && !isActive:
		intervals[last].Until = time
	case !wasActive && isActive && last >= 0 && intervals[last].Until == time:
		intervals[last].Until = 0
	case !wasActive && isActive:
		intervals = append(intervals, replay.Interval{From: time})
	}
	return intervals
}

// expectedChangers lists the actors of the events in a period after which something about the key's access was different.
func expectedChangers(h *randomHistory, id domain.ID, period replay.Period) []replay.AccessChanger {
	var changers []replay.AccessChanger
	for _, event := range h.events[1:] {
		before, after := h.states[event.Position-1], h.states[event.Position]
		wasRevoked := new(before.keyWithCascades(id)).Status(event.Time) == domain.StatusRevoked
		if event.Time < period.Since || event.Time >= period.Until || wasRevoked || before.accessOf(id) == after.accessOf(id) {
			continue
		}

		changer := pick(h, where(changers, func(c replay.AccessChanger) bool { return c.Actor == event.Actor }))
		changer.Actor, changer.LastChangedAt = event.Actor, event.Time
		kind := event.Kind
		if kind == domain.KindCascade {
			kind = domain.KindKey
		}
		changer.Through = slices.Compact(slices.Sorted(slices.Values(append(changer.Through, kind))))
		changers = append(where(changers, func(c replay.AccessChanger) bool { return c.Actor != event.Actor }), changer)
	}
	return changers
}

func (s subjects) keyWithCascades(id domain.ID) domain.Key {
	return byID(s.keys, id).WithPendingCascades(s.pendingCascades())
}

// accessOf describes everything that decides what a key may do.
func (s subjects) accessOf(id domain.ID) string {
	live := func(grants []domain.Grant) []string {
		grants = where(grants, func(grant domain.Grant) bool { return !byID(s.permissions, grant.ID).Deleted })
		return slices.Sorted(slices.Values(domain.Slugs(grants)))
	}
	key := s.keyWithCascades(id)
	owner := byID(s.owners, key.Owner)
	text := fmt.Sprint(key.KeyTerms, key.AllowedIPs, key.Hash, key.Disabled, key.RevokeAt, key.RevokedAt, live(key.Permissions),
		owner.Plan, owner.Keyspaces, owner.Keyspaces == nil, live(byID(s.plans, owner.Plan).Permissions))
	for _, roleID := range key.Roles {
		role := byID(s.roles, roleID)
		if role.Deleted {
			role.Permissions = nil
		}
		text += fmt.Sprint(live(role.Permissions))
	}
	return text
}
