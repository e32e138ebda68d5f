package replay_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/keyledger/keyledger/domain"
)

var (
	testSlugs     = []string{"pay:send", "pay:read", "pay:*", "mail", "files"}
	testRootSlugs = []string{"*", "keys:read", "keys:write", "keys:write:space0"}
	testKeyspaces = []domain.ID{"space0", "space1"}
	testActors    = []domain.Actor{{}, {RootKey: "root0"}, {RootKey: "root1"}, {RootKey: "root0", User: "ann"}, {RootKey: "root0", User: "bob"}}
)

// subjects is the state of a random history after one of its events.
type subjects struct {
	keys        []domain.Key
	owners      []domain.Owner
	roles       []domain.Role
	plans       []domain.Plan
	permissions []domain.Permission
	cascades    []domain.Cascade
}

// randomHistory makes random writes, in the order of events that the service uses. Its cascades stay pending for a while.
type randomHistory struct {
	*writtenLog
	subjects
	random *rand.Rand
	// events and states have an item for each position. Position 0 is before the first event.
	events []domain.RecordedEvent
	states []subjects
}

func newRandomHistory(t *testing.T, seed uint64, writes int) *randomHistory {
	h := &randomHistory{
		writtenLog: newWrittenLog(t), random: rand.New(rand.NewPCG(seed, 2)),
		events: make([]domain.RecordedEvent, 1), states: make([]subjects, 1),
	}
	for range writes {
		// About half of the writes have the same time as the write before.
		h.now += domain.Time(max(h.random.IntN(4)-1, 0))
		h.actor = pick(h, testActors)
		h.write()
	}
	h.now += 3
	return h
}

func pick[T any](h *randomHistory, items []T) T {
	if len(items) == 0 {
		var zero T
		return zero
	}
	return items[h.random.IntN(len(items))]
}

// pickFew returns up to two of the items.
func pickFew[T any](h *randomHistory, items []T) []T {
	var few []T
	for _, i := range h.random.Perm(len(items))[:min(h.random.IntN(3), len(items))] {
		few = append(few, items[i])
	}
	return few
}

func where[T any](items []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !keep(item) })
}

func byID[T domain.Subject[T]](items []T, id domain.ID) T {
	var found T
	if i := slices.IndexFunc(items, func(item T) bool { return item.Info().ID == id }); i >= 0 {
		found = items[i]
	}
	return found
}

// record appends a subject's events, and puts its new state in a copy of its list. The subject may be new.
func record[T domain.Subject[T]](h *randomHistory, list *[]T, subject T, events ...domain.Event) T {
	id := subject.Info().ID
	if id == "" {
		id = h.newID()
	}
	for _, event := range events {
		recorded := h.add(subject.Kind(), id, event)
		subject = subject.Apply(recorded)
		*list = append(where(*list, func(other T) bool { return other.Info().ID != id }), subject)
		h.events = append(h.events, recorded)
		h.states = append(h.states, h.subjects)
	}
	return subject
}

func (h *randomHistory) accepted(events []domain.Event, err error) []domain.Event {
	must(h.t, err)
	return events
}

func (h *randomHistory) write() {
	switch choice := h.random.IntN(100); {
	case choice < 15:
		h.createKey()
	case choice < 45:
		h.changeKey()
	case choice < 62:
		h.changeRole()
	case choice < 70:
		h.changePlan()
	case choice < 84:
		h.changeOwner()
	case choice < 89:
		if live := where(h.permissions, func(p domain.Permission) bool { return !p.Deleted }); len(live) > 0 {
			record(h, &h.permissions, pick(h, live), &domain.Deleted{})
		}
	case choice < 91:
		h.startCascade(domain.KeySelector{Keyspace: pick(h, testKeyspaces)}, false)
	case choice < 96:
		h.advanceCascade()
	default:
		// Notices are late, and may come between a cascade's start and the key's own revocation.
		h.actor = domain.Actor{}
		for _, key := range pickFew(h, h.keys) {
			if key.Status(h.now) == domain.StatusRevoked {
				key = h.applyPendingCascades(key)
			}
			record(h, &h.keys, key, key.DueEvents(1<<30, h.now)...)
		}
	}
}

func (h *randomHistory) grants() []domain.Grant {
	var grants []domain.Grant
	for _, slug := range pickFew(h, testSlugs) {
		permission := pick(h, where(h.permissions, func(p domain.Permission) bool { return p.Slug == slug && !p.Deleted }))
		if !permission.Exists() {
			permission.Slug = slug
			permission = record(h, &h.permissions, permission, h.accepted(permission.Change(domain.PermissionChange{}))...)
		}
		grants = append(grants, domain.Grant{ID: permission.ID, Slug: slug})
	}
	return grants
}

// changeField changes one field of a draft.
func (h *randomHistory) changeField(draft *domain.KeyDraft, root bool) {
	switch choice := h.random.IntN(8); {
	case choice == 0 && h.random.IntN(3) == 0:
		draft.AllowedIPs = pick(h, []domain.AllowedIPs{"", "192.0.2.1"})
	case choice == 0:
		draft.Name = fmt.Sprint("name ", h.random.IntN(100))
	case choice == 1:
		draft.Enabled = !draft.Enabled
	case choice == 2:
		draft.ExpiresAt = pick(h, []domain.Time{0, h.now + 1, h.now + 3, h.now + 8})
	case root:
		draft.Permissions = nil
		for _, slug := range pickFew(h, testRootSlugs) {
			draft.Permissions = append(draft.Permissions, domain.Grant{Slug: slug})
		}
	case choice == 3:
		draft.Permissions = h.grants()
	case choice <= 5:
		draft.Roles = nil
		for _, role := range pickFew(h, where(h.roles, func(r domain.Role) bool { return !r.Deleted })) {
			draft.Roles = append(draft.Roles, role.ID)
		}
	default:
		draft.Keyspace = pick(h, append([]domain.ID{"", ""}, testKeyspaces...))
		draft.Owner = pick(h, where(h.owners, func(o domain.Owner) bool { return o.IsLive() && o.CheckCanHaveKey(draft.Keyspace) == nil })).ID
	}
}

func (h *randomHistory) newSecret() domain.StoredSecret {
	return domain.StoredSecret{Hash: domain.Secret(h.newID()).Hash()}
}

func (h *randomHistory) createKey() {
	key := domain.Key{Root: h.random.IntN(6) == 0}
	draft := domain.KeyDraft{Enabled: true}
	for range 5 {
		h.changeField(&draft, key.Root)
	}
	events := h.accepted(domain.CreateKey(draft, domain.SecretHint{}, h.newSecret(), h.now))
	if created := events[0].(*domain.KeyCreated); !key.Root && h.random.IntN(5) == 0 {
		created.Imported = true
		created.CreatedAt = h.now - domain.Time(h.random.IntN(50))
	}
	record(h, &h.keys, key, events...)
}

func (h *randomHistory) changeKey() {
	key := h.applyPendingCascades(pick(h, where(h.keys, func(k domain.Key) bool { return k.RevokedAt == 0 })))
	if !key.Exists() || key.Status(h.now) == domain.StatusRevoked {
		return
	}

	var events []domain.Event
	switch choice := h.random.IntN(16); {
	case choice == 0:
		events = key.Revoke(domain.Reason{}, h.now)
	case choice == 1 && !key.Root:
		events = key.Erase(h.now)
	case choice == 2 && !key.Root:
		events = h.accepted(key.Replace(h.newID(), h.now+domain.Time(h.random.IntN(8)), h.now))
	case choice == 3:
		events = h.accepted(key.Rotate(domain.SecretHint{}, h.newSecret(), 60, h.now))
	default:
		draft := key.Draft(0)
		h.changeField(&draft, key.Root)
		events = h.accepted(key.Update(key.Draft(0), draft, h.now))
	}
	record(h, &h.keys, key, events...)
}

func (h *randomHistory) changeRole() {
	live := where(h.roles, func(r domain.Role) bool { return !r.Deleted })
	if len(live) < 3 {
		live = append(live, domain.Role{})
	}
	role := pick(h, live)
	rename := domain.RoleChange{Name: domain.Some(string(h.newID()))}

	switch choice := h.random.IntN(10); {
	case choice == 0 && role.Exists():
		record(h, &h.roles, role, &domain.Deleted{})
	case choice == 1:
		record(h, &h.roles, role, h.accepted(role.Change(rename, role.Permissions))...)
	default:
		record(h, &h.roles, role, h.accepted(role.Change(rename, h.grants()))...)
	}
}

func (h *randomHistory) changePlan() {
	var plan domain.Plan
	if len(h.plans) > 1 {
		plan = pick(h, h.plans)
	}
	record(h, &h.plans, plan, h.accepted(plan.Change(domain.PlanChange{Name: domain.Some(string(h.newID()))}, h.grants()))...)
}

func (h *randomHistory) changeOwner() {
	known := where(h.owners, func(o domain.Owner) bool { return o.ExternalID != "" })
	if len(known) < 3 {
		known = append(known, domain.Owner{OwnerPrivate: domain.OwnerPrivate{ExternalID: fmt.Sprint("user ", len(h.owners))}})
	}
	owner := pick(h, known)

	var change domain.OwnerChange
	switch choice := h.random.IntN(14); {
	case choice == 0 && owner.IsLive():
		// The owner is erased and keeps its keys, or its keys are revoked, or both are erased.
		mode := h.random.IntN(3)
		if mode > 0 {
			h.startCascade(domain.KeySelector{Owner: owner.ID}, mode == 2)
		}
		record(h, &h.owners, owner, owner.Delete(mode != 1)...)
		return
	case choice == 1 && owner.IsLive():
		change.Enabled = domain.Some(owner.Disabled)
	case choice == 2:
		change.Meta = domain.Some(domain.Meta(fmt.Sprintf(`{"n":%d}`, h.now)))
	case choice <= 6 && owner.IsLive():
		change.Keyspaces = domain.Some(pick(h, [][]domain.ID{nil, {}, {}, testKeyspaces[:1]}))
	default:
		change.PlanID = domain.Some(pick(h, append([]domain.Plan{{}}, h.plans...)).ID)
	}
	events, keysToRevoke, err := owner.Change(change)
	record(h, &h.owners, owner, h.accepted(events, err)...)
	if !keysToRevoke.IsEmpty() {
		h.startCascade(keysToRevoke, false)
	}
}

func (h *randomHistory) startCascade(selector domain.KeySelector, erase bool) {
	record(h, &h.cascades, domain.Cascade{}, &domain.CascadeStarted{KeySelector: selector, Erase: erase})
}

func (s subjects) pendingCascades() []domain.Cascade {
	return where(s.cascades, func(c domain.Cascade) bool { return !c.Finished })
}

func (h *randomHistory) applyPendingCascades(key domain.Key) domain.Key {
	writer := h.actor
	for _, cascade := range h.pendingCascades() {
		h.actor = cascade.Actor
		key = record(h, &h.keys, key, cascade.Revoke(key)...)
	}
	h.actor = writer
	return key
}

// advanceCascade finishes the oldest pending cascade.
func (h *randomHistory) advanceCascade() {
	pending := h.pendingCascades()
	if len(pending) == 0 {
		return
	}
	cascade := pending[0]
	h.actor = cascade.Actor
	for _, key := range where(h.keys, cascade.Covers) {
		key = h.applyPendingCascades(key)
		if cascade.Erase {
			record(h, &h.keys, key, key.Erase(h.now)...)
		}
	}
	record(h, &h.cascades, cascade, &domain.CascadeFinished{})
}
