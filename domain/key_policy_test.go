package domain

import "testing"

func TestAPolicyTakesAPositiveTimeOrNone(t *testing.T) {
	keyspace := Keyspace{SubjectInfo: existing("keyspace_1"), KeyspacePrivate: KeyspacePrivate{Name: "api"}}
	keyspace.KeyPolicy = KeyPolicy{MaxLifetimeSeconds: 90, DisableAfterIdleSeconds: 30}
	change := func(change KeyPolicyChange) ([]Event, error) {
		return keyspace.Change(KeyspaceChange{KeyPolicyChange: change})
	}

	for _, seconds := range []int64{-1, 0, MaxPolicySeconds + 1} {
		_, err := change(KeyPolicyChange{MaxLifetimeSeconds: Some(&seconds)})
		wantClientError(t, err, InvalidRequest, "max_lifetime_seconds")
		_, err = change(KeyPolicyChange{DisableAfterIdleSeconds: Some(&seconds)})
		wantClientError(t, err, InvalidRequest, "disable_after_idle_seconds")
	}

	events, err := change(KeyPolicyChange{MaxLifetimeSeconds: Some(new(int64(90)))})
	wantNoError(t, err)
	wantEvents(t, events)
	events, err = change(KeyPolicyChange{MaxLifetimeSeconds: Some[*int64](nil)})
	wantNoError(t, err)
	wantEqual(t, "the policy", apply(keyspace, events...).KeyPolicy, KeyPolicy{DisableAfterIdleSeconds: 30})
}

func TestANewKeyMayLiveExactlyTheMaximum(t *testing.T) {
	policy := KeyPolicy{MaxLifetimeSeconds: 10}
	for requested, want := range map[Time]Time{0: 11_000, 5000: 5000, 11_000: 11_000} {
		got, err := policy.ExpiryOfNewKey(requested, 1000)
		wantNoError(t, err)
		wantEqual(t, "the expiry", got, want)
	}
	_, err := policy.ExpiryOfNewKey(11_001, 1000)
	wantMessage(t, err, "expires_at must be a time no later than 1970-01-01T00:00:11.000Z, "+
		"because the key's keyspace has a max_lifetime_seconds of 10")
}

func TestAChangeCanShortenAnyExpiryAndExtendOnlyWithinTheLifetime(t *testing.T) {
	// The key's lifetime ends at 11,000, and that of a new key at 19,000.
	policy := KeyPolicy{MaxLifetimeSeconds: 10}
	for name, test := range map[string]struct {
		from, to       Time
		moves, allowed bool
	}{
		"extend to the end":                      {from: 5000, to: 11_000, allowed: true},
		"extend past the end":                    {from: 5000, to: 11_001},
		"clear":                                  {from: 5000, to: 0},
		"keep a late expiry":                     {from: 20_000, to: 20_000, allowed: true},
		"keep no expiry":                         {from: 0, to: 0, allowed: true},
		"shorten a late expiry":                  {from: 20_000, to: 19_000, allowed: true},
		"end a key that had no end":              {from: 0, to: 19_000, allowed: true},
		"shorten, but not enough":                {from: 20_000, to: 19_001},
		"give a late end to a key that had none": {from: 0, to: 19_001},
		"extend a late expiry":                   {from: 20_000, to: 20_001},
		"move in":                                {from: 11_000, to: 11_000, moves: true, allowed: true},
		"move in with no expiry":                 {from: 0, to: 0, moves: true},
		"move in, shortened but late":            {from: 20_000, to: 19_000, moves: true},
	} {
		key := Key{SubjectInfo: SubjectInfo{CreatedAt: 1000}, KeyTerms: KeyTerms{Keyspace: "a", ExpiresAt: test.from}}
		to := KeyTerms{Keyspace: "a", ExpiresAt: test.to}
		if test.moves {
			to.Keyspace = "b"
		}
		wantEqual(t, name, policy.CheckKeyChange(key, to, 9000) == nil, test.allowed)
		wantNoError(t, KeyPolicy{}.CheckKeyChange(key, to, 9000))
	}
}

func TestTimeThatARewindLostDoesNotCountAsIdle(t *testing.T) {
	policy := KeyPolicy{DisableAfterIdleSeconds: 10}
	for name, test := range map[string]struct {
		gaps []UsageGap
		want Time
	}{
		"no gap":                              {nil, 90_000},
		"a gap before the period":             {[]UsageGap{{70_000, 90_000}}, 90_000},
		"a gap in the period":                 {[]UsageGap{{92_000, 95_000}}, 87_000},
		"a gap in which the period starts":    {[]UsageGap{{50_000, 95_000}}, 45_000},
		"a gap that a later gap brings in":    {[]UsageGap{{80_000, 88_000}, {92_000, 95_000}}, 79_000},
		"a gap that ends after what is known": {[]UsageGap{{98_000, 200_000}}, 88_000},
		"a gap that is all the time":          {[]UsageGap{{1, 100_000}}, 0},
	} {
		wantEqual(t, name, policy.IdleCutoff(KnownUsage{Until: 100_000, Gaps: test.gaps}), test.want)
	}
}
