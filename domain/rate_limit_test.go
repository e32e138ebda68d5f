package domain

import (
	"fmt"
	"testing"
)

func TestRateLimitIsRefusedForItsFirstInvalidField(t *testing.T) {
	valid := RateLimit{Name: "first", Limit: 1, WindowMS: 1}
	for limit, message := range map[RateLimit]string{
		{}:                                    "rate_limits[1].name must not be empty",
		{Name: "a"}:                           "rate_limits[1].window_ms must be between 1 and 31622400000, got 0",
		{Name: "a", WindowMS: 31_622_400_001}: "rate_limits[1].window_ms must be between 1 and 31622400000, got 31622400001",
		{Name: "a", WindowMS: 1}:              "rate_limits[1].limit must be between 1 and 9007199254740991, got 0",
		{Name: "a", WindowMS: 1, Limit: 1, Algorithm: "leaky"}: `rate_limits[1].algorithm must be fixed or sliding, got "leaky"`,
		valid: `rate_limits has the name "first" twice`,
		{Name: "a", WindowMS: 31_622_400_000, Limit: 1}: "",
	} {
		_, err := CleanRateLimits([]RateLimit{valid, limit})
		wantMessage(t, err, message)
	}
}

func TestKeyHasAtMost50RateLimits(t *testing.T) {
	var limits []RateLimit
	for i := range 51 {
		limits = append(limits, RateLimit{Name: fmt.Sprint(i), Limit: 1, WindowMS: 1})
	}
	_, err := CleanRateLimits(limits[:50])
	wantNoError(t, err)
	_, err = CleanRateLimits(limits)
	wantMessage(t, err, "rate_limits must have at most 50 items, got 51")
}

func TestSecretInARateLimitsNameIsMasked(t *testing.T) {
	limits, err := CleanRateLimits([]RateLimit{{Name: testSecret, Limit: 1, WindowMS: 1}})
	wantNoError(t, err)
	wantEqual(t, "limits", limits, []RateLimit{{Name: "kl_****", Limit: 1, WindowMS: 1}})
}

func slidingLimit(name string, limit, windowMS int64) RateLimit {
	return RateLimit{Name: name, Limit: limit, WindowMS: windowMS, Algorithm: Sliding}
}

func TestOnlyASlidingLimitNeedsLogFormat2(t *testing.T) {
	for algorithm, format := range map[Algorithm]int{"": 1, Fixed: 1, Sliding: 2} {
		limits, err := CleanRateLimits([]RateLimit{{Name: "a", Limit: 1, WindowMS: 1, Algorithm: algorithm}})
		wantNoError(t, err)
		wantEqual(t, "the algorithm is stored", limits[0].Algorithm != "", format == 2)

		keyTerms, ownerUpdated := KeyTerms{RateLimits: limits}, OwnerUpdated{OwnerTerms: OwnerTerms{RateLimits: limits}}
		for _, event := range []Event{&KeyCreated{KeyTerms: keyTerms}, &KeyUpdated{KeyTerms: keyTerms}, &ownerUpdated, &OwnerCreated{ownerUpdated}} {
			wantEqual(t, fmt.Sprintf("format of %T with %q", event, algorithm), RequiredFormat(event), format)
		}
	}
}

func TestAFixedLimitIsAsStrictAsASlidingOneOnlyAtHalfItsSize(t *testing.T) {
	sliding := []RateLimit{slidingLimit("a", 10, 1000)}
	for limit, isAsStrict := range map[int64]bool{5: true, 6: false, 10: false} {
		fixed := []RateLimit{{Name: "a", Limit: limit, WindowMS: 1000}}

		err := RootKeyLimits{RateLimits: sliding}.CheckCanManage(KeyTerms{RateLimits: fixed})
		wantEqual(t, fmt.Sprint("a root key may hand out ", limit), err == nil, isAsStrict)
		wantEqual(t, fmt.Sprint("a repair keeps ", limit), !narrowRateLimits(fixed, sliding, nil)[0].IsSliding(), isAsStrict)
	}
	wantEqual(t, "a lost change to fixed", narrowRateLimits(sliding, WithAlgorithm(sliding, Fixed), nil), sliding)
}

var (
	keyAutomaticLimit   = RateLimit{Name: "requests", Limit: 10, WindowMS: 1000, AutoApply: true}
	keyManualLimit      = RateLimit{Name: "tokens", Limit: 20, WindowMS: 2000}
	ownerAutomaticLimit = RateLimit{Name: "daily", Limit: 30, WindowMS: 3000, AutoApply: true}
	ownerManualLimit    = RateLimit{Name: "exports", Limit: 40, WindowMS: 4000}
	// ownerHiddenLimit has the same name as keyManualLimit, so it is never charged.
	ownerHiddenLimit = RateLimit{Name: "tokens", Limit: 50, WindowMS: 5000, AutoApply: true}
)

func rateLimitedKey() *ResolvedKey {
	resolved := &ResolvedKey{Key: activeKey(), Owner: Owner{SubjectInfo: existing("owner_1")}}
	resolved.Key.RateLimits = []RateLimit{keyAutomaticLimit, keyManualLimit}
	resolved.Owner.RateLimits = []RateLimit{ownerAutomaticLimit, ownerManualLimit, ownerHiddenLimit}
	return resolved
}

func TestVerifyChargesTheLimitsThatItNamesAndThenTheAutomaticOnes(t *testing.T) {
	keyCharge := RateLimitCharge{keyAutomaticLimit, "key_1", "", 1, false}
	ownerCharge := RateLimitCharge{ownerAutomaticLimit, "owner_1", "", 1, false}

	for name, c := range map[string]struct {
		requests []RateLimitRequest
		want     []RateLimitCharge
	}{
		"no request": {nil, []RateLimitCharge{keyCharge, ownerCharge}},
		"key's limit hides the owner's": {
			[]RateLimitRequest{{Name: "tokens", Cost: 7}},
			[]RateLimitCharge{{keyManualLimit, "key_1", "", 7, false}, keyCharge, ownerCharge},
		},
		"owner's limit": {
			[]RateLimitRequest{{Name: "exports", Cost: 2}},
			[]RateLimitCharge{{ownerManualLimit, "owner_1", "", 2, false}, keyCharge, ownerCharge},
		},
		"automatic limits are charged once": {
			[]RateLimitRequest{{Name: "daily", Cost: 0}, {Name: "requests", Cost: 3}},
			[]RateLimitCharge{{ownerAutomaticLimit, "owner_1", "", 0, false}, {keyAutomaticLimit, "key_1", "", 3, false}},
		},
		"inline limit with the window of the key's limit": {
			[]RateLimitRequest{{Name: "tokens", Cost: 1, Inline: &InlineRateLimit{Limit: 99, WindowMS: 2000}}},
			[]RateLimitCharge{{slidingLimit("tokens", 99, 2000), "key_1", "", 1, false}, keyCharge, ownerCharge},
		},
		"inline limit with another window": {
			[]RateLimitRequest{{Name: "tokens", Cost: 1, Inline: &InlineRateLimit{Limit: 99, WindowMS: 7}}},
			[]RateLimitCharge{{slidingLimit("tokens", 99, 7), "key_1", "", 1, true}, keyCharge, ownerCharge},
		},
		"inline limit with the name of the owner's limit": {
			[]RateLimitRequest{{Name: "daily", Cost: 1, Inline: &InlineRateLimit{Limit: 5, WindowMS: 3000}}},
			[]RateLimitCharge{{slidingLimit("daily", 5, 3000), "key_1", "", 1, true}, keyCharge},
		},
	} {
		charges, err := rateLimitedKey().RateLimitCharges("", c.requests)
		wantNoError(t, err)
		wantEqual(t, name, charges, c.want)
	}
}

func TestEveryLimitOfARootKeyIsCharged(t *testing.T) {
	resolved := &ResolvedKey{Key: rateLimitedKey().Key}
	resolved.Key.Root = true

	charges, err := resolved.RateLimitCharges("", nil)
	wantNoError(t, err)
	wantEqual(t, "charges", charges, []RateLimitCharge{{keyAutomaticLimit, "key_1", "", 1, false}, {keyManualLimit, "key_1", "", 1, false}})
}

func TestInvalidRateLimitRequestIsRefused(t *testing.T) {
	for message, requests := range map[string][]RateLimitRequest{
		`rate_limits names "a", which neither the key nor its owner or plan has`: {{Name: "a"}},
		`rate_limits has the name "tokens" twice`:                                {{Name: "tokens"}, {Name: "tokens"}},
		"rate_limits.cost must be between 0 and 9007199254740991, got -1":        {{Name: "tokens", Cost: -1}},
		"rate_limits[1].limit must be between 1 and 9007199254740991, got -1": {
			{Name: "daily"}, {Name: "tokens", Inline: &InlineRateLimit{Limit: -1, WindowMS: 1}},
		},
		"rate_limits must have at most 150 items, got 151": make([]RateLimitRequest, 151),
	} {
		_, err := rateLimitedKey().RateLimitCharges("", requests)
		wantMessage(t, err, message)
	}
}

func TestCallerWaitsForTheExceededLimitThatResetsLast(t *testing.T) {
	results := []RateLimitResult{
		{ResetAt: 900},
		{ResetAt: 200, Exceeded: true},
		{ResetAt: 500, Exceeded: true},
		{ResetAt: 300, Exceeded: true},
	}
	wantEqual(t, "some exceeded", LongestExceeded(results), &RateLimitResult{ResetAt: 500, Exceeded: true})
	wantEqual(t, "none exceeded", LongestExceeded(results[:1]), nil)
}
