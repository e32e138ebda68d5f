package domain

import (
	"errors"
	"slices"
	"strings"
	"testing"
)

// storedEvent is an example of an event, with the exact JSON in which it is stored.
// Every private text in the examples contains the word PRIVATE.
type storedEvent struct {
	types   []string
	event   Event
	public  string
	private string
	secret  string
}

func storedEvents() []storedEvent {
	const (
		second1     = `"1970-01-01T00:00:01.000Z"`
		second2     = `"1970-01-01T00:00:02.000Z"`
		grantsJSON  = `[{"id":"p","slug":"files:read"}]`
		limitsJSON  = `[{"name":"calls","limit":1,"window_ms":2,"auto_apply":true}]`
		creditsJSON = `"credits":{"remaining":3,"refill":{"interval":"monthly","amount":4,"day":5}}`
		termsJSON   = `"keyspace_id":"k","owner":"o","role_ids":["r"],"permissions":` + grantsJSON +
			`,"rate_limits":` + limitsJSON + `,"expires_at":` + second2
		keyTextJSON = `"name":"PRIVATE","meta":{"PRIVATE":1}`
		hintJSON    = `"prefix":"PRIVATE","start":"PRIVATE_a","last_four":"PRIVATE_z"`
		secretJSON  = `{"hash":"ab00000000000000000000000000000000000000000000000000000000000000","sealed":"U0VDUkVU"}`
		signingJSON = `{"sealed":"U0VDUkVU","previous":"U0VDUkVUMg=="}`
		reasonJSON  = `{"reason":"PRIVATE"}`

		keyspaceJSON = `{"name":"PRIVATE","prefix":"PRIVATE_p"}`
		ownerJSON    = `{"owner_id":"PRIVATE","meta":{"PRIVATE":1}}`
		namesJSON    = `{"name":"PRIVATE","description":"PRIVATE_d"}`
		webhookJSON  = `{"url":"https://example.com/PRIVATE","description":"PRIVATE_d"}`
	)

	grants := []Grant{{ID: "p", Slug: "files:read"}}
	limits := []RateLimit{{Name: "calls", Limit: 1, WindowMS: 2, AutoApply: true}}
	credits := &Credits{Remaining: 3, Refill: &Refill{Interval: Monthly, Amount: 4, Day: 5}}
	terms := KeyTerms{Keyspace: "k", Owner: "o", Roles: []ID{"r"}, Permissions: grants, RateLimits: limits, ExpiresAt: 2000}
	keyText := KeyPrivate{Name: "PRIVATE", Meta: `{"PRIVATE":1}`}
	hint := SecretHint{Prefix: "PRIVATE", Start: "PRIVATE_a", LastFour: "PRIVATE_z"}
	secret := StoredSecret{Hash: Hash{0xab}, Sealed: []byte("SECRET")}
	signing := SigningSecrets{Current: []byte("SECRET"), Previous: []byte("SECRET2")}
	names := NameAndDescription{Name: "PRIVATE", Description: "PRIVATE_d"}

	keyCreated := &KeyCreated{
		KeyTerms: terms, Credits: credits, Disabled: true, Recoverable: true,
		Imported: true, CreatedAt: 1000, RevokedAt: 2000, Secret: secret,
	}
	keyCreated.Private.KeyPrivate = keyText
	keyCreated.Private.SecretHint = hint

	organizationCreated := &OrganizationCreated{DefaultKeyspace: "k"}
	organizationCreated.Private.Name = "PRIVATE"

	keyspace := KeyspaceUpdated{Private: KeyspacePrivate{Name: "PRIVATE", Prefix: "PRIVATE_p"}}
	ownerText := OwnerPrivate{ExternalID: "PRIVATE", Meta: `{"PRIVATE":1}`}
	role := RoleUpdated{Type: RoleAdmin, Permissions: grants, Private: names}
	permission := PermissionUpdated{Slug: "files:read", Private: names}
	webhook := WebhookUpdated{
		Types:   []string{"key.*"},
		Private: WebhookPrivate{URL: "https://example.com/PRIVATE", Description: "PRIVATE_d"},
	}

	return []storedEvent{
		{
			types: []string{"key.created", "root_key.created"},
			event: keyCreated,
			public: `{` + termsJSON + `,` + creditsJSON + `,"disabled":true,"recoverable":true,"imported":true,` +
				`"created_at":` + second1 + `,"revoked_at":` + second2 + `}`,
			private: `{` + keyTextJSON + `,` + hintJSON + `}`,
			secret:  secretJSON,
		},
		{
			// The empty private and secret parts are not stored.
			types:  []string{"key.created"},
			event:  &KeyCreated{},
			public: `{}`,
		},
		{
			types:   []string{"key.updated", "root_key.updated"},
			event:   &KeyUpdated{Changed: []string{"credits"}, KeyTerms: terms, Credits: credits, Private: keyText},
			public:  `{"changed":["credits"],` + termsJSON + `,` + creditsJSON + `}`,
			private: `{` + keyTextJSON + `}`,
		},
		{
			types:   []string{"key.rotated", "root_key.rotated"},
			event:   &KeyRotated{OverlapUntil: 1000, Private: hint, Secret: secret},
			public:  `{"overlap_until":` + second1 + `}`,
			private: `{` + hintJSON + `}`,
			secret:  secretJSON,
		},
		{
			types:  []string{"key.overlap_ended", "root_key.overlap_ended"},
			event:  &KeyOverlapEnded{Rotation: 2, Secret: secret},
			public: `{"rotation":2}`,
			secret: secretJSON,
		},
		{
			types:  []string{"key.replaced"},
			event:  &KeyReplaced{Successor: "n", RevokeAt: 1000},
			public: `{"replaced_by":"n","revoke_at":` + second1 + `}`,
		},
		{
			types:   []string{"key.revoked", "root_key.revoked"},
			event:   &KeyRevoked{At: 1000, Cascade: "c", Private: Reason{"PRIVATE"}},
			public:  `{"revoked_at":` + second1 + `,"cascade_id":"c"}`,
			private: reasonJSON,
		},
		{types: []string{"key.revealed"}, event: &KeyRevealed{}, public: `{}`},
		{types: []string{"key.resealed"}, event: &KeyResealed{Secret: secret}, public: `{}`, secret: secretJSON},
		{
			types:  []string{"key.expiring", "root_key.expiring"},
			event:  &KeyExpiring{ExpiresAt: 1000},
			public: `{"expires_at":` + second1 + `}`,
		},
		{
			types:  []string{"key.expired", "root_key.expired"},
			event:  &KeyExpired{ExpiresAt: 1000},
			public: `{"expires_at":` + second1 + `}`,
		},
		{
			types:  []string{"key.disabled", "root_key.disabled", "owner.disabled", "webhook.disabled"},
			event:  &Disabled{},
			public: `{}`,
		},
		{
			types:  []string{"key.enabled", "root_key.enabled", "owner.enabled", "webhook.enabled"},
			event:  &Enabled{},
			public: `{}`,
		},
		{
			types:  []string{"keyspace.deleted", "owner.deleted", "plan.deleted", "role.deleted", "permission.deleted", "webhook.deleted"},
			event:  &Deleted{},
			public: `{}`,
		},
		{types: []string{"key.erased", "owner.erased", "cascade.erased"}, event: &Erased{}, public: `{}`},
		{
			types:   []string{"organization.created"},
			event:   organizationCreated,
			public:  `{"default_keyspace_id":"k"}`,
			private: `{"name":"PRIVATE"}`,
		},
		{
			types:  []string{"organization.quotas_set"},
			event:  &QuotasSet{Quotas: QuotaLimits{{Name: "keys", Limit: 5}}},
			public: `{"quotas":[{"name":"keys","limit":5}]}`,
		},
		{
			types:   []string{"keyspace.created"},
			event:   &KeyspaceCreated{KeyspaceUpdated: keyspace, Default: true},
			public:  `{"default":true}`,
			private: keyspaceJSON,
		},
		{types: []string{"keyspace.updated"}, event: &keyspace, public: `{}`, private: keyspaceJSON},
		{
			types:  []string{"keyspace.updated"},
			event:  &KeyspaceUpdated{KeyPolicy: KeyPolicy{MaxLifetimeSeconds: 90, DisableAfterIdleSeconds: 30}},
			public: `{"max_lifetime_seconds":90,"disable_after_idle_seconds":30}`,
		},
		{
			types:  []string{"key.disabled"},
			event:  &Disabled{Reason: DisabledAsIdle, IdleSeconds: 30},
			public: `{"reason":"idle","disable_after_idle_seconds":30}`,
		},
		{
			// A nil list of keyspaces allows all of them, and is left out.
			types:   []string{"owner.created"},
			event:   &OwnerCreated{OwnerUpdated{OwnerTerms: OwnerTerms{RateLimits: limits}, Private: ownerText}},
			public:  `{"rate_limits":` + limitsJSON + `}`,
			private: ownerJSON,
		},
		{
			// An empty list of keyspaces allows none, and must be stored.
			types:   []string{"owner.updated"},
			event:   &OwnerUpdated{OwnerTerms: OwnerTerms{Keyspaces: []ID{}}, Private: ownerText},
			public:  `{"keyspace_ids":[]}`,
			private: ownerJSON,
		},
		{
			types:  []string{"owner.updated"},
			event:  &OwnerUpdated{OwnerTerms: OwnerTerms{Plan: "p", RateLimits: []RateLimit{{Name: "calls", Limit: 1, WindowMS: 2, PerKeyspace: true}}}},
			public: `{"rate_limits":[{"name":"calls","limit":1,"window_ms":2,"auto_apply":false,"per_keyspace":true}],"plan_id":"p"}`,
		},
		{
			types:   []string{"plan.created"},
			event:   &PlanCreated{PlanUpdated{Private: PlanPrivate{Name: "PRIVATE"}}},
			public:  `{}`,
			private: `{"name":"PRIVATE"}`,
		},
		{
			types: []string{"plan.updated"},
			event: &PlanUpdated{
				PlanTerms: PlanTerms{Permissions: grants, RateLimits: limits, Credits: &PlanCredits{Refill: *credits.Refill, LowAt: new(int64(0))}},
				Private:   PlanPrivate{Name: keyText.Name, Meta: keyText.Meta},
			},
			public: `{"permissions":` + grantsJSON + `,"rate_limits":` + limitsJSON +
				`,"credits":{"refill":{"interval":"monthly","amount":4,"day":5},"low_at":0}}`,
			private: `{` + keyTextJSON + `}`,
		},
		{
			types:   []string{"role.created"},
			event:   &RoleCreated{role},
			public:  `{"type":"admin","permissions":` + grantsJSON + `}`,
			private: namesJSON,
		},
		{
			types:   []string{"role.updated"},
			event:   &role,
			public:  `{"type":"admin","permissions":` + grantsJSON + `}`,
			private: namesJSON,
		},
		{
			types:   []string{"permission.created"},
			event:   &PermissionCreated{permission},
			public:  `{"slug":"files:read"}`,
			private: namesJSON,
		},
		{types: []string{"permission.updated"}, event: &permission, public: `{"slug":"files:read"}`, private: namesJSON},
		{
			types:   []string{"webhook.created"},
			event:   &WebhookCreated{WebhookUpdated: webhook, Disabled: true, Secret: signing},
			public:  `{"types":["key.*"],"disabled":true}`,
			private: webhookJSON,
			secret:  signingJSON,
		},
		{types: []string{"webhook.updated"}, event: &webhook, public: `{"types":["key.*"]}`, private: webhookJSON},
		{
			types:   []string{"webhook.updated"},
			event:   &WebhookUpdated{WebhookPayload: WebhookPayload{IncludePrivate: true, ContentType: ContentTypeCloudEvents}, Private: webhook.Private},
			public:  `{"include_private":true,"content_type":"application/cloudevents+json"}`,
			private: webhookJSON,
		},
		{
			types:  []string{"webhook.rotated"},
			event:  &WebhookRotated{OverlapUntil: 1000, Secret: signing},
			public: `{"overlap_until":` + second1 + `}`,
			secret: signingJSON,
		},
		{types: []string{"webhook.resealed"}, event: &WebhookResealed{Secret: signing}, public: `{}`, secret: signingJSON},
		{types: []string{"webhook.replayed"}, event: &WebhookReplayed{After: 7}, public: `{"after":7}`},
		{
			types: []string{"cascade.started"},
			event: &CascadeStarted{
				KeySelector: KeySelector{Owner: "o", Keyspace: "k", ExceptKeyspaces: []ID{}},
				Erase:       true,
				Private:     Reason{"PRIVATE"},
			},
			public:  `{"owner":"o","keyspace_id":"k","except_keyspace_ids":[],"erase":true}`,
			private: reasonJSON,
		},
		{types: []string{"cascade.finished"}, event: &CascadeFinished{}, public: `{}`},
		{types: []string{"log.format_raised"}, event: &LogFormatRaised{From: 1, To: 2}, public: `{"from":1,"to":2}`},
		{
			types:  []string{"log.rewound"},
			event:  &LogRewound{Position: 1, UsagePosition: 2, LostEvents: 3, RepairedChanges: 4},
			public: `{"position":1,"usage_position":2,"lost_events":3,"repaired_changes":4,"accepted":false}`,
		},
		{
			types: []string{"key.updated"},
			event: &KeyUpdated{
				Changed: []string{"credits"}, Credits: &Credits{LowAt: new(int64(1))},
				BalanceChange: &BalanceChange{Operation: AddToBalance, Amount: new(int64(-5)), Previous: new(int64(2)), Shortfall: 3},
			},
			public: `{"changed":["credits"],"credits":{"remaining":0,"refill":null,"low_at":1},` +
				`"balance_change":{"operation":"add","amount":-5,"previous_remaining":2,"shortfall":3}}`,
		},
		{
			types: []string{"owner.credits_changed"},
			event: &OwnerCreditsChanged{Credits: &Credits{Remaining: 1}, Extra: 2, LowAt: new(int64(3)), BalanceChange: &BalanceChange{Operation: SetBalance}},
			public: `{"credits":{"remaining":1,"refill":null},"own":false,"extra":2,"low_at":3,` +
				`"balance_change":{"operation":"set","amount":null,"previous_remaining":null,"shortfall":0}}`,
		},
		{
			types:  []string{"key.credits_low", "owner.credits_low"},
			event:  &CreditsLow{Remaining: 1, LowAt: 2},
			public: `{"remaining":1,"low_at":2}`,
		},
		{
			types:  []string{"key.credits_exhausted", "owner.credits_exhausted"},
			event:  &CreditsExhausted{},
			public: `{}`,
		},
		{
			types:  []string{"credits.owner_spent"},
			event:  &OwnerCreditsSpent{CreditsSpent: CreditsSpent{1, 2, 3}, Extra: 4, SpentByDay: DailySpends{5, 6}, Announced: LevelLow},
			public: `{"spent":1,"remaining":2,"allowance":3,"extra":4,"spent_by_day":[5,6],"announced":1}`,
		},
		{
			types: []string{"usage.charged"},
			event: &UsageCharged{Charges: []Charge{{
				Key: "a", Attribution: Attribution{"k", "o", `{"t":"v"}`}, Verifies: 1, Cost: 2,
				SpendID: "s", PaidBy: PaidBy{KeyAllowancePosition: new(int64(3)), OwnerAllowancePosition: new(int64(0))},
			}}},
			public: `{"charges":[{"key_id":"a","keyspace_id":"k","owner":"o","tags":{"t":"v"},"verifies":1,"cost":2,` +
				`"spend_id":"s","key_allowance":3,"owner_allowance":0}]}`,
		},
		{
			types: []string{"usage.settled"},
			event: &UsageSettled{Spend{
				Charge: Charge{Key: "a", Verifies: 1, Cost: 2, SpendID: "s"}, ChargedAt: 1000,
				Settlement: &Settlement{Cost: 3, Tags: `{"t":"v"}`, Shortfall: 4, Balances: Balances{Key: new(int64(0))}},
			}},
			public: `{"charge":{"key_id":"a","verifies":1,"cost":2,"spend_id":"s"},"charged_at":` + second1 +
				`,"settlement":{"cost":3,"tags":{"t":"v"},"shortfall":4,"credits_remaining":0,"owner_credits_remaining":null}}`,
		},
		{
			types: []string{"keys.used"},
			event: &KeysUsed{Hour: 1000, Keys: []KeyUsed{
				{Key: "a", Counts: Counts{1}, Records: []UsageRecord{{Attribution{"k", "o", `{"t":"v"}`}, CodeValid, 1, 2}}},
				{Key: "charged", Counts: Counts{1}, Records: []UsageRecord{}},
			}},
			public: `{"hour":` + second1 + `,"keys":[{"key_id":"a","last_used_at":null,"counts":{"VALID":1},` +
				`"records":[{"keyspace_id":"k","owner":"o","tags":{"t":"v"},"code":"VALID","verifies":1,"cost":2}]},` +
				`{"key_id":"charged","last_used_at":null,"counts":{"VALID":1},"records":[]}]}`,
		},
		{
			types: []string{"usage.pruned"},
			event: &UsagePruned{
				Keys:          []UsageSnapshot{},
				OwnerBalances: []OwnerBalanceSnapshot{{"o", OwnerBalance{BalanceSnapshot{1, 2, 1000}, 3, DailySpends{4}, LevelExhausted}}},
				MonthlyTotals: []MonthlyTotal{{2000, "k", "o", CodeValid, 5, 6}},
			},
			public: `{"keys":[],"owner_balances":[{"owner":"o","allowance":1,"remaining":2,"spent_at":` + second1 +
				`,"extra":3,"spent_by_day":[4],"announced":2}],` +
				`"monthly_totals":[{"month":` + second2 + `,"keyspace_id":"k","owner":"o","code":"VALID","verifies":5,"cost":6}]}`,
		},
		{
			types: []string{"root_keys.used"},
			event: &RootKeysUsed{KeysUsed{Hour: 1000, Keys: []KeyUsed{
				{Key: "a", LastUsedAt: 2000, Counts: Counts{2}, PreviousSecrets: PreviousSecretUses{{3, 1000}}},
			}}},
			public: `{"hour":` + second1 + `,"keys":[{"key_id":"a","last_used_at":` + second2 + `,"counts":{"VALID":2},` +
				`"previous_secrets":[{"rotation":3,"last_used_at":` + second1 + `}]}]}`,
		},
		{
			types:  []string{"usage.pruned"},
			event:  &UsagePruned{Keys: []UsageSnapshot{{Key: "a", PreviousSecrets: PreviousSecretUses{{3, 1000}}}}},
			public: `{"keys":[{"key_id":"a","last_used_at":null,"totals":{},"previous_secrets":[{"rotation":3,"last_used_at":` + second1 + `}]}]}`,
		},
		{
			types:  []string{"credits.spent"},
			event:  &CreditsSpent{Spent: 1, Remaining: 2, AllowancePosition: 3},
			public: `{"spent":1,"remaining":2,"allowance":3}`,
		},
		{
			types:  []string{"keys.used"},
			event:  &KeysUsed{Hour: 1000, Keys: []KeyUsed{{Key: "a", Counts: Counts{5: 2}}}},
			public: `{"hour":` + second1 + `,"keys":[{"key_id":"a","last_used_at":null,"counts":{"REVOKED":2}}]}`,
		},
		{
			types: []string{"usage.pruned"},
			event: &UsagePruned{Keys: []UsageSnapshot{
				{Key: "a", LastUsedAt: 1000, Totals: Counts{1}, Balance: BalanceSnapshot{2, 3, 2000}},
			}},
			public: `{"keys":[{"key_id":"a","last_used_at":` + second1 + `,"totals":{"VALID":1},` +
				`"balance":{"allowance":2,"remaining":3,"spent_at":` + second2 + `}}]}`,
		},
	}
}

func (s storedEvent) parts() Parts {
	parts := Parts{Public: []byte(s.public)}
	if s.private != "" {
		parts.Private = []byte(s.private)
	}
	if s.secret != "" {
		parts.Secret = []byte(s.secret)
	}
	return parts
}

// forEachEventType runs a subtest for each type of each example.
func forEachEventType(t *testing.T, test func(t *testing.T, eventType string, example storedEvent)) {
	for _, example := range storedEvents() {
		for _, eventType := range example.types {
			t.Run(eventType, func(t *testing.T) { test(t, eventType, example) })
		}
	}
}

func TestEveryEventTypeHasAnExample(t *testing.T) {
	var types []string
	for _, example := range storedEvents() {
		types = append(types, example.types...)
	}
	slices.Sort(types)
	wantEqual(t, "types", EventTypes(), slices.Compact(types))
}

func TestEventIsStoredAsFixedJSON(t *testing.T) {
	forEachEventType(t, func(t *testing.T, _ string, example storedEvent) {
		parts, err := Encode(example.event)
		wantNoError(t, err)
		wantEqual(t, "public part", string(parts.Public), example.public)
		wantEqual(t, "private part", string(parts.Private), example.private)
		wantEqual(t, "secret part", string(parts.Secret), example.secret)
	})
}

func TestStoredEventDecodesToTheOriginal(t *testing.T) {
	forEachEventType(t, func(t *testing.T, eventType string, example storedEvent) {
		kind, event, err := Decode(eventType, 1, example.parts())
		wantNoError(t, err)
		wantEvents(t, []Event{event}, example.event)
		wantEqual(t, "type", RecordedEvent{Kind: kind, Event: event}.Type(), eventType)
	})
}

func TestPublicPartHoldsNothingPrivateOrSecret(t *testing.T) {
	forEachEventType(t, func(t *testing.T, _ string, example storedEvent) {
		parts, err := Encode(example.event)
		wantNoError(t, err)

		// These are the examples' ciphertext in base64, and the start of their hash.
		for _, secret := range []string{"U0VDUkVU", "ab0000"} {
			wantEqual(t, "public part has "+secret, strings.Contains(string(parts.Public), secret), false)
			wantEqual(t, "private part has "+secret, strings.Contains(string(parts.Private), secret), false)
		}
		wantEqual(t, "public part has private text", strings.Contains(string(parts.Public), "PRIVATE"), false)
	})
}

func TestErasedEventDecodesFromItsPublicPartAlone(t *testing.T) {
	forEachEventType(t, func(t *testing.T, eventType string, example storedEvent) {
		_, event, err := Decode(eventType, 1, Parts{Public: []byte(example.public)})
		wantNoError(t, err)

		parts, err := Encode(event)
		wantNoError(t, err)
		wantEqual(t, "parts", parts, Parts{Public: []byte(example.public)})
	})
}

func TestUnknownVersionOrMemberIsRefusedInEveryPart(t *testing.T) {
	unknown := []byte(`{"from_a_newer_release":1}`)

	forEachEventType(t, func(t *testing.T, eventType string, example storedEvent) {
		wantRefused := func(what string, version int, parts Parts) {
			if _, _, err := Decode(eventType, version, parts); !errors.Is(err, ErrUnknownEvent) {
				t.Errorf("%s: got %v, want ErrUnknownEvent", what, err)
			}
		}

		parts := example.parts()
		wantRefused("version 0", 0, parts)
		wantRefused("version 2", 2, parts)
		wantRefused("public member", 1, Parts{Public: unknown})
		if parts.Private != nil {
			wantRefused("private member", 1, Parts{Public: parts.Public, Private: unknown})
		}
		if parts.Secret != nil {
			wantRefused("secret member", 1, Parts{Public: parts.Public, Secret: unknown})
		}
	})
}

func TestDecodeErrorNeverQuotesTheSecretPart(t *testing.T) {
	_, _, err := Decode("key.created", 1, Parts{Public: []byte(`{}`), Secret: []byte(`{"hash":"SECRET"}`)})
	wantMessage(t, err, "key.created: its secret part cannot be read: this release does not know the event; upgrade Keyledger")
}

func TestEventWithInvalidTextIsNotEncoded(t *testing.T) {
	for _, event := range []Event{&KeyReplaced{Successor: "\xff"}, &KeyRevoked{Private: Reason{"\xff"}}} {
		if _, err := Encode(event); err == nil {
			t.Errorf("%T was encoded", event)
		}
	}
}

func TestOnlyUsageIsOutsideTheLifecycleLog(t *testing.T) {
	lifecycle := LifecycleTypes()
	others := slices.DeleteFunc(EventTypes(), func(eventType string) bool { return slices.Contains(lifecycle, eventType) })
	wantEqual(t, "types", others, []string{"credits.owner_spent", "credits.spent", "keys.used", "root_keys.used", "usage.charged", "usage.pruned", "usage.settled"})
}

func TestEventTypeIsAKindWithOneOfItsOwnVerbs(t *testing.T) {
	wantNoError(t, CheckEventType("type", "key.erased"))
	wantEvents(t, []Event{NewEvent("key.erased")}, &Erased{})

	for _, eventType := range []string{"root_key.erased", "key.*", "key", ""} {
		wantClientError(t, CheckEventType("type", eventType), InvalidRequest, "type")
	}
}

func TestEventThatThisReleaseDoesNotKnowIsNeverSkipped(t *testing.T) {
	for _, c := range []struct {
		eventType string
		version   int
		data      string
	}{{"key.frozen", 1, `{}`}, {"key.revoked", 2, `{}`}, {"key.created", 1, `{"allowed_ips":[]}`}} {
		if _, _, err := Decode(c.eventType, c.version, Parts{Public: []byte(c.data)}); !errors.Is(err, ErrUnknownEvent) {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}
