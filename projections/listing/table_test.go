package listing_test

import (
	"context"
	"errors"
	"reflect"
	"testing"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/listing"
)

// wantRoundTrip writes a subject, and checks that a new session reads the same subject back.
func wantRoundTrip[T domain.Subject[T]](o *tenant, rows func(*listing.Session) *listing.Rows[T], subject T) {
	o.t.Helper()
	o.write(func(w *writeTx) { rows(w.Session).Put(subject) })
	got := read(o, func(ctx context.Context, s *listing.Session) (T, error) {
		return rows(s).Get(ctx, o.org, subject.Info().ID)
	})
	wantEqual(o.t, string(subject.Kind()), got, subject)
}

// wantEveryFieldRoundTrips is like wantRoundTrip, but also requires that every
// field is set. A new field of a subject therefore fails the test until it has a column.
func wantEveryFieldRoundTrips[T domain.Subject[T]](o *tenant, rows func(*listing.Session) *listing.Rows[T], subject T) {
	o.t.Helper()
	wantNoZeroField(o.t, string(subject.Kind()), reflect.ValueOf(subject))
	wantRoundTrip(o, rows, subject)
}

func wantNoZeroField(t testing.TB, path string, value reflect.Value) {
	t.Helper()
	if value.Kind() != reflect.Struct {
		if value.IsZero() {
			t.Errorf("the test does not set %s", path)
		}
		return
	}
	for i := range value.NumField() {
		wantNoZeroField(t, path+"."+value.Type().Field(i).Name, value.Field(i))
	}
}

func organizations(s *listing.Session) *listing.Rows[domain.Organization] { return s.Organizations }
func keyspaces(s *listing.Session) *listing.Rows[domain.Keyspace]         { return s.Keyspaces }
func permissions(s *listing.Session) *listing.Rows[domain.Permission]     { return s.Permissions }
func roles(s *listing.Session) *listing.Rows[domain.Role]                 { return s.Roles }
func plans(s *listing.Session) *listing.Rows[domain.Plan]                 { return s.Plans }
func owners(s *listing.Session) *listing.Rows[domain.Owner]               { return s.Owners }
func cascades(s *listing.Session) *listing.Rows[domain.Cascade]           { return s.Cascades }
func webhooks(s *listing.Session) *listing.Rows[domain.Webhook]           { return s.Webhooks }
func keys(s *listing.Session) *listing.Rows[domain.Key]                   { return s.Keys }

func (o *tenant) newInfo() domain.SubjectInfo {
	return domain.SubjectInfo{ID: newID(), Org: o.org, Position: 7, Version: 3, CreatedAt: hour(1) + 1, UpdatedAt: hour(2) + 999}
}

func TestEveryFieldOfEverySubjectIsReadBackAsItWasWritten(t *testing.T) {
	t.Parallel()
	o := newTenant(t)
	// The order of the members and the long number would not survive a jsonb column.
	const meta = `{"z":1.0,"a":12345678901234567890123}`
	text := domain.NameAndDescription{Name: "Zoë", Description: "a description"}
	grants := []domain.Grant{{ID: newID(), Slug: "files:read"}}
	rateLimits := []domain.RateLimit{{Name: "calls", Limit: 10, WindowMS: 1000, AutoApply: true}}
	allowance := domain.Allowance{
		Credits:  domain.Credits{Remaining: 5, Refill: &domain.Refill{Interval: domain.Monthly, Amount: 9, Day: 31}},
		Position: 8, At: hour(4),
	}

	wantEveryFieldRoundTrips(o, organizations, domain.Organization{
		SubjectInfo: o.newInfo(), Name: "Acme", DefaultKeyspace: newID(), Quotas: domain.QuotaLimits{{Name: "keys", Limit: 5}},
	})
	wantEveryFieldRoundTrips(o, keyspaces, domain.Keyspace{
		SubjectInfo: o.newInfo(), KeyspacePrivate: domain.KeyspacePrivate{Name: "API", Prefix: "api"}, Default: true, Deleted: true,
		KeyPolicy: domain.KeyPolicy{MaxLifetimeSeconds: domain.MaxPolicySeconds, DisableAfterIdleSeconds: 60},
	})
	wantEveryFieldRoundTrips(o, permissions, domain.Permission{
		SubjectInfo: o.newInfo(), Slug: "files:read", NameAndDescription: text, Deleted: true,
	})
	wantEveryFieldRoundTrips(o, roles, domain.Role{
		SubjectInfo: o.newInfo(), NameAndDescription: text, Type: domain.RoleAdmin, Permissions: grants, Deleted: true,
	})
	wantEveryFieldRoundTrips(o, plans, domain.Plan{
		SubjectInfo: o.newInfo(),
		PlanPrivate: domain.PlanPrivate{Name: "pro", Meta: meta},
		PlanTerms: domain.PlanTerms{
			Permissions: grants, RateLimits: rateLimits,
			Credits: &domain.PlanCredits{Refill: domain.Refill{Interval: domain.Daily, Amount: 9}, LowAt: new(int64(0))},
		},
		Deleted: true,
	})
	wantEveryFieldRoundTrips(o, owners, domain.Owner{
		SubjectInfo:  o.newInfo(),
		OwnerPrivate: domain.OwnerPrivate{ExternalID: "ann", Meta: meta},
		OwnerTerms:   domain.OwnerTerms{RateLimits: rateLimits, Keyspaces: []domain.ID{newID()}, Plan: newID()},
		Allowance:    &domain.OwnerAllowance{Allowance: allowance, Own: true, Extra: 2, Announced: 1},
		Disabled:     true, Deleted: true,
	})
	wantEveryFieldRoundTrips(o, cascades, domain.Cascade{
		SubjectInfo: o.newInfo(),
		KeySelector: domain.KeySelector{Owner: newID(), Keyspace: newID(), ExceptKeyspaces: []domain.ID{newID()}},
		Actor:       domain.Actor{RootKey: newID(), User: "admin"},
		Erase:       true, Reason: "left", Finished: true,
	})
	wantEveryFieldRoundTrips(o, webhooks, domain.Webhook{
		SubjectInfo:    o.newInfo(),
		WebhookPrivate: domain.WebhookPrivate{URL: "https://example.com/hook", Description: "a description"},
		WebhookPayload: domain.WebhookPayload{IncludePrivate: true, ContentType: domain.ContentTypeCloudEvents},
		SigningSecrets: domain.SigningSecrets{Current: []byte{1}, Previous: []byte{2}},
		Types:          []string{"key.*"}, OverlapUntil: hour(3), StartAfter: 4, StartEventPosition: 5, Disabled: true, Deleted: true,
	})
	wantEveryFieldRoundTrips(o, keys, domain.Key{
		SubjectInfo: o.newInfo(),
		KeyTerms: domain.KeyTerms{
			Keyspace: newID(), Owner: newID(), Roles: []domain.ID{newID(), newID()},
			Permissions: grants, RateLimits: rateLimits, ExpiresAt: domain.MaxTime,
		},
		KeyPrivate:     domain.KeyPrivate{Name: "Zoë", Meta: meta, AllowedIPs: "10.0.0.0/8 ::1", AllowedOrigins: "https://a.test"},
		SecretHint:     domain.SecretHint{Prefix: "kl", Start: "abcd", LastFour: "wxyz"},
		StoredSecret:   domain.StoredSecret{Hash: hashOf("current"), Sealed: []byte{0, 255}},
		RetiredSecrets: []domain.RetiredSecret{{Hash: hashOf("retired"), Until: hour(3)}},
		HashScheme:     domain.SchemeSanctum, ImportedLastUsedAt: hour(1),
		Allowance: &allowance,
		CreatedBy: domain.Actor{RootKey: newID(), User: "ann"},
		UpdatedBy: domain.Actor{RootKey: newID(), User: "bob"},
		Root:      true, Recoverable: true, Disabled: true, Erased: true,
		ExpiryNotice: domain.NoticeExpiring, RevokeAt: hour(5), RevokedAt: hour(6), ChangedPosition: 9,
	})
}

func TestAbsentFieldsAreReadBackAsAbsent(t *testing.T) {
	t.Parallel()
	o := newTenant(t)
	wantRoundTrip(o, organizations, domain.Organization{SubjectInfo: o.newInfo(), DefaultKeyspace: newID()})
	wantRoundTrip(o, keyspaces, domain.Keyspace{SubjectInfo: o.newInfo()})
	wantRoundTrip(o, permissions, domain.Permission{SubjectInfo: o.newInfo(), Slug: "files:read"})
	wantRoundTrip(o, roles, domain.Role{SubjectInfo: o.newInfo(), Type: domain.RoleUser})
	wantRoundTrip(o, plans, domain.Plan{SubjectInfo: o.newInfo()})
	wantRoundTrip(o, owners, domain.Owner{SubjectInfo: o.newInfo()})
	wantRoundTrip(o, cascades, domain.Cascade{SubjectInfo: o.newInfo()})
	wantRoundTrip(o, webhooks, domain.Webhook{SubjectInfo: o.newInfo()})
	wantRoundTrip(o, keys, domain.Key{SubjectInfo: o.newInfo()})
}

// An owner with nil keyspaces may use every keyspace, and an owner with an empty list may use none.
func TestAnEmptyListOfKeyspacesIsNotReadBackAsNil(t *testing.T) {
	t.Parallel()
	o := newTenant(t)
	wantRoundTrip(o, owners, domain.Owner{SubjectInfo: o.newInfo(), OwnerTerms: domain.OwnerTerms{Keyspaces: []domain.ID{}}})
	wantRoundTrip(o, cascades, domain.Cascade{
		SubjectInfo: o.newInfo(), KeySelector: domain.KeySelector{Owner: newID(), ExceptKeyspaces: []domain.ID{}},
	})
}

func TestForEachReadsAllColumnsExceptThoseThatAreSkipped(t *testing.T) {
	t.Parallel()
	o := newTenant(t)
	var role domain.Role
	o.write(func(w *writeTx) { role = w.createRole("reader", w.createPermission("files:read")) })

	find := func(columns ...string) domain.Role {
		var found domain.Role
		must(t, listing.Roles.ForEach(t.Context(), o.store.Pool, func(row *domain.Role) error {
			if row.ID == role.ID {
				found = *row
			}
			return nil
		}, columns...))
		return found
	}
	wantEqual(t, "all columns", find(), role)
	others := []string{"organization_id", "position", "version", "created_at", "updated_at", "name", "description", "permissions", "deleted"}
	wantEqual(t, "two columns", find(others...), domain.Role{SubjectInfo: domain.SubjectInfo{ID: role.ID}, Type: role.Type})

	errStop := errors.New("stop")
	err := listing.Roles.ForEach(t.Context(), o.store.Pool, func(*domain.Role) error { return errStop })
	wantEqual(t, "the error of visit", err, errStop)
}
