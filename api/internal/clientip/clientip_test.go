package clientip

import (
	"net/http"
	"net/netip"
	"testing"
)

const noAddress = "invalid IP"

func TestAnAddressIsReadAsServersAndProxiesWriteIt(t *testing.T) {
	for text, want := range map[string]string{
		"203.0.113.7": "203.0.113.7", "203.0.113.7:4711": "203.0.113.7",
		"::ffff:203.0.113.7": "203.0.113.7", "[::ffff:203.0.113.7]:80": "203.0.113.7", "::ffff:cb00:7107": "203.0.113.7",
		"2001:DB8::1": "2001:db8::1", "[2001:db8::1]": "2001:db8::1", "[2001:db8::1]:443": "2001:db8::1", "2001:db8::1:443": "2001:db8::1:443",
		"fe80::1%eth0": "fe80::1", "[fe80::1%eth0]:1": "fe80::1",
	} {
		if got, ok := Parse(text); !ok || got.String() != want {
			t.Errorf("%q gives %s and %t, want %s", text, got, ok, want)
		}
	}
	for _, text := range []string{
		"", "[", "]", "[]", "unknown", "localhost:80", "203.0.113.7:", "203.0.113.7:99999", "0177.0.0.1", "2130706433", "10.0.0.0/8",
		"10.0.0.1, 10.0.0.2", "10.0.0.1,10.0.0.2:80", "fe80::1%a, 10.0.0.2", "[fe80::1%a, 10.0.0.2]:1", "[::1", " 10.0.0.1",
	} {
		if got, ok := Parse(text); ok {
			t.Errorf("%q gives %s, want no address", text, got)
		}
	}
}

func TestOnlyTheEntriesThatTrustedProxiesAddedAreBelieved(t *testing.T) {
	proxies := []netip.Prefix{netip.MustParsePrefix("10.0.0.0/8"), netip.MustParsePrefix("fd00::/8")}
	const proxy = "10.0.0.1:5000"
	for name, c := range map[string]struct {
		peer, header string
		lines        []string
		want         string
	}{
		"a peer that is no proxy":    {"192.0.2.1:5000", DefaultHeader, []string{"203.0.113.7"}, "192.0.2.1"},
		"one proxy":                  {proxy, DefaultHeader, []string{"203.0.113.7"}, "203.0.113.7"},
		"a mapped proxy":             {"[::ffff:10.0.0.1]:5000", DefaultHeader, []string{"203.0.113.7:99"}, "203.0.113.7"},
		"a chain of proxies":         {"[fd00::1]:5000", DefaultHeader, []string{"2001:db8::1, fd00::2,10.0.0.2"}, "2001:db8::1"},
		"a forged start":             {proxy, DefaultHeader, []string{"198.51.100.1, 10.0.0.9, 203.0.113.7"}, "203.0.113.7"},
		"a forged line":              {proxy, DefaultHeader, []string{"198.51.100.1", "203.0.113.7", "10.0.0.2"}, "203.0.113.7"},
		"nonsense before the client": {proxy, DefaultHeader, []string{`"nonsense, 203.0.113.7`}, "203.0.113.7"},
		"nonsense from a proxy":      {proxy, DefaultHeader, []string{"198.51.100.1, unknown"}, noAddress},
		"an empty last entry":        {proxy, DefaultHeader, []string{"198.51.100.1,"}, noAddress},
		"a client among the proxies": {proxy, DefaultHeader, []string{"10.0.0.3, 10.0.0.2"}, "10.0.0.3"},
		"the proxy's own request":    {proxy, DefaultHeader, nil, "10.0.0.1"},
		"a header of one address":    {proxy, "x-real-ip", []string{"203.0.113.7"}, "203.0.113.7"},
		"the standard header":        {proxy, "Forwarded", []string{`for="198.51.100.1, proto=https;For="[2001:db8::1]:4711", for=10.0.0.2`}, "2001:db8::1"},
		"a hidden client":            {proxy, "Forwarded", []string{"for=198.51.100.1, for=_hidden"}, noAddress},
		"an entry with no client":    {proxy, "Forwarded", []string{"for=198.51.100.1, proto=https"}, noAddress},
		"a Unix socket":              {"@", DefaultHeader, []string{"203.0.113.7"}, noAddress},
	} {
		// A header other than the chosen one is never read.
		r := &http.Request{RemoteAddr: c.peer, Header: http.Header{"True-Client-Ip": {"198.51.100.2"}, DefaultHeader: {"198.51.100.2"}}}
		r.Header[http.CanonicalHeaderKey(c.header)] = c.lines
		if got := (Trust{Proxies: proxies, Header: c.header}).Address(r); got.String() != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}
