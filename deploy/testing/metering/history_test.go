package metering

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/usage"
)

// history makes random usage in two organizations.
type history struct {
	deployment
	random  *rand.Rand
	began   time.Time
	tenants []*tenant
}

// tenant is one organization, and what the test knows of its usage.
type tenant struct {
	id domain.ID
	// rootKey may do everything, and limitedRootKey may read only the keys of keyspaces[0].
	rootKey, limitedRootKey string
	keyspaces               []string
	// owners has the owners' Keyledger ids, and ownerIDs maps each to its owner_id.
	owners   []string
	ownerIDs map[string]string
	keys     []apitest.Key
	// unsettled holds the charges that can still be settled.
	unsettled []domain.Charge

	// made is all the usage that the test has made, and tallied is the number of verifies that keys.used events will count.
	made    sum
	tallied int64
	// seen holds every usage event that the test has read, by position.
	seen map[int64]seenEvent
	// remaining and pruned hold the entries of the seen events.
	remaining, pruned []entry
}

type seenEvent struct {
	entries []entry
	tallied int64
}

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

func newHistory(d deployment, seed uint64) *history {
	h := &history{deployment: d, random: rand.New(rand.NewPCG(seed, 0)), began: time.Now().UTC().Truncate(time.Millisecond)}
	h.tenants = []*tenant{newTenant(d.Client), newTenant(d.NewOrganization("second"))}
	return h
}

func newTenant(c *apitest.Client) *tenant {
	org := &tenant{
		id:      domain.ID(c.Get("/v1/events?type=organization.created").Text("data.0.subject")),
		rootKey: c.RootKey, ownerIDs: map[string]string{}, seen: map[int64]seenEvent{},
	}
	for _, name := range []string{"live", "test"} {
		org.keyspaces = append(org.keyspaces, c.Create("/v1/keyspaces", J{"name": name}).ID)
	}
	org.limitedRootKey = c.Limited("keys:read:" + org.keyspaces[0]).RootKey

	// Both organizations use the same owner_ids.
	for _, owner := range []J{{"owner_id": "ann", "credits": J{"remaining": 1500}}, {"owner_id": "bob"}, {"owner_id": "cy"}} {
		created := c.Create("/v1/owners", owner)
		org.owners = append(org.owners, created.ID)
		org.ownerIDs[created.ID] = created.Text("owner_id")
	}
	for _, key := range []J{
		{"keyspace_id": org.keyspaces[0], "owner_id": "ann"},
		{"keyspace_id": org.keyspaces[0], "owner_id": "bob", "credits": J{"remaining": 200}},
		{"keyspace_id": org.keyspaces[0]},
		{"keyspace_id": org.keyspaces[1], "owner_id": "cy"},
		{"keyspace_id": org.keyspaces[1], "owner_id": "ann", "enabled": false},
		{"all_keyspaces": true, "owner_id": "bob"},
		{"all_keyspaces": true},
	} {
		org.keys = append(org.keys, c.CreateKey(key))
	}
	return org
}

func (h *history) client(org *tenant) *apitest.Client { return h.As(org.rootKey) }

// randomTime returns a time in this month or the three before it. Most are at or near the start of an hour, a day or a month.
func (h *history) randomTime() time.Time {
	month := startOf("month", h.began).AddDate(0, -h.random.IntN(4), 0)
	at := pick(h.random, month, month, month.AddDate(0, 0, h.random.IntN(28)), startOf("day", h.began), startOf("hour", h.began))
	return at.Add(pick(h.random, 0, 0, 0, -time.Millisecond, time.Millisecond, -time.Hour, time.Hour, 90*time.Minute, -day, day))
}

func (h *history) randomPastTime() time.Time {
	for {
		if at := h.randomTime(); at.Before(h.began) {
			return at
		}
	}
}

func (h *history) randomTags() map[string]string {
	tags := map[string]string{}
	for _, name := range []string{"model", "région", "never grouped"} {
		if h.random.IntN(2) == 0 {
			tags[name] = pick(h.random, "large", "large", "", `it's "x" \ <&>`, "模型 🙂", "=", "null")
		}
	}
	return tags
}

func (h *history) randomAttribution(org *tenant) domain.Attribution {
	var list []domain.Tag
	for name, value := range h.randomTags() {
		list = append(list, domain.Tag{Name: name, Value: value})
	}
	tags, err := domain.NewTags(list)
	must(h.t, err)
	return domain.Attribution{
		Keyspace: domain.ID(pick(h.random, org.keyspaces[0], org.keyspaces[1], "")),
		Owner:    domain.ID(pick(h.random, slices.Concat(org.owners, []string{""})...)),
		Tags:     tags,
	}
}

// addEarlierCharges must come first, because the log's times never go back. The charges of the last hours can be settled.
func (h *history) addEarlierCharges() {
	times := []time.Time{h.began.Add(-23 * time.Hour), h.began.Add(-5 * time.Hour), h.began.Add(-time.Hour)}
	for range 10 {
		times = append(times, h.randomPastTime())
	}
	slices.SortFunc(times, time.Time.Compare)

	for i, at := range times {
		org := pick(h.random, h.tenants...)
		charge := domain.Charge{
			Key: domain.ID(pick(h.random, org.keys...).ID), Attribution: h.randomAttribution(org),
			Verifies: 1, Cost: h.random.Int64N(100), SpendID: fmt.Sprint("earlier ", i),
		}
		h.chargeAt(at, org.id, charge)
		org.made = sum{org.made.verifies + 1, org.made.cost + charge.Cost}
		if h.began.Sub(at) <= 23*time.Hour {
			org.unsettled = append(org.unsettled, charge)
		}
	}
}

// addUsage takes random steps, and waits until their usage is in the log.
func (h *history) addUsage(steps int) {
	for range steps {
		step := pick(h.random, h.verify, h.verify, h.verify, h.verify, h.settle, h.settle, h.addTallies, h.addFormat1Counts, h.changeOwner)
		step(pick(h.random, h.tenants...))
	}
	for _, org := range h.tenants {
		testbed.Eventually(h.t, "the node records its tallies", func() bool { return h.readLog(org) == org.tallied })
	}
}

func (h *history) verify(org *tenant) {
	key, cost := pick(h.random, org.keys...), h.random.Int64N(100)
	request := J{"cost": cost, "tags": h.randomTags()}
	switch h.random.IntN(6) {
	case 0:
		request["permissions"] = "missing"
	case 1, 2:
		request["keyspace_id"] = pick(h.random, org.keyspaces...)
	}
	spendID := pick(h.random, "", fmt.Sprint("request ", org.made.verifies))
	if spendID != "" {
		request["spend_id"] = spendID
	}

	valid := h.client(org).Verify(key.Secret, request).OK().Get("valid").Bool()
	org.tallied++
	org.made.verifies++
	if valid {
		org.made.cost += cost
	}
	if valid && spendID != "" {
		org.unsettled = append(org.unsettled, domain.Charge{Key: domain.ID(key.ID), SpendID: spendID, Cost: cost})
	}
}

func (h *history) settle(org *tenant) {
	if len(org.unsettled) == 0 {
		return
	}
	i := h.random.IntN(len(org.unsettled))
	charge := org.unsettled[i]
	org.unsettled = slices.Delete(org.unsettled, i, i+1)

	cost := pick(h.random, 0, charge.Cost, h.random.Int64N(200), h.random.Int64N(200))
	h.client(org).Post("/v1/keys/settle", J{"key_id": charge.Key, "spend_id": charge.SpendID, "cost": cost, "tags": h.randomTags()}).OK()
	org.made.cost += cost - charge.Cost
}

func (h *history) addTallies(org *tenant) {
	var verifies []usage.Verify
	for range 8 {
		verify := usage.Verify{
			Org: org.id, Key: domain.ID(pick(h.random, org.keys...).ID), Attribution: h.randomAttribution(org),
			Code: pick(h.random, domain.CodeValid, domain.CodeValid, domain.CodeValid, domain.CodeRateLimited, domain.CodeExpired),
			Cost: h.random.Int64N(100), At: domain.TimeOf(h.randomPastTime()),
		}
		for range 1 + h.random.IntN(3) {
			verifies = append(verifies, verify)
			if verify.Code == domain.CodeValid {
				org.made.cost += verify.Cost
			}
		}
	}
	h.tally(verifies)
	org.tallied += int64(len(verifies))
	org.made.verifies += int64(len(verifies))
}

func (h *history) addFormat1Counts(org *tenant) {
	// A use just before the present belongs to the key's present owner, and an older use belongs to its first.
	at := domain.TimeOf(pick(h.random, h.randomPastTime(), time.Now().Add(-time.Millisecond)))
	used := domain.KeyUsed{Key: domain.ID(pick(h.random, org.keys...).ID), LastUsedAt: at, Counts: domain.Counts{1 + h.random.Int64N(5), 2}}
	if h.random.IntN(3) == 0 {
		used.LastUsedAt, used.Counts = 0, domain.Counts{5: 3}
	}
	event := &domain.KeysUsed{Hour: at.Floor(time.Hour), Keys: []domain.KeyUsed{used}}
	h.appendAt(time.Time{}, domain.RecordedEvent{Org: org.id, Kind: domain.KindKeysUsed, Subject: org.id, Event: event})
	// A change of owner in the event's own millisecond would count as earlier than the event.
	appended := domain.TimeOf(time.Now())
	testbed.Eventually(h.t, "the next millisecond", func() bool { return domain.TimeOf(time.Now()) > appended })
	org.tallied += used.Counts.Total()
	org.made.verifies += used.Counts.Total()
}

func (h *history) changeOwner(org *tenant) {
	h.client(org).Patch(pick(h.random, org.keys...).Path(), J{"owner_id": pick[any](h.random, "ann", "bob", "cy", nil)}).OK()
}

// readLog updates the tenant's entries. It returns the number of verifies that all keys.used events so far have counted.
func (h *history) readLog(org *tenant) (tallied int64) {
	lifecycle := h.client(org).All("/v1/events?limit=1000")
	inLog := map[int64]bool{}
	for _, event := range h.client(org).All("/v1/events?log=usage&limit=1000") {
		if event.Get("type").Str == "root_keys.used" {
			// No report may count these.
			continue
		}
		seen := seenEvent{entries: entriesOf(event, lifecycle)}
		for _, count := range event.Get("data.keys.#.counts.@values|@flatten").Array() {
			seen.tallied += count.Int()
		}
		position := event.Get("position").Int()
		org.seen[position] = seen
		inLog[position] = true
	}

	org.remaining, org.pruned = nil, nil
	for _, position := range slices.Sorted(maps.Keys(org.seen)) {
		seen := org.seen[position]
		tallied += seen.tallied
		if inLog[position] {
			org.remaining = append(org.remaining, seen.entries...)
		} else {
			org.pruned = append(org.pruned, seen.entries...)
		}
	}
	return tallied
}
