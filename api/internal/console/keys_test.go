package console_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/domain"
)

func inDays(n int) time.Time { return time.Now().UTC().AddDate(0, 0, n) }

func TestAFormSaysWhichQuotaIsFull(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	node.SetQuotas(domain.QuotaChange{domain.QuotaKeys: domain.Some[int64](0)})
	p := signedIn(t, node.Client)
	p.open("/console/keys/new").send(inputs{"name": "one too many"}).want(http.StatusConflict, `quota "keys" is 0`, "revoke keys")
	p.open("/console/events").wantText("organization.quotas_set", "Quotas: keys 0")
}

func TestFindingKeys(t *testing.T) {
	runOnOneNode(t, map[string]func(*testing.T, *apitest.Client, *person){
		"by name, owner, id or secret, which stays out of every URL": func(t *testing.T, api *apitest.Client, p *person) {
			billing := api.CreateKey(J{"name": "Billing", "owner_id": "acme"})
			api.CreateKey(J{"name": "Search", "owner_id": "globex"})
			api.CreateKey(J{"name": "For globex"})
			api.Import(J{"name": "Legacy", "hash": apitest.Hash("an-old-secret")})
			unknown := string(service.NewSecret("kl", 0))
			keys := p.open("/console/keys")
			keys.send(inputs{"q": "BILL"}).wantRows("Billing")
			keys.send(inputs{"q": "acme"}).wantRows("Billing")
			keys.send(inputs{"q": "globex"}).wantRows("For globex").follow("Show the owner’s keys").wantRows("Search")
			keys.send(inputs{"q": billing.ID}).wantElements("h1 bdi", "Billing")
			keys.send(inputs{"q": billing.Secret}).wantElements("h1 bdi", "Billing")
			keys.send(inputs{"q": "an-old-secret"}).wantElements("h1 bdi", "Legacy")
			keys.send(inputs{"q": unknown}).wantText("No key matches")
			for _, secret := range []string{billing.Secret, "an-old-secret", unknown, api.RootKey} {
				if strings.Contains(strings.Join(p.visited, " "), secret) {
					t.Errorf("%s is in one of %q", secret, p.visited)
				}
			}
		},
		"afresh with each search": func(_ *testing.T, api *apitest.Client, p *person) {
			api.CreateKey(J{"name": "Billing", "owner_id": "acme"})
			api.CreateKey(J{"name": "Search", "owner_id": "globex"})
			ofAcme := p.open("/console/keys").send(inputs{"q": "acme"}).wantRows("Billing")
			ofAcme.send(inputs{"q": "globex"}).wantRows("Search")
			ofAcme.send(inputs{"q": "sear"}).wantRows("Search")
			ofAcme.send(inputs{"status": "active"}).wantRows("Billing")
		},
		"by status, role and keyspace": func(_ *testing.T, api *apitest.Client, p *person) {
			role, staging := api.Create("/v1/roles", J{"name": "reader"}), api.Create("/v1/keyspaces", J{"name": "staging"})
			api.Revoke(api.CreateKey(J{"name": "dead"}))
			api.CreateKey(J{"name": "reads", "roles": []string{"reader"}})
			api.CreateKey(J{"name": "staged", "keyspace_id": staging.ID})
			keys := p.open("/console/keys").wantRows("staged", "reads", "dead")
			keys.send(inputs{"status": "revoked"}).wantRows("dead").send(inputs{"q": "st"}).wantText("No key matches")
			keys.send(inputs{"role": role.ID}).wantRows("reads")
			keys.send(inputs{"keyspace_id": staging.ID}).wantRows("staged")
		},
		"page by page, with the filter kept": func(_ *testing.T, api *apitest.Client, p *person) {
			rows := []J{{"name": "other", "hash": apitest.Hash("other")}}
			for i := range 27 {
				rows = append(rows, J{"name": fmt.Sprint("worker ", i), "hash": apitest.Hash(fmt.Sprint("worker ", i))})
			}
			api.Import(rows...)
			first := p.open("/console/keys?q=worker")
			first.follow("Older").wantRows("worker 1", "worker 0").wantElements(".pager a", "Newer").follow("Newer").wantRows(first.texts("td.lead bdi")...)
			p.open("/console/events").follow("Older").wantText("organization.created").wantElements("#feed").follow("Newer").wantText("worker 26")
		},
		"idle, or about to expire": func(_ *testing.T, api *apitest.Client, p *person) {
			api.Import(J{"name": "idle", "hash": apitest.Hash("idle"), "created_at": inDays(-91)}, J{"name": "young", "hash": apitest.Hash("young"), "created_at": inDays(-89)},
				J{"name": "expired", "hash": apitest.Hash("expired"), "created_at": inDays(-200), "expires_at": inDays(-1)})
			api.CreateKey(J{"name": "soon", "expires_at": inDays(29)})
			api.CreateKey(J{"name": "later", "expires_at": inDays(31)})
			p.open("/console/keys").follow("Idle for 90 days").wantRows("idle").follow("Expiring soon").wantRows("soon")
		},
		"as they were": func(t *testing.T, api *apitest.Client, p *person) {
			key := api.CreateKey(J{"name": "before"})
			created, _ := domain.ParseTime(key.Text("created_at"))
			testbed.Eventually(t, "the next millisecond", func() bool { return domain.TimeOf(time.Now()) > created })
			api.Patch(key.Path(), J{"name": "after"}).OK()
			api.Revoke(key)
			p.open("/console/keys").follow("At a past time").wantText("no keys then")
			p.open("/console/keys/past?at="+created.String()).wantRows("before").wantElements(".status", "active")
			p.open("/console/keys/past?at=yesterday").want(http.StatusBadRequest, "such as 2026-03-10T09:15")
		},
		"with their usage, and who did what": func(t *testing.T, api *apitest.Client, p *person) {
			key := api.With("Keyledger-Actor", "user_7").CreateKey(J{"name": "old"})
			p.open(keyPage(key)).wantText("No verifies in the last 30 days", "can lag behind")
			api.Patch(key.Path(), J{"name": "new", "enabled": false}).OK()
			api.WantCode(key.Secret, "DISABLED")
			testbed.Eventually(t, "the chart", func() bool { return p.open(keyPage(key)).Find("svg rect.refused").Length() == 1 })
			shown := p.open(keyPage(key)+"?interval=hour").wantText("Changed name", "user_7, through First root key", "1 disabled").
				wantElements(".event", "key.updated", "key.disabled", "key.created")
			if got := shown.Find("svg").AttrOr("aria-label", ""); !strings.Contains(got, "30 hours: 0 valid and 1 refused") {
				t.Errorf("the chart's text is %q", got)
			}
		},
	})
}

func TestKeyForms(t *testing.T) {
	runOnOneNode(t, map[string]func(*testing.T, *apitest.Client, *person){
		"create takes every field, and shows the secret once": func(t *testing.T, api *apitest.Client, p *person) {
			role, staging := api.Create("/v1/roles", J{"name": "reader"}), api.Create("/v1/keyspaces", J{"name": "staging"})
			created := p.open("/console/keys").follow("Create key").send(inputs{
				"name": "Production", "owner_id": "acme", "expires_at": "2099-03-10T09:15", "keyspace_id": staging.ID, "roles": role.ID,
				"permissions": "files:read\r\n\r\nfiles:write", "meta": `{"plan": "pro"}`, "prefix": "live", "recoverable": "yes",
				"credits.remaining": "7", "credits.refill.interval": "monthly", "credits.refill.amount": "100", "credits.refill.day": "15",
				"rate_limits": []string{"requests", "10", "1m", "", "", "", "", "", "exports", "2", "1d", "named sliding"},
			})
			secret, shown := created.secret(), created.follow("Done")
			api.Post("/v1/keys/lookup", J{"key": secret}).OK().Has(J{
				"name": "Production", "owner_id": "acme", "expires_at": "2099-03-10T09:15:00.000Z", "keyspace_id": staging.ID, "roles": []string{"reader"},
				"permissions": []string{"files:read", "files:write"}, "meta.plan": "pro", "start": secret[:len("live_1234")],
				"credits": J{"remaining": 7, "refill": J{"interval": "monthly", "amount": 100, "day": 15}},
				"rate_limits": []J{
					{"name": "requests", "limit": 10, "window_ms": 60000, "auto_apply": true},
					{"name": "exports", "limit": 2, "window_ms": 86400000, "auto_apply": false, "algorithm": "sliding"},
				},
			})
			if strings.Contains(shown.html, secret) || shown.follow("Reveal").send().secret() != secret {
				t.Error("the key's page has the secret, or Reveal has another")
			}
		},
		"a form that is sent twice creates or rotates once": func(t *testing.T, api *apitest.Client, p *person) {
			create := p.open("/console/keys/new")
			created := create.send(inputs{"name": "once"})
			if create.send(inputs{"name": "once"}).secret() != created.secret() {
				t.Error("two secrets were created")
			}
			again := create.send(inputs{"name": "twice"}).want(http.StatusConflict, "carried out before")
			api.WantNames("/v1/keys", "once")
			again.send().wantText("twice")

			rotate := created.follow("Done").follow("Rotate")
			secret := rotate.send().wantText("no longer works").secret()
			if rotate.send().secret() != secret {
				t.Error("the key was rotated twice")
			}
			api.WantCode(created.secret(), "NOT_FOUND")
			created.follow("Done").follow("Rotate").send(inputs{"overlap_seconds": "3600"}).wantText("works until")
			api.WantCode(secret, "VALID")
		},
		"a refused form comes back with its values, and the message at the field": func(t *testing.T, api *apitest.Client, p *person) {
			for _, c := range []struct {
				field string
				value any
				words string
			}{
				{"meta", "{plan}", "Meta must be a JSON object"},
				{"expires_at", "2001-01-01T00:00", "Expiry must"},
				{"expires_at", "soon", "such as 2026-03-10T09:15"},
				{"credits.remaining", "many", "Balance must be a whole number"},
				{"credits.remaining", "-1", "Balance must be between 0"},
				{"prefix", "no spaces", "Prefix must be"},
				{"owner_id", strings.Repeat("o", 256), "Owner must be at most 255"},
				{"rate_limits", []string{"requests", "10", "a while", ""}, "such as 10s"},
				{"rate_limits", []string{"", "10", "1s", ""}, "Name must not be empty"},
			} {
				back := p.open("/console/keys/new").send(inputs{"name": "Kept", c.field: c.value}).want(http.StatusBadRequest).wantFieldError(c.field, c.words)
				if got := back.values(); got.Get("name") != "Kept" || !strings.Contains(fmt.Sprint(got[c.field]), fmt.Sprint(c.value)) {
					t.Errorf("the form came back as %v", got)
				}
				if back.Find("details:not([open]) .error").Length() > 0 {
					t.Errorf("the message at %s is folded away", c.field)
				}
			}
			api.WantNames("/v1/keys")
			p.open("/console/keys/new").send(inputs{"name": "Kept", "meta": "["}).send(inputs{"meta": ""}).secret()
			api.WantNames("/v1/keys", "Kept")
		},
		"an edit changes only what was touched": func(_ *testing.T, api *apitest.Client, p *person) {
			api.Create("/v1/roles", J{"name": "reader"})
			key := api.CreateKey(J{
				"name": "two\nlines", "expires_at": "2099-03-10T09:15:42.123Z", "meta": J{"a": 1}, "roles": []string{"reader"}, "permissions": []string{"a", "b"},
				"credits": J{"remaining": 10}, "rate_limits": []J{{"name": "requests", "limit": 100, "window_ms": 1500, "algorithm": "sliding"}},
			})
			edit := p.open(keyPage(key)).follow("Edit")
			api.WantCode(key.Secret, "VALID", J{"cost": 3})
			edit.send(inputs{"owner_id": "acme", "meta": "["}).wantFieldError("meta", "JSON").send(inputs{"meta": `{"a": 2}`}).wantText("Saved", "Changed meta, owner First")
			api.Get(key.Path()).Has(J{"name": "two\nlines", "expires_at": "2099-03-10T09:15:42.123Z", "credits.remaining": 7, "rate_limits.0.algorithm": "sliding"})

			edit = p.open(keyPage(key) + "/edit")
			api.WantCode(key.Secret, "VALID")
			edit.send(inputs{"credits.refill.interval": "daily", "credits.refill.amount": "50"}).wantText("6 left", "refilled to 50 daily").
				follow("Edit").send(inputs{"credits.remaining": ""}).wantFieldError("credits.remaining", "only if the refill is Never").
				send(inputs{"credits.refill.interval": "", "roles": []string{}, "expires_at": "", "rate_limits": []string{"", "", "", ""}}).wantText("Unlimited")
			api.Get(key.Path()).Has(J{"credits": nil, "roles": []string{}, "expires_at": nil, "rate_limits": []J{}})
		},
		"an edit does not overwrite someone else's": func(_ *testing.T, api *apitest.Client, p *person) {
			key := api.CreateKey(J{"name": "first"})
			edit := p.open(keyPage(key) + "/edit")
			api.Patch(key.Path(), J{"name": "theirs", "owner_id": "acme"}).OK()
			// A slip in between must not make the form pass for an edit of the newer version.
			back := edit.send(inputs{"name": "mine", "expires_at": "soon"}).wantFieldError("expires_at", "such as").send(inputs{"expires_at": ""}).
				want(http.StatusPreconditionFailed, "Someone else changed this").wantFieldError("name", "changed too")
			api.Get(key.Path()).Has(J{"name": "theirs"})
			back.send().wantText("Saved")
			api.Get(key.Path()).Has(J{"name": "mine", "owner_id": "acme"})
		},
		"disable, enable and revoke ask first": func(_ *testing.T, api *apitest.Client, p *person) {
			key := api.CreateKey()
			for _, step := range []struct{ link, before, after string }{{"Disable", "VALID", "DISABLED"}, {"Enable", "DISABLED", "VALID"}, {"Revoke", "VALID", "REVOKED"}} {
				confirm := p.open(keyPage(key)).follow(step.link)
				api.WantCode(key.Secret, step.before)
				confirm.send().wantText(step.link + "d")
				api.WantCode(key.Secret, step.after)
			}
			p.open(keyPage(key)).wantElements(".buttons a")
			p.open(keyPage(key)+"/rotate").send().want(http.StatusConflict, "revoked, which is final")
		},
		"a leaked secret of any hash scheme is found": func(t *testing.T, api *apitest.Client, p *person) {
			api.Import(
				apitest.SHA512Row("AbCd1234.django", J{"name": "Django"}),
				J{"hash": apitest.Hash("Qw3rsanctum"), "hash_scheme": "sanctum", "name": "Laravel"})
			leak := p.open("/console/leak")
			leak.send(inputs{"key": "Authorization: Api-Key AbCd1234.django"}).wantElements("h1 bdi", "Django")
			leak.send(inputs{"key": "Authorization: Bearer 7|Qw3rsanctum"}).follow("Revoke now").wantText("Revoke Laravel?").send().wantText("Revoked")
			api.WantCode("7|Qw3rsanctum", "REVOKED")
		},
		"a leaked secret is revoked from its key's page": func(t *testing.T, api *apitest.Client, p *person) {
			key, root := api.CreateKey(J{"name": "Billing", "owner_id": "acme"}), api.Create("/v1/root-keys", J{"permissions": []string{"keys:read"}})
			leak := p.open("/console/leak")
			for _, pasted := range []string{" %s\n", "Authorization: Bearer %s", `export KEY="%s";`, `"key": "%s",`} {
				leak.send(inputs{"key": fmt.Sprintf(pasted, key.Secret)}).follow("Revoke now").wantText("Revoke Billing?", "acme")
			}
			current := api.Post(key.Path()+"/rotate", nil).OK().Text("secret")
			leak.send(inputs{"key": key.Secret}).wantText("rotated away")
			leak.send(inputs{"key": current}).follow("Revoke now").send().wantText("Revoked", "Leaked secret")
			api.WantCode(current, "REVOKED")
			leak.send(inputs{"key": current}).wantText("revoked already")
			leak.send(inputs{"key": root.Secret}).follow("Revoke now").wantText("this root key").send().wantText("Revoked")
			api.As(root.Secret).Get("/v1/keys").Want(http.StatusUnauthorized)
			if unknown := leak.send(inputs{"key": "of-no-key"}).wantFieldError("key", "No key"); strings.Contains(unknown.html, "of-no-key") {
				t.Error("the secret came back")
			}
		},
		"root keys have the same forms": func(t *testing.T, api *apitest.Client, p *person) {
			created := p.open("/console/root-keys").follow("Create root key").send(inputs{"name": "Support", "permissions": []string{"keys:read", "owners:read"}})
			support := api.As(created.secret())
			support.Get("/v1/owners").OK()
			created.follow("Done").follow("Edit").send(inputs{"permissions": "keys:read"}).wantText("Saved")
			support.Get("/v1/owners").Want(http.StatusForbidden)

			own := p.open("/console/root-keys").wantRows("Support", "First root key").follow("First root key")
			own.follow("Revoke").wantText("You are signed in with this root key").send().want(http.StatusConflict, "last root key")
			if secret := own.follow("Rotate").send().secret(); p.isSignedIn() || !signedIn(t, api.As(secret)).isSignedIn() {
				t.Error("the old secret's session goes on, or the new secret does not sign in")
			}
		},
	})
}
