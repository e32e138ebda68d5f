package native_test

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/keyledger/keyledger/api/node/server"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

func withoutUsageWindow(config *server.Config) { config.UsageWindow = 0 }

// awaitTexts waits until a field of a response has these values.
func awaitTexts(t *testing.T, c *apitest.Client, path, field string, want ...string) apitest.Response {
	t.Helper()
	var response apitest.Response
	testbed.Eventually(t, fmt.Sprintf("%s of %s is %q", field, path, want), func() bool {
		response = c.Get(path).OK()
		return slices.Equal(response.Texts(field), want)
	})
	return response
}

func TestAKeyListsTheLastTenAddressesThatPresentedItOnAnyNode(t *testing.T) {
	t.Parallel()
	cluster := apitest.Start(t)
	here, there := cluster.Node(withoutUsageWindow), cluster.Node(withoutUsageWindow)
	key := here.CreateKey(J{"owner_id": "ann"})
	path := key.Path() + "/addresses"
	here.WantCode(key.Secret, "VALID")
	here.Get(path).OK().Has(J{"data": []J{}, "has_more": false})

	here.WantCode(key.Secret, "VALID", J{"ip": "::ffff:203.0.113.7"})
	first := awaitTexts(t, here.Client, path, "data.#.ip", "203.0.113.7").Has(J{"data.0.last_code": "VALID"})
	there.WantCode(key.Secret, "INSUFFICIENT_PERMISSIONS", J{"ip": "2001:DB8::1", "permissions": "admin"})
	awaitTexts(t, here.Client, path, "data.#.ip", "2001:db8::1", "203.0.113.7")

	here.Revoke(key)
	there.WantCode(key.Secret, "REVOKED", J{"ip": "203.0.113.7"})
	revoked := awaitTexts(t, here.Client, path, "data.#.last_code", "REVOKED", "INSUFFICIENT_PERMISSIONS")
	revoked.Has(J{"data.0.first_seen_at": first.Text("data.0.first_seen_at")})
	if revoked.Text("data.0.last_seen_at") <= first.Text("data.0.last_seen_at") {
		t.Errorf("last_seen_at has not moved: %s", revoked.Body)
	}

	var lastTen []string
	for host := range 12 {
		address := fmt.Sprint("198.51.100.", host)
		there.As(key.Secret).With("Keyledger-Root-Key", there.RootKey+"; ip="+address).Get("/v1/gateway").Want(http.StatusUnauthorized)
		lastTen = slices.Insert(lastTen, 0, address)
	}
	awaitTexts(t, here.Client, path, "data.#.ip", lastTen[:10]...)

	here.Get("/v1/root-keys/" + key.ID + "/addresses").Want(http.StatusNotFound)
	here.Get("/v1/keys/nonsense/addresses").Want(http.StatusNotFound)
}

func TestAKeysAddressesStartAfreshWhenItsOwnerChanges(t *testing.T) {
	t.Parallel()
	n := apitest.Start(t).Node(withoutUsageWindow)
	key := n.CreateKey(J{"owner_id": "ann"})
	path := key.Path() + "/addresses"
	n.WantCode(key.Secret, "VALID", J{"ip": "203.0.113.1"})
	awaitTexts(t, n.Client, path, "data.#.ip", "203.0.113.1")

	n.Patch(key.Path(), J{"name": "renamed", "owner_id": "ann"}).OK()
	n.Patch(key.Path(), J{"owner_id": "bob", "roles": []string{"missing"}})
	n.Get(path).OK().Has(J{"data.#.ip": []string{"203.0.113.1"}})

	n.Patch(key.Path(), J{"owner_id": "bob"}).OK()
	n.Get(path).OK().Has(J{"data": []J{}})
	n.WantCode(key.Secret, "VALID", J{"ip": "203.0.113.2"})
	awaitTexts(t, n.Client, path, "data.#.ip", "203.0.113.2")

	n.Delete("/v1/owners/ann?erase=true").OK()
	n.Get(path).OK().Has(J{"data.#.ip": []string{"203.0.113.2"}})
}

func TestEachRequestOfARootKeyCountsOnceAndNeverAsAVerify(t *testing.T) {
	t.Parallel()
	cluster := apitest.Start(t)
	n := cluster.Node()
	key := n.CreateKey()
	limits := []J{{"name": "calls", "limit": 8, "window_ms": 3_600_000, "algorithm": "sliding"}}
	busy := n.Create("/v1/root-keys", J{"name": "busy", "permissions": []string{"keys:read", "keys:write", "keys:verify"}, "rate_limits": limits})
	powerless := n.Create("/v1/root-keys", J{"name": "powerless"})
	elsewhere := n.Create("/v1/root-keys", J{"name": "elsewhere", "allowed_ips": []string{"192.0.2.1"}})
	leaked := n.Create("/v1/root-keys", J{"name": "leaked"})
	n.Post("/v1/root-keys/"+leaked.ID+"/revoke", nil).OK()
	since := time.Now().Add(time.Millisecond)
	testbed.Eventually(t, "the clock moves", func() bool { return time.Now().After(since) })

	// A large verify is checked before its body is read, and a write is checked again afterwards.
	largeVerify := `{"key":"` + key.Secret + `"}` + strings.Repeat(" ", 100_000)
	caller := n.As(busy.Secret)
	caller.Get("/v1/keys").OK()
	caller.Patch(key.Path(), J{"name": "x"}).OK()
	caller.Get("/v1/webhooks").Want(http.StatusForbidden)
	caller.With("X-Api-Key", "another").Get("/v1/keys").OK()
	caller.WantCode(key.Secret, "VALID")
	caller.Post("/v1/keys/verify", largeVerify).OK()
	caller.Post("/v2/keys.verifyKey", J{"key": key.Secret}).OK()
	n.As(key.Secret).With("Keyledger-Root-Key", busy.Secret).Get("/v1/gateway").OK()
	caller.Get("/v1/keys").Want(http.StatusTooManyRequests)
	n.As(powerless.Secret).Post("/v1/keys/verify", largeVerify).Want(http.StatusForbidden)
	n.As(elsewhere.Secret).Get("/v1/keys")
	n.As(leaked.Secret).Get("/v1/keys").Want(http.StatusUnauthorized)
	n.As(leaked.Secret).Post("/v1/keys/verify", largeVerify).Want(http.StatusUnauthorized)
	n.Get("/v1/keys").OK()
	n.Stop()

	n = cluster.Node()
	for root, want := range map[*apitest.Key]struct {
		counts   J
		lastCode string
	}{
		&powerless: {J{"VALID": 1}, "VALID"},
		&elsewhere: {J{"FORBIDDEN": 1}, "FORBIDDEN"},
		&leaked:    {J{"REVOKED": 2}, "REVOKED"},
	} {
		n.Get("/v1/root-keys/" + root.ID + "/usage").OK().Has(J{"by_code": want.counts})
		n.Get("/v1/root-keys/" + root.ID + "/addresses").OK().Has(J{"data.#.ip": []string{"127.0.0.1"}, "data.0.last_code": want.lastCode})
	}
	n.Get("/v1/root-keys/" + busy.ID + "/usage").OK().Has(J{"by_code": J{"VALID": 8, "RATE_LIMITED": 1}})
	n.WantNames("/v1/root-keys?unused_since="+url.QueryEscape(since.Format(time.RFC3339Nano)), "leaked")

	n.Get("/v1/usage?group_by=key").OK().Has(J{"data.#.key_id": []string{key.ID}, "data.0.verifies": 4})
	n.Get("/v1/events?log=usage&type=keys.used&key_id=" + busy.ID).OK().Has(J{"data": []J{}})
	n.Get("/v1/events?log=usage&key_id=" + busy.ID).OK().Has(J{"data.0.type": "root_keys.used"})
	n.Get("/v1/keys/" + busy.ID + "/usage").Want(http.StatusNotFound)
}

func TestAnOverlapShowsWhetherItsPreviousSecretIsStillUsed(t *testing.T) {
	t.Parallel()
	n := apitest.Start(t).Node(withoutUsageWindow)
	for collection, present := range map[string]func(c *apitest.Client, secret string){
		"/v1/keys":      func(c *apitest.Client, secret string) { c.WantCode(secret, "VALID") },
		"/v1/root-keys": func(c *apitest.Client, secret string) { c.As(secret).Get("/v1/keys").OK() },
	} {
		t.Run(collection, func(t *testing.T) {
			t.Parallel()
			c := n.In(t)
			key := c.Create(collection, J{"name": "rotated", "permissions": []string{"keys:read"}})
			path := collection + "/" + key.ID
			uses := 0
			use := func(secret string) apitest.Response {
				present(c, secret)
				uses++
				awaitTexts(t, c, path+"/usage", "total", fmt.Sprint(uses))
				return c.Get(path).OK()
			}
			noOverlap := J{"previous_secret_expires_at": nil, "previous_secret_last_used_at": nil}
			use(key.Secret).Has(noOverlap)

			second := c.Post(path+"/rotate", J{"overlap_seconds": 3600}).OK().Has(J{"previous_secret_last_used_at": nil})
			if overlap := second.Get("previous_secret_expires_at").Time().Sub(second.Get("updated_at").Time()); overlap != time.Hour {
				t.Errorf("the previous secret expires after %s", overlap)
			}
			oldUse := use(key.Secret).Text("last_used_at")
			firstOverlap := J{"previous_secret_expires_at": second.Text("previous_secret_expires_at"), "previous_secret_last_used_at": oldUse}
			use(second.Text("secret")).Has(firstOverlap)
			c.Get(collection + "?q=rotated").OK().Has(J{"data.0.previous_secret_last_used_at": oldUse})

			c.Post(path+"/rotate", J{"overlap_seconds": 7200}).OK().Has(J{"previous_secret_last_used_at": nil})
			firstOverlap["previous_secret_last_used_at"] = use(key.Secret).Has(J{"previous_secret_last_used_at": nil}).Text("last_used_at")
			afterSecond := use(second.Text("secret"))
			afterSecond.Has(J{"previous_secret_last_used_at": afterSecond.Text("last_used_at")})

			c.Post(path+"/end-overlap", J{"rotation": 2}).OK().Has(firstOverlap)
			soon := c.Patch(path, J{"expires_at": timeFromNow(10 * time.Minute)}).OK()
			soon.Has(J{"previous_secret_expires_at": soon.Text("expires_at")})
			c.Post(path+"/end-overlap", nil).OK().Has(noOverlap)
		})
	}
}
