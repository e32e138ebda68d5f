package domain

import (
	"strings"
	"testing"
)

func liveWebhook() Webhook {
	return Webhook{
		SubjectInfo:    existing("webhook_1"),
		WebhookPrivate: WebhookPrivate{URL: "https://example.com/a"},
		SigningSecrets: SigningSecrets{Current: []byte("first")},
		Types:          []string{"key.*"},
	}
}

func TestNewWebhookStartsAfterItsOwnCreation(t *testing.T) {
	secrets := SigningSecrets{Current: []byte("first")}
	change := WebhookChange{URL: Some("https://example.com/a"), Types: Some([]string{"key.*", "key.*"})}
	events, err := Webhook{SigningSecrets: secrets}.Change(change)
	wantNoError(t, err)

	wantEqual(t, "webhook", apply(Webhook{}, events...), Webhook{
		SubjectInfo: SubjectInfo{
			ID: "subject_1", Org: "org_1", Position: 100, Version: 1, CreatedAt: 10_000, UpdatedAt: 10_000,
		},
		WebhookPrivate:     WebhookPrivate{URL: "https://example.com/a"},
		SigningSecrets:     secrets,
		Types:              []string{"key.*"},
		StartAfter:         100,
		StartEventPosition: 100,
	})

	change.Enabled = Some(false)
	events, err = Webhook{}.Change(change)
	wantNoError(t, err)
	wantEqual(t, "created disabled", apply(Webhook{}, events...).Disabled, true)
}

func TestWebhookChangeHasEventsOnlyForWhatChanges(t *testing.T) {
	types := []string{"key.*"}
	for name, c := range map[string]struct {
		disabled bool
		change   WebhookChange
		want     []Event
		widens   bool
	}{
		"nothing": {change: WebhookChange{URL: Some("https://example.com/a"), Enabled: Some(true)}},
		"disable": {change: WebhookChange{Enabled: Some(false)}, want: []Event{&Disabled{}}},
		"enable":  {disabled: true, change: WebhookChange{Enabled: Some(true)}, want: []Event{&Enabled{}}, widens: true},
		"description and disable": {
			change: WebhookChange{Description: Some("Audit"), Enabled: Some(false)},
			want:   []Event{&WebhookUpdated{Types: types, Private: WebhookPrivate{"https://example.com/a", "Audit"}}, &Disabled{}},
		},
		"url": {
			change: WebhookChange{URL: Some("https://example.com/b")},
			want:   []Event{&WebhookUpdated{Types: types, Private: WebhookPrivate{URL: "https://example.com/b"}}},
			widens: true,
		},
		"types": {
			change: WebhookChange{Types: Some([]string{})},
			want:   []Event{&WebhookUpdated{Types: nil, Private: WebhookPrivate{URL: "https://example.com/a"}}},
			widens: true,
		},
	} {
		t.Run(name, func(t *testing.T) {
			webhook := liveWebhook()
			webhook.Disabled = c.disabled
			wantEqual(t, "widens delivery", webhook.WidensDelivery(c.change), c.widens)

			events, err := webhook.Change(c.change)
			wantNoError(t, err)
			wantEvents(t, events, c.want...)

			repeated, err := apply(webhook, events...).Change(c.change)
			wantNoError(t, err)
			wantEvents(t, repeated)
		})
	}
}

func TestWebhookURLIsPlainHTTPAndIsNeverQuoted(t *testing.T) {
	const (
		badForm = "url must be such as https://example.com/hooks, with no space and no fragment"
		badPort = "url must have a port between 1 and 65535"
		hasUser = "url must not hold a user name or a password: the signature tells the receiver who is calling"
	)
	for endpoint, message := range map[string]string{
		"http://example.com":                "",
		"https://example.com:65535/?t=1":    "",
		"":                                  "url is required",
		strings.Repeat("u", 2049):           "url must be at most 2048 characters, got 2049",
		"https://example.com/" + testSecret: "url must not contain a key's secret",
		"ftp://example.com":                 badForm,
		"example.com/hooks":                 badForm,
		"https:///hooks":                    badForm,
		"https://example.com/a b":           badForm,
		"https://example.com/#":             badForm,
		"https://example.com/%zz":           badForm,
		"https://ada@example.com":           hasUser,
		"https://example.com:0":             badPort,
		"https://example.com:65536":         badPort,
	} {
		_, err := Webhook{}.Change(WebhookChange{URL: Some(endpoint)})
		wantMessage(t, err, message)
	}
}

func TestWebhookIsRefusedForItsFirstInvalidField(t *testing.T) {
	_, err := liveWebhook().Change(WebhookChange{URL: Some(""), Description: Some("\x00")})
	wantClientError(t, err, InvalidRequest, "url")
	_, err = liveWebhook().Change(WebhookChange{Description: Some("\x00"), Types: Some([]string{"*"})})
	wantClientError(t, err, InvalidRequest, "description")
}

func TestWebhookFilterNamesLifecycleTypesOrKinds(t *testing.T) {
	webhook := Webhook{Types: []string{"role.updated", "role.*", "key.revoked"}}
	wantEqual(t, "types", webhook.EventTypes(), []string{"role.updated", "role.created", "role.deleted", "key.revoked", "log.rewound"})
	wantEqual(t, "types without a filter", Webhook{}.EventTypes(), nil)

	for _, pattern := range []string{"", "*", "key", "key.rev*", "*.created", "keys.used", "credits.*", "usage.pruned"} {
		_, err := liveWebhook().Change(WebhookChange{Types: Some([]string{"key.*", pattern})})
		wantClientError(t, err, InvalidRequest, "types")
	}
}

func TestWebhookReplaysFromAnyPositionInTheLog(t *testing.T) {
	for _, after := range []int64{0, 99} {
		events, err := liveWebhook().Replay(after, 99)
		wantNoError(t, err)
		webhook := apply(liveWebhook(), events...)
		wantEqual(t, "start after", webhook.StartAfter, after)
		wantEqual(t, "position of the replay", webhook.StartEventPosition, 100)
	}
	for _, after := range []int64{-1, 100} {
		_, err := liveWebhook().Replay(after, 99)
		wantClientError(t, err, InvalidRequest, "after")
	}
}

func TestOnlyTheReplacedSigningSecretSignsDuringTheOverlap(t *testing.T) {
	rotate := func(webhook Webhook, secret string, overlapSeconds int64) Webhook {
		events, err := webhook.Rotate([]byte(secret), overlapSeconds, testNow)
		wantNoError(t, err)
		return apply(webhook, events...)
	}

	webhook := rotate(rotate(liveWebhook(), "second", 60), "third", 5)
	wantEqual(t, "during the overlap", webhook.ActiveSecrets(14_999), [][]byte{[]byte("third"), []byte("second")})
	wantEqual(t, "after the overlap", webhook.ActiveSecrets(15_000), [][]byte{[]byte("third")})

	webhook = rotate(webhook, "fourth", 0)
	wantEqual(t, "without an overlap", webhook.SigningSecrets, SigningSecrets{Current: []byte("fourth")})
}

func TestResealReplacesAWebhooksSecretsAndDeletionDropsThem(t *testing.T) {
	resealed := SigningSecrets{Current: []byte("resealed")}
	wantEqual(t, "resealed", apply(liveWebhook(), &WebhookResealed{Secret: resealed}).SigningSecrets, resealed)

	deleted := apply(liveWebhook(), &Deleted{})
	wantEqual(t, "deleted", deleted.Deleted, true)
	wantEqual(t, "secrets after the deletion", deleted.SigningSecrets, SigningSecrets{})
}

func TestSigningSecretHas48DigitsSoThatItIsValidBase64(t *testing.T) {
	secret := NewSecret(SigningPrefix, make([]byte, SigningRandomBytes))
	wantEqual(t, "digits", len(strings.TrimPrefix(string(secret), "whsec_")), 48)
}
