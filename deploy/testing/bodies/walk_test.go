package bodies_test

import (
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	"github.com/keyledger/keyledger/api/node/server"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/domain"
)

func TestMain(m *testing.M) { testbed.Main(m) }

const (
	memoryCap = 512_000_000
	// largestBodyLimit is the body limit of an import.
	largestBodyLimit = 8 << 20
)

func startCapped(t *testing.T, binary string) *apitest.Process {
	t.Helper()
	return apitest.Start(t).ProcessOf(apitest.WithMemoryCap(t, binary, memoryCap), "--webhooks-allow-private")
}

func importOfEmptyRows() string {
	return `{"keys":` + repeated("{}", largestBodyLimit-16) + `}`
}

// This test shows that the cap is real, and so that the other tests can fail.
func TestTheCapEndsTheReleaseThatDecodedEveryBody(t *testing.T) {
	t.Parallel()
	node := startCapped(t, apitest.ReleasedBinary(t, apitest.Format1Commit))
	status, err := post(t, node.Limited("keys:verify"), "/v1/keys/import", importOfEmptyRows())
	if err == nil {
		t.Fatalf("the release answered %d", status)
	}
	testbed.Eventually(t, "the node has ended", node.Exited)
	if !regexp.MustCompile("out of memory|cannot allocate memory").MatchString(node.Output()) {
		t.Error("the node ended for another reason than its memory")
	}
}

func TestAFloodOfLargeBodiesIsRefusedAndTheNodeLives(t *testing.T) {
	t.Parallel()
	node := startCapped(t, apitest.Binary(t))
	key := node.CreateKey()
	// The one row fails, but only once its list has been decoded. Together the bodies would take 1.5 GB.
	body := `{"keys":[{"hash":"` + apitest.Hash("flood") + `","roles":` + repeated(`"a"`, largestBodyLimit-200) + `}]}`

	var senders sync.WaitGroup
	for range 40 {
		senders.Go(func() {
			status, err := post(t, node.Client, "/v1/keys/import", body)
			if err != nil || (status != http.StatusOK && status != http.StatusServiceUnavailable) {
				t.Errorf("got %d, %v", status, err)
			}
		})
	}
	node.Revoke(key)
	senders.Wait()
	node.WantCode(key.Secret, "REVOKED")
}

// post is for requests that may get no answer, or that are sent from another goroutine than the test's.
func post(t *testing.T, c *apitest.Client, path, body string) (status int, err error) {
	request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, c.URL+path, strings.NewReader(body))
	if err != nil {
		return 0, err
	}
	request.Header.Set("Authorization", "Bearer "+c.RootKey)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return 0, err
	}
	return response.StatusCode, response.Body.Close()
}

func TestEveryRouteAnswersItsWorstBodiesAndTheNodeLives(t *testing.T) {
	t.Parallel()
	node := startCapped(t, apitest.Binary(t))
	endpoint := httptest.NewServer(http.NotFoundHandler())
	t.Cleanup(endpoint.Close)
	w := &walk{t: t, node: node, document: node.Get("/openapi.json").OK().Result, endpoint: endpoint.URL}
	key := node.CreateKey()

	paths := w.document.Get("paths").Map()
	for _, path := range slices.Sorted(maps.Keys(paths)) {
		for method, operation := range paths[path].ForEach {
			w.tryRoute(strings.ToUpper(method.String()), path, operation)
		}
	}

	node.WantCode(key.Secret, "VALID")
	t.Logf("of %d bodies, %d were accepted", w.sent, w.accepted)
	if w.accepted < w.sent/10 {
		t.Error("so few bodies were accepted that the walk hardly reaches the service")
	}
}

// walk sends the worst bodies to one node.
type walk struct {
	t        *testing.T
	node     *apitest.Process
	document gjson.Result
	// endpoint is the URL for webhooks.
	endpoint string

	sent, accepted int
	// created counts the things that were made for routes to act on, and ids holds those of the current route.
	created int
	ids     map[string]string
}

var (
	pathParameter = regexp.MustCompile(`([^/]+)/\{[^}]+\}`)
	tooLargeBody  = "{" + strings.Repeat(" ", largestBodyLimit) + "}"
)

func (w *walk) tryRoute(method, pattern string, operation gjson.Result) {
	w.ids = map[string]string{}
	path := pathParameter.ReplaceAllStringFunc(pattern, func(segments string) string {
		collection, _, _ := strings.Cut(segments, "/")
		if id := w.existing("/" + collection); id != "" {
			return collection + "/" + id
		}
		return collection + "/unknown"
	})
	allowed := withRootKey(w.node.Client)
	if strings.HasPrefix(pattern, "/v1/portal/") {
		allowed = w.node.OpenPortal("customer").Client
	}
	forbidden := w.lacking(operation.Get("x-permissions").Array())

	try := func(name, body string) apitest.Response {
		description := fmt.Sprintf("%s %s with %s", method, pattern, name)
		if forbidden != nil {
			w.wantClearAnswer(description+", without the permission", forbidden.Do(method, path, body), http.StatusForbidden)
		}

		start := time.Now()
		answer := allowed.Do(method, path, body)
		statuses := []int{200, 201, 204, 400, 401, 404, 409, 412, 413}
		if time.Since(start) > server.Defaults().RequestTimeout {
			// On a busy machine, the node may give up. Unkey's status for that is 500.
			statuses = append(statuses, http.StatusServiceUnavailable, http.StatusInternalServerError)
		}
		w.wantClearAnswer(description, answer, statuses...)
		w.sent++
		if answer.Status < 300 {
			w.accepted++
		}
		return answer
	}

	// The refusal of a body that is too large tells the route's limit. A route that ignores its body has none.
	tooLarge := try("too large a body", tooLargeBody)
	limit := regexp.MustCompile(`at most (\d+) bytes`).FindStringSubmatch(tooLarge.Body)
	schema := operation.Get("requestBody.content.application/json.schema")
	if limit == nil {
		if schema.Exists() {
			w.t.Errorf("%s %s takes a body, and did not refuse one that is too large: %.500s", method, pattern, tooLarge.Body)
		}
		return
	}
	room, _ := strconv.Atoi(limit[1])

	if !schema.Exists() {
		schema = gjson.Parse(`{"properties": {}}`)
	}
	for _, worst := range (generator{document: w.document, existing: w.existing}).worstCases(schema, "") {
		w.ids["unique"] = fmt.Sprint("body-", w.sent)
		if try(worst.name, worst.build(room, w.sent)).Status == http.StatusRequestEntityTooLarge {
			w.t.Errorf("%s %s: the body with %s is over the limit, and so tests nothing", method, pattern, worst.name)
		}
	}
}

// wantClearAnswer checks the status, and that a refusal is JSON of a readable length.
func (w *walk) wantClearAnswer(description string, answer apitest.Response, statuses ...int) {
	const maxErrorBytes = 8 << 10
	isClear := answer.Status < 300 || (gjson.Valid(answer.Body) && len(answer.Body) < maxErrorBytes)
	if !slices.Contains(statuses, answer.Status) || !isClear {
		w.t.Errorf("%s: got %d with %d bytes: %.500s", description, answer.Status, len(answer.Body), answer.Body)
	}
}

// withRootKey makes a client also send its root key in the header that the gateway reads.
func withRootKey(c *apitest.Client) *apitest.Client {
	return c.With("Keyledger-Root-Key", c.RootKey)
}

// lacking returns a client that has every permission but the first of these. It returns nil if there are none.
func (w *walk) lacking(permissions []gjson.Result) *apitest.Client {
	if len(permissions) == 0 {
		return nil
	}
	var others []string
	for _, action := range slices.Concat(domain.KeyspaceActions, domain.OrganizationActions) {
		if string(action) != permissions[0].String() {
			others = append(others, string(action))
		}
	}
	return withRootKey(w.node.Limited(others...))
}

// collections says what a path segment or a field refers to. A route that needs something else gets a 404.
var collections = map[string]string{
	"/keys": "keys", "/api-keys": "keys", "/api_keys": "keys", "keyId": "keys", "ids": "keys",
	"/keyspaces": "keyspaces", "apiId": "keyspaces", "keyspace_ids": "keyspaces",
	"/owners": "owners", "identity": "owners", "/plans": "plans", "plan": "plans",
	"/roles": "roles", "roles": "roles", "role": "roles", "roleId": "roles",
	"/permissions": "permissions", "permission": "permissions",
	"/root-keys": "root-keys", "/webhooks": "webhooks",
}

// existing returns what a path segment or a field can refer to. Each route gets its own, since it may delete it.
func (w *walk) existing(name string) string {
	if name == "url" {
		return w.endpoint
	}
	collection, ok := collections[name]
	if !ok {
		return w.ids[name]
	}
	if w.ids["/"+collection] == "" {
		w.ids["/"+collection] = w.create(collection)
	}
	return w.ids["/"+collection]
}

func (w *walk) create(collection string) (id string) {
	w.created++
	name := fmt.Sprint("made-", w.created)
	switch collection {
	case "owners":
		w.node.Create("/v1/owners", apitest.J{"owner_id": name})
		return name
	case "permissions":
		return w.node.Create("/v1/permissions", apitest.J{"slug": name}).ID
	case "webhooks":
		return w.node.Create("/v1/webhooks", apitest.J{"url": w.endpoint, "enabled": false}).ID
	default:
		return w.node.Create("/v1/"+collection, apitest.J{"name": name}).ID
	}
}
