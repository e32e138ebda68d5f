package rewind

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/eventstore/rewinds"
)

// planWith returns a plan with a rate limit and a daily refill of the same size.
func planWith(name string, size int, permissions ...string) J {
	return J{
		"name":        name,
		"permissions": permissions,
		"rate_limits": []J{{"name": "requests", "limit": size, "window_ms": 3_600_000, "auto_apply": true}},
		"credits":     J{"refill": J{"interval": "daily", "amount": size}},
	}
}

func TestARewindGivesNoOwnerMoreThanItsPlanLastAllowed(t *testing.T) {
	t.Parallel()
	for name, rewindWith := range singleWitnesses {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			d := newDeployment(t)
			node := d.node()
			patch := func(path string, fields J) { d.write(node.Client, http.MethodPatch, path, fields) }
			d.create(node.Client, "/v1/plans", planWith("free", 100))
			d.create(node.Client, "/v1/plans", planWith("pro", 1000, "export"))
			d.create(node.Client, "/v1/plans", J{"name": "narrowed", "permissions": []string{"export", "sso"}})
			d.create(node.Client, "/v1/plans", planWith("retired", 5000, "export"))
			trial := d.create(node.Client, "/v1/plans", planWith("trial", 50))
			secrets := map[string]string{}
			for owner, plan := range map[string]string{
				"stayed": "narrowed", "downgraded": "retired", "upgraded": "trial", "cancelled": "pro", "moved": "pro", "moved too": "pro",
			} {
				d.create(node.Client, "/v1/owners", J{"owner_id": owner, "plan": plan})
				secrets[owner] = d.create(node.Client, "/v1/keys", J{"owner_id": owner}).Secret
			}

			rewind := d.backUp()
			patch("/v1/plans/narrowed", planWith("narrowed", 200, "sso", "added"))
			patch("/v1/plans/free", planWith("free", 9000))
			patch("/v1/owners/downgraded", J{"plan": "free"})
			patch("/v1/owners/upgraded", J{"plan": "pro"})
			patch("/v1/owners/cancelled", J{"plan": nil})
			d.write(node.Client, http.MethodDelete, "/v1/plans/retired", nil)
			d.write(node.Client, http.MethodDelete, "/v1/plans/trial", nil)
			unused := d.create(node.Client, "/v1/plans", J{"name": "unused"})
			basic := d.create(node.Client, "/v1/plans", planWith("basic", 300, "reports", "withdrawn"))
			d.write(node.Client, http.MethodDelete, "/v1/permissions/withdrawn", nil)
			patch("/v1/owners/moved", J{"plan": "basic"})
			patch("/v1/owners/moved too", J{"plan": "basic"})

			node = rewindWith(d, node, rewind)
			d.awaitRepair()

			recovered := "recovered-" + basic.ID
			for owner, want := range map[string]J{
				"stayed":     {"plan": "narrowed", "permissions": []string{"sso"}, "rate_limits.0.limit": 200},
				"downgraded": {"plan": "free", "permissions": []string{}, "rate_limits.0.limit": 100},
				"upgraded":   {"plan": "trial", "permissions": []string{}, "rate_limits.0.limit": 50},
				"cancelled":  {"plan": nil, "permissions": []string{}},
				"moved":      {"plan": recovered, "permissions": []string{"reports"}, "rate_limits.0.limit": 300},
				"moved too":  {"plan": recovered},
			} {
				d.retry(func() apitest.Response { return node.Verify(secrets[owner]) }).OK().Has(want)
			}
			d.retry(func() apitest.Response { return node.Get("/v1/plans") }).Has(J{
				"data.#.name":                  []string{recovered, "trial", "narrowed", "pro", "free"},
				"data.#.credits.refill.amount": []int{300, 50, 200, 1000, 100},
			})

			want := map[string]string{trial.ID: "not repaired: a lost event deleted it", unused.ID: "lost:", basic.ID: "created again"}
			must(t, rewinds.ForEachOutcome(t.Context(), d.store.Pool, d.rewinds()[0].ID, func(outcome rewinds.Outcome) error {
				start, isWanted := want[string(outcome.Subject)]
				if outcome.Repaired || !slices.Contains([]string{trial.ID, unused.ID, basic.ID}, string(outcome.Subject)) {
					return nil
				}
				if !isWanted || !strings.HasPrefix(outcome.Description, start) {
					t.Errorf("the record of the rewind says %q about plan %s", outcome.Description, outcome.Subject)
				}
				delete(want, string(outcome.Subject))
				return nil
			}))
			if len(want) > 0 {
				t.Errorf("the record of the rewind lacks %v", want)
			}
			d.wantCleanAudit()
		})
	}
}
