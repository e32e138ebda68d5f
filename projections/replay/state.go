package replay

import (
	"context"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/listing"
	"github.com/keyledger/keyledger/projections/usage"
)

// State is the result of a replay.
type State struct {
	// Point has the position of the last lifecycle event that was applied, and the time at which statuses are judged.
	Point
	// Organizations are oldest first.
	Organizations []domain.Organization
	// UsagePruned reports that the last use or the balance of some keys may be wrong,
	// because the usage log has been pruned since the point.
	UsagePruned bool

	history *history
}

// Close frees the state's temporary files.
func (s *State) Close() { s.history.close() }

// Keys calls visit with the views of all customer keys and root keys, newest first,
// one batch at a time. The slice is reused, so visit must copy the views to keep them.
//
// A view's EffectiveSlugs has the permissions that a verify would find if the key were active.
// Its Owner has only the owner's two ids.
func (s *State) Keys(ctx context.Context, visit func([]listing.KeyView) error) error {
	usageByKey := usage.InMemory{}
	viewer, err := s.history.listing.NewKeyViewer(ctx, s.Time, usageByKey)
	if err != nil {
		return err
	}

	batcher := &viewBatcher{
		history:    s.history,
		resolver:   newAccessResolver(s.history.grants, domain.PermissionQuery{}),
		usageByKey: usageByKey,
		view:       func(keys []domain.Key) ([]listing.KeyView, error) { return viewer.Views(ctx, keys) },
		visit:      visit,
	}
	if err := s.history.visitKeys(ctx, batcher); err != nil {
		return err
	}
	return batcher.flush()
}

// viewBatcher is the keyVisitor that builds the views of keys.
type viewBatcher struct {
	history  *history
	resolver *accessResolver
	view     func([]domain.Key) ([]listing.KeyView, error)
	visit    func([]listing.KeyView) error

	// current is the key whose events are being applied.
	current domain.Key

	// The remaining fields hold the batch. effectiveSlugs has an item for each key.
	keys           []domain.Key
	effectiveSlugs [][]string
	owners         []domain.Owner
	usageByKey     usage.InMemory
	batchBytes     int
}

func (b *viewBatcher) apply(event keyEvent) error {
	b.current = b.current.Apply(event.RecordedEvent)
	b.batchBytes += event.size
	return nil
}

func (b *viewBatcher) finish(used keyUsage) error {
	key := b.current.WithPendingCascades(b.history.pendingCascades)
	b.current = domain.Key{}

	owner, err := b.history.owners.find(key.Owner)
	if err != nil {
		return err
	}
	atPoint := span{key: &key, owner: owner.terms.valueAt(endOfHistory), from: endOfHistory, until: endOfHistory}
	slugs := b.resolver.resolve(atPoint).slugs

	b.keys = append(b.keys, key)
	b.effectiveSlugs = append(b.effectiveSlugs, slugs)
	b.owners = append(b.owners, domain.Owner{
		SubjectInfo:  domain.SubjectInfo{ID: owner.id},
		OwnerPrivate: domain.OwnerPrivate{ExternalID: owner.externalID},
	})
	b.usageByKey[key.ID] = used.Usage
	for _, slug := range slugs {
		b.batchBytes += len(slug)
	}

	if len(b.keys) < maxBatchItems && b.batchBytes < maxBatchBytes {
		return nil
	}
	return b.flush()
}

func (b *viewBatcher) flush() error {
	if len(b.keys) == 0 {
		return nil
	}
	b.history.listing.SetOwners(b.owners)
	views, err := b.view(b.keys)
	if err != nil {
		return err
	}
	for i := range views {
		views[i].EffectiveSlugs = b.effectiveSlugs[i]
	}

	b.keys = b.keys[:0]
	b.effectiveSlugs = b.effectiveSlugs[:0]
	b.owners = b.owners[:0]
	clear(b.usageByKey)
	b.batchBytes = 0
	return b.visit(views)
}
