package orq_test

import (
	"maps"
	"net/http"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/domain"
)

func TestMain(m *testing.M) { testbed.Main(m) }

type J = apitest.J

const (
	keys       = "/v2/api-keys"
	restKeys   = "/orq/rest" + keys
	future     = "2100-01-01T00:00:00.000Z"
	all        = "PERMISSION_MODE_ALL"
	readOnly   = "PERMISSION_MODE_READ_ONLY"
	restricted = "PERMISSION_MODE_RESTRICTED"
)

func TestBothOfOrqsOwnSDKsWork(t *testing.T) {
	t.Parallel()
	n := apitest.Start(t).Node()
	for _, sdk := range []string{"@orq-ai/node", "orq-rest"} {
		t.Run(sdk, func(t *testing.T) {
			c := n.NewOrganization(sdk).In(t)
			c.Numbered(250)
			apitest.RunSDK(t, c, "testdata/sdk.mjs", "SDK="+sdk,
				"READ_ONLY_KEY="+c.Limited("keys:read").RootKey, "PROJECT="+c.Create("/v1/keyspaces", J{"name": "staging"}).ID)
		})
	}
}

func TestAKeyHasEveryFieldInBothShapes(t *testing.T) {
	t.Parallel()
	n := apitest.Start(t).Node()
	space := n.Create("/v1/keyspaces", J{"name": "staging"}).ID
	owner, scope, labels := J{"user": J{"user_id": "ann"}}, J{"single": J{"project_id": space}}, J{"team": "search"}
	created := n.With("Keyledger-Actor", "maker").Post(keys, J{
		"name": "draft", "owner": owner, "project_scope": scope, "permission_mode": restricted, "expires_at": future, "labels": labels,
		"access": J{"agent": "ACCESS_LEVEL_WRITE", "dataset": 2, "member": "ACCESS_LEVEL_NONE"},
	}).OK()
	k := apitest.Key{ID: created.Text("api_key.api_key_id"), Secret: created.Text("token")}
	n.With("Keyledger-Actor", "editor").Patch(keys+"/"+k.ID, J{"name": "CI"}).OK()
	native := n.Use(k).Has(J{"owner_id": "ann", "keyspace_id": space, "meta": labels, "permissions": []string{"agent:read", "agent:write", "dataset:read"}})

	with := func(own J) J {
		maps.Copy(own, J{
			"name": "CI", "owner": owner, "project_scope": scope, "permission_mode": restricted, "labels": labels, "token_prefix": k.Secret[:7],
			"status": "API_KEY_STATUS_ACTIVE", "created_by_id": "maker", "updated_by_id": "editor", "last_used_at": native.Text("last_used_at"),
		})
		return own
	}
	want := with(J{
		"api_key_id": k.ID, "access": J{"agent": 3, "dataset": 2},
		"created_at": native.Text("created_at"), "updated_at": native.Text("updated_at"), "expires_at": future,
	})
	n.Get(keys + "?include_budget=true").OK().Has(J{"@this": J{"object": "list", "data": []J{want}, "has_more": false}})
	n.Get(keys + "/" + k.ID).OK().Has(J{"@this": J{"api_key": want}})

	root, err := n.Service.Authenticate(domain.Secret(n.RootKey), netip.Addr{})
	if err != nil {
		t.Fatal(err)
	}
	want = with(J{
		"id": k.ID, "workspace_id": root.Org, "token": "kl_****" + k.Secret[len(k.Secret)-4:], "active": true, "projects": []string{space},
		"access":  J{"agent": "ACCESS_LEVEL_WRITE", "dataset": "ACCESS_LEVEL_READ"},
		"created": native.Text("created_at"), "updated": native.Text("updated_at"), "expiration": future,
	})
	n.Get(restKeys).OK().Has(J{"@this": []J{want}})
	n.Get(restKeys + "/" + k.ID).OK().Has(J{"@this": want})

	n.Patch(k.Path(), J{"meta": J{"plan": "pro", "seats": 3, "note": nil}}).OK()
	n.Get(restKeys + "/" + k.ID).OK().Has(J{"labels": J{"plan": "pro"}})
}

func TestANameAloneMakesAKeyThatWorksEverywhereAndHoldsNothing(t *testing.T) {
	t.Parallel()
	n := apitest.Start(t).Node()
	created := n.Post(keys, J{"name": "plain"}).OK().Has(J{
		"api_key.owner": J{"service_account": J{}}, "api_key.project_scope": J{"all": J{}}, "api_key.permission_mode": restricted, "api_key.access": J{},
		"api_key.@keys": strings.Fields("api_key_id name owner project_scope permission_mode token_prefix status created_by_id updated_by_id access created_at updated_at"),
	})
	n.WantCode(created.Text("token"), "VALID", J{"keyspace_id": n.Create("/v1/keyspaces", J{"name": "later"}).ID})
	n.WantCode(created.Text("token"), "INSUFFICIENT_PERMISSIONS", J{"permissions": "anything"})
	n.WantCode(n.Post(keys, J{"name": "all", "permission_mode": all}).OK().Text("token"), "VALID", J{"permissions": "anything"})
}

func TestTheListFiltersByStatusProjectNameAndOwner(t *testing.T) {
	t.Parallel()
	n := apitest.Start(t).Node()
	n.EachStatus()
	for status, want := range map[string][]string{"ACTIVE": {"active", "expired"}, "DISABLED": {"disabled"}, "REVOKED": {"revoked"}} {
		status = "API_KEY_STATUS_" + status
		n.Get(keys + "?status=" + status).OK().Has(J{"data.#.name": want, "data.#.status": slices.Repeat([]string{status}, len(want))})
	}
	n.Get(restKeys).OK().Has(J{"#.active": []bool{true, false, false, false}})

	c := n.NewOrganization("other")
	space := c.Create("/v1/keyspaces", J{"name": "staging"}).ID
	c.CreateKey(J{"name": "everywhere", "all_keyspaces": true})
	c.CreateKey(J{"name": "staging", "keyspace_id": space})
	c.CreateKey(J{"name": "ann's", "owner_id": "ann"})
	everything := []string{"ann's", "staging", "everywhere"}
	for query, want := range map[string][]string{
		"project_id=" + space: {"staging"}, "search=WHERE": {"everywhere"}, "search=": everything,
		"owner_type=OWNER_TYPE_USER": {"ann's"}, "owner_type=OWNER_TYPE_SERVICE_ACCOUNT": {"staging", "everywhere"},
		"owner_type=OWNER_TYPE_USER&owner_type=OWNER_TYPE_SERVICE_ACCOUNT":                                                everything,
		"owner_type=OWNER_TYPE_UNSPECIFIED&status=API_KEY_STATUS_UNSPECIFIED&permission_mode=PERMISSION_MODE_UNSPECIFIED": everything,
	} {
		c.WantNames(keys+"?"+query, want...)
	}
}

func TestHasMoreLooksInTheDirectionOfTravel(t *testing.T) {
	t.Parallel()
	n := apitest.Start(t).Node()
	ids := n.Numbered(30)
	for query, want := range map[string]struct {
		ids  []string
		more bool
	}{
		"": {ids[:25], true}, "limit=200": {ids, false}, "starting_after=" + ids[24]: {ids[25:], false},
		"limit=3&ending_before=" + ids[29]: {ids[26:29], true}, "limit=3&ending_before=" + ids[3]: {ids[:3], false},
	} {
		n.Get(keys + "?" + query).OK().Has(J{"data.#.api_key_id": want.ids, "has_more": want.more})
		n.Get(restKeys + "?" + query).OK().Has(J{"#.id": want.ids})
	}
}

func TestRefusalsAreInOrqsWordsAndChangeNothing(t *testing.T) {
	t.Parallel()
	n := apitest.Start(t).Node()
	k := n.CreateKey(J{"name": "kept", "permissions": []string{"*"}})
	refused := func(r apitest.Response, status int, words string) {
		t.Helper()
		if r.Want(status).Has(J{"code": strconv.Itoa(status)}); !strings.Contains(r.Text("message"), words) {
			t.Errorf("%s does not say %q", r.Body, words)
		}
	}
	many := J{}
	for i := range 11 {
		many[strconv.Itoa(i)] = "x"
	}
	for _, base := range []string{keys, restKeys} {
		for query, words := range map[string]string{
			"limit=0": "limit", "limit=201": "between 1 and 200", "status=active": "status must", "owner_type=user": "owner_type must",
			"permission_mode=all": "permission_mode must", "starting_after=x": "starting_after must", "search=" + strings.Repeat("x", 256): "search must",
		} {
			refused(n.Get(base+"?"+query), http.StatusBadRequest, words)
		}
		post := func(fields, words string) {
			t.Helper()
			refused(n.Post(base, `{"name": "lost", `+fields+`}`), http.StatusBadRequest, words)
		}
		patch := func(fields, words string) {
			t.Helper()
			refused(n.Patch(base+"/"+k.ID, `{"name": "lost", `+fields+`}`), http.StatusBadRequest, words)
		}
		for fields, words := range map[string]string{
			`"mcp_access": {"deny_all": true}`: "mcp_access", `"mcp_access": {"allowed_mcp_gateway_ids": ["a"]}`: "mcp_access",
			`"mcp_access": {"toolset_ids": ["a"]}`: "mcp_access", `"mcp_access": {"allowed_filesystem_ids": ["a"]}`: "mcp_access",
			`"constraints": {}`: "constraints", `"expires_at": "2020-01-01T00:00:00Z"`: "expires_at",
			`"permission_mode": "` + restricted + `"`: "access is required",
			`"access": {"a": 4}`:                      "access.a must", `"access": {"a": null}`: "access.a must", `"access": {"a b": 2}`: "access must", `"access": {"": 2}`: "access must",
			`"project_scope": {"single": {}}`: "project_scope.single.project_id", `"project_scope": {"all": {}, "single": {"project_id": "x"}}`: "not both",
		} {
			post(fields, words)
			patch(fields, words)
		}
		post(`"permission_mode": "`+all+`", "access": {"a": 1}`, "access would have no effect")
		post(`"owner": {"user": {}}`, "owner.user.user_id is required")
		post(`"owner": {"user": {"user_id": " "}}`, "owner.user.user_id must")
		post(`"owner": {"user": {"user_id": "ann"}, "service_account": {}}`, "not both")
		post(`"labels": {"Team": "x"}`, "labels must be named")
		post(`"labels": {"team": "`+strings.Repeat("x", 65)+`"}`, "labels must be at most 64")
		patch(`"status": "paused"`, "status must")
		patch(`"expires_at": "`+future+`", "clear_expires_at": true`, "clear_expires_at")
		refused(n.Post(base, J{"name": "lost", "labels": many}), http.StatusBadRequest, "labels must have at most 10")
		refused(n.Post(base, J{}), http.StatusBadRequest, "name must")
		refused(n.Get(base+"?project_id=none"), http.StatusNotFound, "no such project")
		refused(n.Get(base+"/x/y"), http.StatusNotFound, "no route")
	}
	n.Get("/v1/keys").OK().Has(J{"data.#.id": []string{k.ID}, "data.0.version": 1})
}

func TestARootKeyOfOneProjectCannotReachPastIt(t *testing.T) {
	t.Parallel()
	n := apitest.Start(t).Node()
	space := n.Create("/v1/keyspaces", J{"name": "staging"}).ID
	other := n.CreateKey(J{"name": "other"})
	c := n.Limited("keys:read:"+space, "keys:write:"+space)

	c.Post(keys, J{"name": "everywhere"}).Want(http.StatusForbidden)
	own := c.Post(keys, J{"name": "own", "project_scope": J{"single": J{"project_id": space}}}).OK().Text("api_key.api_key_id")
	c.Patch(keys+"/"+own, J{"project_scope": J{"all": J{}}}).Want(http.StatusForbidden)
	c.Patch(keys+"/"+other.ID, J{"project_scope": J{"single": J{"project_id": space}}}).Want(http.StatusForbidden)
	c.Get(keys + "?project_id=" + other.Text("keyspace_id")).Want(http.StatusForbidden)
	c.WantNames(keys, "own")
}
