package domain

import (
	"net/netip"
	"slices"
	"strings"
	"testing"
)

func TestAllowedIPsAreStoredInTheirUsualSpelling(t *testing.T) {
	list, err := NewAllowedIPs([]string{
		" 203.0.113.7 ", "203.0.113.7/32", "10.1.2.3/8", "2001:DB8:0:0::1", "2001:db8::1/32", "::ffff:192.0.2.1", "::ffff:192.0.2.9/120",
	})
	wantNoError(t, err)
	wantEqual(t, "the list", list, AllowedIPs("203.0.113.7 10.0.0.0/8 2001:db8::1 2001:db8::/32 192.0.2.1 192.0.2.0/24"))

	for _, entry := range []string{
		"", "example.com", "10.0.0", "010.0.0.1", "10.0.0.1:80", "10.0.0.0/33", "10.0.0.0/", "fe80::1%eth0", "10.0.0.1 10.0.0.2", "*",
	} {
		_, err := NewAllowedIPs([]string{"10.0.0.1", entry})
		wantClientError(t, err, InvalidRequest, "allowed_ips[1]")
	}
	_, err = NewAllowedIPs(slices.Repeat([]string{"10.0.0.1"}, MaxAllowedEntries+1))
	wantClientError(t, err, InvalidRequest, "allowed_ips")
}

func TestAllowedIPsAllowOnlyTheirOwnAddresses(t *testing.T) {
	const list AllowedIPs = "203.0.113.7 10.0.0.0/8 2001:db8::/32"
	for address, allowed := range map[string]bool{
		"203.0.113.7": true, "10.255.255.255": true, "::ffff:10.0.0.1": true, "2001:db8:ffff::1": true,
		"203.0.113.70": false, "11.0.0.0": false, "::ffff:11.0.0.1": false, "2001:db9::1": false,
		// These hold 10.0.0.1 too, but they are other hosts.
		"::10.0.0.1": false, "64:ff9b::10.0.0.1": false, "2002:a00:1::": false,
	} {
		wantEqual(t, address, list.Allows(netip.MustParseAddr(address)), allowed)
	}
	wantEqual(t, "IPv4 in all of IPv6", AllowedIPs("::/0").Allows(netip.MustParseAddr("::ffff:10.0.0.1")), false)
	wantEqual(t, "no address", AllowedIPs("0.0.0.0/0 ::/0").Allows(netip.Addr{}), false)
	wantEqual(t, "no address and no list", AllowedIPs("").Allows(netip.Addr{}), true)
}

func TestARestrictedRootKeyObtainsOnlyRootKeysWithinItsAddresses(t *testing.T) {
	admin := RootKeyLimits{RootPermissions: RootPermissions{{Action: AllActions}}, AllowedIPs: "10.0.0.0/16 2001:db8::/32"}
	for _, within := range []AllowedIPs{admin.AllowedIPs, "10.0.3.0/24", "10.0.0.1 2001:db8::1"} {
		wantNoError(t, admin.CheckCanObtain(within))
	}
	for _, wider := range []AllowedIPs{"", "10.0.0.0/15", "10.0.0.1 10.1.0.1", "::/0"} {
		wantClientError(t, admin.CheckCanObtain(wider), PermissionDenied, "allowed_ips")
	}
	wantNoError(t, RootKeyLimits{}.CheckCanObtain(""))
}

func TestAllowedOriginsAreStoredAsABrowserSpellsThem(t *testing.T) {
	list, err := NewAllowedOrigins([]string{
		"HTTPS://App.Example.com:443/", "https://app.example.com", "http://localhost:03000", "https://*.example.com:80",
		"http://[0:0::1]:80", "chrome-extension://abcdef",
	})
	wantNoError(t, err)
	const want = "https://app.example.com http://localhost:3000 https://*.example.com:80 http://[::1] chrome-extension://abcdef"
	wantEqual(t, "the list", list, AllowedOrigins(want))

	for _, entry := range []string{
		"", "*", "null", "example.com", "*.example.com", "https://", "https://*", "https://*example.com", "https://a.*.example.com",
		"https://example.com/app", "https://user@example.com", "https://example.com:0", "https://example.com:65536", "https://example.com:*",
		"https://bücher.example", "https://a.example https://b.example", "https://[10.0.0.1]", "https://example..com",
		"https://" + strings.Repeat("a", maxOriginLength), "https://" + testSecret,
	} {
		_, err := NewAllowedOrigins([]string{entry})
		wantClientError(t, err, InvalidRequest, "allowed_origins[0]")
	}
}

func TestALookAlikeOriginIsRefused(t *testing.T) {
	const list AllowedOrigins = "https://*.example.com https://kiosk.test http://localhost:3000"
	for _, origin := range []string{
		"https://a.example.com", "https://a.b.example.com", "https://A.EXAMPLE.com:443", "https://kiosk.test", "http://localhost:3000",
	} {
		wantEqual(t, origin, list.Allows(origin), true)
	}
	for _, origin := range []string{
		"", "null", "https://example.com", "https://.example.com", "https://*.example.com", "https://evilexample.com",
		"https://a.example.com.evil.test", "https://a.example.com@evil.test", "https://evil.test/.example.com",
		"https://evil.test#.example.com", "https://evil.test?.example.com", `https://evil.test\.example.com`, "https://evil.test:1.example.com",
		"https://a.example.com:8443", "http://a.example.com", "xhttps://a.example.com", "https://a.example.com.", "https://a.example.com\n",
		"https://a.ex\u0430mple.com", "https://\u212aiosk.test", "https://sub.kiosk.test", "http://localhost", "http://localhost:30000",
		"https://evil.test https://a.example.com", "https://evil.test,https://a.example.com",
	} {
		wantEqual(t, origin, list.Allows(origin), false)
	}
}

func TestRestrictionsComeAfterTheStatusAndTheKeyspaceAndBeforePermissions(t *testing.T) {
	key := Key{KeyPrivate: KeyPrivate{AllowedIPs: "10.0.0.1", AllowedOrigins: "https://a.test"}}
	inside := netip.MustParseAddr("10.0.0.1")
	for _, c := range []struct {
		before  Code
		address netip.Addr
		origin  string
		code    Code
		reason  ForbiddenReason
	}{
		{CodeValid, inside, "https://a.test", CodeValid, ""},
		{CodeInsufficientPermissions, inside, "https://a.test", CodeInsufficientPermissions, ""},
		{CodeInsufficientPermissions, inside, "", CodeForbidden, ForbiddenOrigin},
		{CodeValid, netip.Addr{}, "", CodeForbidden, ForbiddenIP},
		{CodeForbidden, netip.Addr{}, "", CodeForbidden, ForbiddenKeyspace},
		{CodeRevoked, netip.Addr{}, "", CodeRevoked, ""},
	} {
		code, reason := key.CheckRestrictions(c.before, c.address, c.origin)
		wantEqual(t, "the code", code, c.code)
		wantEqual(t, "the reason", reason, c.reason)
	}
}

func TestARepairBringsBackALostRestriction(t *testing.T) {
	changedLater := []Event{&KeyUpdated{Changed: []string{"allowed_ips"}}}
	for name, c := range map[string]struct {
		current, witnessed, want AllowedIPs
		later                    []Event
	}{
		"added":                       {"", "10.0.0.1", "10.0.0.1", nil},
		"narrowed":                    {"10.0.0.0/8", "10.0.0.1", "10.0.0.1", nil},
		"widened":                     {"10.0.0.1", "10.0.0.0/8", "10.0.0.1", nil},
		"moved":                       {"10.0.0.1", "10.0.0.2", "10.0.0.2", nil},
		"moved again after a rewind":  {"10.0.0.3", "10.0.0.2", "10.0.0.3", changedLater},
		"widened after a lost change": {"10.0.0.0/8", "10.0.0.2", "10.0.0.2", changedLater},
	} {
		key := activeKey()
		key.AllowedIPs = c.current
		key.AllowedOrigins = "https://*.a.test"
		witnessed := &WitnessedRestrictions{AllowedIPs: c.witnessed, AllowedOrigins: "https://*.b.a.test"}
		events, problems := key.Repair(KeyRepair{Witnessed: WitnessedState{Restrictions: witnessed}, LaterEvents: c.later}, testNow)
		for _, event := range events {
			key = key.Apply(RecordedEvent{Event: event})
		}
		wantEqual(t, name, key.AllowedIPs, c.want)
		wantEqual(t, name+": origins", key.AllowedOrigins, witnessed.AllowedOrigins)
		wantEqual(t, name+": problems", len(problems), 0)
	}
}

func TestARepairDisablesAKeyWhoseLostRestrictionCannotBeWritten(t *testing.T) {
	seenOnTheStream := witnessedAfter(&KeyUpdated{Changed: []string{"allowed_origins"}, KeyTerms: activeKey().KeyTerms})
	for name, repair := range map[string]KeyRepair{
		"only the stream saw it": {Witnessed: seenOnTheStream},
		"the log has format 1":   {Witnessed: WitnessedState{Restrictions: &WitnessedRestrictions{AllowedIPs: "10.0.0.1"}}, LogIsOlder: true},
	} {
		events, problems := activeKey().Repair(repair, testNow)
		wantEqual(t, name, events, []Event{&Disabled{}})
		wantEqual(t, name, problems, []string{lostRestrictions})
	}

	setAgain := []Event{&KeyUpdated{Changed: []string{"allowed_origins"}}}
	_, problems := activeKey().Repair(KeyRepair{Witnessed: seenOnTheStream, LaterEvents: setAgain}, testNow)
	wantEqual(t, "problems after a caller has set it again", len(problems), 0)
}

func TestARequestsAddressAndIDGoInFrontOfThePrivatePartAndDoNotChangeTheEvent(t *testing.T) {
	request := RequestInfo{Address: netip.MustParseAddr("2001:db8::1"), ID: "req_1"}
	wantEqual(t, "alone", string(request.AddTo(nil)), `{"ip":"2001:db8::1","request_id":"req_1"}`)
	wantEqual(t, "without an address", string(RequestInfo{ID: "req_1"}.AddTo([]byte(`{"a":1}`))), `{"request_id":"req_1","a":1}`)
	wantEqual(t, "without a request", RequestInfo{}.AddTo(nil), []byte(nil))

	for _, event := range []*KeyUpdated{{Changed: []string{"name"}}, {Changed: []string{"meta"}, Private: KeyPrivate{Meta: `{"ip":"x"}`}}} {
		parts, err := Encode(event)
		wantNoError(t, err)
		parts.Private = request.AddTo(parts.Private)
		_, decoded, err := Decode("key.updated", SchemaVersion, parts)
		wantNoError(t, err)
		wantEqual(t, "the decoded event", decoded, Event(event))
	}
}
