package listing_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/listing"
)

// filterCase is one filter, and the keys that it should select.
type filterCase struct {
	name    string
	add     func(*listing.KeyFilter)
	matches func(domain.Key) bool
}

// A search changes its method when the matches are rare, so each filter here matches many keys in one seed and few in another.
func TestRareAndCommonMatchesAreAllFoundInOrder(t *testing.T) {
	t.Parallel()
	for seed := range uint64(3) {
		t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) {
			t.Parallel()
			o := newTenant(t)
			cases, keys := o.createKeysForFilters(seed)
			for i, first := range cases {
				o.wantPagesAroundOtherKeys(first, keys)
				for _, second := range cases[i:] {
					var filter listing.KeyFilter
					first.add(&filter)
					second.add(&filter)
					want := keysWhere(keysWhere(keys, first.matches), second.matches)
					wantSubjects(t, first.name+" and "+second.name, o.listKeys(filter, max(1, len(want)/10)), newestFirst(want...))
				}
			}
		})
	}
}

// wantPagesAroundOtherKeys pages in both directions from keys that need not match the filter.
func (o *tenant) wantPagesAroundOtherKeys(c filterCase, keys []domain.Key) {
	const limit = 2
	var filter listing.KeyFilter
	c.add(&filter)
	list := newestFirst(keys...)
	for i := 0; i < len(list); i += 59 {
		newer, older := keysWhere(list[:i], c.matches), keysWhere(list[i+1:], c.matches)
		isMatch := c.matches(list[i])

		page := o.keyPage(filter, listing.Cursor{After: list[i].ID}, limit)
		wantSubjects(o.t, fmt.Sprint(c.name, " after key ", i), page.Items, older[:min(len(older), limit)])
		wantEqual(o.t, fmt.Sprint(c.name, " has a page before key ", i), page.Previous != nil, isMatch || len(newer) > 0)

		page = o.keyPage(filter, listing.Cursor{Before: list[i].ID}, limit)
		wantSubjects(o.t, fmt.Sprint(c.name, " before key ", i), page.Items, newer[max(len(newer)-limit, 0):])
		wantEqual(o.t, fmt.Sprint(c.name, " has a page after key ", i), page.Next != nil, isMatch || len(older) > 0)
	}
}

// createKeysForFilters creates keys of which each filter matches about one in 2, one in 20 or one in 100.
func (o *tenant) createKeysForFilters(seed uint64) (cases []filterCase, keys []domain.Key) {
	rng := rand.New(rand.NewPCG(seed, 0))
	chance := func(filter uint64) bool { return rng.IntN([]int{2, 20, 100}[(filter+seed)%3]) == 0 }
	var keyspace, owner, role domain.ID
	unused := map[domain.ID]bool{}
	o.write(func(w *writeTx) {
		keyspace, owner, role = w.createKeyspace().ID, w.createOwner("ann").ID, w.createRole("reader").ID
		w.createOwner("joe")
		for range 300 {
			var created domain.KeyCreated
			if chance(0) {
				created.Keyspace = keyspace
			}
			if chance(1) {
				created.Owner = owner
			}
			if chance(2) {
				created.Roles = []domain.ID{role}
			}
			if chance(3) {
				created.Private.Name = "zebra"
			}
			if chance(4) {
				created.ExpiresAt = hour(5)
			}
			w.actor.User = "bob"
			if chance(7) {
				w.actor.User = "eve"
			}
			key := w.createKey(created)
			if chance(5) {
				key = w.revoke(key)
			}
			unused[key.ID] = chance(6)
			keys = append(keys, key)
		}
	})
	used := listing.IDs(keysWhere(keys, func(key domain.Key) bool { return !unused[key.ID] }))
	o.exec(`UPDATE keyledger.last_used SET last_used_at = $2 WHERE key_id = ANY($1)`, used, hour(2).Std())

	type filter = listing.KeyFilter
	return []filterCase{
		{"keyspace", func(f *filter) { f.Keyspaces = []domain.ID{keyspace} }, func(k domain.Key) bool { return k.Keyspace == keyspace }},
		{"owner", func(f *filter) { f.Owners = []string{"ann"} }, func(k domain.Key) bool { return k.Owner == owner }},
		{"owners", func(f *filter) { f.Owners = []string{"ann", "joe"} }, func(k domain.Key) bool { return k.Owner == owner }},
		{"creator", func(f *filter) { f.CreatedBy = "eve" }, func(k domain.Key) bool { return k.CreatedBy.User == "eve" }},
		{"role", func(f *filter) { f.Role = "reader" }, func(k domain.Key) bool { return slices.Contains(k.Roles, role) }},
		{"name", func(f *filter) { f.NameContains = "zebra" }, func(k domain.Key) bool { return k.Name == "zebra" }},
		{"expiry", func(f *filter) { f.ExpiresBefore = hour(6) }, func(k domain.Key) bool { return k.ExpiresAt != 0 }},
		{"status", func(f *filter) { f.Statuses = []domain.Status{domain.StatusRevoked} }, func(k domain.Key) bool { return k.RevokedAt != 0 }},
		{"last use", func(f *filter) { f.UnusedSince = hour(1) }, func(k domain.Key) bool { return unused[k.ID] }},
	}, keys
}
