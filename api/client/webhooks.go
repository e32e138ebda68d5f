package client

import (
	"context"
	"iter"
	"net/http"
	"time"
)

// Webhook is a URL to which the service sends events.
type Webhook struct {
	Stamp
	URL         string `json:"url"`
	Description string `json:"description"`
	// Types lists the event types that the webhook receives. It is empty if the webhook receives all events.
	Types   []string `json:"types"`
	Enabled bool     `json:"enabled"`
	// IncludePrivate and ContentType are as in [NewWebhook].
	IncludePrivate bool   `json:"include_private"`
	ContentType    string `json:"content_type"`
	// OverlapUntil is set after a rotation. Until this time, deliveries are also signed with the previous secret.
	OverlapUntil time.Time `json:"overlap_until"`
	Delivery     Delivery  `json:"delivery"`
}

// Delivery describes the progress of sending events to a webhook.
type Delivery struct {
	// Position is a position in the event log. Every event up to this position has
	// been delivered, or was not meant for this webhook.
	Position        int64     `json:"position"`
	LastDeliveredAt time.Time `json:"last_delivered_at"`
	// Failures counts the failed attempts since the last successful delivery.
	Failures      int       `json:"failures"`
	LastError     string    `json:"last_error"`
	LastErrorAt   time.Time `json:"last_error_at"`
	NextAttemptAt time.Time `json:"next_attempt_at"`
}

// IssuedWebhook is a webhook together with its signing secret.
type IssuedWebhook struct {
	Webhook
	Secret string `json:"secret"`
}

// NewWebhook describes a webhook to create. Only URL is required.
type NewWebhook struct {
	URL         string `json:"url"`
	Description string `json:"description,omitzero"`
	// Types lists the event types to send, such as "key.revoked" or "key.*". If it is empty, all events are sent.
	Types []string `json:"types,omitzero"`
	// Enabled defaults to true if it is nil.
	Enabled *bool `json:"enabled,omitzero"`
	// IncludePrivate also sends each event's private part, and the owner id of its key.
	// The root key must be allowed to read those, for all of Types.
	IncludePrivate bool `json:"include_private,omitzero"`
	// ContentType is "application/json", which is the default, or "application/cloudevents+json".
	ContentType string `json:"content_type,omitzero"`
}

// WebhookChange describes an update to a webhook. A zero [Field] leaves its value unchanged.
type WebhookChange struct {
	URL            Field[string]   `json:"url,omitzero"`
	Description    Field[string]   `json:"description,omitzero"`
	Types          Field[[]string] `json:"types,omitzero"`
	Enabled        Field[bool]     `json:"enabled,omitzero"`
	IncludePrivate Field[bool]     `json:"include_private,omitzero"`
	ContentType    Field[string]   `json:"content_type,omitzero"`
}

// Webhooks manages webhooks. Use it through [Client.Webhooks].
type Webhooks struct {
	collection collection[Webhook]
}

// Create creates a webhook. Store the signing secret in the result: the service does not show the secret again.
func (w Webhooks) Create(ctx context.Context, webhook NewWebhook, options ...CallOption) (IssuedWebhook, error) {
	request := writeRequest(http.MethodPost, w.collection.path, webhook, options)
	return call[IssuedWebhook](ctx, w.collection.client, request)
}

// List yields every webhook, newest first. It fetches pages as the loop needs them,
// and stops after an error.
func (w Webhooks) List(ctx context.Context) iter.Seq2[Webhook, error] {
	return w.collection.list(ctx, newListQuery())
}

// Get returns the webhook with the given id.
func (w Webhooks) Get(ctx context.Context, id string) (Webhook, error) {
	return w.collection.get(ctx, id)
}

// Update applies a change to a webhook, and returns the updated webhook.
func (w Webhooks) Update(ctx context.Context, id string, change WebhookChange, options ...CallOption) (Webhook, error) {
	return w.collection.update(ctx, id, change, options)
}

// Delete deletes a webhook.
func (w Webhooks) Delete(ctx context.Context, id string, options ...CallOption) error {
	return w.collection.delete(ctx, id, nil, options)
}

// Rotate gives a webhook a new signing secret. For the duration of overlap, which
// is rounded up to whole seconds, deliveries are also signed with the old secret.
func (w Webhooks) Rotate(ctx context.Context, id string, overlap time.Duration, options ...CallOption) (IssuedWebhook, error) {
	request := rotateRequest(w.collection.itemPath(id), overlap, options)
	return call[IssuedWebhook](ctx, w.collection.client, request)
}

// Replay makes delivery continue with the first event after the given position.
// Position 0 sends the whole log again.
func (w Webhooks) Replay(ctx context.Context, id string, after int64, options ...CallOption) (Webhook, error) {
	request := writeRequest(http.MethodPost, w.collection.itemPath(id)+"/replay", map[string]int64{"after": after}, options)
	return call[Webhook](ctx, w.collection.client, request)
}
