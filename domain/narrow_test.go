package domain

import (
	"fmt"
	"testing"
)

func TestNarrowGrantsKeepsWhatBothListsCover(t *testing.T) {
	all, read, write := Grant{ID: "perm_1", Slug: "files:*"}, Grant{ID: "perm_2", Slug: "files:read"}, Grant{ID: "perm_3", Slug: "files:write"}
	rootAll, rootRead := Grant{Slug: "*"}, Grant{Slug: "keys:read"}

	for name, test := range map[string]struct{ current, witnessed, want []Grant }{
		"one was taken":               {[]Grant{read, write}, []Grant{read}, []Grant{read}},
		"one was given":               {[]Grant{read}, []Grant{read, write}, []Grant{read}},
		"one was swapped":             {[]Grant{read}, []Grant{write}, nil},
		"a wildcard was narrowed":     {[]Grant{all}, []Grant{read}, []Grant{read}},
		"a wildcard was given":        {[]Grant{read}, []Grant{all}, []Grant{read}},
		"a root key was narrowed":     {[]Grant{rootAll}, []Grant{rootRead}, []Grant{rootRead}},
		"a root key was given it all": {[]Grant{rootRead}, []Grant{rootAll}, []Grant{rootRead}},
	} {
		wantEqual(t, name, NarrowGrants(test.current, test.witnessed), test.want)
	}
}

func TestNarrowGrantsLeavesNoMoreThanAKeyMayHave(t *testing.T) {
	// Each list's wildcard covers the other list's plain permissions.
	current, witnessed := []Grant{{ID: "all_a", Slug: "a:*"}}, []Grant{{ID: "all_b", Slug: "b:*"}}
	for i := range MaxPermissions - 1 {
		current = append(current, Grant{ID: ID(fmt.Sprint("b", i)), Slug: fmt.Sprint("b:", i)})
		witnessed = append(witnessed, Grant{ID: ID(fmt.Sprint("a", i)), Slug: fmt.Sprint("a:", i)})
	}

	narrowed := NarrowGrants(current, witnessed)
	wantEqual(t, "the number of permissions", len(narrowed), MaxPermissions)
	wantEqual(t, "a second repair", NarrowGrants(narrowed, witnessed), narrowed)
}

func TestNarrowRateLimitsKeepsTheStricterLimitOfEachName(t *testing.T) {
	limits := func(limit, windowMS int64, autoApply bool) []RateLimit {
		return []RateLimit{{Name: "requests", Limit: limit, WindowMS: windowMS, AutoApply: autoApply}}
	}
	current := limits(10, 2000, false)

	for name, test := range map[string]struct{ witnessed, owner, want []RateLimit }{
		"a lower limit":    {limits(5, 2000, false), nil, limits(5, 2000, false)},
		"a higher limit":   {limits(20, 2000, false), nil, current},
		"a longer window":  {limits(10, 3000, false), nil, limits(10, 3000, false)},
		"a shorter window": {limits(10, 1000, false), nil, current},
		"made automatic":   {limits(10, 2000, true), nil, limits(10, 2000, true)},
		"removed":          {nil, nil, current},
		// Removing the key's limit had put its owner's limit in force.
		"removed, and the owner has one": {nil, limits(1, 2000, true), nil},
	} {
		wantEqual(t, name, narrowRateLimits(current, test.witnessed, test.owner), test.want)
	}
}

func TestNarrowCreditsKeepsTheLowerBalanceAndTheLowerRefill(t *testing.T) {
	small, large := &Refill{Interval: "daily", Amount: 1}, &Refill{Interval: "daily", Amount: 9}
	for name, test := range map[string]struct{ current, witnessed, want *Credits }{
		"was limited":        {nil, &Credits{Remaining: 5}, &Credits{Remaining: 5}},
		"was made unlimited": {&Credits{Remaining: 5}, nil, &Credits{Remaining: 5}},
		"was lowered":        {&Credits{Remaining: 5, Refill: large}, &Credits{Remaining: 2, Refill: small}, &Credits{Remaining: 2, Refill: small}},
		"was raised":         {&Credits{Remaining: 2, Refill: small}, &Credits{Remaining: 5, Refill: large}, &Credits{Remaining: 2, Refill: small}},
		"lost its refill":    {&Credits{Remaining: 5, Refill: small}, &Credits{Remaining: 5}, &Credits{Remaining: 5}},
		"got a refill":       {&Credits{Remaining: 5}, &Credits{Remaining: 5, Refill: small}, &Credits{Remaining: 5}},
	} {
		witnessed := newAllowance(test.witnessed, RecordedEvent{Position: 7, Time: testNow})
		wantEqual(t, name, narrowCredits(test.current, witnessed, testNow), test.want)
	}
}

func TestARepairSpendsAgainWhatTheLostSpendsHadSpent(t *testing.T) {
	allowance := newAllowance(&Credits{Remaining: 10}, RecordedEvent{Position: 7, Time: 1000})
	current := Balance{AllowancePosition: 7, Remaining: 8, At: 2000}

	account := Key{Allowance: allowance}.Account(current, testNow)
	wantEqual(t, "repairs a lost top-up", account.RepairBalance(BalanceSnapshot{AllowancePosition: 9, Remaining: 99, At: 3000}, nil), false)
	wantEqual(t, "after a lost top-up", account.Event(), nil)

	wantEqual(t, "repairs a lost spend", account.RepairBalance(BalanceSnapshot{AllowancePosition: 7, Remaining: 3, At: 3000}, nil), true)
	wantEqual(t, "after a lost spend", account.Event(), Event(&CreditsSpent{Spent: 5, Remaining: 3, AllowancePosition: 7}))
}

func TestARepairNarrowsAnOwnersKeyspaces(t *testing.T) {
	for name, test := range map[string]struct {
		current, witnessed []ID
		want               Optional[[]ID]
	}{
		"was restricted":        {nil, []ID{"ks_1"}, Some([]ID{"ks_1"})},
		"was moved":             {[]ID{"ks_1"}, []ID{"ks_2"}, Some([]ID{})},
		"was made unrestricted": {[]ID{"ks_1"}, nil, Optional[[]ID]{}},
	} {
		owner := Owner{SubjectInfo: existing("owner_1"), OwnerTerms: OwnerTerms{Keyspaces: test.current}}
		change := owner.RepairChange(WitnessedState{OwnerTerms: &OwnerTerms{Keyspaces: test.witnessed}}, Plan{})
		wantEqual(t, name, change.Keyspaces, test.want)
	}
}
