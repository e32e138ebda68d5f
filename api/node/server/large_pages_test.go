package server_test

import (
	"fmt"
	"net"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/api/node/server"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/domain"
)

// largeCount items with largeMeta are larger than one page.
const largeCount = 70

var largeMeta = J{"text": strings.Repeat("x", 65_000)}

// importKeysWith imports n keys that have the same fields. It returns their ids, newest first.
func importKeysWith(c *apitest.Client, n int, fields J) []string {
	rows := make([]J, n)
	for i := range rows {
		rows[i] = J{"hash": apitest.Hash(fmt.Sprint("large ", i))}
		for name, value := range fields {
			rows[i][name] = value
		}
	}
	ids := c.Import(rows...)
	slices.Reverse(ids)
	return ids
}

// pagedList says how a client goes through a list in one API.
type pagedList struct {
	name string
	// first reads the first page, and next reads the page after a page that has more.
	first        func() apitest.Response
	next         func(page apitest.Response) apitest.Response
	ids, hasMore string
}

// wantAllOnBoundedPages checks that the list has exactly these items, on several pages of which none is too large.
func (l pagedList) wantAllOnBoundedPages(t *testing.T, want []string) {
	t.Helper()
	var got []string
	pages := 1
	for page := l.first().OK(); ; page = l.next(page).OK() {
		if len(page.Body) > domain.MaxPageBytes {
			t.Errorf("%s: page %d has %d bytes", l.name, pages, len(page.Body))
		}
		got = append(got, page.Texts(l.ids)...)
		if !page.Get(l.hasMore).Bool() {
			break
		}
		pages++
	}
	if pages == 1 || !slices.Equal(got, want) {
		t.Errorf("%s: got %d items on %d pages, want the %d items in order on several pages", l.name, len(got), pages, len(want))
	}
}

func nativeList(c *apitest.Client, path string) pagedList {
	return pagedList{
		name: path, ids: "data.#.id", hasMore: "has_more",
		first: func() apitest.Response { return c.Get(path + "?limit=100") },
		next:  func(page apitest.Response) apitest.Response { return c.Get(page.Text("next_page_url")) },
	}
}

func unkeyList(c *apitest.Client, operation, idField string, body J) pagedList {
	return pagedList{
		name: operation, ids: "data.#." + idField, hasMore: "pagination.hasMore",
		first: func() apitest.Response { return c.Post("/v2/"+operation, body) },
		next: func(page apitest.Response) apitest.Response {
			body["cursor"] = page.Text("pagination.cursor")
			return c.Post("/v2/"+operation, body)
		},
	}
}

func TestLargeKeysAreListedOnShortPagesInEveryAPI(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	ids := importKeysWith(node.Client, largeCount, J{"meta": largeMeta})
	keyspace := node.Get("/v1/keys/" + ids[0]).Text("keyspace_id")

	nativeList(node.Client, "/v1/keys").wantAllOnBoundedPages(t, ids)
	unkeyList(node.Client, "apis.listKeys", "keyId", J{"apiId": keyspace}).wantAllOnBoundedPages(t, ids)
	pagedList{
		name: "orq", ids: "data.#.api_key_id", hasMore: "has_more",
		first: func() apitest.Response { return node.Get("/v2/api-keys?limit=200") },
		next: func(page apitest.Response) apitest.Response {
			return node.Get("/v2/api-keys?limit=200&starting_after=" + page.Text("data.@reverse.0.api_key_id"))
		},
	}.wantAllOnBoundedPages(t, ids)

	// These two APIs do not show meta, so their pages are whole.
	node.Get("/v1/organizations/api_keys?limit=1000").OK().Has(J{"data.#.id": ids, "has_more": false})
	node.Get("/v1/auth/api-keys").OK().Has(J{"data.#.id": ids, "page_info.has_next_page": false})

	// A bare array cannot say that there is more, so it is whole or refused.
	const bareArray = "/orq/rest/v2/api-keys"
	node.Get(bareArray + "?limit=200").Want(http.StatusBadRequest).
		Has(J{"message": "limit must be at most 63 for this page, which would otherwise be larger than 4 MiB"})
	node.Get(bareArray + "?limit=63").OK().Has(J{"#.id": ids[:63]})
	node.Get(bareArray + "?limit=63&ending_before=" + ids[largeCount-1]).OK().Has(J{"#.id": ids[largeCount-64 : largeCount-1]})
}

func TestLargeOwnersShortenThePagesThatShowThem(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	var owners []string
	for i := range largeCount {
		owners = append(owners, node.Create("/v1/owners", J{"owner_id": fmt.Sprint("user_", i), "meta": largeMeta}).ID)
	}
	slices.Reverse(owners)
	keys := importKeysWith(node.Client, largeCount, J{"owner_id": "user_0"})
	keyspace := node.Get("/v1/keys/" + keys[0]).Text("keyspace_id")

	nativeList(node.Client, "/v1/owners").wantAllOnBoundedPages(t, owners)
	unkeyList(node.Client, "identities.listIdentities", "id", J{}).wantAllOnBoundedPages(t, owners)
	unkeyList(node.Client, "apis.listKeys", "keyId", J{"apiId": keyspace}).wantAllOnBoundedPages(t, keys)
	node.Get("/v1/keys?limit=100").OK().Has(J{"data.#.id": keys, "has_more": false})
}

func TestLargePlansShortenTheirPages(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	var plans []string
	for i := range largeCount {
		plans = append(plans, node.Create("/v1/plans", J{"name": fmt.Sprint("plan ", i), "meta": largeMeta}).ID)
	}
	slices.Reverse(plans)
	nativeList(node.Client, "/v1/plans").wantAllOnBoundedPages(t, plans)
}

func TestLargeRolesShortenThePagesThatShowThem(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	// A quote takes two bytes in JSON, so the size of a page is not the size of its texts.
	slugs := make([]string, 250)
	for i := range slugs {
		slugs[i] = fmt.Sprint(strings.Repeat(`"`, 250), i)
	}
	var roles []string
	for i := range 36 {
		roles = append(roles, node.Create("/v1/roles", J{"name": fmt.Sprint("role ", i), "permissions": slugs}).ID)
	}
	slices.Reverse(roles)
	keys := importKeysWith(node.Client, 36, J{"roles": roles[:2]})
	keyspace := node.Get("/v1/keys/" + keys[0]).Text("keyspace_id")

	nativeList(node.Client, "/v1/roles").wantAllOnBoundedPages(t, roles)
	unkeyList(node.Client, "permissions.listRoles", "id", J{}).wantAllOnBoundedPages(t, roles)
	unkeyList(node.Client, "apis.listKeys", "keyId", J{"apiId": keyspace}).wantAllOnBoundedPages(t, keys)
	pagedList{
		name: "Augno", ids: "data.#.id", hasMore: "page_info.has_next_page",
		first: func() apitest.Response { return node.Get("/v1/auth/api-keys?include[]=role.permissions") },
		next:  func(page apitest.Response) apitest.Response { return node.Get(page.Text("page_info.next_page_url")) },
	}.wantAllOnBoundedPages(t, keys)

	// These roles are read after the write, and a retry gets them too.
	retried := node.With("Idempotency-Key", "roles")
	for range 2 {
		retried.Post("/v2/keys.setRoles", J{"keyId": keys[0], "roles": roles[:5]}).OK().
			Has(J{"data.#.id": roles[:5], "data.4.permissions.#.slug": slugs})
	}
}

func TestTheGoClientGetsEveryBucketOfAUsageReportThatTakesSeveralPages(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	key := node.CreateKey()
	const hours = 10_000
	_, err := node.Store.Pool.Exec(t.Context(), `INSERT INTO keyledger.usage_hours (key_id, hour, outcome, verifies)
		SELECT $1, '2020-01-01Z'::timestamptz + n * interval '1 hour', outcome, 100000000000000000
		FROM generate_series(1, $2) n, generate_series(1, 9) outcome`, key.ID, hours)
	if err != nil {
		t.Fatal(err)
	}

	page := node.Get(key.Path() + "/usage?interval=hour&from=2020-01-01T00:00:00Z").OK().Has(J{"has_more": true})
	if len(page.Body) > domain.MaxPageBytes {
		t.Errorf("the page has %d bytes", len(page.Body))
	}

	goClient, err := client.New(node.URL, node.RootKey)
	if err != nil {
		t.Fatal(err)
	}
	start := time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC)
	usage, err := goClient.Keys.Usage(t.Context(), key.ID, client.UsageQuery{Interval: "hour", From: start})
	if err != nil || len(usage.Buckets) != hours {
		t.Fatalf("got %d buckets and the error %v, want %d buckets", len(usage.Buckets), err, hours)
	}
	for i, bucket := range usage.Buckets {
		if !bucket.Start.Equal(start.Add(time.Duration(i+1)*time.Hour)) || len(bucket.ByCode) != 9 {
			t.Fatalf("bucket %d is %v", i, bucket)
		}
	}
}

// requestWithoutReading asks for a large page several times on one connection, and reads nothing.
// The kernel takes some of the responses, and the node is then stuck with the next.
func requestWithoutReading(t *testing.T, node *apitest.Node) net.Conn {
	t.Helper()
	request := "GET /v1/keys?limit=100 HTTP/1.1\r\nHost: keys\r\nX-Api-Key: " + node.RootKey + "\r\n\r\n"
	return dial(t, node, strings.Repeat(request, 20))
}

func TestAnOrganizationThatDoesNotReadItsPagesHoldsOnlyItsShareOfMemory(t *testing.T) {
	t.Parallel()
	// An organization can use half of the budget, which is enough for one page of 2 MB and not for two.
	node := apitest.Start(t).Node(func(c *server.Config) { c.ResponseBudget = 7_000_000 })
	other := node.NewOrganization("other")
	ids := importKeysWith(node.Client, 30, J{"meta": largeMeta})
	importKeysWith(other, 30, J{"meta": largeMeta})

	var stuck []net.Conn
	testbed.Eventually(t, "a large page is refused", func() bool {
		if scrape(t, node)["keyledger_response_bytes"] == 0 {
			stuck = append(stuck, requestWithoutReading(t, node))
		}
		response := node.Get("/v1/keys?limit=100")
		if response.Status == http.StatusOK {
			return false
		}
		wantRetryLater(t, response, "too many large responses")
		return true
	})
	node.Get("/v1/keys/" + ids[0] + "/usage").OK()
	other.Get("/v1/keys?limit=100").OK().Has(J{"data.#": 30})

	for _, conn := range stuck {
		_ = conn.Close()
	}
	testbed.Eventually(t, "large pages are served again", func() bool { return node.Get("/v1/keys?limit=100").Status == http.StatusOK })
	testbed.Eventually(t, "the budget is whole again", func() bool { return scrape(t, node)["keyledger_response_bytes"] == 0 })
}

func TestAClientThatDoesNotReadALargePageIsCutOff(t *testing.T) {
	t.Parallel()
	cluster := apitest.Start(t)
	importKeysWith(cluster.Node().Client, 30, J{"meta": largeMeta})
	// The server's deadline for the whole request is out of reach, so only the deadline for the response can apply.
	node := cluster.Node(func(c *server.Config) { c.ClientTimeout, c.RequestTimeout = time.Second, time.Hour })

	conn := requestWithoutReading(t, node)
	testbed.Eventually(t, "the node has closed the connection", func() bool {
		_, err := conn.Write([]byte("\r\n"))
		return err != nil
	})
	testbed.Eventually(t, "the budget is whole again", func() bool { return scrape(t, node)["keyledger_response_bytes"] == 0 })
}
