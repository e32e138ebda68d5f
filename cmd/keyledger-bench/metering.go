package main

import (
	"fmt"
	"net/http"
	"strconv"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"
)

// meteredKeyCount seeded keys have a little over 100,000 owners: see ownerOf.
const meteredKeyCount = 111_120

// measureOwnerSpends measures verifies that all spend the credits of one owner's plan, each with a spend id of its own.
// The table baseline does less: it updates one balance, and does not store the id.
func (b *bench) measureOwnerSpends() {
	client := b.main.node.client()
	name := fmt.Sprint("spender-", time.Now().UnixNano())
	client.post("/v1/plans", fmt.Sprintf(`{"name":%q,"credits":{"refill":{"interval":"monthly","amount":%d}}}`, name, initialCredits))
	client.post("/v1/owners", fmt.Sprintf(`{"owner_id":%q,"plan":%q}`, name, name))
	secrets := make([]string, 10)
	for i := range secrets {
		secrets[i] = client.post("/v1/keys", fmt.Sprintf(`{"name":"%s","owner_id":%q,"meta":%s}`, appendName(nil, i), name, keyMeta)).Secret
	}

	var sent atomic.Int64
	load := verifyWorkload(verifyPath, func() int { return int(sent.Load()) % len(secrets) })
	load.appendBody = func(buf []byte, keyNumber int) []byte {
		// The ids are in no order, as random ids would be.
		spendID := strconv.FormatUint(uint64(sent.Add(1))*0x9e3779b97f4a7c15, 16)
		return fmt.Appendf(buf, `{"key":%q,"spend_id":"request-%s"}`, secrets[keyNumber], spendID)
	}
	tableLoad, _ := creditsWorkload(b.tableServer)
	verifies := b.compareWithTable("verifies that spend one owner's credits, each with a `spend_id`", load, tableLoad, atLeast(2, "× table"))

	if spent := initialCredits - client.get("/v1/owners/"+name).Credits.Remaining; spent != verifies {
		fail(fmt.Errorf("%d verifies spent %d credits", verifies, spent))
	}
}

// measureManyOwners measures a change of plan and a report, in a deployment of its own with 100,000 owners.
func (b *bench) measureManyOwners() {
	keyCount := min(meteredKeyCount, b.keyCount)
	d := b.startDeployment("owners", keyCount)
	defer func() { d.node.stop() }()

	plan := fmt.Sprint("plan-", time.Now().UnixNano())
	d.node.client().post("/v1/plans", fmt.Sprintf(`{"name":%q}`, plan))
	forEachKey(keyCount, func(keyNumber int) {
		if keyNumber%10 != 0 || keyNumber == 0 {
			must(d.node.client().send(http.MethodPatch, "/v1/owners/"+ownerOf(keyNumber), fmt.Appendf(nil, `{"plan":%q}`, plan)))
		}
	})

	b.measureTopOwners(d, keyCount)
	b.measurePlanChange(d, plan)
}

// forEachKey calls work for each key's number, from many goroutines.
func forEachKey(keyCount int, work func(keyNumber int)) {
	var workers errgroup.Group
	workers.SetLimit(clientCount)
	for keyNumber := range keyCount {
		workers.Go(func() (err error) {
			defer recoverFailure(&err)
			work(keyNumber)
			return nil
		})
	}
	check(workers.Wait())
}

// measureTopOwners measures a month's top ten. Every owner has usage from earlier in the month, and from the current hour.
func (b *bench) measureTopOwners(d *deployment, keyCount int) {
	useEveryKey := func() {
		forEachKey(keyCount, func(keyNumber int) {
			d.node.client().post(verifyPath, fmt.Sprintf(`{"key":"%s","cost":%d}`, appendSecret(nil, keyNumber), keyNumber%1000))
		})
		b.finishBackgroundWork(d)
	}
	useEveryKey()
	// A prune moves this hour's usage to the monthly totals, which otherwise happens after the hour.
	check(command(b.ctx, d.binary, "admin", "prune", "--usage-retention", "1ms", "--database-url", d.databaseURL).Run())
	useEveryKey()

	path := "/v1/usage?group_by=owner&order=cost&limit=10&from=" + time.Now().UTC().Format("2006-01") + "-01T00:00:00Z"
	var report, page samples
	for range b.rounds {
		page = append(page, pageTime(d.node, firstPagePath))
		start := time.Now()
		response := must(d.node.client().send(http.MethodGet, path, nil))
		report = append(report, millisecondsSince(start))

		// Owner 0 has every tenth key.
		if rows := decodeJSON[usageReport](response).Data; len(rows) != 10 || rows[0].OwnerID != ownerOf(0) {
			fail(fmt.Errorf("a wrong top ten: %s", response))
		}
	}
	printDurationRow("a month's top ten of 100,000 owners", report, page, atMost(50, "× a page of keys"))
}

// measurePlanChange compares a change of the owners' plan with a revoke. It checks that each change is one event, and applies at once.
func (b *bench) measurePlanChange(d *deployment, plan string) {
	const changesPerRound = 15
	client := d.node.client()
	amount := 1000
	var changes, revokes samples
	for range b.rounds {
		var changeTimes, revokeTimes samples
		for range changesPerRound {
			amount++
			eventsBefore := b.lifecycleEvents(d)
			start := time.Now()
			must(client.send(http.MethodPatch, "/v1/plans/"+plan, fmt.Appendf(nil, `{"credits":{"refill":{"interval":"monthly","amount":%d}}}`, amount)))
			changeTimes = append(changeTimes, millisecondsSince(start))

			events, balance := b.lifecycleEvents(d)-eventsBefore, client.get("/v1/owners/"+ownerOf(1)).Credits.Remaining
			if events != 1 || balance != amount {
				fail(fmt.Errorf("a change of the plan to %d credits took %d events, and left an owner with %d", amount, events, balance))
			}
			revokeTimes = append(revokeTimes, createAndRevoke(d.node, d.node))
		}
		changes = append(changes, changeTimes.median())
		revokes = append(revokes, revokeTimes.median())
	}
	printDurationRow("a change to the plan of 100,000 owners, in one event", changes, revokes, atMost(3, "× a revoke"))
}

func (b *bench) lifecycleEvents(d *deployment) int64 {
	var position int64
	check(d.db.QueryRow(b.ctx, `SELECT position FROM keyledger.heads WHERE log = 'lifecycle'`).Scan(&position))
	return position
}
