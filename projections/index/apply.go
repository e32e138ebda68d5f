package index

import (
	"cmp"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
)

// Apply applies the next events of the lifecycle log. Readers see either none of them or all of them.
//
// Every verify on the node waits while Apply holds the lock. So Apply first does all the work that
// grows with a subject's permissions or with the number of keys, and locks only to store the results.
func (x *Index) Apply(envelopes []eventstore.Envelope) error {
	changes, err := x.prepare(envelopes)
	if err != nil {
		return err
	}
	x.store(changes)
	return nil
}

// change stores the result of one event. It runs under the lock.
type change func()

// prepare returns the changes that the events make. Readers notice nothing yet.
// It reads the index without the lock, which is safe because there is only one writer.
func (x *Index) prepare(envelopes []eventstore.Envelope) ([]change, error) {
	b := batch{index: x, keys: map[domain.ID]*preparedKey{}, roles: map[domain.ID]domain.Role{}, plans: map[domain.ID]*domain.ResolvedPlan{}}
	changes := x.prepareRoomFor(len(envelopes))
	for i := range envelopes {
		event, err := envelopes[i].Decode()
		if err != nil {
			return nil, err
		}
		changes = append(changes, b.prepare(event))
	}
	return changes, nil
}

// prepareRoomFor returns changes that make room for more keys and owners. A table
// grows by copying every entry, which takes too long to do under the lock.
func (x *Index) prepareRoomFor(more int) []change {
	keysBySecret := x.keysBySecret.withRoomFor(more)
	return []change{
		x.keys.prepareRoomFor(more),
		x.owners.prepareRoomFor(more),
		func() { x.keysBySecret = keysBySecret },
	}
}

func (x *Index) store(changes []change) {
	x.mu.Lock()
	defer x.mu.Unlock()
	for _, change := range changes {
		change()
	}
}

// batch holds the keys, roles and plans that the earlier events of one Apply have changed, and that are not stored yet.
type batch struct {
	index *Index
	keys  map[domain.ID]*preparedKey
	roles map[domain.ID]domain.Role
	plans map[domain.ID]*domain.ResolvedPlan
}

type preparedKey struct {
	key     domain.Key
	profile *profile
}

func (b *batch) prepare(event domain.RecordedEvent) change {
	switch event.Kind {
	case domain.KindKey, domain.KindRootKey:
		return b.prepareKey(event)
	case domain.KindRole:
		return b.prepareRole(event)
	case domain.KindPlan:
		return b.preparePlan(event)
	case domain.KindPermission:
		return b.preparePermission(event)
	default:
		return func() { b.index.applySmallEvent(event) }
	}
}

func (b *batch) prepareKey(event domain.RecordedEvent) change {
	x := b.index
	before := b.currentKey(event.Subject)
	if _, isCreation := event.Event.(*domain.KeyCreated); before.profile == nil && !isCreation {
		// The key's row was missing from the listing when the index was loaded.
		// It is safe to skip the event, because a verify of a missing key fails.
		return func() {}
	}

	after := &preparedKey{key: before.key.Apply(event)}
	after.profile = x.acquireProfile(&after.key, before.profile)
	b.keys[event.Subject] = after
	return func() { x.putKey(x.keys.slotOf(after.key.ID), &after.key, after.profile) }
}

// currentKey returns a key as the batch has left it so far. It returns the zero value for an unknown key.
func (b *batch) currentKey(id domain.ID) preparedKey {
	if prepared := b.keys[id]; prepared != nil {
		return *prepared
	}
	slot := b.index.keys.slotOf(id)
	if slot == 0 {
		return preparedKey{}
	}
	key, keyProfile := b.index.unpackWholeKey(slot)
	return preparedKey{key: key, profile: keyProfile}
}

func (b *batch) prepareRole(event domain.RecordedEvent) change {
	x := b.index
	after := x.catalog.ResolveRole(b.currentRole(event.Org, event.Subject).Apply(event))
	b.roles[event.Subject] = after.Role
	return func() { x.org(event.Org).putRole(after) }
}

// currentRole returns a role as the batch has left it so far. It returns the zero value for an unknown role.
func (b *batch) currentRole(orgID, id domain.ID) domain.Role {
	if prepared, ok := b.roles[id]; ok {
		return prepared
	}
	org := b.index.orgs[orgID]
	if org == nil || org.roles[id] == nil {
		return domain.Role{}
	}
	return org.roles[id].Role
}

func (b *batch) preparePlan(event domain.RecordedEvent) change {
	x := b.index
	after := x.catalog.ResolvePlan(b.currentPlan(event.Subject).Apply(event))
	b.plans[event.Subject] = after
	return func() { x.plans.put(after) }
}

// currentPlan returns a plan as the batch has left it so far. It returns the zero value for an unknown plan.
func (b *batch) currentPlan(id domain.ID) domain.Plan {
	plans := &b.index.plans
	if plan := cmp.Or(b.plans[id], plans.at(plans.slots[id])); plan != nil {
		return plan.Plan
	}
	return domain.Plan{}
}

func (b *batch) preparePermission(event domain.RecordedEvent) change {
	x := b.index
	if after := (domain.Permission{}).Apply(event); !after.Deleted {
		return func() {}
	}
	// Readers ignore the deletion until lastPermissionDeletion reaches its position.
	x.catalog.Delete(event.Subject, event.Position)
	return func() {
		org := x.org(event.Org)
		org.deletedPermissions[event.Subject] = true
		org.lastPermissionDeletion = event.Position
	}
}

// applySmallEvent applies an event that needs no preparation.
func (x *Index) applySmallEvent(event domain.RecordedEvent) {
	org := x.org(event.Org)
	switch event.Kind {
	case domain.KindOwner:
		x.applyToOwner(event)
	case domain.KindKeyspace:
		org.putKeyspace(domain.Keyspace{}.Apply(event))
	case domain.KindCascade:
		org.pendingCascades.apply(event)
	case domain.KindOrganization:
		org.settings = org.settings.Apply(event)
	case domain.KindWebhook:
		org.putWebhook(org.webhooks[event.Subject].Apply(event))
	default:
		// The index keeps nothing of the other kinds.
	}
}

func (x *Index) applyToOwner(event domain.RecordedEvent) {
	slot := x.owners.slotOf(event.Subject)
	var before domain.Owner
	if slot != 0 {
		before = x.unpackWholeOwner(slot)
	}
	after := before.Apply(event)
	x.putOwner(slot, &after)
}
