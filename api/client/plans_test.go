package client_test

import (
	"fmt"
	"testing"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
)

func TestAPlanIsGivenToAnOwnerChangedAndDeleted(t *testing.T) {
	t.Parallel()
	node, ctx := apitest.Start(t).Node(), t.Context()
	c := connect(t, node.URL, node.RootKey)
	limit := client.RateLimit{Name: "requests", Limit: 5, WindowMS: 1000, PerKeyspace: true}
	refill := client.Refill{Interval: "daily", Amount: 100}

	must(c.Plans.Create(ctx, client.NewPlan{Name: "pro", RateLimits: []client.RateLimit{limit}, Credits: &client.PlanCredits{Refill: refill}}))
	must(c.Plans.Update(ctx, "pro", client.PlanChange{
		Permissions: client.Set([]string{"export"}),
		Credits:     client.Set(client.PlanCreditsChange{LowAt: client.Set[int64](10)}),
	}))
	plan := must(c.Plans.Get(ctx, "pro"))
	want(t, "the limit", plan.RateLimits[0], limit)
	want(t, "the refill", plan.Credits.Refill, refill)
	want(t, "low at", *plan.Credits.LowAt, 10)

	must(c.Owners.Create(ctx, client.NewOwner{OwnerID: "ann", Plan: "pro"}))
	must(c.Owners.Create(ctx, client.NewOwner{OwnerID: "bob"}))
	want(t, "the owner's plan", must(c.Owners.Update(ctx, "ann", client.OwnerChange{Enabled: client.Set(true)})).Plan, "pro")
	want(t, "the plan's owners", len(collect(c.Owners.Search(ctx, client.OwnerFilter{Plan: "pro"}))), 1)
	verdict := must(c.Keys.Verify(ctx, must(c.Keys.Create(ctx, client.NewKey{OwnerID: "ann"})).Secret, client.Needs{}))
	want(t, "the verdict", fmt.Sprint(verdict.Plan, verdict.Permissions), "pro[export]")

	wantError(t, c.Plans.Delete(ctx, "pro"), client.ErrConflict)
	must(c.Owners.Update(ctx, "ann", client.OwnerChange{Plan: client.Clear[string]()}))
	want(t, "the plans", len(collect(c.Plans.List(ctx))), 1)
	wantError(t, c.Plans.Delete(ctx, "pro"), nil)
}
