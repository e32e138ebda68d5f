package replay

import (
	"maps"
	"slices"

	"github.com/keyledger/keyledger/domain"
)

// keyReviewer is the keyVisitor that reviews keys. It moves through a key's history
// from one span to the next, and adds each span to the key's review.
type keyReviewer struct {
	history  *history
	period   Period
	resolver *accessResolver
	hasQuery bool
	visit    func(KeyReview) error

	keyProgress
}

// keyProgress is the review of one key, up to a moment.
type keyProgress struct {
	now moment
	// key is as it was at that moment.
	key    domain.Key
	review KeyReview
	// owners has the owner of each span in which the key was active.
	owners         []Owner
	changes        lastChanges
	satisfiesQuery bool
}

func (r *keyReviewer) apply(event keyEvent) error {
	after := r.key.Apply(event.RecordedEvent)
	if after.Version == r.key.Version {
		// A notice changes nothing. It can come between a cascade's start and the key's own revocation, so it must not move r.now.
		r.key = after
		return nil
	}

	cause := changeOf(event.RecordedEvent)
	if event.cascadePosition != 0 {
		cause.at = moment{time: after.RevokedAt, position: event.cascadePosition}
	}
	if !r.key.Exists() {
		r.now = cause.at
	}
	if err := r.advanceTo(cause.at); err != nil {
		return err
	}

	if r.key.IsAccessChangedBy(event.Event) {
		r.addChange(cause)
	}
	r.key = after
	return nil
}

func (r *keyReviewer) finish(used keyUsage) error {
	if err := r.applyPendingCascades(); err != nil {
		return err
	}
	if err := r.advanceTo(beforeEventsAt(r.period.Until)); err != nil {
		return err
	}

	progress := r.keyProgress
	r.keyProgress = keyProgress{}
	if len(progress.review.Active) == 0 || (r.hasQuery && !progress.satisfiesQuery) {
		return nil
	}
	return r.visit(progress.complete(r.period, used))
}

// applyPendingCascades applies the event that a pending cascade had yet to record for the key.
func (r *keyReviewer) applyPendingCascades() error {
	for _, cascade := range r.history.pendingCascades {
		for _, event := range cascade.Revoke(r.key) {
			recorded := domain.RecordedEvent{Position: cascade.Position, Kind: domain.KindKey, Actor: cascade.Actor, Event: event}
			if err := r.apply(keyEvent{RecordedEvent: recorded, cascadePosition: cascade.Position}); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *keyReviewer) isRevoked() bool { return r.key.Status(r.now.time) == domain.StatusRevoked }

// addChange records a change to the key's access, unless it was made before the period or the key had been revoked.
func (r *keyReviewer) addChange(c change) {
	if r.period.contains(c.at.time) && r.key.Status(c.at.time) != domain.StatusRevoked {
		r.changes.add(c)
	}
}

// advanceTo adds the spans from r.now to end. The key has no event of its own between those moments.
func (r *keyReviewer) advanceTo(end moment) error {
	if periodStart := beforeEventsAt(r.period.Since); r.now.isBefore(periodStart) {
		r.now = periodStart
	}

	for r.now.isBefore(end) && !r.isRevoked() {
		owner, err := r.history.owners.find(r.key.Owner)
		if err != nil {
			return err
		}
		next := r.nextBoundary(owner, end)
		r.addSpan(span{key: &r.key, owner: owner.terms.valueAt(r.now), from: r.now, until: next.at}, owner)
		if next.through != "" {
			r.addChange(next)
		}
		r.now = next.at
	}
	return nil
}

// nextBoundary returns the change that ends the span which starts at r.now. If the span ends
// without an event of an owner or a permission, the result has only its moment.
func (r *keyReviewer) nextBoundary(owner ownerHistory, end moment) change {
	next := change{at: end}
	consider := func(candidate change) {
		if r.now.isBefore(candidate.at) && candidate.at.isBefore(next.at) {
			next = candidate
		}
	}

	consider(change{at: afterEventsAt(r.period.Since)})
	consider(change{at: beforeEventsAt(r.key.ExpiresAt)})
	consider(change{at: beforeEventsAt(r.key.RevokeAt)})
	if i := owner.terms.countUpTo(r.now); i < len(owner.terms) {
		consider(owner.terms[i].change)
	}
	for _, grant := range r.key.Permissions {
		if deletion, isDeleted := r.history.grants.deletions[grant.ID]; isDeleted {
			consider(deletion)
		}
	}
	return next
}

func (r *keyReviewer) addSpan(s span, owner ownerHistory) {
	found := r.resolver.resolve(s)
	for _, c := range found.changes {
		r.addChange(c)
	}

	// The period starts with the state that a replay shows for its first millisecond. So a key
	// that was revoked at the start of the period was not active in the period.
	isInPeriod := !s.from.isBefore(afterEventsAt(r.period.Since))
	if !isInPeriod || r.key.Status(s.from.time) != domain.StatusActive {
		return
	}

	review := &r.review
	review.Name = r.key.Name
	review.Keyspace = r.key.Keyspace
	review.Permissions = unionOf(review.Permissions, found.slugs)
	r.satisfiesQuery = r.satisfiesQuery || found.satisfiesQuery
	if last := len(r.owners) - 1; last < 0 || r.owners[last].ID != owner.id {
		r.owners = append(r.owners, Owner{ID: owner.id, ExternalID: owner.externalID})
	}

	if last := len(review.Active) - 1; last >= 0 && review.Active[last].Until == s.from.time {
		review.Active[last].Until = s.until.time
		return
	}
	review.Active = append(review.Active, Interval{From: s.from.time, Until: s.until.time})
}

// complete returns the review of a key that has been active, once the end of the period is reached.
func (p *keyProgress) complete(period Period, used keyUsage) KeyReview {
	review := p.review
	review.ID = p.key.ID
	review.Org = p.key.Org
	review.Kind = p.key.Kind()
	review.Status = p.key.Status(period.Until - 1)
	review.ChangedBy = changersOf(p.changes)
	review.Counts = used.Totals
	review.LastUsedAt = used.LastUsedAt
	review.UsesIncomplete = used.incomplete

	if last := &review.Active[len(review.Active)-1]; last.Until == period.Until {
		last.Until = 0
	}
	review.Owner = p.owners[len(p.owners)-1]
	review.FormerOwners = domain.Distinct(slices.DeleteFunc(p.owners, func(owner Owner) bool {
		return owner.ID == "" || owner == review.Owner
	}))
	return review
}

// changersOf groups changes by their actors.
func changersOf(changes lastChanges) []AccessChanger {
	newestFirst := slices.SortedFunc(maps.Values(changes), func(a, b change) int { return b.at.compare(a.at) })

	var changers []AccessChanger
	indexByActor := map[domain.Actor]int{}
	for _, c := range newestFirst {
		i, isListed := indexByActor[c.actor]
		if !isListed {
			i = len(changers)
			indexByActor[c.actor] = i
			changers = append(changers, AccessChanger{Actor: c.actor, LastChangedAt: c.at.time})
		}
		changers[i].Through = append(changers[i].Through, c.through)
		slices.Sort(changers[i].Through)
	}
	slices.Reverse(changers)
	return changers
}
