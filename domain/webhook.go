package domain

import "slices"

// Webhook is an endpoint that receives its organization's lifecycle events.
type Webhook struct {
	SubjectInfo
	WebhookPrivate
	WebhookPayload
	SigningSecrets
	// Types filters the events that are sent. Each entry is an event type, or a
	// pattern such as key.* for all the events of a kind. An empty list sends all events.
	Types []string `json:"Types"`
	// OverlapUntil is when the previous secret stops signing deliveries.
	OverlapUntil Time `json:"OverlapUntil"`
	// StartAfter is the position in the log after which delivery starts.
	StartAfter int64 `json:"After"`
	// StartEventPosition is the position of the event that set StartAfter, which is
	// the webhook's creation or its latest replay.
	StartEventPosition int64 `json:"StartedBy"`
	Disabled           bool  `json:"Disabled"`
	Deleted            bool  `json:"Deleted"`
}

// WebhookPrivate is the private part of a webhook.
type WebhookPrivate struct {
	URL         string `json:"url,omitzero"`
	Description string `json:"description,omitzero"`
}

// WebhookChange is what a caller may set on a webhook.
type WebhookChange struct {
	URL         Optional[string]   `json:"url" doc:"http or https"`
	Description Optional[string]   `json:"description"`
	Types       Optional[[]string] `json:"types" manyItems:"true" doc:"Event types, such as key.revoked or key.*; none is all"`
	Enabled     Optional[bool]     `json:"enabled"`

	IncludePrivate Optional[bool]   `json:"include_private" doc:"Also send private parts and owner ids, which the caller must be allowed to read"`
	ContentType    Optional[string] `json:"content_type" enum:"application/json,application/cloudevents+json"`
}

// WebhookUpdated carries the webhook's settings after an update.
type WebhookUpdated struct {
	Types []string `json:"types,omitempty"`
	WebhookPayload
	Private WebhookPrivate `json:"-"`
}

// WebhookCreated is the first event of a webhook. Delivery starts with the next event in the log.
type WebhookCreated struct {
	WebhookUpdated
	Disabled bool           `json:"disabled,omitzero"`
	Secret   SigningSecrets `json:"-"`
}

// WebhookReplayed makes delivery continue after another position in the log.
type WebhookReplayed struct {
	After int64 `json:"after"`
}

func (*WebhookCreated) Verb() string  { return "created" }
func (*WebhookUpdated) Verb() string  { return "updated" }
func (*WebhookReplayed) Verb() string { return "replayed" }

func (e *WebhookUpdated) requiredFormat() int { return max(formatOfTypeFilter(e.Types), e.format()) }

func (e *WebhookUpdated) privatePart() any { return &e.Private }
func (e *WebhookCreated) secretPart() any  { return &e.Secret }

// Change returns the events that update the webhook, or that create it if it does
// not exist. To create a webhook, the caller must first set its SigningSecrets.
func (w Webhook) Change(change WebhookChange) ([]Event, error) {
	endpoint := change.URL.Or(w.URL)
	if err := checkWebhookURL(endpoint); err != nil {
		return nil, err
	}
	description, err := CleanText("description", change.Description.Or(w.Description), MaxDescriptionLength)
	if err != nil {
		return nil, err
	}
	types, err := cleanTypeFilter(change.Types.Or(w.Types))
	if err != nil {
		return nil, err
	}
	payload, err := w.payloadAfter(change)
	if err != nil {
		return nil, err
	}

	updated := WebhookUpdated{Types: types, WebhookPayload: payload, Private: WebhookPrivate{URL: endpoint, Description: description}}
	if !w.Exists() {
		enabled := change.Enabled.Or(true)
		return []Event{&WebhookCreated{WebhookUpdated: updated, Disabled: !enabled, Secret: w.SigningSecrets}}, nil
	}

	var events []Event
	if updated.Private != w.WebhookPrivate || payload != w.WebhookPayload || !slices.Equal(types, w.Types) {
		events = append(events, &updated)
	}
	return append(events, enableOrDisable(w.Disabled, change.Enabled)...), nil
}

// WidensDelivery reports whether the change could send an event to a URL that would
// not have received it before.
func (w Webhook) WidensDelivery(change WebhookChange) bool {
	changesURL := change.URL.Or(w.URL) != w.URL
	changesTypes := !slices.Equal(change.Types.Or(w.Types), w.Types)
	enables := w.Disabled && change.Enabled.Value
	return changesURL || changesTypes || enables
}

// Replay returns the event that makes delivery continue after the given position,
// which may be earlier or later than the last delivery. The log ends at position head.
func (w Webhook) Replay(after, head int64) ([]Event, error) {
	if after < 0 || after > head {
		return nil, Invalid("after", "must be a position between 0 and the end of the log, got %d", after)
	}
	return []Event{&WebhookReplayed{After: after}}, nil
}

// Kind implements [Subject].
func (Webhook) Kind() Kind { return KindWebhook }

// Apply returns the webhook's state after one of its events.
func (w Webhook) Apply(recorded RecordedEvent) Webhook {
	w.advanceVersion(recorded)

	switch event := recorded.Event.(type) {
	case *WebhookCreated:
		w.Types = event.Types
		w.WebhookPayload = event.WebhookPayload
		w.WebhookPrivate = event.Private
		w.Disabled = event.Disabled
		w.SigningSecrets = event.Secret
		w.StartAfter = recorded.Position
		w.StartEventPosition = recorded.Position
	case *WebhookUpdated:
		w.Types = event.Types
		w.WebhookPayload = event.WebhookPayload
		w.WebhookPrivate = event.Private
	case *WebhookRotated:
		w.SigningSecrets = event.Secret
		w.OverlapUntil = event.OverlapUntil
	case *WebhookResealed:
		w.SigningSecrets = event.Secret
	case *WebhookReplayed:
		w.StartAfter = event.After
		w.StartEventPosition = recorded.Position
	case *Disabled:
		w.Disabled = true
	case *Enabled:
		w.Disabled = false
	case *Deleted:
		w.Deleted = true
		w.SigningSecrets = SigningSecrets{}
	}
	return w
}
