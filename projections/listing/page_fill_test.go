package listing_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/listing"
)

func (w *writeTx) createKeyWithMetaOfSize(bytes int) domain.Key {
	var created domain.KeyCreated
	created.Private.Meta = domain.Meta(`{"m":"` + strings.Repeat("x", bytes) + `"}`)
	return w.createKey(created)
}

type readKeyPage func(context.Context, *listing.Session, listing.PageRequest) (listing.Page[listing.KeyView], error)

func TestShortPagesLeadThroughTheWholeListInBothDirections(t *testing.T) {
	t.Parallel()
	o := newTenant(t)
	random := rand.New(rand.NewPCG(1, 2))
	var keys []domain.Key
	o.write(func(w *writeTx) {
		for range 40 {
			keys = append(keys, w.createKeyWithMetaOfSize(random.IntN(2)*random.IntN(60_000)))
		}
	})
	keys = newestFirst(keys...)

	lists := map[string]readKeyPage{
		"now": func(ctx context.Context, s *listing.Session, request listing.PageRequest) (listing.Page[listing.KeyView], error) {
			return s.ListKeys(ctx, o.org, false, listing.KeyFilter{}, request, listing.Detail{})
		},
		"in the past": func(ctx context.Context, s *listing.Session, request listing.PageRequest) (listing.Page[listing.KeyView], error) {
			return s.KeysAt(ctx, o.org, nil, o.now, request)
		},
	}
	for name, list := range lists {
		// Some keys are larger than the first limit. A page within the second takes several batches.
		for _, maxBytes := range []int{30_000, 300_000} {
			selectPageIDs := func(cursor listing.Cursor) listing.Page[listing.KeyView] {
				page := read(o, func(ctx context.Context, s *listing.Session) (listing.Page[listing.KeyView], error) {
					return list(ctx, s, listing.PageRequest{Cursor: cursor, Limit: 30, MaxBytes: maxBytes})
				})
				size := 0
				for _, key := range page.Items {
					size += len(key.Meta)
				}
				if len(page.Items) == 0 || (len(page.Items) > 1 && size > maxBytes) {
					t.Fatalf("%s: a page of at most %d bytes has %d keys with %d bytes", name, maxBytes, len(page.Items), size)
				}
				return page
			}

			page := selectPageIDs(listing.Cursor{})
			forward := page.Items
			for page.HasMore {
				page = selectPageIDs(*page.Next)
				forward = append(forward, page.Items...)
			}
			wantSubjects(t, name+", forward", forward, keys)
			wantEqual(t, name+", the cursor after the last page", page.Next, nil)

			backward := page.Items
			for hasMore := true; hasMore; hasMore = page.HasMore {
				page = selectPageIDs(*page.Previous)
				backward = slices.Concat(page.Items, backward)
			}
			wantSubjects(t, name+", backward", backward, keys)
			wantEqual(t, name+", the cursor before the first page", page.Previous, nil)
		}
	}
}

func TestAPageReadsNoLargeRowFarPastItsEnd(t *testing.T) {
	t.Parallel()
	o := newTenantIn(t, newStore(t))
	var oldest domain.Key
	o.write(func(w *writeTx) {
		oldest = w.createKeyWithMetaOfSize(60_000)
		for range 20 {
			w.createKeyWithMetaOfSize(60_000)
		}
	})
	// Any read of this row fails.
	o.exec(`UPDATE keyledger.keys SET permissions = '"damaged"' WHERE id = $1`, oldest.ID)

	page := read(o, func(ctx context.Context, s *listing.Session) (listing.Page[listing.KeyView], error) {
		return s.ListKeys(ctx, o.org, false, listing.KeyFilter{}, listing.PageRequest{Limit: 100, MaxBytes: 200_000}, listing.Detail{})
	})
	wantEqual(t, "the number of keys", len(page.Items), 3)

	page = read(o, func(ctx context.Context, s *listing.Session) (listing.Page[listing.KeyView], error) {
		return s.ListKeys(ctx, o.org, false, listing.KeyFilter{}, listing.PageRequest{Limit: 100, MaxBytes: 200_000}, listing.BareKeys)
	})
	wantEqual(t, "the number of keys when their large fields are not shown", len(page.Items), 21)
}

func TestAViewReadsNeitherItsRolesPermissionsNorItsOwnersSettings(t *testing.T) {
	t.Parallel()
	o := newTenantIn(t, newStore(t))
	var key domain.Key
	o.write(func(w *writeTx) {
		role := w.createRole("reader", w.createPermission("files:read"))
		key = w.createKeyWith(domain.KeyTerms{Owner: w.createOwner("ann").ID, Roles: []domain.ID{role.ID}})
	})
	// Any read of these columns fails.
	o.exec(`UPDATE keyledger.roles SET permissions = '"damaged"' WHERE organization_id = $1`, o.org)
	o.exec(`UPDATE keyledger.owners SET rate_limits = '"damaged"' WHERE organization_id = $1`, o.org)

	for _, view := range []listing.KeyView{o.view(key.ID), o.listKeys(listing.KeyFilter{Owners: []string{"ann"}}, 1)[0]} {
		wantEqual(t, "the roles", view.RoleNames(), []string{"reader"})
		wantEqual(t, "the owner", view.Owner.ExternalID, "ann")
	}
}

func TestRolesThatAreTooLargeForAViewAreCompletedByARead(t *testing.T) {
	t.Parallel()
	o := newTenant(t)
	var key domain.Key
	o.write(func(w *writeTx) {
		var permissions []domain.Permission
		for i := range 200 {
			permissions = append(permissions, w.createPermission(fmt.Sprintf("%0250d", i)))
		}
		var terms domain.KeyTerms
		for i := range 10 {
			terms.Roles = append(terms.Roles, w.createRole(fmt.Sprint("role ", i), permissions...).ID)
		}
		key = w.createKeyWith(terms)
	})

	detail := listing.Detail{RolePermissions: true, PermissionEntries: true}
	view := o.viewWith(key.ID, detail)
	wantEqual(t, "RolesIncomplete", view.RolesIncomplete, true)
	wantEqual(t, "the first role's permissions", view.Roles[0].Permissions, nil)

	view = read(o, func(ctx context.Context, s *listing.Session) (listing.KeyView, error) {
		return s.CompleteRoles(ctx, view, detail)
	})
	wantEqual(t, "RolesIncomplete after the read", view.RolesIncomplete, false)
	wantEqual(t, "the number of the last role's permissions", len(view.Roles[9].Permissions), 200)
}
