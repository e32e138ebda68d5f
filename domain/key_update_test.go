package domain

import (
	"reflect"
	"testing"
)

// keyFieldEdits changes each field that an update can list, in the order of the list.
var keyFieldEdits = []struct {
	field string
	edit  func(*KeyDraft)
}{
	{"name", func(d *KeyDraft) { d.Name = "Production" }},
	{"meta", func(d *KeyDraft) { d.Meta = `{"plan":"pro"}` }},
	{"keyspace_id", func(d *KeyDraft) { d.Keyspace = "keyspace_2" }},
	{"owner_id", func(d *KeyDraft) { d.Owner = "owner_2" }},
	{"roles", func(d *KeyDraft) { d.Roles = []ID{"role_1"} }},
	{"permissions", func(d *KeyDraft) { d.Permissions = []Grant{{ID: "permission_1", Slug: "a"}} }},
	{"rate_limits", func(d *KeyDraft) { d.RateLimits = []RateLimit{{Name: "a", Limit: 1, WindowMS: 1}} }},
	{"credits", func(d *KeyDraft) { d.Credits = &Credits{Remaining: 3} }},
	{"expires_at", func(d *KeyDraft) { d.ExpiresAt = 20_000 }},
	{"allowed_ips", func(d *KeyDraft) { d.AllowedIPs = "10.0.0.0/8" }},
	{"allowed_origins", func(d *KeyDraft) { d.AllowedOrigins = "https://example.com" }},
}

// updateKey returns the events of an edit to a key that has 4 credits left, if it has credits.
func updateKey(t *testing.T, key Key, edit func(*KeyDraft)) []Event {
	t.Helper()
	wanted := key.Draft(4)
	edit(&wanted)
	events, err := key.Update(key.Draft(4), wanted, testNow)
	wantNoError(t, err)
	return events
}

func changedFieldsOf(t *testing.T, events []Event) []string {
	t.Helper()
	if len(events) != 1 {
		t.Fatalf("got %s, want one key.updated event", describeEvents(events))
	}
	return events[0].(*KeyUpdated).Changed
}

func TestUpdateOfOneFieldListsOnlyThatField(t *testing.T) {
	for _, c := range keyFieldEdits {
		t.Run(c.field, func(t *testing.T) {
			events := updateKey(t, activeKey(), c.edit)
			wantEqual(t, "changed", changedFieldsOf(t, events), []string{c.field})

			want := activeKey().Draft(3)
			c.edit(&want)
			wantEqual(t, "key after the update", apply(activeKey(), events...).Draft(3), want)
		})
	}
}

func TestChangedFieldsAreListedInAFixedOrder(t *testing.T) {
	events := updateKey(t, activeKey(), func(draft *KeyDraft) {
		for _, c := range keyFieldEdits {
			c.edit(draft)
		}
	})
	wantEqual(t, "changed", changedFieldsOf(t, events), []string{
		"name", "meta", "keyspace_id", "owner_id", "roles", "permissions", "rate_limits", "credits", "expires_at", "allowed_ips", "allowed_origins",
	})
}

// This test fails when a key gets a new field, until the field is in keyFieldEdits.
// The tests above then fail until changedFields compares the field.
func TestEveryFieldOfADraftIsCoveredByTheUpdateTests(t *testing.T) {
	draft := KeyDraft{Enabled: true, AllowPastExpiry: true}
	for _, c := range keyFieldEdits {
		c.edit(&draft)
	}
	for _, field := range reflect.VisibleFields(reflect.TypeFor[KeyDraft]()) {
		if field.IsExported() && reflect.ValueOf(draft).FieldByIndex(field.Index).IsZero() {
			t.Errorf("add the field %s to keyFieldEdits, and follow the steps in key_terms.go", field.Name)
		}
	}
}

func TestUpdateThatChangesNothingHasNoEvents(t *testing.T) {
	key := activeKey()
	key.Meta = `{"a":1}`
	key.Allowance = &Allowance{Credits: Credits{Remaining: 9, Refill: &Refill{Interval: Monthly, Amount: 9, Day: 1}}}

	wantEvents(t, updateKey(t, key, func(draft *KeyDraft) {
		// These are other ways to write the key's current settings.
		draft.Meta = `{ "a": 1 }`
		draft.Roles = []ID{}
		draft.Credits = &Credits{Remaining: 4, Refill: &Refill{Interval: Monthly, Amount: 9}}
	}))
}

func TestKeyIsDisabledWhileItsTermsChange(t *testing.T) {
	updated := &KeyUpdated{Changed: []string{"keyspace_id"}, KeyTerms: KeyTerms{Keyspace: "keyspace_2"}}
	for name, c := range map[string]struct {
		wasDisabled bool
		enabled     bool
		keyspace    ID
		want        []Event
	}{
		"disable and update":    {false, false, "keyspace_2", []Event{&Disabled{}, updated}},
		"update and enable":     {true, true, "keyspace_2", []Event{updated, &Enabled{}}},
		"update while disabled": {true, false, "keyspace_2", []Event{updated}},
		"only disable":          {false, false, "keyspace_1", []Event{&Disabled{}}},
		"only enable":           {true, true, "keyspace_1", []Event{&Enabled{}}},
		"disable again":         {true, false, "keyspace_1", nil},
	} {
		t.Run(name, func(t *testing.T) {
			key := activeKey()
			key.Disabled = c.wasDisabled
			events := updateKey(t, key, func(draft *KeyDraft) {
				draft.Enabled = c.enabled
				draft.Keyspace = c.keyspace
			})
			wantEvents(t, events, c.want...)
			wantEqual(t, "disabled", apply(key, events...).Disabled, !c.enabled)
		})
	}
}

func TestOnlyAChangeOfCreditsGrantsANewAllowance(t *testing.T) {
	key := activeKey()
	key.Allowance = &Allowance{Credits: Credits{Remaining: 9}, Position: 1, At: 1000}
	daily := &Refill{Interval: Daily, Amount: 5}

	for name, c := range map[string]struct {
		credits *Credits
		want    *Allowance
	}{
		"same balance":  {&Credits{Remaining: 4}, &Allowance{Credits: Credits{Remaining: 9}, Position: 1, At: 1000}},
		"other balance": {&Credits{Remaining: 9}, &Allowance{Credits: Credits{Remaining: 9}, Position: 100, At: 10_000}},
		"new refill": {
			&Credits{Remaining: 4, Refill: daily},
			&Allowance{Credits: Credits{Remaining: 4, Refill: daily}, Position: 100, At: 10_000},
		},
		"unlimited": {nil, nil},
	} {
		events := updateKey(t, key, func(draft *KeyDraft) {
			draft.Name = "Renamed"
			draft.Credits = c.credits
		})
		wantEqual(t, name, apply(key, events...).Allowance, c.want)
	}

	renamed := updateKey(t, key, func(draft *KeyDraft) { draft.Name = "Renamed" })
	wantEqual(t, "credits in the event of a rename", renamed[0].(*KeyUpdated).Credits, nil)
}

func TestOnlyANewExpiryMustBeInTheFuture(t *testing.T) {
	key := activeKey()
	key.ExpiresAt = 5000

	renamed := updateKey(t, key, func(draft *KeyDraft) { draft.Name = "Renamed" })
	wantEqual(t, "changed", changedFieldsOf(t, renamed), []string{"name"})

	wanted := key.Draft(0)
	wanted.ExpiresAt = 10_000
	_, err := key.Update(key.Draft(0), wanted, testNow)
	wantClientError(t, err, InvalidRequest, "expires_at")
}

func TestChangeIncreasesTheVersionAndNamesItsAuthor(t *testing.T) {
	key := apply(activeKey(), &Disabled{}, &Enabled{})
	wantEqual(t, "info", key.Info(),
		SubjectInfo{ID: "key_1", Org: "org_1", Position: 1, Version: 3, CreatedAt: 1000, UpdatedAt: 10_000})
	wantEqual(t, "changed position", key.ChangedPosition, 101)
	wantEqual(t, "updated by", key.UpdatedBy, testActor)
	wantEqual(t, "created by", key.CreatedBy, Actor{})
}

func TestNoticesRevealsAndResealsAreNotChanges(t *testing.T) {
	resealed := &KeyResealed{Secret: StoredSecret{Sealed: []byte("new")}}

	want := activeKey()
	want.ExpiryNotice = NoticeExpired
	want.Sealed = []byte("new")
	wantEqual(t, "key", apply(activeKey(), &KeyExpiring{}, &KeyExpired{}, &KeyRevealed{}, resealed), want)
}
