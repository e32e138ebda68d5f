package index

import (
	"context"
	"fmt"
	"slices"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/postgres"
	"github.com/keyledger/keyledger/projections/listing"
)

// These columns of the listing are not loaded, because the index does not keep them. The lists name
// what to skip and not what to load, so that a new column is loaded without being listed here.
var (
	skippedColumns    = []string{"position", "version", "created_at"}
	skippedKeyColumns = []string{
		"updated_at", "recoverable", "prefix", "start", "last_four", "sealed_secret", "imported_last_used_at",
		"created_by_root_key", "created_by_user", "updated_by_root_key", "updated_by_user",
	}
)

// Load builds an index from a snapshot of the listing.
func Load(ctx context.Context, snapshot postgres.Querier) (*Index, error) {
	x := New()

	cascades, err := listing.NewSession(snapshot, 0).PendingCascades(ctx, "")
	if err != nil {
		return nil, err
	}
	for _, cascade := range cascades {
		x.org(cascade.Org).pendingCascades.add(cascade)
	}

	putOrganization := func(org *domain.Organization) { x.org(org.ID).settings = *org }
	if err := loadTable(ctx, snapshot, listing.Organizations, putOrganization); err != nil {
		return nil, err
	}
	putKeyspace := func(keyspace *domain.Keyspace) { x.org(keyspace.Org).putKeyspace(*keyspace) }
	if err := loadTable(ctx, snapshot, listing.Keyspaces, putKeyspace); err != nil {
		return nil, err
	}
	// Deleted permissions come before roles, plans and keys, whose sets then leave them out.
	putPermission := func(permission *domain.Permission) {
		if permission.Deleted {
			x.catalog.Delete(permission.ID, 0)
			x.org(permission.Org).deletedPermissions[permission.ID] = true
		}
	}
	if err := loadTable(ctx, snapshot, listing.Permissions, putPermission, slices.Concat(skippedColumns, []string{"name", "description"})...); err != nil {
		return nil, err
	}
	putRole := func(role *domain.Role) { x.org(role.Org).putRole(x.catalog.ResolveRole(*role)) }
	if err := loadTable(ctx, snapshot, listing.Roles, putRole); err != nil {
		return nil, err
	}
	putPlan := func(plan *domain.Plan) { x.plans.put(x.catalog.ResolvePlan(*plan)) }
	if err := loadTable(ctx, snapshot, listing.Plans, putPlan, "meta"); err != nil {
		return nil, err
	}
	putWebhook := func(webhook *domain.Webhook) { x.org(webhook.Org).putWebhook(*webhook) }
	if err := loadTable(ctx, snapshot, listing.Webhooks, putWebhook); err != nil {
		return nil, err
	}
	// Owners come before keys, because a key's record refers to its owner's slot.
	putOwner := func(owner *domain.Owner) { x.putOwner(0, owner) }
	if err := loadTable(ctx, snapshot, listing.Owners, putOwner, skippedColumns...); err != nil {
		return nil, err
	}
	putKey := func(key *domain.Key) { x.putKey(0, key, x.acquireProfile(key, nil)) }
	if err := loadTable(ctx, snapshot, listing.Keys, putKey, slices.Concat(skippedColumns, skippedKeyColumns)...); err != nil {
		return nil, err
	}
	return x, nil
}

func loadTable[T domain.Subject[T]](ctx context.Context, db postgres.Querier, table *listing.Table[T], put func(*T), skip ...string) error {
	visit := func(row *T) error {
		// Records rely on the fixed length of ids.
		if id := (*row).Info().ID; len(id) != domain.IDLength {
			return fmt.Errorf("the listing has a row with the id %q: run keyledger audit rebuild", id)
		}
		put(row)
		return nil
	}
	return table.ForEach(ctx, db, visit, skip...)
}
