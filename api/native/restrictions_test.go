package native_test

import (
	"net/http"
	"net/netip"
	"testing"

	"github.com/keyledger/keyledger/api/node/server"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
)

// startBehindProxy starts a node that takes the test itself for a proxy.
func startBehindProxy(t *testing.T) *apitest.Node {
	t.Parallel()
	return apitest.Start(t).Node(func(config *server.Config) {
		config.TrustedProxies = []netip.Prefix{netip.MustParsePrefix("127.0.0.1/32")}
	})
}

func TestAVerifySaysWhyAKeyIsForbiddenAndSpendsNothing(t *testing.T) {
	node := start(t)
	key := node.CreateKey(J{"allowed_ips": []string{"203.0.113.0/24"}, "allowed_origins": []string{"https://a.test"}, "credits": J{"remaining": 1}})
	elsewhere := node.Create("/v1/keyspaces", J{"name": "elsewhere"}).ID
	allowed := J{"ip": "[::ffff:203.0.113.7]:4711", "origin": "https://a.test"}

	node.WantCode(key.Secret, "FORBIDDEN", allowed, J{"keyspace_id": elsewhere}).Has(J{"reason": "keyspace"})
	node.WantCode(key.Secret, "FORBIDDEN", allowed, J{"ip": ""}).Has(J{"reason": "ip"})
	node.WantCode(key.Secret, "FORBIDDEN", allowed, J{"origin": "null"}).Has(J{"reason": "origin", "credits_remaining": 1})
	node.Post("/v1/keys/verify", J{"key": key.Secret, "ip": "203.0.113.7, 10.0.0.1"}).Refused(http.StatusBadRequest, "ip must be one IP address")
	if valid := node.WantCode(key.Secret, "VALID", allowed, J{"spend_id": "first"}); valid.Get("reason").Exists() {
		t.Errorf("a valid answer has a reason: %s", valid.Body)
	}
	node.WantCode(key.Secret, "FORBIDDEN", J{"spend_id": "first"})
}

func TestAVerifySaysWhenItWasGivenThePreviousSecret(t *testing.T) {
	node := start(t)
	key := node.CreateKey()
	current := node.Post(key.Path()+"/rotate", J{"overlap_seconds": 3600}).OK().Text("secret")

	node.WantCode(key.Secret, "VALID").Has(J{"previous_secret": true})
	for _, secret := range []string{current, "unknown"} {
		if answer := node.Verify(secret); answer.Get("previous_secret").Exists() {
			t.Errorf("got %s", answer.Body)
		}
	}
}

func TestTheGatewayTakesTheCustomersAddressOnlyFromTheProxysOption(t *testing.T) {
	node := startBehindProxy(t)
	customer := node.As(node.CreateKey(J{"allowed_ips": []string{"203.0.113.7"}}).Secret)
	ask := func(options, forwardedFor string) apitest.Response {
		return customer.With("Keyledger-Root-Key", node.RootKey+options).With("X-Forwarded-For", forwardedFor).Get("/v1/gateway")
	}

	ask("; ip=203.0.113.7", "198.51.100.1").OK()
	ask("; ip=X-Forwarded-For", "198.51.100.1, 203.0.113.7").OK()
	ask("", "203.0.113.7").Refused(http.StatusForbidden, "from this address")
	ask("; ip=X-Forwarded-For", "203.0.113.7, 198.51.100.1").Refused(http.StatusForbidden, "from this address")
	for _, options := range []string{"; ip=", "; ip=host", "; ip=198.51.100.1; ip=203.0.113.7", "; ip=X-Forwarded-For"} {
		ask(options, "unknown").Refused(http.StatusBadRequest, "the gateway's own settings")
	}
}

func TestARootKeysAddressComesFromAHeaderOnlyBehindATrustedProxy(t *testing.T) {
	trusting := startBehindProxy(t)
	root := trusting.Create("/v1/root-keys", J{"permissions": []string{"*"}, "allowed_ips": []string{"203.0.113.7"}})
	from := func(node *apitest.Node, forwardedFor string) apitest.Response {
		return node.As(root.Secret).With("X-Forwarded-For", forwardedFor).Get("/v1/keys")
	}

	from(trusting, "203.0.113.7").OK()
	from(trusting, "203.0.113.7, 198.51.100.1").Refused(http.StatusForbidden, "from 198.51.100.1")
	from(trusting, "203.0.113.7, unknown").Refused(http.StatusForbidden, "no valid address")
	from(trusting.Cluster.Node(), "203.0.113.7").Refused(http.StatusForbidden, "from 127.0.0.1")
}

func TestARestrictedAdminCanRevokeButNotObtainAnUnrestrictedRootKey(t *testing.T) {
	node := start(t)
	own := node.Create("/v1/root-keys", J{"permissions": []string{"*"}, "allowed_ips": []string{"127.0.0.0/8"}})
	admin := node.As(own.Secret)
	ownPath, otherPath := "/v1/root-keys/"+own.ID, "/v1/root-keys/"+node.Create("/v1/root-keys").ID

	admin.Post("/v1/root-keys", J{}).Refused(http.StatusForbidden, "allowed_ips")
	admin.Post(otherPath+"/rotate", nil).Refused(http.StatusForbidden, "allowed_ips")
	admin.Patch(otherPath, J{"permissions": []string{"*"}}).Refused(http.StatusForbidden, "allowed_ips")
	admin.Patch(ownPath, J{"allowed_ips": nil}).Refused(http.StatusForbidden, "allowed_ips")
	admin.Patch(ownPath, J{"allowed_ips": []string{"127.0.0.2"}}).Refused(http.StatusBadRequest, "must include 127.0.0.1")

	admin.Patch(ownPath, J{"allowed_ips": []string{"127.0.0.1"}}).OK()
	admin.Create("/v1/root-keys", J{"allowed_ips": []string{"127.0.0.1"}})
	admin.Post(otherPath+"/revoke", nil).OK()
}

func TestAnEventNamesTheAddressAndTheRequestOfItsWriteUntilItIsErased(t *testing.T) {
	node := startBehindProxy(t)
	caller := node.With("X-Forwarded-For", "2001:db8::7")
	key := caller.CreateKey(J{"name": "laptop"})
	disabled := caller.Patch(key.Path(), J{"enabled": false}).OK()
	events := "/v1/events?key_id=" + key.ID

	node.Get(events).OK().Has(J{
		"data.0.private.name": "laptop", "data.0.private.ip": "2001:db8::7",
		"data.1.private": J{"ip": "2001:db8::7", "request_id": disabled.Header.Get("Request-Id")},
	})
	node.Limited("events:read").Get(events).OK().Has(J{"data.1.private": nil})

	caller.Post(key.Path()+"/erase", nil).OK()
	for _, event := range node.All(events) {
		if event.Get("private").IsObject() {
			t.Errorf("after the erasure there is still %s", event.Raw)
		}
	}
}
