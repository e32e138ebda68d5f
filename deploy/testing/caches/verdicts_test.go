package caches

import (
	"net/http"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

func TestAHitMakesNoRequestAndEqualsTheNodesVerdict(t *testing.T) {
	run(t, longLease, func(s *scenario) {
		s.Create("/v1/roles", J{"name": "reader", "permissions": []string{"files:read"}})
		s.Create("/v1/plans", J{"name": "pro"})
		s.Create("/v1/owners", J{"owner_id": "ann", "plan": "pro"})
		key := s.CreateKey(limitedTo(1000, "fixed"), J{
			"name": "Zoë", "owner_id": "ann", "roles": []string{"reader"}, "meta": J{"a": []int{1}}, "expires_at": time.Now().Add(time.Hour),
		})
		app := s.start()
		fromNode := app.wantFromNode("VALID", key.Secret).Value().(J)
		app.warm(key.Secret)

		requests := s.proxy.count(verifyRoute)
		remaining := app.wantHit(key.Secret).Get("rate_limits.0.remaining").Float()
		limit := fromNode["rate_limits"].([]any)[0].(J)
		limit["remaining"] = remaining - 1
		if hit := app.wantHit(key.Secret); !reflect.DeepEqual(hit.Value(), fromNode) {
			s.t.Errorf("got %s, want %v", hit.Body, fromNode)
		}
		app.As(key.Secret).Get("/guarded").OK().Has(J{"key_id": key.ID, "plan": "pro", "meta.a.0": 1, "rate_limits.0.remaining": remaining - 2})
		if more := s.proxy.count(verifyRoute) - requests; more != 0 {
			s.t.Errorf("three hits made %d requests", more)
		}
	})
}

func TestManyCallersOfAColdKeyShareOneRequestOrTwoWithARateLimit(t *testing.T) {
	const (
		callers = 100
		// In both clients, a caller stops waiting for another caller's request after this long.
		maxWait = time.Second
	)
	run(t, longLease, func(s *scenario) {
		app := s.start()
		s.proxy.freezePosition()
		var verifies int64
		for want, fields := range map[int]J{1: {}, 2: limitedTo(100_000, "fixed")} {
			// A slower round may rightly make more requests, so it is repeated with a new key.
			var requests int
			testbed.Eventually(s.t, "a round shares its requests, or ends within maxWait", func() bool {
				secret := s.CreateKey(fields).Secret
				before, start := s.proxy.count(verifyRoute), time.Now()
				if valid := app.verifyTogether(callers, secret); valid != callers {
					s.t.Fatalf("%d of %d callers got VALID", valid, callers)
				}
				verifies += callers
				requests = s.proxy.count(verifyRoute) - before
				return requests == want || time.Since(start) < maxWait
			})
			if requests != want {
				s.t.Errorf("%d callers made %d requests, want %d", callers, requests, want)
			}
		}
		app.close()
		s.wantUsage(verifies)
	})
}

func TestRefusalsCreditsAndSpendIDsAreNeitherCachedNorShared(t *testing.T) {
	run(t, longLease, func(s *scenario) {
		s.Create("/v1/owners", J{"owner_id": "prepaid", "credits": J{"remaining": 4}})
		cached := s.CreateKey()
		app := s.start()
		app.warm(cached.Secret)

		const callers = 10
		for name, c := range map[string]struct {
			secret string
			fields J
			valid  int
		}{
			"an unknown key":     {"unknown", nil, 0},
			"a disabled key":     {s.CreateKey(J{"enabled": false}).Secret, nil, 0},
			"a small rate limit": {s.CreateKey(limitedTo(2, "fixed")).Secret, nil, 2},
			"a key's credits":    {s.CreateKey(J{"credits": J{"remaining": 3}}).Secret, nil, 3},
			"an owner's credits": {s.CreateKey(J{"owner_id": "prepaid"}).Secret, nil, 4},
			"a spend id":         {cached.Secret, J{"spend_id": "once"}, callers},
		} {
			before := s.proxy.count(verifyRoute)
			valid := app.verifyTogether(callers, c.secret, c.fields)
			if requests := s.proxy.count(verifyRoute) - before; valid != c.valid || requests != callers {
				s.t.Errorf("%s: %d callers got VALID from %d requests, want %d from %d", name, valid, requests, c.valid, callers)
			}
		}

		// A create waits for no cache, so a cached refusal would outlast it.
		s.Import(J{"hash": apitest.Hash("unknown")})
		app.wantFromNode("VALID", "unknown")
	})
}

func TestARestrictedKeyIsCachedOnlyForWhatANodeHasAllowed(t *testing.T) {
	run(t, longLease, func(s *scenario) {
		app := s.start()
		byAddress := s.CreateKey(J{"allowed_ips": []string{"203.0.113.0/24", "2001:db8::/32"}}).Secret
		for _, ip := range []string{"203.0.113.7", "2001:db8::1"} {
			app.wantFromNode("VALID", byAddress, J{"ip": ip})
			app.warm(byAddress, J{"ip": ip})
		}
		for _, ip := range []string{"203.0.113.7", "203.0.113.7:8080", "::ffff:203.0.113.7", "[2001:db8::1]:443"} {
			app.wantHit(byAddress, J{"ip": ip, "origin": "https://any.example.com"})
		}
		app.wantFromNode("FORBIDDEN", byAddress, J{"ip": "198.51.100.7"})
		app.wantFromNode("FORBIDDEN", byAddress)
		app.As(byAddress).Get("/guarded").Want(http.StatusForbidden)

		const allowed, other = "https://app.example.com", "https://other.example.com"
		byOrigin := s.CreateKey(J{"allowed_origins": []string{allowed}}).Secret
		app.warm(byOrigin, J{"origin": allowed})
		app.wantHit(byOrigin, J{"origin": allowed, "ip": "198.51.100.7"})
		app.wantFromNode("FORBIDDEN", byOrigin, J{"origin": other})
		app.wantFromNode("FORBIDDEN", byOrigin)
		app.As(byOrigin).With("Origin", allowed).Get("/guarded").OK()
		app.As(byOrigin).With("Origin", other).Get("/guarded").Want(http.StatusForbidden)
	})
}

func TestOtherTermsAreAnotherVerdict(t *testing.T) {
	run(t, longLease, func(s *scenario) {
		otherKeyspace := s.Create("/v1/keyspaces", J{"name": "other"})
		key := s.CreateKey(J{"permissions": []string{"read"}, "rate_limits": []J{{"name": "tokens", "limit": 1000, "window_ms": 3_600_000}}})
		app := s.start()
		app.warm(key.Secret)

		for _, fields := range []J{
			{"permissions": "read"},
			{"keyspace_id": key.Text("keyspace_id")},
			{"tags": J{"a": "bc"}},
			{"tags": J{"ab": "c"}},
			{"rate_limits": []J{{"name": "tokens"}}},
			{"rate_limits": []J{{"name": "tokens", "cost": 2}}},
		} {
			app.wantFromNode("VALID", key.Secret, fields)
			app.warm(key.Secret, fields)
		}
		app.wantHit(key.Secret, J{"cost": 9})
		app.wantFromNode("INSUFFICIENT_PERMISSIONS", key.Secret, J{"permissions": "write"})
		app.wantFromNode("FORBIDDEN", key.Secret, J{"keyspace_id": otherKeyspace.ID})
		app.wantFromNode("NOT_FOUND", key.Secret+"read")
	})
}

func TestInputThatANodeRefusesGetsItsErrorAlthoughTheKeyIsCached(t *testing.T) {
	requests := []J{
		{"cost": -1}, {"cost": 1 << 53}, {"cost": 1<<53 - 1}, {"permissions": "a AND"}, {"keyspace_id": "junk"},
		{"tags": J{"": "a"}}, {"tags": J{"a": strings.Repeat("b", 1000)}}, {"rate_limits": []J{{"name": "unknown"}}},
		{"origin": strings.Repeat("a", 5000)}, {"origin": "a\x00b"}, {"origin": "null"},
	}
	for _, ip := range []string{
		"junk", " 10.0.0.1", "10.0.0.1\n", "10.0.0", "10.0.0.256", "10.0.0.01", "10.0.0.1, 10.0.0.2", "10.0.0.1:", "10.0.0.1:0", "10.0.0.1:65536",
		"10.0.0.1%a", "[10.0.0.1]", "[10.0.0.1]:80", "::", ":", ":::", "::1", "[::1]", "[::1]:80", "[::1]:", "[::1]:65536", "[::1", "1::2::3", "12345::",
		"1:2:3:4:5:6:7", "1:2:3:4:5:6:7::", "1:2:3:4:5:6:7:8", "1:2:3:4::5:6:7:8", "1:2:3:4:5:6:7:8:9", "fe80::1%eth0", "fe80::1%", "fe80::1%a,b",
		"[fe80::1%eth0]:80", "::ffff:10.0.0.1", "::ffff:10.0.0.01", "::ffff:10.0.0.1:80", "::10.0.0.1", "1:2:3:4:5:6:7:10.0.0.1", "1:80",
	} {
		requests = append(requests, J{"ip": ip})
	}

	run(t, longLease, func(s *scenario) {
		key := s.CreateKey()
		app := s.start()
		app.warm(key.Secret)
		for _, fields := range requests {
			fromNode := s.Verify(key.Secret, fields)
			if fromNode.Status == http.StatusOK {
				app.verify(key.Secret, fields).OK().Has(J{"code": fromNode.Text("code")})
				continue
			}
			if got := app.wantError(fromNode.Status, key.Secret, fields); !strings.Contains(got.Body, fromNode.Text("error.message")) {
				s.t.Errorf("%v: got %s, want %s", fields, got.Body, fromNode.Body)
			}
		}
		// A node accepts the report of all that the cache has accepted.
		app.close()
	})
}
