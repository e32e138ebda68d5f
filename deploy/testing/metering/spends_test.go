package metering

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/usage"
)

func (d deployment) settle(key apitest.Key, spendID string, cost int64) apitest.Response {
	return d.Post("/v1/keys/settle", J{"key_id": key.ID, "spend_id": spendID, "cost": cost})
}

func (d deployment) organizationID() domain.ID {
	return domain.ID(d.Get("/v1/events?type=organization.created").Text("data.0.subject"))
}

// awaitTallies waits until the key's own counts have this many verifies.
func (d deployment) awaitTallies(key apitest.Key, verifies int64) {
	d.t.Helper()
	testbed.Eventually(d.t, "the key's verifies are counted", func() bool { return d.Get(key.Path()+"/usage").Get("total").Int() == verifies })
}

// pruneAll prunes every event that has been appended so far.
func (d deployment) pruneAll() { d.prune(time.Now().Add(time.Hour)) }

func TestACompareFindsAnEditedRowAndARebuildCorrectsIt(t *testing.T) {
	t.Parallel()
	d := start(t)
	d.Create("/v1/owners", J{"owner_id": "acme", "credits": J{"remaining": 100}})
	key := d.CreateKey(J{"owner_id": "acme"})

	// A key has only one open record, so the other model's usage goes to the rollups.
	verifies := int64(0)
	verifyBothModels := func() {
		for _, model := range []string{"large", "small"} {
			verifies++
			d.WantCode(key.Secret, "VALID", J{"cost": 2, "spend_id": fmt.Sprint(verifies), "tags": J{"model": model}})
		}
		d.awaitTallies(key, verifies)
	}

	for _, edit := range []struct{ sql, reported string }{
		{`UPDATE keyledger.usage_by_key SET cost = cost + 1`, "usage_by_key "},
		{`UPDATE keyledger.usage_by_key SET tags = '{"model": "free"}'`, "usage_by_key "},
		{`UPDATE keyledger.usage_by_keyspace SET verifies = verifies + 1`, "usage_by_keyspace "},
		{`DELETE FROM keyledger.usage_by_keyspace WHERE span = 'day'`, "usage_by_keyspace "},
		{`UPDATE keyledger.usage_by_owner SET cost = 0`, "usage_by_owner "},
		{`UPDATE keyledger.usage_by_owner SET carried = 999`, "carried 999"},
		{`UPDATE keyledger.last_used SET open_cost = open_cost + 1 WHERE open_hour IS NOT NULL`, "usage_by_key "},
		{`UPDATE keyledger.owner_balances SET balance = jsonb_set(balance::jsonb, '{remaining}', '100')::json`, "owner_balances"},
		{`UPDATE keyledger.spends SET spend = jsonb_set(spend::jsonb, '{charge,cost}', '50')::json`, "the spend_id"},
		{`DELETE FROM keyledger.spends`, "the spend_id"},
	} {
		verifyBothModels()
		_, err := d.Store.Pool.Exec(t.Context(), edit.sql)
		must(t, err)
		found := d.differences()
		if !slices.ContainsFunc(found, func(difference string) bool { return strings.Contains(difference, edit.reported) }) {
			t.Errorf("after %s, the compare found only %q", edit.sql, found)
		}

		d.rebuild()
		d.wantNoDifferences("after " + edit.sql + " and a rebuild")
		d.Get("/v1/usage?group_by=tag.model").Has(J{"data.#.cost": []int64{verifies, verifies}})
		d.Get("/v1/owners/acme").Has(J{"credits.remaining": 100 - 2*verifies})
	}
}

func TestAnOwnersBalanceAndASpendIDOutliveTheirEvents(t *testing.T) {
	t.Parallel()
	d := start(t)
	d.Create("/v1/owners", J{"owner_id": "acme", "credits": J{"remaining": 100}})
	key := d.CreateKey(J{"owner_id": "acme"})
	charge := J{"cost": 30, "spend_id": "a"}
	d.WantCode(key.Secret, "VALID", charge).Has(J{"owner_credits_remaining": 70})
	d.awaitTallies(key, 1)

	for range 2 {
		d.pruneAll()
		d.wantNoDifferences("after a prune")
		d.rebuild()
		d.Get("/v1/owners/acme").Has(J{"credits.remaining": 70})
		d.WantCode(key.Secret, "VALID", charge).Has(J{"owner_credits_remaining": 70})
	}
	d.exportAndRestore().Get("/v1/owners/acme").Has(J{"credits.remaining": 70})

	d.settle(key, "a", 10).OK().Has(J{"owner_credits_remaining": 90})
	d.awaitConsumer()
	d.Get("/v1/usage?from=" + startOf("month", time.Now().Add(-day)).Format(time.RFC3339)).Has(J{"data": []J{{"verifies": 1, "cost": 10}}})
	d.wantNoDifferences("after the settle")
}

func TestASpendIDIsForgottenAfter24Hours(t *testing.T) {
	t.Parallel()
	d := start(t)
	key := d.CreateKey(J{"credits": J{"remaining": 100}})
	chargeEarlier := func(age time.Duration, spendID string) {
		d.chargeAt(time.Now().Add(-age), d.organizationID(), domain.Charge{Key: domain.ID(key.ID), Verifies: 1, Cost: 5, SpendID: spendID})
	}
	chargeEarlier(day+time.Minute, "reused")
	chargeEarlier(day+time.Minute, "old")
	chargeEarlier(day-10*time.Minute, "live")

	d.settle(key, "old", 1).Refused(404, "from the last 24 hours")
	d.WantCode(key.Secret, "VALID", J{"cost": 5, "spend_id": "live"}).Has(J{"credits_remaining": 100})
	d.WantCode(key.Secret, "VALID", J{"cost": 5, "spend_id": "reused"}).Has(J{"credits_remaining": 95})

	must(t, usage.DeleteExpiredSpends(t.Context(), d.Store.Pool))
	if old, all := d.count(`keyledger.spends WHERE spend_id = 'old'`), d.count(`keyledger.spends`); old != 0 || all != 2 {
		t.Errorf("%d spend ids are left, of which %d have expired; want 2 and 0", all, old)
	}
	d.settle(key, "live", 1).OK()
	d.settle(key, "reused", 1).OK().Has(J{"credits_remaining": 99})
	d.wantNoDifferences("after the expired spend ids were deleted")
}

func TestThousandsOfTheLargestCostDoNotStopTheConsumer(t *testing.T) {
	t.Parallel()
	d := start(t)
	huge, small := d.CreateKey(J{"owner_id": "huge"}), d.CreateKey(J{"owner_id": "small"})
	// The sum of 1,025 such costs does not fit in 64 bits. The first half is added up in a tally, and the second in the rollups.
	const verifies = 2200
	for range verifies / 2 {
		d.WantCode(huge.Secret, "VALID", J{"cost": domain.MaxSafeInteger})
	}
	d.awaitTallies(huge, verifies/2)
	for i := range verifies / 2 {
		d.WantCode(huge.Secret, "VALID", J{"cost": domain.MaxSafeInteger, "spend_id": fmt.Sprint(i)})
	}
	d.WantCode(small.Secret, "VALID", J{"cost": 7})
	d.awaitTallies(huge, verifies)
	d.awaitTallies(small, 1)

	report := "/v1/usage?group_by=owner&order=cost&from=" + startOf("month", time.Now().Add(-day)).Format(time.RFC3339)
	totals := J{"data.#.verifies": []int{verifies, 1}, "data.#.cost": []int64{domain.MaxSafeInteger, 7}}
	d.Get(report).Has(totals)
	d.wantNoDifferences("at first")

	d.pruneAll()
	d.Get(report).Has(totals)
	d.Get("/v1/usage?group_by=key").Has(J{"data": []J{}})
	d.wantNoDifferences("after a prune")
}

func TestAWebhookIsToldOfAnOwnersLowCredits(t *testing.T) {
	t.Parallel()
	var received atomic.Pointer[gjson.Result]
	endpoint := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, request *http.Request) {
		body, _ := io.ReadAll(request.Body)
		received.Store(new(gjson.ParseBytes(body)))
	}))
	t.Cleanup(endpoint.Close)

	d := start(t)
	d.Create("/v1/webhooks", J{"url": endpoint.URL, "types": []string{"owner.credits_low"}})
	owner := d.Create("/v1/owners", J{"owner_id": "acme", "credits": J{"remaining": 100, "low_at": 20}})
	d.WantCode(d.CreateKey(J{"owner_id": "acme"}).Secret, "VALID", J{"cost": 85})

	testbed.Eventually(t, "the webhook is called", func() bool { return received.Load() != nil })
	got := received.Load().Get("[type,subject,data]").Raw
	if want := `["owner.credits_low","` + owner.ID + `",{"remaining":15,"low_at":20}]`; got != want {
		t.Errorf("the webhook received %s, want %s", got, want)
	}
}
