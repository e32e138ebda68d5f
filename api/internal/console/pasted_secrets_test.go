package console_test

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
)

// wantNotInURLs fails the test if the text is in a URL that the person was led to, or that the page links to.
func (pg page) wantNotInURLs(text string) page {
	pg.viewer.t.Helper()
	urls := pg.viewer.visited
	for _, link := range pg.Find("[href], [action]").EachIter() {
		urls = append(urls, link.AttrOr("href", link.AttrOr("action", "")))
	}
	for _, escaped := range urls {
		if plain, _ := url.QueryUnescape(escaped); strings.Contains(plain, text) {
			pg.viewer.t.Fatalf("%s is in the URL %s", text, escaped)
		}
	}
	return pg
}

func TestPastedSecrets(t *testing.T) {
	runOnOneNode(t, map[string]func(*testing.T, *apitest.Client, *person){
		"a leaked secret is found inside other text": func(_ *testing.T, api *apitest.Client, p *person) {
			api.Import(J{"name": "Piped", "hash": apitest.Hash("abc"), "hash_scheme": "sanctum"}, J{"name": "Dotted", "hash": apitest.Hash("AbCd.xyz")})
			secrets := map[string]string{"Generated": api.CreateKey(J{"name": "Generated"}).Secret, "Piped": "7|abc", "Dotted": "AbCd.xyz"}
			leak := p.open("/console/leak")
			for name, secret := range secrets {
				for _, text := range []string{
					`{"key":"` + secret + `","n":1}`,
					"curl -H 'Authorization: Bearer " + secret + "' \\\r\n  https://api.example.com",
					"https://api.example.com/?key=" + url.QueryEscape(secret) + "&page=2",
					secret + ".",
					"KEY=" + secret + " # production",
					secret[:3] + "\u200b" + secret[3:],
					strings.Repeat("log line\r\n", 100) + secret,
				} {
					leak.send(inputs{"key": text}).wantText("current secret").wantElements("h1 bdi", name)
				}
			}
			p.open("/console/keys").follow("Piped").wantText("hash scheme sanctum")
		},
		"every secret in a paste is reported": func(t *testing.T, api *apitest.Client, p *person) {
			live, dead := api.CreateKey(J{"name": "Live"}), api.CreateKey(J{"name": "Dead"})
			api.Revoke(dead)
			root := api.Create("/v1/root-keys", J{"name": "Deploys"})
			unknown := string(service.NewSecret("kl", 0))
			text := fmt.Sprintf("a=%s&b=%s %s %s", live.Secret, dead.Secret, root.Secret, unknown)

			p.open("/console/keys").send(inputs{"q": text}).wantRows("Live", "Dead", "Deploys")
			found := p.open("/console/leak").send(inputs{"key": text}).wantRows("Live", "Dead", "Deploys").
				wantText("No key that you may read matches ****"+unknown[len(unknown)-4:]).wantElements("td.links", "Revoke now", "", "Revoke now")
			if strings.Contains(found.html, live.Secret) || strings.Contains(found.html, unknown) {
				t.Error("a secret came back")
			}
			found.follow("Dead").wantText("revoked already")
			found.follow("Revoke now").send().wantText("Revoked")
			api.WantCode(live.Secret, "REVOKED")
		},
		"finding nothing is not called proof": func(_ *testing.T, api *apitest.Client, p *person) {
			leak := signedIn(p.t, api.Limited("keys:read")).open("/console/leak")
			leak.send(inputs{"key": "of-no-key"}).wantFieldError("key", "does not prove it harmless")
			leak.send(inputs{"key": api.RootKey}).wantFieldError("key", "It has a Keyledger secret").wantFieldError("key", "may not read root keys")

			var words strings.Builder
			for i := range 2000 {
				fmt.Fprint(&words, "word", i, " ")
			}
			leak.send(inputs{"key": words.String()}).wantFieldError("key", "too long to search in full")
			leak.send(inputs{"key": words.String() + api.CreateKey(J{"name": "Last"}).Secret}).wantRows("Last").wantText("may lack some secrets")

			for _, path := range []string{"/console/keys", "/console/keys/past"} {
				search := p.open(path)
				search.send(inputs{"q": words.String()}).wantText("too long to search in full", "although none was found")
				search.send(inputs{"q": words.String() + api.CreateKey().Secret}).wantText("may lack some secrets")
				search.send(inputs{"q": strings.Join(strings.Split("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ", ""), ".")}).
					wantText("too many parts")
			}
		},
		"many secrets inside file names are found, or reported as not looked up": func(t *testing.T, api *apitest.Client, p *person) {
			unknown := string(service.NewSecret("kl", 0))
			text := "backup-production-customer-export-" + unknown + ".json\n"
			var names []string
			for i := range 45 {
				names = append(names, fmt.Sprint("Key ", i))
				text += "backup-production-customer-export-" + api.CreateKey(J{"name": names[i]}).Secret + ".json\n"
			}
			found := p.open("/console/leak").send(inputs{"key": text}).
				wantText("not looked up in full, and may still work: ****" + unknown[len(unknown)-4:] + " on line 1.")
			if rows := found.Find("tbody tr").Length(); rows != len(names) || strings.Contains(found.text(), "No key that you may read") {
				t.Errorf("got %d rows: %s", rows, found.text())
			}
		},
		"nothing that is typed into a search or a filter enters a URL": func(_ *testing.T, api *apitest.Client, p *person) {
			secret := api.CreateKey(J{"owner_id": "acme"}).Secret
			api.Import(J{"name": "Legacy", "hash": apitest.Hash("an-old-secret")})
			p.open("/console/keys").send(inputs{"q": `{"key":"an-old-secret"}`}).wantNotInURLs("an-old-secret").wantElements("h1 bdi", "Legacy")

			for _, text := range []string{secret[:len(secret)-1], "of-another-organization", strings.Repeat("long ", 100) + "unknown-secret"} {
				for _, path := range []string{"/console/keys", "/console/root-keys", "/console/keys/past", "/console/owners", "/console/events"} {
					for _, name := range []string{"q", "owner_id", "at", "status", "view", "role", "keyspace_id", "actor", "from", "to", "type"} {
						p.load(http.MethodPost, path, url.Values{name: {text}}.Encode()).wantNotInURLs(text[len(text)-14:])
					}
				}
			}
			p.open("/console/keys/past").wantElements("form[method=get] input")
		},
		"a search goes on across pages, and only in its own session": func(t *testing.T, api *apitest.Client, p *person) {
			rows := []J{{"name": "other", "hash": apitest.Hash("other")}}
			for i := range 26 {
				rows = append(rows, J{"name": fmt.Sprint("worker ", i), "hash": apitest.Hash(fmt.Sprint(i))})
			}
			api.Import(rows...)
			second := p.open("/console/keys").send(inputs{"q": "worker"}).wantNotInURLs("worker").follow("Older").wantRows("worker 0")
			if got := second.values().Get("q"); got != "worker" {
				t.Errorf("the search box has %q", got)
			}
			signedIn(t, api).open(second.uri).wantText("a search from another session")
		},
		"an old secret in its overlap can be ended alone": func(t *testing.T, api *apitest.Client, p *person) {
			key := api.CreateKey(J{"name": "Billing"})
			second := api.Post(key.Path()+"/rotate", J{"overlap_seconds": 3600}).OK().Text("secret")
			current := api.Post(key.Path()+"/rotate", J{"overlap_seconds": 3600}).OK().Text("secret")

			signedIn(t, api.Limited("keys:read")).open("/console/leak").send(inputs{"key": second}).wantText("has an old secret of this key")
			leaked := p.open("/console/leak").send(inputs{"key": second}).wantElements(".leak .button", "End old secret", "Revoke the whole key")
			confirm := leaked.follow("End old secret").wantText("is an old secret of this key", "works until")
			confirm.follow("Revoke the whole key").wantText("the current secret and the old ones alike")
			confirm.send().wantText("The old secret has ended", "key.overlap_ended", "Old secret ended on")
			confirm.send().wantText("has ended already")
			api.WantCode(second, "NOT_FOUND")
			api.WantCode(key.Secret, "VALID")

			p.open(keyPage(key)).follow("End it now").send().wantElements(".old-secret")
			api.WantCode(key.Secret, "NOT_FOUND")
			api.WantCode(current, "VALID")
		},
	})
}
