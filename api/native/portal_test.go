package native_test

import (
	"encoding/hex"
	"net/http"
	"os/exec"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/domain"
)

const portalKeys = "/v1/portal/keys"

func perMinute(name string, limit int) []J {
	return []J{{"name": name, "limit": limit, "window_ms": 60_000, "auto_apply": true}}
}

func TestACustomerCreatesRotatesAndRevokesAKeyOnAnyNodeAndTheLogNamesTheOwner(t *testing.T) {
	node := start(t)
	node.Create("/v1/roles", J{"name": "reader", "permissions": []string{"read"}})
	template := J{"roles": []string{"reader"}, "permissions": []string{"export"}, "meta": J{"via": "portal"}, "prefix": "acme"}
	token := node.OpenPortal("ann", J{"key_template": template}).RootKey
	customer := node.Cluster.Node().As(token)

	key := customer.Create(portalKeys, J{"name": "laptop"})
	if !strings.HasPrefix(key.Secret, "acme_") || key.Get("meta").Exists() {
		t.Errorf("got %s, want the template's prefix and no meta", key.Body)
	}
	node.WantCode(key.Secret, "VALID", J{"permissions": "read AND export"}).Has(J{"owner_id": "ann", "meta.via": "portal"})
	customer.Get(portalKeys).OK().Has(J{"data.#": 1, "data.0.name": "laptop", "data.0.rotatable": true})

	rotated := customer.Post(portalKeys+"/"+key.ID+"/rotate", J{"overlap_seconds": 60}).OK().Text("secret")
	node.WantCode(key.Secret, "VALID").Has(J{"previous_secret": true})
	customer.Post(portalKeys+"/"+key.ID+"/revoke", nil).OK().Has(J{"status": "revoked"})
	node.WantCode(rotated, "REVOKED")

	owner := node.Get("/v1/owners/ann").OK().Text("id")
	wantStrings(t, "the actors", node.Pluck("/v1/events?key_id="+key.ID, "actor.user_id"), owner, owner, owner)
	customer.With("Keyledger-Actor", "admin").Post(portalKeys, nil).Refused(http.StatusBadRequest, "Keyledger-Actor")
}

func TestASessionSeesOnlyItsOwnersKeysAndUsageInItsKeyspace(t *testing.T) {
	node := start(t)
	elsewhere := node.Create("/v1/keyspaces", J{"name": "elsewhere"}).ID
	node.Create("/v1/owners", J{"owner_id": "ann", "credits": J{"remaining": 100}})
	own := node.CreateKey(J{"owner_id": "ann"})
	hidden := []apitest.Key{
		node.CreateKey(), node.CreateKey(J{"owner_id": "bob"}),
		node.CreateKey(J{"owner_id": "ann", "keyspace_id": elsewhere}), node.CreateKey(J{"owner_id": "ann", "all_keyspaces": true}),
	}
	customer := node.OpenPortal("ann")

	wantStrings(t, "the keys", customer.Pluck(portalKeys, "id"), own.ID)
	for _, key := range hidden {
		node.WantCode(key.Secret, "VALID")
		customer.Post(portalKeys+"/"+key.ID+"/rotate", nil).Want(http.StatusNotFound)
		customer.Post(portalKeys+"/"+key.ID+"/revoke", nil).Want(http.StatusNotFound)
		customer.Get(portalKeys+"?starting_after="+key.ID).Refused(http.StatusBadRequest, "an item in this list")
	}

	node.WantCode(own.Secret, "VALID", J{"cost": 7, "tags": J{"margin": "high"}})
	testbed.Eventually(t, "the usage is reported", func() bool { return node.Get("/v1/usage").OK().Get("data.0.verifies").Int() == 5 })
	customer.Get("/v1/portal/usage?group_by=key").OK().Has(J{"data.#": 1, "data.0.key_id": own.ID, "data.0.cost": 7, "credits.remaining": 91})
	customer.Get("/v1/portal/usage?group_by=key&key_id=" + hidden[1].ID).OK().Has(J{"data.#": 0})
	for _, query := range []string{"group_by=tag.margin", "group_by=owner", "owner_id=bob", "keyspace_id=" + elsewhere, "tag.margin=high"} {
		customer.Get("/v1/portal/usage?" + query).Want(http.StatusBadRequest)
	}
}

func TestACustomerChoosesOnlyANameAnExpiryAndNarrowerAddresses(t *testing.T) {
	node := start(t)
	keyspace := node.Create("/v1/keyspaces", J{"name": "strict", "max_lifetime_seconds": 3600}).ID
	customer := node.OpenPortal("ann", J{"keyspace_id": keyspace, "key_template": J{"allowed_ips": []string{"10.0.0.0/8"}}})

	for field, value := range (J{
		"permissions": []string{"*"}, "roles": []string{}, "owner_id": "bob", "meta": J{}, "credits": nil, "rate_limits": []J{},
		"keyspace_id": keyspace, "all_keyspaces": true, "enabled": true, "recoverable": true, "prefix": "x", "allowed_origins": []string{},
		"allowed_ips": []string{"0.0.0.0/0"}, "expires_at": timeFromNow(2 * time.Hour),
	}) {
		customer.Post(portalKeys, J{field: value}).Want(http.StatusBadRequest).Has(J{"error.param": field})
	}

	byDefault := customer.Create(portalKeys, J{"allowed_ips": []string{}, "expires_at": nil}).Has(J{"allowed_ips": []string{"10.0.0.0/8"}})
	if byDefault.Text("expires_at") == "" {
		t.Errorf("the key outlasts its keyspace's policy: %s", byDefault.Body)
	}
	customer.Create(portalKeys, J{"allowed_ips": []string{"10.1.1.1"}}).Has(J{"allowed_ips": []string{"10.1.1.1"}})
}

func TestACustomerRotatesOnlyAnActiveKeyWithinTheTemplate(t *testing.T) {
	node := start(t)
	node.Create("/v1/roles", J{"name": "admin"})
	node.Create("/v1/owners", J{"owner_id": "ann", "rate_limits": perMinute("shared", 5)})
	terms := J{
		"permissions": []string{"files:*"}, "rate_limits": perMinute("own", 10), "meta": J{"a": 1, "b": 2},
		"allowed_ips": []string{"10.0.0.0/8"}, "allowed_origins": []string{"https://*.a.test"},
	}
	customer := node.OpenPortal("ann", J{"key_template": terms})

	for name, c := range map[string]struct {
		change J
		status int
	}{
		"the same terms":       {J{}, http.StatusOK},
		"narrower terms":       {J{"permissions": []string{"files:read"}, "rate_limits": perMinute("own", 1), "credits": J{"remaining": 1}}, http.StatusOK},
		"another permission":   {J{"permissions": []string{"*"}}, http.StatusForbidden},
		"another role":         {J{"roles": []string{"admin"}}, http.StatusForbidden},
		"a higher limit":       {J{"rate_limits": perMinute("own", 11)}, http.StatusForbidden},
		"no limit":             {J{"rate_limits": []J{}}, http.StatusForbidden},
		"its own shared limit": {J{"rate_limits": append(perMinute("own", 10), perMinute("shared", 5)...)}, http.StatusForbidden},
		"other meta":           {J{"meta": J{"admin": true}}, http.StatusForbidden},
		"every address":        {J{"allowed_ips": nil}, http.StatusForbidden},
		"another origin":       {J{"allowed_origins": []string{"https://b.test"}}, http.StatusForbidden},
		"disabled":             {J{"enabled": false}, http.StatusConflict},
	} {
		t.Run(name, func(t *testing.T) {
			key, portal := node.In(t).CreateKey(terms, J{"owner_id": "ann"}, c.change), customer.In(t)
			portal.Get(portalKeys).OK().Has(J{"data.0.id": key.ID, "data.0.rotatable": c.status == http.StatusOK})
			portal.Post(portalKeys+"/"+key.ID+"/rotate", nil).Want(c.status)
			portal.Post(portalKeys+"/"+key.ID+"/revoke", nil).OK()
		})
	}
}

func TestANewKeyBringsNoFreshCreditsOrRateLimit(t *testing.T) {
	node := start(t)
	node.Create("/v1/plans", J{"name": "free", "rate_limits": perMinute("requests", 2)})
	node.Create("/v1/owners", J{"owner_id": "ann", "plan": "free", "credits": J{"remaining": 1}})
	node.Post("/v1/owners/ann/portal-sessions", J{"key_template": J{"rate_limits": perMinute("requests", 1)}}).
		Refused(http.StatusConflict, "would replace the limit")

	customer := node.OpenPortal("ann", J{"key_template": J{"rate_limits": perMinute("burst", 10)}})
	for _, code := range []string{"VALID", "USAGE_EXCEEDED", "RATE_LIMITED"} {
		node.WantCode(customer.Create(portalKeys).Secret, code)
	}
	node.Patch("/v1/plans/free", J{"rate_limits": perMinute("burst", 1)}).OK()
	customer.Post(portalKeys, nil).Refused(http.StatusConflict, "would replace the limit")
}

func TestConcurrentCreatesOnTwoNodesStopAtMaxKeys(t *testing.T) {
	node := start(t)
	disabled := node.CreateKey(J{"owner_id": "ann", "enabled": false})
	customer := node.OpenPortal("ann", J{"max_keys": 4})
	clients := []*apitest.Client{customer.Client, node.Cluster.Node().As(customer.RootKey)}

	var created atomic.Int64
	var group sync.WaitGroup
	for i := range 20 {
		group.Go(func() {
			if clients[i%2].Post(portalKeys, nil).Status == http.StatusCreated {
				created.Add(1)
			}
		})
	}
	group.Wait()
	if created.Load() != 3 {
		t.Errorf("%d keys were created beside the disabled one, want 3", created.Load())
	}

	customer.Post(portalKeys, nil).Refused(http.StatusConflict, "limit of 4 keys")
	customer.Post(portalKeys+"/"+disabled.ID+"/revoke", nil).OK()
	customer.Create(portalKeys)
}

func TestASessionEndsForGoodWithItsRootKeyItsOwnerOrItsKeyspace(t *testing.T) {
	node := start(t)
	type paths struct{ rootKey, owner, keyspace, session string }
	for name, end := range map[string]func(*apitest.Client, paths){
		"ended":            func(c *apitest.Client, p paths) { c.Delete(p.session).OK().Has(J{"ended": 1}) },
		"all ended":        func(c *apitest.Client, p paths) { c.Delete(p.owner + "/portal-sessions").OK().Has(J{"ended": 1}) },
		"root key revoked": func(c *apitest.Client, p paths) { c.Post(p.rootKey+"/revoke", nil).OK() },
		"root key rotated": func(c *apitest.Client, p paths) { c.Post(p.rootKey+"/rotate", nil).OK() },
		"root key reduced": func(c *apitest.Client, p paths) { c.Patch(p.rootKey, J{"permissions": []string{"portal:write"}}).OK() },
		"root key disabled for a moment": func(c *apitest.Client, p paths) {
			c.Patch(p.rootKey, J{"enabled": false}).OK()
			c.Patch(p.rootKey, J{"enabled": true}).OK()
		},
		"owner disabled for a moment": func(c *apitest.Client, p paths) {
			c.Patch(p.owner, J{"enabled": false}).OK()
			c.Patch(p.owner, J{"enabled": true}).OK()
		},
		"owner deleted and created again": func(c *apitest.Client, p paths) {
			c.Delete(p.owner).OK()
			c.Create("/v1/owners", J{"owner_id": strings.TrimPrefix(p.owner, "/v1/owners/")})
		},
		"owner erased":       func(c *apitest.Client, p paths) { c.Delete(p.owner + "?erase=true").OK() },
		"keyspace withdrawn": func(c *apitest.Client, p paths) { c.Patch(p.owner, J{"keyspace_ids": []string{}}).OK() },
		"keyspace deleted":   func(c *apitest.Client, p paths) { c.Delete(p.keyspace).OK() },
	} {
		t.Run(name, func(t *testing.T) {
			admin, ownerID := node.In(t), strings.ReplaceAll(name, " ", "-")
			issuer := admin.Create("/v1/root-keys", J{"permissions": []string{"portal:write", "keys:read", "keys:write"}})
			keyspace := admin.Create("/v1/keyspaces", J{"name": name}).ID
			customer := admin.As(issuer.Secret).OpenPortal(ownerID, J{"keyspace_id": keyspace})
			retrying := customer.With("Idempotency-Key", "once")
			retrying.Create(portalKeys)

			owner := "/v1/owners/" + ownerID
			end(admin, paths{"/v1/root-keys/" + issuer.ID, owner, "/v1/keyspaces/" + keyspace, owner + "/portal-sessions/" + customer.Session.ID})
			customer.Get(portalKeys).Want(http.StatusUnauthorized)
			retrying.Post(portalKeys, J{}).Want(http.StatusUnauthorized)
		})
	}
}

func TestErasingAnOwnerLeavesNothingOfItOrOfItsSessionsInADump(t *testing.T) {
	node := start(t)
	const ownerID = "ann@customer.test"
	sessionFields := J{"title": "Keys of " + ownerID, "return_url": "https://acme.test/" + ownerID}
	used := node.With("Idempotency-Key", "session").OpenPortal(ownerID, sessionFields)
	used.With("Idempotency-Key", "key").Create(portalKeys, J{"name": "Laptop of " + ownerID})
	unused := node.OpenPortal(ownerID, sessionFields)
	other := node.OpenPortal("bob")

	wantInDump := func(want bool, texts ...string) {
		t.Helper()
		dump, err := exec.CommandContext(t.Context(), testbed.PostgresTool(t, "pg_dump"), node.Cluster.DatabaseURL).Output()
		if err != nil {
			t.Fatal(err)
		}
		for _, text := range texts {
			// A dump writes binary columns in hexadecimal.
			found := strings.Contains(string(dump), text) || strings.Contains(string(dump), hex.EncodeToString([]byte(text)))
			if found != want {
				t.Errorf("whether the dump has %q is %t, want %t", text, found, want)
			}
		}
	}
	wantInDump(true, ownerID, used.Session.ID, unused.Session.ID)

	// A refused erasure ends nothing.
	node.With("If-Match", `"99"`).Delete("/v1/owners/" + ownerID + "?erase=true").Want(http.StatusPreconditionFailed)
	used.Get(portalKeys).OK()

	node.Delete("/v1/owners/" + ownerID + "?erase=true").OK()
	wantInDump(false, ownerID, used.Session.ID, unused.Session.ID, used.RootKey, unused.RootKey)
	other.Get(portalKeys).OK()
}

func TestASessionHandsOnOnlyWhatItsRootKeyHoldsAndItsActionsName(t *testing.T) {
	node := start(t)
	const sessions = "/v1/owners/ann/portal-sessions"
	reader := node.Limited("portal:write", "keys:read")
	reader.Post(sessions, nil).Refused(http.StatusForbidden, "keys:write")
	reader.Post(sessions, J{"actions": []string{"read"}, "key_template": J{"permissions": []string{"new"}}}).Refused(http.StatusForbidden, "keys:write")
	node.Limited("portal:write", "keys:write").Post(sessions, nil).Refused(http.StatusForbidden, "keys:read")
	node.Get("/v1/owners/ann").Want(http.StatusNotFound)

	key := portalKeys + "/" + node.CreateKey(J{"owner_id": "ann"}).ID
	onlyReads := reader.OpenPortal("ann", J{"actions": []string{"read"}})
	onlyReads.Get(portalKeys).OK().Has(J{"data.0.rotatable": false})
	for _, path := range []string{portalKeys, key + "/rotate", key + "/revoke"} {
		onlyReads.Post(path, nil).Refused(http.StatusForbidden, "may not")
	}
	onlyCreates := node.OpenPortal("ann", J{"actions": []string{"create"}})
	onlyCreates.Get(portalKeys).Want(http.StatusForbidden)
	onlyCreates.Get("/v1/portal/usage").Want(http.StatusForbidden)
}

func TestAMistakeInASessionIsReportedToItsIssuer(t *testing.T) {
	node := start(t)
	for param, body := range map[string]J{
		"actions": {"actions": []string{}}, "max_keys": {"max_keys": 0}, "ttl_seconds": {"ttl_seconds": 86_401},
		"title": {"title": "\x00"}, "return_url": {"return_url": "javascript:alert(1)"},
		"key_template.roles":          {"key_template": J{"roles": []string{"none"}}},
		"key_template.prefix":         {"key_template": J{"prefix": "a b"}},
		"key_template.credits":        {"key_template": J{"credits": J{"remaining": 1}}},
		"key_template.allowed_ips[0]": {"key_template": J{"allowed_ips": []string{"host"}}},
	} {
		node.Post("/v1/owners/ann/portal-sessions", body).Want(http.StatusBadRequest).Has(J{"error.param": param})
	}
	node.Get("/v1/owners/ann").Want(http.StatusNotFound)
}

func TestACustomerDoesNotBringBackADeletedPermission(t *testing.T) {
	node := start(t)
	customer := node.OpenPortal("ann", J{"key_template": J{"permissions": []string{"export"}}})
	node.Delete("/v1/permissions/export").OK()
	customer.Post(portalKeys, nil).Refused(http.StatusConflict, "open the portal again")
}

func TestACustomerWhoRotatesWithoutEndIsSlowedDownButCanStillRevoke(t *testing.T) {
	node := start(t)
	customer := node.OpenPortal("ann")
	key := portalKeys + "/" + customer.Create(portalKeys).ID
	for range 119 {
		customer.Post(portalKeys+"/unknown/rotate", nil).Want(http.StatusNotFound) // A refusal does not count.
		customer.Post(key+"/rotate", nil).OK()
	}

	node.OpenPortal("ann").Post(key+"/rotate", nil).Want(http.StatusTooManyRequests)
	customer.Post(key+"/revoke", nil).OK()
	node.OpenPortal("bob").Create(portalKeys)
}

func TestATokenThatIsOverItsLimitLocksNoOtherSessionOut(t *testing.T) {
	node := start(t)
	leaked := node.OpenPortal("ann")
	for range 600 {
		leaked.Get("/v1/portal/keys?limit=0")
	}
	leaked.Get(portalKeys).Want(http.StatusTooManyRequests)
	node.OpenPortal("ann").Get(portalKeys).OK()
}

func TestASessionIsNeverForAnOwnerThatItDoesNotName(t *testing.T) {
	node := start(t)
	ann := node.Create("/v1/owners", J{"owner_id": "ann", "credits": J{"remaining": 1}})
	key := node.CreateKey(J{"owner_id": "ann"})
	node.OpenPortal(ann.ID).Get(portalKeys).Has(J{"data.#": 0})

	customer := node.OpenPortal("ann")
	until := node.Post(key.Path()+"/rotate", J{"overlap_seconds": 60}).Text("previous_secret_expires_at")
	customer.Get(portalKeys).Has(J{"data.#.previous_secret_expires_at": []string{until}})

	node.Delete("/v1/owners/ann").OK()
	node.Post("/v1/owners/ann/portal-sessions", nil).Refused(http.StatusConflict, "has been deleted")
}

func TestACustomerIsNotToldTheOrganizationsQuota(t *testing.T) {
	node := start(t)
	customer := node.OpenPortal("ann")
	node.SetQuotas(domain.QuotaChange{domain.QuotaKeys: domain.Some[int64](1)})
	node.CreateKey()
	node.Post("/v1/keys", nil).Refused(http.StatusConflict, "quota")
	if refusal := customer.Post(portalKeys, nil).Refused(http.StatusConflict, "no room"); strings.Contains(refusal.Body, "quota") {
		t.Errorf("the customer got %s", refusal.Body)
	}
}

func TestAWebPageOfAnyOriginCanCallOnlyThePortalsRoutes(t *testing.T) {
	browser := start(t).As("").With("Origin", "https://app.example.com")
	for path, allowed := range map[string]string{portalKeys: "*", "/v1/keys": "", "/v1/owners/ann/portal-sessions": ""} {
		for _, method := range []string{http.MethodOptions, http.MethodPost} {
			if got := browser.Do(method, path, nil).Header.Get("Access-Control-Allow-Origin"); got != allowed {
				t.Errorf("%s %s allows the origin %q, want %q", method, path, got, allowed)
			}
		}
	}
}
