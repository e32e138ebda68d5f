package native_test

import (
	"crypto/rand"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	"github.com/keyledger/keyledger/api/node/server"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/eventstore"
)

// handCache speaks the cache protocol one request at a time, so that a test decides when it acknowledges.
type handCache struct {
	*apitest.Client
	t          *testing.T
	id, cursor string
}

// startWithLease starts a node. A test whose lease is an hour hangs if a write waits for a cache that it should not wait for.
func startWithLease(t *testing.T, lease time.Duration, configure ...func(*server.Config)) *apitest.Node {
	t.Parallel()
	return apitest.Start(t).Node(append(configure, func(config *server.Config) {
		config.Lease = lease
		config.UsageWindow = time.Millisecond
	})...)
}

func openCache(t *testing.T, api *apitest.Client) *handCache {
	t.Helper()
	c := &handCache{Client: api, t: t, id: rand.Text()}
	c.poll().Has(J{"everything": true, "lease_ms": 0})
	testbed.Eventually(t, "the cache has a lease", func() bool { return c.poll().Get("lease_ms").Int() > 0 })
	return c
}

func (c *handCache) path() string { return "/v1/caches/" + c.id }

// peek polls without moving the cursor.
func (c *handCache) peek() apitest.Response { return c.Post(c.path()+"/poll", J{"cursor": c.cursor}) }

func (c *handCache) poll() apitest.Response {
	c.t.Helper()
	var answer apitest.Response
	testbed.Eventually(c.t, "a node with a lease answers", func() bool {
		answer = c.peek()
		return answer.Status != http.StatusServiceUnavailable
	})
	c.cursor = answer.OK().Text("cursor")
	return answer
}

func (c *handCache) verify(secret string, usesPerMinute int, fields ...J) gjson.Result {
	c.t.Helper()
	return c.Verify(secret, append(fields, J{"cache": J{"id": c.id, "uses_per_minute": usesPerMinute}})...).OK().Get("cache")
}

func (c *handCache) report(number int, uses ...J) apitest.Response {
	return c.Post(c.path()+"/reports", J{"number": number, "uses": uses})
}

// duringWrite starts a write, and returns the answer that tells the cache of it. It checks that the
// write is then still waiting, and that the write returns once the cache acknowledges. It closes the cache.
func (c *handCache) duringWrite(write func() apitest.Response, polling *sync.WaitGroup) apitest.Response {
	c.t.Helper()
	returned := make(chan apitest.Response, 1)
	go func() { returned <- write() }()

	var update apitest.Response
	testbed.Eventually(c.t, "the cache is told", func() bool {
		update = c.peek().OK()
		return update.Text("cursor") != c.cursor
	})
	// This create passes the barrier for the nodes after the write has.
	c.CreateKey()
	if len(returned) > 0 {
		c.t.Errorf("a write returned before the cache had acknowledged %s", update.Body)
	}

	// The poll acknowledges at once, and is then held until the next change.
	c.cursor = update.Text("cursor")
	polling.Go(func() { c.peek() })
	(<-returned).OK()
	c.Delete(c.path()).Want(http.StatusNoContent)
	return update
}

func TestEachChangeNamesWhatItInvalidatesAndWaitsForTheAcknowledgement(t *testing.T) {
	node := startWithLease(t, time.Hour)
	own := node.Create("/v1/root-keys", J{"permissions": []string{"*"}})
	other := node.Create("/v1/root-keys")
	role := node.Create("/v1/roles", J{"name": "reader"})
	permission := node.Create("/v1/permissions", J{"slug": "files:read"})
	keyspace := node.Create("/v1/keyspaces", J{"name": "other"})
	node.Create("/v1/plans", J{"name": "pro"})
	owner := node.Create("/v1/owners", J{"owner_id": "ann"})
	key := node.CreateKey(J{"owner_id": "ann"})
	node.CreateKey(J{"owner_id": "ann"})
	node.Create("/v1/permissions", J{"slug": "export"})

	var polling sync.WaitGroup
	defer polling.Wait()
	ofKey, ofOwner := J{"everything": false, "keys": []string{key.ID}}, J{"everything": false, "owners": []string{owner.ID}}
	everything, nothing := J{"everything": true}, J{"everything": false, "keys": []string{}, "owners": []string{}}
	for _, c := range []struct {
		method, path string
		body, want   J
	}{
		{http.MethodPatch, key.Path(), J{"name": "renamed"}, ofKey},
		{http.MethodPost, key.Path() + "/rotate", J{"overlap_seconds": 60}, ofKey},
		{http.MethodPost, key.Path() + "/end-overlap", J{}, ofKey},
		{http.MethodPost, key.Path() + "/credits", J{"set": 5}, ofKey},
		{http.MethodPost, key.Path() + "/revoke", J{}, ofKey},
		{http.MethodPost, key.Path() + "/erase", J{}, ofKey},
		{http.MethodPatch, "/v1/owners/ann", J{"plan": "pro"}, ofOwner},
		{http.MethodPost, "/v1/keys/revoke", J{"owner_id": "ann"}, ofOwner},
		{http.MethodPatch, "/v1/plans/pro", J{"permissions": []string{"export"}}, everything},
		{http.MethodPatch, "/v1/roles/" + role.ID, J{"permissions": []string{"export"}}, everything},
		{http.MethodDelete, "/v1/permissions/" + permission.ID, nil, everything},
		{http.MethodDelete, "/v1/keyspaces/" + keyspace.ID, nil, everything},
		{http.MethodPatch, "/v1/root-keys/" + own.ID, J{"name": "renamed"}, everything},
		{http.MethodPatch, "/v1/root-keys/" + other.ID, J{"name": "renamed"}, nothing},
	} {
		write := func() apitest.Response {
			if c.body == nil {
				return node.Do(c.method, c.path, nil)
			}
			return node.Do(c.method, c.path, c.body)
		}
		openCache(t, node.As(own.Secret)).duringWrite(write, &polling).Has(c.want)
	}
}

func TestARetryAndAWriteThatChangesNothingWaitForTheEarlierChange(t *testing.T) {
	node := startWithLease(t, time.Hour)
	key := node.CreateKey()
	cache := openCache(t, node.Client)

	returned := make(chan apitest.Response, 3)
	revoke := func(api *apitest.Client) { returned <- api.Post(key.Path()+"/revoke", nil) }
	go revoke(node.With("Idempotency-Key", "once"))
	update := cache.peek()
	for update.Get("keys.#").Int() == 0 {
		update = cache.peek().OK()
	}
	go revoke(node.With("Idempotency-Key", "once"))
	go revoke(node.Client)

	// The poll is held for two seconds, in which the other two writes have nothing else to wait for.
	openCache(t, node.Client).poll()
	if len(returned) > 0 {
		t.Fatalf("a revoke returned before the cache had acknowledged it: %s", (<-returned).Body)
	}
	cache.cursor = update.Text("cursor")
	cache.poll()
	for range 3 {
		(<-returned).OK()
	}
}

func TestADeadCacheDelaysNoCreateNoImportAndNoOtherOrganization(t *testing.T) {
	node := startWithLease(t, time.Hour)
	key := node.CreateKey()
	other := node.NewOrganization("other")
	dead := openCache(t, node.Client)

	// With a change that the cache has not acknowledged, any write that heeds caches would wait.
	revoked := make(chan apitest.Response, 1)
	go func() { revoked <- node.Post(key.Path()+"/revoke", nil) }()
	testbed.Eventually(t, "the revoke has committed", func() bool { return node.Get(key.Path()).Text("status") == "revoked" })

	retried := node.With("Idempotency-Key", "twice")
	retried.CreateKey(J{"owner_id": "new", "permissions": []string{"new"}})
	retried.CreateKey(J{"owner_id": "new", "permissions": []string{"new"}})
	node.Import(J{"hash": apitest.Hash("live")}, J{"hash": apitest.Hash("revoked"), "revoked_at": "2025-01-01T00:00:00Z"})
	node.Post("/v2/keys.createKey", J{"apiId": node.Get("/v1/keyspaces").Text("data.0.id")}).OK()
	node.OpenPortal("ann").Create("/v1/portal/keys")
	node.Create("/v1/owners", J{"owner_id": "bob"})
	node.Create("/v1/root-keys")
	for _, collection := range []string{"roles", "plans", "keyspaces"} {
		node.Create("/v1/"+collection, J{"name": "new"})
	}
	other.Revoke(other.CreateKey())

	if len(revoked) > 0 {
		t.Fatal("the revoke did not wait for the cache")
	}
	dead.Delete(dead.path()).Want(http.StatusNoContent)
	(<-revoked).OK()
	dead.peek().Refused(http.StatusConflict, "has been closed")
}

func TestACloseThatOvertakesTheFirstLeaseKeepsItFromStarting(t *testing.T) {
	node := startWithLease(t, time.Hour)
	cache := &handCache{Client: node.Client, t: t, id: rand.Text()}
	cache.poll()
	cache.Delete(cache.path()).Want(http.StatusNoContent)
	cache.peek().Refused(http.StatusConflict, "has been closed")
}

func TestACacheThatPollsAndNeverAcknowledgesLosesItsLease(t *testing.T) {
	node := startWithLease(t, 2*time.Second)
	key := node.CreateKey()
	cache := openCache(t, node.Client)

	revoked := make(chan apitest.Response, 1)
	go func() { revoked <- node.Post(key.Path()+"/revoke", nil) }()
	testbed.Eventually(t, "the lease ends although the cache polls", func() bool {
		cache.peek()
		leases, err := eventstore.CountCacheLeases(t.Context(), node.Store.Pool)
		return err == nil && leases == 0
	})
	(<-revoked).OK()

	cache.poll().Has(J{"lease_ms": 0, "keys": []string{key.ID}})
	testbed.Eventually(t, "the cache has a lease again", func() bool { return cache.poll().Get("lease_ms").Int() > 0 })
}

func TestAnOrganizationHasABoundedNumberOfCaches(t *testing.T) {
	node := startWithLease(t, time.Hour, func(config *server.Config) { config.MaxCaches = 2 })
	first := openCache(t, node.Client)
	openCache(t, node.Limited("keys:cache"))

	third := &handCache{Client: node.Client, t: t, id: rand.Text()}
	third.poll()
	third.peek().Refused(http.StatusConflict, "at most 2 caches")
	openCache(t, node.NewOrganization("other"))
	if metrics := node.Get("/metrics").Body; !strings.Contains(metrics, "\nkeyledger_caches 3\n") {
		t.Error("the metrics do not show 3 caches")
	}

	// Another root key's request is about a cache of its own.
	node.Limited("keys:cache").Delete(first.path()).Want(http.StatusNoContent)
	third.peek().Want(http.StatusConflict)
	first.Delete(first.path()).Want(http.StatusNoContent)
	if third.poll().Get("lease_ms").Int() == 0 {
		t.Error("a closed cache still counts")
	}

	// The rows of closed caches are bounded too.
	third.Delete(third.path())
	for range 20 {
		cache := openCache(t, node.Client)
		cache.Delete(cache.path())
	}
	var rows int
	if err := node.Store.Pool.QueryRow(t.Context(), `SELECT count(*) FROM keyledger.caches`).Scan(&rows); err != nil || rows > 11 {
		t.Errorf("there are %d rows: %v", rows, err)
	}
}

func TestTooManyChangesOrAForeignCursorInvalidateEverything(t *testing.T) {
	node := startWithLease(t, time.Hour)
	cache := openCache(t, node.Client)
	// The revokes come while no cache has a lease. Another cache then polls from before them.
	cache.Delete(cache.path())
	cache.id = rand.Text()
	node.Post("/v1/keys/revoke", J{"ids": node.CreateKeys(1000, nil)}).OK()
	cache.peek().Has(J{"everything": false, "keys.#": 1000})
	cache.Delete(cache.path())
	cache.id = rand.Text()
	node.Revoke(node.CreateKey())
	cache.peek().Has(J{"everything": true, "keys.#": 0, "lease_ms": 0})

	cache.cursor = openCache(t, apitest.Start(t).Node().Client).cursor
	cache.peek().Has(J{"everything": true, "lease_ms": 0})
	cache.cursor = "nonsense"
	cache.peek().Refused(http.StatusBadRequest, "cursor must be")
	node.Post("/v1/caches/short/poll", J{}).Refused(http.StatusBadRequest, "cache_id must be 16 to 64")
}

func TestOnlyAValidVerdictWithoutCreditsMayBeCachedAndOnlyUntilItsFirstDeadline(t *testing.T) {
	node := startWithLease(t, time.Hour)
	inAMinute := J{"expires_at": time.Now().Add(time.Minute)}
	plain, expiring, rotated := node.CreateKey(), node.CreateKey(inAMinute), node.CreateKey()
	newSecret := node.Post(rotated.Path()+"/rotate", J{"overlap_seconds": 60}).OK().Text("secret")
	replaced := node.CreateKey()
	node.Post("/v2/keys.rerollKey", J{"keyId": replaced.ID, "expiration": 60_000}).OK()
	node.Create("/v1/owners", J{"owner_id": "prepaid", "credits": J{"remaining": 10}})
	withCredits := []apitest.Key{node.CreateKey(J{"credits": J{"remaining": 10}}), node.CreateKey(J{"owner_id": "prepaid"})}
	expiringRoot := node.As(node.Create("/v1/root-keys", J{"permissions": []string{"*"}}, inAMinute).Secret)
	verifier := node.Limited("keys:verify")

	cacheOf := func(api *apitest.Client) *handCache { return &handCache{Client: api, t: t, id: rand.Text()} }
	cache := cacheOf(node.Client)
	for name, terms := range map[string]gjson.Result{
		"an unknown key":      cache.verify("unknown", 0),
		"a refused key":       cache.verify(plain.Secret, 0, J{"permissions": "missing"}),
		"a spend id":          cache.verify(plain.Secret, 0, J{"spend_id": "a"}),
		"a key's credits":     cache.verify(withCredits[0].Secret, 0, J{"cost": 0}),
		"an owner's credits":  cache.verify(withCredits[1].Secret, 0),
		"without keys:cache":  cacheOf(verifier).verify(plain.Secret, 0),
		"without being asked": node.Verify(plain.Secret).Get("cache"),
	} {
		if terms.Exists() {
			t.Errorf("%s: got %s", name, terms.Raw)
		}
	}

	for name, c := range map[string]struct {
		terms    gjson.Result
		from, to time.Duration
	}{
		"a plain key":           {cache.verify(plain.Secret, 0), 4 * time.Minute, 10 * time.Minute},
		"a new secret":          {cache.verify(newSecret, 0), 4 * time.Minute, 10 * time.Minute},
		"an expiry":             {cache.verify(expiring.Secret, 0), 1, time.Minute},
		"an overlap":            {cache.verify(rotated.Secret, 0), 1, time.Minute},
		"a replaced key":        {cache.verify(replaced.Secret, 0), 1, time.Minute},
		"the root key's expiry": {cacheOf(expiringRoot).verify(plain.Secret, 0), 1, time.Minute},
	} {
		if lifetime := time.Duration(c.terms.Get("lifetime_ms").Int()) * time.Millisecond; lifetime < c.from || lifetime > c.to {
			t.Errorf("%s: the lifetime is %s, want %s to %s", name, lifetime, c.from, c.to)
		}
	}
}

func TestAReportCountsOnceOnAnyNodeAndOnlyWithTheCachesOwnTickets(t *testing.T) {
	node := startWithLease(t, time.Hour)
	second := node.Cluster.Node(func(config *server.Config) { config.UsageWindow = time.Millisecond })
	key := node.CreateKey(J{"owner_id": "ann"})
	cache, stranger := openCache(t, node.Client), openCache(t, node.Client)
	ticket := cache.verify(key.Secret, 0, J{"tags": J{"model": "large"}, "cost": 0}).Get("ticket").Str
	uses := J{"ticket": ticket, "verifies": 10, "cost": 70, "last_used_ms": 1e9, "addresses": []J{{"ip": "203.0.113.7:80"}, {"ip": "junk"}}}

	stranger.report(1, uses).Refused(http.StatusBadRequest, "uses[0].ticket must be a ticket that this cache was given")
	sameIDOtherRootKey := &handCache{Client: node.Limited("keys:cache"), t: t, id: cache.id}
	sameIDOtherRootKey.report(1, uses).Want(http.StatusBadRequest)
	edited := ticket[:len(ticket)-8] + "AAAA" + ticket[len(ticket)-4:]
	cache.report(1, uses, J{"ticket": edited, "verifies": 1}).Refused(http.StatusBadRequest, "uses[1].ticket")
	cache.report(1, J{"ticket": ticket, "verifies": 0}).Refused(http.StatusBadRequest, "must be between 1")
	cache.report(1, J{"ticket": ticket, "verifies": 2e9}).Refused(http.StatusBadRequest, "uses must add up to")

	onSecond := &handCache{Client: second.Client, t: t, id: cache.id}
	for _, number := range []int{1, 1, 2, 1, 2} {
		onSecond.report(number, uses).Want(http.StatusNoContent)
		cache.report(number, uses).Want(http.StatusNoContent)
	}
	cache.Delete(cache.path())
	cache.report(3, uses).Want(http.StatusNoContent)
	second.Stop()
	node.Stop()

	last := node.Cluster.Node()
	testbed.Eventually(t, "the usage is added up", func() bool { return last.Get("/v1/usage").Get("data.0.verifies").Int() >= 31 })
	last.Get("/v1/usage?group_by=owner&group_by=tag.model").OK().Has(J{"data.#": 1, "data.0.verifies": 31, "data.0.cost": 210, "data.0.owner_id": "ann"})
	last.Get(key.Path() + "/addresses").Has(J{"data.#.ip": []string{"203.0.113.7"}})
	if lastUse := last.Get(key.Path()).Get("last_used_at").Time(); lastUse.After(time.Now()) {
		t.Errorf("the key was last used at %s", lastUse)
	}
}

func TestABlockIsChargedInAdvanceAndItsRestCanGoBackToAnyNode(t *testing.T) {
	node := startWithLease(t, time.Hour)
	second := node.Cluster.Node()
	for _, algorithm := range []string{"fixed", "sliding"} {
		limit := J{"name": "requests", "limit": 1000, "window_ms": 3_600_000, "auto_apply": true, "algorithm": algorithm, "per_keyspace": true}
		node.Create("/v1/owners", J{"owner_id": algorithm, "rate_limits": []J{limit}})
		key := node.CreateKey(J{"owner_id": algorithm})
		cache := &handCache{Client: node.Client, t: t, id: rand.Text()}
		remainingOn := func(n *apitest.Node) int64 {
			return n.Verify(key.Secret, J{"rate_limits": []J{{"name": "requests", "cost": 0}}}).Get("rate_limits.0.remaining").Int()
		}

		terms := cache.verify(key.Secret, 1_000_000, J{"rate_limits": []J{{"name": "requests", "cost": 3}}})
		if block := terms.Get("block"); block.Get("uses").Int() != 33 || block.Get("lifetime_ms").Int() != 360_000 || remainingOn(node) != 898 {
			t.Fatalf("%s: got %s, and %d remain", algorithm, block.Raw, remainingOn(node))
		}
		testbed.Eventually(t, "the second node hears of the block", func() bool { return remainingOn(second) == 898 })

		giveBack := func(n *apitest.Node, unused, chargedAt int64) {
			n.Post(cache.path()+"/blocks", J{"blocks": []J{{"ticket": terms.Get("ticket").Str, "unused": unused, "charged_at": chargedAt}}}).OK()
		}
		chargedAt := terms.Get("block.charged_at").Int()
		giveBack(node, 10, chargedAt-3_600_001)
		giveBack(node, 10, chargedAt)
		giveBack(second, 20, chargedAt)
		if first, other := remainingOn(node), remainingOn(second); first != 928 || other != 958 {
			t.Errorf("%s: %d and %d remain, want 928 and 958", algorithm, first, other)
		}
		giveBack(second, 1e15, chargedAt)
		second.WantCode(key.Secret, "VALID").Has(J{"rate_limits.0.remaining": 999})
	}
}

func TestAKeyThatACacheMayBeUsingIsNotIdle(t *testing.T) {
	node := startWithLease(t, 8*time.Second)
	openCache(t, node.Client).poll()
	lastUsed := func(ago time.Duration) string {
		at := time.Now().Add(-ago)
		return "/v1/keys/" + node.Import(J{"hash": apitest.Hash(rand.Text()), "created_at": time.Now().Add(-time.Hour), "last_used_at": at})[0]
	}
	recent, idle := lastUsed(9*time.Minute), lastUsed(12*time.Minute)

	node.Patch("/v1/keyspaces/"+node.Get("/v1/keyspaces").Text("data.0.id"), J{"disable_after_idle_seconds": 1}).OK()
	testbed.Eventually(t, "the idle key is disabled", func() bool { return node.Get(idle).Text("status") == "disabled" })
	node.Get(recent).Has(J{"status": "active"})
}
