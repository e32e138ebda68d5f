package console_test

import (
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/usage"
)

// pastUsage records verifies at any time, which the API cannot do.
type pastUsage struct {
	t        *testing.T
	node     *apitest.Node
	api      *apitest.Client
	tallies  *usage.Tallies
	verifies int64
	// tags go on the verifies that are added next.
	tags domain.Tags
}

func newPastUsage(t *testing.T, node *apitest.Node, api *apitest.Client) *pastUsage {
	return &pastUsage{t: t, node: node, api: api, tallies: usage.NewTallies(node.Store, time.Minute, slog.New(slog.DiscardHandler))}
}

// add tallies some verifies of a key. Each costs 3 if it is valid.
func (u *pastUsage) add(keyID string, code domain.Code, at time.Time, times int) {
	u.t.Helper()
	root, err := u.node.Service.Authenticate(domain.Secret(u.api.RootKey), netip.Addr{})
	if err != nil {
		u.t.Fatal(err)
	}
	key, err := u.node.Service.Keys.Get(u.t.Context(), root, domain.ID(keyID))
	if err != nil {
		u.t.Fatal(err)
	}
	attribution := domain.Attribution{Keyspace: key.Keyspace, Owner: key.Owner.ID, Tags: u.tags}
	for range times {
		u.tallies.Add(usage.Verify{Org: root.Org, Key: key.ID, Attribution: attribution, Code: code, Cost: 3, At: domain.TimeOf(at)})
	}
	u.verifies += int64(times)
}

// record appends the tallies to the log, and waits until reports have them.
func (u *pastUsage) record() {
	u.t.Helper()
	ended, end := context.WithCancel(u.t.Context())
	end()
	if err := u.tallies.Run(ended); err != nil {
		u.t.Fatal(err)
	}
	testbed.Eventually(u.t, "the usage", func() bool {
		return u.api.Get("/v1/usage?from=2000-01-01T00:00:00Z").Get("data.0.verifies").Int() == u.verifies
	})
}

func (pg page) wantRanking(title string, rows ...string) page {
	pg.viewer.t.Helper()
	return pg.wantElements(`[aria-label="`+title+`"] tbody tr`, rows...)
}

func (pg page) wantTotals(verifies, refused, cost string) page {
	pg.viewer.t.Helper()
	return pg.wantText().wantElements(".totals dd", verifies, refused, cost)
}

func TestUsagePages(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	api, p := newOrganization(t, node)
	p.open("/console/overview").wantText("No verifies in "+time.Now().UTC().Format("January 2006")).wantElements(".side [aria-current]", "Overview")

	staging := api.Create("/v1/keyspaces", J{"name": "staging"})
	busy := api.CreateKey(J{"name": "busy", "owner_id": "acme"})
	staged := api.CreateKey(J{"name": "staged", "owner_id": "acme", "keyspace_id": staging.ID})
	limited := api.CreateKey(J{"name": markup, "owner_id": markup})
	ours := api.CreateKey(J{"name": "ours"})
	now := time.Now()
	lastMonth := domain.TimeOf(now).Month(-1).Std()
	past := newPastUsage(t, node, api)
	past.add(busy.ID, domain.CodeValid, now, 10)
	past.add(staged.ID, domain.CodeValid, now, 4)
	past.add(staged.ID, domain.CodeUsageExceeded, now, 5)
	past.add(limited.ID, domain.CodeValid, now, 2)
	past.add(limited.ID, domain.CodeRateLimited, now, 30)
	past.add(ours.ID, domain.CodeValid, now, 1)
	past.add(ours.ID, domain.CodeDisabled, now, 1)
	past.add(ours.ID, domain.CodeValid, lastMonth, 100)
	past.record()

	t.Run("the overview ranks owners and keys, and shows markup as text", func(t *testing.T) {
		overview := signedIn(t, api).open("/console/overview").wantTotals("53", "36", "51").
			wantRanking("Top owners", "acme 19 42", markup+" 32 6", "Keys without an owner 2 3").
			wantRanking("Top keys", "busy 10 30", "staged 9 12", markup+" 32 6", "ours 2 3").
			wantRanking("Limited owners", markup+" Rate limited 30", "acme Out of credits 5").
			wantRanking("Limited keys", markup+" Rate limited 30", "staged Out of credits 5").
			wantElements("main script, main img, main .banner")
		overview.follow("busy").wantElements("h1 bdi", "busy")
		overview.follow("acme").wantElements("h1 bdi", "acme")
	})
	t.Run("each period has its own bars", func(t *testing.T) {
		overview := signedIn(t, api).open("/console/overview")
		day := lastMonth.Format("2 Jan")
		overview.follow("Last month").wantTotals("100", "0", "300").wantText("No verify was refused").
			wantElements(".chart td", day, "100", "0", day, "300")

		hours := overview.follow("24 hours").wantTotals("53", "36", "51").wantElements(".switch [aria-current]", "24 hours")
		hour := now.UTC().Format("2 Jan 15:00")
		hours.wantElements(".chart td", hour, "17", "36", hour, "51")
		if got := hours.Find("svg").Last().AttrOr("aria-label", ""); got != "Cost in the last 24 hours: 51 in total, at most 51 in one hour." {
			t.Errorf("the chart's text is %q", got)
		}
		overview.follow("30 days").wantText("In the last 30 days")
	})
	t.Run("an owner, a keyspace and a key show only their own", func(t *testing.T) {
		p := signedIn(t, api)
		p.open("/console/owners/acme").wantTotals("19", "5", "42").wantRanking("Top keys", "busy 10 30", "staged 9 12").wantRanking("Top owners").
			follow("Last month").wantText("No verifies in")
		p.open("/console/keyspaces").follow("staging").wantTotals("9", "5", "12").wantRanking("Top owners", "acme 9 12")
		p.open(keyPage(staged)).wantElements("figcaption span", "4 valid", "5 refused", "12 in total")
	})
	t.Run("a root key sees only what it may read", func(t *testing.T) {
		scoped := signedIn(t, api.Limited("keys:read:"+staging.ID))
		scoped.open("/console/overview").wantTotals("9", "5", "12").wantText("only the keyspaces").wantElements(".ranking a", "staged", "staged")
		scoped.crawl(func(pg page) { pg.wantText() })

		blind := signedIn(t, api.Limited("owners:read", "keyspaces:read"))
		blind.open("/console/overview").want(http.StatusForbidden, "keys:read").wantElements(".side nav a", "Owners", "Keyspaces")
		for _, path := range []string{"/console/owners/acme", "/console/keyspaces/" + staging.ID} {
			blind.open(path).wantText("The usage takes the permission").wantElements(".totals")
		}
	})
	t.Run("a long ranking says that it is cut", func(t *testing.T) {
		many, p := newOrganization(t, node)
		past := newPastUsage(t, node, many)
		for i := range 11 {
			past.add(many.CreateKey(J{"name": fmt.Sprint("key", i)}).ID, domain.CodeRateLimited, now, i+1)
		}
		past.record()
		shown := p.open("/console/overview").wantText("These are the first 10")
		if got := strings.Join(shown.texts(`[aria-label="Limited keys"] bdi`), " "); got != "key10 key9 key8 key7 key6 key5 key4 key3 key2 key1" {
			t.Errorf("the limited keys are %s", got)
		}
	})

	api.Delete("/v1/owners/acme?erase=true").OK()
	p.open("/console/overview").wantText("Erased owner 19 42").wantElements(`[aria-label="Top owners"] a`, markup)

	if _, err := usage.Prune(t.Context(), node.Store, domain.TimeOf(time.Now().Add(time.Minute))); err != nil {
		t.Fatal(err)
	}
	p.open("/console/overview?period=last-month").wantTotals("100", "0", "300").wantText("was pruned")
}

func TestPagesWorkWithoutReportsDuringAnUpgrade(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	key := node.CreateKey(J{"name": "Production", "owner_id": "acme"})
	past := newPastUsage(t, node, node.Client)
	past.add(key.ID, domain.CodeValid, time.Now(), 2)
	past.record()
	p := signedIn(t, node.Client)
	run := superuserSession(t, node)

	// The constraint keeps the job that completes the rollups from catching up.
	run(`LOCK keyledger.usage_cursor; UPDATE keyledger.usage_cursor SET rollup_position = 0;
		ALTER TABLE keyledger.usage_cursor ADD CONSTRAINT behind CHECK (rollup_position = 0)`)
	p.open("/console/overview").wantText("The usage report is not available now").wantElements(".totals")
	run(`ALTER TABLE keyledger.usage_cursor DROP CONSTRAINT behind; UPDATE keyledger.usage_cursor SET rollup_position = position`)

	// An older node keeps the format from rising. It has applied every event, so that no write waits for it.
	run(`UPDATE keyledger.log_state SET format = 1;
		INSERT INTO keyledger.leases (node_id, description, lease_until, applied) VALUES ('older', 'v1', now() + interval '1 hour', 1000000)`)
	const notice = "once every node is upgraded"
	p.open("/console/overview").wantText(notice)
	p.open("/console/owners/acme").wantText(notice).wantRows("Production")
	p.open(keyPage(key)).wantText(notice).wantElements("figcaption span", "2 valid", "0 refused")
	p.open("/console/keys/new").send(inputs{"credits.remaining": "5"}).secret()
	p.open("/console/owners/new").send(inputs{"owner_id": "new"}).wantText("Created")
}
