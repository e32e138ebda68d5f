package eventstore

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/domain"
)

// WaitWithCaches is like Wait. It then also waits until each of an organization's caches has either lost its lease,
// or acknowledged the organization's last change of a verdict. That change need not be the write's own.
func (b *Barrier) WaitWithCaches(ctx context.Context, head Head, org domain.ID) error {
	forNodes := &waitingWrite{ctx: ctx, head: head, caches: cacheWait{org: org}}
	if err := b.wait(forNodes); err != nil {
		return err
	}
	acknowledged := forNodes.caches.acknowledgedByAll
	if acknowledged >= head.Position {
		return nil
	}

	lastChange, err := b.store.lastVerdictChange(ctx, org, acknowledged, head.Position)
	if err != nil {
		return err
	}
	// Wait even if there is no change, because the barrier then confirms that the query saw a log that has this write.
	noNodes := map[string]time.Time{}
	return b.wait(&waitingWrite{ctx: ctx, head: head, leaseEnds: noNodes, caches: cacheWait{org: org, position: lastChange}})
}

// cacheWait is the part of a waitingWrite that concerns caches.
type cacheWait struct {
	// org is empty if the write ignores caches.
	org domain.ID
	// position is what each cache must acknowledge.
	position int64
	// deadline is the last end of a lease among the caches that were behind when the barrier first read them.
	deadline time.Time
	// acknowledgedByAll is the lowest position that a cache had acknowledged at the last read, or the write's own if that is lower.
	acknowledgedByAll int64
}

// mustWaitForCaches reports whether one of these caches could still answer without having seen the change.
// Renewals after the first call do not count, because a cache applies the change before it uses a renewed lease.
func (w *waitingWrite) mustWaitForCaches(leases []CacheLease) bool {
	wait := &w.caches
	isFirstRead := wait.deadline.IsZero()
	wait.acknowledgedByAll = w.head.Position

	mustWait := false
	for _, lease := range leases {
		wait.acknowledgedByAll = min(wait.acknowledgedByAll, lease.Acknowledged)
		if lease.Acknowledged >= wait.position {
			continue
		}
		if isFirstRead && lease.Until.After(wait.deadline) {
			wait.deadline = lease.Until
		}
		if lease.Now.Before(wait.deadline) {
			mustWait = true
		}
	}
	return mustWait
}

// queueCacheLeasesQuery adds a query for the leases that the writes must heed to a batch. The map is filled when the batch runs.
// Each lease has only its organization, its end, its acknowledged position and the database's time.
func queueCacheLeasesQuery(batch *pgx.Batch, writes []*waitingWrite) map[domain.ID][]CacheLease {
	var orgs []domain.ID
	for _, write := range writes {
		if write.caches.org != "" {
			orgs = append(orgs, write.caches.org)
		}
	}
	if len(orgs) == 0 {
		return nil
	}

	byOrg := map[domain.ID][]CacheLease{}
	batch.Queue(`SELECT organization_id, lease_until, acknowledged, statement_timestamp() FROM keyledger.caches
		WHERE organization_id = ANY($1) AND lease_until > statement_timestamp()`, domain.Distinct(orgs)).Query(func(rows pgx.Rows) error {
		var lease CacheLease
		_, err := pgx.ForEachRow(rows, []any{&lease.Org, &lease.Until, &lease.Acknowledged, &lease.Now}, func() error {
			byOrg[lease.Org] = append(byOrg[lease.Org], lease)
			return nil
		})
		return err
	})
	return byOrg
}
