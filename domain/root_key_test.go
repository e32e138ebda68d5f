package domain

import "testing"

func TestPermanentAdminIsAnUnendingActiveRootKeyWithEveryPermission(t *testing.T) {
	admin := Key{Root: true, KeyTerms: KeyTerms{Permissions: []Grant{{Slug: "*"}}}}
	wantEqual(t, "admin", admin.IsPermanentAdmin(), true)

	for name, edit := range map[string]func(*Key){
		"customer key":      func(key *Key) { key.Root = false },
		"fewer permissions": func(key *Key) { key.Permissions = []Grant{{Slug: "root_keys:write"}} },
		"distant expiry":    func(key *Key) { key.ExpiresAt = MaxTime },
		"scheduled end":     func(key *Key) { key.RevokeAt = MaxTime },
		"disabled":          func(key *Key) { key.Disabled = true },
		"revoked":           func(key *Key) { key.RevokedAt = 1 },
	} {
		key := admin
		edit(&key)
		wantEqual(t, name, key.IsPermanentAdmin(), false)
	}
}

// restrictedTerms returns the terms of a root key that has every kind of limit.
func restrictedTerms() KeyTerms {
	return KeyTerms{
		Permissions: []Grant{{Slug: "keys:read"}, {Slug: "keys:write:a"}},
		ExpiresAt:   20_000,
		RateLimits:  []RateLimit{{Name: "calls", Limit: 10, WindowMS: 1000}},
	}
}

func limitsOf(terms KeyTerms) RootKeyLimits {
	resolved := ResolvedKey{Key: Key{Root: true, KeyTerms: terms}}
	resolved.RootPermissions = ParseRootPermissions(Slugs(terms.Permissions))
	return resolved.RootKeyLimits()
}

func TestRootKeyCannotManageAMorePowerfulOne(t *testing.T) {
	for name, c := range map[string]struct {
		edit         func(*KeyTerms)
		refusedParam string
	}{
		"narrower permission": {func(k *KeyTerms) { k.Permissions[0].Slug = "keys:read:b" }, ""},
		"earlier expiry":      {func(k *KeyTerms) { k.ExpiresAt = 19_999 }, ""},
		"stricter rate limit": {func(k *KeyTerms) { k.RateLimits[0] = RateLimit{Name: "other", Limit: 9, WindowMS: 1001} }, ""},
		"every permission":    {func(k *KeyTerms) { k.Permissions[0].Slug = "*" }, "permissions"},
		"wider permission":    {func(k *KeyTerms) { k.Permissions[1].Slug = "keys:write" }, "permissions"},
		"later expiry":        {func(k *KeyTerms) { k.ExpiresAt = 20_001 }, "expires_at"},
		"no expiry":           {func(k *KeyTerms) { k.ExpiresAt = 0 }, "expires_at"},
		"higher rate limit":   {func(k *KeyTerms) { k.RateLimits[0].Limit = 11 }, "rate_limits"},
		"shorter window":      {func(k *KeyTerms) { k.RateLimits[0].WindowMS = 999 }, "rate_limits"},
		"no rate limit":       {func(k *KeyTerms) { k.RateLimits = nil }, "rate_limits"},
	} {
		t.Run(name, func(t *testing.T) {
			limits := limitsOf(restrictedTerms())
			other := restrictedTerms()
			c.edit(&other)

			wantEqual(t, "matches the edited terms", limits.Matches(Key{KeyTerms: other}), false)
			err := limits.CheckCanManage(other)
			if c.refusedParam == "" {
				wantNoError(t, err)
				return
			}
			wantClientError(t, err, PermissionDenied, c.refusedParam)
		})
	}
}

func TestRootKeyCanManageItsEqual(t *testing.T) {
	for _, terms := range []KeyTerms{restrictedTerms(), {Permissions: []Grant{{Slug: "keys:read"}}}} {
		wantEqual(t, "matches its own terms", limitsOf(terms).Matches(Key{KeyTerms: terms}), true)
		wantNoError(t, limitsOf(terms).CheckCanManage(terms))
	}
}

func TestRootKeyWithEveryPermissionCanManageOneThatOutlivesIt(t *testing.T) {
	admin := restrictedTerms()
	admin.Permissions = []Grant{{Slug: "*"}}
	wantNoError(t, limitsOf(admin).CheckCanManage(KeyTerms{Permissions: []Grant{{Slug: "*"}}}))
}
