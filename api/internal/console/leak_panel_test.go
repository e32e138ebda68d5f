package console_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/keyledger/keyledger/api/node/server"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/domain"
)

func TestWhereAKeyWasUsed(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node(func(config *server.Config) { config.UsageWindow = time.Millisecond })

	t.Run("a leaked secret leads to its addresses, its usage by tag and its history", func(t *testing.T) {
		api, p := newOrganization(t, node)
		const tagName = "<script>alert(3)</script>"
		key := api.CreateKey(J{"name": "Billing", "allowed_ips": []string{"203.0.113.0/24"}})
		api.WantCode(api.CreateKey().Secret, "VALID", J{"ip": "192.0.2.1", "tags": J{"other": "key"}})
		api.WantCode(key.Secret, "VALID", J{"ip": "203.0.113.7", "cost": 5, "tags": J{"model": "large", tagName: markup}})
		api.WantCode(key.Secret, "VALID", J{"ip": "203.0.113.7", "cost": 2, "tags": J{"model": "large"}})
		api.WantCode(key.Secret, "FORBIDDEN", J{"ip": "198.51.100.7", "tags": J{tagName: markup}})
		api.WantCode(key.Secret, "FORBIDDEN", J{"ip": "198.51.100.7", "tags": J{tagName: markup}})
		testbed.Eventually(t, "the usage and the addresses", func() bool {
			return api.Get("/v1/usage").Get("data.0.verifies").Int() == 5 && api.Get(key.Path()+"/addresses").Get("data.#").Int() == 2
		})

		leaked := p.open("/console/leak").send(inputs{"key": key.Secret}).wantNotInURLs(key.Secret).
			wantElements(".addresses td.lead", "198.51.100.7", "203.0.113.7").wantElements(".addresses .status", "forbidden", "valid").
			wantElements(".by-tag th:first-child", tagName, "model").wantElements(".event", "key.created").
			wantElements(".leak .button", "Revoke now", "Rotate instead").wantElements("main script, main img")
		leaked.wantElements(".by-tag > :first-child tbody tr", markup+" 3 5", "Without this tag 1 2")
		leaked.follow("30 hours").wantText("current secret", "large 2 7")
		signedIn(t, api.Limited("keys:read")).open(leaked.uri).wantText("current secret", "198.51.100.7", "events:read").wantElements(".buttons a")

		leaked.follow("Rotate instead").send().secret()
		p.open(leaked.uri).wantText("rotated away").wantElements(".leak .button")
		for number, status := range map[string]int{"0": http.StatusNotFound, "3": http.StatusNotFound, "x": http.StatusBadRequest} {
			p.open(keyPage(key)+"?leaked="+number).want(status, "no secret")
		}
	})

	t.Run("the most used tags are shown, and the rest is mentioned", func(t *testing.T) {
		api, p := newOrganization(t, node)
		key := api.CreateKey()
		past := newPastUsage(t, node, api)
		for i := range 11 {
			past.tags = domain.Tags(fmt.Sprintf(`{"common":"%d","rare %d":""}`, i, i))
			past.add(key.ID, domain.CodeValid, time.Now().AddDate(0, 0, -2), 1)
		}
		past.tags = `{"ancient":"yes"}`
		past.add(key.ID, domain.CodeValid, time.Now().AddDate(0, 0, -40), 50)
		past.record()

		shown := p.open(keyPage(key)).wantText("first 10 values", "10 most used tags")
		if names := shown.texts(".by-tag th:first-child"); len(names) != 10 || names[0] != "common" {
			t.Errorf("got the tags %q", names)
		}
	})

	t.Run("a root key has requests, addresses and a link to its changes", func(t *testing.T) {
		api, p := newOrganization(t, node)
		root := api.Create("/v1/root-keys", J{"name": "Deploys", "permissions": []string{"keys:write"}})
		api.As(root.Secret).CreateKey(J{"name": "Planted"})
		testbed.Eventually(t, "the use and the address", func() bool {
			path := "/v1/root-keys/" + root.ID
			return api.Get(path).Text("last_used_at") != "" && api.Get(path+"/addresses").Get("data.#").Int() == 1
		})

		p.open("/console/leak").send(inputs{"key": root.Secret}).wantElements(".addresses td.lead", "127.0.0.1").
			wantText("Requests 1 valid").wantElements("#tags").follow("Changes that it made").wantElements("td.wide a", "Planted")
		p.open("/console/root-keys?q=Deploys").wantElements(`[data-label="Last used"]`, "just now").follow("Idle for 90 days").wantText("No root key is idle")
	})

	t.Run("an old secret shows its last use", func(t *testing.T) {
		api, p := newOrganization(t, node)
		key := api.CreateKey()
		api.Post(key.Path()+"/rotate", J{"overlap_seconds": 3600}).OK()
		api.WantCode(key.Secret, "VALID")
		testbed.Eventually(t, "the use", func() bool { return api.Get(key.Path()).Text("previous_secret_last_used_at") != "" })

		lastUse := api.Get(key.Path()).Get("previous_secret_last_used_at").Time().Format(exactTimeLayout)
		if got := p.open(keyPage(key)).texts(".old-secret")[0]; !strings.HasSuffix(got, "Last used on "+lastUse) {
			t.Errorf("the old secret is shown as %q", got)
		}
	})
}
