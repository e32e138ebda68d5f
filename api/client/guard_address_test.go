package client_test

import (
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"testing"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
)

func TestTheGuardSendsTheOriginAndOnlyAnAddressThatItWasToldToTrust(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	byAddress := node.CreateKey(apitest.J{"allowed_ips": []string{"203.0.113.7"}}).Secret
	byOrigin := node.CreateKey(apitest.J{"allowed_origins": []string{"https://a.test"}}).Secret
	behindProxy := client.AddressBehindProxies("", netip.MustParsePrefix("10.0.0.0/8"))

	for name, c := range map[string]struct {
		source                             client.AddressSource
		secret, peer, forwardedFor, origin string
		status                             int
	}{
		"no source":              {nil, byAddress, "203.0.113.7:1", "203.0.113.7", "", 403},
		"the peer":               {client.PeerAddress, byAddress, "203.0.113.7:1", "", "", 200},
		"a header with no proxy": {client.PeerAddress, byAddress, "10.0.0.1:1", "203.0.113.7", "", 403},
		"a proxy":                {behindProxy, byAddress, "10.0.0.1:1", "203.0.113.7", "", 200},
		"a forged entry":         {behindProxy, byAddress, "10.0.0.1:1", "203.0.113.7, 198.51.100.1", "", 403},
		"no valid entry":         {behindProxy, byAddress, "10.0.0.1:1", "unknown", "", 403},
		"the origin":             {nil, byOrigin, "", "", "https://a.test", 200},
		"another origin":         {nil, byOrigin, "", "", "https://b.test", 403},
		"an origin of bad bytes": {nil, byOrigin, "", "", "https://\xff.test", 403},
		"a huge origin":          {nil, byOrigin, "", "", strings.Repeat("a", 2<<20), 403},
	} {
		keyledger, err := client.New(node.URL, node.RootKey, client.WithCustomerAddress(c.source))
		if err != nil {
			t.Fatal(err)
		}
		w, r := httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, "/", nil)
		r.RemoteAddr = c.peer
		r.Header = http.Header{"X-Api-Key": {c.secret}, "X-Forwarded-For": {c.forwardedFor}, "Origin": {c.origin}}
		// The guard ignores an address and an origin that would be the same for every request.
		needs := client.Needs{IP: "203.0.113.7", Origin: "https://a.test"}
		keyledger.Guard(needs)(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {})).ServeHTTP(w, r)
		want(t, name, w.Code, c.status)
	}
}
