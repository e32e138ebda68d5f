package domain

import (
	"cmp"
	"slices"
)

// The media types that a webhook's requests can have.
const (
	ContentTypeJSON        = "application/json"
	ContentTypeCloudEvents = "application/cloudevents+json"
)

// WebhookPayload says what a webhook's requests hold. Its zero value is the only one in log format 1.
type WebhookPayload struct {
	// IncludePrivate adds each event's private part, and the external id of its key's owner.
	IncludePrivate bool `json:"include_private,omitzero"`
	// ContentType is absent for ContentTypeJSON.
	ContentType string `json:"content_type,omitzero"`
}

// MediaType returns the Content-Type of the requests.
func (p WebhookPayload) MediaType() string { return cmp.Or(p.ContentType, ContentTypeJSON) }

func (p WebhookPayload) format() int {
	if p != (WebhookPayload{}) {
		return 2
	}
	return 1
}

// payloadAfter validates a change, and returns the payload that results from it.
func (p WebhookPayload) payloadAfter(change WebhookChange) (WebhookPayload, error) {
	p.IncludePrivate = change.IncludePrivate.Or(p.IncludePrivate)
	switch contentType := change.ContentType.Or(p.ContentType); contentType {
	case "", ContentTypeJSON:
		p.ContentType = ""
	case ContentTypeCloudEvents:
		p.ContentType = contentType
	default:
		return WebhookPayload{}, Invalid("content_type", "must be %s or %s, got %q", ContentTypeJSON, ContentTypeCloudEvents, contentType)
	}
	return p, nil
}

// CheckMayReceivePrivate returns a client error if the webhook receives private parts that a root key may not read.
// Whoever controls a webhook's URL, secret or position can read all that it receives.
func (w Webhook) CheckMayReceivePrivate(caller RootPermissions) error {
	if !w.IncludePrivate {
		return nil
	}
	if len(w.Types) == 0 && !caller.Allows(AllActions, WholeOrganization) {
		// Such a webhook also receives the kinds of event that later releases add.
		return Errorf(PermissionDenied, "include_private",
			"a webhook with include_private and no types needs the permission *: or else list the types that this root key may read")
	}

	needed := []Action{ReadEvents}
	for _, pattern := range w.Types {
		needed = append(needed, KindOf(pattern).ReadAction())
	}
	for _, action := range needed {
		if !caller.Allows(action, WholeOrganization) {
			return Errorf(PermissionDenied, "include_private",
				"this root key lacks the permission %s, which include_private needs for the webhook's types", action)
		}
	}
	return nil
}

// ReceivesPrivateOf reports whether the webhook receives the private part of an event that it is sent.
// Every webhook is sent log.rewound, whether or not [Webhook.CheckMayReceivePrivate] has covered that kind.
func (w Webhook) ReceivesPrivateOf(eventType string) bool {
	isSameKind := func(pattern string) bool { return KindOf(pattern) == KindOf(eventType) }
	return w.IncludePrivate && (len(w.Types) == 0 || slices.ContainsFunc(w.Types, isSameKind))
}

// StopIncludingPrivate returns the event that switches IncludePrivate off, or nil if it is off.
func (w Webhook) StopIncludingPrivate() []Event {
	if !w.IncludePrivate {
		return nil
	}
	return []Event{&WebhookUpdated{Types: w.Types, WebhookPayload: WebhookPayload{ContentType: w.ContentType}, Private: w.WebhookPrivate}}
}
