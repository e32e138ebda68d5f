package client_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/api/node/server"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

func TestAnOwnersCreditsAreGivenChangedAndReturnedToThePlan(t *testing.T) {
	t.Parallel()
	node, ctx := apitest.Start(t).Node(), t.Context()
	c := connect(t, node.URL, node.RootKey)
	must(c.Plans.Create(ctx, client.NewPlan{Name: "pro", Credits: &client.PlanCredits{Refill: client.Refill{Interval: "monthly", Amount: 100}}}))

	owner := must(c.Owners.Create(ctx, client.NewOwner{OwnerID: "ann", Plan: "pro", Credits: &client.Credits{Remaining: 5, LowAt: new(int64(2))}}))
	want(t, "own credits", fmt.Sprint(owner.OwnCredits, owner.Credits.Remaining, *owner.Credits.LowAt), "true 5 2")
	want(t, "after an add", must(c.Owners.AddCredits(ctx, "ann", 3)).Credits.Remaining, 8)
	_, err := c.Owners.SetCredits(ctx, "ann", 0, client.IfRemaining(5))
	wantError(t, err, client.ErrPreconditionFailed)
	want(t, "after a set", must(c.Owners.SetCredits(ctx, "ann", 0, client.IfRemaining(8))).Credits.Remaining, 0)

	conditional := client.CreditsChange{Remaining: client.Set[int64](9), IfRemaining: new(int64(1))}
	_, err = c.Owners.Update(ctx, "ann", client.OwnerChange{Credits: client.Set(conditional)})
	wantError(t, err, client.ErrPreconditionFailed)
	_, err = c.Owners.Update(ctx, "ann", client.OwnerChange{Enabled: client.Set(true)}, client.IfRemaining(1))
	wantError(t, err, client.ErrInvalidRequest)

	must(c.Owners.Update(ctx, "ann", client.OwnerChange{Credits: client.Clear[client.CreditsChange]()}))
	owner = must(c.Owners.Update(ctx, "ann", client.OwnerChange{Credits: client.Set(client.CreditsChange{LowAt: client.Set[int64](7)})}))
	want(t, "the plan's credits", fmt.Sprint(owner.OwnCredits, owner.Credits.Remaining, *owner.Credits.LowAt), "false 100 7")
}

func TestASettleWhoseResponseIsLostCorrectsTheBalancesOnce(t *testing.T) {
	t.Parallel()
	node, ctx := apitest.Start(t).Node(), t.Context()
	c, lose := connectThroughLossyProxy(t, node.Client)
	must(c.Owners.Create(ctx, client.NewOwner{OwnerID: "ann", Credits: &client.Credits{Remaining: 100}}))
	key := must(c.Keys.Create(ctx, client.NewKey{OwnerID: "ann", Credits: &client.Credits{Remaining: 10}}))

	verdict := must(c.Keys.Verify(ctx, key.Secret, client.Needs{Cost: new(int64(4)), SpendID: "a"}))
	want(t, "the owner's balance", *verdict.OwnerCreditsRemaining, 96)

	lose.Store(1)
	settled := must(c.Keys.Settle(ctx, client.FinalCost{KeyID: verdict.KeyID, SpendID: "a", Cost: 12}))
	want(t, "the settlement", fmt.Sprint(settled.Cost, settled.Shortfall, *settled.CreditsRemaining, *settled.OwnerCreditsRemaining), "12 2 0 88")
	_, err := c.Keys.Settle(ctx, client.FinalCost{KeyID: key.ID, SpendID: "a"})
	wantError(t, err, client.ErrConflict)
}

func TestAUsageReportIsReadAcrossPages(t *testing.T) {
	t.Parallel()
	node, ctx := apitest.Start(t).Node(func(c *server.Config) { c.UsageWindow = time.Millisecond }), t.Context()
	c := connect(t, node.URL, node.RootKey)
	key := must(c.Keys.Create(ctx, client.NewKey{OwnerID: "ann"}))
	const verifies = client.MaxBatch + 1
	for i := range verifies {
		must(c.Keys.Verify(ctx, key.Secret, client.Needs{Tags: map[string]string{"tens": fmt.Sprint(i / 10), "ones": fmt.Sprint(i % 10)}}))
	}
	testbed.Eventually(t, "the usage is added up", func() bool {
		return collect(c.Keys.UsageReport(ctx, client.UsageReportQuery{}))[0].Verifies == verifies
	})

	rows := collect(c.Keys.UsageReport(ctx, client.UsageReportQuery{GroupBy: []string{"owner", "tag.tens", "tag.ones"}}))
	distinct := map[string]bool{}
	for _, row := range rows {
		distinct[*row.Tags["tens"]+"/"+*row.Tags["ones"]] = true
	}
	want(t, "rows, and distinct rows", [2]int{len(rows), len(distinct)}, [2]int{verifies, verifies})
	want(t, "the owner", rows[0].OwnerID, "ann")
}

func TestAnEmptyFilterDoesNotReportTheWholeOrganization(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	c := connect(t, node.URL, node.RootKey)
	for _, query := range []client.UsageReportQuery{{OwnerID: new("")}, {KeyID: new("")}, {KeyspaceID: new("")}, {Code: new(client.Code(""))}} {
		var lastErr error
		for _, err := range c.Keys.UsageReport(t.Context(), query) {
			lastErr = err
		}
		wantError(t, lastErr, client.ErrInvalidRequest)
	}
}

func TestTheGuardSaysWhoIsOutOfCredits(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	c := connect(t, node.URL, node.RootKey)
	must(c.Owners.Create(t.Context(), client.NewOwner{OwnerID: "ann", Credits: &client.Credits{Remaining: 3}}))
	guarded := c.Guard(client.Needs{Cost: new(int64(5))})(http.NotFoundHandler())

	for message, key := range map[string]client.NewKey{
		`"the API key is out of credits"`:              {Credits: &client.Credits{Remaining: 3}},
		`"the owner of the API key is out of credits"`: {OwnerID: "ann", Credits: &client.Credits{Remaining: 9}},
	} {
		w, r := httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, "/", nil)
		r.Header.Set("X-Api-Key", must(c.Keys.Create(t.Context(), key)).Secret)
		guarded.ServeHTTP(w, r)
		if !strings.Contains(w.Body.String(), message) {
			t.Errorf("the body is %s, want the message %s", w.Body, message)
		}
	}
}

func TestTheGuardTagsAndChargesEveryRequestWhateverTheSpendID(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	c := connect(t, node.URL, node.RootKey)
	key := createKeyWithCredits(t, c, 2)
	tags := map[string]string{"route": "files"}
	guarded := c.Guard(client.Needs{Tags: tags, SpendID: "fixed"})(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))

	for _, status := range []int{200, 200, 429} {
		w, r := httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, "/", nil)
		r.Header.Set("X-Api-Key", key.Secret)
		guarded.ServeHTTP(w, r)
		want(t, "status", w.Code, status)
	}
	testbed.Eventually(t, "the tag has the cost of two requests", func() bool {
		return collect(c.Keys.UsageReport(t.Context(), client.UsageReportQuery{Tags: tags}))[0].Cost == 2
	})
}
