package rewind

import (
	"net/http"
	"strings"
	"testing"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
)

func TestARepairedRewindEndsEveryPortalSession(t *testing.T) {
	t.Parallel()
	for name, rewindWith := range singleWitnesses {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			d := newDeployment(t)
			node := d.node()
			const sessionsPath = "/v1/owners/ann/portal-sessions"
			linkIsRefused := func(session apitest.Key) bool {
				_, query, _ := strings.Cut(session.Text("url"), "?")
				answer := d.retry(func() apitest.Response { return node.As("").Get("/portal/open?" + query) })
				return strings.Contains(answer.Body, "This link no longer works")
			}
			listKeys := func(session apitest.Key) apitest.Response {
				return d.retry(func() apitest.Response { return node.As(session.Text("token")).Get("/v1/portal/keys") })
			}

			untouched := d.create(node.Client, sessionsPath, J{})
			ended := d.create(node.Client, sessionsPath, J{})
			opened := d.create(node.Client, sessionsPath, J{})
			rewind := d.backUp()
			d.write(node.Client, http.MethodDelete, sessionsPath+"/"+ended.ID, nil)
			// An attempt that ends in a 503 may have used the link, so only a second request has a certain answer.
			linkIsRefused(opened)
			if !linkIsRefused(opened) {
				t.Fatal("the link works twice")
			}
			listKeys(untouched).OK()
			// Sessions are not events, so only this key shows that the database has gone back.
			d.createKey(node.Client)

			node = rewindWith(d, node, rewind)
			d.awaitRepair()
			for name, session := range map[string]apitest.Key{"untouched": untouched, "ended": ended, "opened": opened} {
				if answer := listKeys(session); answer.Status != http.StatusUnauthorized {
					t.Errorf("the token of the %s session: got %d, want 401", name, answer.Status)
				}
				if !linkIsRefused(session) {
					t.Errorf("the link of the %s session works", name)
				}
			}
			listKeys(d.create(node.Client, sessionsPath, J{})).OK()
		})
	}
}
